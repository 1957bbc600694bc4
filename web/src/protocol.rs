//! The messages between the page and its workers: the solver, which is small so that the first verdict
//! comes soon, and the labs, which do all the rest.

use halflight_engine::{
    Algorithm, Domain, Explanation, Export, Notation, PhaseRecord, Play, Player, Progress,
    Proposition, Replay, Role, Stage, Subject, TraceTable, Verdict, Warning,
};
use serde::{Deserialize, Serialize};

use crate::lesson::{Answer, Exercise, Feedback, Sheet};
use crate::measure::Measurement;
use crate::problem::{Problem, Refusal};

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub problem: Problem,
    pub seconds: u32,
    pub mebibytes: usize,
}

/// A run ends with `Refused` or `Checked`.
#[derive(Serialize, Deserialize)]
pub enum Response {
    Read(Reading),
    Progress(Progress),
    /// With the strategy's file, if there is a strategy.
    Solved(Outcome, Option<String>),
    Refused(Refusal),
    /// Whether the independent checker accepted a strategy in the time that it had.
    Checked(bool),
}

/// What the controls beside the editor show.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// Variables, with each array as one entry.
    pub names: Vec<(String, Option<Role>)>,
    pub variables: Vec<Declared>,
    pub parameters: Vec<(String, i64)>,
    pub first: Player,
    pub language: String,
    pub bracketed: String,
    pub notes: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Declared {
    pub name: String,
    pub role: Option<Role>,
    pub domain: Domain,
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

/// A decided problem. It is realizable if it has a strategy.
#[derive(Clone, Serialize, Deserialize)]
pub struct Solved {
    pub problem: Problem,
    pub strategy: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub enum Job {
    /// Gives the lab the problem that later questions are about.
    Load(Solved),
    Ask(Question),
    Warn(Solved),
    Explain(Problem),
    Measure {
        subject: Measured,
        algorithm: Algorithm,
        seconds: u32,
    },
    Export(Problem, Subject, String),
    /// With the text of a strategy file.
    Check(Problem, String),
    Grade(Box<Exercise>, Answer),
    Sheet(Box<Exercise>),
}

#[derive(Serialize, Deserialize)]
pub enum Measured {
    Problem(Problem),
    /// One of the paper's families, at a size.
    Family(String, i64),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Play {
        play: Play,
        sets_hidden: bool,
    },
    Draw(Commission),
    /// The states whose name or description holds this text.
    List(Stage, String),
    Diagram(Stage, usize),
    Write(Notation),
    Trace(Vec<Vec<String>>),
}

/// What a drawing has to show.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Commission {
    pub stage: Stage,
    /// The play or trace so far. Each step lists the true propositions, and items such as `x=2`.
    pub steps: Vec<Vec<String>>,
    /// Whether the steps give the hidden inputs too.
    pub sees_hidden: bool,
    pub selected: Option<usize>,
    /// The states clicked so far, each as often as it was.
    pub unfolded: Vec<usize>,
    /// The members of the set that is selected in the other drawing.
    pub linked: Vec<usize>,
    /// Whether nothing is to be folded.
    pub is_whole: bool,
    pub shows_ranks: bool,
    pub shows_region: bool,
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Loaded,
    Played(Replay),
    Drawn(Picture),
    Listed(Listing),
    Written(String),
    Traced(TraceTable),
    Warned(Vec<Warning>),
    Explained(Explanation),
    Measured(Measurement),
    Exported(Export),
    Judged(Feedback),
    Sheet(Sheet),
}

#[derive(Serialize, Deserialize)]
pub struct Picture {
    pub stage: Stage,
    /// A [`Scene`](crate::scene::Scene), in JSON.
    pub scene: String,
    pub states: Vec<Placed>,
    /// The edges that the last step took.
    pub taken: Vec<String>,
    /// How many states there are, in words.
    pub size: String,
    /// How to read it.
    pub legend: String,
    /// What the selected state means.
    pub selection: Option<String>,
    pub region: Option<Region>,
    pub can_unfold: bool,
    pub is_partial: bool,
    /// Whether it needs more than half of the pane.
    pub is_dense: bool,
}

/// A state of a picture.
#[derive(Serialize, Deserialize)]
pub struct Placed {
    pub id: usize,
    pub members: Vec<usize>,
    /// The round in which it joins the winning region.
    pub rank: Option<usize>,
    pub is_current: bool,
}

/// A winning region, round by round.
#[derive(Serialize, Deserialize)]
pub struct Region {
    /// How many states it has after each round; empty if that is too much to work out.
    pub sizes: Vec<usize>,
    pub among: usize,
    /// The round in which the initial state joins.
    pub initial: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Listing {
    pub states: Vec<Listed>,
    pub summary: String,
}

#[derive(Serialize, Deserialize)]
pub struct Listed {
    pub id: usize,
    pub name: String,
    pub description: String,
}

impl Picture {
    pub fn state(&self, id: usize) -> Option<&Placed> {
        self.states.iter().find(|state| state.id == id)
    }
}
