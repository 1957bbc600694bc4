//! `halflight export`.

use anyhow::{Context, Result, bail};
use halflight_engine::workbench::{export_strategy, polish};
use halflight_engine::{Goal, Subject, solve_for};

use crate::input::{AlgorithmArg, SpecArgs, one_of};
use crate::output::{print, report};

#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Export {
    #[command(flatten)]
    spec: SpecArgs,
    #[arg(long, value_parser = one_of(Subject::ALL, Subject::name))]
    what: Subject,
    /// One of the formats listed below [default: the first]
    #[arg(long)]
    format: Option<String>,
    #[command(flatten)]
    choice: AlgorithmArg,
    /// Export a strategy whose longest play has the fewest steps
    #[arg(long)]
    shortest: bool,
}

fn help() -> String {
    let line =
        |subject: &Subject| format!("  {:9} {}\n", subject.name(), subject.formats().join(", "));
    format!(
        "Formats:\n{}\nExamples:
  halflight export game.ltlf --what strategy --format python > strategy.py
  halflight export spot.ltlf --dialect spot --what spec --format tlsf",
        Subject::ALL.iter().map(line).collect::<String>()
    )
}

impl Export {
    pub fn run(&self) -> Result<u8> {
        let format = self
            .format
            .as_deref()
            .unwrap_or(self.what.formats()[0])
            .to_lowercase();
        let budget = self.spec.limits.budget();
        if self.shortest && self.what != Subject::Strategy {
            bail!("--shortest is for --what strategy");
        }
        let (reading, algorithm) = (self.spec.read(&budget)?, self.choice.algorithm);
        let file = if self.shortest && self.what.formats().contains(&format.as_str()) {
            let spec = reading.spec()?;
            let mut solution = solve_for(&spec, algorithm, Goal::Shortest, &budget)?;
            solution.stop.map_or(Ok(()), Err)?;
            polish(&spec, algorithm, Goal::Shortest, &mut solution, &budget);
            let strategy = (solution.strategy)
                .context("the specification is unrealizable, so there is no winning strategy")?;
            export_strategy(&spec, strategy, &format, &budget)?
        } else {
            reading.export(self.what, &format, algorithm, &budget)?
        };
        file.note.iter().for_each(|note| report("note", note));
        print(file.bytes).map(|()| 0)
    }
}
