//! Games that are lost only because a hidden variable was given no frame.

use super::changes::is_won_honestly;
use super::conflict;
use super::repair::{Repair, is_bare_formula};
use super::warnings::{Warning, WarningKind, listed};
use crate::budget::{Budget, Budgeted};

use crate::formula::PropositionId;
use crate::spec::Spec;
use crate::variable::Role;

/// `spec` must be unrealizable.
pub(super) fn find(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    let names = untied(spec, budget)?;
    let fixing =
        |names: &[&str]| Repair::new_statement(spec, &format!("fixed {}", names.join(", ")));
    let wins =
        |names: &[&str]| fixing(names).map_or(Ok(false), |it| is_won_honestly(&it.spec, budget));
    if names.is_empty() || !wins(&names)? {
        return Ok(None);
    }
    // The warning stands even if the budget leaves no time to shorten the list.
    let names = conflict::smallest(names.clone(), wins).unwrap_or(names);
    let mut places = spec.origin.declared_hidden.iter().map(|(_, span)| span);
    let source = places
        .find(|&span| spec.origin.text[span.clone()] == *names[0])
        .map(|span| {
            let text = &spec.origin.text;
            let start = text[..span.start]
                .rfind(['\n', ';'])
                .map_or(0, |end| end + 1);
            let end = text[span.end..]
                .find(['\n', ';', '#'])
                .map_or(text.len(), |at| span.end + at);
            spec.excerpt_at(start..end)
        });
    let it = if names.len() == 1 { "it" } else { "them" };
    let message = format!(
        "Nothing ties {} from one step to the next, so the environment may change {it} at will. With {it} `fixed`, the system wins.",
        listed(names.iter().map(|name| format!("`{name}`")))
    );
    let warning = Warning {
        source,
        ..Warning::new(WarningKind::Untied, message)
    };
    Ok(fixing(&names).map(|repair| warning.repaired(spec, repair)))
}

/// The hidden variables and arrays, as they were declared, that a guarantee reads and no assumption
/// about a next step does.
fn untied<'a>(spec: &'a Spec, budget: &Budget) -> Budgeted<Vec<&'a str>> {
    let declared = &spec.origin.declared_hidden;
    // A bare formula is no model of a world, and has no place for a `fixed`.
    if declared.is_empty() || is_bare_formula(spec) {
        return Ok(Vec::new());
    }
    budget.spend(spec.formula.arena.len())?;
    let (read, looks_ahead) = (spec.read_by_guarantees(), spec.formula.looks_ahead());
    let frames = spec
        .assumptions()
        .map(|part| part.formula)
        .filter(|formula| looks_ahead[formula.index()]);
    let tied = spec.formula.propositions_in_all(frames.collect());
    let bits = |first: PropositionId| {
        let typed = spec.typed.iter().find(|variable| variable.bits[0] == first);
        typed.map_or(vec![first], |variable| variable.bits.clone())
    };
    let is_untied = |members: &&[(PropositionId, _)]| {
        let bits: Vec<PropositionId> = members.iter().flat_map(|member| bits(member.0)).collect();
        bits.iter().any(|bit| read.contains(bit))
            && bits
                .iter()
                .all(|bit| !tied.contains(bit) && spec.propositions[*bit].role == Role::Hidden)
    };
    let untied = declared.chunk_by(|a, b| a.1 == b.1).filter(is_untied);
    Ok(untied
        .map(|members| &spec.origin.text[members[0].1.clone()])
        .collect())
}
