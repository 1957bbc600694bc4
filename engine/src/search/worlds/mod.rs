//! The game with each belief as a list of worlds, for when those are few.
//!
//! Only the worlds that are reached are ever looked at ([`table`]). Moves stay BDDs over the outputs until
//! a belief tells them apart ([`moves`]), so an output that matters only in the last step is solved for,
//! not searched. A deadline bounds how many worlds a belief can hold ([`counting`]).
//!
//! A world that has missed a guarantee for good can be won only by breaking an assumption. It is presumed
//! lost, which can only hide a win. So a loss stands only once the environment is shown to have an answer
//! to every move from each such world. If it has none, the search starts again without presuming.

mod beliefs;
mod branches;
mod counting;
mod layout;
mod moves;
mod rows;
mod rules;
mod table;
mod tabulation;
mod volumes;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Arena, Branch, Move, Priority};
use super::model::Model;
use super::tactics::Tactics;
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::tuning::listing as tuning;
use crate::variable::Player;
use beliefs::Beliefs;
use counting::{Analysis, Counting};
use layout::OBSERVED;
use moves::{Candidate, Lister, Successors};
use rules::{Allowed, Rules};
use table::{Table, World};

/// Stands for a position of the rules in the belief before the environment's first move.
const BEFORE_THE_START: usize = usize::MAX;

/// The moves of a belief that have not been taken.
#[derive(Default)]
struct Moves {
    /// The outputs with which the system may stop whatever it sees, if there are any.
    stop: Option<Bdd>,
    candidates: Vec<Candidate>,
    listed: usize,
    is_complete: bool,
}

pub(super) struct Worlds {
    table: Table,
    rules: Rules,
    successors: Successors,
    analysis: Option<Analysis>,
    counting: Counting,
    initial_states: usize,
    /// The first is the start.
    beliefs: Beliefs,
    moves: FxHashMap<usize, Moves>,
    /// What [`safe_outputs`] has found.
    safe: FxHashMap<World, Bdd>,
    /// How many of the states presumed lost have been shown to have answers.
    checked: usize,
    /// How many moves have been made.
    splits: u64,
}

/// The outputs that do not lose at once in a world: by leading to doom where a stop would violate too.
fn safe_outputs(table: &mut Table, world: World, allowed: Allowed) -> Budgeted<Bdd> {
    let model = table.model.clone();
    let automaton = &model.violation.automaton;
    let mut presumed = Vec::new();
    let is_doomed = |outcome: table::Outcome| {
        let is_doomed =
            Some(automaton.after(world.phase as usize, outcome.atoms)) == automaton.certain;
        presumed.extend(is_doomed.then_some(outcome.state));
        is_doomed
    };
    let doomed = match automaton
        .successors(world.phase as usize)?
        .into_iter()
        .any(|next| Some(next) == automaton.certain)
    {
        true => table.leading_to(world.state, is_doomed)?,
        false => Bdd::FALSE,
    };
    table.presumed_lost.extend(presumed);
    let stops = table.stops(world)?;
    let safe = table.bdd.whenever(OBSERVED, doomed, stops)?;
    let played = table.bdd.or(allowed.going, allowed.ending)?;
    table.bdd.and(safe, played)
}

impl Worlds {
    /// `None` if there are too many worlds at the start, or too many ways in which a step can go.
    pub(super) fn new(
        model: Rc<Model>,
        tactics: Tactics,
        budget: &Budget,
    ) -> Budgeted<Option<Worlds>> {
        if model.outputs.len() > tuning::MAX_OUTPUT_BITS {
            return Ok(None);
        }
        let mut table = Table::new(model.clone(), tactics, budget)?;
        let Some(states) = table.initial_states(tuning::MAX_INITIAL_WORLDS)? else {
            return Ok(None);
        };
        let automaton = &model.violation.automaton;
        let worlds = states
            .iter()
            .map(|&state| World { phase: 0, state })
            .filter(|_| automaton.dead != Some(0));
        let position = if model.first == Player::System {
            0
        } else {
            BEFORE_THE_START
        };
        let rules = Rules::new(model.clone(), &mut table.bdd)?;
        table.allowed = table.bdd.or(rules.always.going, rules.always.ending)?;
        if !states.is_empty()
            && budget
                .within(tuning::MAX_ROW_WORK, || table.step(0))?
                .is_none()
        {
            return Ok(None);
        }
        Ok(Some(Worlds {
            rules,
            successors: Successors::new(automaton.certain != Some(0)),
            analysis: if tactics.counts_worlds && !states.is_empty() {
                Analysis::new(&mut table)?
            } else {
                None
            },
            counting: Counting::default(),
            initial_states: states.len(),
            beliefs: Beliefs::new(
                (worlds.collect(), position),
                tactics.subsumes_beliefs,
                budget,
            ),
            moves: FxHashMap::default(),
            safe: FxHashMap::default(),

            checked: 0,
            splits: 0,
            table,
        }))
    }

    /// Whether the moves are few and the states are not, which is what this search suits best.
    pub(super) fn is_tabulated(&self) -> bool {
        self.table.rows.iter().any(rows::Rows::is_tabulated)
    }

    /// Works on what has to be known before the search, and tells whether any is left.
    pub(super) fn prepare(&mut self) -> Budgeted<bool> {
        if self.analysis.is_some() && self.table.bdd.is_cluttered() {
            self.sweep(Vec::new());
        }
        if let Some(analysis) = &mut self.analysis
            && analysis.advance(&mut self.table, self.initial_states, self.rules.always)?
        {
            return Ok(true);
        }
        if let Some(analysis) = &self.analysis {
            self.counting = analysis.finish(&mut self.table, self.rules.always)?;
            self.successors.volumes = self.counting.volumes.clone();
        }
        self.analysis = None;
        Ok(false)
    }

    /// Works on showing that what was presumed lost is. `None` while there is work left.
    pub(super) fn confirm_loss(&mut self) -> Budgeted<Option<bool>> {
        let Some(&state) = self.table.presumed_lost.get_index(self.checked) else {
            return Ok(Some(true));
        };
        let Allowed { going, ending, .. } = self.rules.always;
        // One answer to each move is usually enough. If it is not, all answers are tried.
        for most in [1, usize::MAX] {
            let row = self.table.step(state)?;
            for end in self.table.bdd.below(row, self.table.cut())? {
                let range = self.table.outcomes_of(end)?;
                let answers = self.table.outcomes[range].iter().map(|answer| answer.state);
                let presumed = &mut self.table.presumed_lost;
                if most > 1 || !answers.clone().any(|answer| presumed.contains(&answer)) {
                    presumed.extend(answers.take(most));
                }
            }
            if self.table.can_answer(state, going, ending)? {
                self.checked += 1;
                return Ok(None);
            }
        }
        Ok(Some(false))
    }

    pub(super) fn stop_presuming(&mut self) {
        self.successors = Successors::new(false);
        self.counting = Counting::default();
        self.table.presumed_lost.clear();
        self.safe.clear();
        self.beliefs.forget_verdicts();
        self.checked = 0;
    }

    /// The outputs that the rules allow for going on, less some that are lost in a few of the worlds.
    fn hopeful(&mut self, worlds: &[World], position: usize) -> Budgeted<Bdd> {
        let mut outputs = self.rules.allowed(position, &mut self.table.bdd)?.going;
        let sample = worlds
            .iter()
            .step_by(1 + worlds.len() / tuning::SAMPLED_WORLDS);
        for &world in sample.filter(|_| self.successors.presumes_doom) {
            let safe = match self.safe.get(&world) {
                Some(&known) => known,
                None => {
                    let safe = safe_outputs(&mut self.table, world, self.rules.always)?;
                    *self.safe.entry(world).or_insert(safe)
                }
            };
            outputs = self.table.bdd.and(outputs, safe)?;
        }
        Ok(outputs)
    }
}

impl Arena for Worlds {
    fn bdd(&mut self) -> &mut Manager {
        &mut self.table.bdd
    }

    fn enter(&mut self, belief: usize, _: Option<usize>) -> Budgeted<()> {
        let (worlds, position) = self.beliefs[belief].clone();
        let moves = if position == BEFORE_THE_START {
            Moves {
                stop: Some(Bdd::FALSE),
                is_complete: true,
                ..Moves::default()
            }
        } else if self.counting.refutes(&worlds, &mut self.table)? {
            Moves {
                is_complete: true,
                ..Moves::default()
            }
        } else {
            let ending = self.rules.allowed(position, &mut self.table.bdd)?.ending;
            let stops = self.sure_stops(ending, &worlds)?;
            let stop = (stops != Bdd::FALSE).then_some(stops);
            Moves {
                stop,
                is_complete: stop.is_some(),
                ..Moves::default()
            }
        };
        self.moves.insert(belief, moves);
        self.beliefs.open(belief);
        Ok(())
    }

    fn peek(&mut self, belief: usize) -> Budgeted<Option<Priority>> {
        let moves = &self.moves[&belief];
        if moves.candidates.is_empty() && !moves.is_complete {
            let (worlds, position) = self.beliefs[belief].clone();
            // The order of the walk can change, so the moves that were listed before come again.
            let limit = tuning::FIRST_MOVES.max(4 * moves.listed);
            let allowed = self.hopeful(&worlds, position)?;
            let lister = Lister {
                ending: self
                    .rules
                    .allowed(position, &mut self.table.bdd)?
                    .either_way,
                table: &mut self.table,
                successors: &mut self.successors,
                counting: &self.counting,
                remembered: &self.rules.remembered,
                limit,
            };
            let (candidates, is_complete) = match allowed {
                Bdd::FALSE => (Vec::new(), true),
                _ => lister.list(&worlds, allowed)?,
            };
            let listed = candidates.len();
            self.moves.insert(
                belief,
                Moves {
                    stop: None,
                    candidates,
                    listed,
                    is_complete,
                },
            );
        }
        let moves = &self.moves[&belief];
        Ok(moves
            .stop
            .map(|_| 0)
            .or(moves.candidates.last().map(|best| best.score))
            .map(|score| (score, 0)))
    }

    fn take(&mut self, belief: usize) -> Budgeted<Option<Move>> {
        let moves = &self.moves[&belief];
        let made = match (moves.stop, moves.candidates.last()) {
            _ if self.beliefs[belief].1 == BEFORE_THE_START => Some(self.opening()?),
            (Some(stops), _) => Some(Move {
                id: 0,
                outputs: stops,
                branches: vec![Branch {
                    observation: 0,
                    next: None,
                    stops,
                }],
            }),
            (_, Some(best)) => self.made(belief, &best.outputs.clone())?,
            _ => None,
        };
        if let Some(moves) = self.moves.get_mut(&belief) {
            moves.stop = None;
            moves.candidates.pop();
        }
        Ok(made)
    }

    fn easier(&self, belief: usize) -> Option<usize> {
        self.beliefs.open_within(belief)
    }

    fn leave(&mut self, belief: usize) {
        self.moves.remove(&belief);
        self.beliefs.close(belief);
    }

    fn lose(&mut self, belief: usize) {
        self.beliefs.lose(belief);
    }

    fn win(&mut self, belief: usize, won: &Move) -> Budgeted<Vec<PropositionId>> {
        self.beliefs.win(belief)?;
        let set = self
            .table
            .bdd
            .satisfy(won.outputs)
            .into_iter()
            .filter(|literal| literal.1);
        Ok(set
            .map(|(level, _)| self.table.model.outputs[level as usize])
            .collect())
    }

    fn sweep(&mut self, mut roots: Vec<Bdd>) {
        self.rules.keep(&mut roots);
        self.counting.keep(&mut roots);
        self.analysis
            .iter()
            .for_each(|analysis| analysis.keep(&mut roots));
        roots.extend(self.safe.values());
        roots.extend(self.moves.values().filter_map(|moves| moves.stop));
        self.table.sweep(roots);
    }
}
