//! The messages between the page and its two workers: the solver, which also answers the quick
//! questions about what it solved, and the lab, which takes the long jobs.

use halflight_engine::{
    Algorithm, Explanation, Export, GraphState, Meaning, Notation, PhaseRecord, Play, Player,
    Progress, Proposition, Replay, Role, Stage, Subject, TraceTable, Verdict, Warning,
};
use serde::{Deserialize, Serialize};

use crate::lesson::Feedback;
use crate::measure::Measurement;
use crate::problem::{Problem, Refusal};
use crate::state::State;

const MAX_LISTED_MEMBERS: usize = 4;

#[derive(Serialize, Deserialize)]
pub enum Request {
    Solve {
        problem: Problem,
        seconds: u32,
        mebibytes: usize,
    },
    Draw {
        stage: Stage,
        focus: Option<usize>,
        ranked: bool,
    },
    Describe(usize),
    Diagram(Stage, usize),
    Write(Notation),
    Play {
        play: Play,
        sets_hidden: bool,
    },
    Trace(Vec<Vec<String>>),
    Vet,
}

#[derive(Serialize, Deserialize)]
pub enum Response {
    Read(Reading),
    Progress(Progress),
    Solved(Outcome),
    Refused(Refusal),
    Drawn(Result<Picture, String>),
    Described(usize, Option<Meaning>),
    /// DOT.
    Diagram(Result<String, String>),
    Written(String),
    Played(Result<Replay, String>),
    Traced(TraceTable),
    /// Whether the independent checker accepted the strategy in the time that it had.
    Vetted {
        checked: bool,
        warnings: Vec<Warning>,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Job {
    Explain(Problem),
    Measure {
        subject: Measured,
        algorithm: Algorithm,
        seconds: u32,
    },
    Export(Problem, Subject, String),
    /// With the text of a strategy file.
    Check(Problem, String),
    Grade(Box<State>),
}

#[derive(Serialize, Deserialize)]
pub enum Measured {
    Problem(Problem),
    /// One of the paper's families, at a size.
    Family(String, i64),
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Explained(Explanation),
    Measured(Measurement),
    Exported(Export),
    Judged(Feedback),
}

/// What the controls beside the editor show.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// Propositions, with each family as one entry.
    pub names: Vec<(String, Option<Role>)>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    pub language: String,
    pub bracketed: String,
    pub notes: Vec<String>,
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
    /// Whether only one state's edges have labels, as all of them would be unreadable.
    pub thinned: bool,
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
