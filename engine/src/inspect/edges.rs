//! The edges of each stage, and their labels.

use indexmap::IndexSet;

use super::{GraphEdge, InspectError, Inspector, NO_STRATEGY, Stage};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Manager};
use crate::budget::Budgeted;
use crate::spec::Role;
use crate::strategy::Binding;

impl Inspector {
    pub(super) fn transitions(
        &mut self,
        stage: Stage,
        state: usize,
    ) -> Budgeted<(&Manager, &Alphabet, Bdd)> {
        Ok(match stage {
            Stage::Beliefs => {
                let beliefs = &mut self.forward()?.beliefs;
                let moves = beliefs.moves(state, &[])?;
                (&beliefs.subsets.bdd, &beliefs.subsets.alphabet, moves)
            }
            Stage::Subsets => {
                let nfa = self.nfa()?;
                let moves = nfa.successors(state)?;
                (&nfa.subsets.bdd, &nfa.subsets.alphabet, moves)
            }
            _ => {
                let dfa = self.dfa_of(stage)?;
                (&dfa.bdd, &dfa.alphabet, dfa.transitions[state])
            }
        })
    }

    pub(super) fn successors(
        &mut self,
        stage: Stage,
        state: usize,
    ) -> Result<Vec<usize>, InspectError> {
        let found: IndexSet<usize> = match stage {
            Stage::Strategy => {
                let states = &self.strategy.as_ref().ok_or(NO_STRATEGY)?.states;
                states
                    .get(state)
                    .into_iter()
                    .flatten()
                    .map(|edge| edge.to.unwrap_or(states.len()))
                    .collect()
            }
            Stage::Nfa | Stage::ProjectedNfa => {
                let nfa = self.nfa()?;
                let sets = nfa.subsets.bdd.leaves(nfa.transitions[state])?;
                sets.into_iter()
                    .flat_map(|set| nfa.subsets.sets.members(set))
                    .collect()
            }
            _ => {
                let (bdd, _, diagram) = self.transitions(stage, state)?;
                return Ok(bdd.leaves(diagram)?);
            }
        };
        Ok(found.into_iter().collect())
    }

    pub(super) fn edges(
        &mut self,
        stage: Stage,
        from: usize,
        to: usize,
        max_cubes: usize,
    ) -> Result<Vec<GraphEdge>, InspectError> {
        let mut labels = Manager::new(&self.budget);
        if stage == Stage::Strategy {
            let strategy = self.strategy.as_ref().ok_or(NO_STRATEGY)?;
            let binding = Binding::new(&self.spec, strategy).map_err(|_| NO_STRATEGY)?;
            let mut guards = indexmap::IndexMap::new();
            for edge in strategy.states[from]
                .iter()
                .filter(|edge| edge.to.unwrap_or(strategy.states.len()) == to)
            {
                let when: Vec<_> = binding
                    .when(edge)
                    .into_iter()
                    .map(|(proposition, value)| (proposition as u32, value))
                    .collect();
                let (cube, guard) = (
                    labels.cube(&when)?,
                    guards.entry(binding.set(edge)).or_insert(Bdd::FALSE),
                );
                *guard = labels.or(*guard, cube)?;
            }
            let label = |(set, guard)| {
                let cover = labels.cover(guard, max_cubes)?;
                let guard = cover
                    .cubes
                    .iter()
                    .map(|path| {
                        path.iter()
                            .map(|&(level, value)| (level as usize, value))
                            .collect()
                    })
                    .collect();
                Ok(GraphEdge {
                    from,
                    to,
                    guard,
                    truncated: cover.truncated,
                    set,
                })
            };
            return guards.into_iter().map(label).collect();
        }
        let (source, target) = if matches!(stage, Stage::Nfa | Stage::ProjectedNfa) {
            (to, from)
        } else {
            (from, to)
        };
        let (bdd, alphabet, diagram) = self.transitions(stage, source)?;
        let mut guard = labels.guard(bdd, diagram, Bdd::leaf(target))?;
        if matches!(stage, Stage::ProjectedDfa | Stage::ProjectedNfa) {
            guard = labels.exists(guard, |level| alphabet.role(level) == Some(Role::Hidden))?;
        }
        let cover = labels.cover(guard, max_cubes)?;
        let guard = cover.cubes.iter().map(|path| alphabet.cube(path)).collect();
        Ok(vec![GraphEdge {
            from,
            to,
            guard,
            truncated: cover.truncated,
            set: Vec::new(),
        }])
    }
}
