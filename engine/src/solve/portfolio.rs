//! `auto`. The search nearly always answers; short turns of the paper's algorithms catch what only
//! they find easy. The search resumes after each pause, and they start afresh.

use super::{Algorithm, Solution, Verdict, applies, run};
use crate::answer::Goal;
use crate::budget::{Budget, Budgeted, Limit};
use crate::log::Log;
use crate::schedule::Schedule;
use crate::search::Searches;
use crate::spec::Spec;
use crate::tuning::DOUBLING;
use crate::tuning::portfolio::{FIRST_TURN, RIVAL_SHARE, TYPED_FIRST_TURN};

pub(super) fn portfolio(spec: &Spec, goal: Goal, budget: &Budget) -> Solution {
    let mut rivals = vec![Algorithm::Belief, Algorithm::Mso, Algorithm::Projection];
    rivals.retain(|&rival| applies(rival, spec));
    let mut log = Log::new(budget);
    let mut solution = take_turns(spec, goal, &rivals, &mut log)
        .unwrap_or_else(|stop| Solution::of(Algorithm::Search, Err(stop), log.records));
    // When one runs out of memory, the next has it all.
    for rival in rivals {
        let limit = solution.stop.map(|stop| stop.limit);
        if solution.verdict == Verdict::Unknown && limit == Some(Limit::Memory) {
            solution = run(spec, rival, goal, budget);
        }
    }
    solution
}

fn take_turns(spec: &Spec, goal: Goal, rivals: &[Algorithm], log: &mut Log) -> Budgeted<Solution> {
    let budget = log.budget;
    let mut search = Searches::new(spec, goal, budget)?;
    let first_turn = if spec.typed.is_empty() {
        FIRST_TURN
    } else {
        TYPED_FIRST_TURN
    };
    Schedule::new(first_turn, DOUBLING).run(|schedule| {
        if let Some(answer) = search.answer_within(spec, goal, schedule.turn, log)? {
            let phases = std::mem::take(&mut log.records);
            return Ok(Some(Solution::of(Algorithm::Search, Ok(answer), phases)));
        }
        for &rival in rivals {
            let turn = RIVAL_SHARE.of(schedule.turn);
            let attempt = budget.within(turn, || Ok(run(spec, rival, goal, budget)))?;
            if let Some(solution) = attempt.filter(|solution| solution.stop.is_none()) {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    })
}
