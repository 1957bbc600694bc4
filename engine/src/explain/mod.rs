//! Why a verdict is what it is. Every answer comes from solving variations of the specification.

mod changes;
mod cheating;
mod conflict;
mod counting;
mod culprit;
mod dead_ends;
mod idle;
mod parameters;
mod remedy;
mod repair;
mod reveal;
mod reword;
mod slips;
mod strict_rules;
mod untied;
mod warnings;
mod weaken;
mod worlds;

pub use changes::Change;
pub use warnings::{Warning, WarningKind, quick_warnings, warnings};

use serde::{Deserialize, Serialize};

use crate::answer::Goal;
use crate::budget::{Budget, Budgeted, Stop};
use crate::formula::NodeId;
use crate::solve::{Algorithm, Solution, Verdict, run};
use crate::spec::{Excerpt, Spec};
use crate::variable::Role;
use reveal::Reveals;

/// The most sets of hidden inputs for which the way of winning is looked at.
const MAX_JUDGED_SETS: usize = 16;

/// What [`explain`] found. A question that the budget left open is `None` or missing from its list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    pub verdict: Verdict,
    /// Whether it is realizable with every input observable.
    pub all_observable: Option<bool>,
    /// Whether it is realizable with the other player first.
    pub other_first: Option<bool>,
    /// Every smallest set of hidden inputs whose being observable makes it realizable: one empty
    /// set if it is already, and no set if nothing helps.
    pub reveal: Vec<Vec<String>>,
    /// Guarantees and rules that cannot all be kept, though without any one of them the rest can.
    pub conflict: Vec<String>,
    /// Where the text states each of `conflict`.
    #[serde(default)]
    pub conflict_sources: Vec<Excerpt>,
    /// If counting the hidden cases shows that it is unrealizable: that argument, as a sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counting: Option<String>,
    /// Parameters, each with its nearest value that makes it realizable without cheating, as far as
    /// a fixed amount of work finds them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nearest: Vec<(String, i64)>,
    /// For a lost game, the changes that make it realizable, each with whether it wins by cheating.
    /// There are pairs of changes only if nothing else helps.
    #[serde(default)]
    pub changes: Vec<Change>,
    /// For a lost game, the likely slips in its text, each with a repair that wins.
    #[serde(default)]
    pub slips: Vec<Warning>,
    pub warnings: Vec<Warning>,
    /// Whether every question was answered. If not, `stop` says why.
    pub complete: bool,
    pub stop: Option<Stop>,
}

impl Explanation {
    /// One with no question answered yet, or with none answered before `stop`.
    #[doc(hidden)]
    pub fn unanswered(stop: Option<Stop>) -> Explanation {
        Explanation {
            verdict: Verdict::Unknown,
            all_observable: None,
            other_first: None,
            reveal: Vec::new(),
            conflict: Vec::new(),
            conflict_sources: Vec::new(),
            counting: None,
            nearest: Vec::new(),
            changes: Vec::new(),
            slips: Vec::new(),
            warnings: Vec::new(),
            complete: false,
            stop,
        }
    }
}

/// Says what would make a specification realizable, and whether its verdict has a silly reason.
pub fn explain(spec: &Spec, budget: &Budget) -> Explanation {
    let mut found = Explanation::unanswered(None);
    found.stop = investigate(spec, budget, &mut found).err();
    let resized = found.changes.iter().filter(|change| !change.is_pair());
    found.nearest = resized.flat_map(|it| it.parameters.clone()).collect();
    found.complete = found.stop.is_none();
    found.reveal.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    found
}

/// The cheap questions come first, so that a spent budget still leaves some answers.
fn investigate(spec: &Spec, budget: &Budget, found: &mut Explanation) -> Budgeted<()> {
    let solution = run(spec, Algorithm::Auto, Goal::Strategy, budget);
    found.verdict = solution.verdict;
    let solution = complete(solution)?;
    let mut reveals = None;
    if solution.verdict == Verdict::Realizable {
        found.reveal.push(Vec::new());
    } else {
        found
            .reveal
            .extend(reveals.insert(Reveals::new(spec, budget)?).next()?);
    }
    found.all_observable = Some(!found.reveal.is_empty());
    warnings::gather(
        spec,
        solution.strategy.as_ref(),
        budget,
        &mut found.warnings,
    )?;
    let first = changes::other_player(spec.first);
    found.other_first = Some(is_realizable(
        &Spec {
            first,
            ..spec.clone()
        },
        budget,
    )?);
    if let Some(mut reveals) = reveals {
        if found.other_first == Some(true) {
            let swapped = Change {
                first: Some(first),
                ..Change::default()
            };
            found.changes.push(swapped.judged(spec, budget)?);
        }
        found.counting = counting::argument(spec, budget)?;
        for part in conflict::of_obligations(spec, budget)? {
            found.conflict.push(spec.quote(&part));
            found.conflict_sources.extend(spec.excerpt(&part));
        }
        while let Some(set) = reveals.next()? {
            found.reveal.push(set);
        }
        // It promises only what it finds, so running out of time here leaves nothing unanswered.
        _ = advise(spec, budget, found);
    }
    Ok(())
}

/// Looks for ways to win a lost game, beyond the other order of play.
fn advise(spec: &Spec, budget: &Budget, found: &mut Explanation) -> Budgeted<()> {
    let mut sets = found.reveal.clone();
    sets.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let start = found.changes.len();
    found.changes.extend(sets.into_iter().map(|reveal| Change {
        reveal,
        ..Change::default()
    }));
    for change in found.changes[start..].iter_mut().take(MAX_JUDGED_SETS) {
        *change = change.clone().judged(spec, budget)?;
    }
    found.slips = slips::find(spec, budget)?;
    parameters::add_nearest(spec, &Change::default(), budget, &mut found.changes)?;
    let mut repairs = found.slips.iter().chain(&found.warnings);
    if !found.changes.iter().any(Change::is_advisable) && repairs.all(|it| it.fix.is_none()) {
        changes::add_pairs(spec, budget, &mut found.changes)?;
    }
    Ok(())
}

fn decided(spec: &Spec, goal: Goal, budget: &Budget) -> Budgeted<Solution> {
    budget.spend(spec.formula.arena.len())?;
    complete(run(spec, Algorithm::Auto, goal, budget))
}

/// The budget may run out before the verdict, or between it and the strategy.
fn complete(solution: Solution) -> Budgeted<Solution> {
    match solution.stop {
        Some(stop) if solution.strategy.is_none() && solution.verdict != Verdict::Unrealizable => {
            Err(stop)
        }
        _ => Ok(solution),
    }
}

fn is_realizable(spec: &Spec, budget: &Budget) -> Budgeted<bool> {
    Ok(decided(spec, Goal::Verdict, budget)?.verdict == Verdict::Realizable)
}

/// Some trace satisfies formulas exactly if a system that sets everything can win them.
fn is_satisfiable(spec: &Spec, formulas: Vec<NodeId>, budget: &Budget) -> Budgeted<bool> {
    let mut spec = spec.histories(formulas);
    spec.propositions
        .iter_mut()
        .for_each(|proposition| proposition.role = Role::Output);
    is_realizable(&spec, budget)
}
