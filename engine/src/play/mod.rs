//! Playing the game against the engine, on either side.

mod beliefs;
mod view;

pub(crate) use beliefs::Beliefs;
pub use view::{Belief, Choice, Move, Play, Replay, Status, Step, Turn};

use std::cmp::Reverse;
use std::rc::Rc;

use crate::automata::{Progression, SetId, Sets};
use crate::bdd::{Bdd, LEAF_LEVEL, Manager};
use crate::budget::Budgeted;
use crate::formula::{Binary, Node};
use crate::inspect::{Cube, InspectError};
use crate::search::{Explorer, Guided};
use crate::spec::{Player, Role, Spec};
use crate::strategy::{Binding, Strategy};

const MAX_CHOICES: usize = 32;
const MAX_CUBES: usize = 4;

pub(crate) struct Referee {
    explorer: Explorer<Guided>,
    /// Beliefs about the negated assumptions: the empty one means that they are surely broken.
    assumptions: Option<Beliefs>,
}

/// Where a play stands.
#[derive(Clone, Copy)]
struct Position {
    belief: SetId,
    assumptions: Option<SetId>,
    strategy_state: Option<usize>,
}

/// One play in progress.
struct Table<'a> {
    spec: &'a Spec,
    beliefs: &'a mut Beliefs,
    referee: &'a mut Referee,
    /// Present when the engine plays the system.
    strategy: Option<(&'a Strategy, Binding)>,
}

impl Referee {
    pub(crate) fn new(spec: &Spec, beliefs: &Beliefs) -> Budgeted<Referee> {
        let budget = beliefs.dfa.bdd.budget();
        let mut assumptions = None;
        if let Node::Binary(Binary::Implies, [assumed, _]) = spec.formula.arena[spec.formula.root] {
            let mut only = spec.clone();
            only.formula.root = assumed;
            assumptions = Some(Beliefs::new(
                spec,
                Rc::new(
                    Progression::build(&only, budget)?
                        .1
                        .minimise()?
                        .complement(),
                ),
            ));
        }
        Ok(Referee {
            explorer: Explorer::new(
                spec,
                Guided::new(beliefs.dfa.clone(), beliefs.dfa.ranks()?),
                budget,
            ),
            assumptions,
        })
    }

    pub(crate) fn replay(
        &mut self,
        spec: &Spec,
        beliefs: &mut Beliefs,
        strategy: Option<&Strategy>,
        play: &Play,
    ) -> Result<Replay, InspectError> {
        let bound =
            strategy.and_then(|strategy| Some((strategy, Binding::new(spec, strategy).ok()?)));
        let strategy = match play.side {
            Player::Environment => Some(bound.ok_or(InspectError::Unavailable(
                "the system has no winning strategy to play against",
            ))?),
            Player::System => None,
        };
        Ok(Table {
            spec,
            beliefs,
            referee: self,
            strategy,
        }
        .replay(&play.moves)?)
    }
}

impl Table<'_> {
    fn replay(&mut self, moves: &[Move]) -> Budgeted<Replay> {
        let mut position = Position {
            belief: self.beliefs.initial()?,
            assumptions: self
                .referee
                .assumptions
                .as_mut()
                .map(Beliefs::initial)
                .transpose()?,
            strategy_state: self.strategy.as_ref().map(|(strategy, _)| strategy.initial),
        };
        let start = self.beliefs.describe(position.belief);
        let (mut steps, mut letters, mut held, mut stopped) =
            (Vec::new(), Vec::new(), Vec::new(), false);
        for chosen in moves {
            let letter = self.complete(position, self.values(self.user_role(), &chosen.on))?;
            let next = self.advance(position, &letter)?;
            let outputs: Cube = letter
                .iter()
                .copied()
                .filter(|&(id, _)| self.spec.propositions[id].role == Role::Output)
                .collect();
            let grown = self.beliefs.after(position.belief, &outputs)?;
            steps.push(Step {
                values: vec![false; self.spec.propositions.len()],
                true_state: 0,
                grown: self.beliefs.members(grown),
                belief: self.beliefs.describe(next.belief),
                known: self.known(position.belief, &letter)?,
                breaks_assumptions: next.assumptions == Some(Sets::EMPTY),
                strategy_state: position.strategy_state,
            });
            letters.push(letter);
            held.push(position.belief);
            position = next;
            stopped = if self.strategy.is_some() {
                next.strategy_state.is_none()
            } else {
                chosen.stop
            };
            if stopped {
                break;
            }
        }
        self.fill_in_history(&mut steps, &letters, &held);
        let status = match (stopped, self.beliefs.describe(position.belief).accepting) {
            (true, true) => Status::Won,
            (true, false) => Status::Lost,
            (false, _) => Status::Playing(Turn {
                repeats: held.iter().position(|&belief| belief == position.belief),
                ..self.turn(position)?
            }),
        };
        Ok(Replay {
            start,
            steps,
            status,
        })
    }

    fn user_role(&self) -> Role {
        if self.strategy.is_some() {
            Role::Observable
        } else {
            Role::Output
        }
    }

    fn values(&self, role: Role, on: &[String]) -> Cube {
        self.spec
            .with_role(role)
            .map(|id| (id, on.contains(&self.spec.propositions[id].name)))
            .collect()
    }

    fn names(&self, cube: &[(usize, bool)]) -> Vec<String> {
        cube.iter()
            .filter(|literal| literal.1)
            .map(|&(id, _)| self.spec.propositions[id].name.clone())
            .collect()
    }

    /// The strategy's outputs and next state for an observation.
    fn follow(
        &self,
        position: Position,
        observed: &[(usize, bool)],
    ) -> Option<(Cube, Option<usize>)> {
        let (strategy, binding) = self.strategy.as_ref()?;
        let fits = |edge: &&_| {
            binding
                .when(edge)
                .iter()
                .all(|literal| observed.contains(literal))
        };
        strategy.states[position.strategy_state?]
            .iter()
            .find(fits)
            .map(|edge| (binding.set(edge), edge.to))
    }

    /// What the engine sets before it hears from the user.
    fn opening(&mut self, position: Position) -> Budgeted<Cube> {
        match (self.strategy.is_some(), self.spec.first) {
            (true, Player::System) => Ok(self
                .follow(position, &self.values(Role::Observable, &[]))
                .unwrap_or_default()
                .0),
            (false, Player::Environment) => self.worst_observation(position, &[]),
            _ => Ok(Vec::new()),
        }
    }

    /// The user's values together with the engine's.
    fn complete(&mut self, position: Position, user: Cube) -> Budgeted<Cube> {
        let engine = match self.follow(position, &user) {
            Some((outputs, _)) => outputs,
            None if self.spec.first == Player::System => self.worst_observation(position, &user)?,
            None => self.worst_observation(position, &[])?,
        };
        Ok([user, engine].concat())
    }

    fn advance(&mut self, position: Position, letter: &[(usize, bool)]) -> Budgeted<Position> {
        let assumptions = self.referee.assumptions.as_mut().zip(position.assumptions);
        Ok(Position {
            belief: self.beliefs.after(position.belief, letter)?,
            assumptions: assumptions
                .map(|(beliefs, belief)| beliefs.after(belief, letter))
                .transpose()?,
            strategy_state: self.follow(position, letter).and_then(|(_, next)| next),
        })
    }

    fn wins(&mut self, belief: SetId) -> Budgeted<bool> {
        let belief = self
            .referee
            .explorer
            .subsets
            .sets
            .of(self.beliefs.members(belief))?;
        self.referee.explorer.wins(belief)
    }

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
            let cubes = labels
                .cover(guard, MAX_CUBES)?
                .cubes
                .iter()
                .map(|path| alphabet.cube(path))
                .collect();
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
    fn worst_observation(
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

    fn turn(&mut self, position: Position) -> Budgeted<Turn> {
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
                    let cubes = labels
                        .cover(guard, MAX_CUBES)?
                        .cubes
                        .iter()
                        .map(|path| alphabet.cube(path))
                        .collect();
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

    /// The visible values, and each hidden one on which all histories still in play agree.
    fn known(&mut self, belief: SetId, letter: &[(usize, bool)]) -> Budgeted<Vec<Option<bool>>> {
        let mut known = vec![None; self.spec.propositions.len()];
        letter
            .iter()
            .for_each(|&(id, value)| known[id] = Some(value));
        for hidden in self.spec.with_role(Role::Hidden) {
            let mut possible = |value| {
                Ok(self
                    .beliefs
                    .after(belief, &[letter, &[(hidden, value)]].concat())?
                    != Sets::EMPTY)
            };
            let (off, on) = (possible(false)?, possible(true)?);
            known[hidden] = (off != on).then_some(on);
        }
        Ok(known)
    }

    /// Chooses hidden values from the last step back, for a history that does not accept if any fits.
    fn fill_in_history(&self, steps: &mut [Step], letters: &[Cube], held: &[SetId]) {
        let dfa = &self.beliefs.dfa;
        let won = (0..dfa.len()).find(|&state| dfa.is_won(state));
        let last = steps.last().and_then(|step| {
            step.belief
                .members
                .iter()
                .copied()
                .min_by_key(|&state| dfa.accepting[state])
        });
        let Some(mut target) = last.or(won) else {
            return;
        };
        for ((step, letter), &before) in steps.iter_mut().zip(letters).zip(held).rev() {
            let fixed = dfa.alphabet.by_level(letter);
            let leads_there = |state: usize| {
                Some((
                    state,
                    dfa.bdd
                        .path_within(dfa.transitions[state], Bdd::leaf(target), |level| {
                            fixed[level as usize]
                        })?,
                ))
            };
            let Some((source, path)) = self
                .beliefs
                .members(before)
                .into_iter()
                .chain(won)
                .find_map(leads_there)
            else {
                return;
            };
            dfa.alphabet
                .cube(&path)
                .iter()
                .chain(letter)
                .for_each(|&(id, value)| step.values[id] = value);
            step.true_state = target;
            target = source;
        }
    }
}
