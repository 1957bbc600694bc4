//! Running a list of cases with known verdicts.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::Parser;
use halflight_engine::{Check, Verdict, check, solve};

use crate::input::{AlgorithmArg, Limits, SpecArgs, read_text};
use crate::output::{print, report};
use crate::{BAD_INPUT, LIMIT};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  halflight bench cases.tsv --only coins --check")]
pub struct Bench {
    /// A table with the columns file, flags and verdict
    list: PathBuf,
    #[command(flatten)]
    choice: AlgorithmArg,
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
        let list = read_text(&self.list)?;
        let (rows, mut worst) = (rows(&list)?, Outcome::Right);
        if rows.is_empty() {
            report("note", "the list has no cases");
        }
        print("file\tflags\toutcome\talgorithm\tms\tpeak_mib\n")?;
        for (file, flags, expected) in rows {
            if self.only.is_empty() || self.only.iter().any(|part| file.contains(part)) {
                let (outcome, figures) = self.row(file, flags, expected).unwrap_or_else(|error| {
                    let outcome = match crate::stop_in(&error) {
                        Some(_) => Outcome::Unknown,
                        None => Outcome::Unreadable,
                    };
                    report(file, error);
                    (outcome, "-\t-\t-".into())
                });
                worst = worst.max(outcome);
                print(format!(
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

    fn row(&self, file: &str, flags: &str, expected: Verdict) -> Result<(Outcome, String)> {
        let path = self.list.with_file_name("").join(file);
        let arguments = SpecArgs::try_parse_from(
            ["halflight", &path.to_string_lossy()]
                .into_iter()
                .chain(flags.split_whitespace()),
        )?;
        let (start, budget) = (Instant::now(), self.limits.budget());
        let spec = arguments.spec(&budget)?;
        let solution = solve(&spec, self.choice.algorithm, &budget)?;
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
            _ if solution.verdict != expected => Outcome::Wrong,
            Some(Ok(Check::Loses(_))) => Outcome::Wrong,
            Some(Err(_)) => Outcome::Unknown,
            Some(Ok(Check::Wins)) | None => Outcome::Right,
        };
        Ok((outcome, figures))
    }
}

/// Each row's file, flags and verdict. A header may put the columns in another order.
fn rows(list: &str) -> Result<Vec<(&str, &str, Verdict)>> {
    let (mut columns, mut rows) = ([0, 1, 2], Vec::new());
    for (line, number) in list
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
    {
        // A spreadsheet quotes the cells that hold commas.
        let cells: Vec<_> = line
            .split('\t')
            .map(|cell| cell.trim().trim_matches('"'))
            .collect();
        let headed = |name: &str| {
            cells
                .iter()
                .position(|cell| cell.eq_ignore_ascii_case(name))
        };
        if let (Some(file), Some(flags), Some(verdict)) =
            (headed("file"), headed("flags"), headed("verdict"))
        {
            columns = [file, flags, verdict];
            continue;
        }
        if cells[0] == "file" {
            continue;
        }
        let cell = |column: usize| {
            let missing =
                || format!("line {number} needs a file, flags and a verdict, separated by tabs");
            cells.get(columns[column]).copied().with_context(missing)
        };
        let verdict = match cell(2)?.to_lowercase().as_str() {
            "realizable" => Verdict::Realizable,
            "unrealizable" => Verdict::Unrealizable,
            other => bail!(
                "line {number} has the verdict `{other}`; expected realizable or unrealizable"
            ),
        };
        rows.push((cell(0)?, cell(1)?, verdict));
    }
    Ok(rows)
}
