//! A specification in the user's own words, with what was chosen outside the text written into it.
//! Only so do its variables stay variables, and its strategies fit it.

use std::ops::Range;

use indexmap::IndexMap;

use crate::budget::{Budget, Budgeted};
use crate::read::{Reading, Source, read_within};
use crate::spec::{Part, Spec};
use crate::syntax::{Declaration, Declared, Grammar, outline};
use crate::variable::{Player, Proposition, Role, Variable};

const HEADER: &str = "halflight 1";

/// `None` for a bare formula with no variables, and unless the text reads, all by itself, as exactly
/// this specification.
pub(super) fn write(spec: &Spec, budget: &Budget) -> Budgeted<Option<String>> {
    let declarations = outline(&spec.origin.text);
    let has_keyword = |part: &Part| part.place.iter().any(|it| it.keyword.is_some());
    let has_statements = spec.parts.iter().any(has_keyword);
    if !has_statements && spec.typed.is_empty() && spec.formula.claims.is_empty() {
        return Ok(None);
    }
    let mut text = restated(spec, &declarations).trim_end().to_owned() + "\n";
    if !text.contains(HEADER) {
        text.insert_str(0, &format!("{HEADER}\n"));
    }
    let Some(alone) = read(&text, budget)? else {
        return Ok(None);
    };
    let roles: IndexMap<_, _> = alone.propositions.iter().cloned().collect();
    for variable in spec.variables() {
        let wanted = &spec.propositions[variable.bits[0]];
        if roles.get(&wanted.name) != Some(&Some(wanted.role)) {
            let name = Grammar::STANDARD.spell(&variable.name).unwrap_or_default();
            text += &format!("{} {name}\n", keyword(wanted.role));
        }
    }
    if alone.first != spec.first {
        text += &format!("{}\n", first_statement(spec.first));
    }
    let again = read(&text, budget)?.and_then(|reading| reading.spec().ok());
    Ok(again
        .is_some_and(|again| is_same(spec, &again))
        .then_some(text))
}

fn read(text: &str, budget: &Budget) -> Budgeted<Option<Reading>> {
    let source = Source {
        text: text.into(),
        ..Source::default()
    };
    match read_within(&source, budget) {
        Ok(reading) => Ok(Some(reading)),
        Err(error) => error.stop.map_or(Ok(None), Err),
    }
}

pub(super) fn keyword(role: Role) -> &'static str {
    match role {
        Role::Observable => "inputs",
        Role::Hidden => "hidden",
        Role::Output => "outputs",
    }
}

fn first_statement(player: Player) -> &'static str {
    match player {
        Player::System => "first system",
        Player::Environment => "first environment",
    }
}

/// The text, with each declaration changed in place to say what is in force. A list whose items now
/// have different roles is split, so `hidden a, b` may become `hidden a` and `inputs b`.
fn restated(spec: &Spec, declarations: &[Declaration]) -> String {
    let (text, variables) = (&spec.origin.text, spec.variables());
    let mut edits = Vec::<(Range<usize>, String)>::new();
    let mut role_of_list = None;
    for Declaration { declared, span, .. } in declarations {
        match declared {
            Declared::Parameter(name) => {
                let given = spec.origin.parameters.iter().rfind(|it| it.0 == *name);
                edits.extend(given.map(|(_, value)| (span.clone(), format!("{name} = {value}"))));
            }
            Declared::First(player) if *player != spec.first => {
                edits.push((span.clone(), first_statement(spec.first).into()))
            }
            Declared::Variable {
                name,
                role,
                is_array,
            } => {
                let wanted = role_in_force(spec, &variables, name, *is_array).unwrap_or(*role);
                let before = text[..span.start].trim_end();
                if let Some(earlier) = before.strip_suffix(',') {
                    let statement = format!("\n{} ", keyword(wanted));
                    let is_new = role_of_list != Some(wanted);
                    edits.extend(is_new.then_some((earlier.len()..span.start, statement)));
                } else if wanted != *role {
                    let word = before.trim_end_matches([':', ' ']);
                    let start = word.trim_end_matches(char::is_alphabetic).len();
                    edits.push((start..word.len(), keyword(wanted).into()));
                }
                role_of_list = Some(wanted);
            }
            Declared::First(_) | Declared::NumberedRoles => {}
        }
    }
    let (mut restated, mut done) = (String::new(), 0);
    for (span, replacement) in edits {
        restated += text.get(done..span.start).unwrap_or_default();
        restated += &replacement;
        done = span.end;
    }
    restated + &text[done..]
}

/// The role to declare for a name. An array of which only some members are hidden is declared as
/// inputs, since a later statement can hide those members but could not reveal the others.
fn role_in_force(spec: &Spec, variables: &[Variable], name: &str, is_array: bool) -> Option<Role> {
    let is_declared = |variable: &&Variable| match variable.name.strip_prefix(name) {
        Some(rest) if is_array => rest.starts_with('_'),
        rest => rest == Some(""),
    };
    let members = variables.iter().filter(is_declared);
    let mut roles = members.map(|member| spec.propositions[member.bits[0]].role);
    let first = roles.next()?;
    roles.try_fold(first, |all, role| match (all, role) {
        _ if all == role => Some(all),
        (Role::Output, _) | (_, Role::Output) => None,
        _ => Some(Role::Observable),
    })
}

/// Whether two specifications differ in nothing but the order of their propositions.
fn is_same(one: &Spec, other: &Spec) -> bool {
    let ids: IndexMap<&str, usize> = (one.propositions.iter().map(|it| it.name.as_str()))
        .zip(0..)
        .collect();
    let same_one = |known: &Proposition| {
        let id = *ids.get(known.name.as_str())?;
        (one.propositions[id] == *known).then_some(id)
    };
    let Some(renumbered) = other
        .propositions
        .iter()
        .map(same_one)
        .collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let types = |spec: &Spec| -> IndexMap<_, _> {
        let typed = spec.typed.iter();
        typed
            .map(|it| (it.name.clone(), it.domain.clone()))
            .collect()
    };
    (renumbered.len(), other.first) == (ids.len(), one.first)
        && types(one) == types(other)
        && one.formula.clone().adopt(&other.formula, &renumbered) == one.formula.body()
}
