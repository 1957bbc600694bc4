//! The worlds that follow a world, under each of its state's lists of outcomes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{World, Worlds};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::ids::{ObservationId, OutcomesId, PhaseId, SuccessorId};

/// A world, and an observation with which it arises.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub(super) observation: ObservationId,
    pub(super) world: World,
    /// About how much harder the world makes a belief.
    pub(super) weight: u32,
    /// How many worlds of a belief lead here under the move that is being looked at.
    pub(super) sources: u32,
}

#[derive(Default)]
pub(super) struct Successors {
    pub(super) all: Vec<Successor>,
    ids: FxHashMap<(ObservationId, World), SuccessorId>,
    /// Lists of successors, each with its [load](super::counting::Counting::load).
    pub(super) listed: Vec<(SuccessorId, u32)>,
    /// The part of `listed` for each list of outcomes and each phase.
    ranges: FxHashMap<(OutcomesId, PhaseId), Range<u32>>,
    /// The same for the phase that was asked about last, which saves most look-ups.
    recent: Vec<Option<(PhaseId, Range<u32>)>>,
}

impl Worlds {
    /// The places in [`Successors::listed`] of what follows a world at a leaf of its state's diagram.
    #[inline]
    pub(super) fn successors_at(&mut self, source: World, leaf: Bdd) -> Budgeted<Range<usize>> {
        let range = match self.successors.recent.get(leaf.index()) {
            Some(Some((phase, range))) if *phase == source.phase => range.clone(),
            _ => self.find_successors(source, OutcomesId::at(leaf.index()))?,
        };
        Ok(range.start as usize..range.end as usize)
    }

    fn find_successors(&mut self, source: World, leaf: OutcomesId) -> Budgeted<Range<u32>> {
        let recent = &mut self.successors.recent;
        recent.resize(recent.len().max(leaf.index() + 1), None);
        if let Some((phase, range)) = recent[leaf].clone() {
            self.successors.ranges.insert((leaf, phase), range);
        }
        let range = match self.successors.ranges.get(&(leaf, source.phase)) {
            Some(known) => known.clone(),
            None => self.list_successors(source, leaf)?,
        };
        self.successors.recent[leaf] = Some((source.phase, range.clone()));
        Ok(range)
    }

    fn list_successors(&mut self, source: World, leaf: OutcomesId) -> Budgeted<Range<u32>> {
        let Worlds {
            transitions,
            violations,
            counting,
            successors,
            ..
        } = self;
        let (count, start) = (transitions.outcomes(leaf).len(), successors.listed.len());
        transitions.bdd.budget().spend(2 + 2 * count)?;
        transitions.bdd.charge(48 + 64 * count)?;
        for at in 0..count {
            let outcome = transitions.outcomes(leaf)[at];
            let Some(world) = violations.successor(transitions, source.phase, outcome)? else {
                continue;
            };
            let observation = outcome.observation;
            let id = *successors
                .ids
                .entry((observation, world))
                .or_insert_with(|| {
                    let weight = counting.weight(world).max(1);
                    successors.all.push(Successor {
                        observation,
                        world,
                        weight,
                        sources: 0,
                    });
                    SuccessorId::at(successors.all.len() - 1)
                });
            // Outcomes that differ only in their atoms may give one world, which must be counted once. The
            // outcomes are sorted, so those are neighbours.
            let same_state =
                |other: &&(SuccessorId, u32)| successors.all[other.0].world.state == world.state;
            if successors.listed[start..]
                .iter()
                .rev()
                .take_while(same_state)
                .all(|other| other.0 != id)
            {
                successors.listed.push((id, counting.load(source, world)));
            }
        }
        Ok(start as u32..successors.listed.len() as u32)
    }
}
