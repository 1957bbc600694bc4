//! The `halflight` command.

mod bench;
mod input;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::Parser;
use halflight_engine::{
    Algorithm, Check, CheckError, InspectError, Inspector, Stage, Stop, Strategy, Verdict, Window,
    check, generate, solve,
};

use input::{SpecArgs, clear_progress, parameter, read_text};

const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;
const MAX_STRATEGY_FILE: usize = 8 << 20;

/// LTLf synthesis under partial observability
#[derive(Parser)]
#[command(
    name = "halflight",
    version,
    after_help = "Examples:\n  halflight solve -f 'F(i <-> o)' --ins i --outs o --first environment\n  halflight generate coin-game --param n=5 | halflight solve -"
)]
enum Command {
    /// Decide a specification: exit 0 if realizable, 1 if not, 3 at a limit
    Solve {
        #[command(flatten)]
        spec: SpecArgs,
        /// auto, belief, projection, mso or search
        #[arg(long, default_value = "auto", value_parser = algorithm)]
        algorithm: Algorithm,
        /// Write the winning strategy here
        #[arg(long)]
        strategy: Option<PathBuf>,
        /// Follow the verdict with a line of JSON about the run
        #[arg(long)]
        json: bool,
    },
    /// Verify a strategy file: exit 0 if it wins, 1 with a losing play if not
    Check {
        #[command(flatten)]
        spec: SpecArgs,
        #[arg(long)]
        strategy: PathBuf,
    },
    /// Print an automaton as DOT, or the MSO formula for MONA
    Export {
        #[command(flatten)]
        spec: SpecArgs,
        #[arg(long, value_parser = ["dfa", "beliefs", "strategy", "mso"])]
        what: String,
        #[arg(long, value_parser = ["dot", "mona"])]
        format: Option<String>,
    },
    /// Print a game of moving-target, coin-game or private-peek
    Generate {
        family: String,
        /// Set a size, as in n=5
        #[arg(long, value_parser = parameter)]
        param: Vec<(String, i64)>,
        #[arg(long, default_value_t = 1)]
        seed: u64,
    },
    /// Time a list of cases: exit 1 on a wrong verdict
    Bench(bench::Bench),
}

fn algorithm(name: &str) -> Result<Algorithm> {
    Algorithm::from_name(name).context("expected auto, belief, projection, mso or search")
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "REALIZABLE",
        Verdict::Unrealizable => "UNREALIZABLE",
        Verdict::Unknown => "UNKNOWN",
    }
}

/// A reader that has gone away is no error.
fn print(text: &str) -> Result<()> {
    clear_progress();
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    let status = match Command::parse() {
        Command::Solve {
            spec,
            algorithm,
            strategy,
            json,
        } => run_solve(&spec, algorithm, strategy, json),
        Command::Check { spec, strategy } => run_check(&spec, &strategy),
        Command::Export { spec, what, format } => export(&spec, &what, format.as_deref())
            .and_then(|text| print(&text))
            .map(|()| 0),
        Command::Generate {
            family,
            param,
            seed,
        } => generate(&family, &param, seed)
            .map_err(Into::into)
            .and_then(|text| print(&text))
            .map(|()| 0),
        Command::Bench(bench) => bench.run(),
    };
    ExitCode::from(status.unwrap_or_else(|error| {
        clear_progress();
        eprintln!("error: {error:#}");
        let stopped = error.is::<Stop>()
            || matches!(error.downcast_ref(), Some(CheckError::Stopped(_)))
            || matches!(error.downcast_ref(), Some(InspectError::Stopped(_)));
        if stopped { LIMIT } else { BAD_INPUT }
    }))
}

fn run_solve(
    arguments: &SpecArgs,
    algorithm: Algorithm,
    file: Option<PathBuf>,
    json: bool,
) -> Result<u8> {
    let solution = solve(&arguments.spec()?, algorithm, &arguments.limits.budget())?;
    print(&format!("{}\n", verdict_name(solution.verdict)))?;
    if json {
        let report = serde_json::json!({"verdict": solution.verdict, "algorithm": solution.algorithm, "phases": solution.phases, "stop": solution.stop});
        print(&format!("{report}\n"))?;
    }
    if let Some(stop) = solution
        .stop
        .filter(|_| solution.verdict == Verdict::Unknown || file.is_some())
    {
        return Err(anyhow::Error::new(stop).context("raise --timeout or --memory"));
    }
    if let Some((file, strategy)) = file.zip(solution.strategy) {
        std::fs::write(&file, strategy.to_json() + "\n")
            .with_context(|| format!("cannot write {}", file.display()))?;
    }
    Ok(u8::from(solution.verdict == Verdict::Unrealizable))
}

fn run_check(arguments: &SpecArgs, file: &std::path::Path) -> Result<u8> {
    let (spec, strategy) = (
        arguments.spec()?,
        Strategy::from_json(&read_text(file, MAX_STRATEGY_FILE)?)?,
    );
    let Check::Loses(play) = check(&spec, &strategy, &arguments.limits.budget())? else {
        return print("WINS\n").map(|()| 0);
    };
    print("LOSES\n")?;
    for (step, (values, state)) in play.trace.iter().zip(&play.states).enumerate() {
        let literals: String = spec
            .propositions()
            .iter()
            .zip(values)
            .map(|(proposition, &value)| {
                format!(" {}{}", if value { "" } else { "!" }, proposition.name)
            })
            .collect();
        print(&format!("step {step}, state {state}:{literals}\n"))?;
    }
    print(&play.repeats_from.map_or(
        "It stops here, and the formula is false.\n".into(),
        |step| format!("This repeats from step {step}, and it never stops.\n"),
    ))?;
    Ok(1)
}

fn export(arguments: &SpecArgs, what: &str, format: Option<&str>) -> Result<String> {
    let (spec, budget) = (arguments.spec()?, arguments.limits.budget());
    let (stage, strategy) = match (what, format) {
        ("mso", None | Some("mona")) => return Ok(spec.to_mona()),
        ("mso", _) | (_, Some("mona")) => {
            bail!("--what mso goes with --format mona, and the others with --format dot")
        }
        ("dfa", _) => (Stage::Dfa, None),
        ("beliefs", _) => (Stage::Beliefs, None),
        _ => {
            let solution = solve(&spec, Algorithm::Auto, &budget)?;
            solution.stop.map_or(Ok(()), Err)?;
            (Stage::Strategy, solution.strategy)
        }
    };
    Ok(Inspector::new(spec, strategy, &budget)
        .graph(stage, Window::EVERYTHING)?
        .to_dot())
}
