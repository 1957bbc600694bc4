use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Budgeted, Stop};
use crate::spec::Spec;

/// A trace that satisfies exactly one of two specifications.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    /// The propositions of both, matched by name: the left one's first.
    pub names: Vec<String>,
    /// Each step gives a value to each of `names`.
    pub trace: Vec<Vec<bool>>,
    pub satisfies_left: bool,
}

/// A shortest trace on which two specifications disagree, or `None` if they are equivalent.
pub fn distinguish(
    _left: &Spec,
    _right: &Spec,
    _budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    todo!()
}

/// A shortest trace that satisfies the specification (or violates it, if `satisfying` is false).
pub(crate) fn shortest_trace(
    _spec: &Spec,
    _satisfying: bool,
    _budget: &Budget,
) -> Budgeted<Option<Vec<Vec<bool>>>> {
    todo!()
}
