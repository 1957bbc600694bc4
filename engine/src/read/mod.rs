//! From a text, its partition file and the user's choices to a specification.

mod roles;

use std::ops::Range;

use crate::formula::{Binary, Formula, Node};
use crate::spec::{Player, Proposition, Role, Spec};
use crate::syntax::{Dialect, Expander, ReadError, parse};

const MAX_TEXT: usize = 8 << 20;

/// A specification as the user gave it. The other fields override what `text` declares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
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
    pub propositions: Vec<(String, Option<Role>)>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    /// What the user should know about how the text was read.
    pub notes: Vec<String>,
    formula: Formula,
    missing_role: Option<ReadError>,
}

impl Reading {
    /// The formula fully bracketed, cut short past `max_length` bytes.
    pub fn bracketed(&self, max_length: usize) -> String {
        self.formula
            .to_text(|id| &self.propositions[id].0, max_length)
    }

    /// Fails if a proposition has no role.
    pub fn spec(&self) -> Result<Spec, ReadError> {
        if let Some(error) = &self.missing_role {
            return Err(error.clone());
        }
        let propositions = self
            .propositions
            .iter()
            .filter_map(|(name, role)| {
                Some(Proposition {
                    name: name.clone(),
                    role: (*role)?,
                })
            })
            .collect();
        Ok(Spec {
            propositions,
            first: self.first,
            formula: self.formula.clone(),
        })
    }
}

/// Parses a source, expands its parameters and definitions, and assigns roles.
pub fn read(source: &Source) -> Result<Reading, ReadError> {
    understand(source).map_err(|error| error.located_in(&source.text))
}

fn understand(source: &Source) -> Result<Reading, ReadError> {
    if source.text.len() > MAX_TEXT {
        return Err(ReadError::new("the text is longer than the limit of 8 MiB"));
    }
    let document = parse(&source.text, source.dialect)?;
    let mut expander = Expander::new(&document, &source.parameters)?;
    let assumed = (!document.assumptions.is_empty())
        .then(|| expander.conjunction(&document.assumptions))
        .transpose()?;
    let mut root = expander.conjunction(&document.guarantees)?;
    if let Some(assumed) = assumed {
        root = expander
            .arena
            .add(Node::Binary(Binary::Implies, [assumed, root]));
    }
    let roles = roles::assign(source, &document, &mut expander)?;
    let names = expander.names;
    let missing_role = names
        .iter()
        .zip(&roles)
        .find(|(_, role)| role.is_none())
        .map(|((name, span), _)| no_role(name, span).located_in(&source.text));
    Ok(Reading {
        propositions: names.into_keys().zip(roles).collect(),
        parameters: expander
            .parameters
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect(),
        first: source.first.or(document.first).unwrap_or_default(),
        notes: document.notes.clone(),
        formula: Formula {
            arena: expander.arena,
            root,
        },
        missing_role,
    })
}

fn no_role(name: &str, span: &Option<Range<usize>>) -> ReadError {
    let operand = name.trim_start_matches(['F', 'G', 'X']);
    let hint = match &name[..name.len() - operand.len()] {
        operators if !operators.is_empty() && operand.starts_with(char::is_lowercase) => {
            format!("did you mean {operators} {operand}?")
        }
        _ => "make it an observable input, a hidden input or an output".into(),
    };
    ReadError {
        span: span.clone(),
        ..ReadError::new(format!("`{name}` has no role")).hint(hint)
    }
}
