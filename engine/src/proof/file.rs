//! The proof file, `halflight-proof/1`.

use serde::{Deserialize, Serialize};

use super::{Case, CaseId, Claim, ClaimId, Proof};
use crate::budget::{Budget, Stop};
use crate::phase::Phase;

const FORMAT: &str = "halflight-proof/1";

/// The most memory that one byte of a file can turn into: `[0,0,0],` is a node, in a list that may have doubled.
const BYTES_PER_BYTE: usize = 8;

/// Why a text could not be read as a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofFileError {
    /// The text is not a whole proof file.
    #[error("{0}")]
    Malformed(String),
    /// The file is too large for the budget.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

#[derive(Deserialize)]
struct Heading {
    format: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    order: Vec<String>,
    nodes: Vec<[usize; 3]>,
    cases: Vec<Case>,
    claims: Vec<Claim>,
}

impl Proof {
    /// The proof file.
    pub fn to_json(&self) -> String {
        let Proof {
            order,
            nodes,
            cases,
            claims,
        } = self.clone();
        let file = File {
            format: FORMAT.into(),
            order,
            nodes,
            cases,
            claims,
        };
        serde_json::to_string(&file).expect("a proof is plain data")
    }

    /// Reads a proof file, and refuses one that refers to a node, a case or a claim that it lacks.
    pub fn from_json(text: &str, budget: &Budget) -> Result<Proof, ProofFileError> {
        budget.enter(Phase::Reading);
        budget
            .claim()
            .grow(text.len().saturating_mul(BYTES_PER_BYTE))?;
        let text = text.trim_start_matches('\u{feff}');
        let malformed =
            |error| ProofFileError::Malformed(format!("this is not a proof file: {error}"));
        let Heading { format } = serde_json::from_str(text).map_err(malformed)?;
        if format != FORMAT {
            return Err(ProofFileError::Malformed(format!(
                "this file has the format `{format}`, and a proof must have `{FORMAT}`"
            )));
        }
        let File {
            order,
            nodes,
            cases,
            claims,
            ..
        } = serde_json::from_str(text).map_err(malformed)?;
        let proof = Proof {
            order,
            nodes,
            cases,
            claims,
        };
        match proof.broken_reference() {
            Some(fault) => Err(ProofFileError::Malformed(format!(
                "this proof is damaged: {fault}"
            ))),
            None => Ok(proof),
        }
    }

    fn broken_reference(&self) -> Option<String> {
        let is_case = |case: &CaseId| case.index() < self.cases.len();
        let is_claim = |claim: &ClaimId| claim.index() < self.claims.len();
        let are_cases = |list: &[CaseId]| list.is_sorted() && list.iter().all(is_case);
        let is_whole = |claim: &Claim| match claim {
            Claim::Belief { cases, links } => are_cases(cases) && links.iter().all(is_claim),
            Claim::Count(count) => {
                count.groups.iter().flatten().all(|it| is_case(&it.0))
                    && count.links.iter().chain(&count.next).all(is_claim)
            }
        };
        let mut nodes = self.nodes.iter().zip(2..);
        if let Some((_, number)) = nodes.find(|&(&[_, low, high], number)| low.max(high) >= number)
        {
            return Some(format!(
                "node {number} refers to a node that does not come before it"
            ));
        }
        let mut cases = self.cases.iter();
        if let Some(number) =
            cases.position(|case| case.futures >= self.nodes.len() + 2 || !are_cases(&case.after))
        {
            return Some(format!(
                "case {number} refers to a node or a case that is missing, or lists cases out of order"
            ));
        }
        match self.claims.iter().position(|claim| !is_whole(claim)) {
            Some(number) => Some(format!(
                "claim {number} refers to a case or a claim that is missing, or lists cases out of order"
            )),
            None => self.claims.is_empty().then(|| "it has no claims".into()),
        }
    }
}
