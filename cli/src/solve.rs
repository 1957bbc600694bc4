//! `halflight solve`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use halflight_engine::{Verdict, solve};

use crate::input::{AlgorithmArg, SpecArgs};
use crate::output::print;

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
    /// Follow the verdict with a line of JSON about the run
    #[arg(long)]
    json: bool,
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
        let reading = self.spec.read()?;
        let solution = solve(
            &reading.spec()?,
            self.choice.algorithm,
            &self.spec.limits.budget(),
        )?;
        print(format!("{}\n", verdict_name(solution.verdict)))?;
        if self.json {
            let report = serde_json::json!({
                "verdict": solution.verdict,
                "algorithm": solution.algorithm,
                "phases": solution.phases,
                "stop": solution.stop,
                "reading": reading.language,
                "first": reading.first,
            });
            print(format!("{report}\n"))?;
        }
        if let Some(stop) = solution
            .stop
            .filter(|_| solution.verdict == Verdict::Unknown || self.strategy.is_some())
        {
            return Err(anyhow::Error::new(stop).context("raise --timeout or --memory"));
        }
        if let Some((file, strategy)) = self.strategy.as_ref().zip(solution.strategy) {
            std::fs::write(file, strategy.to_json() + "\n")
                .with_context(|| format!("cannot write {}", file.display()))?;
        }
        Ok(u8::from(solution.verdict == Verdict::Unrealizable))
    }
}
