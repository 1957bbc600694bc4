//! The one entry point to every algorithm, and the one shape of their answers.

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Stop};
use crate::phase::PhaseRecord;
use crate::spec::Spec;
use crate::strategy::Strategy;

/// A way to solve a specification. Section numbers are those of Tabajara and Vardi (2020).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Algorithm {
    /// A portfolio of the other four.
    #[default]
    Auto,
    /// Section 4.2: symbolic subset construction on the minimal DFA.
    Belief,
    /// Section 4.1: symbolic subset construction on an NFA for the negated formula.
    Projection,
    /// Section 4.3: the minimal DFA of "for all hidden traces".
    Mso,
    /// A guided forward search that builds only the beliefs it needs.
    Search,
}

impl Algorithm {
    pub const ALL: &[Algorithm] = &[
        Algorithm::Auto,
        Algorithm::Belief,
        Algorithm::Projection,
        Algorithm::Mso,
        Algorithm::Search,
    ];

    /// The name used in flags, links and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Algorithm::Auto => "auto",
            Algorithm::Belief => "belief",
            Algorithm::Projection => "projection",
            Algorithm::Mso => "mso",
            Algorithm::Search => "search",
        }
    }

    pub fn from_name(name: &str) -> Option<Algorithm> {
        Self::ALL
            .iter()
            .copied()
            .find(|algorithm| algorithm.name() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Realizable,
    Unrealizable,
    /// The budget ran out first.
    Unknown,
}

/// What a run found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    pub verdict: Verdict,
    /// The algorithm that answered, or the last one tried. Never [`Algorithm::Auto`].
    pub algorithm: Algorithm,
    /// A winning strategy. A realizable specification lacks one only if writing it out would
    /// exceed the budget; `stop` then says so.
    pub strategy: Option<Strategy>,
    /// The phases that `algorithm` finished, in order.
    pub phases: Vec<PhaseRecord>,
    pub stop: Option<Stop>,
}

/// The algorithm cannot run on this kind of specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "projection starts by negating a formula, and this specification is an automaton; \
     complementing it instead is what belief does, so use belief, mso, search or auto"
)]
#[non_exhaustive]
pub struct Inapplicable;

/// Decides whether the system can win, and how.
pub fn solve(
    _spec: &Spec,
    _algorithm: Algorithm,
    _budget: &Budget,
) -> Result<Solution, Inapplicable> {
    todo!()
}
