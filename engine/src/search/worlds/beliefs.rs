//! The beliefs that have been met, as sorted lists of worlds. One that lies within a won belief is won by
//! the same moves, and one that holds a lost belief is lost.

use std::rc::Rc;

use indexmap::{Equivalent, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::World;
use crate::budget::{Budget, Budgeted, Claim};
use crate::search::ids::{BeliefId, MemoryId};
use crate::technique::Technique;
use crate::tuning::listing::COMPARED_BELIEFS;

const BYTES_PER_BELIEF: usize = 96;
const BYTES_PER_ENTRY: usize = 32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Belief<List = Rc<[World]>> {
    pub(super) worlds: List,
    pub(super) memory: MemoryId,
    /// Whether the environment moves first and has yet to show this step's observation.
    pub(super) awaits_observation: bool,
}

impl Equivalent<Belief> for Belief<&[World]> {
    fn equivalent(&self, other: &Belief) -> bool {
        (self.memory, self.awaits_observation) == (other.memory, other.awaits_observation)
            && *self.worlds == *other.worlds
    }
}

/// Beliefs by one of their worlds and their memory, each with its signature.
type Index = FxHashMap<(World, MemoryId), Vec<(u64, BeliefId)>>;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Unknown,
    /// It is being searched.
    Open,
    /// It has waited for this easier belief, which may still be open.
    WaitsFor(BeliefId),
    Lost,
}

pub(super) struct Beliefs {
    all: IndexSet<Belief, FxBuildHasher>,
    statuses: Vec<Status>,
    /// A won belief is filed under each of its worlds. A lost or an open one is filed under its first.
    won: Index,
    lost: Index,
    open: Index,
    claim: Claim,
}

/// A bit for each world, which rules out most inclusions at once.
fn signature(worlds: &[World]) -> u64 {
    let bit = |world: &World| 1 << ((world.state.index() + 29 * world.phase.index()) % 64);
    worlds.iter().fold(0, |all, world| all | bit(world))
}

fn is_within(part: &[World], whole: &[World]) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len()
        && part
            .iter()
            .all(|world| rest.find(|other| *other >= world) == Some(world))
}

/// The beliefs that were filed last, which are the likeliest to be like a new one.
fn latest(index: &Index, key: (World, MemoryId)) -> impl Iterator<Item = &(u64, BeliefId)> {
    index
        .get(&key)
        .into_iter()
        .flat_map(|filed| filed.iter().rev().take(COMPARED_BELIEFS))
}

impl std::ops::Index<BeliefId> for Beliefs {
    type Output = Belief;

    fn index(&self, id: BeliefId) -> &Belief {
        &self.all[id]
    }
}

impl Beliefs {
    pub(super) fn new(budget: &Budget) -> Beliefs {
        Beliefs {
            all: IndexSet::default(),
            statuses: Vec::new(),
            won: Index::default(),
            lost: Index::default(),
            open: Index::default(),
            claim: budget.claim(),
        }
    }

    pub(super) fn id_of(&mut self, belief: Belief<&[World]>) -> Budgeted<BeliefId> {
        if let Some(known) = self.all.get_index_of(&belief) {
            return Ok(BeliefId::at(known));
        }
        self.claim
            .grow(BYTES_PER_BELIEF + size_of_val(belief.worlds))?;
        self.statuses.push(Status::Unknown);
        let Belief {
            worlds,
            memory,
            awaits_observation,
        } = belief;
        Ok(BeliefId::at(
            self.all
                .insert_full(Belief {
                    worlds: worlds.into(),
                    memory,
                    awaits_observation,
                })
                .0,
        ))
    }

    /// The belief to search for some sorted worlds: their own, or a harder one that is won. `None` if they
    /// are known to be lost.
    pub(super) fn find(
        &mut self,
        worlds: &[World],
        memory: MemoryId,
    ) -> Budgeted<Option<BeliefId>> {
        let budget = self.claim.budget();
        budget.spend(2 + worlds.len() / 2)?;
        let belief = Belief {
            worlds,
            memory,
            awaits_observation: false,
        };
        if let Some(known) = self.all.get_index_of(&belief) {
            return Ok((self.statuses[known] != Status::Lost).then_some(BeliefId::at(known)));
        }
        if budget.count_if(
            Technique::Subsumption,
            self.filed_within(&self.lost, worlds, memory).is_some(),
        ) {
            return Ok(None);
        }
        let own = signature(worlds);
        let harder = (worlds.first().into_iter())
            .flat_map(|&world| latest(&self.won, (world, memory)))
            .find(|&&(theirs, other)| {
                own & !theirs == 0 && is_within(worlds, &self.all[other].worlds)
            })
            .map(|found| found.1);
        match budget.count_if(Technique::Subsumption, harder.is_some()) {
            true => Ok(harder),
            false => self.id_of(belief).map(Some),
        }
    }

    /// A belief of an index that lies within these worlds.
    fn filed_within(&self, index: &Index, worlds: &[World], memory: MemoryId) -> Option<BeliefId> {
        let own = signature(worlds);
        (worlds.iter().take_while(|_| !index.is_empty()))
            .flat_map(|&world| latest(index, (world, memory)))
            .find(|&&(theirs, other)| {
                theirs & !own == 0 && is_within(&self.all[other].worlds, worlds)
            })
            .map(|found| found.1)
    }

    /// An open belief within this one.
    pub(super) fn open_within(&mut self, id: BeliefId) -> Option<BeliefId> {
        if let Status::WaitsFor(easier) = self.statuses[id]
            && self.statuses[easier] == Status::Open
        {
            return Some(easier);
        }
        let easier = self.filed_within(&self.open, &self.all[id].worlds, self.all[id].memory)?;
        self.statuses[id] = Status::WaitsFor(easier);
        Some(easier)
    }

    /// The key and the entry under which a belief is filed once, if `technique` has a use for that.
    fn filing(
        &self,
        id: BeliefId,
        technique: Technique,
    ) -> Option<((World, MemoryId), (u64, BeliefId))> {
        let Belief {
            worlds,
            memory,
            awaits_observation,
        } = &self.all[id];
        let is_useful = !awaits_observation && self.claim.budget().allows(technique);
        Some((
            (*worlds.first().filter(|_| is_useful)?, *memory),
            (signature(worlds), id),
        ))
    }

    pub(super) fn open(&mut self, id: BeliefId) {
        self.statuses[id] = Status::Open;
        if let Some((key, entry)) = self.filing(id, Technique::Waiting) {
            self.open.entry(key).or_default().push(entry);
        }
    }

    pub(super) fn close(&mut self, id: BeliefId) {
        if self.statuses[id] == Status::Open {
            self.statuses[id] = Status::Unknown;
        }
        if let Some((key, entry)) = self.filing(id, Technique::Waiting) {
            self.open
                .entry(key)
                .or_default()
                .retain(|&other| other != entry);
        }
    }

    pub(super) fn win(&mut self, id: BeliefId) -> Budgeted<()> {
        if let Some(((_, memory), entry)) = self.filing(id, Technique::Subsumption) {
            let worlds = &self.all[id].worlds;
            self.claim.budget().spend(worlds.len())?;
            self.claim.grow(BYTES_PER_ENTRY * worlds.len())?;
            for &world in worlds.iter() {
                self.won.entry((world, memory)).or_default().push(entry);
            }
        }
        Ok(())
    }

    pub(super) fn lose(&mut self, id: BeliefId) {
        self.statuses[id] = Status::Lost;
        if let Some((key, entry)) = self.filing(id, Technique::Subsumption) {
            self.lost.entry(key).or_default().push(entry);
        }
    }

    pub(super) fn forget_verdicts(&mut self) {
        self.statuses.fill(Status::Unknown);
        self.won.clear();
        self.lost.clear();
    }
}
