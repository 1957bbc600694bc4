//! A forward search of the AND/OR graph of beliefs, one letter at a time.
//!
//! What one letter shows is applied to all letters at once. If it leads to a won belief, every
//! letter that leaves no more to do is won. If not, every letter that leaves at least as much is
//! *blocked*. Both rest on monotonicity: a strategy that meets an obligation meets all that it
//! implies.
//!
//! The search is depth first, but a move that looks worse than the last one is put off until nothing
//! better is left anywhere. Otherwise one wrong turn would have the search exhaust all beneath it.
//!
//! Only wins are recorded. A belief waits on whatever blocks it and is woken if that wins, so no
//! loss ever rests on a belief still being explored. When everything that the start waits on is
//! stuck, those beliefs form a trap that the environment can keep the system in.
//!
//! Such monotonicity is also behind the antichains of De Wulf, Doyen and Raskin, "A Lattice Theory
//! for Solving Games of Imperfect Information" (2006).

mod narrowing;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::game::{Game, Letter};
use super::subsumption::{Relative, Subsumption};
use crate::automata::kind;
use crate::bdd::Bdd;
use crate::budget::{Budget, Budgeted, Claim};
use crate::ordering::sorted_by;
use crate::search::ids::BeliefId;
use crate::technique::Technique;
use crate::tuning::symbolic as tuning;
use crate::variable::{Player, Role};
use narrowing::Narrowing;

const BYTES_PER_BELIEF: usize = 320;
const BYTES_PER_LINK: usize = 48;
/// The priority of a belief that is new or has been woken.
const URGENT: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// There are letters left to try. A lower priority comes first.
    Active(usize),
    Stuck,
    /// In at most this many steps.
    Won(usize),
}

/// Some visible letters, and the belief whose outcome decides them.
#[derive(Clone, Copy)]
struct Link {
    letters: Bdd,
    to: BeliefId,
}

struct Record {
    status: Status,
    /// A letter that costs more than this is put off.
    tolerated: usize,
    /// The letter being tried, and the belief that it has led to.
    trying: Option<(Letter, BeliefId)>,
    /// Where the system may stop. Once the belief is won, only with the outputs that it will set.
    stops: Bdd,
    wins: Vec<Link>,
    blocks: Vec<Link>,
    /// The letters of `stops` and `wins`.
    won: Bdd,
    /// The letters of `blocks`, unless one of them has won since.
    blocked: Option<Bdd>,
    waiting: Vec<BeliefId>,
}

pub(super) struct Explorer {
    records: IndexMap<Bdd, Record, FxBuildHasher>,
    subsumption: Subsumption,
    root: BeliefId,
    stack: Vec<BeliefId>,
    /// Active beliefs by priority; among equals, the newest first.
    queue: BinaryHeap<(Reverse<usize>, BeliefId)>,
    /// How many letters may be tried before the queue is rebuilt.
    until_review: usize,
    narrowing: Option<Narrowing>,
    /// After a narrowing that was of little use, the next waits until there are this many beliefs.
    narrows_again_at: usize,
    claim: Claim,
}

impl Explorer {
    pub(super) fn new(budget: &Budget) -> Explorer {
        Explorer {
            records: IndexMap::default(),
            subsumption: Subsumption::default(),
            root: BeliefId::START,
            stack: Vec::new(),
            queue: BinaryHeap::new(),
            until_review: 0,
            narrowing: None,
            narrows_again_at: 0,
            claim: budget.claim(),
        }
    }

    /// Makes `belief` the root of the search. Returns its id, or that of a won belief which
    /// subsumes it. Earlier work is kept.
    pub(super) fn aim_at(&mut self, game: &mut Game, belief: Bdd) -> Budgeted<BeliefId> {
        let relative = self.relative(game, belief)?;
        let root = match relative.filter(|&x| self.steps(x).is_some() || self.belief(x) == belief) {
            Some(known) => known,
            None => self.add(game, belief, URGENT)?,
        };
        if root != self.root {
            self.root = root;
            self.stack.clear();
            self.narrowing = None;
            self.until_review = 0;
        }
        Ok(root)
    }

    /// A bound on the steps that a belief needs, if it is known to be won.
    pub(super) fn steps(&self, id: BeliefId) -> Option<usize> {
        match self.records[id].status {
            Status::Won(steps) => Some(steps),
            _ => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// A won belief's letters with where each set leads, the quickest first. `None` stands for a stop.
    pub(super) fn ways_to_win(&self, id: BeliefId) -> Vec<(Bdd, Option<BeliefId>)> {
        let record = &self.records[id];
        let wins = record.wins.iter().map(|link| (link.letters, Some(link.to)));
        [(record.stops, None)].into_iter().chain(wins).collect()
    }

    /// For a decided belief that is not won, the letters that are known to leave it so.
    pub(super) fn trap(&mut self, game: &mut Game, id: BeliefId) -> Budgeted<Option<Bdd>> {
        if self.steps(id).is_some() {
            return Ok(None);
        }
        let viable = game.estimate(self.belief(id))?.finite;
        let blocked = self.blocked(game, id)?;
        let bdd = &mut game.progression.bdd;
        let closed = bdd.ite(viable, blocked, Bdd::TRUE)?;
        bdd.and_not(closed, self.records[id].won).map(Some)
    }

    /// Does a little work, and tells whether any is left. An interrupted call can be repeated.
    pub(super) fn advance(&mut self, game: &mut Game) -> Budgeted<bool> {
        self.claim.budget().spend(16)?;
        if self.steps(self.root).is_some() {
            return Ok(false);
        }
        match self.stack.last() {
            Some(&id) => self.work_on(game, id)?,
            None => return self.resume(),
        }
        Ok(true)
    }

    /// Takes the next belief from the queue.
    fn resume(&mut self) -> Budgeted<bool> {
        if self.until_review == 0 || self.queue.is_empty() {
            self.review()?;
        }
        let Some((Reverse(priority), id)) = self.queue.pop() else {
            return Ok(false);
        };
        let record = &mut self.records[id];
        if record.status == Status::Active(priority) {
            record.tolerated = record.tolerated.max(priority);
            self.stack.push(id);
        }
        Ok(true)
    }

    /// Fills the queue with just the active beliefs that the root waits on.
    fn review(&mut self) -> Budgeted<()> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([self.root]), vec![self.root]);
        let mut links = 0;
        self.queue.clear();
        while let Some(id) = pending.pop() {
            let record = &self.records[id];
            if let Status::Active(priority) = record.status {
                self.queue.push((Reverse(priority), id));
            }
            let blockers = record.blocks.iter().map(|link| link.to);
            let awaited = blockers.chain(record.trying.map(|trying| trying.1));
            pending.extend(awaited.filter(|&other| seen.insert(other)));
            links += record.blocks.len();
        }
        self.until_review = 1 + links / tuning::LINKS_PER_LETTER;
        self.claim.budget().spend(links)
    }

    /// Takes note of the last letter tried in a belief, and tries another.
    fn work_on(&mut self, game: &mut Game, id: BeliefId) -> Budgeted<()> {
        self.link(game, id)?;
        if self
            .narrowing
            .as_ref()
            .is_some_and(|narrowing| narrowing.parent == id)
        {
            return self.narrow(game);
        }
        let (belief, won) = (self.belief(id), self.records[id].won);
        if game.can_force(won)? {
            return self.win(game, id);
        }
        let blocked = self.blocked(game, id)?;
        let Some((letter, cost)) = game.choose(belief, won, blocked)? else {
            self.records[id].status = Status::Stuck;
            self.stack.pop();
            return Ok(());
        };
        let budget = self.claim.budget();
        let is_put_off =
            budget.allows(Technique::Deferral) && cost.index() > self.records[id].tolerated;
        if budget.count_if(Technique::Deferral, is_put_off) {
            self.enqueue(id, cost.index());
            self.stack.pop();
            return Ok(());
        }
        let successor = game.successor(belief, letter)?;
        let next = match self.relative(game, successor)? {
            Some(known) => known,
            None => {
                let new = self.add(game, successor, cost.index())?;
                self.stack.push(new);
                new
            }
        };
        self.records[id].trying = Some((letter, next));
        self.until_review = self.until_review.saturating_sub(1);
        Ok(())
    }

    fn belief(&self, id: BeliefId) -> Bdd {
        *self
            .records
            .get_index(id.index())
            .expect("a known belief")
            .0
    }

    fn enqueue(&mut self, id: BeliefId, priority: usize) {
        self.records[id].status = Status::Active(priority);
        self.queue.push((Reverse(priority), id));
    }

    fn add(&mut self, game: &mut Game, belief: Bdd, tolerated: usize) -> Budgeted<BeliefId> {
        let stops = game.stops(belief)?;
        self.claim.grow(BYTES_PER_BELIEF)?;
        self.claim.budget().report_count(self.records.len());
        self.subsumption.add(&game.progression.bdd, belief)?;
        let record = Record {
            status: Status::Active(URGENT),
            tolerated,
            trying: None,
            stops,
            wins: Vec::new(),
            blocks: Vec::new(),
            won: stops,
            blocked: Some(Bdd::FALSE),
            waiting: Vec::new(),
        };
        Ok(BeliefId::at(self.records.insert_full(belief, record).0))
    }

    /// A known belief that decides this one: itself, a harder one that is won, or an easier one
    /// that has to be won first.
    fn relative(&mut self, game: &mut Game, belief: Bdd) -> Budgeted<Option<BeliefId>> {
        if let Some(itself) = self.records.get_index_of(&belief) {
            return Ok(Some(BeliefId::at(itself)));
        } else if game.is_solved_exactly() && self.records.len() > tuning::MAX_BELIEFS_TO_SHRINK {
            return Ok(None);
        }
        let (bdd, records) = (&mut game.progression.bdd, &self.records);
        let quickest = |id: BeliefId| match records[id].status {
            Status::Won(steps) => steps,
            _ => usize::MAX - id.index(),
        };
        let budget = self.claim.budget();
        for (relative, technique) in [
            (Relative::HarderAndWon, Technique::Subsumption),
            (Relative::EasierAndOpen, Technique::Waiting),
        ] {
            if budget.allows(technique)
                && let Some(found) = self.subsumption.find(bdd, belief, relative, quickest)?
            {
                budget.count_if(technique, true);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Marks the letter being tried as won or blocked, with all that its successor subsumes.
    fn link(&mut self, game: &mut Game, id: BeliefId) -> Budgeted<()> {
        let Some((letter, to)) = self.records[id].trying else {
            return Ok(());
        };
        let (belief, other) = (self.belief(id), self.belief(to));
        self.claim.grow(BYTES_PER_LINK)?;
        // A system that moves first is likely to keep its move, so other moves can wait.
        let outputs = (game.first() == Player::System).then_some(letter.outputs);
        let is_won = self.steps(to).is_some();
        let alone = game
            .progression
            .bdd
            .and(letter.outputs, letter.observation)?;
        let letters = match is_won {
            _ if !self.claim.budget().allows(Technique::LetterSets) => alone,
            true => game.no_harder_than(belief, other, outputs)?,
            false => {
                let is_early = self.records[id].blocks.len() < tuning::SINGLE_BLOCKS;
                game.no_easier_than(belief, other, outputs.filter(|_| is_early))?
            }
        };
        self.claim
            .budget()
            .count_if(Technique::LetterSets, letters != alone);
        if is_won {
            let record = &mut self.records[id];
            record.won = game.progression.bdd.or(record.won, letters)?;
            record.wins.push(Link { letters, to });
        } else {
            self.consider_narrowing(game, id, to)?;
            self.block(game, id, Link { letters, to })?;
        }
        self.records[id].trying = None;
        Ok(())
    }

    fn block(&mut self, game: &mut Game, id: BeliefId, link: Link) -> Budgeted<()> {
        let record = &mut self.records[id];
        if let Some(blocked) = record.blocked {
            record.blocked = Some(game.progression.bdd.or(blocked, link.letters)?);
        }
        record.blocks.push(link);
        self.records[link.to].waiting.push(id);
        Ok(())
    }

    fn blocked(&mut self, game: &mut Game, id: BeliefId) -> Budgeted<Bdd> {
        let record = &mut self.records[id];
        if record.blocked.is_none() {
            let mut letters = record.blocks.iter().map(|link| link.letters);
            let bdd = &mut game.progression.bdd;
            record.blocked = Some(letters.try_fold(Bdd::FALSE, |all, more| bdd.or(all, more))?);
        }
        Ok(record.blocked.unwrap_or(Bdd::FALSE))
    }

    /// Keeps just the links that the win needs, and wakes whatever waits on it.
    fn win(&mut self, game: &mut Game, id: BeliefId) -> Budgeted<()> {
        let record = &self.records[id];
        let quickest = |link: &Link| self.steps(link.to).unwrap_or(0);
        let (mut stops, mut wins) = (record.stops, sorted_by(record.wins.clone(), quickest));
        if game.first() == Player::System {
            let winning = game
                .progression
                .bdd
                .for_every(kind::OBSERVABLE, record.won)?;
            let outputs = game.example(Role::Output, winning)?;
            let (bdd, mut left) = (&mut game.progression.bdd, outputs);
            for letters in [&mut stops]
                .into_iter()
                .chain(wins.iter_mut().map(|x| &mut x.letters))
            {
                *letters = bdd.and(*letters, left)?;
                left = bdd.and_not(left, *letters)?;
            }
            wins.retain(|link| link.letters != Bdd::FALSE);
        }
        self.subsumption.mark_won(id);
        let longest = wins.iter().filter_map(|link| self.steps(link.to)).max();
        let record = &mut self.records[id];
        record.status = Status::Won(1 + longest.unwrap_or(0));
        (record.stops, record.wins, record.blocks) = (stops, wins, Vec::new());
        record.won = Bdd::FALSE;
        record.blocked = None;
        for waiter in std::mem::take(&mut record.waiting) {
            if self.steps(waiter).is_none() {
                let record = &mut self.records[waiter];
                record.blocks.retain(|link| link.to != id);
                record.blocked = None;
                self.enqueue(waiter, URGENT);
            }
        }
        self.stack.pop();
        Ok(())
    }

    /// The beliefs that will be worked on again soon.
    pub(super) fn busy(&self) -> impl Iterator<Item = Bdd> {
        self.stack.iter().map(|&id| self.belief(id))
    }

    pub(super) fn keep(&mut self, roots: &mut Vec<Bdd>) {
        self.subsumption.forget_nodes();
        for (&belief, record) in &self.records {
            roots.extend([belief, record.stops, record.won]);
            roots.extend(record.blocked);
            let tried = record.trying.iter();
            roots.extend(tried.flat_map(|(letter, _)| [letter.outputs, letter.observation]));
            let links = record.wins.iter().chain(&record.blocks);
            roots.extend(links.map(|link| link.letters));
        }
    }
}
