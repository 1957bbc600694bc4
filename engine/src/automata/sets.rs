//! Sets of states, each stored once and known by its number.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::State;
use crate::budget::{Budget, Budgeted, Claim};

const BYTES_PER_SET: usize = 96;

pub(crate) type SetId = usize;

pub(crate) struct Sets {
    sorted: IndexSet<Box<[u32]>, FxBuildHasher>,
    claim: Claim,
}

impl Sets {
    pub(crate) const EMPTY: SetId = 0;
    /// Stands for every set that holds a state known to lose. Any union with it is it.
    pub(crate) const LOST: SetId = 1;

    pub(crate) fn new(budget: &Budget) -> Sets {
        Sets {
            sorted: IndexSet::from_iter([Box::from([]), Box::from([u32::MAX])]),
            claim: budget.claim(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.sorted.len()
    }

    pub(crate) fn get(&self, set: SetId) -> &[u32] {
        &self.sorted[set]
    }

    pub(crate) fn members(&self, set: SetId) -> impl Iterator<Item = State> + '_ {
        self.get(set).iter().map(|&state| state as State)
    }

    pub(crate) fn of(&mut self, members: impl IntoIterator<Item = State>) -> Budgeted<SetId> {
        self.add(members.into_iter().map(|state| state as u32).collect())
    }

    pub(crate) fn add(&mut self, mut members: Vec<u32>) -> Budgeted<SetId> {
        self.claim.budget().spend(1 + members.len() / 4)?;
        members.sort();
        members.dedup();
        if let Some(known) = self.sorted.get_index_of(&members[..]) {
            return Ok(known);
        }
        self.claim.grow(BYTES_PER_SET + size_of_val(&members[..]))?;
        Ok(self.sorted.insert_full(members.into()).0)
    }

    pub(crate) fn union(&mut self, sets: impl Iterator<Item = SetId> + Clone) -> Budgeted<SetId> {
        if sets.clone().any(|set| set == Sets::LOST) {
            return Ok(Sets::LOST);
        }
        self.add(sets.flat_map(|set| self.get(set)).copied().collect())
    }

    pub(crate) fn is_subset(&self, small: SetId, large: SetId) -> bool {
        let mut rest = self.get(large).iter();
        self.get(small).len() <= rest.len()
            && self
                .get(small)
                .iter()
                .all(|member| rest.find(|other| *other >= member) == Some(member))
    }
}
