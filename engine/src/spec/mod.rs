//! A synthesis problem: what must hold, who controls each proposition, and who moves first.

mod steps;
mod variable;

pub(crate) use variable::all_variables;
pub use variable::{Domain, Value, Variable};

use serde::{Deserialize, Serialize};

use crate::formula::{Arena, Formula, NodeId, PropositionId};
use crate::syntax::Printer;

/// Who sets a proposition, and whether the system sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// An input that the system sees.
    Observable,
    /// An input that the system never sees.
    Hidden,
    /// Set by the system.
    Output,
}

/// A side of the game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Player {
    #[default]
    System,
    Environment,
}

/// A named proposition. Members of a family are named like `guess_2`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proposition {
    pub name: String,
    pub role: Role,
}

/// The family and index of a name such as `guess_2`.
pub fn family_member(name: &str) -> Option<(&str, u64)> {
    let (family, index) = name.rsplit_once('_')?;
    Some((family, index.parse().ok()?))
}

/// A synthesis problem, ready to solve.
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) propositions: Vec<Proposition>,
    pub(crate) first: Player,
    pub(crate) formula: Formula,
    /// The variables that were declared with a type.
    pub(crate) typed: Vec<Variable>,
}

impl Spec {
    /// Every proposition. A step of a trace lists their values in this order.
    pub fn propositions(&self) -> &[Proposition] {
        &self.propositions
    }

    /// What the user speaks of. Each proposition is a Boolean variable, or a bit of a typed one.
    pub fn variables(&self) -> Vec<Variable> {
        let names = self.propositions().iter().map(|known| known.name.as_str());
        all_variables(names, &self.typed)
    }

    /// Who moves first within each step.
    pub fn first(&self) -> Player {
        self.first
    }

    /// The same game with another formula, which may reuse this one's parts.
    pub(crate) fn rewritten(&self, formula: impl FnOnce(&mut Arena) -> NodeId) -> Spec {
        let mut spec = self.clone();
        spec.formula.root = formula(&mut spec.formula.arena);
        spec
    }

    pub(crate) fn printer(&self) -> Printer<'_> {
        self.formula.printer(
            self.propositions
                .iter()
                .map(|proposition| proposition.name.as_str()),
        )
    }

    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = PropositionId> + '_ {
        (0..self.propositions.len()).filter(move |&id| self.propositions[id].role == role)
    }
}
