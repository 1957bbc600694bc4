//! Verdicts that are right, but for a reason that the author is unlikely to have meant.

use serde::{Deserialize, Serialize};

use super::changes::is_valid;
use super::cheating::{self, Cheat, Way};
use super::remedy::{self, Outcome};
use super::repair::Repair;
use super::worlds::Worlds;
use super::{conflict, idle, is_satisfiable, strict_rules, untied};
use crate::answer::Goal;
use crate::budget::{Budget, Budgeted, Stop};
use crate::clause::Fix;
use crate::solve::{Algorithm, Solution, Verdict, run};
use crate::spec::{Excerpt, Part, Spec};
use crate::strategy::Strategy;
use crate::variable::{Domain, Variable};

/// The most variables or parts that a message names.
const MAX_NAMED: usize = 6;
/// The steps of work for idle lines and for avoidable losses, so that neither holds up the rest.
const IDLE_ALLOWANCE: u64 = 2_000_000;
const AVOIDABLE_LOSS_ALLOWANCE: u64 = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    /// Every trace satisfies the formula, or none keeps the assumptions.
    Valid,
    /// No trace keeps both the assumptions and the guarantees.
    Unsatisfiable,
    /// In some play the strategy wins only by stopping before an assumption could be met.
    StopsEarly,
    /// In some play the strategy leaves a possible world no way to keep the assumptions.
    BreaksAssumptions,
    /// A comparison or a statement is always true, or always false.
    SaysNothing,
    /// A hidden variable may change at will, and the game would be won if it could not.
    Untied,
    /// A rule reads an input, and the game would be won if it were a guarantee.
    StrictRule,
    /// A `knows` is about the current step, and the game would be won if it were about the one before.
    KnowsTooSoon,
    /// A request may come too late to be answered, and the game would be won if that were excused.
    LateRequest,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    pub kind: WarningKind,
    /// What is wrong and what to try, in plain words. Code stands between backticks.
    pub message: String,
    /// The whole specification that was likely meant, in the standard dialect.
    pub repair: Option<String>,
    /// The same as an edit of the user's text, which is the one to show.
    #[serde(default)]
    pub fix: Option<Fix>,
    /// The part that is at fault.
    #[serde(default)]
    pub source: Option<Excerpt>,
    /// A play in which the strategy cheats: in each step, the true propositions and values such as
    /// `x=2`.
    #[serde(default)]
    pub play: Vec<Vec<String>>,
}

/// `strategy` is the winning strategy, if there is one.
pub fn warnings(
    spec: &Spec,
    strategy: Option<&Strategy>,
    budget: &Budget,
) -> Result<Vec<Warning>, Stop> {
    let mut found = Vec::new();
    match gather(spec, strategy, budget, &mut found) {
        Err(stop) if found.is_empty() => Err(stop),
        _ => Ok(found),
    }
}

/// Adds the warnings as it finds them, so that a spent budget leaves the first.
pub(super) fn gather(
    spec: &Spec,
    strategy: Option<&Strategy>,
    budget: &Budget,
    found: &mut Vec<Warning>,
) -> Budgeted<()> {
    budget.within(IDLE_ALLOWANCE, || idle::find(spec, budget, found))?;
    match strategy {
        Some(strategy) => add(found, silly_win(spec, strategy, budget)?),
        None => {
            add(found, silly_loss(spec, budget)?);
            if found.is_empty() {
                found.extend(
                    budget
                        .within(AVOIDABLE_LOSS_ALLOWANCE, || avoidable_loss(spec, budget))?
                        .flatten(),
                );
            }
        }
    }
    Ok(())
}

/// The warnings that can be found with about so many `steps` of work for each kind.
pub fn quick_warnings(spec: &Spec, solution: &Solution, steps: u64) -> Vec<Warning> {
    let (mut found, budget) = (Vec::new(), || Budget::new().with_work(steps));
    _ = idle::find(spec, &budget(), &mut found);
    let warning = match (solution.verdict, &solution.strategy, budget()) {
        (Verdict::Unknown, ..) => None,
        (Verdict::Unrealizable, _, own) => match silly_loss(spec, &own) {
            Ok(None) | Err(_) if found.is_empty() => {
                // It solves a game again, but seldom has one to solve.
                avoidable_loss(spec, &Budget::new().with_work(3 * steps)).ok()
            }
            silly => silly.ok(),
        },
        (_, Some(strategy), own) => silly_win(spec, strategy, &own).ok(),
        (_, None, own) => {
            let strategy = run(spec, Algorithm::Auto, Goal::Strategy, &own).strategy;
            strategy.and_then(|strategy| silly_win(spec, &strategy, &own).ok())
        }
    };
    add(&mut found, warning.flatten());
    found
}

/// A warning about the whole formula makes those about its idle statements needless.
fn add(found: &mut Vec<Warning>, warning: Option<Warning>) {
    if warning
        .as_ref()
        .is_some_and(|it| it.kind == WarningKind::Valid && it.source.is_none())
    {
        found.retain(|earlier| earlier.fix.is_some());
    }
    found.extend(warning);
}

impl Warning {
    pub(super) fn new(kind: WarningKind, message: impl Into<String>) -> Warning {
        Warning {
            kind,
            message: message.into(),
            repair: None,
            fix: None,
            source: None,
            play: Vec::new(),
        }
    }

    pub(super) fn repaired(self, spec: &Spec, repair: Repair) -> Warning {
        Warning {
            repair: repair.text(spec),
            fix: repair.fix,
            ..self
        }
    }
}

/// A loss that one change to the text would turn into a win.
fn avoidable_loss(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    match strict_rules::find(spec, budget)? {
        None => untied::find(spec, budget),
        found => Ok(found),
    }
}

fn silly_loss(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    let everything: Vec<usize> = (0..spec.parts.len()).collect();
    if can_all_hold(spec, &everything, budget)? {
        return Ok(None);
    }
    let opening = match spec.assumptions().next() {
        Some(_) => "No trace keeps both the assumptions and the guarantees",
        None => "No trace satisfies the formula",
    };
    let kind = WarningKind::Unsatisfiable;
    Ok(Some(if spec.formula.is_automaton() {
        Warning::new(kind, format!("{opening}, so no player could win."))
    } else {
        contradiction(spec, everything, kind, opening, budget)?
    }))
}

fn silly_win(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Budgeted<Option<Warning>> {
    if let Some(mut worlds) = Worlds::of(spec, budget)? {
        if !worlds.exist() {
            let assumptions = spec.positions(false);
            let opening = "The guarantees are never owed: no trace keeps the assumptions";
            return contradiction(spec, assumptions, WarningKind::Valid, opening, budget).map(Some);
        }
        if let Some(cheat) = cheating::find(spec, strategy, &mut worlds, budget)? {
            return Ok(Some(about_cheat(spec, &cheat, budget)));
        }
    }
    let message = "Every trace satisfies the formula, so there is nothing to win. Check its brackets under \"Read as\", and whether a weak next should be strong.";
    Ok(is_valid(spec, budget)?.then(|| Warning::new(WarningKind::Valid, message)))
}

/// Finds the fault among parts that no trace keeps together.
fn contradiction(
    spec: &Spec,
    positions: Vec<usize>,
    kind: WarningKind,
    opening: &str,
    budget: &Budget,
) -> Budgeted<Warning> {
    let mut strong = [false, true]
        .map(|side| spec.with_strong_nexts(side))
        .concat();
    strong.retain(|at| positions.contains(at));
    let mends = |some: &[usize]| {
        // A trace that ends before the nexts look would hide a plain contradiction.
        let mut weak = spec.with_weak_nexts(some);
        let mut formulas: Vec<_> = positions.iter().map(|&at| weak.parts[at].formula).collect();
        formulas.push(weak.as_long_as_nexts_reach(some));
        is_satisfiable(&weak, formulas, budget)
    };
    if !strong.is_empty() && mends(&strong)? {
        let at_fault = conflict::smallest(strong, mends)?;
        let part = &spec.parts[at_fault[0]];
        let message = format!(
            "{opening}, because {} asks for something after the last step. Every trace ends, and there `X p` is false and `N p` is true, whatever `p` is.",
            cited(spec, part)
        );
        let warning = Warning {
            source: spec.excerpt(part),
            ..Warning::new(kind, message)
        };
        return Ok(warning.repaired(spec, Repair::weak_nexts(spec, &at_fault, budget)?));
    }
    let clash = conflict::smallest(positions, |some| Ok(!can_all_hold(spec, some, budget)?))?;
    let parts = listed(clash.iter().map(|&at| cited(spec, &spec.parts[at])));
    let fault = match clash.len() {
        1 if spec.quote(&spec.parts[clash[0]]).contains("prev(") => {
            "is never true. The first step has no previous value: speak of the next one instead, with a prime"
        }
        1 => "is never true",
        _ => "contradict each other",
    };
    Ok(Warning {
        source: clash.last().and_then(|&at| spec.excerpt(&spec.parts[at])),
        ..Warning::new(kind, format!("{opening}, because {parts} {fault}."))
    })
}

/// The warning stands even if the budget leaves no time to find its repair.
fn about_cheat(spec: &Spec, cheat: &Cheat, budget: &Budget) -> Warning {
    let (part, number) = (&spec.parts[cheat.assumption], cheat.trace.len());
    let (assumption, step) = (cited(spec, part), &cheat.trace[number - 1]);
    let (kind, deed, advice) = match &cheat.way {
        Way::Stops => (
            WarningKind::StopsEarly,
            format!("it stops after step {number}, before the assumption {assumption} is kept"),
            "The system decides when the play ends, so give a promise a deadline that stopping cannot dodge, as in `F[0:3](p | last)`.",
        ),
        Way::GoesOn => (
            WarningKind::BreaksAssumptions,
            format!(
                "it goes on to step {number}, where the assumption {assumption} cannot be kept"
            ),
            "A bound on the length of a play belongs in the guarantees.",
        ),
        Way::OutlastsWorld => (
            WarningKind::BreaksAssumptions,
            format!(
                "it goes on to step {number}, though in this play the assumption {assumption} allows no step after step {}",
                number - 1
            ),
            "Say what happens next in every case.",
        ),
        Way::Moves { outputs, world } => {
            let played = values(outputs, step).unwrap_or("on".into());
            // In a one-hot family, the members that are off say nothing more.
            let mut world = world.clone();
            world.retain(|it| it.array().1.is_empty() || is_worth_listing(it, step));
            let world = values(&world, step).map_or("That".into(), |it| format!("With {it}, that"));
            (
                WarningKind::BreaksAssumptions,
                format!(
                    "in step {number} it plays {played}. {world} leaves the environment no way to keep the assumption {assumption}"
                ),
                "Only a `rule` binds the system even then.",
            )
        }
    };
    let advice = if remedy::is_about_outputs(spec, cheat.assumption) {
        "What the system must do is a `rule`, not an assumption."
    } else if remedy::needs_strong_next(spec, cheat) {
        "It asks for a next step, and the last step has none."
    } else {
        advice
    };
    let message = format!("The strategy cheats: {deed}, and then no guarantee is owed. {advice}");
    let mut warning = Warning {
        source: spec.excerpt(part),
        play: cheat.trace.iter().map(|step| items(spec, step)).collect(),
        ..Warning::new(kind, message)
    };
    let Ok(Some((repair, outcome))) = remedy::best(spec, cheat, budget) else {
        return warning;
    };
    warning.message += match outcome {
        Outcome::WonWithoutCheating => " With the repair, the system wins without cheating.",
        Outcome::Unrealizable => " With the repair, the system cannot win.",
        Outcome::CheatsOtherwise | Outcome::CheatsStill => " There is another way to cheat, too.",
    };
    warning.repaired(spec, repair)
}

fn is_worth_listing(variable: &Variable, step: &[bool]) -> bool {
    variable.domain != Domain::Boolean || step[variable.bits[0]]
}

fn items(spec: &Spec, step: &[bool]) -> Vec<String> {
    let mut variables = spec.variables();
    variables
        .retain(|variable| is_worth_listing(variable, step) && !spec.is_claim(variable.bits[0]));
    let item = |variable: Variable| match variable.domain {
        Domain::Boolean => variable.name,
        _ => format!("{}={}", variable.name, variable.value_in(step)),
    };
    variables.into_iter().map(item).collect()
}

fn values(variables: &[Variable], step: &[bool]) -> Option<String> {
    let quoted = variables
        .iter()
        .map(|it| format!("`{}`", it.describe(step)));
    (!variables.is_empty()).then(|| listed(quoted))
}

/// A part in the user's words, with its line if the text has several.
pub(super) fn cited(spec: &Spec, part: &Part) -> String {
    match spec.excerpt(part) {
        Some(excerpt) if spec.origin.text.trim().contains('\n') => {
            format!("`{}` (line {})", spec.quote(part), excerpt.line)
        }
        _ => format!("`{}`", spec.quote(part)),
    }
}

/// "a, b and c".
pub(super) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MAX_NAMED);
    let mut items: Vec<String> = items.take(MAX_NAMED).collect();
    items.extend((more > 0).then(|| format!("{more} more")));
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

fn can_all_hold(spec: &Spec, positions: &[usize], budget: &Budget) -> Budgeted<bool> {
    let formulas = positions.iter().map(|&at| spec.parts[at].formula);
    is_satisfiable(spec, formulas.collect(), budget)
}
