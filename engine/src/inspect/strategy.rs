//! The strategy as an automaton.

use indexmap::IndexMap;

use super::description::Owner;
use super::{
    Edge, Graph, GraphState, InspectError, Inspected, Inspector, NO_STRATEGY, Stage,
    StateDescription, Window,
};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Manager};
use crate::budget::Budgeted;
use crate::monitor::without_impossible_branches;
use crate::ordering::sorted_by;
use crate::strategy::{Binding, Strategy};
use crate::variable::{Cube, Player, Role};
use crate::vocabulary::{Contract, letter_of};

/// A transition of the strategy, in the specification's propositions.
pub(super) struct BoundTransition {
    pub(super) when: Cube,
    pub(super) set: Cube,
    /// The state after the strategy's last one stands for "stop".
    pub(super) to: usize,
}

/// The observations that lead to each next state with each setting of the outputs.
pub(super) fn grouped(
    moves: Vec<BoundTransition>,
    bdd: &mut Manager,
    alphabet: &Alphabet,
) -> Budgeted<IndexMap<(usize, Cube), Bdd>> {
    let mut guards = IndexMap::new();
    for BoundTransition { when, set, to } in moves {
        let path: Vec<_> = when
            .iter()
            .map(|&(id, value)| (alphabet.level(id), value))
            .collect();
        let cube = bdd.cube(&path)?;
        let guard = guards.entry((to, set)).or_insert(Bdd::FALSE);
        *guard = bdd.or(*guard, cube)?;
    }
    Ok(guards)
}

impl Inspector {
    pub(super) fn strategy(&self) -> Inspected<&Strategy> {
        self.strategy.as_ref().ok_or(NO_STRATEGY)
    }

    /// The strategy's states, and then "stop".
    fn ranked_states(&self) -> Inspected<Vec<GraphState>> {
        let strategy = self.strategy()?;
        let steps = strategy.steps_left().ok_or(NO_STRATEGY)?;
        let ranked = |(id, rank)| GraphState {
            initial: id == strategy.initial,
            accepting: id == strategy.states.len(),
            rank,
            winning: Some(true),
            ..GraphState::default()
        };
        Ok((steps.into_iter().chain([Some(0)]).enumerate())
            .map(ranked)
            .collect())
    }

    /// The strategy's graph without what each state believes possible. That takes the DFA, which may be
    /// far too large even where the strategy is small.
    pub(crate) fn strategy_graph(mut self, window: Window) -> Inspected<Graph> {
        let states = self.ranked_states()?;
        self.outlines.insert(Stage::Strategy, states.into());
        self.graph(Stage::Strategy, window)
    }

    /// The strategy's states, each with what it believes possible, and then "stop".
    pub(super) fn strategy_states(&mut self) -> Result<Vec<GraphState>, InspectError> {
        let dfa = self.forward()?.beliefs.dfa.clone();
        let (strategy, mut states) = (self.strategy()?, self.ranked_states()?);
        let binding = Binding::new(&self.spec, strategy).map_err(|_| NO_STRATEGY)?;
        states[strategy.initial].members = vec![0];
        for state in sorted_by(0..strategy.states.len(), |&state| {
            states[state].rank.unwrap_or(0)
        })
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
        Ok(states)
    }

    pub(super) fn moves(&self, state: usize) -> Inspected<Vec<BoundTransition>> {
        self.moves_of(self.strategy()?, state)
    }

    /// A state's transitions, without those that only a broken assumption takes.
    fn possible_moves(&mut self, state: usize) -> Inspected<Vec<BoundTransition>> {
        if self.pruned_strategy.is_none() {
            let (assumptions, strategy) = (
                Contract::of(&self.spec).assumptions,
                self.strategy()?.clone(),
            );
            self.pruned_strategy = Some(without_impossible_branches(
                &self.spec,
                assumptions,
                strategy,
                &self.budget,
            )?);
        }
        self.moves_of(self.pruned_strategy.as_ref().ok_or(NO_STRATEGY)?, state)
    }

    fn moves_of(&self, strategy: &Strategy, state: usize) -> Inspected<Vec<BoundTransition>> {
        let binding = Binding::new(&self.spec, strategy).map_err(|_| NO_STRATEGY)?;
        let (edges, stop) = (
            strategy.states.get(state).into_iter().flatten(),
            strategy.states.len(),
        );
        Ok(edges
            .map(|edge| BoundTransition {
                when: binding.when(edge),
                set: binding.set(edge),
                to: edge.to.unwrap_or(stop),
            })
            .collect())
    }

    /// Its state at the start and after each letter, for as long as the letters are its own moves.
    pub(super) fn follow_strategy(&self, letters: &[Vec<bool>]) -> Inspected<Vec<Option<usize>>> {
        let mut states = vec![Some(self.strategy()?.initial)];
        for letter in letters {
            let moves = states[states.len() - 1]
                .map(|state| self.moves(state))
                .transpose()?;
            let is_made = |BoundTransition { when, set, .. }: &BoundTransition| {
                when.iter()
                    .chain(set)
                    .all(|&(id, value)| letter[id] == value)
            };
            states.push(
                moves
                    .into_iter()
                    .flatten()
                    .find(is_made)
                    .map(|made| made.to),
            );
        }
        Ok(states)
    }

    /// What the strategy believes possible in a state, if there is a DFA to say it with.
    fn strategy_members(&mut self, state: usize) -> Option<Vec<usize>> {
        self.has_quick_dfa().then_some(())?;
        let outline = self.outline(Stage::Strategy).ok()??;
        Some(outline.get(state)?.members.clone()).filter(|members| !members.is_empty())
    }

    pub(super) fn describe_strategy_state(&mut self, state: usize) -> Inspected<StateDescription> {
        let (spec, strategy) = (&self.spec, self.strategy()?);
        let first_move = self
            .moves(state)?
            .into_iter()
            .next()
            .filter(|_| spec.first == Player::System);
        let own = StateDescription {
            initial: state == strategy.initial,
            accepting: state == strategy.states.len(),
            outputs: first_move.map(|BoundTransition { set, .. }| {
                self.vocabulary()
                    .case(&letter_of(spec, &set), &[Role::Output])
            }),
            ..StateDescription::default()
        };
        let Some(members) = self.strategy_members(state) else {
            return Ok(own);
        };
        let cases = self.cases(&members)?;
        Ok(StateDescription {
            cases,
            members,
            ..own
        })
    }

    pub(super) fn strategy_edges(&mut self, state: usize) -> Inspected<Vec<Edge>> {
        let is_whole = self.is_whole;
        let moves = if is_whole {
            self.moves(state)?
        } else {
            self.possible_moves(state)?
        };
        let (owner, admissible) = match self.strategy_members(state) {
            Some(members) if self.labelled()?.folds && !is_whole => {
                (Owner::Dfa, self.labelled()?.admissible_for_any(&members)?)
            }
            _ => (self.owner(&Alphabet::by_turn(&self.spec))?, Bdd::TRUE),
        };
        let letters = self.letters(owner)?;
        let care = if admissible == Bdd::TRUE {
            Bdd::TRUE
        } else {
            letters.valid_for(&[Role::Observable])?
        };
        let guards = grouped(moves, &mut letters.bdd, &letters.alphabet)?;
        let mut edges = Vec::new();
        for ((to, set), guard) in guards {
            let outputs = self
                .vocabulary()
                .case(&letter_of(&self.spec, &set), &[Role::Output]);
            let letters = self.letters(owner)?;
            let chosen = letters.cube(&set)?;
            let admissible = letters.bdd.and(admissible, chosen)?;
            // A strategy may break an invariant once it has won anyway. Then no letter is
            // admissible.
            let admissible = if admissible == Bdd::FALSE {
                care
            } else {
                letters.erase_role(admissible, Role::Output)?
            };
            let guard = letters.bdd.and(guard, admissible)?;
            if guard != Bdd::FALSE {
                edges.push(Edge {
                    outputs: Some(outputs),
                    admissible,
                    ..Edge::new(to, owner, guard, care)
                });
            }
        }
        Ok(edges)
    }
}
