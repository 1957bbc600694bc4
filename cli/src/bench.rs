//! Running a list of cases with known verdicts.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use halflight_engine::{Algorithm, Check, Verdict, check, solve};

use crate::input::{Limits, SpecArgs, read_text};
use crate::{BAD_INPUT, LIMIT, algorithm, print, verdict_name};

#[derive(clap::Args)]
pub struct Bench {
    /// A table with the columns file, flags and verdict
    list: PathBuf,
    #[arg(long, default_value = "auto", value_parser = algorithm)]
    algorithm: Algorithm,
    /// Run only the rows whose file contains one of these
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Also run each strategy through the checker, untimed
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Right,
    Unknown,
    Unreadable,
    Wrong,
}

impl Bench {
    pub fn run(&self) -> Result<u8> {
        let list = read_text(&self.list, 8 << 20)?;
        let mut worst = Outcome::Right;
        print("file\tflags\toutcome\talgorithm\tms\tpeak_mib\n")?;
        for (number, line) in list
            .lines()
            .enumerate()
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with("file\t"))
        {
            let columns: Vec<_> = line.split('\t').map(str::trim).collect();
            let [file, flags, expected] = *columns.first_chunk().with_context(|| {
                format!(
                    "line {} needs a file, flags and a verdict, separated by tabs",
                    number + 1
                )
            })?;
            if self.only.is_empty() || self.only.iter().any(|part| file.contains(part)) {
                let (outcome, figures) = self.row(file, flags, expected).unwrap_or_else(|error| {
                    eprintln!("{file}: {error:#}");
                    (Outcome::Unreadable, "-\t-\t-".into())
                });
                worst = worst.max(outcome);
                print(&format!(
                    "{file}\t{flags}\t{}\t{figures}\n",
                    format!("{outcome:?}").to_lowercase()
                ))?;
            }
        }
        Ok(match worst {
            Outcome::Right => 0,
            Outcome::Wrong => 1,
            Outcome::Unreadable => BAD_INPUT,
            Outcome::Unknown => LIMIT,
        })
    }

    fn row(&self, file: &str, flags: &str, expected: &str) -> Result<(Outcome, String)> {
        let path = self.list.with_file_name("").join(file);
        let arguments = SpecArgs::try_parse_from(
            ["halflight", &path.to_string_lossy()]
                .into_iter()
                .chain(flags.split_whitespace()),
        )?;
        let (start, budget) = (Instant::now(), self.limits.budget());
        let spec = arguments.spec()?;
        let solution = solve(&spec, self.algorithm, &budget)?;
        let figures = format!(
            "{}\t{:.1}\t{}",
            solution.algorithm.name(),
            start.elapsed().as_secs_f64() * 1000.0,
            budget.peak_memory() >> 20
        );
        let outcome = match solution
            .strategy
            .filter(|_| self.check)
            .map(|strategy| check(&spec, &strategy, &self.limits.budget()))
        {
            _ if solution.verdict == Verdict::Unknown => Outcome::Unknown,
            _ if !verdict_name(solution.verdict).eq_ignore_ascii_case(expected) => Outcome::Wrong,
            Some(Ok(Check::Loses(_))) => Outcome::Wrong,
            Some(Err(_)) => Outcome::Unknown,
            Some(Ok(Check::Wins)) | None => Outcome::Right,
        };
        Ok((outcome, figures))
    }
}
