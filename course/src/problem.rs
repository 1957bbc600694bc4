//! What the engine is asked to solve: a text, and the controls that override it.

use std::collections::{BTreeMap, BTreeSet};

use halflight_engine::workbench::with_subscripts;
use halflight_engine::{
    Algorithm, Dialect, Fix, Player, ReadError, Reading, Role, Source, Spec, family_member, read,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub text: String,
    /// The contents of a `.part` file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// By the name of a variable or of an array.
    pub roles: BTreeMap<String, Role>,
    pub parameters: BTreeMap<String, i64>,
    pub first: Option<Player>,
    pub dialect: Option<String>,
    pub algorithm: Algorithm,
    /// Whether the strategy has to take the fewest steps.
    pub shortest: bool,
    /// The roles of names that an edit has removed or declared. They apply again if the text comes to
    /// use such a name without declaring it.
    #[serde(skip)]
    pub dormant: Dormant,
}

/// It makes no difference to the problem as it stands, so any two are equal.
#[derive(Clone, Debug, Default)]
pub struct Dormant(pub(crate) BTreeMap<String, Role>);

impl PartialEq for Dormant {
    fn eq(&self, _: &Dormant) -> bool {
        true
    }
}

/// Why a problem cannot be solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub message: String,
    /// The bytes of the text to underline.
    pub span: Option<std::ops::Range<usize>>,
    pub fix: Option<Box<Fix>>,
}

impl Refusal {
    pub fn new(message: impl ToString) -> Refusal {
        Refusal {
            message: message.to_string(),
            span: None,
            fix: None,
        }
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Refusal {
        Refusal {
            message: error.to_string(),
            span: error.span,
            fix: error.fix,
        }
    }
}

/// The `coin` of `coin_2`.
pub fn parent_array(name: &str) -> Option<&str> {
    family_member(name).map(|(parent_array, _)| parent_array)
}

/// A name, and then the arrays that it lies in: `door_1_2`, `door_1`, `door`.
fn lineage(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| parent_array(name))
}

/// The `door` of `door_1_2`. Any other name stands for itself.
pub fn array(name: &str) -> &str {
    lineage(name).last().unwrap_or(name)
}

pub fn is_member(name: &str, of: &str) -> bool {
    lineage(name).skip(1).any(|array| array == of)
}

/// Whether a text, in lower case, may be speaking of a name.
pub(crate) fn mentions(lowered: &str, name: &str) -> bool {
    let stem = array(name).split('[').next().unwrap_or(name).to_lowercase();
    // A quoted name may be spelt with escapes.
    lowered.contains(&stem) || stem.contains(['"', '\\'])
}

impl Problem {
    pub fn from_text(text: &str) -> Problem {
        Problem {
            text: text.into(),
            ..Problem::default()
        }
    }

    /// The switches override the text. The engine hears of those that match no variable, as it would
    /// of a flag, so that it can report them or make another sense of them.
    pub fn read(&self) -> Result<Reading, Refusal> {
        let mut reading = match self.read_with(&|_| false) {
            // A word may be a name only because it has a role.
            Err(refusal) if !self.roles.is_empty() => {
                self.read_with(&|_| true).map_err(|_| refusal)
            }
            other => other,
        }?;
        let variables = reading.variables();
        let names: BTreeSet<&str> = variables
            .iter()
            .flat_map(|each| lineage(&each.name))
            .collect();
        let is_unknown = |name: &str| !names.contains(name);
        if self.roles.keys().any(|name| is_unknown(name)) {
            let (notes, lowered) = (self.read_with(&is_unknown)?.notes, self.text.to_lowercase());
            reading = self.read_with(&|name| is_unknown(name) && mentions(&lowered, name))?;
            reading.notes = notes;
        }
        for variable in reading.variables() {
            if let Some(&role) = lineage(&variable.name).find_map(|name| self.roles.get(name)) {
                for bit in variable.bits {
                    reading.propositions[bit].1 = Some(role);
                }
            }
        }
        Ok(reading)
    }

    /// A link may hold parameters that its text no longer has, so only those that the text has count.
    fn read_with(&self, is_flag: &dyn Fn(&str) -> bool) -> Result<Reading, Refusal> {
        let dialect = |name| {
            Dialect::from_name(name)
                .ok_or_else(|| Refusal::new(format!("There is no dialect `{name}`.")))
        };
        let flags = |wanted: Role| {
            let given = self
                .roles
                .iter()
                .filter(|(name, role)| **role == wanted && is_flag(name));
            given.map(|(name, _)| name.clone()).collect()
        };
        let mut source = Source {
            text: self.text.clone(),
            part: self.part.clone(),
            dialect: self.dialect.as_deref().map(dialect).transpose()?,
            parameters: self.parameters.clone().into_iter().collect(),
            ins: flags(Role::Observable),
            hidden: flags(Role::Hidden),
            outs: flags(Role::Output),
            first: self.first,
        };
        Ok(match read(&source) {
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
        })
    }

    pub fn spec(&self) -> Result<Spec, Refusal> {
        Ok(with_subscripts(self.read()?.spec()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_roles(text: &str, roles: &[(&str, Role)]) -> Problem {
        let mut problem = Problem::from_text(text);
        problem.roles = roles
            .iter()
            .map(|&(name, role)| (name.into(), role))
            .collect();
        problem
    }

    #[test]
    fn a_misspelt_switch_is_reported_with_the_likely_name() {
        let roles = [
            ("secret", Role::Observable),
            ("secert", Role::Hidden),
            ("guess", Role::Output),
        ];
        let reading = with_roles("secret <-> guess", &roles).read().unwrap();
        assert!(
            reading
                .notes
                .iter()
                .any(|note| note.contains("secert") && note.contains("secret"))
        );
        assert_eq!(reading.propositions.len(), 2);
    }

    #[test]
    fn a_switch_moves_every_bit_of_an_array_of_variables() {
        let problem = with_roles(
            "hidden d[2][2]: 0..4; F(d[1][0] == 3)",
            &[("d", Role::Output)],
        );
        let spec = problem.spec().unwrap();
        assert_eq!(spec.propositions().len(), 12);
        assert!(
            spec.propositions()
                .iter()
                .all(|each| each.role == Role::Output)
        );
    }
}
