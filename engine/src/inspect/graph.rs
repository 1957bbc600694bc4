//! Cutting a window out of any stage's automaton.

use indexmap::IndexSet;

use super::{Graph, GraphEdge, GraphState, InspectError, Inspector, Stage, Window};
use crate::automata::{Alphabet, Dfa};
use crate::bdd::{Bdd, Manager};
use crate::budget::Budgeted;
use crate::phase::Phase;
use crate::solve::Algorithm;
use crate::spec::Role;
use crate::strategy::Binding;

const NO_STRATEGY: InspectError = InspectError::Unavailable("there is no winning strategy to show");

impl Inspector {
    /// A stage's automaton, or the part of it nearest to the window's focus.
    pub fn graph(&mut self, stage: Stage, window: Window) -> Result<Graph, InspectError> {
        self.budget.enter(Phase::Inspection);
        if self.spec.formula.is_automaton()
            && Stage::built_by(Algorithm::Projection).contains(&stage)
        {
            return Err(InspectError::Unavailable(
                "this stage is built from a formula",
            ));
        }
        let (described, initial) = self.outline(stage)?;
        let total_states = described.as_ref().map(Vec::len);
        let mut shown: IndexSet<usize> = match total_states {
            Some(total) if total <= window.max_states => (0..total).collect(),
            _ => IndexSet::from([initial]),
        };
        let around_focus =
            |this: &mut Self, shown: &mut IndexSet<usize>| -> Result<bool, InspectError> {
                let (mut next, mut complete) = (0, true);
                while let Some(&state) = shown.get_index(next) {
                    for successor in this.successors(stage, state)? {
                        if shown.len() < window.max_states {
                            shown.insert(successor);
                        } else if !shown.contains(&successor) {
                            complete = false;
                        }
                    }
                    next += 1;
                }
                Ok(complete && total_states.is_none_or(|total| total == shown.len()))
            };
        let complete = around_focus(self, &mut shown)?;
        if let (false, Some(focus)) = (complete, window.focus) {
            let limit = match (total_states, stage) {
                (Some(total), _) => total,
                (None, Stage::Subsets) => self.nfa()?.subsets.sets.len(),
                (None, _) => self.forward()?.beliefs.subsets.sets.len(),
            };
            if focus < limit && (total_states.is_some() || focus != crate::automata::Sets::LOST) {
                shown = IndexSet::from([focus]);
                around_focus(self, &mut shown)?;
            }
        }
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        for &id in &shown {
            let successors = self.successors(stage, id)?;
            let state = match &described {
                Some(described) => described[id].clone(),
                None => self.describe_subset(stage, id)?,
            };
            let sink = total_states.is_none() && successors == [id] || state.sink;
            states.push(GraphState {
                id,
                sink,
                initial: state.initial || (total_states.is_none() && id == initial),
                frontier: successors.iter().any(|to| !shown.contains(to)),
                ..state
            });
            for to in successors
                .into_iter()
                .filter(|to| window.max_cubes > 0 && shown.contains(to))
            {
                edges.extend(self.edges(stage, id, to, window.max_cubes)?);
            }
        }
        let total_states = total_states.or(complete.then_some(states.len()));
        Ok(Graph {
            stage,
            propositions: self.spec.propositions.clone(),
            states,
            edges,
            complete,
            total_states,
        })
    }

    fn dfa_of(&mut self, stage: Stage) -> Budgeted<&Dfa> {
        Ok(match stage {
            Stage::ReverseDfa | Stage::Nfa | Stage::ProjectedNfa => self.reverse()?,
            Stage::QuantifiedDfa => self.quantified()?,
            _ => &self.forward()?.beliefs.dfa,
        })
    }

    /// Every state, unless they are subsets, which are made only when shown; and an initial one.
    fn outline(&mut self, stage: Stage) -> Result<(Option<Vec<GraphState>>, usize), InspectError> {
        let states: Vec<GraphState> = match stage {
            Stage::Beliefs => return Ok((None, self.forward()?.beliefs.initial()?)),
            Stage::Subsets => return Ok((None, self.nfa()?.initial)),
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
        };
        let initial = states.iter().position(|state| state.initial).unwrap_or(0);
        Ok((Some(states), initial))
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
        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_key(|&state| std::cmp::Reverse(steps[state]));
        for state in order {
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

    fn describe_subset(&mut self, stage: Stage, set: usize) -> Budgeted<GraphState> {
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

    fn diagram(&mut self, stage: Stage, state: usize) -> Budgeted<(&Manager, &Alphabet, Bdd)> {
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

    fn successors(&mut self, stage: Stage, state: usize) -> Result<Vec<usize>, InspectError> {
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
                let (bdd, _, diagram) = self.diagram(stage, state)?;
                return Ok(bdd.leaves(diagram)?);
            }
        };
        Ok(found.into_iter().collect())
    }

    fn edges(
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
        let (bdd, alphabet, diagram) = self.diagram(stage, source)?;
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
