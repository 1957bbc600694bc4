//! Building an automaton in several orders of the propositions at once.

use super::Alphabet;
use crate::budget::{Budget, Budgeted};
use crate::spec::Spec;

/// A few milliseconds, in which the first order finishes most specifications before the others start.
const FIRST_ALLOWANCE: u64 = 96_000;
/// The order that has got furthest is allowed this many times the work of each other one.
const LEAD: u64 = 8;

/// No order suits every formula, so several take turns with growing allowances of work until one
/// finishes. `attempt` may keep what it built in the runner that `start` made for that order.
pub(super) fn race<R, T>(
    spec: &Spec,
    budget: &Budget,
    mut start: impl FnMut(Alphabet) -> Budgeted<R>,
    progress: impl Fn(&mut R) -> usize,
    mut attempt: impl FnMut(&mut R, u64) -> Budgeted<Option<T>>,
) -> Budgeted<(R, T)> {
    let mut orders = vec![Alphabet::by_turn(spec)];
    let mut runners = Vec::new();
    let (mut allowance, mut leader) = (FIRST_ALLOWANCE, 0);
    loop {
        let mut at = 0;
        while let Some(order) = orders.get(at) {
            if at == runners.len() {
                runners.push(start(order.clone())?);
            }
            let steps = if at == leader {
                allowance
            } else {
                allowance / LEAD
            };
            if let Some(result) = attempt(&mut runners[at], steps)? {
                return Ok((runners.swap_remove(at), result));
            }
            if runners.len() == 1 {
                for other in [Alphabet::hidden_first(spec), Alphabet::by_appearance(spec)] {
                    if !orders.contains(&other) {
                        orders.push(other);
                    }
                }
            }
            at += 1;
        }
        budget.spend(1)?;
        let distances: Vec<usize> = runners.iter_mut().map(&progress).collect();
        for (at, &distance) in distances.iter().enumerate() {
            if distance > distances[leader] {
                leader = at;
            }
        }
        allowance = allowance.saturating_mul(2);
    }
}
