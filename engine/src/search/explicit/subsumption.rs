//! Knowing less never helps: a subset of a won belief is won, and a superset of a belief can be won
//! only if that belief is.

use rustc_hash::FxHashMap;

use crate::automata::{SetId, Sets};
use crate::budget::{Budget, Budgeted};

/// Expanded beliefs, filed so that a belief's relatives are quick to find.
#[derive(Default)]
pub(super) struct Subsumption {
    /// Won beliefs with their steps, under each of their members.
    won: FxHashMap<u32, Vec<(SetId, usize)>>,
    /// The others, under their last member.
    open: FxHashMap<u32, Vec<SetId>>,
}

impl Subsumption {
    pub(super) fn add_open(&mut self, sets: &Sets, belief: SetId) {
        if let Some(&last) = sets.get(belief).last() {
            self.open.entry(last).or_default().push(belief);
        }
    }

    pub(super) fn mark_won(&mut self, sets: &Sets, belief: SetId, steps: usize) {
        for &state in sets.get(belief) {
            self.won.entry(state).or_default().push((belief, steps));
        }
        if let Some(open) = sets
            .get(belief)
            .last()
            .and_then(|last| self.open.get_mut(last))
            && let Some(at) = open.iter().rposition(|&other| other == belief)
        {
            open.remove(at);
        }
    }

    /// The won belief holding all of this one that wins soonest, with its steps.
    pub(super) fn won_superset(&self, sets: &Sets, belief: SetId) -> Option<(SetId, usize)> {
        let lists = sets.get(belief).iter().map(|state| self.won.get(state));
        let candidates = lists.min_by_key(|list| list.map(Vec::len))??;
        candidates
            .iter()
            .copied()
            .filter(|&(won, _)| sets.is_subset(belief, won))
            .min_by_key(|&(_, steps)| steps)
    }

    pub(super) fn open_subset(
        &self,
        sets: &Sets,
        belief: SetId,
        budget: &Budget,
    ) -> Budgeted<Option<SetId>> {
        for candidates in sets
            .get(belief)
            .iter()
            .filter_map(|state| self.open.get(state))
        {
            budget.spend(1 + candidates.len() / 8)?;
            if let Some(&subset) = candidates
                .iter()
                .find(|&&other| sets.is_subset(other, belief))
            {
                return Ok(Some(subset));
            }
        }
        Ok(None)
    }
}
