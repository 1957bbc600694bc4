//! The claims made so far and the beliefs found to be won, filed so that those which decide a belief can be found.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::proof::{CaseId, Claim, ClaimId};
use crate::tuning::prover::COMPARED_BELIEFS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// The claim is being proved, or its proof leans on one that is. This is the earliest such claim.
    Assuming(ClaimId),
    Proved,
    Withdrawn,
}

#[derive(Default)]
pub(super) struct Known {
    pub(super) claims: Vec<Claim>,
    pub(super) standings: Vec<Standing>,
    /// Each claim about one belief is filed, with its signature, under one of its cases.
    filed: FxHashMap<CaseId, Vec<(u64, ClaimId)>>,
    /// For a case that is counted: the count, the case's group and its weight.
    counted: FxHashMap<CaseId, (ClaimId, usize, u32)>,
    won: indexmap::IndexSet<Vec<CaseId>, rustc_hash::FxBuildHasher>,
    /// Each won belief is filed under all its cases.
    won_with: FxHashMap<CaseId, Vec<usize>>,
}

/// One bit for each case, which rules out most inclusions at once.
fn signature(belief: &[CaseId]) -> u64 {
    belief.iter().fold(0, |all, case| {
        all | 1 << (case.0.wrapping_mul(0x9E37_79B9) >> 26)
    })
}

fn is_within(part: &[CaseId], whole: &[CaseId]) -> bool {
    part.len() <= whole.len() && part.iter().all(|case| whole.binary_search(case).is_ok())
}

impl Known {
    /// The cases of a claim about one belief.
    pub(super) fn cases(&self, claim: ClaimId) -> &[CaseId] {
        match &self.claims[claim.index()] {
            Claim::Belief { cases, .. } => cases,
            Claim::Count(_) => &[],
        }
    }

    /// Adds a claim, which is assumed until it is proved or withdrawn.
    pub(super) fn add(&mut self, claim: Claim) -> ClaimId {
        let id = ClaimId(self.claims.len() as u32);
        self.claims.push(claim.clone());
        self.standings.push(Standing::Assuming(id));
        self.restate(id, claim);
        id
    }

    /// Replaces a claim by one that applies to at least the same beliefs.
    pub(super) fn restate(&mut self, id: ClaimId, claim: Claim) {
        match &claim {
            Claim::Belief { cases, .. } => {
                let crowd = |case: &&CaseId| self.filed.get(case).map_or(0, Vec::len);
                if let Some(&case) = cases.iter().min_by_key(crowd) {
                    self.filed
                        .entry(case)
                        .or_default()
                        .push((signature(cases), id));
                }
            }
            Claim::Count(count) => {
                for (at, group) in count.groups.iter().enumerate() {
                    self.counted
                        .extend(group.iter().map(|&(case, weight)| (case, (id, at, weight))));
                }
            }
        }
        self.claims[id.index()] = claim;
    }

    /// The smallest claim that applies to a belief, and how many were looked at.
    pub(super) fn claim_about(&self, belief: &[CaseId]) -> (Option<ClaimId>, usize) {
        let (own, mut looked_at) = (signature(belief), belief.len());
        let filed = belief.iter().filter_map(|case| self.filed.get(case));
        let smallest = (filed.inspect(|list| looked_at += list.len() / 4).flatten())
            .filter(|&&(theirs, claim)| {
                theirs & !own == 0
                    && self.standings[claim.index()] != Standing::Withdrawn
                    && is_within(self.cases(claim), belief)
            })
            .map(|found| found.1)
            .min_by_key(|&claim| self.cases(claim).len());
        let is_single = smallest.is_some_and(|claim| self.cases(claim).len() == 1);
        (
            self.count_about(belief).filter(|_| !is_single).or(smallest),
            looked_at,
        )
    }

    pub(super) fn has_counts(&self) -> bool {
        !self.counted.is_empty()
    }

    fn count_about(&self, belief: &[CaseId]) -> Option<ClaimId> {
        let mut counted: Vec<_> = belief
            .iter()
            .filter_map(|case| self.counted.get(case))
            .collect();
        counted.sort_unstable();
        let mut counts = counted.chunk_by(|a, b| a.0 == b.0);
        let exceeded = counts.find(|alike| {
            let heaviest = alike.chunk_by(|a, b| a.1 == b.1).map(|group| group[group.len() - 1].2);
            matches!(&self.claims[alike[0].0.index()], Claim::Count(count) if heaviest.sum::<u32>() > count.capacity)
        });
        exceeded.map(|alike| alike[0].0)
    }

    /// The cases of the latest claims that stand.
    pub(super) fn recent_cases(&self) -> Vec<CaseId> {
        let ids = (0..self.claims.len() as u32).rev().map(ClaimId);
        let standing = ids
            .take(4 * COMPARED_BELIEFS)
            .filter(|id| self.standings[id.index()] != Standing::Withdrawn);
        let mut seen = FxHashSet::default();
        standing
            .flat_map(|id| self.cases(id))
            .copied()
            .filter(|&case| seen.insert(case))
            .take(COMPARED_BELIEFS)
            .collect()
    }

    pub(super) fn add_won(&mut self, belief: Vec<CaseId>) {
        let number = self.won.len();
        belief
            .iter()
            .for_each(|&case| self.won_with.entry(case).or_default().push(number));
        self.won.insert(belief);
    }

    /// Whether a belief lies within one that is won.
    pub(super) fn is_won(&self, belief: &[CaseId]) -> bool {
        let filed = belief
            .iter()
            .map(|case| self.won_with.get(case).map_or(&[][..], Vec::as_slice));
        let mut latest = filed
            .min_by_key(|list| list.len())
            .unwrap_or_default()
            .iter()
            .rev()
            .take(COMPARED_BELIEFS);
        self.won.contains(belief)
            || latest.any(|&number| {
                self.won
                    .get_index(number)
                    .is_some_and(|won| is_within(belief, won))
            })
    }
}
