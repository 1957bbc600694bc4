//! The one entry point to every algorithm, and the one shape of their answers.

mod advice;
mod portfolio;
mod shortest;

use serde::{Deserialize, Serialize};

use crate::answer::{Answer, Goal};
use crate::budget::{Budget, Budgeted, Stop};
use crate::construction::{belief, mso, projection};
use crate::log::Log;
use crate::phase::PhaseRecord;
use crate::search;
use crate::spec::Spec;
use crate::strategy::Strategy;
pub use advice::advice;
use portfolio::portfolio;
use shortest::shorten;
pub use shortest::shorten_if_cheap;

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
    /// A winning strategy. A realizable specification lacks one only if just the verdict was
    /// asked for, or if writing it out would exceed the budget; `stop` then says so.
    pub strategy: Option<Strategy>,
    /// The phases that `algorithm` finished, in order.
    pub phases: Vec<PhaseRecord>,
    pub stop: Option<Stop>,
}

/// The algorithm cannot run on this kind of specification. Every algorithm runs on a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Inapplicable {
    #[error(
        "the projection algorithm needs a formula: it starts from an NFA for the negation, which an automaton for the specification does not give; use belief, mso or search"
    )]
    NeedsFormula,
}

/// Decides whether the system can win, and how.
pub fn solve(spec: &Spec, algorithm: Algorithm, budget: &Budget) -> Result<Solution, Inapplicable> {
    solve_for(spec, algorithm, Goal::Strategy, budget)
}

/// As [`solve`], for another goal than any winning strategy.
pub fn solve_for(
    spec: &Spec,
    algorithm: Algorithm,
    goal: Goal,
    budget: &Budget,
) -> Result<Solution, Inapplicable> {
    if !applies(algorithm, spec) {
        return Err(Inapplicable::NeedsFormula);
    }
    let solution = run(spec, algorithm, goal, budget);
    // The fixpoints' strategies are shortest as they are.
    Ok(match (goal, solution.algorithm) {
        (Goal::Shortest, Algorithm::Search) => shorten(spec, algorithm, solution, budget),
        _ => solution,
    })
}

fn applies(algorithm: Algorithm, spec: &Spec) -> bool {
    algorithm != Algorithm::Projection || !spec.formula.is_automaton()
}

pub(crate) fn run(spec: &Spec, algorithm: Algorithm, goal: Goal, budget: &Budget) -> Solution {
    // The paper's constructions work on the formula as it was written.
    let joined = matches!(algorithm, Algorithm::Auto | Algorithm::Search)
        .then(|| spec.with_claims_joined())
        .flatten();
    let spec = joined.as_ref().unwrap_or(spec);
    let mut log = Log::new(budget);
    let answer = match algorithm {
        Algorithm::Auto => return portfolio(spec, goal, budget),
        Algorithm::Belief => belief::solve(spec, goal, &mut log),
        Algorithm::Projection => projection::solve(spec, goal, &mut log),
        Algorithm::Mso => mso::solve(spec, goal, &mut log),
        Algorithm::Search => search::solve(spec, goal, &mut log),
    };
    Solution::of(algorithm, answer, log.records)
}

impl Solution {
    fn of(algorithm: Algorithm, answer: Budgeted<Answer>, phases: Vec<PhaseRecord>) -> Solution {
        let (verdict, written) = match answer {
            Ok(Answer::Realizable(written)) => (Verdict::Realizable, written),
            Ok(Answer::Unrealizable) => (Verdict::Unrealizable, None),
            Err(stop) => (Verdict::Unknown, Some(Err(stop))),
        };
        Solution {
            verdict,
            algorithm,
            stop: written
                .as_ref()
                .and_then(|result| result.as_ref().err().copied()),
            strategy: written.and_then(Result::ok),
            phases,
        }
    }
}
