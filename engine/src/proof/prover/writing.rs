//! Writing out the claims that the start's claim needs, with their cases and diagrams, numbered afresh.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::search::Search;
use crate::bdd::{LEAF_LEVEL, Memo, Part};
use crate::budget::Budgeted;
use crate::proof::{Case, CaseId, Claim, ClaimId, Count, Proof};

pub(super) fn written(search: &Search, root: ClaimId) -> Budgeted<Proof> {
    let mut claim_ids = IndexSet::<ClaimId, FxBuildHasher>::from_iter([root]);
    let (mut case_ids, mut claims) = (IndexSet::<CaseId, FxBuildHasher>::default(), Vec::new());
    while let Some(&old) = claim_ids.get_index(claims.len()) {
        let mut claim = |&old: &ClaimId| ClaimId(claim_ids.insert_full(old).0 as u32);
        let mut case = |&old: &CaseId| CaseId(case_ids.insert_full(old).0 as u32);
        claims.push(match &search.known.claims[old.index()] {
            Claim::Belief { cases, links } => Claim::Belief {
                cases: ascending(cases.iter().map(case)),
                links: links.iter().map(claim).collect(),
            },
            Claim::Count(count) => Claim::Count(Count {
                groups: (count.groups.iter())
                    .map(|group| group.iter().map(|it| (case(&it.0), it.1)).collect())
                    .collect(),
                capacity: count.capacity,
                next: count.next.as_ref().map(&mut claim),
                links: count.links.iter().map(claim).collect(),
            }),
        });
    }
    let (all, progression) = (
        &search.successors.cases.all,
        &search.successors.cases.progression,
    );
    let (mut nodes, mut memo, mut cases) = (Vec::new(), Memo::default(), Vec::new());
    for old in &case_ids {
        let (diagram, sources) = &all[old.index()];
        let futures = progression
            .bdd
            .fold(*diagram, LEAF_LEVEL, &mut memo, |part| {
                Ok(match part {
                    Part::Below(leaf) => leaf.index(),
                    Part::Branch(level, low, high) => {
                        let (level, propositions) = (level as usize, progression.order.len());
                        let variable = if level < 2 * propositions {
                            level / 2
                        } else {
                            level - propositions
                        };
                        nodes.push([variable, low, high]);
                        nodes.len() + 1
                    }
                })
            })?;
        let after = sources
            .iter()
            .filter_map(|source| case_ids.get_index_of(source));
        cases.push(Case {
            futures,
            after: ascending(after.map(|at| CaseId(at as u32))),
        });
    }
    let propositions = &search.successors.cases.spec.propositions;
    let order = progression
        .order
        .iter()
        .map(|&id| propositions[id].name.clone())
        .collect();
    Ok(Proof {
        order,
        nodes,
        cases,
        claims,
    })
}

fn ascending(cases: impl Iterator<Item = CaseId>) -> Vec<CaseId> {
    let mut cases: Vec<CaseId> = cases.collect();
    cases.sort_unstable();
    cases
}
