//! The relaxation and the search on one encoded game.
//!
//! Either the relaxation or a search without it can be hopeless where the other is quick, so the search
//! does not wait for the relaxation. It starts again once the relaxation is solved.

use std::rc::Rc;

use super::explorer::Explorer;
use super::game::Game;
use super::relaxation::{Extent, Relaxation};
use crate::automata::{Alphabet, Progression, View, kind};
use crate::bdd::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Merge};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal};
use crate::log::Log;
use crate::phase::Phase;
use crate::schedule::take_turn;
use crate::search::Position;
use crate::search::ids::BeliefId;
use crate::spec::Spec;
use crate::strategy::{Policy, Reply};
use crate::technique::Technique;
use crate::variable::{Cube, Player, Role};

pub(super) struct Solver {
    pub(super) game: Game,
    pub(super) explorer: Explorer,
    budget: Budget,
    /// The relaxation, until it is solved and handed to the game.
    relaxation: Option<Relaxation>,
    initial: Bdd,
    /// Diagrams that the caller still needs, which a sweep must keep.
    pub(super) held: Vec<Bdd>,
}

impl Solver {
    /// `extent` says how much of the relaxation is needed.
    pub(super) fn new(
        spec: &Spec,
        mut progression: Progression,
        root: Literal,
        extent: Extent,
    ) -> Budgeted<Solver> {
        let initial = progression.start(root)?;
        let mut solver = Solver::starting_at(spec, progression, initial)?;
        if solver.budget.allows(Technique::Relaxation) {
            solver.relaxation = Some(Relaxation::new(&solver.game.cases(initial)?, extent));
        }
        Ok(solver)
    }

    /// A solver that costs almost nothing to make. It has the order of the text, and no relaxation.
    pub(super) fn unguided(spec: &Spec, kernel: Rc<Kernel>, root: Literal) -> Budgeted<Solver> {
        let mut progression = Progression::new(
            kernel.clone(),
            Alphabet::by_appearance(spec),
            kernel.budget(),
        );
        let initial = progression.requiring(root)?;
        Solver::starting_at(spec, progression, initial)
    }

    fn starting_at(spec: &Spec, progression: Progression, initial: Bdd) -> Budgeted<Solver> {
        let budget = progression.bdd.budget().clone();
        Ok(Solver {
            game: Game::new(spec, progression)?,
            explorer: Explorer::new(&budget),
            budget,
            relaxation: None,
            initial,
            held: vec![initial],
        })
    }

    pub(super) fn wins_at_once(&mut self) -> Budgeted<bool> {
        let stops = self.game.stops(self.initial)?;
        self.game.can_force(stops)
    }

    pub(super) fn awaits_relaxation(&self) -> bool {
        self.relaxation.is_some()
    }

    /// Works on the relaxation for about `steps` steps.
    pub(super) fn solve_relaxation(&mut self, steps: u64, log: &mut Log) -> Budgeted<()> {
        if !self.awaits_relaxation() {
            return Ok(());
        }
        self.budget.enter(Phase::ObservableGame);
        let has_finished = self.take_turn(steps, |solver| match &mut solver.relaxation {
            Some(relaxation) => relaxation.advance(&mut solver.game.progression),
            None => Ok(false),
        })?;
        if let Some(relaxation) = self.relaxation.take_if(|_| has_finished) {
            self.budget.count_if(Technique::Relaxation, true);
            log.close(Phase::ObservableGame, relaxation.size());
            self.game.follow(relaxation);
            self.explorer = Explorer::new(&self.budget);
        }
        Ok(())
    }

    pub(super) fn belief_at(&mut self, position: Position) -> Budgeted<Bdd> {
        let mut belief = self.initial;
        for letter in position.history {
            let letters = self.game.progression.cube(letter)?;
            let next = self.game.step(belief, View::Now, letters, kind::NOW)?;
            belief = self.game.progression.bdd.raise(kind::NEXT, next)?;
        }
        // Nothing is owed after an observation that has not been made.
        let seen = self
            .game
            .progression
            .cube(position.seen.map_or(&[], |seen| seen))?;
        self.game.progression.bdd.ite(seen, belief, Bdd::TRUE)
    }

    /// Searches for about `steps` steps. If that decides a belief, it gives the belief's id, or that of a
    /// harder belief that is won.
    pub(super) fn search(&mut self, belief: Bdd, steps: u64) -> Budgeted<Option<BeliefId>> {
        self.budget.enter(Phase::Search);
        let Some(root) = self
            .budget
            .within(steps, || self.explorer.aim_at(&mut self.game, belief))?
        else {
            return Ok(None);
        };
        Ok(self
            .take_turn(steps, |solver| solver.explorer.advance(&mut solver.game))?
            .then_some(root))
    }

    /// One turn of a part of the search, which `advance` works on. Tells whether it has finished.
    fn take_turn(
        &mut self,
        steps: u64,
        mut advance: impl FnMut(&mut Solver) -> Budgeted<bool>,
    ) -> Budgeted<bool> {
        take_turn(&self.budget.clone(), steps, || {
            self.sweep_if_cluttered();
            advance(self)
        })
    }

    fn sweep_if_cluttered(&mut self) {
        if self.game.progression.bdd.is_due_for_sweep() {
            let mut roots = self.held.clone();
            if let Some(relaxation) = &mut self.relaxation {
                relaxation.keep(&mut roots);
            }
            self.explorer.keep(&mut roots);
            self.game.sweep(roots, &self.explorer.busy().collect());
        }
    }

    /// The values that a conjunction gives to propositions.
    fn values(&self, cube: Bdd) -> Cube {
        let progression = &self.game.progression;
        let mut values = progression.values(&progression.bdd.satisfy(cube));
        values.sort_unstable();
        values
    }

    pub(super) fn winning_outputs(&mut self, won: BeliefId, seen: &Cube) -> Budgeted<Option<Cube>> {
        let seen = self.game.progression.cube(seen)?;
        for (letters, _) in self.explorer.ways_to_win(won) {
            let letters = self.game.progression.bdd.and(letters, seen)?;
            if letters != Bdd::FALSE {
                let outputs = self.game.example(Role::Output, letters)?;
                return Ok(Some(self.values(outputs)));
            }
        }
        Ok(None)
    }

    /// The costliest observation among those that keep the system from winning, or else among all. `None` if
    /// about `steps` steps are not enough to tell.
    pub(super) fn worst_observation(
        &mut self,
        history: &[Cube],
        outputs: &Cube,
        steps: u64,
    ) -> Budgeted<Option<Cube>> {
        let belief = self.belief_at(Position {
            history,
            seen: None,
        })?;
        let set = self.game.progression.cube(outputs)?;
        let bound = self.game.progression.bdd.and(set, belief)?;
        self.held.extend([set, bound]);
        let decided = self.search(bound, steps);
        self.held.truncate(self.held.len() - 2);
        let Some(decided) = decided? else {
            return Ok(None);
        };
        let trap = self.explorer.trap(&mut self.game, decided)?;
        let (cost, first) = (self.game.estimate(bound)?.cost, self.game.first());
        let bdd = &mut self.game.progression.bdd;
        let allowed = bdd.whenever(kind::OUTPUT, set, trap.unwrap_or(Bdd::TRUE))?;
        let cost = match first {
            Player::System => bdd.at(kind::OUTPUT, set, cost)?,
            Player::Environment => bdd.reduce(Merge::Least, kind::OUTPUT, cost)?,
        };
        let cost = bdd.merge(Merge::Greatest, cost, Bdd::TINY)?;
        let (observation, _) = self.game.pick(Role::Observable, allowed, cost)?;
        Ok(Some(self.values(observation)))
    }
}

impl Policy for Solver {
    fn decide(&mut self, position: usize, into: &mut Manager) -> Budgeted<(Bdd, Vec<Reply>)> {
        self.sweep_if_cluttered();
        let (mut diagram, mut replies, mut unanswered) = (Bdd::FALSE, Vec::new(), Bdd::TRUE);
        for (letters, next) in self.explorer.ways_to_win(BeliefId::at(position)) {
            loop {
                let wanted = self.game.progression.bdd.and(letters, unanswered)?;
                if wanted == Bdd::FALSE {
                    break;
                }
                let outputs = self.game.example(Role::Output, wanted)?;
                let bdd = &mut self.game.progression.bdd;
                let observations = bdd.at(kind::OUTPUT, outputs, wanted)?;
                diagram = bdd.ite(observations, Bdd::leaf(replies.len()), diagram)?;
                unanswered = bdd.and_not(unanswered, observations)?;
                bdd.charge(size_of::<Reply>())?;
                let on = self
                    .values(outputs)
                    .into_iter()
                    .filter_map(|(id, is_on)| is_on.then_some(id));
                replies.push(Reply {
                    on: on.collect(),
                    next: next.map(BeliefId::index),
                });
            }
        }
        let source = &self.game.progression.bdd;
        let copy = into.import(source, diagram, LEAF_LEVEL, &mut Memo::default(), Ok)?;
        Ok((copy, replies))
    }

    fn proposition(&self, level: Level) -> PropositionId {
        self.game.progression.proposition(level)
    }
}
