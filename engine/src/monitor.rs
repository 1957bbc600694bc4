//! Monitors: they follow a trace and tell whether some statements, usually the assumptions, can still
//! be kept. Drawings, warnings and plays all ask here.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::automata::{Dfa, DfaBuilder, State};
use crate::bdd::{Bdd, LEAF_LEVEL};
use crate::budget::{Budget, Budgeted};
use crate::formula::NodeId;
use crate::search::BeliefSpace;
use crate::spec::Spec;
use crate::strategy::{Binding, Strategy};

/// The most work spent on finding the branches that no play takes.
const PRUNING_WORK: u64 = 2_000_000;

/// The minimal DFA of the assumptions, if there are any.
pub(crate) fn of_assumptions(spec: &Spec, budget: &Budget) -> Budgeted<Option<Dfa>> {
    let build = |assumed| DfaBuilder::build(&assumed, budget)?.1.minimise();
    spec.assumed().map(build).transpose()
}

/// The minimal DFA of some formulas, in the order of another DFA so that the two can run together.
pub(crate) fn beside(spec: &Spec, formulas: Vec<NodeId>, other: &Dfa) -> Budgeted<Dfa> {
    let histories = spec.histories(formulas);
    DfaBuilder::build_in(&histories, other.alphabet.clone(), other.bdd.budget())?
        .1
        .minimise()
}

/// A monitor that is made only as far as a play goes, as a DFA may be far too large. It follows the
/// negation, so a belief is settled exactly when all its histories have broken the formulas.
pub(crate) fn on_the_fly(
    spec: &Spec,
    formulas: Vec<NodeId>,
    budget: &Budget,
) -> Budgeted<BeliefSpace> {
    let broken = spec.rewritten(|arena| {
        let kept = arena.all(formulas);
        arena.not(kept)
    });
    BeliefSpace::new(&broken, budget)
}

/// Whether no continuation keeps the formulas. A minimal DFA has at most one such state.
pub(crate) fn is_dead(monitor: &Dfa, state: State) -> bool {
    !monitor.accepting[state] && monitor.is_sink(state)
}

/// The states that three automata can be in together, for as long as the second is not dead.
pub(crate) fn product(automata: [&Dfa; 3]) -> Budgeted<IndexSet<[State; 3]>> {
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
pub(crate) fn deadlines(monitor: &Dfa) -> Budgeted<Vec<Option<usize>>> {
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

/// A strategy has an answer to every observation, and most of those are impossible. This leaves out the
/// observations that break the assumptions, if they are quickly found. The result is only for showing.
pub(crate) fn without_impossible_branches(
    spec: &Spec,
    assumptions: Vec<NodeId>,
    mut strategy: Strategy,
    budget: &Budget,
) -> Budgeted<Strategy> {
    let Ok(binding) = Binding::new(spec, &strategy) else {
        return Ok(strategy);
    };
    let possible = budget.within(PRUNING_WORK, || {
        let mut assumed = on_the_fly(spec, assumptions, budget)?;
        let mut reached = IndexSet::from([(strategy.initial, assumed.initial())]);
        let (mut possible, mut done) = (vec![Vec::new(); strategy.states.len()], 0);
        while let Some(&(state, belief)) = reached.get_index(done) {
            for edge in &strategy.states[state] {
                let next =
                    assumed.after(belief, &[binding.when(edge), binding.set(edge)].concat())?;
                if !assumed.is_settled(next) {
                    reached.extend(edge.to.map(|to| (to, next)));
                    if !possible[state].contains(edge) {
                        possible[state].push(edge.clone());
                    }
                }
            }
            done += 1;
        }
        // A strategy that breaks the assumptions itself is shown whole.
        Ok(reached
            .iter()
            .all(|pair| !possible[pair.0].is_empty())
            .then_some(possible))
    })?;
    if let Some(possible) = possible.flatten() {
        strategy.states = possible;
    }
    Ok(strategy)
}
