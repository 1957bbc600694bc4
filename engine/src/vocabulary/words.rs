//! Values and labels in words: `guess = 2`, `fake ∈ {0–3}`, `bit = 1011`. The page's drawings and
//! exported figures both use these, so they say the same.

use super::{Atom, Case, Charset, Quantity, Values, Vocabulary, condition, listed};
use crate::spec::Claim;
use crate::variable::{Domain, Role, Variable, family_member};

/// An array is spoken of as a whole from this many members up.
const LEAST_ARRAY: usize = 3;
const MAX_SPELLED_MEMBERS: usize = 16;

/// Something that puts a game into words.
pub trait Speaker {
    fn vocabulary(&self) -> &Vocabulary;

    /// The letters for false and true in an array of propositions, if they are not 0 and 1.
    fn sides(&self, _member: &Quantity) -> Option<[&'static str; 2]> {
        None
    }
}

impl Speaker for Vocabulary {
    fn vocabulary(&self) -> &Vocabulary {
        self
    }
}

fn quantity(speaker: &dyn Speaker, at: usize) -> &Quantity {
    &speaker.vocabulary().quantities[at]
}

/// `door[1][2]` for `door_1_2`.
pub fn subscripted(name: &str) -> String {
    match family_member(name) {
        Some((array, index)) if !array.is_empty() && name.len() < 100 => {
            format!("{}[{index}]", subscripted(array))
        }
        _ => name.into(),
    }
}

/// Some words, and the role of the variable that they are about.
pub type Phrase = (String, Option<Role>);

pub fn name(quantity: &Quantity) -> String {
    match &quantity.variable.domain {
        Domain::Named(members) if quantity.variable.name.is_empty() => members.join("/"),
        _ => subscripted(&quantity.variable.name),
    }
}

pub fn value(quantity: &Quantity, position: usize) -> String {
    quantity.variable.domain.value(position).to_string()
}

fn among(quantity: &Quantity, values: &Values) -> String {
    let Variable {
        name: own_name,
        domain,
        ..
    } = &quantity.variable;
    if !own_name.is_empty() {
        return condition(&name(quantity), domain, values, Charset::Unicode);
    }
    // A one-hot group with no name of its own is spoken of by its members.
    match (values.only(), values.complement(quantity.size()).only()) {
        (None, Some(other)) => format!("¬{}", value(quantity, other)),
        _ => listed(domain, values, Charset::Unicode).replace(", ", " ∨ "),
    }
}

/// Several members of one array, each with a single value, in fewer words than one by one.
fn array(speaker: &dyn Speaker, given: &[(&Quantity, usize)]) -> Option<Vec<String>> {
    let (first, _) = given.first().filter(|_| given.len() >= LEAST_ARRAY)?;
    let (array, domain) = (first.variable.array().0, &first.variable.domain);
    let is_member = |each: &&Quantity| !each.is_one_hot() && each.variable.array().0 == array;
    let members: Vec<&Quantity> = speaker
        .vocabulary()
        .quantities
        .iter()
        .filter(is_member)
        .collect();
    let index = |member: &Quantity| member.variable.array().1;
    if members
        .iter()
        .any(|member| member.variable.domain != *domain)
    {
        return None;
    }
    let is_row = (0..)
        .zip(&members)
        .all(|(at, member)| index(member) == [at]);
    let position = |member: &Quantity| {
        given
            .iter()
            .find(|each| each.0.variable.name == member.variable.name)
            .map(|each| each.1)
    };
    let spelled = |write: &dyn Fn(usize) -> String, gap: &str| {
        let digits = members
            .iter()
            .map(|member| position(member).map_or("·".into(), write));
        Some(vec![format!(
            "{array} = {}",
            digits.collect::<Vec<_>>().join(gap)
        )])
    };
    let is_short = is_row && members.len() <= MAX_SPELLED_MEMBERS;
    let holding: Vec<_> = given
        .iter()
        .filter(|each| each.1 == 1)
        .map(|each| name(each.0))
        .collect();
    let is_one_move = holding.len() == 1 && first.role == Role::Output;
    let is_capital = |name: &String| matches!(name.as_bytes(), [b'A'..=b'Z']);
    let has_repeats =
        || (1..given.len()).any(|at| given[..at].iter().any(|each| each.1 == given[at].1));
    match domain {
        Domain::Boolean if is_short && let Some(sides) = speaker.sides(first) => {
            spelled(&|side| sides[side].into(), "")
        }
        Domain::Boolean if given.len() == members.len() && holding.is_empty() => {
            Some(vec![format!("no {array}")])
        }
        Domain::Boolean if given.len() == members.len() && (!is_short || is_one_move) => {
            let last = holding.len() - 1;
            let only = |(at, name)| {
                if at == last {
                    format!("{name} only")
                } else {
                    name
                }
            };
            Some(holding.into_iter().enumerate().map(only).collect())
        }
        Domain::Boolean if is_short => spelled(&|position| position.to_string(), ""),
        Domain::Range(..) if is_short => spelled(&|position| value(first, position), " "),
        Domain::Named(names) if is_short && names.iter().all(is_capital) => {
            spelled(&|position| value(first, position), "")
        }
        // Grouping by value saves nothing if all differ, and would shuffle the members.
        Domain::Named(names) if is_row && has_repeats() => {
            let with = |(wanted, name): (usize, &String)| {
                let mut indices = Values::default();
                for at in (0..members.len()).filter(|&at| position(members[at]) == Some(wanted)) {
                    indices.push(at, at);
                }
                (indices.count() > 0).then(|| {
                    format!(
                        "{array}[{}] = {name}",
                        listed(
                            &Domain::Range(0, members.len() as i64),
                            &indices,
                            Charset::Unicode
                        )
                    )
                })
            };
            Some(names.iter().enumerate().filter_map(with).collect())
        }
        _ => None,
    }
}

/// What a case says of the values that a claim gives, in the words of its terms.
fn claimed_values(speaker: &dyn Speaker, claim: &Claim, case: &[(usize, Values)]) -> Vec<String> {
    let (quantities, mut known, mut said) =
        (&speaker.vocabulary().quantities, Case::new(), Vec::new());
    for (term, variable) in &claim.values {
        let Some((_, values)) = case
            .iter()
            .find(|fact| quantities[fact.0].variable == *variable)
        else {
            continue;
        };
        let is_term =
            |each: &Quantity| name(each) == *term && each.variable.domain == variable.domain;
        match quantities.iter().position(is_term) {
            Some(at) => known.push((at, values.clone())),
            None => said.push(condition(term, &variable.domain, values, Charset::Unicode)),
        }
    }
    declared_phrases(speaker, &known)
        .into_iter()
        .map(|phrase| phrase.0)
        .chain(said)
        .collect()
}

/// Whether a case makes a claim, unless it leaves that open.
fn is_made(speaker: &dyn Speaker, claim: &Claim, case: &[(usize, Values)]) -> Option<bool> {
    let own = case
        .iter()
        .find(|fact| quantity(speaker, fact.0).variable.bits == [claim.proposition]);
    own.map(|fact| fact.1.contains(1))
}

/// The claims that a case makes: `knows secret = 3`.
pub fn claims(speaker: &dyn Speaker, case: &[(usize, Values)]) -> Vec<String> {
    let made = speaker
        .vocabulary()
        .claims
        .iter()
        .filter(|claim| is_made(speaker, claim, case) == Some(true));
    let said = |claim| match &claimed_values(speaker, claim, case)[..] {
        [] => claim.text.clone(),
        values => format!("knows {}", values.join(", ")),
    };
    made.map(said).collect()
}

/// A case in words, with its claims last.
pub fn phrases(speaker: &dyn Speaker, case: &[(usize, Values)]) -> Vec<Phrase> {
    let mut said = claims(speaker, case);
    for claim in &speaker.vocabulary().claims {
        match (
            is_made(speaker, claim, case),
            &claimed_values(speaker, claim, case)[..],
        ) {
            (Some(false), _) => said.push(format!("¬{}", claim.text)),
            (None, values @ [_, ..]) => said.push(format!("any claim is {}", values.join(", "))),
            _ => {}
        }
    }
    let said = said.into_iter().map(|text| (text, Some(Role::Output)));
    declared_phrases(speaker, case)
        .into_iter()
        .chain(said)
        .collect()
}

/// Outputs come first, as they do in a step.
fn declared_phrases(speaker: &dyn Speaker, case: &[(usize, Values)]) -> Vec<Phrase> {
    let mut facts: Vec<_> = case
        .iter()
        .filter(|fact| !speaker.vocabulary().is_claim(quantity(speaker, fact.0)))
        .map(|(at, values)| (quantity(speaker, *at), values))
        .collect();
    facts.sort_by_key(|(quantity, _)| {
        (quantity.role != Role::Hidden, quantity.role != Role::Output)
    });
    let is_alike = |a: &(&Quantity, _), b: &(&Quantity, _)| {
        a.0.role == b.0.role && a.0.variable.array().0 == b.0.variable.array().0
    };
    let mut found = Vec::new();
    for facts in facts.chunk_by(is_alike) {
        let given: Option<Vec<_>> = facts
            .iter()
            .map(|(quantity, values)| Some((*quantity, values.only()?)))
            .collect();
        let one_by_one = || {
            facts
                .iter()
                .map(|(quantity, values)| among(quantity, values))
                .collect()
        };
        let texts = given
            .and_then(|given| array(speaker, &given))
            .unwrap_or_else(one_by_one);
        found.extend(texts.into_iter().map(|text| (text, Some(facts[0].0.role))));
    }
    found
}

/// A value for every output, and the claims that are made.
pub fn setting(speaker: &dyn Speaker, outputs: &[(usize, Values)]) -> Vec<Phrase> {
    let is_chosen =
        |fact: &&(usize, Values)| !speaker.vocabulary().is_claim(quantity(speaker, fact.0));
    let mut said = chosen(
        speaker,
        &outputs.iter().filter(is_chosen).cloned().collect::<Case>(),
    );
    said.extend(
        claims(speaker, outputs)
            .into_iter()
            .map(|text| (text, Some(Role::Output))),
    );
    said
}

/// Where many outputs are plain propositions, the true ones are enough to name.
fn chosen(speaker: &dyn Speaker, outputs: &[(usize, Values)]) -> Vec<Phrase> {
    let all = phrases(speaker, outputs);
    let is_plain =
        |(at, _): &(usize, Values)| quantity(speaker, *at).variable.domain == Domain::Boolean;
    if all.len() < LEAST_ARRAY || !outputs.iter().all(is_plain) {
        return all;
    }
    let holding = outputs.iter().filter(|(_, values)| values.contains(1));
    let mut names: Vec<_> = holding
        .map(|(at, _)| name(quantity(speaker, *at)))
        .collect();
    match names.last_mut() {
        Some(last) => *last += " only",
        None => names.push("all false".into()),
    }
    names
        .into_iter()
        .map(|name| (name, Some(Role::Output)))
        .collect()
}

/// One case of a label.
pub fn conjunction(speaker: &dyn Speaker, atoms: &[Atom]) -> Vec<Phrase> {
    let (mut case, mut said) = (Case::new(), Vec::new());
    for atom in atoms {
        match atom {
            Atom::Among(at, values) => case.push((*at, values.clone())),
            Atom::Says(text, true) => said.push((text.clone(), None)),
            Atom::Says(text, false) if !text.contains(' ') => said.push((format!("¬{text}"), None)),
            Atom::Says(text, false) => said.push((format!("¬({text})"), None)),
        }
    }
    [phrases(speaker, &case), said].concat()
}
