//! What an algorithm is asked for, and what it hands back.

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Budgeted};
use crate::strategy::Strategy;

/// The work that a strategy nobody asked for may take: a fraction of a millisecond.
const LITTLE_WORK: u64 = 10_000;

/// How much a run has to find.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// The verdict, with a strategy only if that takes little more work.
    Verdict,
    /// Any winning strategy.
    #[default]
    Strategy,
    /// A strategy whose longest play is as short as can be.
    Shortest,
}

/// What an algorithm decided. The verdict stands even if the strategy was too large to write out.
pub(crate) enum Answer {
    Realizable(Option<Budgeted<Strategy>>),
    Unrealizable,
}

impl Answer {
    /// Writes the strategy out, if the goal calls for it.
    pub(crate) fn realizable(
        goal: Goal,
        budget: &Budget,
        write_out: impl FnOnce() -> Budgeted<Strategy>,
    ) -> Answer {
        Answer::Realizable(match goal {
            Goal::Verdict => budget.within(LITTLE_WORK, write_out).ok().flatten().map(Ok),
            _ => Some(write_out()),
        })
    }
}
