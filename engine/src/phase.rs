//! The phases of a run, and the record that each one leaves.

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Budgeted};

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

/// Runs phases and keeps their records.
pub(crate) struct Log<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) records: Vec<PhaseRecord>,
    /// When the last phase ended.
    since_ms: f64,
}

impl<'a> Log<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Log {
            budget,
            records: Vec::new(),
            since_ms: budget.elapsed_ms(),
        }
    }

    /// Records a phase that took all the time since the last one. A repeat adds to it.
    pub(crate) fn close(&mut self, phase: Phase, size: Size) {
        let now_ms = self.budget.elapsed_ms();
        let ms = now_ms - std::mem::replace(&mut self.since_ms, now_ms);
        let earlier = self.records.pop_if(|last| last.phase == phase);
        let ms = ms + earlier.map_or(0.0, |earlier| earlier.ms);
        self.records.push(PhaseRecord { phase, ms, size });
    }

    pub(crate) fn run<T>(
        &mut self,
        phase: Phase,
        size: impl FnOnce(&T) -> Size,
        work: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<T> {
        self.budget.enter(phase);
        let result = work()?;
        self.close(phase, size(&result));
        Ok(result)
    }
}
