//! Playing the game against the engine, on either side.

mod beliefs;
mod choices;
mod history;
mod view;

pub(crate) use beliefs::Beliefs;
pub use view::{Belief, Choice, Move, Play, Replay, Status, Step, Turn};

use std::rc::Rc;

use crate::automata::{Progression, SetId, Sets};
use crate::budget::Budgeted;
use crate::formula::{Binary, Node};
use crate::inspect::{Cube, InspectError};
use crate::search::{Explorer, Guided};
use crate::spec::{Player, Role, Spec};
use crate::strategy::{Binding, Strategy};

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
            .belief(&self.beliefs.members(belief))?;
        self.referee.explorer.wins(belief)
    }
}
