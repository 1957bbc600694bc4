//! The parts of the search, taking turns on one game.
//!
//! Either the guide or a search without it can be hopeless where the other is quick, and which cannot
//! be known beforehand. Once the guide is finished, two orders of search take turns in the same way.

use super::explorer::{Explorer, Order};
use super::game::Game;
use super::guide::{Extent, Guide};
use super::tactics::Tactics;
use crate::automata::{Unfolder, kind};
use crate::bdd::{Bdd, LEAF_LEVEL, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::phase::Phase;
use crate::spec::{Role, Spec};
use crate::strategy::{Policy, Reply};

pub(super) struct Solver {
    pub(super) game: Game,
    tactics: Tactics,
    budget: Budget,
    /// The guide, until it is finished and the game follows it.
    guide: Option<Guide>,
    has_counted: bool,
    explorers: [Explorer; 2],
    /// The explorer that answered last.
    leader: usize,
    pub(super) initial: Bdd,
    /// Diagrams that the caller holds on to.
    pub(super) held: Vec<Bdd>,
}

fn explorers(budget: &Budget) -> [Explorer; 2] {
    [Order::Promising, Order::Shallow].map(|order| Explorer::new(order, budget))
}

impl Solver {
    /// `extent` says how much of the guide is needed if there are no hidden inputs.
    pub(super) fn new(
        spec: &Spec,
        unfolder: Unfolder,
        initial: Bdd,
        extent: Extent,
        tactics: Tactics,
    ) -> Budgeted<Solver> {
        let budget = unfolder.bdd.budget().clone();
        let mut game = Game::new(spec, unfolder, initial)?;
        let guide = match tactics.guided {
            true => Some(Guide::new(&game.cases(initial)?, extent)),
            false => None,
        };
        Ok(Solver {
            game,
            tactics,
            guide,
            has_counted: false,
            explorers: explorers(&budget),
            leader: 0,
            initial,
            held: vec![initial],
            budget,
        })
    }

    pub(super) fn wins_at_once(&mut self) -> Budgeted<bool> {
        let stops = self.game.stops(self.initial)?;
        self.game.can_force(stops)
    }

    /// Works on the guide for some steps.
    pub(super) fn prepare(&mut self, steps: u64) -> Budgeted<()> {
        if self.guide.is_none() {
            return Ok(());
        }
        self.budget.enter(Phase::ObservableGame);
        let finished = self.run(steps, |solver| match &mut solver.guide {
            Some(guide) => guide.advance(&mut solver.game.unfolder),
            None => Ok(false),
        })?;
        if let Some(guide) = self.guide.take_if(|_| finished) {
            self.game.follow(guide);
            self.explorers = explorers(&self.budget);
        }
        Ok(())
    }

    /// Searches for about `steps` steps. If that decides a belief, it gives the belief's number.
    pub(super) fn search(&mut self, belief: Bdd, steps: u64) -> Budgeted<Option<usize>> {
        self.budget.enter(Phase::Search);
        let (budget, tactics) = (self.budget.clone(), self.tactics);
        let is_worth_it = steps >= tactics.counting_from && self.game.has_backtracked();
        if self.game.guide.is_some()
            && !self.has_counted
            && (is_worth_it || tactics.counting_from == 0)
        {
            self.has_counted = budget.within(steps, || self.game.count_worlds())?.is_some();
        }
        let mut shares = tactics
            .quarters
            .map(|quarters| steps.div_ceil(4).saturating_mul(quarters));
        if shares[0] > 0 && (steps < tactics.shallow_from || self.game.knows_the_way()) {
            shares[1] = 0;
        }
        for (at, share) in shares.into_iter().enumerate().filter(|turn| turn.1 > 0) {
            let aim = || self.explorers[at].aim_at(&mut self.game, belief);
            if let Some(root) = budget.within(share, aim)?
                && self.run(share, |solver| {
                    solver.explorers[at].advance(&mut solver.game)
                })?
            {
                self.leader = at;
                return Ok(Some(root));
            }
        }
        Ok(None)
    }

    /// Repeats `advance` until it has finished or `steps` are spent, and tells which. A call that
    /// is interrupted starts again next time, so the last one may overrun.
    fn run(
        &mut self,
        steps: u64,
        mut advance: impl FnMut(&mut Solver) -> Budgeted<bool>,
    ) -> Budgeted<bool> {
        let budget = self.budget.clone();
        let until = budget.steps().saturating_add(steps);
        let finished = budget.within(steps.saturating_mul(3), || {
            while budget.steps() < until {
                self.tidy();
                if !advance(self)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        Ok(finished == Some(true))
    }

    pub(super) fn tidy(&mut self) {
        if self.game.unfolder.bdd.is_cluttered() || self.tactics.always_sweeps {
            let mut roots = self.held.clone();
            if let Some(guide) = &mut self.guide {
                guide.keep(&mut roots);
            }
            for explorer in &mut self.explorers {
                explorer.keep(&mut roots);
            }
            let busy = self.explorers.iter().flat_map(Explorer::busy).collect();
            self.game.sweep(roots, &busy);
        }
    }

    /// The explorer whose numbers [`Solver::search`] last gave.
    pub(super) fn explorer(&self) -> &Explorer {
        &self.explorers[self.leader]
    }

    pub(super) fn beliefs(&self) -> usize {
        let explorers = self.explorers.iter();
        explorers.map(|explorer| explorer.records.len()).sum()
    }

    /// A won belief's letters with where each set leads, the quickest first.
    pub(super) fn ways_to_win(&self, number: usize) -> Vec<(Bdd, Option<usize>)> {
        let record = &self.explorer().records[number];
        let wins = record.wins.iter().map(|link| (link.letters, Some(link.to)));
        [(record.stops, None)].into_iter().chain(wins).collect()
    }

    /// If a decided belief is lost: letters that the environment can force, and that keep it lost.
    pub(super) fn trap(&mut self, number: usize) -> Budgeted<Option<Bdd>> {
        self.explorers[self.leader].trap(&mut self.game, number)
    }

    /// The propositions that a conjunction makes true.
    fn set_by(&self, cube: Bdd) -> Vec<PropositionId> {
        let unfolder = &self.game.unfolder;
        let values = unfolder.values(&unfolder.bdd.satisfy(cube)).into_iter();
        values.filter_map(|(id, on)| on.then_some(id)).collect()
    }
}

impl Policy for Solver {
    fn decide(&mut self, position: usize, into: &mut Manager) -> Budgeted<(Bdd, Vec<Reply>)> {
        self.tidy();
        let (mut diagram, mut replies, mut unanswered) = (Bdd::FALSE, Vec::new(), Bdd::TRUE);
        for (letters, next) in self.ways_to_win(position) {
            loop {
                let wanted = self.game.unfolder.bdd.and(letters, unanswered)?;
                if wanted == Bdd::FALSE {
                    break;
                }
                let outputs = self.game.example(Role::Output, wanted)?;
                let bdd = &mut self.game.unfolder.bdd;
                let observations = bdd.at(kind::OUTPUT, outputs, wanted)?;
                diagram = bdd.ite(observations, Bdd::leaf(replies.len()), diagram)?;
                unanswered = bdd.and_not(unanswered, observations)?;
                bdd.charge(size_of::<Reply>())?;
                let on = self.set_by(outputs);
                replies.push(Reply { on, next });
            }
        }
        let source = &self.game.unfolder.bdd;
        let copy = into.import(source, diagram, LEAF_LEVEL, &mut Memo::default(), Ok)?;
        Ok((copy, replies))
    }

    fn proposition(&self, level: Level) -> PropositionId {
        self.game.unfolder.proposition(level)
    }
}
