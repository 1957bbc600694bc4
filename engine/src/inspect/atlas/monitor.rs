//! Small automata that run beside the DFA, to tell which histories reach each of its states.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::automata::{Dfa, Progression, State};
use crate::bdd::{Bdd, LEAF_LEVEL};
use crate::budget::Budgeted;
use crate::formula::NodeId;
use crate::spec::Spec;

/// The minimal DFA of some of the specification's parts, in the order of `beside`.
pub(super) fn of(spec: &Spec, formulas: Vec<NodeId>, beside: &Dfa) -> Budgeted<Dfa> {
    let (order, budget) = (beside.alphabet.clone(), beside.bdd.budget());
    Progression::build_in(&spec.histories(formulas), order, budget)?
        .1
        .minimise()
}

pub(super) fn is_dead(monitor: &Dfa, state: State) -> bool {
    !monitor.accepting[state] && monitor.is_sink(state)
}

/// The states that three automata can be in together, for as long as the second is not dead.
pub(super) fn product(automata: [&Dfa; 3]) -> Budgeted<IndexSet<[State; 3]>> {
    let (mut reached, mut seen) = (IndexSet::from([[0; 3]]), FxHashSet::default());
    let (mut explored, mut claim) = (0, automata[0].bdd.budget().claim());
    while let Some(&states) = reached.get_index(explored) {
        explored += 1;
        let mut pending = vec![[0, 1, 2].map(|at| automata[at].transitions[states[at]])];
        while let Some(parts) = pending.pop() {
            claim.budget().spend(1)?;
            if (parts[1].is_leaf() && is_dead(automata[1], parts[1].index())) || !seen.insert(parts)
            {
                continue;
            }
            claim.grow(2 * size_of_val(&parts))?;
            match (0..3).map(|at| automata[at].bdd.level(parts[at])).min() {
                Some(level) if level != LEAF_LEVEL => {
                    let halves = [0, 1, 2].map(|at| automata[at].bdd.cofactors(parts[at], level));
                    pending.extend([halves.map(|half| half.1), halves.map(|half| half.0)]);
                }
                _ => _ = reached.insert(parts.map(Bdd::index)),
            }
        }
    }
    Ok(reached)
}

/// For each state, the most steps after which it can first accept, unless there is no limit.
pub(super) fn deadlines(monitor: &Dfa) -> Budgeted<Vec<Option<usize>>> {
    let states = 0..monitor.len();
    let successors: Vec<_> = states
        .clone()
        .map(|state| monitor.bdd.leaves(monitor.transitions[state]))
        .collect::<Budgeted<_>>()?;
    let mut steps: Vec<_> = states
        .clone()
        .map(|state| (monitor.accepting[state] || is_dead(monitor, state)).then_some(0))
        .collect();
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        monitor.bdd.budget().spend(monitor.len())?;
        for state in states.clone().rev() {
            let longest = || {
                successors[state].iter().try_fold(0, |longest, &next| {
                    steps[next].map(|own: usize| own.max(longest))
                })
            };
            if steps[state].is_none()
                && let Some(longest) = longest()
            {
                (steps[state], is_growing) = (Some(longest + 1), true);
            }
        }
    }
    Ok(steps)
}
