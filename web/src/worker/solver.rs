//! Reading and solving the page's problem, and checking the strategy. The first worker does nothing
//! else.

use halflight_engine::workbench::{advice, shorten_if_cheap};
use halflight_engine::{Check, Goal, Strategy, check, solve_for};

use super::{Share, budget, listen, now, post, reading, report_size};
use crate::protocol::{Outcome, Request, Response, SolverJob};
use halflight_course::problem::Refusal;

/// Drawing progress would only slow a run that ends sooner than this.
const QUIET_MS: f64 = 500.0;
/// Checking gets this many times the time that solving was allowed.
const CHECKING_SHARE: u32 = 3;

pub fn start() {
    listen(|SolverJob::Solve(request)| answer(request));
}

pub(super) fn answer(request: Request) {
    post(&run(request).unwrap_or_else(Response::Refused));
}

fn run(Request { problem, seconds }: Request) -> Result<Response, Refusal> {
    let started_ms = now();
    let solving = budget(seconds)
        .with_memory(Share::Solving.bytes())
        .with_progress(|progress| {
            report_size();
            if progress.elapsed_ms > QUIET_MS {
                post(&Response::Progress(*progress))
            }
        });
    let reading = problem.read()?;
    // The page hears of the names even if one lacks a role, so that the user can give it one.
    post(&Response::Read(reading::summary(&reading)));
    let spec = reading.spec()?;
    let goal = if problem.shortest {
        Goal::Shortest
    } else {
        Goal::Strategy
    };
    let mut solution = solve_for(&spec, problem.algorithm, goal, &solving).map_err(Refusal::new)?;
    shorten_if_cheap(&spec, problem.algorithm, goal, &mut solution);
    let advice = advice(&reading, problem.algorithm, &solution);
    let strategy = solution.strategy;
    let outcome = Outcome {
        verdict: solution.verdict,
        algorithm: solution.algorithm,
        longest_play: strategy.as_ref().and_then(Strategy::longest_play),
        phases: solution.phases,
        stop: solution.stop.map(|stop| stop.to_string()),
        advice,
        ms: now() - started_ms,
    };
    post(&Response::Solved(
        outcome,
        strategy.as_ref().map(Strategy::to_json),
    ));
    // If time runs out the verdict stands, but is not marked as checked.
    let checking =
        budget(seconds.saturating_mul(CHECKING_SHARE)).with_memory(Share::Solving.bytes());
    match strategy.and_then(|strategy| check(&spec, &strategy, &checking).ok()) {
        Some(Check::Loses(_)) => Err(Refusal::new(
            "The checker rejected the strategy found. This is a fault in Halflight.",
        )),
        checked => Ok(Response::Checked(checked.is_some())),
    }
}
