//! Changes to a specification, and the edits of the user's text that make them.

use super::reword;
use crate::budget::{Budget, Budgeted};
use crate::clause::{Fix, Force};
use crate::language::distinguish;
use crate::read::{Source, read};
use crate::spec::{Part, Spec};
use crate::syntax::Printer;
use crate::variable::Role;

const MAX_WHOLE_LENGTH: usize = 20_000;
/// A part is printed in place of the user's words only if it stays about as short.
const MAX_GROWTH: usize = 4;
/// Each takes several readings of the text.
const MAX_REWORDED: usize = 16;

pub(super) struct Repair {
    pub(super) spec: Spec,
    /// `None` if the text's format has no way to say it.
    pub(super) fix: Option<Fix>,
}

impl Repair {
    /// Makes rules of the parts at these positions.
    pub(super) fn rules(spec: &Spec, positions: &[usize]) -> Repair {
        let ruled = spec.with_parts(|_, parts| {
            let mut parts = parts.to_vec();
            for &at in positions {
                parts[at].force = Force::Rule;
            }
            parts
        });
        let edits = positions.iter().map(|&at| to_rule(spec, &spec.parts[at]));
        let fix = edits
            .collect::<Option<_>>()
            .and_then(|all| merged(spec, all));
        Repair::new(spec, ruled, fix.filter(|fix| edited(spec, fix).is_some()))
    }

    /// Makes guarantees of the `rule` statements that these parts are in.
    pub(super) fn guarantees(spec: &Spec, parts: &[&Part]) -> Option<Repair> {
        let written = parts
            .iter()
            .filter(|part| keyword(spec, part) == Some("rule"));
        let mut keywords: Vec<_> = written
            .filter_map(|part| part.place.as_ref()?.keyword.clone())
            .collect();
        keywords.dedup();
        let edit = |span| Fix {
            title: "Make it a `guarantee`".into(),
            span,
            replacement: "guarantee".into(),
        };
        Repair::edits(spec, keywords.into_iter().map(edit).collect())
    }

    /// Makes all these edits of the text. `None` if there are none, or the result cannot be read.
    pub(super) fn edits(spec: &Spec, edits: Vec<Fix>) -> Option<Repair> {
        let fix = merged(spec, edits)?;
        Some(Repair {
            spec: edited(spec, &fix)?,
            fix: Some(fix),
        })
    }

    pub(super) fn new_statement(spec: &Spec, statement: &str) -> Option<Repair> {
        let end = spec.origin.text.trim_end().len();
        let fix = Fix {
            title: format!("Add `{statement}`"),
            span: end..end,
            replacement: format!("\n{statement}"),
        };
        Some(Repair {
            spec: edited(spec, &fix)?,
            fix: Some(fix),
        })
    }

    /// Lets the end of the trace excuse the nexts of the parts at these positions.
    pub(super) fn weak_nexts(
        spec: &Spec,
        positions: &[usize],
        budget: &Budget,
    ) -> Budgeted<Repair> {
        let weak = spec.with_weak_nexts(positions);
        let mut edits = Vec::new();
        for &at in positions.iter().take(MAX_REWORDED) {
            edits.extend(reworded(spec, &weak, at, budget)?);
        }
        let fix = (edits.len() == positions.len()).then(|| merged(spec, edits));
        Ok(Repair::new(spec, weak, fix.flatten()))
    }

    /// A bare formula that no small edit mends is replaced as a whole.
    fn new(old: &Spec, spec: Spec, fix: Option<Fix>) -> Repair {
        let whole = || {
            let is_standard = old.origin.dialect.unwrap_or_default() == Default::default();
            let place = old.parts.first()?.place.as_ref()?;
            let replacement = printed(&spec).filter(|_| is_standard && is_bare_formula(old))?;
            let fix = Fix {
                title: format!("Write `{replacement}`"),
                span: place.statement.clone(),
                replacement,
            };
            edited(old, &fix).and(Some(fix))
        };
        let fix = fix.or_else(whole);
        Repair { spec, fix }
    }

    /// The whole of the repaired specification, in the standard dialect, unless it is very long.
    pub(super) fn text(&self, old: &Spec) -> Option<String> {
        let has_statements = old.parts.iter().any(|part| keyword(old, part).is_some());
        match &self.fix {
            Some(fix) if has_statements && old.origin.dialect.is_none() => fix
                .applied_to(&old.origin.text)
                .filter(|text| text.len() <= MAX_WHOLE_LENGTH),
            _ => printed(&self.spec),
        }
    }
}

fn printed(spec: &Spec) -> Option<String> {
    let printer = Printer {
        calls: false,
        ..spec.printer()
    };
    let text = printer.text(spec.formula.body(), MAX_WHOLE_LENGTH);
    // Printed, "no claim is false" would read as a negated `knows`.
    (text.len() <= MAX_WHOLE_LENGTH && spec.formula.claims.is_empty()).then_some(text)
}

pub(super) fn is_bare_formula(spec: &Spec) -> bool {
    let mut places = spec.parts.iter().map(|part| {
        let place = part.place.as_ref()?;
        place.keyword.is_none().then_some(&place.statement)
    });
    let first = places.next().flatten();
    first.is_some() && places.all(|place| place == first)
}

/// The keyword of the statement that a part is in, if it is followed by a formula.
fn keyword<'a>(spec: &'a Spec, part: &Part) -> Option<&'a str> {
    let keyword = &spec.origin.text[part.place.as_ref()?.keyword.clone()?];
    matches!(keyword, "assume" | "guarantee" | "rule").then_some(keyword)
}

fn to_rule(spec: &Spec, part: &Part) -> Option<Fix> {
    keyword(spec, part)?;
    let (place, line) = (part.place.as_ref()?, spec.excerpt(part)?.line);
    Some(if place.span == place.statement {
        Fix {
            title: format!("Turn line {line} into a `rule`"),
            span: place.keyword.clone()?,
            replacement: "rule".into(),
        }
    } else {
        let rule = format!("rule {}", &spec.origin.text[place.span.clone()]);
        Fix {
            title: format!("Add `{rule}` after line {line}"),
            span: place.statement.end..place.statement.end,
            replacement: format!("\n{rule}"),
        }
    })
}

/// An edit after which the part at a position means what it does in `meant`.
fn reworded(spec: &Spec, meant: &Spec, at: usize, budget: &Budget) -> Budgeted<Option<Fix>> {
    let part = &spec.parts[at];
    let (Some(place), Some(excerpt)) = (&part.place, spec.excerpt(part)) else {
        return Ok(None);
    };
    let own_keyword = (place.keyword.clone()).filter(|_| place.span == place.statement);
    let formula_start = own_keyword.as_ref().map_or(place.span.start, |it| it.end);
    let (keyword, formula) =
        spec.origin.text[place.span.clone()].split_at(formula_start - place.span.start);
    let (formula, longest) = (formula.trim(), MAX_GROWTH * formula.len() + 40);

    let mut formulas = reword::as_formulas(formula);
    let expanded = meant.printer().text(meant.parts[at].formula, longest);
    formulas.extend((expanded.len() <= longest).then(|| format!("({expanded})")));
    let mut guesses = match own_keyword {
        Some(_) => reword::as_statements(formula, &spec.mentioned(part)),
        None => Vec::new(),
    };
    guesses.extend((formulas.iter()).map(|guess| format!("{keyword} {guess}").trim().to_string()));

    let wanted = meant.rewritten(|_| meant.parts[at].formula);
    for replacement in guesses {
        let now = place.span.start..place.span.start + replacement.len();
        let fix = Fix {
            title: format!("Write `{replacement}` on line {}", excerpt.line),
            span: place.span.clone(),
            replacement,
        };
        budget.spend(spec.formula.arena.len())?;
        let Some(edited) = edited(spec, &fix) else {
            continue;
        };
        let overlaps = |other: &&Part| {
            let span = other.place.as_ref().map(|place| &place.span);
            span.is_some_and(|span| span.start < now.end && now.start < span.end)
                && other.force.binds_system() == part.force.binds_system()
        };
        let written = edited.parts.iter().filter(overlaps);
        let written = edited.rewritten(|arena| arena.all(written.map(|it| it.formula).collect()));
        if distinguish(&written, &wanted, budget)?.is_none() {
            return Ok(Some(fix));
        }
    }
    Ok(None)
}

/// One edit that makes them all.
fn merged(spec: &Spec, mut edits: Vec<Fix>) -> Option<Fix> {
    edits.sort_by_key(|edit| edit.span.start);
    edits.into_iter().map(Some).reduce(|first, second| {
        let (first, second) = (first?, second?);
        let between = spec.origin.text.get(first.span.end..second.span.start)?;
        Some(Fix {
            title: format!("{}. {}", first.title, second.title),
            span: first.span.start..second.span.end,
            replacement: [&first.replacement, between, &second.replacement].concat(),
        })
    })?
}

/// The edited text, read with the same choices. `None` if it cannot be, or if the edit changes how
/// the rest is read, as taking away the last `X[!]` would.
fn edited(spec: &Spec, fix: &Fix) -> Option<Spec> {
    let mut variables = spec.variables();
    variables.retain(|variable| !spec.is_claim(variable.bits[0]));
    let names = |role| {
        let cast = (variables.iter()).filter(|it| spec.propositions[it.bits[0]].role == role);
        cast.map(|variable| variable.name.clone()).collect()
    };
    let reading = read(&Source {
        text: fix.applied_to(&spec.origin.text)?,
        part: None,
        dialect: spec.origin.dialect,
        parameters: spec.origin.parameters.clone(),
        ins: names(Role::Observable),
        hidden: names(Role::Hidden),
        outs: names(Role::Output),
        first: Some(spec.first),
    });
    let reading = reading
        .ok()
        .filter(|it| it.language == spec.origin.language)?;
    reading.spec().ok()
}
