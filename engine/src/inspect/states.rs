//! What is known about the states of each stage.

use std::rc::Rc;

use super::{GraphState, InspectError, Inspected, Inspector, Rank, Stage, StateDescription};
use crate::automata::{Dfa, Sets};
use crate::budget::Budgeted;
use crate::solve::Algorithm;

impl Inspector {
    /// Whether [`Inspector::is_whole`] makes a difference to a stage.
    pub fn folds(&mut self, stage: Stage) -> bool {
        let has_groups = self
            .vocabulary()
            .quantities
            .iter()
            .any(|each| each.is_one_hot());
        match stage {
            Stage::Beliefs | Stage::Strategy if !self.has_quick_dfa() => false,
            Stage::Dfa | Stage::ProjectedDfa | Stage::Beliefs | Stage::Strategy => {
                self.labelled().is_ok_and(|labelled| labelled.folds)
            }
            _ => has_groups,
        }
    }

    /// How many states a stage has, unless they are made on demand.
    pub fn size(&mut self, stage: Stage) -> Inspected<Option<usize>> {
        Ok(match stage {
            Stage::Dfa | Stage::ProjectedDfa => Some(self.labelled()?.dfa.len()),
            Stage::Strategy => Some(self.strategy()?.states.len() + 1),
            _ => self.outline(stage)?.map(|states| states.len()),
        })
    }

    /// How many of the DFA's states only a broken assumption or invariant reaches.
    pub fn broken_states(&mut self) -> Inspected<usize> {
        Ok(self.labelled()?.broken_states())
    }

    pub fn describe(&mut self, stage: Stage, id: usize) -> Inspected<StateDescription> {
        let has_state = match stage {
            Stage::Beliefs => id < self.drawn.all.len(),
            Stage::Subsets => self.has_state(stage, id)?,
            _ => self.size(stage)?.is_some_and(|size| id < size),
        };
        match stage {
            _ if !has_state => Err(InspectError::Unavailable("there is no such state")),
            Stage::Dfa | Stage::ProjectedDfa => self.describe_dfa_state(id),
            Stage::Beliefs => Ok(self.describe_belief(id)?),
            Stage::Strategy => self.describe_strategy_state(id),
            _ => self.describe_other(stage, id),
        }
    }

    /// Whether the system wins from a state, if that can be told quickly. In the DFA it sees everything.
    pub fn rank(&mut self, stage: Stage, id: usize) -> Inspected<Option<Rank>> {
        let exactly = |rank: Option<usize>| rank.map_or(Rank::Loses, Rank::WinsIn);
        Ok(match stage {
            Stage::Beliefs => self.belief_rank(id)?,
            Stage::Strategy => {
                let steps = self.strategy()?.steps_left().unwrap_or_default();
                steps.get(id).copied().flatten().map(Rank::WinsWithin)
            }
            Stage::Subsets => {
                let members = self.describe_other(stage, id)?.members;
                self.subset_rank(stage, &members).map(exactly)
            }
            _ => {
                let outline = self.outline(stage)?;
                let state = outline.as_ref().and_then(|states| states.get(id));
                state.and_then(|state| state.winning.map(|_| exactly(state.rank)))
            }
        })
    }

    fn describe_other(&mut self, stage: Stage, id: usize) -> Inspected<StateDescription> {
        let state = match self.outline(stage)? {
            Some(states) => states[id].clone(),
            None => self.describe_subset(stage, id)?,
        };
        Ok(StateDescription {
            initial: state.initial
                || (stage == Stage::Subsets && id == self.initial_state(stage)?),
            accepting: state.accepting,
            members: state.members,
            ..StateDescription::default()
        })
    }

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

    pub(super) fn describe_subset(&mut self, stage: Stage, set: usize) -> Budgeted<GraphState> {
        let (members, accepting) = if stage == Stage::Subsets {
            let nfa = self.nfa()?;
            (
                nfa.subsets.sets.members(set).collect(),
                !nfa.accepts_any(set),
            )
        } else {
            let beliefs = self.beliefs()?;
            (beliefs.members(set), beliefs.accepts(set))
        };
        Ok(GraphState {
            members,
            accepting,
            ..GraphState::default()
        })
    }
}
