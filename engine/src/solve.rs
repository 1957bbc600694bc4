//! The one entry point to every algorithm, and the one shape of their answers.

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Budgeted, Limit, Stop};
use crate::construction::{belief, mso, projection};
use crate::formula::{Node, Unary};
use crate::phase::{Log, PhaseRecord};
use crate::search;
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

/// What an algorithm decided. The verdict stands even if the strategy was too large to write out.
pub(crate) enum Answer {
    Realizable(Budgeted<Strategy>),
    Unrealizable,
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

/// The order in which `auto` tries the algorithms, with the work that each may do. The search
/// nearly always answers; the short turns catch what only another construction finds easy.
const PORTFOLIO: [(Algorithm, u64); 7] = [
    (Algorithm::Search, 60_000_000),
    (Algorithm::Projection, 10_000_000),
    (Algorithm::Mso, 10_000_000),
    (Algorithm::Search, u64::MAX),
    (Algorithm::Projection, u64::MAX),
    (Algorithm::Mso, u64::MAX),
    (Algorithm::Belief, u64::MAX),
];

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
    let mut solution = run_portfolio(spec, algorithm, budget);
    // The fixpoints' strategies are shortest as they are.
    while goal == Goal::Shortest
        && solution.algorithm == Algorithm::Search
        && let Some(steps) = solution.strategy.as_ref().and_then(Strategy::longest_play)
    {
        let shorter = run_portfolio(&within(spec, steps - 1), algorithm, budget);
        match shorter.verdict {
            Verdict::Unrealizable => break,
            Verdict::Realizable => solution = shorter,
            Verdict::Unknown => (solution.strategy, solution.stop) = (None, shorter.stop),
        }
    }
    Ok(solution)
}

/// The same game, in which a play of more than `steps` steps is lost.
fn within(spec: &Spec, steps: usize) -> Spec {
    spec.rewritten(|arena| {
        let never = arena.add(Node::Constant(false));
        let deadline = (0..steps).fold(never, |rest, _| {
            arena.add(Node::Unary(Unary::WeakNext, rest))
        });
        arena.all(vec![spec.formula.root, deadline])
    })
}

fn applies(algorithm: Algorithm, spec: &Spec) -> bool {
    algorithm != Algorithm::Projection || !spec.formula.is_automaton()
}

/// Any algorithm but `auto` is a portfolio of one.
pub(crate) fn run_portfolio(spec: &Spec, algorithm: Algorithm, budget: &Budget) -> Solution {
    let turns = if algorithm == Algorithm::Auto {
        &PORTFOLIO[..]
    } else {
        &[(algorithm, u64::MAX)]
    };
    let mut solution = run(spec, turns[0], budget);
    for &turn in turns[1..].iter().filter(|turn| applies(turn.0, spec)) {
        match solution.stop.map(|stop| stop.limit) {
            Some(Limit::Work) => {}
            Some(Limit::Memory) if solution.verdict == Verdict::Unknown => {}
            _ => break,
        }
        solution = run(spec, turn, budget);
    }
    solution
}

fn run(spec: &Spec, (algorithm, steps): (Algorithm, u64), budget: &Budget) -> Solution {
    let mut log = Log::new(budget);
    let answer = budget.within(steps, || match algorithm {
        Algorithm::Belief => belief::solve(spec, &mut log),
        Algorithm::Projection => projection::solve(spec, &mut log),
        Algorithm::Mso => mso::solve(spec, &mut log),
        Algorithm::Search | Algorithm::Auto => search::solve(spec, &mut log),
    });
    let (verdict, strategy, stop) = match answer {
        Ok(Some(Answer::Realizable(Ok(strategy)))) => (Verdict::Realizable, Some(strategy), None),
        Ok(Some(Answer::Realizable(Err(stop)))) => (Verdict::Realizable, None, Some(stop)),
        Ok(Some(Answer::Unrealizable)) => (Verdict::Unrealizable, None, None),
        Ok(None) => (Verdict::Unknown, None, Some(budget.stop(Limit::Work))),
        Err(stop) => (Verdict::Unknown, None, Some(stop)),
    };
    Solution {
        verdict,
        algorithm,
        strategy,
        phases: log.records,
        stop,
    }
}
