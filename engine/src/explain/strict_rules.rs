//! Games that are lost only because a rule reads an input. A rule binds even after a broken
//! assumption, so the environment can make any move illegal by lying about the state.

use super::changes::is_won_honestly;
use super::decided;
use super::repair::Repair;
use super::warnings::{Warning, WarningKind, cited};
use crate::answer::Goal;
use crate::budget::{Budget, Budgeted};
use crate::clause::Force;
use crate::solve::Verdict;
use crate::spec::{Part, Spec};
use crate::variable::Role;

/// `spec` must be unrealizable.
pub(super) fn find(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    let input = |part: &Part| {
        let mut variables = spec.mentioned(part).into_iter();
        variables.find(|variable| spec.propositions[variable.bits[0]].role != Role::Output)
    };
    let rules = spec.parts.iter().filter(|part| part.force == Force::Rule);
    let suspects: Vec<&Part> = rules.filter(|part| input(part).is_some()).collect();
    let (Some(&first), Some(_)) = (suspects.first(), spec.assumptions().next()) else {
        return Ok(None);
    };
    let (Some(input), Some(repair)) = (input(first), Repair::guarantees(spec, &suspects)) else {
        return Ok(None);
    };
    if decided(&repair.spec, Goal::Verdict, budget)?.verdict != Verdict::Realizable {
        return Ok(None);
    }
    let mut warning = Warning::new(
        WarningKind::StrictRule,
        format!(
            "The rule {} reads the input `{}`. A rule binds even after the environment has broken its assumptions, so the environment can set that input at will.",
            cited(spec, first),
            input.array().0
        ),
    );
    warning.source = spec.excerpt(first);
    if is_won_honestly(&repair.spec, budget)? {
        warning.message += " As a `guarantee` it is kept, and the system wins.";
        return Ok(Some(warning.repaired(spec, repair)));
    }
    warning.message += " Make it a `guarantee`, and give the forbidden move an effect too, if only that nothing changes.";
    Ok(Some(warning))
}
