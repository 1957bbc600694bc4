//! Looking inside a solved specification.

mod view;

pub use view::{Cube, DiagramNode, Graph, GraphEdge, GraphState, Meaning, Stage, Window};

use crate::budget::{Budget, Stop};
use crate::play::{Play, Replay};
use crate::spec::Spec;
use crate::strategy::Strategy;

/// Why a view cannot be shown.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InspectError {
    /// There is no such stage, state or strategy for this specification.
    #[error("{0}")]
    Unavailable(&'static str),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Answers questions about one specification, building each automaton when it is first needed.
pub struct Inspector {}

#[allow(unused)]
impl Inspector {
    /// `strategy` is the one to draw and to play against. Does no work yet.
    pub fn new(spec: Spec, strategy: Option<Strategy>, budget: &Budget) -> Inspector {
        todo!()
    }
    pub fn graph(&mut self, stage: Stage, window: Window) -> Result<Graph, InspectError> {
        todo!()
    }
    /// What a state of [`Stage::Dfa`] means.
    pub fn meaning(&mut self, state: usize) -> Result<Meaning, InspectError> {
        todo!()
    }
    /// The transitions of a state of [`Stage::Dfa`], [`Stage::ReverseDfa`] or [`Stage::QuantifiedDfa`], as stored.
    pub fn diagram(
        &mut self,
        stage: Stage,
        state: usize,
    ) -> Result<Vec<DiagramNode>, InspectError> {
        todo!()
    }
    /// The states of [`Stage::Dfa`] that a trace visits, starting with the initial one.
    pub fn run(&mut self, trace: &[Vec<bool>]) -> Result<Vec<usize>, InspectError> {
        todo!()
    }
    /// Replays a play from the start. Answers are cached, so adding a move costs little.
    pub fn play(&mut self, play: &Play) -> Result<Replay, InspectError> {
        todo!()
    }
}
