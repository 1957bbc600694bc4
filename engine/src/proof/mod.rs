//! Proofs that a specification is unrealizable.
//!
//! A proof is the environment's strategy, written as a list of *claims* that some beliefs are lost.
//! Each claim must keep itself true: whatever the system does, the environment has an observation
//! after which the system may not stop, and after which some claim applies again. If the first claim
//! applies at the start, the system can therefore never stop and win.
//!
//! A belief is written as a list of *cases*. A case is a set of futures that would make the formula
//! false after some history, such as "coin 9 is heavy, and the answer is not given within two steps".
//! A belief with more cases is harder, so a claim about a few cases covers every belief that has them.
//!
//! To trust a proof, read [`truths`], [`cases`], [`check`] and the textbook semantics in `strategy/progression.rs`.
//! Nothing in [`prover`] has to be right, and neither part uses the solver.

mod cases;
mod check;
mod file;
mod prover;
#[cfg(test)]
mod tests;
mod truths;

use serde::{Deserialize, Serialize};

pub use check::{ProofCheck, check_proof};
pub use file::ProofFileError;

use crate::budget::{Budget, Stop};
use crate::spec::Spec;

/// A proof that the system cannot win. [`check_proof`] says whether it is right for a specification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// The names of all the propositions, in the order in which the diagrams test them.
    order: Vec<String>,
    /// The nodes of the cases' diagrams: a variable, and what follows if it is false and if it is true.
    /// The numbers 0 and 1 stand for false and true, and `n + 2` for the node at position `n`.
    nodes: Vec<[usize; 3]>,
    cases: Vec<Case>,
    claims: Vec<Claim>,
}

/// A position in a proof's list of cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
struct CaseId(u32);

/// A position in a proof's list of claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
struct ClaimId(u32);

impl CaseId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl ClaimId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    /// The number of the diagram that says which futures would make the formula false.
    futures: usize,
    /// The cases from which one step can lead to this one, ascending. The checker tries only these.
    after: Vec<CaseId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Claim {
    /// Every belief that has all these cases is lost, because each move can be answered in one of `links`.
    Belief {
        cases: Vec<CaseId>,
        links: Vec<ClaimId>,
    },
    Count(Count),
}

/// The claim that a belief is lost if it has too many cases to tell apart in the steps that are left.
/// Take at most one case from each group. If the weights add up to more than the capacity, then every
/// belief that has these cases is lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Count {
    /// A group has the cases of one secret, with their weights: "7, with a lie left" and "7, with none".
    groups: Vec<Vec<(CaseId, u32)>>,
    capacity: u32,
    /// The count for one step later. Its groups correspond to these by position.
    next: Option<ClaimId>,
    /// Claims that a single case is lost, such as "the secret is 7, and the deadline has passed".
    links: Vec<ClaimId>,
}

impl Proof {
    /// How many claims the proof makes, which is a measure of its size.
    pub fn claim_count(&self) -> usize {
        self.claims.len()
    }
}

/// Why [`prove`] gave no proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// There is no proof, because the system can win.
    #[error("the search for a proof found that the system can win")]
    Realizable,
    /// The checker refused the proof that was found. This is a fault in Halflight.
    #[error("the checker refused the proof found: {0}")]
    Refused(String),
    /// The budget ran out first.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Looks for a proof that a specification is unrealizable, and returns it once the checker accepts it.
pub fn prove(spec: &Spec, budget: &Budget) -> Result<Proof, ProveError> {
    let proof = prover::find(spec, budget)?.ok_or(ProveError::Realizable)?;
    match check_proof(spec, &proof, budget)? {
        ProofCheck::Holds => Ok(proof),
        ProofCheck::Fails(reason) => Err(ProveError::Refused(reason)),
    }
}
