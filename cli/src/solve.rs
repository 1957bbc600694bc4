//! `halflight solve`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use halflight_engine::workbench::polish;
use halflight_engine::{
    Budget, Check, CheckError, Goal, Proof, ProveError, Spec, Strategy, Verdict, check, prove,
    solve_for,
};

use crate::input::{AlgorithmArg, SpecArgs};
use crate::measuring::Measuring;
use crate::output::{print, report};
use crate::warning;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  halflight solve game.ltlf --strategy winner.json
  halflight solve arbiter.tlsf --hidden fault --param n=4")]
pub struct Solve {
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    choice: AlgorithmArg,
    /// Write the winning strategy here
    #[arg(long)]
    strategy: Option<PathBuf>,
    /// If the specification is unrealizable, write a checked proof of that here
    #[arg(long)]
    proof: Option<PathBuf>,
    /// Follow the verdict with a line of JSON about the run
    #[arg(long)]
    json: bool,
    /// Find a strategy whose longest play has the fewest steps
    #[arg(long)]
    shortest: bool,
    #[command(flatten)]
    measuring: Measuring,
}

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "REALIZABLE",
        Verdict::Unrealizable => "UNREALIZABLE",
        Verdict::Unknown => "UNKNOWN",
    }
}

impl Solve {
    pub fn run(&self) -> Result<u8> {
        let budget = self.spec.limits.budget();
        let (reading, translation) = (self.spec.read_with_translation(&budget))
            .inspect_err(|error| self.report_unread(error))?;
        let spec = reading.spec()?;
        let wants_strategy = self.json || self.strategy.is_some();
        let goal = match wants_strategy {
            _ if self.shortest => Goal::Shortest,
            true => Goal::Strategy,
            false => Goal::Verdict,
        };
        let budget = self.measuring.apply(budget);
        let mut solution = solve_for(&spec, self.choice.algorithm, goal, &budget)?;
        print(format!("{}\n", verdict_name(solution.verdict)))?;
        if wants_strategy {
            polish(&spec, self.choice.algorithm, goal, &mut solution, &budget);
        }
        let checked = match &solution.strategy {
            Some(strategy) if wants_strategy => passes(&spec, strategy, &budget)?,
            _ => false,
        };
        let proof = match solution.verdict {
            Verdict::Unrealizable if self.proof.is_some() => proved(&spec, &budget)?,
            _ => None,
        };
        if let Some((file, proof)) = self.proof.as_ref().zip(proof.as_ref()) {
            write(file, proof.to_json())?;
        }
        if self.json {
            let report = serde_json::json!({
                "verdict": solution.verdict,
                "algorithm": solution.algorithm,
                "steps": solution.strategy.as_ref().and_then(Strategy::longest_play),
                "checked": checked,
                "proved": proof.is_some(),
                "phases": solution.phases,
                "stop": solution.stop,
                "reading": reading.language,
                "first": reading.first,
            });
            print(format!("{report}\n"))?;
        }
        self.measuring.report(&budget);
        warning::report_all(&spec, &solution, translation.as_ref());
        if let Some(advice) =
            halflight_engine::workbench::advice(&reading, self.choice.algorithm, &solution)
        {
            report("note", advice);
        }
        if let Some(stop) = solution.stop.filter(|_| {
            solution.verdict == Verdict::Unknown || self.strategy.is_some() || self.shortest
        }) {
            return Err(anyhow::Error::new(stop).context("raise --timeout or --memory"));
        }
        if let Some((file, strategy)) = self.strategy.as_ref().zip(solution.strategy) {
            write(file, strategy.to_json())?;
        }
        Ok(u8::from(solution.verdict == Verdict::Unrealizable))
    }

    /// A limit that is reached while reading gives a verdict too, since scripts look for one.
    fn report_unread(&self, error: &anyhow::Error) {
        let Some(stop) = crate::stop_in(error) else {
            return;
        };
        _ = print(format!("{}\n", verdict_name(Verdict::Unknown)));
        if self.json {
            let report = serde_json::json!({
                "verdict": Verdict::Unknown,
                "algorithm": self.choice.algorithm,
                "steps": null,
                "checked": false,
                "proved": false,
                "phases": [],
                "stop": stop,
                "reading": null,
                "first": null,
            });
            _ = print(format!("{report}\n"));
        }
    }
}

fn write(file: &Path, json: String) -> Result<()> {
    std::fs::write(file, json + "\n").with_context(|| format!("cannot write {}", file.display()))
}

/// A checked proof of a loss. There is none, and a note says so, if the budget runs out first.
fn proved(spec: &Spec, budget: &Budget) -> Result<Option<Proof>> {
    match prove(spec, budget) {
        Ok(proof) => Ok(Some(proof)),
        Err(ProveError::Stopped(stop)) => {
            report(
                "note",
                format!(
                    "The loss is not proved, and no proof is written, as the budget did not allow it: {stop}. Raise --timeout or --memory."
                ),
            );
            Ok(None)
        }
        Err(fault) => bail!("{fault}. This is a fault in Halflight, so do not rely on the verdict"),
    }
}

/// False, with a note, if the budget runs out first.
fn passes(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Result<bool> {
    match check(spec, strategy, budget) {
        Ok(Check::Wins) => Ok(true),
        Err(CheckError::Stopped(stop)) => {
            report(
                "note",
                format!("The strategy is not checked, as the budget did not allow it: {stop}."),
            );
            Ok(false)
        }
        _ => bail!("the checker refused the strategy found, which is a fault in Halflight"),
    }
}
