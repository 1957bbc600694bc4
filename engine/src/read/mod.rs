//! From a text, its partition file and the user's choices to a specification.

mod automaton;
mod decode;
mod hoa;
mod mona;
mod partition;
mod roles;

pub use decode::{Decoded, decode};

use std::ops::Range;

use crate::formula::Formula;
use crate::spec::{Player, Proposition, Role, Spec, Variable, all_variables};
use crate::syntax::{Dialect, Expander, Grammar, Names, ReadError, parse};
use roles::Claim;

pub(crate) const MAX_TEXT: usize = 8 << 20;

/// A specification as the user gave it. The other fields override what `text` declares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// A formula, a list of statements, TLSF, HOA, or the output of `mona -xw`.
    pub text: String,
    /// The contents of a `.part` file.
    pub part: Option<String>,
    pub dialect: Option<Dialect>,
    pub parameters: Vec<(String, i64)>,
    /// Observable inputs. In all three lists a family's name stands for its members.
    pub ins: Vec<String>,
    /// Wins over `ins`.
    pub hidden: Vec<String>,
    pub outs: Vec<String>,
    pub first: Option<Player>,
}

/// A text that has been understood, though some propositions may still lack a role.
#[derive(Clone, Debug)]
pub struct Reading {
    /// A role may be changed here before [`Reading::spec`] is called.
    pub propositions: Vec<(String, Option<Role>)>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    /// The reading in force, such as "spot dialect; bare X is weak".
    pub language: String,
    /// What the user should know about how the text was read.
    pub notes: Vec<String>,
    formula: Formula,
    typed: Vec<Variable>,
    /// The text, and where it first names each proposition.
    text: String,
    places: Vec<Option<Range<usize>>>,
}

/// What every format yields, before the user's choices.
struct Parsed {
    formula: Formula,
    names: Names,
    declared: Vec<Claim>,
    parameters: Vec<(String, i64)>,
    first: Option<Player>,
    language: String,
    notes: Vec<String>,
    /// Whether the format lists all its propositions, so that any other name is likely a slip.
    lists_names: bool,
    /// Whether the user's names match in any case.
    ignores_case: bool,
}

impl Reading {
    /// The formula fully bracketed, cut short past `max_length` bytes. It is empty for an automaton.
    pub fn bracketed(&self, max_length: usize) -> String {
        if self.formula.is_automaton() {
            return String::new();
        }
        let names = self.propositions.iter().map(|(name, _)| name.as_str());
        self.formula
            .printer(names)
            .text(self.formula.root, max_length)
    }

    /// As [`Spec::variables`].
    pub fn variables(&self) -> Vec<Variable> {
        let names = self.propositions.iter().map(|(name, _)| name.as_str());
        all_variables(names, &self.typed)
    }

    /// Fails if a proposition has no role.
    pub fn spec(&self) -> Result<Spec, ReadError> {
        if let Some(id) = self
            .propositions
            .iter()
            .position(|(_, role)| role.is_none())
        {
            return Err(no_role(
                &self.propositions[id].0,
                self.places.get(id).cloned().flatten(),
            )
            .located_in(&self.text));
        }
        let proposition = |(name, role): &(String, Option<Role>)| {
            Some(Proposition {
                name: name.clone(),
                role: (*role)?,
            })
        };
        Ok(Spec {
            propositions: self.propositions.iter().filter_map(proposition).collect(),
            first: self.first,
            formula: self.formula.clone(),
            typed: self.typed.clone(),
        })
    }
}

/// Parses a source, expands its parameters and definitions, and assigns roles. The format is told
/// from the text.
pub fn read(source: &Source) -> Result<Reading, ReadError> {
    understand(source).map_err(|error| error.located_in(&source.text))
}

fn too_long() -> ReadError {
    ReadError::new("the text is longer than the limit of 8 MiB")
}

fn understand(source: &Source) -> Result<Reading, ReadError> {
    let part = source.part.as_deref().unwrap_or("");
    if source.text.len().max(part.len()) > MAX_TEXT {
        return Err(too_long());
    }
    let part: Vec<Claim> = partition::parse(part)?
        .into_iter()
        .map(|(name, role)| (name, role, None))
        .collect();
    let chosen: Vec<Claim> = [
        (&source.ins, Role::Observable),
        (&source.hidden, Role::Hidden),
        (&source.outs, Role::Output),
    ]
    .into_iter()
    .flat_map(|(names, role)| names.iter().map(move |name| (name.clone(), role, None)))
    .collect();
    let mut parsed = match hoa::parse(&source.text).or_else(|| mona::parse(&source.text)) {
        Some(_) if let Some((name, _)) = source.parameters.first() => {
            return Err(ReadError::new(format!(
                "an automaton has no parameter `{name}`"
            )));
        }
        Some(automaton) => automaton?,
        None => formula(
            source,
            part.iter()
                .chain(&chosen)
                .any(|claim| claim.0.eq_ignore_ascii_case("last")),
        )?,
    };
    let listed = parsed.names.places.len();
    let roles = roles::assign(&mut parsed, part, chosen)?;
    let places = parsed.names.places;
    if let Some((stranger, _)) = places.get_index(listed).filter(|_| parsed.lists_names) {
        parsed.notes.push(format!(
            "`{stranger}` was given a role, but the file has no such proposition."
        ));
    }
    Ok(Reading {
        text: source.text.clone(),
        places: places.values().cloned().collect(),
        propositions: places.into_keys().zip(roles).collect(),
        parameters: parsed.parameters,
        first: source.first.or(parsed.first).unwrap_or_default(),
        language: parsed.language,
        notes: parsed.notes,
        formula: parsed.formula,
        typed: Vec::new(),
    })
}

fn formula(source: &Source, last_has_role: bool) -> Result<Parsed, ReadError> {
    let document = parse(&source.text, source.dialect, last_has_role)?;
    let mut expander = Expander::new(&document, &source.parameters)?;
    let root = expander.specification()?;
    let declared = expander
        .declared()?
        .into_iter()
        .map(|(name, role, span)| (name, role, Some(span)));
    let hidden = document
        .hidden
        .iter()
        .map(|&name| (name.into(), Role::Hidden, None));
    let strength = if document.weak_x { "weak" } else { "strong" };
    Ok(Parsed {
        declared: declared.chain(hidden).collect(),
        formula: Formula::new(expander.arena, root),
        names: expander.names,
        parameters: expander
            .parameters
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
        first: document.first,
        language: match document.grammar {
            Grammar::Plain(dialect) => format!("{} dialect; bare X is {strength}", dialect.name()),
            Grammar::Tlsf => format!("TLSF; bare X is {strength}"),
        },
        notes: document.notes.clone(),
        lists_names: document.grammar == Grammar::Tlsf,
        ignores_case: false,
    })
}

fn no_role(name: &str, span: Option<Range<usize>>) -> ReadError {
    let operand = name.trim_start_matches(['F', 'G', 'X']);
    let hint = match &name[..name.len() - operand.len()] {
        operators if !operators.is_empty() && operand.starts_with(char::is_lowercase) => {
            format!("did you mean {operators} {operand}?")
        }
        _ => "make it an observable input, a hidden input or an output".into(),
    };
    ReadError {
        span,
        ..ReadError::new(format!("`{name}` has no role")).hint(hint)
    }
}
