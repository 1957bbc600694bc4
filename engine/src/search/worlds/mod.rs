//! The game with each belief as a list of worlds, for when the worlds are few.
//!
//! Only the states that are reached are ever looked at ([`transitions`]). Moves stay BDDs over the outputs
//! until a belief tells them apart ([`moves`]), so an output that matters only in the last step is solved
//! for and not searched. A deadline bounds how many worlds a belief can hold ([`counting`]). A world that
//! has missed a guarantee is presumed lost, and that is confirmed before a loss counts ([`violations`]).

mod beliefs;
mod branches;
mod counting;
mod layout;
mod moves;
mod states;
mod successors;
mod transitions;
mod truth_table;
mod violations;

pub(crate) use counting::capacity;

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Fit;
use super::graph::{Arena, Branch, Move, Priority};
use super::ids::{BeliefId, MemoryId, PhaseId, StateId};
use super::model::{Model, Observation, Rules};
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::technique::Technique;
use crate::tuning::listing as tuning;
use crate::variable::Player;
use beliefs::{Belief, Beliefs};
use counting::Counting;
use moves::{Candidate, Tally};
use successors::Successors;
use transitions::Transitions;
use violations::Violations;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct World {
    phase: PhaseId,
    state: StateId,
}

impl World {
    fn to_bits(self) -> u64 {
        (self.phase.index() as u64) << 32 | self.state.index() as u64
    }
}

impl Hash for World {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.to_bits());
    }
}

/// The moves of a belief that have not been taken.
enum Moves {
    /// The outputs with which the system may stop, whatever it sees.
    Stop(Bdd),
    /// It is the environment's turn.
    Observe,
    /// The best comes last. Once these are used up, up to `more` are listed afresh.
    Listed {
        left: Vec<Candidate>,
        more: Option<usize>,
    },
}

impl Moves {
    const NONE: Moves = Moves::Listed {
        left: Vec::new(),
        more: None,
    };
}

pub(super) struct Worlds {
    budget: Budget,
    transitions: Transitions,
    violations: Violations,
    rules: Rules,
    counting: Counting,
    successors: Successors,
    /// By observation. They are zero except while moves are being listed.
    tallies: Vec<Tally>,
    beliefs: Beliefs,
    moves: FxHashMap<BeliefId, Moves>,
    /// [`Violations::safe_moves`] for the worlds that have been sampled.
    safe: FxHashMap<World, Bdd>,
    /// How many beliefs have had all their moves listed, less how many have had too many for that.
    fully_listed: i64,
    /// How many worlds the beliefs that were entered have had, less [`tuning::SMALL_BELIEF`] for each.
    surplus: i64,
}

impl Worlds {
    /// `None` if there are too many worlds at the start, or too many ways in which a step can go.
    pub(super) fn new(model: Rc<Model>, budget: &Budget) -> Budgeted<Option<Worlds>> {
        if model.outputs.len() > tuning::MAX_OUTPUT_BITS {
            return Ok(None);
        }
        let mut transitions = Transitions::new(model.clone(), budget)?;
        if !transitions.add_initial_states(tuning::MAX_INITIAL_WORLDS)? {
            return Ok(None);
        }
        let states = (0..transitions.states.len()).map(StateId::at);
        let mut worlds: Vec<_> = states
            .map(|state| World {
                phase: PhaseId::START,
                state,
            })
            .collect();
        worlds.retain(|world| Some(world.phase) != model.violation.automaton.dead);
        let rules = Rules::new(model.clone(), &mut transitions.bdd)?;
        transitions.allowed = transitions
            .bdd
            .or(rules.always.going, rules.always.ending)?;
        if let Some(world) = worlds.first()
            && budget
                .within(tuning::MAX_STATE_WORK, || transitions.of(world.state))?
                .is_none()
        {
            return Ok(None);
        }
        let mut beliefs = Beliefs::new(budget);
        let awaits_observation = model.first == Player::Environment;
        beliefs.id_of(Belief {
            worlds: &worlds,
            memory: MemoryId::START,
            awaits_observation,
        })?;
        let mut search = Worlds {
            budget: budget.clone(),
            violations: Violations::new(&transitions)?,
            rules,
            counting: match budget.allows(Technique::Counting) {
                true => Counting::new(&mut transitions, worlds.len())?,
                false => Counting::default(),
            },
            transitions,
            successors: Successors::default(),
            tallies: Vec::new(),
            beliefs,
            moves: FxHashMap::default(),
            safe: FxHashMap::default(),
            fully_listed: 0,
            surplus: 0,
        };
        // The first states show how well the game fits.
        let first_states =
            || (0..tuning::TABULATED_FROM).try_for_each(|_| search.prepare().map(drop));
        budget.within(tuning::FIRST_STATES_WORK, first_states)?;
        Ok(Some(search))
    }

    /// The `outputs` that do not lose at once in any of a few of the worlds.
    fn safe_in_a_sample(&mut self, worlds: &[World], mut outputs: Bdd) -> Budgeted<Bdd> {
        if self.violations.failed.is_none() || !self.budget.allows(Technique::Sampling) {
            return Ok(outputs);
        }
        for &world in worlds
            .iter()
            .step_by(1 + worlds.len() / tuning::SAMPLED_WORLDS)
        {
            let safe = match self.safe.get(&world) {
                Some(&known) => known,
                None => self.violations.safe_moves(&mut self.transitions, world)?,
            };
            self.safe.insert(world, safe);
            let fewer = self.transitions.bdd.and(outputs, safe)?;
            self.budget.count_if(Technique::Sampling, fewer != outputs);
            outputs = fewer;
        }
        Ok(outputs)
    }

    /// Lists up to `limit` moves. A longer list starts with the same moves, which are then tried again.
    fn list(&mut self, id: BeliefId, limit: usize) -> Budgeted<Moves> {
        let Belief { worlds, memory, .. } = self.beliefs[id].clone();
        let allowed = self.rules.allowed(memory, &mut self.transitions.bdd)?;
        let left = match self.safe_in_a_sample(&worlds, allowed.going)? {
            Bdd::FALSE => Vec::new(),
            hopeful => self.list_moves(&worlds, hopeful, allowed.either_way, limit)?,
        };
        let more = (left.len() == limit).then_some(4 * limit);
        self.fully_listed += if more.is_none() { 1 } else { -1 };
        Ok(Moves::Listed { left, more })
    }
}

impl Arena for Worlds {
    fn model(&self) -> &Rc<Model> {
        &self.transitions.model
    }

    fn bdd(&mut self) -> &mut Manager {
        &mut self.transitions.bdd
    }

    fn fit(&self) -> Fit {
        let is_tabulated = self.transitions.is_tabulated();
        if self.counting.tells_cases_apart() || is_tabulated && self.surplus <= 0 {
            Fit::MadeForIt
        } else if is_tabulated || self.fully_listed > 0 {
            // Sets of moves, which are the symbolic search's strength, gain nothing where the moves are few.
            Fit::Good
        } else {
            Fit::Possible
        }
    }

    fn prepare(&mut self) -> Budgeted<bool> {
        self.counting.advance(
            &mut self.transitions,
            &mut self.violations,
            self.rules.always,
        )
    }

    fn enter(&mut self, id: BeliefId, _: Option<BeliefId>) -> Budgeted<()> {
        let Belief {
            worlds,
            memory,
            awaits_observation,
        } = self.beliefs[id].clone();
        let moves = if awaits_observation {
            Moves::Observe
        } else if self.budget.count_if(
            Technique::Counting,
            self.counting.refutes(&worlds, &mut self.transitions)?,
        ) {
            Moves::NONE
        } else {
            let ending = self
                .rules
                .allowed(memory, &mut self.transitions.bdd)?
                .ending;
            // What the last step requires usually rules out most outputs. Other rules only make BDDs larger.
            let start = match self.rules.remembered.is_empty() {
                true => Bdd::constant(ending != Bdd::FALSE),
                false => ending,
            };
            let stops = self.violations.stops(
                &mut self.transitions,
                worlds.iter().copied(),
                Bdd::TRUE,
                &[],
                start,
            )?;
            match self.transitions.bdd.and(stops, ending)? {
                Bdd::FALSE => self.list(id, tuning::FIRST_MOVES)?,
                stops => Moves::Stop(stops),
            }
        };
        self.moves.insert(id, moves);
        self.beliefs.open(id);
        self.surplus += worlds.len() as i64 - tuning::SMALL_BELIEF;
        Ok(())
    }

    fn peek(&mut self, id: BeliefId) -> Budgeted<Option<Priority>> {
        match &self.moves[&id] {
            Moves::Listed {
                left,
                more: Some(limit),
            } if left.is_empty() => {
                let longer = self.list(id, *limit)?;
                self.moves.insert(id, longer);
                self.peek(id)
            }
            Moves::Listed { left, .. } => Ok(left.last().map(|best| (best.score, 0))),
            _ => Ok(Some((0, 0))),
        }
    }

    fn take(&mut self, id: BeliefId) -> Budgeted<Option<Move>> {
        let made = match &self.moves[&id] {
            Moves::Observe => Some(self.observations(id)?),
            &Moves::Stop(stops) => {
                let branches = vec![Branch {
                    observation: 0,
                    next: None,
                    stops,
                }];
                Some(Move {
                    on: Vec::new(),
                    action: None,
                    outputs: stops,
                    branches,
                })
            }
            Moves::Listed { left, .. } => match left.last() {
                Some(best) => self.make_move(id, &best.outputs.clone())?,
                None => None,
            },
        };
        match self.moves.get_mut(&id) {
            Some(Moves::Listed { left, .. }) => drop(left.pop()),
            _ => drop(self.moves.insert(id, Moves::NONE)),
        }
        Ok(made)
    }

    fn easier(&mut self, id: BeliefId) -> Option<BeliefId> {
        self.beliefs.open_within(id)
    }

    fn leave(&mut self, id: BeliefId) {
        self.moves.remove(&id);
        self.beliefs.close(id);
    }

    fn win(&mut self, id: BeliefId, _: &Move) -> Budgeted<()> {
        self.beliefs.win(id)
    }

    fn lose(&mut self, id: BeliefId) {
        self.beliefs.lose(id);
    }

    fn confirm_losses(&mut self) -> Budgeted<Option<bool>> {
        self.violations
            .confirm(&mut self.transitions, self.rules.always)
    }

    fn stop_presuming(&mut self) {
        self.violations.stop_presuming();
        self.successors = Successors::default();
        self.counting = Counting::default();
        self.beliefs.forget_verdicts();
    }

    fn after(
        &mut self,
        id: BeliefId,
        letter: &[(PropositionId, bool)],
    ) -> Budgeted<Option<BeliefId>> {
        self.after_letter(id, letter)
    }

    fn observing(&mut self, id: BeliefId, seen: Observation) -> Budgeted<BeliefId> {
        let mut worlds = self.beliefs[id].worlds.to_vec();
        worlds.retain(|world| self.transitions.seen_in(world.state) == seen);
        self.beliefs.id_of(Belief {
            worlds: &worlds,
            memory: self.beliefs[id].memory,
            awaits_observation: false,
        })
    }

    fn sweep(&mut self, mut roots: Vec<Bdd>) {
        self.rules.keep(&mut roots);
        self.counting.keep(&mut roots);
        self.violations.keep(&mut roots);
        roots.extend(self.safe.values());
        for moves in self.moves.values() {
            if let &Moves::Stop(stops) = moves {
                roots.push(stops);
            }
        }
        self.transitions.sweep(roots);
    }
}
