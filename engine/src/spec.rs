//! A synthesis problem: what must hold, who controls each proposition, and who moves first.

use serde::{Deserialize, Serialize};

use crate::formula::{Arena, Formula, NodeId, PropositionId};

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

/// A synthesis problem, ready to solve.
#[derive(Clone, Debug)]
pub struct Spec {
    pub(crate) propositions: Vec<Proposition>,
    pub(crate) first: Player,
    pub(crate) objective: Objective,
}

/// The traces on which the system may stop and win.
#[derive(Clone, Debug)]
pub(crate) enum Objective {
    Formula(Formula),
    Automaton(GivenAutomaton),
}

/// An automaton read from a file. It may be nondeterministic or incomplete, and whether it accepts
/// the empty trace is ignored.
#[derive(Clone, Debug)]
pub(crate) struct GivenAutomaton {
    /// Holds the edges' guards, which have no temporal operator.
    pub(crate) guards: Arena,
    pub(crate) initial: Vec<usize>,
    pub(crate) accepting: Vec<bool>,
    /// For each state, the guard and target of every edge that leaves it.
    pub(crate) edges: Vec<Vec<(NodeId, usize)>>,
}

impl Spec {
    /// Every proposition. A step of a trace lists their values in this order.
    pub fn propositions(&self) -> &[Proposition] {
        &self.propositions
    }

    /// Who moves first within each step.
    pub fn first(&self) -> Player {
        self.first
    }

    pub(crate) fn formula(&self) -> &Formula {
        let Objective::Formula(formula) = &self.objective else { unreachable!() };
        formula
    }

    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = PropositionId> + '_ {
        (0..self.propositions.len()).filter(move |&id| self.propositions[id].role == role)
    }
}
