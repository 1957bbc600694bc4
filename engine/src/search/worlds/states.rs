//! The states that have been reached, each stored once as a few words of bits.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted, Claim};
use crate::search::ids::StateId;

/// This also covers what other tables keep for each state.
const BYTES_PER_STATE: usize = 96;

pub(super) struct States {
    /// The number of words in each state.
    width: usize,
    words: Vec<u64>,
    ids: HashTable<StateId>,
    claim: Claim,
}

pub(super) fn bit(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 == 1
}

/// Up to 64 bits as one word, with the first as the lowest.
pub(super) fn word(bits: &[bool]) -> u64 {
    bits.iter()
        .rev()
        .fold(0, |word, &bit| word << 1 | u64::from(bit))
}

fn hash(words: &[u64]) -> u64 {
    words
        .iter()
        .fold(0, |hash, word| FxBuildHasher.hash_one(hash ^ word))
}

impl States {
    pub(super) fn new(bits: usize, budget: &Budget) -> States {
        States {
            width: bits.div_ceil(64),
            words: Vec::new(),
            ids: HashTable::new(),
            claim: budget.claim(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn bits(&self, state: StateId) -> &[u64] {
        &self.words[state.index() * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn id_of_words(&mut self, bits: &[u64]) -> Budgeted<StateId> {
        if let Some(&known) = self
            .ids
            .find(hash(bits), |&id| self.bits(id).iter().eq(bits))
        {
            return Ok(known);
        }
        self.claim.grow(BYTES_PER_STATE + size_of_val(bits))?;
        let id = StateId::at(self.len());
        self.words.extend(bits);
        let rehash = |id: &StateId| hash(&self.words[id.index() * self.width..][..self.width]);
        self.ids.insert_unique(hash(bits), id, rehash);
        Ok(id)
    }

    pub(super) fn id_of(&mut self, bits: &[bool]) -> Budgeted<StateId> {
        self.id_of_words(&Vec::from_iter(bits.chunks(64).map(word)))
    }
}

/// Calls `found` with each valuation of `levels` that satisfies `diagram`. The diagram must not test the
/// `skipped` levels, which are left false.
pub(super) fn for_each_valuation(
    bdd: &Manager,
    diagram: Bdd,
    levels: Range<Level>,
    skipped: Range<Level>,
    mut found: impl FnMut(&[bool]) -> Budgeted<()>,
) -> Budgeted<()> {
    let mut values = vec![false; levels.len()];
    let mut pending = Vec::from_iter((diagram != Bdd::FALSE).then_some((diagram, levels.start)));
    while let Some((mut part, start)) = pending.pop() {
        // Every entry but the first follows a choice of `true`.
        if start > levels.start {
            values[(start - 1 - levels.start) as usize] = true;
        }
        bdd.budget().spend(1 + (levels.end - start) as usize / 4)?;
        for level in start..levels.end {
            let (low, high) = bdd.cofactors(part, level);
            if low != Bdd::FALSE && high != Bdd::FALSE && !skipped.contains(&level) {
                pending.push((high, level + 1));
            }
            values[(level - levels.start) as usize] = low == Bdd::FALSE;
            part = if low == Bdd::FALSE { high } else { low };
        }
        found(&values)?;
    }
    Ok(())
}
