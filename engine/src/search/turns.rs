//! Choosing among the three searches, and giving them turns.
//!
//! Nobody can tell beforehand which search will be quick, so all that apply take turns, and the first
//! decision counts. The turns grow from round to round. [`Searches::listing_turns`] says who gets how much.

use std::rc::Rc;

use super::actions::Actions;
use super::listing::Listing;
use super::model::Model;
use super::symbolic::Symbolic;
use super::worlds::Worlds;
use super::{Decision, Fit, Position, Search};
use crate::answer::{Answer, Goal};
use crate::automata::Alphabet;
use crate::budget::{Budget, Budgeted};
use crate::log::Log;
use crate::schedule::Schedule;
use crate::spec::Spec;
use crate::technique::Technique;
use crate::tuning::turns as tuning;
use crate::variable::{Cube, Role};

/// The places of the searches, which are also the first three techniques.
const SYMBOLIC: usize = Technique::Symbolic as usize;
const WORLDS: usize = Technique::Worlds as usize;
const ACTIONS: usize = Technique::Actions as usize;

/// Something whose making has to start again each time that it is interrupted.
enum Slot<T> {
    Untried,
    Made(T),
    Unsuitable,
}

impl<T> Slot<T> {
    fn made_within(
        &mut self,
        steps: u64,
        budget: &Budget,
        make: impl FnOnce() -> Budgeted<Option<T>>,
    ) -> Budgeted<Option<&mut T>> {
        if matches!(self, Slot::Untried)
            && let Some(made) = budget.within(steps, make)?
        {
            *self = made.map_or(Slot::Unsuitable, Slot::Made);
        }
        Ok(match self {
            Slot::Made(made) => Some(made),
            _ => None,
        })
    }
}

pub(crate) struct Searches {
    budget: Budget,
    model: Slot<Rc<Model>>,
    searches: [Slot<Box<dyn Search>>; 3],
    schedule: Schedule,
    /// The steps that the symbolic search has spent on the present question.
    spent: u64,
    /// The search that made the last decision.
    leader: usize,
}

impl Searches {
    /// For deciding the start of a game.
    pub(crate) fn new(spec: &Spec, goal: Goal, budget: &Budget) -> Budgeted<Searches> {
        Ok(Searches::with(
            Symbolic::for_start(spec, goal, budget)?,
            budget,
        ))
    }

    /// For deciding any position. A good order of the propositions may be known already.
    pub(super) fn for_play(
        spec: &Spec,
        order: Option<Alphabet>,
        budget: &Budget,
    ) -> Budgeted<Searches> {
        Ok(Searches::with(
            Symbolic::for_play(spec, order, budget)?,
            budget,
        ))
    }

    fn with(symbolic: Symbolic, budget: &Budget) -> Searches {
        let slot = |search| {
            if budget.allows(search) {
                Slot::Untried
            } else {
                Slot::Unsuitable
            }
        };
        Searches {
            budget: budget.clone(),
            model: Slot::Untried,
            searches: [
                Slot::Made(Box::new(symbolic)),
                slot(Technique::Worlds),
                slot(Technique::Actions),
            ],
            schedule: Schedule::new(tuning::FIRST_TURN, tuning::GROWTH),
            spent: 0,
            leader: SYMBOLIC,
        }
    }

    /// The listing search that suits the game better and then the other one, each with the length of its turn.
    /// The symbolic search has just had a turn, in which it `spent` so many steps.
    fn listing_turns(&self, spec: &Spec, spent: u64) -> [(usize, u64); 2] {
        let [symbolic, worlds, actions] =
            [SYMBOLIC, WORLDS, ACTIONS].map(|search| self.fit(search));
        // Outside planning, listing the worlds is nearly always the quicker way, if they are few enough.
        let is_planning =
            actions == Fit::MadeForIt || actions == Fit::Good && worlds != Fit::MadeForIt;
        let (better, other, fit) = match is_planning || worlds == Fit::Unsuitable {
            true => (ACTIONS, WORLDS, actions),
            false => (WORLDS, ACTIONS, worlds),
        };
        // Typed variables bring arithmetic, which is costly as one BDD and cheap for one state at a time.
        let has_arithmetic = !spec.typed.is_empty();
        let turn = if has_arithmetic && self.spent - spent < tuning::OPENING {
            tuning::FIRST_LISTING_TURN
        } else if is_planning || fit == Fit::MadeForIt || fit == Fit::Good && has_arithmetic {
            tuning::MAJOR_SHARE.of(spent)
        } else if self.spent < tuning::HEAD_START {
            // Where the symbolic search is the quickest, it is usually done early.
            tuning::EARLY_SHARE.of(spent)
        } else if fit == Fit::Good || symbolic == Fit::Doubtful {
            tuning::MAJOR_SHARE.of(spent)
        } else {
            // A step of a listing search takes less time than a step on a large BDD.
            tuning::SHARE.of(spent)
        };
        [(better, turn), (other, tuning::MINOR_SHARE.of(turn))]
    }

    /// Gives each search one turn, until one of them decides the position.
    fn play_round(
        &mut self,
        spec: &Spec,
        position: Position,
        turn: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>> {
        let can_list = [WORLDS, ACTIONS]
            .iter()
            .any(|&search| self.fit(search) != Fit::Unsuitable)
            && is_plain(spec, position);
        let (started, is_wanted) = (self.budget.steps(), self.budget.allows(Technique::Symbolic));
        if (is_wanted || !can_list)
            && let Some(decision) = self.give_turn(SYMBOLIC, spec, position, turn, log)?
        {
            return Ok(Some(decision));
        }
        let spent = if is_wanted {
            self.budget.steps() - started
        } else {
            turn
        };
        self.spent += spent;
        // Most games that people write by hand are decided before a listing search would be set up.
        if !can_list || self.spent < tuning::OPENING {
            return Ok(None);
        }
        self.set_up(spec, spent)?;
        for (search, steps) in self.listing_turns(spec, spent) {
            if let Some(decision) = self.give_turn(search, spec, position, steps, log)? {
                return Ok(Some(decision));
            }
        }
        Ok(None)
    }

    fn fit(&self, search: usize) -> Fit {
        match (&self.searches[search], &self.model) {
            (Slot::Made(made), _) => made.fit(),
            (Slot::Unsuitable, _) | (_, Slot::Unsuitable) => Fit::Unsuitable,
            (Slot::Untried, _) => Fit::Doubtful,
        }
    }

    /// Makes the listing searches that this round can pay for. That shows how well the game fits them, so it
    /// comes before the turns are shared out.
    fn set_up(&mut self, spec: &Spec, spent: u64) -> Budgeted<()> {
        let budget = &self.budget.clone();
        let abbreviated = || {
            let model = Model::of(spec, budget)?.map(Model::abbreviate);
            Ok(model.transpose()?.map(Rc::new))
        };
        // A model that is costly to make usually turns out to be too large, so it gets little more than a turn.
        let steps = self.listing_turns(spec, spent)[0].1.max(spent / 3);
        let Some(model) = self.model.made_within(steps, budget, abbreviated)?.cloned() else {
            return Ok(());
        };
        for search in [ACTIONS, WORLDS] {
            let [better, other] = self.listing_turns(spec, spent);
            let is_minor = other.0 == search && self.fit(better.0) >= Fit::Good;
            let steps = if is_minor {
                other.1
            } else {
                better.1.max(2 * spent)
            };
            self.searches[search].made_within(steps, budget, || match search {
                WORLDS => Ok(Worlds::new(model.clone(), budget)?.map(Listing::boxed)),
                _ => Ok(Actions::new(model.clone(), budget)?.map(Listing::boxed)),
            })?;
        }
        Ok(())
    }

    fn give_turn(
        &mut self,
        search: usize,
        spec: &Spec,
        position: Position,
        steps: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>> {
        let Slot::Made(made) = &mut self.searches[search] else {
            return Ok(None);
        };
        let decision = made.decide(spec, position, steps, log)?;
        if self
            .budget
            .count_if(Technique::ALL[search], decision.is_some())
        {
            self.leader = search;
        } else if made.fit() == Fit::Unsuitable {
            self.searches[search] = Slot::Unsuitable;
        }
        Ok(decision)
    }

    /// Works until a position is decided.
    pub(super) fn decide(
        &mut self,
        spec: &Spec,
        position: Position,
        log: &mut Log,
    ) -> Budgeted<Decision> {
        // The search that made the last decision has usually met this position already.
        if self.leader != SYMBOLIC
            && is_plain(spec, position)
            && let Some(decision) =
                self.give_turn(self.leader, spec, position, tuning::HEAD_START, log)?
        {
            return Ok(decision);
        }
        self.spent = 0;
        self.schedule
            .run(|schedule| self.play_round(spec, position, schedule.turn, log))
    }

    /// The answer for the whole game, if about `steps` more are enough to find it.
    pub(crate) fn answer_within(
        &mut self,
        spec: &Spec,
        goal: Goal,
        steps: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Answer>> {
        let mut schedule = self.schedule;
        let decision = schedule.run_for(log.budget, steps, |schedule| {
            self.play_round(spec, Position::default(), schedule.turn, log)
        });
        self.schedule = schedule;
        Ok(decision?.map(|decision| self.answer(spec, decision, goal, log)))
    }

    /// The answer for the whole game, whose start has just been decided.
    pub(super) fn answer(
        &mut self,
        spec: &Spec,
        decision: Decision,
        goal: Goal,
        log: &mut Log,
    ) -> Answer {
        // Writing the strategy out may need the memory of the other searches.
        for other in (0..self.searches.len()).filter(|&other| other != self.leader) {
            self.searches[other] = Slot::Unsuitable;
        }
        match decision {
            Decision::Won(_) => self.made(self.leader).realize(spec, goal, log),
            Decision::Lost => Answer::Unrealizable,
        }
    }

    /// See [`Search::winning_outputs`].
    pub(super) fn winning_outputs(&mut self, seen: &Cube) -> Budgeted<Option<Cube>> {
        self.made(self.leader).winning_outputs(seen)
    }

    /// See [`Search::worst_observation`].
    pub(super) fn worst_observation(
        &mut self,
        spec: &Spec,
        history: &[Cube],
        outputs: &Cube,
        log: &mut Log,
    ) -> Budgeted<Option<Cube>> {
        self.made(self.leader)
            .worst_observation(spec, history, outputs, log)
    }

    fn made(&mut self, search: usize) -> &mut dyn Search {
        match &mut self.searches[search] {
            Slot::Made(made) => made.as_mut(),
            _ => unreachable!("a search that has made a decision stays"),
        }
    }
}

/// Whether each letter of a history gives exactly the visible propositions, as the listing searches need.
fn is_plain(spec: &Spec, position: Position) -> bool {
    let is_visible = |id: usize| spec.propositions[id].role != Role::Hidden;
    let visible = (0..spec.propositions.len())
        .filter(|&id| is_visible(id))
        .count();
    position
        .history
        .iter()
        .all(|letter| letter.len() == visible && letter.iter().all(|literal| is_visible(literal.0)))
}
