//! Beliefs built only as a forward search needs them, with no automaton at all.
//!
//! The formula is simplified ([`polarity`]) and unrolled by one step, in a good order. The game with
//! everything in view ([`guide`]) and counting arguments ([`capacity`]) rule out moves and rank the
//! rest ([`game`]). The search proper ([`explorer`]) follows the best. Meanwhile single conjuncts are
//! tried, in case one is lost by itself ([`refutation`]).

mod capacity;
mod explorer;
mod game;
mod guide;
mod knowledge;
mod polarity;
mod refutation;
mod solver;
mod subsumption;
mod tactics;

pub(crate) use knowledge::{Knowledge, Known};
pub(crate) use tactics::Tactics;

use std::rc::Rc;

use crate::answer::{Answer, Goal};
use crate::automata::{Alphabet, Tournament, Unfolder, anticipate};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal};
use crate::log::Log;
use crate::phase::{Phase, Size};
use crate::spec::{Role, Spec};
use crate::strategy::extract;
use guide::Extent;
use polarity::Simplified;
use refutation::Refutation;
use solver::Solver;

/// About a millisecond. Each turn is half as long again as the last.
const FIRST_TURN: u64 = 40_000;

/// About what sifting costs, for each node and proposition.
const SIFTING_COST: u64 = 6;

/// A search that can be interrupted and taken up again.
pub(crate) struct Search<'a> {
    spec: &'a Spec,
    goal: Goal,
    tactics: Tactics,
    budget: &'a Budget,
    kernel: Rc<Kernel>,
    root: Literal,
    /// The outputs that are best always set.
    always_on: Vec<PropositionId>,
    tournament: Tournament<'a>,
    /// The game in the order of the text, until it is clear whether one step wins it.
    glance: Option<Solver>,
    has_glanced: bool,
    may_improve: bool,
    solver: Option<Solver>,
    refutation: Option<Refutation>,
    /// The budget's count of steps at the start, and the length of the next turn.
    started: u64,
    turn: u64,
    finish: Option<Finish>,
}

/// What ended the turns.
enum Finish {
    /// The search has won the belief with this number.
    Won(usize),
    /// The guide was the whole game, and no strategy was asked for.
    WonWithoutSearch,
    Lost,
}

pub(crate) fn solve(spec: &Spec, goal: Goal, tactics: Tactics, log: &mut Log) -> Budgeted<Answer> {
    let mut search = Search::new(spec, goal, tactics, log.budget)?;
    search.decide(u64::MAX, log)?;
    Ok(search.answer(log))
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        spec: &'a Spec,
        goal: Goal,
        tactics: Tactics,
        budget: &'a Budget,
    ) -> Budgeted<Search<'a>> {
        budget.enter(Phase::Encoding);
        let mut simplified = Simplified::new(spec, tactics.polarity_from, budget)?;
        let root = anticipate(&mut simplified.kernel, simplified.root)?;
        let kernel = Rc::new(simplified.kernel);
        let is_on = |&output: &PropositionId| simplified.constants[output] == Some(true);
        Ok(Search {
            spec,
            goal,
            tactics,
            budget,
            always_on: spec.with_role(Role::Output).filter(is_on).collect(),
            tournament: Tournament::new(spec, kernel.clone(), root, budget),
            kernel,
            root,
            glance: None,
            has_glanced: false,
            may_improve: true,
            solver: None,
            refutation: None,
            started: budget.steps(),
            turn: FIRST_TURN,
            finish: None,
        })
    }

    /// Takes turns until the game is decided or about `steps` are spent, and tells which.
    pub(crate) fn decide(&mut self, steps: u64, log: &mut Log) -> Budgeted<bool> {
        let until = self.budget.steps().saturating_add(steps);
        while self.finish.is_none() && self.budget.steps() < until {
            self.finish = self.take_turns(log)?;
            self.turn = self.turn.saturating_add(self.turn / 2);
        }
        Ok(self.finish.is_some())
    }

    /// Call once the game is decided.
    pub(crate) fn answer(self, log: &mut Log) -> Answer {
        drop(self.refutation);
        match (self.finish, self.solver) {
            (Some(Finish::WonWithoutSearch), _) => Answer::Realizable(None),
            (Some(Finish::Won(initial)), Some(mut solver)) => {
                Answer::realizable(self.goal, self.budget, || {
                    extract(self.spec, &mut solver, initial, &self.always_on, log)
                })
            }
            _ => Answer::Unrealizable,
        }
    }

    fn take_turns(&mut self, log: &mut Log) -> Budgeted<Option<Finish>> {
        if self.solver.is_none() {
            self.solver = self.set_up()?;
            self.turn = self.turn.max((self.budget.steps() - self.started) / 2);
            if let Some(solver) = &self.solver {
                let size = Size {
                    nodes: Some(solver.game.unfolder.size()?),
                    ..Size::default()
                };
                log.close(Phase::Encoding, size);
            }
        }
        if let Some(finish) = self.play(log)? {
            return Ok(Some(finish));
        }
        if self
            .solver
            .as_ref()
            .is_some_and(|solver| solver.game.knows_the_way())
        {
            return Ok(None);
        }
        self.improve_order()?;
        let refutation = match &mut self.refutation {
            Some(refutation) => refutation,
            None if self.turn == FIRST_TURN && self.solver.is_some() => return Ok(None),
            empty => empty.insert(Refutation::new(self.spec, self.budget)?),
        };
        // The first turns are where it pays, if at all.
        let share = (self.turn / 8).max(FIRST_TURN / 2);
        if !refutation.finds_a_loss(share)? {
            return Ok(None);
        }
        log.close(Phase::Search, Size::of_states(refutation.beliefs()));
        Ok(Some(Finish::Lost))
    }

    /// Looks for an order in which the formula unrolls. A win in one step needs none.
    fn set_up(&mut self) -> Budgeted<Option<Solver>> {
        let budget = self.budget;
        budget.enter(Phase::Encoding);
        let until = budget.steps().saturating_add(self.turn);
        while budget.steps() < until {
            if let Some(unfolder) = self.tournament.play_round()? {
                self.glance = None;
                return self.solver_for(unfolder).map(Some);
            }
        }
        if self.has_glanced {
            return Ok(None);
        }
        let mut glance = match self.glance.take() {
            Some(glance) => glance,
            None => {
                let order = Alphabet::by_appearance(self.spec);
                let unguided = Tactics {
                    guided: false,
                    ..self.tactics
                };
                let mut unfolder = Unfolder::new(self.kernel.clone(), order, budget);
                let initial = unfolder.owing(self.root)?;
                Solver::new(self.spec, unfolder, initial, Extent::Whole, unguided)?
            }
        };
        let wins = budget.within(self.turn / 4, || glance.wins_at_once())?;
        self.has_glanced = wins.is_some();
        if wins.is_none() {
            self.glance = Some(glance);
            return Ok(None);
        }
        Ok((wins == Some(true)).then_some(glance))
    }

    /// Starts again in a far better order, if there is one. Sifting waits for a turn that can pay for it.
    fn improve_order(&mut self) -> Budgeted<()> {
        let Some(solver) = self.solver.as_ref().filter(|_| self.may_improve) else {
            return Ok(());
        };
        let unfolder = &solver.game.unfolder;
        let nodes = unfolder.size()? as u64;
        if self.turn >= nodes * u64::from(unfolder.alphabet.end()) * SIFTING_COST {
            let better = self.tournament.improve(unfolder, self.turn)?;
            self.may_improve = better.is_some();
            if let Some(better) = better {
                self.solver = None;
                self.solver = Some(self.solver_for(better)?);
            }
        }
        Ok(())
    }

    /// Whether the guide alone says who wins, because nothing is hidden.
    fn extent(&self) -> Extent {
        let mut mentioned = self.kernel.propositions();
        match mentioned.any(|(id, _)| self.spec.propositions[id].role == Role::Hidden) {
            true => Extent::Whole,
            false if self.goal == Goal::Verdict => Extent::Winner,
            false => Extent::Opening,
        }
    }

    fn solver_for(&self, mut unfolder: Unfolder) -> Budgeted<Solver> {
        let initial = unfolder.start(self.root)?;
        Solver::new(self.spec, unfolder, initial, self.extent(), self.tactics)
    }

    fn play(&mut self, log: &mut Log) -> Budgeted<Option<Finish>> {
        let extent = self.extent();
        let Some(solver) = &mut self.solver else {
            return Ok(None);
        };
        if solver.game.guide.is_none()
            && self.budget.within(self.turn, || solver.wins_at_once())? != Some(true)
        {
            solver.prepare(self.turn)?;
            if let Some(guide) = &solver.game.guide {
                log.close(Phase::ObservableGame, guide.size());
            }
        }
        let steps = match &solver.game.guide {
            Some(guide) if extent == Extent::Winner => {
                return Ok(Some(match guide.is_won(&mut solver.game.unfolder)? {
                    true => Finish::WonWithoutSearch,
                    false => Finish::Lost,
                }));
            }
            Some(_) => self.turn,
            None => self.turn / 4,
        };
        let Some(initial) = solver.search(solver.initial, steps)? else {
            return Ok(None);
        };
        log.close(Phase::Search, Size::of_states(solver.beliefs()));
        let steps = solver.explorer().steps(initial);
        Ok(Some(steps.map_or(Finish::Lost, |_| Finish::Won(initial))))
    }
}

#[cfg(test)]
pub(crate) fn refutes(spec: &Spec, budget: &Budget) -> Budgeted<bool> {
    Refutation::new(spec, budget)?.finds_a_loss(u64::MAX)
}
