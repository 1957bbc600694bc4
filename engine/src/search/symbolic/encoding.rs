//! From a specification to the game that is searched: the formula simplified, and progressed by one
//! step in a good order of the propositions.

use std::rc::Rc;

use super::polarity::Simplified;
use super::relaxation::Extent;
use super::solver::Solver;
use crate::answer::Goal;
use crate::automata::{Alphabet, Progression, Tournament, anticipate, strengthen};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal};
use crate::log::Log;
use crate::phase::{Phase, Size};
use crate::spec::Spec;
use crate::technique::Technique;
use crate::tuning::symbolic::{ONE_STEP_SHARE, POLARITY_FROM};
use crate::variable::Role;

pub(crate) struct Encoding {
    kernel: Rc<Kernel>,
    pub(crate) root: Literal,
    /// Whether only the start of the game will be asked about.
    pub(super) is_for_start: bool,
    pub(super) extent: Extent,
    /// The outputs that [`Simplified`] has fixed to true.
    pub(super) always_on: Vec<PropositionId>,
    /// An order that is known to be good. Without one, the tournament looks for one.
    order: Option<Alphabet>,
    tournament: Tournament,
    /// The game in the order of the text, until it is clear whether one step wins it.
    one_step: Option<Solver>,
    may_win_in_one_step: bool,
    /// The steps spent on looking for an order.
    pub(super) spent: u64,
}

impl Encoding {
    pub(super) fn for_start(spec: &Spec, goal: Goal, budget: &Budget) -> Budgeted<Encoding> {
        budget.enter(Phase::Encoding);
        let at_least = match budget.allows(Technique::Polarity) {
            true => budget.techniques().threshold(POLARITY_FROM),
            false => usize::MAX,
        };
        let mut encoding = Encoding::of(spec, Simplified::new(spec, at_least, budget)?)?;
        // With nothing hidden the relaxation is the game itself, so it need only reach the start.
        let is_hidden = |(id, _): (PropositionId, _)| spec.propositions[id].role == Role::Hidden;
        if !encoding.kernel.propositions().any(is_hidden) {
            encoding.extent = if goal == Goal::Verdict {
                Extent::Winner
            } else {
                Extent::Opening
            };
        }
        encoding.is_for_start = true;
        encoding.may_win_in_one_step = budget.allows(Technique::OneStep);
        Ok(encoding)
    }

    /// A play may give a proposition any value, so none is fixed.
    pub(crate) fn for_play(
        spec: &Spec,
        order: Option<Alphabet>,
        budget: &Budget,
    ) -> Budgeted<Encoding> {
        let mut whole = Simplified::new(spec, usize::MAX, budget)?;
        whole.root = strengthen(&mut whole.kernel, whole.root)?;
        Ok(Encoding {
            order,
            ..Encoding::of(spec, whole)?
        })
    }

    fn of(spec: &Spec, simplified: Simplified) -> Budgeted<Encoding> {
        let Simplified {
            mut kernel,
            mut root,
            constants,
        } = simplified;
        let budget = kernel.budget().clone();
        budget.count_if(Technique::Polarity, constants.iter().any(Option::is_some));
        if budget.allows(Technique::Anticipation) {
            let before = root;
            root = anticipate(&mut kernel, root)?;
            budget.count_if(Technique::Anticipation, root != before);
        }
        let kernel = Rc::new(kernel);
        Ok(Encoding {
            always_on: spec
                .with_role(Role::Output)
                .filter(|&id| constants[id] == Some(true))
                .collect(),
            tournament: Tournament::new(kernel.clone(), root, &budget),
            kernel,
            root,
            is_for_start: false,
            extent: Extent::Whole,
            order: None,
            one_step: None,
            may_win_in_one_step: false,
            spent: 0,
        })
    }

    /// The progression in a good order, if about `steps` more are enough to find one.
    pub(crate) fn progression_within(
        &mut self,
        spec: &Spec,
        steps: u64,
    ) -> Budgeted<Option<Progression>> {
        match self.order.clone() {
            Some(order) => Ok(Some(Progression::new(
                self.kernel.clone(),
                order,
                self.kernel.budget(),
            ))),
            None => self.tournament.winner_within(spec, steps),
        }
    }

    /// Looks for an order for one turn.
    pub(super) fn solver_within(
        &mut self,
        spec: &Spec,
        turn: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Solver>> {
        log.budget.enter(Phase::Encoding);
        let started = log.budget.steps();
        let mut solver = match log.budget.techniques().is_stressed() {
            true => self.win_in_one_step(spec, turn)?,
            false => None,
        };
        if solver.is_none() {
            solver = match self.progression_within(spec, turn)? {
                Some(progression) => {
                    // If the next part is interrupted, the tournament cannot be held again.
                    (self.order, self.one_step) = (Some(progression.alphabet.clone()), None);
                    Some(Solver::new(spec, progression, self.root, self.extent)?)
                }
                None => self.win_in_one_step(spec, ONE_STEP_SHARE.of(turn))?,
            };
        }
        self.spent += log.budget.steps() - started;
        if let Some(solver) = &solver {
            let nodes = Some(solver.game.progression.size()?);
            log.close(
                Phase::Encoding,
                Size {
                    nodes,
                    ..Size::default()
                },
            );
        }
        Ok(solver)
    }

    /// A win in one step never reads the next letter, so it needs no good order.
    fn win_in_one_step(&mut self, spec: &Spec, steps: u64) -> Budgeted<Option<Solver>> {
        if !self.may_win_in_one_step {
            return Ok(None);
        }
        let budget = self.kernel.budget().clone();
        let mut solver = match self.one_step.take() {
            Some(solver) => solver,
            None => Solver::unguided(spec, self.kernel.clone(), self.root)?,
        };
        let Some(wins) = budget.within(steps, || solver.wins_at_once())? else {
            self.one_step = Some(solver);
            return Ok(None);
        };
        self.may_win_in_one_step = false;
        Ok(budget.count_if(Technique::OneStep, wins).then_some(solver))
    }
}
