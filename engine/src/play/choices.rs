//! What each side can do in one step, and which choice is best for it.

use std::cmp::Reverse;

use super::{Choice, Move, Position, Table, Turn};
use crate::automata::{Alphabet, Sets};
use crate::bdd::{Bdd, LEAF_LEVEL, Manager};
use crate::budget::Budgeted;
use crate::inspect::Cube;
use crate::spec::{Player, Role};

const MAX_CHOICES: usize = 32;
const MAX_CUBES: usize = 4;

fn cubes_of(labels: &mut Manager, alphabet: &Alphabet, guard: Bdd) -> Budgeted<Vec<Cube>> {
    Ok(labels
        .cover(guard, MAX_CUBES)?
        .cubes
        .iter()
        .map(|path| alphabet.cube(path))
        .collect())
}

impl Table<'_> {
    /// The classes of `role`'s values that act alike, each with a guard and the diagram that remains.
    fn classes(
        &mut self,
        position: Position,
        given: &[(usize, bool)],
        role: Role,
    ) -> Budgeted<Vec<(Vec<Cube>, Cube, Bdd)>> {
        let moves = self.beliefs.moves(position.belief, given)?;
        let (bdd, alphabet) = (&self.beliefs.subsets.bdd, &self.beliefs.subsets.alphabet);
        let moves_first = (role == Role::Output) == (self.spec.first == Player::System);
        let cut = if moves_first {
            alphabet.second_mover()
        } else {
            LEAF_LEVEL
        };
        let mut labels = Manager::new(bdd.budget());
        let describe = |rest| {
            let guard = labels.import(bdd, moves, cut, &mut Default::default(), |part| {
                Ok(Bdd::constant(part == rest))
            })?;
            let example = alphabet.cube(&labels.path_to(guard, Bdd::TRUE).unwrap_or_default());
            let cubes = cubes_of(&mut labels, alphabet, guard)?;
            Ok((cubes, self.values(role, &self.names(&example)), rest))
        };
        bdd.below(moves, cut)?.into_iter().map(describe).collect()
    }

    /// Whether the system wins from what remains of a step, which `role` is left to choose.
    fn wins_rest(&mut self, rest: Bdd, role: Role) -> Budgeted<bool> {
        for belief in self.beliefs.subsets.bdd.leaves(rest)? {
            if self.wins(belief)? == (role == Role::Output) {
                return Ok(role == Role::Output);
            }
        }
        Ok(role != Role::Output)
    }

    /// The environment's answer: it keeps the system from winning if it can, and tells it little.
    pub(super) fn worst_observation(
        &mut self,
        position: Position,
        outputs: &[(usize, bool)],
    ) -> Budgeted<Cube> {
        let mut ranked = Vec::new();
        for (_, observed, rest) in self.classes(position, outputs, Role::Observable)? {
            let next = self
                .beliefs
                .after(position.belief, &[outputs, &observed].concat())?;
            let next = self.beliefs.describe(next);
            ranked.push((
                self.wins_rest(rest, Role::Output)?,
                next.accepting,
                Reverse(next.members.len()),
                observed,
            ));
        }
        Ok(ranked
            .into_iter()
            .min()
            .map(|worst| worst.3)
            .unwrap_or_default())
    }

    pub(super) fn turn(&mut self, position: Position) -> Budgeted<Turn> {
        let given = self.opening(position)?;
        let mut choices = Vec::new();
        if let Some((strategy, binding)) = &self.strategy {
            let steps = strategy.steps_left().unwrap_or_default();
            let edges = position
                .strategy_state
                .map_or(&[][..], |state| &strategy.states[state]);
            let edges: Vec<_> = edges
                .iter()
                .map(|edge| (binding.when(edge), binding.set(edge)))
                .collect();
            for (when, set) in edges {
                for (guard, observed) in self.observations(position, &when, &set)? {
                    let next = self.advance(position, &[&observed[..], &set].concat())?;
                    choices.push(Choice {
                        play: Move {
                            on: self.names(&observed),
                            stop: false,
                        },
                        guard,
                        members: self.beliefs.members(next.belief),
                        breaks_assumptions: next.assumptions == Some(Sets::EMPTY),
                        winning: Some(true),
                        steps_left: next
                            .strategy_state
                            .map_or(Some(0), |state| steps.get(state).copied().flatten()),
                    });
                }
            }
        } else {
            for (guard, outputs, rest) in self.classes(position, &given, Role::Output)? {
                let winning = Some(self.wins_rest(rest, Role::Observable)?);
                let play = Move {
                    on: self.names(&outputs),
                    stop: false,
                };
                choices.push(Choice {
                    play,
                    guard,
                    members: Vec::new(),
                    breaks_assumptions: false,
                    winning,
                    steps_left: None,
                });
            }
        }
        choices.sort_by_key(|choice| {
            (
                choice.breaks_assumptions,
                Reverse((choice.winning, choice.steps_left, choice.members.len())),
            )
        });
        let more_choices = choices.len() > MAX_CHOICES;
        choices.truncate(MAX_CHOICES);
        let grown = self.beliefs.after(position.belief, &given)?;
        let winning = self.strategy.is_some() || self.wins(position.belief)?;
        Ok(Turn {
            given,
            grown: self.beliefs.members(grown),
            choices,
            more_choices,
            winning,
            repeats: None,
            strategy_state: position.strategy_state,
        })
    }

    /// Splits a strategy's edge by what its observations do to the belief and to the assumptions.
    fn observations(
        &mut self,
        position: Position,
        when: &[(usize, bool)],
        set: &[(usize, bool)],
    ) -> Budgeted<Vec<(Vec<Cube>, Cube)>> {
        let given = [when, set].concat();
        let moves = self.beliefs.moves(position.belief, &given)?;
        let kept = match self.referee.assumptions.as_mut().zip(position.assumptions) {
            Some((assumptions, belief)) => {
                Some((assumptions.moves(belief, &given)?, &assumptions.subsets.bdd))
            }
            None => None,
        };
        let (bdd, alphabet) = (&self.beliefs.subsets.bdd, &self.beliefs.subsets.alphabet);
        let mut labels = Manager::new(bdd.budget());
        let broken = kept.map_or(Ok(Bdd::FALSE), |(moves, source)| {
            labels.guard(source, moves, Bdd::leaf(Sets::EMPTY))
        })?;
        let edge = labels.cube(
            &when
                .iter()
                .map(|&(id, value)| (alphabet.level(id), value))
                .collect::<Vec<_>>(),
        )?;
        let mut found = Vec::new();
        for next in bdd.below(moves, LEAF_LEVEL)? {
            let class = labels.guard(bdd, moves, next)?;
            let class = labels.and(class, edge)?;
            for guard in [labels.and_not(class, broken)?, labels.and(class, broken)?] {
                if let Some(example) = labels.path_to(guard, Bdd::TRUE) {
                    let cubes = cubes_of(&mut labels, alphabet, guard)?;
                    found.push((cubes, alphabet.cube(&example)));
                }
            }
        }
        Ok(found
            .into_iter()
            .map(|(cubes, example): (_, Cube)| {
                (cubes, self.values(Role::Observable, &self.names(&example)))
            })
            .collect())
    }
}
