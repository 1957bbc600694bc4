//! Depth-first search of the AND/OR graph of beliefs.
//!
//! Only wins are recorded. A vertex that cannot win yet waits on whatever blocks it and is woken if
//! that wins, so no loss ever rests on a belief still being explored. When nothing is left to do,
//! the waiting vertices form a trap that the environment can keep the system in. A subset of a won
//! belief is won; a superset of any other explored belief waits on it.

use rustc_hash::FxHashMap;

use super::worlds::Worlds;
use crate::automata::{Alphabet, SetId, Sets, Subsets};
use crate::bdd::{Bdd, LEAF_LEVEL, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted, Claim};
use crate::spec::{Player, Role, Spec};
use crate::strategy::Policy;

const BYTES_PER_VERTEX: usize = 192;

/// A belief, where the first mover chooses, or the diagram left for the second mover.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Belief(SetId),
    Reply(Bdd),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Ready,
    /// On the stack, or waiting.
    Open,
    /// In at most this many steps.
    Won(usize),
}

#[derive(Default)]
struct Record {
    status: Status,
    /// In the order to try them; `None` until the vertex is expanded.
    children: Option<Vec<Vertex>>,
    tried: usize,
    /// For the environment's vertices: the most steps that a child tried so far needs.
    longest: usize,
    waiting: Vec<Vertex>,
}

pub(crate) struct Explorer<W> {
    pub(crate) subsets: Subsets,
    worlds: W,
    records: FxHashMap<Vertex, Record>,
    /// Vertices that were woken or interrupted and have work left.
    deferred: Vec<Vertex>,
    /// Won beliefs under each of their members; expanded beliefs under their last member.
    won_with: FxHashMap<u32, Vec<(SetId, usize)>>,
    expanded_with: FxHashMap<u32, Vec<SetId>>,
    /// The worst distance and the size of the belief that a diagram leads to under best play.
    scores: Memo<(usize, usize)>,
    expanded: usize,
    claim: Claim,
}

impl<W: Worlds> Explorer<W> {
    pub(crate) fn new(spec: &Spec, worlds: W, budget: &Budget) -> Self {
        Explorer {
            subsets: Subsets::new(spec, budget),
            worlds,
            records: FxHashMap::default(),
            deferred: Vec::new(),
            won_with: FxHashMap::default(),
            expanded_with: FxHashMap::default(),
            scores: Memo::default(),
            expanded: 0,
            claim: budget.claim(),
        }
    }

    pub(super) fn expanded(&self) -> usize {
        self.expanded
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
                    let Some(vertex) = self.deferred.pop() else {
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
        matches!(vertex, Vertex::Belief(_)) == (self.subsets.alphabet.first == Player::System)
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
            let Some(&child) = record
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
        let (diagram, cut) = match vertex {
            Vertex::Reply(diagram) => (diagram, LEAF_LEVEL),
            Vertex::Belief(Sets::LOST) => return Ok(false),
            Vertex::Belief(belief) => {
                if let Some((_, steps)) = self.won_superset(belief) {
                    self.win(vertex, steps);
                    return Ok(false);
                }
                if let Some(subset) = self.open_subset(belief)? {
                    self.record(Vertex::Belief(subset)).waiting.push(vertex);
                    return Ok(false);
                }
                (self.moves(belief)?, self.subsets.alphabet.second_mover())
            }
        };
        let mut scored = self
            .subsets
            .bdd
            .below(diagram, cut)?
            .into_iter()
            .map(|part| Ok((self.score(part)?, part)))
            .collect::<Budgeted<Vec<_>>>()?;
        self.claim.grow(BYTES_PER_VERTEX * (1 + scored.len()))?;
        scored.sort_by_key(|&(score, _)| score);
        if self.system_chooses(vertex) {
            scored.retain(|&((distance, _), _)| distance != usize::MAX);
        } else {
            scored.reverse();
        }
        let child = |(_, part): (_, Bdd)| {
            if cut == LEAF_LEVEL {
                Vertex::Belief(part.index())
            } else {
                Vertex::Reply(part)
            }
        };
        self.record(vertex).children = Some(scored.into_iter().map(child).collect());
        if let Vertex::Belief(belief) = vertex
            && let Some(&last) = self.subsets.sets.get(belief).last()
        {
            self.expanded_with.entry(last).or_default().push(belief);
            self.expanded += 1;
            self.claim.budget().report_count(self.expanded);
        }
        Ok(true)
    }

    fn score(&mut self, diagram: Bdd) -> Budgeted<(usize, usize)> {
        let Subsets {
            bdd,
            alphabet,
            sets,
            ..
        } = &self.subsets;
        bdd.fold(diagram, LEAF_LEVEL, &mut self.scores, |part| {
            Ok(match part {
                Part::Below(leaf) if leaf.index() == Sets::LOST => (usize::MAX, 0),
                Part::Below(leaf) => (
                    sets.members(leaf.index())
                        .map(|state| self.worlds.distance(state))
                        .max()
                        .unwrap_or(0),
                    sets.get(leaf.index()).len(),
                ),
                Part::Branch(level, low, high) if alphabet.role(level) == Some(Role::Output) => {
                    low.min(high)
                }
                Part::Branch(_, low, high) => low.max(high),
            })
        })
    }

    /// The won belief holding all of this one that wins soonest, with its steps.
    fn won_superset(&self, belief: SetId) -> Option<(SetId, usize)> {
        let sets = &self.subsets.sets;
        if belief == Sets::LOST {
            return None;
        }
        if sets.members(belief).all(|state| self.worlds.accepts(state)) {
            return Some((belief, 0));
        }
        let candidates = sets
            .get(belief)
            .iter()
            .map(|state| self.won_with.get(state))
            .min_by_key(|list| list.map(Vec::len))??;
        candidates
            .iter()
            .copied()
            .filter(|&(won, _)| sets.is_subset(belief, won))
            .min_by_key(|&(_, steps)| steps)
    }

    fn open_subset(&self, belief: SetId) -> Budgeted<Option<SetId>> {
        let sets = &self.subsets.sets;
        for candidates in sets
            .get(belief)
            .iter()
            .filter_map(|state| self.expanded_with.get(state))
        {
            self.claim.budget().spend(candidates.len())?;
            let blocks = |&other: &SetId| {
                sets.is_subset(other, belief)
                    && !matches!(self.records[&Vertex::Belief(other)].status, Status::Won(_))
            };
            if let Some(subset) = candidates.iter().copied().find(blocks) {
                return Ok(Some(subset));
            }
        }
        Ok(None)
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
                for &state in self.subsets.sets.get(belief) {
                    self.won_with
                        .entry(state)
                        .or_default()
                        .push((belief, steps));
                }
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

impl<W: Worlds> Policy for Explorer<W> {
    fn diagrams(&self) -> (&Manager, &Alphabet) {
        (&self.subsets.bdd, &self.subsets.alphabet)
    }

    fn moves(&mut self, belief: SetId) -> Budgeted<Bdd> {
        let members: Vec<_> = self.subsets.sets.members(belief).collect();
        let diagrams = members
            .into_iter()
            .map(|state| self.worlds.project(state, &mut self.subsets))
            .collect::<Budgeted<Vec<_>>>()?;
        self.subsets.unite(&diagrams)
    }

    fn continuation(&self, belief: SetId) -> Option<SetId> {
        self.won_superset(belief)
            .filter(|&(_, steps)| steps > 0)
            .map(|(superset, _)| superset)
    }

    fn steps_left(&mut self, choice: Bdd) -> Budgeted<usize> {
        let mut longest = 0;
        for belief in self.subsets.bdd.leaves(choice)? {
            let Some((_, steps)) = self.won_superset(belief) else {
                return Ok(usize::MAX);
            };
            longest = longest.max(steps);
        }
        Ok(longest)
    }
}
