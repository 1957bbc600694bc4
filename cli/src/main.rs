//! The `halflight` command.

mod bench;
mod check;
mod explain;
mod export;
mod grade;
mod input;
mod measuring;
mod output;
mod solve;
mod trace;
mod warning;
mod workbook;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use halflight_engine::{
    CheckError, ExportError, ProofFileError, ReadError, Stop, StrategyFileError, generate,
};

use output::{print, report};

const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;

/// LTLf synthesis under partial observability
#[derive(Parser)]
#[command(
    name = "halflight",
    version,
    after_help = "Examples:
  halflight solve -f 'F(i <-> o)' --ins i --outs o --first environment
  halflight generate coin-game --param n=5 | halflight solve -
  halflight generate coin-game --param n=3 | halflight explain -
  halflight export -f 'a U b' --what dfa --format svg"
)]
enum Command {
    /// Decide a specification: exit 0 if realizable, 1 if not, 3 at a limit
    Solve(solve::Solve),
    /// Verify a strategy or a proof: exit 0 if it is right, 1 with a losing play or the failing step if not
    Check(check::Verify),
    /// Say why a specification is unrealizable, or won for a silly reason
    Explain(explain::Explain),
    /// Judge one trace: exit 0 if it satisfies the formula, 1 with the part that fails if not
    Trace(trace::Trace),
    /// Print a specification, an automaton or a strategy for another tool
    Export(export::Export),
    /// Print one of the paper's games, or a classic puzzle
    #[command(
        after_help = "Example:\n  halflight generate private-peek --param n=3 --param m=2 --seed 7"
    )]
    Generate {
        /// moving-target, coin-game, private-peek, twelve-coins, mastermind, guess-the-number, doors,
        /// hunters-and-rabbit or sorting-network
        family: String,
        /// Set a size, as in n=5
        #[arg(long, value_delimiter = ',', value_parser = input::parameter)]
        param: Vec<(String, i64)>,
        /// Decides where private-peek's holes are
        #[arg(long, default_value_t = 1)]
        seed: u64,
    },
    /// Regrade students' answers to lessons: print CSV, or save a workbook too
    Grade(grade::Grade),
    /// Time a list of cases: exit 1 on a wrong verdict
    Bench(bench::Bench),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(halflight completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command) -> Result<u8> {
    match command {
        Command::Solve(solve) => solve.run(),
        Command::Check(verify) => verify.run(),
        Command::Explain(explain) => explain.run(),
        Command::Trace(trace) => trace.run(),
        Command::Export(export) => export.run(),
        Command::Grade(grade) => grade.run(),
        Command::Bench(bench) => bench.run(),
        Command::Generate {
            family,
            param,
            seed,
        } => print(generate(&family, &param, seed)?).map(|()| 0),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "halflight", &mut script);
            print(script).map(|()| 0)
        }
    }
}

/// The limit that was reached, if that is what the error is.
fn stop_in(error: &anyhow::Error) -> Option<Stop> {
    if let Some(CheckError::Stopped(stop)) = error.downcast_ref() {
        Some(*stop)
    } else if let Some(ExportError::Stopped(stop)) = error.downcast_ref() {
        Some(*stop)
    } else if let Some(ProofFileError::Stopped(stop)) = error.downcast_ref() {
        Some(*stop)
    } else if let Some(error) = error.downcast_ref::<ReadError>() {
        error.stop
    } else if let Some(error) = error.downcast_ref::<StrategyFileError>() {
        error.stop()
    } else {
        error.downcast_ref().copied()
    }
}

fn main() -> ExitCode {
    ExitCode::from(run(Command::parse()).unwrap_or_else(|error| {
        let is_limit = stop_in(&error).is_some();
        match is_limit && !error.is::<Stop>() {
            true => report("error", error.context("raise --timeout or --memory")),
            false => report("error", error),
        }
        if is_limit { LIMIT } else { BAD_INPUT }
    }))
}
