//! The messages between the page and its workers: the solver, which only solves and is small so
//! that the first verdict comes soon, and the analysers, which solve faster and do all the rest.

mod drawing;
mod game;

pub use drawing::*;
pub use game::*;

use halflight_engine::workbench::Judged;
use halflight_engine::{
    Algorithm, Domain, Explanation, Export, Fix, Notation, PhaseRecord, Player, Progress, Role,
    Stage, Subject, TraceTable, Verdict, Warning,
};
use serde::{Deserialize, Serialize};

use crate::marking::{Marking, MarkingRequest};
use halflight_course::answers::Answer;
use halflight_course::feedback::Feedback;
use halflight_course::lesson::Exercise;
use halflight_course::measure::Measurement;
use halflight_course::problem::{Problem, Refusal};
use halflight_course::sheet::Sheet;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub problem: Problem,
    pub seconds: u32,
}

/// The one [`Job`] that the solver knows.
#[derive(Serialize, Deserialize)]
pub enum SolverJob {
    Solve(Request),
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
    /// Each with the position of the note that offers it.
    pub fixes: Vec<(usize, Fix)>,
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
    pub longest_play: Option<usize>,
    pub phases: Vec<PhaseRecord>,
    pub stop: Option<String>,
    /// With no verdict: what was large, and what might help.
    pub advice: Option<String>,
    /// From receiving the job to the verdict.
    pub ms: f64,
}

/// A decided problem. It is realizable if it has a strategy.
#[derive(Clone, Serialize, Deserialize)]
pub struct Solved {
    pub problem: Problem,
    pub strategy: Option<String>,
}

/// The run's strategy, rebuilt from plain moves and accepted by the checker.
#[derive(Serialize, Deserialize)]
pub struct PlainStrategy {
    pub json: String,
    pub longest_play: Option<usize>,
    pub states: usize,
}

#[derive(Serialize, Deserialize)]
pub enum Job {
    /// It is answered with [`Response`]s, and the others with one [`Report`].
    Solve(Request),
    /// Gives the analyser the problem that later questions are about.
    Load(Solved),
    Ask(Question),
    Warn(Solved),
    Explain(Problem),
    Measure {
        subject: Measured,
        algorithm: Algorithm,
        seconds: u32,
    },
    /// Anything but a strategy, with the name of the format.
    Export(Problem, Subject, String),
    ExportStrategy(Solved, String),
    /// With the text of a strategy file.
    Check(Problem, String),
    /// Proves that a problem is lost, within some seconds.
    Prove(Problem, u32),
    /// With the text of a proof file.
    CheckProof(Problem, String),
    Grade(Box<Exercise>, Answer),
    Sheet(Box<Exercise>),
    Mark(MarkingRequest),
    /// With the texts of two PDDL files.
    Translate {
        domain: String,
        problem: String,
    },
}

/// How the attempt to prove a loss ended.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Proving {
    /// The checker has accepted this proof file.
    Checked(String),
    /// The budget allowed no proof, for this reason.
    GaveUp(String),
    /// The checker refused the proof, or the prover found a win. Either is a fault in Halflight.
    Fault(String),
}

#[derive(Serialize, Deserialize)]
pub enum Measured {
    Problem(Problem),
    /// One of the paper's families, at a size.
    Family(String, i64),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Question {
    /// Asked once, before all else. Its answer settles the strategy that the whole page then uses.
    MakePlain,
    Play(PlayRequest),
    Draw(DrawRequest),
    /// How the last of these steps changed the belief.
    Construct(Vec<Vec<String>>),
    /// The states whose name or description holds this text.
    List(Stage, String),
    Diagram(Stage, usize),
    Write(Notation),
    Trace(Vec<Vec<String>>),
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    Loaded,
    /// With the new strategy, unless the one that was found stays.
    MadePlain(Option<PlainStrategy>),
    Played(Box<Game>),
    Constructed(Construction),
    Drawn(Picture),
    Listed(Listing),
    Written(String),
    Traced(TraceTable, Vec<Judged>),
    Warned(Vec<Warning>),
    Explained(Explanation),
    Measured(Measurement),
    Exported(Export),
    Judged(Feedback),
    Proved(Proving),
    Sheet(Sheet),
    Marked(Marking),
    Translated {
        text: String,
        notes: Vec<String>,
    },
}
