//! What the system can see in one step.

use crate::bdd::{Bdd, Level, Manager};
use crate::budget::Budgeted;
use crate::formula::PropositionId;
use crate::variable::Variable;

/// Bit `n` is the value of the proposition at place `n` in [`Observations::bits`]. It has no spare code.
pub(crate) type Observation = u64;

pub(crate) struct Observations {
    variables: Vec<Variable>,
    pub(crate) bits: Vec<PropositionId>,
}

impl Observations {
    /// `None` if they have too many bits.
    pub(super) fn of(variables: Vec<Variable>) -> Option<Observations> {
        let bits: Vec<_> = variables
            .iter()
            .flat_map(|variable| variable.bits.clone())
            .collect();
        (bits.len() < Observation::BITS as usize).then_some(Observations { variables, bits })
    }

    pub(crate) fn count(&self) -> u64 {
        self.variables
            .iter()
            .map(|variable| variable.domain.size() as u64)
            .product()
    }

    /// The observation in a letter that has no spare code.
    pub(crate) fn within(&self, letter: &[(PropositionId, bool)]) -> Observation {
        let is_on = |id: &PropositionId| letter.contains(&(*id, true));
        self.bits
            .iter()
            .rev()
            .fold(0, |seen, id| seen << 1 | u64::from(is_on(id)))
    }

    /// All the ways to spell an observation, spare codes included, over the first levels.
    pub(crate) fn spellings(&self, observation: Observation, bdd: &mut Manager) -> Budgeted<Bdd> {
        let (mut rest, mut end) = (Bdd::TRUE, self.bits.len());
        for variable in self.variables.iter().rev() {
            let places = end - variable.bits.len()..end;
            let is_set = |place: usize| observation >> place & 1 == 1;
            let code = places
                .clone()
                .fold(0, |code, place| 2 * code + usize::from(is_set(place)));
            let if_greater = if code + 1 == variable.domain.size() {
                rest
            } else {
                Bdd::FALSE
            };
            for place in places.clone().rev() {
                let (low, high) = if is_set(place) {
                    (Bdd::FALSE, rest)
                } else {
                    (rest, if_greater)
                };
                rest = bdd.branch(place as Level, low, high)?;
            }
            end = places.start;
        }
        Ok(rest)
    }
}
