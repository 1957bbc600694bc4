//! Two slips about time that lose a game which was meant to be won. Each is reported only if the
//! game with its repair is won honestly.

use std::ops::Range;

use super::changes::is_won_honestly;
use super::repair::Repair;
use super::warnings::{Warning, WarningKind, cited};
use super::{conflict, is_realizable};
use crate::budget::{Budget, Budgeted};
use crate::clause::{Fix, Force};
use crate::formula::{Binary, Node, NodeId, Unary};
use crate::spec::{Part, Spec};
use crate::syntax::{TokenKind, highlight};
use crate::variable::Role;

/// The steps of work for each of the two.
const ALLOWANCE: u64 = 30_000_000;
/// A request is excused in at most this many steps at the end of a play.
const MAX_EXCUSED_STEPS: usize = 3;

/// `spec` must be unrealizable.
pub(super) fn find(spec: &Spec, budget: &Budget) -> Budgeted<Vec<Warning>> {
    let mut found = Vec::new();
    for slip in [knowing_too_soon, late_request] {
        found.extend(budget.within(ALLOWANCE, || slip(spec, budget))?.flatten());
    }
    Ok(found)
}

/// The fewest of some edits with which the game is won, if it is won with them all. `is_enough`
/// may ask more of the edited game.
fn smallest_repair(
    spec: &Spec,
    edits: Vec<Fix>,
    is_enough: impl Fn(&Spec) -> Budgeted<bool>,
) -> Budgeted<Option<(Repair, Vec<Fix>)>> {
    let wins = |edits: &[Fix]| match Repair::edits(spec, edits.into()) {
        Some(repair) => is_enough(&repair.spec),
        None => Ok(false),
    };
    if !wins(&edits)? {
        return Ok(None);
    }
    let needed = conflict::smallest(edits, wins)?;
    Ok(Repair::edits(spec, needed.clone()).map(|repair| (repair, needed)))
}

/// `knows(x)` is about where `x` is, though the observations so far may tell only where it was.
fn knowing_too_soon(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    let claims = spec.formula.claims.iter();
    let mut edits: Vec<Fix> = claims.flat_map(|it| it.one_step_earlier.clone()).collect();
    edits.sort_by_key(|edit| edit.span.start);
    edits.dedup();
    let repair = smallest_repair(spec, edits, |edited| is_won_honestly(edited, budget))?;
    Ok(repair.map(|(repair, edits)| {
        let source = spec.excerpt_at(edits[0].span.clone());
        let message = format!(
            "`{}` is about the current step, but the state may have changed since the system last saw anything of it. The system can know how things were a step ago: with `{}` it wins.",
            source.text, edits[0].replacement
        );
        let warning = Warning {
            source: Some(source),
            ..Warning::new(WarningKind::KnowsTooSoon, message)
        };
        warning.repaired(spec, repair)
    }))
}

/// In `G(request -> F answer)` the environment may ask when there is no step left for the answer.
fn late_request(spec: &Spec, budget: &Budget) -> Budgeted<Option<Warning>> {
    let responses = spec.parts.iter().filter(|part| is_response(spec, part));
    let bodies: Vec<_> = responses
        .filter_map(|part| Some((part, body_of_always(spec, part)?)))
        .collect();
    for steps in (1..=MAX_EXCUSED_STEPS).filter(|_| !bodies.is_empty()) {
        let (excuse, when) = match steps {
            1 => ("last".into(), "the last step".into()),
            _ => (
                format!("F[0:{}] last", steps - 1),
                format!("the last {steps} steps"),
            ),
        };
        let excused = |(_, body): &(&Part, Range<usize>)| {
            let written = &spec.origin.text[body.clone()];
            Fix {
                title: format!("Excuse a request in {when}"),
                span: body.clone(),
                replacement: format!("({written} | {excuse})"),
            }
        };
        // A play in which every step is excused would win without answering anything.
        let answers = |edited: &Spec| {
            Ok(is_realizable(&lasting(edited, steps + 1), budget)?
                && is_won_honestly(edited, budget)?)
        };
        let edits = bodies.iter().map(excused).collect();
        let Some((mut repair, edits)) = smallest_repair(spec, edits, answers)? else {
            continue;
        };
        let Some((part, _)) = bodies.iter().find(|(_, body)| *body == edits[0].span) else {
            continue;
        };
        if let Some(fix) = &mut repair.fix {
            fix.title.clone_from(&edits[0].title);
        }
        let message = format!(
            "In {} the request may come in {when} of a play, too late to be answered. If such a request is excused, as in `G{}`, the system wins.",
            cited(spec, part),
            edits[0].replacement
        );
        let warning = Warning {
            source: spec.excerpt(part),
            ..Warning::new(WarningKind::LateRequest, message)
        };
        return Ok(Some(warning.repaired(spec, repair)));
    }
    Ok(None)
}

/// Whether a part is `G(a -> b)`, where `a` reads an input and `b` speaks of later steps.
fn is_response(spec: &Spec, part: &Part) -> bool {
    let arena = &spec.formula.arena;
    let is_input = |&id: &usize| spec.propositions[id].role != Role::Output;
    let responds = |&conjunct: &NodeId| {
        let Node::Unary(Unary::Always, body) = arena[conjunct] else {
            return false;
        };
        matches!(arena[body], Node::Binary(Binary::Implies, [request, answer])
            if spec.formula.propositions_in(request).iter().any(is_input)
                && !crate::vocabulary::is_propositional(arena, answer))
    };
    part.force == Force::Guarantee && arena.conjuncts(part.formula).iter().any(responds)
}

/// The bytes of `(…)`, brackets included, in the first `G(…)` of a part.
fn body_of_always(spec: &Spec, part: &Part) -> Option<Range<usize>> {
    let span = part.place.as_ref()?.span.clone();
    let text = &spec.origin.text[span.clone()];
    let mut tokens = highlight(text).into_iter();
    tokens.find(|(at, kind)| {
        *kind == TokenKind::Temporal && matches!(&text[at.clone()], "G" | "always")
    })?;
    let (opener, _) = tokens.next().filter(|(at, _)| &text[at.clone()] == "(")?;
    let mut depth = 1;
    let (closer, _) = tokens.find(|(at, _)| {
        depth += i32::from(&text[at.clone()] == "(") - i32::from(&text[at.clone()] == ")");
        depth == 0
    })?;
    Some(span.start + opener.start..span.start + closer.end)
}

/// The same game, in which a play has to last at least `steps` steps.
fn lasting(spec: &Spec, steps: usize) -> Spec {
    spec.with_parts(|arena, parts| {
        let now = arena.add(Node::Constant(true));
        let later = (1..steps).fold(now, |rest, _| arena.add(Node::Unary(Unary::Next, rest)));
        [parts, &[Part::unplaced(Force::Guarantee, later)]].concat()
    })
}
