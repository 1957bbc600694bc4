//! The messages between the page and the engine's worker.

use std::ops::Range;

use halflight_engine::{
    Algorithm, GraphState, Meaning, PhaseRecord, Play, Player, Progress, Proposition, Replay, Role,
    Stage, Verdict,
};
use serde::{Deserialize, Serialize};

use crate::state::Problem;

const MAX_LISTED_MEMBERS: usize = 4;

#[derive(Serialize, Deserialize)]
pub enum Request {
    Solve { problem: Problem, seconds: u32 },
    Draw { stage: Stage, focus: Option<usize> },
    Describe(usize),
    Play(Play),
}

#[derive(Serialize, Deserialize)]
pub enum Response {
    Ready,
    Read(Reading),
    Progress(Progress),
    Solved(Outcome),
    Refused(Refusal),
    /// The independent checker accepted the strategy.
    Checked,
    Drawn(Result<Picture, String>),
    Described(usize, Meaning),
    Played(Result<Replay, String>),
}

/// What the controls beside the editor show.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// Propositions, with each family as one entry.
    pub names: Vec<(String, Option<Role>)>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    pub bracketed: String,
    pub notes: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub message: String,
    /// The bytes of the text to underline.
    pub span: Option<Range<usize>>,
}

impl Refusal {
    pub fn new(message: impl ToString) -> Refusal {
        Refusal {
            message: message.to_string(),
            span: None,
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub verdict: Verdict,
    pub algorithm: Algorithm,
    pub propositions: Vec<Proposition>,
    pub longest_play: Option<usize>,
    pub phases: Vec<PhaseRecord>,
    pub stop: Option<String>,
    /// From receiving the job to the verdict.
    pub ms: f64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub stage: Stage,
    pub dot: String,
    pub states: Vec<GraphState>,
    /// When only part is drawn: the states nearest to the start, for a table.
    pub listed: Vec<GraphState>,
    pub total_states: Option<usize>,
    pub complete: bool,
}

impl Picture {
    pub fn state(&self, id: usize) -> Option<&GraphState> {
        let mut states = self.states.iter().chain(&self.listed);
        states.find(|state| state.id == id)
    }
}

/// What drawings and tables call a state.
pub fn state_label(stage: Stage, state: &GraphState) -> String {
    let (id, members) = (state.id, &state.members);
    match stage {
        Stage::Strategy if state.accepting => "stop".into(),
        Stage::Strategy => format!("s{id}"),
        Stage::Beliefs if members.is_empty() => "won".into(),
        Stage::Beliefs | Stage::Subsets => {
            if members.len() > MAX_LISTED_MEMBERS {
                return format!("b{id}: {} states", members.len());
            }
            let names: Vec<_> = members.iter().map(|member| format!("q{member}")).collect();
            format!("{{{}}}", names.join(", "))
        }
        _ => format!("q{id}"),
    }
}
