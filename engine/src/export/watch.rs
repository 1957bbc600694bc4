//! Watching the assumptions beside a strategy, so that a controller can tell when they have been broken.

use indexmap::{IndexMap, IndexSet};

use crate::budget::{Budget, Budgeted};
use crate::monitor;
use crate::spec::Spec;
use crate::strategy::{Binding, Strategy};
use crate::variable::{Role, Variable};
use crate::vocabulary::{Contract, letter_of};

/// The most work spent on a [`Watch`], and what one of its rows counts as.
const WATCHING_WORK: u64 = 30_000_000;
const WORK_PER_ROW: usize = 300;

/// An automaton that runs beside a strategy, and tells when the assumptions have been broken. It
/// starts in state 0.
#[derive(Default)]
pub(super) struct Watch {
    /// The observable inputs and the outputs that the assumptions read.
    pub(super) variables: Vec<Variable>,
    pub(super) states: Vec<WatchState>,
}

#[derive(Default)]
pub(super) struct WatchState {
    /// Each step that can keep the assumptions, as the positions of the variables' values, with the
    /// next state.
    pub(super) steps: IndexMap<Vec<usize>, usize>,
    /// Whether a play that ends here has broken the assumptions, whatever is hidden.
    pub(super) is_unmet: bool,
}

/// `None` if there are too many steps to list.
pub(super) fn watch(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Budgeted<Option<Watch>> {
    let Ok(binding) = Binding::new(spec, strategy) else {
        return Ok(None);
    };
    let assumptions = Contract::of(spec).assumptions;
    let read = spec.formula.propositions_in_all(assumptions.clone());
    let role = |variable: &Variable| spec.propositions[variable.bits[0]].role;
    let mut variables = spec.variables();
    variables.retain(|it| role(it) != Role::Hidden && it.bits.iter().any(|bit| read.contains(bit)));
    let inputs: Vec<_> = variables
        .iter()
        .filter(|it| role(it) == Role::Observable)
        .collect();
    let states = budget.within(WATCHING_WORK, || {
        let mut assumed = monitor::on_the_fly(spec, assumptions, budget)?;
        let mut states = IndexMap::from([(assumed.initial(), WatchState::default())]);
        let mut reached = IndexSet::from([(strategy.initial, assumed.initial())]);
        let mut done = 0;
        while let Some(&(state, belief)) = reached.get_index(done) {
            for edge in &strategy.states[state] {
                // The inputs get their values one at a time, so an impossible step is dropped early.
                let mut pending = vec![([binding.when(edge), binding.set(edge)].concat(), 0)];
                while let Some((known, given)) = pending.pop() {
                    let next = assumed.after(belief, &known)?;
                    if assumed.is_settled(next) {
                        continue;
                    } else if let Some(input) = inputs.get(given) {
                        budget.spend(input.domain.size() * known.len())?;
                        let mut others = known.clone();
                        others.retain(|literal| !input.bits.contains(&literal.0));
                        for position in input.positions_within(&known).into_iter().rev() {
                            pending.push((
                                [others.clone(), input.encode(position)].concat(),
                                given + 1,
                            ));
                        }
                        continue;
                    }
                    budget.spend(WORK_PER_ROW)?;
                    let letter = letter_of(spec, &known);
                    let values = variables.iter().map(|it| it.position_in(&letter));
                    let entry = states.entry(next);
                    let number = entry.index();
                    entry.or_default().is_unmet = assumed.may_stop(next);
                    states[&belief].steps.insert(values.collect(), number);
                    reached.extend(edge.to.map(|to| (to, next)));
                }
            }
            done += 1;
        }
        Ok(states.into_values().collect())
    })?;
    Ok(states.map(|states| Watch { variables, states }))
}
