//! Reading and solving the page's problem, and checking the strategy. The starter does nothing else.

use halflight_engine::{Algorithm, Budget, Check, Goal, Phase, Spec, Strategy, check, solve_for};

use super::{budget, listen, now_ms, post, reading};
use crate::problem::Refusal;
use crate::protocol::{Errand, Outcome, Request, Response};

/// Drawing progress would only slow a run that ends sooner than this.
const QUIET_MS: f64 = 500.0;
/// Checking gets this many times the time that solving was allowed.
const CHECKING_SHARE: u32 = 3;

/// A few hundredths of a second, counted in steps so that every machine shows the same strategy.
const SHORTENING_WORK: u64 = 1_500_000;

/// A strategy with needless steps is a poor one to show a class, so a little is spent on a better.
fn shortened(spec: &Spec, found: Strategy) -> Strategy {
    let shortest = || {
        let budget = Budget::new().with_clock(now_ms).with_work(SHORTENING_WORK);
        solve_for(spec, Algorithm::Auto, Goal::Shortest, &budget)
            .ok()?
            .strategy
    };
    let is_shorter = |other: &Strategy| other.longest_play() < found.longest_play();
    let other = (found.longest_play() > Some(2)).then(shortest).flatten();
    other.filter(is_shorter).unwrap_or(found)
}

pub fn start() {
    listen(|Errand::Solve(request)| answer(request));
}

pub(super) fn answer(request: Request) {
    post(&run(request).unwrap_or_else(Response::Refused));
}

fn run(
    Request {
        problem,
        seconds,
        mebibytes,
    }: Request,
) -> Result<Response, Refusal> {
    let started_ms = now_ms();
    let solving = budget(seconds)
        .with_memory(mebibytes << 20)
        .with_progress(|progress| {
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
    let solution = solve_for(&spec, problem.algorithm, goal, &solving).map_err(Refusal::new)?;
    let strategy = solution.strategy.map(|found| match problem.algorithm {
        Algorithm::Auto if !problem.shortest => shortened(&spec, found),
        _ => found,
    });
    let mut phases = solution.phases;
    for record in phases.iter_mut().filter(|it| it.phase == Phase::Strategy) {
        record.size.states = strategy.as_ref().map(Strategy::state_count);
    }
    let outcome = Outcome {
        verdict: solution.verdict,
        algorithm: solution.algorithm,
        longest_play: strategy.as_ref().and_then(Strategy::longest_play),
        phases,
        stop: solution.stop.map(|stop| stop.to_string()),
        ms: now_ms() - started_ms,
    };
    post(&Response::Solved(
        outcome,
        strategy.as_ref().map(Strategy::to_json),
    ));
    // If time runs out the verdict stands, but is not marked as checked.
    let checking = budget(seconds.saturating_mul(CHECKING_SHARE)).with_memory(mebibytes << 20);
    match strategy.and_then(|strategy| check(&spec, &strategy, &checking).ok()) {
        Some(Check::Loses(_)) => Err(Refusal::new(
            "The checker rejected the strategy found. This is a fault in Halflight.",
        )),
        checked => Ok(Response::Checked(checked.is_some())),
    }
}
