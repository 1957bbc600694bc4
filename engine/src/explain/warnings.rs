//! Verdicts that are right, but for a reason that the author is unlikely to have meant.

use serde::{Deserialize, Serialize};

use super::is_realizable;
use super::weaken::{Excuse, weakened};
use crate::budget::{Budget, Budgeted, Stop};
use crate::formula::{Binary, Node, NodeId, Unary};
use crate::spec::{Role, Spec};
use crate::strategy::{Check, CheckError, Strategy, check};

const MAX_REPAIR_LENGTH: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    /// Every trace satisfies the formula.
    Valid,
    /// No trace does.
    Unsatisfiable,
    /// In some play the strategy wins only by stopping before an assumption could be met.
    StopsEarly,
    /// The system can make the assumptions false whatever the environment does.
    BreaksAssumptions,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    pub kind: WarningKind,
    /// What is wrong and what to try, in plain words.
    pub message: String,
    /// The formula that was likely meant, in the standard dialect.
    pub repair: Option<String>,
}

/// `strategy` is the winning strategy, if there is one.
pub fn warnings(
    spec: &Spec,
    strategy: Option<&Strategy>,
    budget: &Budget,
) -> Result<Vec<Warning>, Stop> {
    let warning = match strategy {
        Some(strategy) => silly_win(spec, strategy, budget)?,
        None => silly_loss(spec, budget)?,
    };
    Ok(Vec::from_iter(warning))
}

fn warn(kind: WarningKind, message: &str, repaired: Option<Spec>) -> Option<Warning> {
    let text = repaired.map(|spec| spec.printer().text(spec.formula.root, MAX_REPAIR_LENGTH));
    Some(Warning {
        kind,
        message: message.into(),
        repair: text.filter(|text| text.len() <= MAX_REPAIR_LENGTH),
    })
}

fn silly_loss(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    if is_satisfiable(spec.clone(), budget)? {
        return Ok(None);
    }
    let repaired = spec.rewritten(|arena| weakened(arena, spec.formula.root, Excuse::Nexts));
    Ok(
        if !spec.formula.is_automaton() && is_satisfiable(repaired.clone(), budget)? {
            let message = "No trace satisfies the formula, because a strong next fails at the last step. A weak next (N) would not.";
            warn(WarningKind::Unsatisfiable, message, Some(repaired))
        } else {
            warn(
                WarningKind::Unsatisfiable,
                "No trace satisfies the formula, so no player could win: two of its parts contradict each other.",
                None,
            )
        },
    )
}

fn silly_win(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Budgeted<Option<Warning>> {
    let (assumed, guaranteed) = spec.formula.assumptions_and_guarantees();
    let excusing = |excuse| {
        let assumed = assumed?;
        Some(spec.rewritten(|arena| {
            let lenient = weakened(arena, assumed, excuse);
            arena.add(Node::Binary(Binary::Implies, [lenient, guaranteed]))
        }))
    };
    let loses = |variation: &Option<Spec>| match variation
        .as_ref()
        .map(|variation| check(variation, strategy, budget))
    {
        Some(Err(CheckError::Stopped(stop))) => Err(stop),
        outcome => Ok(matches!(outcome, Some(Ok(Check::Loses(_))))),
    };
    let repaired = excusing(Excuse::Nexts);
    let relies_on_nexts = loses(&repaired)?;
    if !is_satisfiable(negation(spec, spec.formula.root), budget)? {
        let message = match assumed {
            Some(_) if relies_on_nexts => {
                "Every trace satisfies the formula, because a strong next in the assumptions fails at the last step. A weak next (N) would not."
            }
            Some(assumed) if !is_satisfiable(spec.rewritten(|_| assumed), budget)? => {
                "Every trace satisfies the formula, because the assumptions contradict each other. Drop or weaken one."
            }
            _ => {
                "Every trace satisfies the formula, so there is nothing to win. Check its brackets under \"Read as\", and whether a weak next should be strong."
            }
        };
        return Ok(warn(
            WarningKind::Valid,
            message,
            repaired.filter(|_| relies_on_nexts),
        ));
    }
    Ok(if relies_on_nexts {
        let message = "The strategy wins by stopping before a strong next in the assumptions, which makes them false. A weak next (N) would close that loophole.";
        warn(WarningKind::StopsEarly, message, repaired)
    } else if loses(&excusing(Excuse::Everything))? {
        let message = "The strategy wins by stopping before something that the assumptions promise eventually, which makes them false. Give the promise a deadline, with weak nexts.";
        warn(WarningKind::StopsEarly, message, None)
    } else if let Some(assumed) = assumed
        && loses(&Some(spec.rewritten(|_| guaranteed)))?
        && is_realizable(&negation(spec, assumed), budget)?
    {
        let message = "The system can make the assumptions false by itself, and then owes nothing. Move what they say about outputs into the guarantees.";
        warn(
            WarningKind::BreaksAssumptions,
            message,
            with_rules_on_outputs_guaranteed(spec, assumed, guaranteed),
        )
    } else {
        None
    })
}

fn negation(spec: &Spec, formula: NodeId) -> Spec {
    spec.rewritten(|arena| arena.add(Node::Unary(Unary::Not, formula)))
}

/// Some trace satisfies a formula exactly if a system that sets everything can win it.
fn is_satisfiable(mut spec: Spec, budget: &Budget) -> Budgeted<bool> {
    spec.propositions
        .iter_mut()
        .for_each(|proposition| proposition.role = Role::Output);
    is_realizable(&spec, budget)
}

/// Turns the assumptions that speak of no input into guarantees, if there are any.
fn with_rules_on_outputs_guaranteed(
    spec: &Spec,
    assumed: NodeId,
    guaranteed: NodeId,
) -> Option<Spec> {
    let arena = &spec.formula.arena;
    let mut has_input: Vec<bool> = Vec::new();
    for id in arena.ids_up_to(assumed) {
        has_input.push(match arena[id] {
            Node::Proposition(proposition) => spec.propositions[proposition].role != Role::Output,
            ref node => node
                .operands()
                .iter()
                .any(|operand| has_input[operand.index()]),
        });
    }
    let (stay, moved): (Vec<_>, Vec<_>) = arena
        .conjuncts(assumed)
        .into_iter()
        .partition(|id| has_input[id.index()]);
    (!moved.is_empty()).then(|| {
        spec.rewritten(|arena| {
            let guaranteed = arena.all([moved, vec![guaranteed]].concat());
            if stay.is_empty() {
                return guaranteed;
            }
            let assumed = arena.all(stay);
            arena.add(Node::Binary(Binary::Implies, [assumed, guaranteed]))
        })
    })
}
