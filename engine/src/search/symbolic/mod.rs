//! The search that lists nothing: beliefs and sets of moves are both BDDs.
//!
//! The formula is simplified ([`polarity`]) and progressed by one step, in a good order ([`encoding`]). The
//! fully observable [`relaxation`] rules out moves and ranks the rest ([`game`]). The search proper
//! ([`explorer`]) follows the best. Meanwhile single conjuncts are tried, in case one is lost by itself
//! ([`refutation`]).

mod encoding;
mod explorer;
mod game;
mod polarity;
mod refutation;
mod relaxation;
mod solver;
mod subsumption;

pub(super) use encoding::Encoding;

use super::ids::BeliefId;
use super::{Decision, Fit, Position, Search};
use crate::answer::{Answer, Goal};
use crate::automata::Alphabet;
use crate::budget::{Budget, Budgeted};
use crate::log::Log;
use crate::phase::{Phase, Size};
use crate::schedule::Schedule;
use crate::spec::Spec;
use crate::strategy::extract;
use crate::technique::Technique;
use crate::tuning::symbolic as tuning;
use crate::tuning::turns::{FIRST_TURN, GROWTH};
use crate::variable::Cube;
use refutation::Refutation;
use relaxation::Extent;
use solver::Solver;

pub(super) struct Symbolic {
    encoding: Encoding,
    /// There is one as soon as the formula is encoded.
    solver: Option<Solver>,
    refutation: Option<Refutation>,
    /// A game that was costly to encode gets turns of at least this length.
    least_turn: u64,
    /// The belief that was decided last, unless the relaxation gave the decision.
    decided: Option<BeliefId>,
}

impl Symbolic {
    /// It can decide only the start, which allows more simplifications.
    pub(super) fn for_start(spec: &Spec, goal: Goal, budget: &Budget) -> Budgeted<Symbolic> {
        Ok(Symbolic::with(Encoding::for_start(spec, goal, budget)?))
    }

    pub(super) fn for_play(
        spec: &Spec,
        order: Option<Alphabet>,
        budget: &Budget,
    ) -> Budgeted<Symbolic> {
        Ok(Symbolic::with(Encoding::for_play(spec, order, budget)?))
    }

    fn with(encoding: Encoding) -> Symbolic {
        Symbolic {
            encoding,
            solver: None,
            refutation: None,
            least_turn: 0,
            decided: None,
        }
    }

    /// Encodes the formula if that is still to do, and gives the length that this turn should have.
    fn encode(&mut self, spec: &Spec, turn: u64, log: &mut Log) -> Budgeted<u64> {
        self.least_turn = GROWTH.of(self.least_turn);
        if self.solver.is_none() {
            self.solver = self
                .encoding
                .solver_within(spec, turn.max(self.least_turn), log)?;
            self.least_turn = self
                .least_turn
                .max(tuning::SHARE_OF_ENCODING.of(self.encoding.spent));
        }
        Ok(turn.max(self.least_turn))
    }

    fn search(
        &mut self,
        position: Position,
        turn: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>> {
        let Some(solver) = &mut self.solver else {
            return Ok(None);
        };
        // A game that is won in one step needs no relaxation.
        if solver.game.relaxation.is_none()
            && !(self.encoding.is_for_start
                && log.budget.within(turn, || solver.wins_at_once())? == Some(true))
        {
            solver.solve_relaxation(turn, log)?;
        }
        let steps = match &solver.game.relaxation {
            Some(relaxation) if self.encoding.extent == Extent::Winner => {
                return relaxation.decision(&mut solver.game.progression).map(Some);
            }
            None if solver.awaits_relaxation() => tuning::UNGUIDED_SHARE.of(turn),
            _ => turn,
        };
        let belief = solver.belief_at(position)?;
        self.decided = solver.search(belief, steps)?;
        let Some(decided) = self.decided else {
            return Ok(None);
        };
        log.close(Phase::Search, Size::of_states(solver.explorer.len()));
        Ok(Some(
            solver
                .explorer
                .steps(decided)
                .map_or(Decision::Lost, Decision::Won),
        ))
    }

    fn refutes_a_conjunct(&mut self, spec: &Spec, turn: u64, log: &mut Log) -> Budgeted<bool> {
        let is_needless = |solver: &Solver| turn == FIRST_TURN || solver.game.is_solved_exactly();
        if !self.encoding.is_for_start
            || !log.budget.allows(Technique::Refutation)
            || self.solver.as_ref().is_some_and(is_needless)
        {
            return Ok(false);
        }
        let refutation = match &mut self.refutation {
            Some(refutation) => refutation,
            empty => empty.insert(Refutation::new(spec, log.budget)?),
        };
        let is_lost = refutation.finds_a_loss(
            tuning::REFUTATION_SHARE
                .of(turn)
                .max(tuning::MIN_REFUTATION_TURN),
        )?;
        if log.budget.count_if(Technique::Refutation, is_lost) {
            log.close(Phase::Search, Size::of_states(refutation.beliefs()));
        }
        Ok(is_lost)
    }
}

impl Search for Symbolic {
    fn fit(&self) -> Fit {
        self.solver
            .as_ref()
            .map_or(Fit::Doubtful, |_| Fit::Possible)
    }

    fn decide(
        &mut self,
        spec: &Spec,
        position: Position,
        steps: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>> {
        // In a small game the search proper is too quick for a refutation ever to get a turn.
        if log.budget.techniques().is_stressed() && self.refutes_a_conjunct(spec, steps, log)? {
            return Ok(Some(Decision::Lost));
        }
        let turn = self.encode(spec, steps, log)?;
        if let Some(decision) = self.search(position, turn, log)? {
            self.least_turn = 0;
            return Ok(Some(decision));
        }
        Ok(self
            .refutes_a_conjunct(spec, turn, log)?
            .then_some(Decision::Lost))
    }

    fn realize(&mut self, spec: &Spec, goal: Goal, log: &mut Log) -> Answer {
        // Writing the strategy out may need its memory.
        self.refutation = None;
        let Some((solver, start)) = self.solver.as_mut().zip(self.decided) else {
            return Answer::Realizable(None);
        };
        Answer::realizable(goal, log.budget, || {
            extract(spec, solver, start.index(), &self.encoding.always_on, log)
        })
    }

    fn winning_outputs(&mut self, seen: &Cube) -> Budgeted<Option<Cube>> {
        match self.solver.as_mut().zip(self.decided) {
            Some((solver, decided)) => solver.winning_outputs(decided, seen),
            None => Ok(None),
        }
    }

    fn worst_observation(
        &mut self,
        spec: &Spec,
        history: &[Cube],
        outputs: &Cube,
        log: &mut Log,
    ) -> Budgeted<Option<Cube>> {
        if !log.budget.allows(Technique::Symbolic) {
            return Ok(None);
        }
        let found = Schedule::new(FIRST_TURN, GROWTH).run(|schedule| {
            let turn = self.encode(spec, schedule.turn, log)?;
            let Some(solver) = &mut self.solver else {
                return Ok(None);
            };
            solver.solve_relaxation(turn, log)?;
            solver.worst_observation(history, outputs, turn)
        });
        self.least_turn = 0;
        found.map(Some)
    }
}
