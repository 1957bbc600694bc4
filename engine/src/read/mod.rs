//! From a text, its partition file and the user's choices to a specification.

mod automaton;
mod decode;
mod hoa;
mod mona;
mod partition;
mod roleless;
mod roles;

pub use decode::{Decoded, decode, decode_within};

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::clause::{Clause, Fix, Suspect};
use crate::formula::Formula;
use crate::phase::Phase;
use crate::spec::{Origin, Part, Spec, assemble};
use crate::syntax::{
    Dialect, MAX_PROPOSITIONS, Names, Printer, ReadError, Scenery, Text, expand, foreign_format,
};
use crate::variable::{Player, Proposition, Role, Variable, all_variables};
use roles::GivenRole;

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
    /// A role may be changed here before [`Reading::spec`] is called; for a variable, on all its bits.
    pub propositions: Vec<(String, Option<Role>)>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    /// The reading in force, such as "spot dialect; bare X is weak".
    pub language: String,
    /// What the user should know about how the text was read, such as a role that took no effect.
    /// Code stands between backticks.
    pub notes: Vec<String>,
    /// Edits that would settle what a note doubts, each with the position of its note.
    pub fixes: Vec<(usize, Fix)>,
    /// It lacks its root, which the clauses make once the roles are settled.
    formula: Formula,
    clauses: Vec<Clause>,
    names: Arc<Names>,
    origin: Arc<Origin>,
}

/// What every format yields, before the user's choices.
struct Parsed {
    formula: Formula,
    clauses: Vec<Clause>,
    names: Names,
    declared: Vec<GivenRole>,
    parameters: Vec<(String, i64)>,
    first: Option<Player>,
    language: String,
    notes: Vec<String>,
    fixes: Vec<(usize, Fix)>,
    suspects: Vec<Suspect>,
    scenery: Scenery,
    /// The names that are hidden whatever else is said.
    quantified: Vec<String>,
    /// Whether the user's names match in any case.
    ignores_case: bool,
}

impl Reading {
    /// The formula in plain LTLf, with every binary operator bracketed, cut short past `max_length`
    /// bytes. Variables are expanded into their bits. It is empty for an automaton.
    pub fn bracketed(&self, max_length: usize) -> String {
        self.printed(|printer, formula| {
            Printer {
                wording: None,
                ..printer
            }
            .text(formula.root, max_length)
        })
    }

    /// As [`Reading::bracketed`], but in the user's variables and operators, and with brackets
    /// around prefix operators too: `(G a) -> (F (x == 2))`.
    pub fn read_as(&self, max_length: usize) -> String {
        self.printed(|printer, formula| printer.explicit_text(formula.body(), max_length))
    }

    fn printed(&self, print: impl FnOnce(Printer, &Formula) -> String) -> String {
        if self.formula.is_automaton() {
            return String::new();
        }
        let (formula, _) = self.assembled();
        let memories = self.memory_names();
        let names = self
            .propositions
            .iter()
            .map(|(name, _)| name)
            .chain(&memories);
        print(formula.printer(names.map(String::as_str)), &formula)
    }

    /// As [`Spec::variables`].
    pub fn variables(&self) -> Vec<Variable> {
        let names = self.propositions.iter().map(|(name, _)| name.as_str());
        all_variables(names, &self.typed())
    }

    /// As [`Spec::is_claim`].
    pub fn is_claim(&self, proposition: usize) -> bool {
        self.formula.is_claim(proposition)
    }

    fn typed(&self) -> Vec<Variable> {
        self.names.typed.values().cloned().collect()
    }

    /// Fails if a proposition has no role.
    pub fn spec(&self) -> Result<Spec, ReadError> {
        let mut propositions = Vec::new();
        for (id, (name, role)) in self.propositions.iter().enumerate() {
            let role = role.ok_or_else(|| self.no_role(id).located_in(&self.origin.text))?;
            if role != Role::Output && self.is_claim(id) {
                return Err(ReadError::new(format!(
                    "`{name}` stands for a `knows`, so it can only be an output"
                )));
            }
            propositions.push(Proposition {
                name: name.clone(),
                role,
            });
        }
        let typed = self.typed();
        let role = |bit: &usize| propositions.get(*bit).map(|proposition| proposition.role);
        if let Some(split) = typed.iter().find(|variable| {
            variable
                .bits
                .iter()
                .any(|bit| role(bit) != role(&variable.bits[0]))
        }) {
            return Err(ReadError::new(format!(
                "the bits of `{}` have different roles",
                split.name
            )));
        }
        propositions.extend(self.memory_names().into_iter().map(|name| Proposition {
            name,
            role: Role::Hidden,
        }));
        let (formula, parts) = self.assembled();
        Ok(Spec {
            propositions,
            first: self.first,
            formula,
            typed,
            parts: parts.into(),
            origin: self.origin.clone(),
            has_subscripts: false,
        })
    }

    fn assembled(&self) -> (Formula, Vec<Part>) {
        let mut formula = self.formula.clone();
        formula.number_memories(self.propositions.len());
        let parts = assemble(&mut formula, &self.clauses, |id| {
            self.propositions.get(id)?.1
        });
        (formula, parts)
    }

    /// Only an export shows these, and they differ from all the user's names.
    fn memory_names(&self) -> Vec<String> {
        let is_free = |name: &String| self.names.alike(name).is_empty();
        (0..)
            .map(|number| format!("past{number}"))
            .filter(is_free)
            .take(self.formula.memories.len())
            .collect()
    }
}

/// Parses a source, expands its parameters and definitions, and assigns roles. The format is told
/// from the text.
pub fn read(source: &Source) -> Result<Reading, ReadError> {
    read_within(source, &Budget::unlimited())
}

/// As [`read`], but gives up with [`ReadError::stop`] set if the budget runs out.
pub fn read_within(source: &Source, budget: &Budget) -> Result<Reading, ReadError> {
    budget.enter(Phase::Reading);
    understand(source, budget).map_err(|error| error.located_in(&source.text))
}

/// Strategies and automata have a limit of their own, since Halflight writes larger ones.
fn check_length(text: &[u8]) -> Result<(), ReadError> {
    let limit = match text.starts_with(b"{") || text.starts_with(b"HOA:") {
        true => 512 << 20,
        false => MAX_TEXT,
    };
    match text.len() > limit {
        true => Err(ReadError::new(format!(
            "the text is longer than the limit of {} MiB",
            limit >> 20
        ))),
        false => Ok(()),
    }
}

fn understand(source: &Source, budget: &Budget) -> Result<Reading, ReadError> {
    let part = source.part.as_deref().unwrap_or("");
    check_length(source.text.as_bytes())?;
    check_length(part.as_bytes())?;
    let part: Vec<GivenRole> = partition::parse(part)?
        .into_iter()
        .map(|(name, role)| (name, role, None))
        .collect();
    let chosen: Vec<GivenRole> = [
        (&source.ins, Role::Observable),
        (&source.hidden, Role::Hidden),
        (&source.outs, Role::Output),
    ]
    .into_iter()
    .flat_map(|(names, role)| names.iter().map(move |name| (name.clone(), role, None)))
    .collect();
    let automaton = hoa::parse(&source.text, budget).or_else(|| mona::parse(&source.text, budget));
    let mut parsed = match automaton {
        Some(_) if let Some((name, _)) = source.parameters.first() => {
            return Err(ReadError::new(format!(
                "an automaton has no parameter `{name}`"
            )));
        }
        Some(automaton) => automaton?,
        None if source.text.len() > MAX_TEXT => {
            return Err(ReadError::new("the text is longer than the limit of 8 MiB"));
        }
        None => {
            let given: FxHashSet<&str> = part
                .iter()
                .chain(&chosen)
                .map(|given| given.0.as_str())
                .collect();
            // The paper's partition files are in capitals.
            formula(source, budget, &|name| {
                given.contains(name) || given.contains(name.to_uppercase().as_str())
            })?
        }
    };
    let hidden = parsed
        .declared
        .iter()
        .filter(|given| given.1 == Role::Hidden);
    let declared_hidden = hidden
        .filter_map(|(name, _, span)| Some((parsed.names.find(name)?, span.clone()?)))
        .collect();
    let roles = roles::assign(&mut parsed, part, chosen)?;
    if roles.len() + parsed.formula.memories.len() > MAX_PROPOSITIONS {
        return Err(
            ReadError::new("there are more propositions than the limit of 4,096")
                .hint("each past operator takes one"),
        );
    }
    let arrays = parsed.names.arrays.clone();
    Ok(Reading {
        propositions: parsed.names.places.keys().cloned().zip(roles).collect(),
        parameters: parsed.parameters.clone(),
        first: source.first.or(parsed.first).unwrap_or_default(),
        language: parsed.language.clone(),
        notes: parsed.notes,
        fixes: parsed.fixes,
        formula: parsed.formula,
        clauses: parsed.clauses,
        names: Arc::new(parsed.names),
        origin: Arc::new(Origin {
            text: source.text.clone(),
            dialect: source.dialect,
            parameters: source.parameters.clone(),
            language: parsed.language,
            values: parsed.parameters,
            declared_hidden,
            suspects: parsed.suspects,
            scenery: parsed.scenery,
            arrays,
            ..Origin::default()
        }),
    })
}

/// A text is taken as pasted only if it cannot be read as typed, so that no meaning ever changes.
fn formula(
    source: &Source,
    budget: &Budget,
    has_role: &dyn Fn(&str) -> bool,
) -> Result<Parsed, ReadError> {
    let attempt = |text: &Text| expand(text, source.dialect, &source.parameters, has_role, budget);
    let expansion = attempt(&Text::as_typed(&source.text))
        .or_else(|error| match error.stop {
            Some(_) => Err(error),
            None => Text::as_pasted(&source.text).map_or(Err(error), |text| attempt(&text)),
        })
        .map_err(|error| match error.stop {
            Some(_) => error,
            None => foreign_format(&source.text).unwrap_or(error),
        })?;
    Ok(Parsed {
        formula: expansion.formula,
        clauses: expansion.clauses,
        names: expansion.names,
        declared: expansion.roles,
        parameters: expansion.parameters,
        first: expansion.first,
        language: expansion.language,
        notes: expansion.notes,
        fixes: expansion.fixes,
        suspects: expansion.suspects,
        scenery: expansion.scenery,
        quantified: expansion.quantified,
        ignores_case: false,
    })
}
