//! Depth-first search of the AND/OR graph of beliefs.
//!
//! Only wins are recorded. A vertex that cannot win yet waits on whatever blocks it and is woken if
//! that wins, so no loss ever rests on a belief still being explored. When nothing is left to do,
//! the waiting vertices form a trap that the environment can keep the system in.
//!
//! A move that looks worse than staying put is postponed until nothing better is left anywhere.
//! Otherwise one wrong turn would have the search exhaust everything beneath it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::moves::{HOPELESS, Moves, Score};
use super::subsumption::Subsumption;
use super::worlds::Worlds;
use crate::automata::{SetId, Sets};
use crate::bdd::{Bdd, LEAF_LEVEL};
use crate::budget::{Budget, Budgeted, Claim};
use crate::ordering::sorted_by;
use crate::spec::{Player, Spec};

const BYTES_PER_VERTEX: usize = 256;
const BYTES_PER_CHILD: usize = 64;

/// A belief, where the first mover chooses, or the diagram left for the second mover.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Vertex {
    Belief(SetId),
    Reply(Bdd),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Ready,
    /// On the stack, waiting or postponed.
    Open,
    /// In at most this many steps.
    Won(usize),
}

#[derive(Default)]
struct Record {
    status: Status,
    /// In the order to try them; `None` until the vertex is expanded.
    children: Option<Vec<(Score, Vertex)>>,
    tried: usize,
    /// A child that scores worse than this is postponed.
    tolerated: Score,
    /// For the environment's vertices: the most steps that a child tried so far needs.
    longest: usize,
    waiting: Vec<Vertex>,
}

pub(crate) struct Explorer<W> {
    moves: Moves<W>,
    records: FxHashMap<Vertex, Record>,
    subsumption: Subsumption,
    /// Vertices that were woken or interrupted and have work left.
    deferred: Vec<Vertex>,
    /// The system's vertices by the score of their next child; among equals, the newest first.
    postponed: BinaryHeap<(Reverse<Score>, usize, Vertex)>,
    expanded: usize,
    claim: Claim,
}

impl<W: Worlds> Explorer<W> {
    pub(crate) fn new(spec: &Spec, worlds: W, budget: &Budget) -> Self {
        Explorer {
            moves: Moves::new(spec, worlds, budget),
            records: FxHashMap::default(),
            subsumption: Subsumption::default(),
            deferred: Vec::new(),
            postponed: BinaryHeap::new(),
            expanded: 0,
            claim: budget.claim(),
        }
    }

    pub(crate) fn belief(&mut self, members: &[usize]) -> Budgeted<SetId> {
        self.moves.subsets.sets.of(members.iter().copied())
    }

    /// Whether the system can force a win from a belief. Later calls reuse this one's work.
    pub(crate) fn wins(&mut self, belief: SetId) -> Budgeted<bool> {
        let root = Vertex::Belief(belief);
        let mut stack = Vec::new();
        let result = self.search(root, &mut stack);
        for vertex in stack {
            self.defer(vertex);
        }
        result
    }

    /// A bound on the steps that the system needs from a belief, if it can force a win.
    pub(crate) fn steps_to_win(&mut self, belief: SetId) -> Budgeted<Option<usize>> {
        self.wins(belief)?;
        Ok(self.won_superset(belief).map(|(_, steps)| steps))
    }

    fn search(&mut self, root: Vertex, stack: &mut Vec<Vertex>) -> Budgeted<bool> {
        self.deferred.push(root);
        while !matches!(self.record(root).status, Status::Won(_)) {
            self.claim.budget().spend(4)?;
            match stack.last() {
                Some(&vertex) => match self.advance(vertex)? {
                    Some(child) => {
                        self.record(child).status = Status::Open;
                        stack.push(child);
                    }
                    None => drop(stack.pop()),
                },
                None => {
                    let Some(vertex) = self.deferred.pop().or_else(|| self.resume()) else {
                        return Ok(false);
                    };
                    if self.record(vertex).status == Status::Ready {
                        self.record(vertex).status = Status::Open;
                        stack.push(vertex);
                    }
                }
            }
        }
        Ok(true)
    }

    fn resume(&mut self) -> Option<Vertex> {
        let (Reverse(score), _, vertex) = self.postponed.pop()?;
        let record = self.record(vertex);
        record.tolerated = record.tolerated.max(score);
        if record.status == Status::Open {
            record.status = Status::Ready;
        }
        Some(vertex)
    }

    fn record(&mut self, vertex: Vertex) -> &mut Record {
        self.records.entry(vertex).or_default()
    }

    fn defer(&mut self, vertex: Vertex) {
        if self.record(vertex).status == Status::Open {
            self.record(vertex).status = Status::Ready;
            self.deferred.push(vertex);
        }
    }

    fn system_chooses(&self, vertex: Vertex) -> bool {
        matches!(vertex, Vertex::Belief(_)) == (self.moves.subsets.alphabet.first == Player::System)
    }

    /// Works on a vertex until it wins or must wait, or else returns a child to explore first.
    fn advance(&mut self, vertex: Vertex) -> Budgeted<Option<Vertex>> {
        if self.record(vertex).status != Status::Open
            || (self.record(vertex).children.is_none() && !self.expand(vertex)?)
        {
            return Ok(None);
        }
        let system = self.system_chooses(vertex);
        loop {
            let record = self.record(vertex);
            let tolerated = record.tolerated;
            let Some(&(score, child)) = record
                .children
                .as_ref()
                .and_then(|children| children.get(record.tried))
            else {
                if !system {
                    let longest = record.longest;
                    self.win_through(vertex, longest);
                }
                return Ok(None);
            };
            match self.record(child).status {
                Status::Ready if system && score > tolerated => {
                    self.postponed.push((Reverse(score), self.expanded, vertex));
                    return Ok(None);
                }
                Status::Ready => return Ok(Some(child)),
                Status::Won(steps) if system => {
                    self.win_through(vertex, steps);
                    return Ok(None);
                }
                Status::Won(steps) => {
                    self.record(vertex).longest = self.record(vertex).longest.max(steps)
                }
                Status::Open => {
                    self.record(child).waiting.push(vertex);
                    if !system {
                        return Ok(None);
                    }
                }
            }
            self.record(vertex).tried += 1;
        }
    }

    /// Lists a vertex's children, unless what is already known settles it or makes it wait.
    fn expand(&mut self, vertex: Vertex) -> Budgeted<bool> {
        let (diagram, cut, itself) = match vertex {
            Vertex::Reply(diagram) => (diagram, LEAF_LEVEL, diagram),
            Vertex::Belief(Sets::LOST) => return Ok(false),
            Vertex::Belief(belief) => {
                if let Some((_, steps)) = self.won_superset(belief) {
                    self.win(vertex, steps);
                    return Ok(false);
                }
                let sets = &self.moves.subsets.sets;
                if let Some(subset) =
                    self.subsumption
                        .open_subset(sets, belief, self.claim.budget())?
                {
                    self.record(Vertex::Belief(subset)).waiting.push(vertex);
                    return Ok(false);
                }
                let cut = self.moves.subsets.alphabet.second_mover();
                (self.moves.of_belief(belief)?, cut, Bdd::leaf(belief))
            }
        };
        let mut children = Vec::new();
        for part in self.moves.subsets.bdd.below(diagram, cut)? {
            let child = match vertex {
                Vertex::Belief(_) => Vertex::Reply(part),
                Vertex::Reply(_) => Vertex::Belief(part.index()),
            };
            children.push((self.moves.score(part)?, child));
        }
        self.claim
            .grow(BYTES_PER_VERTEX + BYTES_PER_CHILD * children.len())?;
        children = sorted_by(children, |&(score, _)| [score, 0, 0]);
        if self.system_chooses(vertex) {
            children.retain(|&(score, _)| score != HOPELESS);
        } else {
            children.reverse();
        }
        self.record(vertex).tolerated = self.moves.score(itself)?;
        self.record(vertex).children = Some(children);
        if let Vertex::Belief(belief) = vertex {
            self.subsumption.add_open(&self.moves.subsets.sets, belief);
            self.expanded += 1;
            self.claim.budget().report_count(self.expanded);
        }
        Ok(true)
    }

    /// A won belief that holds all of this one, with its steps.
    fn won_superset(&self, belief: SetId) -> Option<(SetId, usize)> {
        let sets = &self.moves.subsets.sets;
        if belief == Sets::LOST {
            None
        } else if sets
            .members(belief)
            .all(|state| self.moves.worlds.accepts(state))
        {
            Some((belief, 0))
        } else {
            self.subsumption.won_superset(sets, belief)
        }
    }

    /// Wins a vertex whose chosen children win in `steps`. Leaving a belief takes a step.
    fn win_through(&mut self, vertex: Vertex, steps: usize) {
        self.win(
            vertex,
            steps + usize::from(matches!(vertex, Vertex::Belief(_))),
        );
    }

    fn win(&mut self, vertex: Vertex, steps: usize) {
        let mut won = vec![(vertex, steps)];
        while let Some((vertex, steps)) = won.pop() {
            let record = self.record(vertex);
            if matches!(record.status, Status::Won(_)) {
                continue;
            }
            record.status = Status::Won(steps);
            let waiting = std::mem::take(&mut record.waiting);
            if let (Vertex::Belief(belief), true) = (vertex, record.children.is_some()) {
                self.subsumption
                    .mark_won(&self.moves.subsets.sets, belief, steps);
            }
            for waiter in waiting {
                if self.system_chooses(waiter)
                    && self.record(waiter).children.is_some()
                    && self.is_child(vertex, waiter)
                {
                    won.push((
                        waiter,
                        steps + usize::from(matches!(waiter, Vertex::Belief(_))),
                    ));
                } else {
                    self.defer(waiter);
                }
            }
        }
    }

    /// Beliefs and replies alternate, so a belief that waits on a belief waits on a subset instead.
    fn is_child(&self, vertex: Vertex, waiter: Vertex) -> bool {
        matches!(vertex, Vertex::Belief(_)) != matches!(waiter, Vertex::Belief(_))
    }
}
