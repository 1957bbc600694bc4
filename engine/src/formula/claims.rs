//! Knowledge, as outputs with which the system claims it.
//!
//! A claim is the same in all the histories that the system cannot tell apart, and a false one loses.
//! So it is safe exactly when the fact is known. Where knowing can only help, the system may as well
//! claim all that it knows, and the claim can stand in for `knows`.

use super::{Formula, Fragment, NodeId, PropositionId};
use crate::clause::Fix;

#[derive(Clone, Debug)]
pub(crate) struct Claimed {
    /// The output that makes the claim, and its node.
    pub(crate) proposition: PropositionId,
    pub(crate) node: NodeId,
    /// What must hold in a step where it is made.
    pub(crate) fact: NodeId,
    /// For `knows(t)`: each term's words, and the bits of the output that tells its value.
    pub(crate) values: Vec<(Fragment, Vec<PropositionId>)>,
    /// For each `knows` in the text that makes this claim, the edit that asks about the step before.
    pub(crate) one_step_earlier: Vec<Fix>,
}

impl Formula {
    pub(crate) fn is_claim(&self, id: PropositionId) -> bool {
        self.claims.iter().any(|claim| {
            claim.proposition == id || claim.values.iter().any(|(_, bits)| bits.contains(&id))
        })
    }
}
