//! What the engine is asked to solve: a text, and the controls that override it.

use std::collections::BTreeMap;

use halflight_engine::{
    Algorithm, Dialect, Player, ReadError, Reading, Role, Source, Spec, family_member, read,
};
use serde::{Deserialize, Serialize};

const HUGE: usize = 1 << 20;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub text: String,
    /// The contents of a `.part` file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// By the name of a proposition or of a family.
    pub roles: BTreeMap<String, Role>,
    pub parameters: BTreeMap<String, i64>,
    pub first: Option<Player>,
    pub dialect: Option<String>,
    pub algorithm: Algorithm,
}

/// Why a problem cannot be solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub message: String,
    /// The bytes of the text to underline.
    pub span: Option<std::ops::Range<usize>>,
}

impl Refusal {
    pub fn new(message: impl ToString) -> Refusal {
        Refusal {
            message: message.to_string(),
            span: None,
        }
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Refusal {
        Refusal {
            message: error.to_string(),
            span: error.span,
        }
    }
}

/// The `coin` of `coin_2`.
pub fn family(name: &str) -> Option<&str> {
    family_member(name).map(|(family, _)| family)
}

impl Problem {
    pub fn from_text(text: &str) -> Problem {
        Problem {
            text: text.into(),
            ..Problem::default()
        }
    }

    /// Whether the text is too long for a browser to lay out or pack without a pause.
    pub fn is_huge(&self) -> bool {
        self.text.len() > HUGE
    }

    /// Controls outlive the names they were set for, so only those that the text still has count.
    pub fn read(&self) -> Result<Reading, Refusal> {
        let dialect = |name| {
            Dialect::from_name(name)
                .ok_or_else(|| Refusal::new(format!("There is no dialect `{name}`.")))
        };
        let mut source = Source {
            text: self.text.clone(),
            part: self.part.clone(),
            dialect: self.dialect.as_deref().map(dialect).transpose()?,
            parameters: self.parameters.clone().into_iter().collect(),
            first: self.first,
            ..Source::default()
        };
        let mut reading = match read(&source) {
            // An error with no place may be about a parameter that the text has lost.
            Err(error) if error.span.is_none() && !source.parameters.is_empty() => {
                let overrides = std::mem::take(&mut source.parameters);
                let declared = read(&source)?.parameters;
                source.parameters = overrides
                    .into_iter()
                    .filter(|given| declared.iter().any(|known| known.0 == given.0))
                    .collect();
                read(&source)?
            }
            other => other?,
        };
        for (name, role) in &mut reading.propositions {
            *role = self
                .roles
                .get(name)
                .or_else(|| self.roles.get(family(name)?))
                .copied()
                .or(*role);
        }
        Ok(reading)
    }

    pub fn spec(&self) -> Result<Spec, Refusal> {
        Ok(self.read()?.spec()?)
    }
}
