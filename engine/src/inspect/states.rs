//! What is known about the states of each stage.

use std::rc::Rc;

use super::{GraphState, InspectError, Inspector, NO_STRATEGY, Stage};
use crate::automata::{Dfa, Sets};
use crate::budget::Budgeted;
use crate::ordering::sorted_by;
use crate::solve::Algorithm;
use crate::strategy::Binding;

impl Inspector {
    pub(super) fn dfa_of(&mut self, stage: Stage) -> Budgeted<&Dfa> {
        Ok(match stage {
            Stage::ReverseDfa | Stage::Nfa | Stage::ProjectedNfa => self.reverse()?,
            Stage::QuantifiedDfa => self.quantified()?,
            _ => &self.forward()?.beliefs.dfa,
        })
    }

    /// Every state, unless they are subsets, which are made only when shown.
    pub(super) fn outline(
        &mut self,
        stage: Stage,
    ) -> Result<Option<Rc<[GraphState]>>, InspectError> {
        if self.spec.formula.is_automaton()
            && Stage::built_by(Algorithm::Projection).contains(&stage)
        {
            return Err(InspectError::Unavailable(
                "this stage is built from a formula",
            ));
        }
        if !matches!(stage, Stage::Beliefs | Stage::Subsets) && !self.outlines.contains_key(&stage)
        {
            let states = self.all_states(stage)?;
            self.outlines.insert(stage, states.into());
        }
        Ok(self.outlines.get(&stage).cloned())
    }

    pub(super) fn initial_state(&mut self, stage: Stage) -> Result<usize, InspectError> {
        Ok(match self.outline(stage)? {
            Some(states) => states.iter().position(|state| state.initial).unwrap_or(0),
            None if stage == Stage::Subsets => self.nfa()?.initial,
            None => self.forward()?.beliefs.initial()?,
        })
    }

    pub(super) fn has_state(&mut self, stage: Stage, id: usize) -> Result<bool, InspectError> {
        let sets = match self.outline(stage)? {
            Some(states) => return Ok(id < states.len()),
            None if stage == Stage::Subsets => &self.nfa()?.subsets.sets,
            None => &self.forward()?.beliefs.subsets.sets,
        };
        Ok(id < sets.len() && id != Sets::LOST)
    }

    fn all_states(&mut self, stage: Stage) -> Result<Vec<GraphState>, InspectError> {
        Ok(match stage {
            Stage::Strategy => self.strategy_states()?,
            Stage::Nfa | Stage::ProjectedNfa => {
                let reversed = |(state, &initial)| GraphState {
                    initial,
                    accepting: state == 0,
                    ..GraphState::default()
                };
                self.reverse()?
                    .accepting
                    .iter()
                    .enumerate()
                    .map(reversed)
                    .collect()
            }
            _ => {
                let dfa = self.dfa_of(stage)?;
                let ranks = if matches!(stage, Stage::Dfa | Stage::QuantifiedDfa) {
                    Some(dfa.ranks()?)
                } else {
                    None
                };
                let describe = |state| GraphState {
                    initial: state == 0,
                    accepting: dfa.accepting[state],
                    sink: dfa.is_sink(state),
                    rank: ranks.as_ref().and_then(|ranks| ranks[state]),
                    winning: ranks.as_ref().map(|ranks| ranks[state].is_some()),
                    ..GraphState::default()
                };
                (0..dfa.len()).map(describe).collect()
            }
        })
    }

    /// The strategy's states, each with what it believes possible, and then "stop".
    fn strategy_states(&mut self) -> Result<Vec<GraphState>, InspectError> {
        let dfa = self.forward()?.beliefs.dfa.clone();
        let strategy = self.strategy.as_ref().ok_or(NO_STRATEGY)?;
        let binding = Binding::new(&self.spec, strategy).map_err(|_| NO_STRATEGY)?;
        let steps = strategy.steps_left().ok_or(NO_STRATEGY)?;
        let mut states: Vec<_> = steps
            .iter()
            .map(|&rank| GraphState {
                rank,
                winning: Some(true),
                ..GraphState::default()
            })
            .collect();
        states[strategy.initial].initial = true;
        states[strategy.initial].members = vec![0];
        for state in sorted_by(0..states.len(), |&state| [steps[state].unwrap_or(0), 0, 0])
            .into_iter()
            .rev()
        {
            states[state].members.sort_unstable();
            states[state].members.dedup();
            for (edge, next) in strategy.states[state]
                .iter()
                .filter_map(|edge| Some((edge, edge.to?)))
            {
                let reached = dfa.step(
                    &states[state].members,
                    &[binding.when(edge), binding.set(edge)].concat(),
                )?;
                states[next]
                    .members
                    .extend(reached.into_iter().filter(|&member| !dfa.is_won(member)));
            }
        }
        states.push(GraphState {
            accepting: true,
            rank: Some(0),
            winning: Some(true),
            ..GraphState::default()
        });
        Ok(states)
    }

    pub(super) fn describe_subset(&mut self, stage: Stage, set: usize) -> Budgeted<GraphState> {
        let (members, accepting) = if stage == Stage::Subsets {
            let nfa = self.nfa()?;
            (
                nfa.subsets.sets.members(set).collect(),
                !nfa.accepts_any(set),
            )
        } else {
            let belief = self.forward()?.beliefs.describe(set);
            (belief.members, belief.accepting)
        };
        Ok(GraphState {
            members,
            accepting,
            ..GraphState::default()
        })
    }
}
