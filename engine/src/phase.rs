//! The phases of a run, and the record that each one leaves.

use serde::{Deserialize, Serialize};

/// One stage of an algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Phase {
    #[default]
    Dfa,
    Minimisation,
    ReverseDfa,
    Reversal,
    Projection,
    Determinisation,
    Encoding,
    Fixpoint,
    ObservableGame,
    Search,
    Strategy,
    Check,
    Inspection,
    Reading,
    Grounding,
    Proof,
    ProofCheck,
}

impl Phase {
    /// What the engine is doing in this phase, such as "building the DFA".
    pub fn activity(self) -> &'static str {
        match self {
            Phase::Dfa => "building the DFA",
            Phase::Minimisation => "minimising",
            Phase::ReverseDfa => "building the DFA of the reverse language",
            Phase::Reversal => "reversing it into an NFA",
            Phase::Projection => "projecting away the hidden inputs",
            Phase::Determinisation => "determinising",
            Phase::Encoding => "encoding the game in BDDs",
            Phase::Fixpoint => "computing the winning region",
            Phase::ObservableGame => "solving the game with everything observable",
            Phase::Search => "searching beliefs",
            Phase::Strategy => "extracting the strategy",
            Phase::Check => "checking the strategy",
            Phase::Inspection => "preparing a view",
            Phase::Reading => "reading",
            Phase::Grounding => "grounding the actions",
            Phase::Proof => "proving the loss",
            Phase::ProofCheck => "checking the proof",
        }
    }
}

/// How big a phase's result is. A measure that does not apply is absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// States of an automaton or strategy, or beliefs that a search expanded.
    pub states: Option<usize>,
    /// BDD nodes.
    pub nodes: Option<usize>,
    /// BDD variables that encode a state.
    pub variables: Option<usize>,
    /// Rounds of a fixpoint.
    pub rounds: Option<usize>,
}

impl Size {
    pub(crate) fn of_states(states: usize) -> Size {
        Size {
            states: Some(states),
            ..Size::default()
        }
    }

    pub(crate) fn of_automaton(states: usize, nodes: usize) -> Size {
        Size {
            states: Some(states),
            nodes: Some(nodes),
            ..Size::default()
        }
    }
}

/// A finished phase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PhaseRecord {
    pub phase: Phase,
    pub ms: f64,
    pub size: Size,
}
