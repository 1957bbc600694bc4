use serde::{Deserialize, Serialize};

use super::Strategy;
use crate::budget::{Budget, Stop};
use crate::spec::Spec;

/// Whether a strategy wins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Check {
    Wins,
    Loses(LosingPlay),
}

/// A play that follows the strategy and is not a win.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LosingPlay {
    /// Each step gives a value to every proposition of the specification, hidden ones included.
    pub trace: Vec<Vec<bool>>,
    /// The strategy's state before each step.
    pub states: Vec<usize>,
    /// If set, the strategy never stops: the steps from this one on repeat for ever. Otherwise it
    /// stops at the end of `trace`, which violates the specification.
    pub repeats_from: Option<usize>,
}

/// Why a strategy could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The strategy reads what it cannot see, sets the wrong outputs, or moves out of turn.
    #[error("the strategy does not fit the specification: {0}")]
    Mismatch(String),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Verifies a strategy against a specification, for every hidden history.
pub fn check(_spec: &Spec, _strategy: &Strategy, _budget: &Budget) -> Result<Check, CheckError> {
    todo!()
}
