//! A strategy with the fewest steps, from a search that finds just any.

use super::{Algorithm, Solution, Verdict, run};
use crate::answer::Goal;
use crate::budget::Budget;
use crate::phase::Phase;
use crate::spec::Spec;
use crate::strategy::Strategy;
use crate::tuning::portfolio::SHORTENING_WORK;

/// Swaps in a shortest strategy, if a little work finds one. Needless steps are poor to show a class.
/// This is done only for `auto`, so that a named algorithm shows its own strategy.
pub fn shorten_if_cheap(spec: &Spec, asked: Algorithm, goal: Goal, solution: &mut Solution) {
    let steps = |solution: &Solution| solution.strategy.as_ref().and_then(Strategy::longest_play);
    if (asked, goal) != (Algorithm::Auto, Goal::Strategy) || steps(solution) <= Some(2) {
        return;
    }
    let budget = Budget::new().with_work(SHORTENING_WORK);
    let Ok(shortest) = super::solve_for(spec, Algorithm::Auto, Goal::Shortest, &budget) else {
        return;
    };
    let is_shorter = steps(&shortest) < steps(solution);
    if let Some(strategy) = shortest.strategy.filter(|_| is_shorter) {
        solution.replace_strategy(strategy);
    }
}

impl Solution {
    pub(crate) fn replace_strategy(&mut self, strategy: Strategy) {
        for record in self
            .phases
            .iter_mut()
            .filter(|record| record.phase == Phase::Strategy)
        {
            record.size.states = Some(strategy.state_count());
        }
        self.strategy = Some(strategy);
    }
}

/// Sets ever tighter deadlines. Every other one is just a step less, as most strategies cannot be
/// bettered. The rest halve what is in doubt.
pub(super) fn shorten(
    spec: &Spec,
    algorithm: Algorithm,
    mut best: Solution,
    budget: &Budget,
) -> Solution {
    let (mut too_few, mut halves) = (0, true);
    while let Some(steps) = best.strategy.as_ref().and_then(Strategy::longest_play)
        && steps > too_few + 1
    {
        halves = !halves;
        let deadline = match halves {
            true => steps.midpoint(too_few),
            false => steps - 1,
        };
        let shorter = run(
            &spec.with_deadline(deadline),
            algorithm,
            Goal::Shortest,
            budget,
        );
        match shorter.verdict {
            Verdict::Unrealizable => too_few = deadline,
            Verdict::Realizable => best = shorter,
            Verdict::Unknown => (best.strategy, best.stop) = (None, shorter.stop),
        }
    }
    best
}
