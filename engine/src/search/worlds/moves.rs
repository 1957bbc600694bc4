//! Listing a belief's moves, by following the diagrams of all its worlds down the outputs at once.
//!
//! Outputs that no diagram tests are never branched on, so moves that do the same in every world are
//! listed once. A partial move is given up as soon as an observation holds more weight than can be won, or
//! a failed world. Whether a partial move can be completed then depends only on the weights so far and on
//! the worlds that are left, so of many symmetric dead ends just one is walked.

use rustc_hash::FxHashSet;

use super::{World, Worlds};
use crate::bdd::{Bdd, LEAF_LEVEL, Level, Path};
use crate::budget::Budgeted;
use crate::search::ids::{ObservationId, PhaseId, SuccessorId};
use crate::technique::Technique;
use crate::tuning::listing::{MIN_REMEMBERED_DEAD_END, SAMPLED_WORLDS};
use crate::variable::Player;

/// How many of the latest successors are looked at for worlds that rule out a stop.
const RECENT_SUCCESSORS: usize = 64;

/// Values for some outputs, and how much they leave to do.
pub(super) struct Candidate {
    /// The sum of the squares of the observations' weights. An even split has the least.
    pub(super) score: u64,
    pub(super) outputs: Box<[(Level, bool)]>,
}

/// What has come to one observation so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    weight: u64,
    /// The part of the weight to which the counting argument applies.
    load: u64,
}

/// The state of listing one belief's moves.
struct Walk {
    /// For each depth, the worlds whose diagrams have not reached a leaf, each with how far it has got.
    open: Vec<(Bdd, World)>,
    /// The successors that have been reached, each with its source and its load.
    reached: Vec<(World, SuccessorId, u32)>,
    score: u64,
    path: Path,
    /// The phase whose worlds are counted, and the capacity of the next one.
    counted: Option<(PhaseId, u64)>,
    /// The outputs with which the rules allow both a stop and going on.
    either_way: Bdd,
    dead_ends: FxHashSet<Vec<u64>>,
    /// How many partial moves have been looked at, and how many were given up because a world failed.
    visits: usize,
    failures: usize,
    found: Vec<Candidate>,
    limit: usize,
}

impl Worlds {
    /// Up to `limit` moves among `allowed`, the best last.
    pub(super) fn list_moves(
        &mut self,
        worlds: &[World],
        allowed: Bdd,
        either_way: Bdd,
        limit: usize,
    ) -> Budgeted<Vec<Candidate>> {
        let phases = worlds.chunk_by(|a, b| a.phase == b.phase);
        let phase = phases
            .max_by_key(|alike| alike.len())
            .map(|alike| alike[0].phase);
        let mut walk = Walk {
            open: Vec::with_capacity(4 * worlds.len()),
            reached: Vec::with_capacity(worlds.len()),
            score: 0,
            path: Path::new(),
            counted: phase.and_then(|phase| Some((phase, self.counting.capacity_after(phase)?))),
            either_way,
            dead_ends: FxHashSet::default(),
            visits: 0,
            failures: 0,
            found: Vec::new(),
            limit,
        };
        for &world in worlds {
            walk.open.push((self.transitions.of(world.state)?, world));
        }
        self.tallies
            .resize(self.transitions.observations.len(), Tally::default());
        let result = self.descend(&mut walk, 0, None, allowed);
        self.undo(&mut walk, 0);
        result?;
        walk.found.sort_by_key(|candidate| candidate.score);
        walk.found.reverse();
        Ok(walk.found)
    }

    /// Takes the open worlds from `start` on through one more output, if there is a `choice`, and walks on.
    fn descend(
        &mut self,
        walk: &mut Walk,
        start: usize,
        choice: Option<(Level, bool)>,
        allowed: Bdd,
    ) -> Budgeted<()> {
        let (end, reached, depth) = (walk.open.len(), walk.reached.len(), walk.path.len());
        walk.path.extend(choice);
        if let Some(level) = self.follow(walk, start, choice)? {
            self.branch(walk, end, level, allowed)?;
        }
        self.undo(walk, reached);
        walk.open.truncate(end);
        walk.path.truncate(depth);
        Ok(())
    }

    /// Pushes the worlds that stay open, and tallies the successors of the others. Gives the next level
    /// that an open world tests, or `None` if the move is already lost.
    fn follow(
        &mut self,
        walk: &mut Walk,
        start: usize,
        choice: Option<(Level, bool)>,
    ) -> Budgeted<Option<Level>> {
        let (end, mut top) = (walk.open.len(), LEAF_LEVEL);
        self.transitions.bdd.budget().spend(2 + (end - start) / 4)?;
        walk.visits += 1;
        for at in start..end {
            let (mut diagram, world) = walk.open[at];
            let mut node = self.transitions.bdd.node(diagram);
            if let Some((_, value)) = choice.filter(|choice| choice.0 == node.level) {
                diagram = if value { node.high } else { node.low };
                node = self.transitions.bdd.node(diagram);
            }
            if !diagram.is_leaf() {
                walk.open.push((diagram, world));
                top = top.min(node.level);
            } else if !self.tally(walk, world, diagram)? {
                return Ok(None);
            }
        }
        Ok(Some(top))
    }

    /// Adds a world's successors to their observations, and tells whether the move can still win.
    #[inline]
    fn tally(&mut self, walk: &mut Walk, source: World, leaf: Bdd) -> Budgeted<bool> {
        let range = self.successors_at(source, leaf)?;
        self.transitions.bdd.budget().spend(1 + range.len() / 4)?;
        let capacity = walk
            .counted
            .filter(|counted| counted.0 == source.phase)
            .map(|counted| counted.1);
        for at in range {
            let (id, load) = self.successors.listed[at];
            let load = if capacity.is_some() { load } else { 0 };
            let successor = &mut self.successors.all[id];
            let tally = &mut self.tallies[successor.observation];
            successor.sources += 1;
            if successor.sources == 1 {
                let weight = u64::from(successor.weight);
                walk.score += weight * (2 * tally.weight + weight);
                tally.weight += weight;
            }
            tally.load += u64::from(load);
            walk.reached.push((source, id, load));
            // One case is always within the capacity, and no stop suits two.
            if capacity.is_some_and(|capacity| tally.load > capacity) {
                self.budget.count_if(Technique::Counting, true);
                return Ok(false);
            }
            let observation = successor.observation;
            if Some(successor.world.phase) == self.violations.failed
                && !self.may_stop(walk, observation)?
            {
                walk.failures += 1;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// False if the worlds that came last to an observation already rule out stopping there.
    fn may_stop(&mut self, walk: &Walk, observation: ObservationId) -> Budgeted<bool> {
        if self.transitions.model.first == Player::Environment {
            return Ok(false);
        }
        let chosen = self.transitions.bdd.cube(&walk.path)?;
        let seen = self.transitions.seeing(observation)?;
        let seen = self.transitions.bdd.and(chosen, seen)?;
        let recent = walk.reached.iter().rev().take(RECENT_SUCCESSORS);
        let there = recent.filter(|each| self.successors.all[each.1].observation == observation);
        let sources = there.take(SAMPLED_WORLDS).map(|each| each.0);
        let stops = self
            .violations
            .stops(&mut self.transitions, sources, seen, &[], chosen)?;
        Ok(self.transitions.bdd.and(stops, walk.either_way)? != Bdd::FALSE)
    }

    /// Takes back all but the first `kept` successors that have been reached.
    fn undo(&mut self, walk: &mut Walk, kept: usize) {
        for (_, id, load) in walk.reached.drain(kept..) {
            let successor = &mut self.successors.all[id];
            let tally = &mut self.tallies[successor.observation];
            tally.load -= u64::from(load);
            successor.sources -= 1;
            if successor.sources == 0 {
                let weight = u64::from(successor.weight);
                tally.weight -= weight;
                walk.score -= weight * (2 * tally.weight + weight);
            }
        }
    }

    /// Tries both values of the next output that matters to the open worlds from `start` on, or to the rules.
    fn branch(
        &mut self,
        walk: &mut Walk,
        start: usize,
        tested: Level,
        mut allowed: Bdd,
    ) -> Budgeted<()> {
        let (bdd, remembered) = (&mut self.transitions.bdd, &self.rules.remembered);
        let done = walk.path.last().map_or(0, |last| {
            remembered.partition_point(|&level| level <= last.0)
        });
        let level = tested.min(remembered.get(done).copied().unwrap_or(LEAF_LEVEL));
        if level == LEAF_LEVEL {
            walk.found.push(Candidate {
                score: walk.score,
                outputs: walk.path[..].into(),
            });
            return Ok(());
        }
        while bdd.level(allowed) < level {
            let node = bdd.node(allowed);
            allowed = bdd.or(node.low, node.high)?;
        }
        let (low, high) = bdd.cofactors(allowed, level);
        let is_dead_end = !walk.dead_ends.is_empty()
            && walk
                .dead_ends
                .contains(&self.situation(walk, start, level, allowed));
        if self.budget.count_if(Technique::DeadEnds, is_dead_end) {
            return Ok(());
        }
        let (found, visits, failures) = (walk.found.len(), walk.visits, walk.failures);
        for (value, allowed) in [(false, low), (true, high)] {
            if allowed != Bdd::FALSE && walk.found.len() < walk.limit {
                self.descend(walk, start, Some((level, value)), allowed)?;
            }
        }
        // Whether a failed world rules out a move depends on the outputs chosen before, too.
        if (found, failures) == (walk.found.len(), walk.failures)
            && walk.visits - visits >= self.budget.techniques().threshold(MIN_REMEMBERED_DEAD_END)
            && self.budget.allows(Technique::DeadEnds)
        {
            self.budget.spend(walk.open.len() - start)?;
            walk.dead_ends
                .insert(self.situation(walk, start, level, allowed));
        }
        Ok(())
    }

    /// All that decides whether a partial move can be completed.
    fn situation(&self, walk: &Walk, start: usize, level: Level, allowed: Bdd) -> Vec<u64> {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let mut all = vec![
            pair(level, allowed.to_bits()),
            (walk.open.len() - start) as u64,
        ];
        all.extend(
            walk.open[start..]
                .iter()
                .flat_map(|&(diagram, world)| [diagram.to_bits().into(), world.to_bits()]),
        );
        let loaded = (0..).zip(&self.tallies).filter(|tally| tally.1.load > 0);
        all.extend(loaded.flat_map(|(observation, tally)| [observation, tally.load]));
        all
    }
}
