//! LTLf synthesis under partial observability.
//!
//! ```
//! use halflight_engine::{Algorithm, Budget, Source, Verdict, read, solve};
//!
//! let text = "inputs i; outputs o; X true & (i <-> X o)".into();
//! let spec = read(&Source { text, ..Source::default() })?.spec()?;
//! let solution = solve(&spec, Algorithm::Auto, &Budget::new())?;
//! assert_eq!(solution.verdict, Verdict::Realizable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod automata;
mod bdd;
mod budget;
mod circuit;
mod clause;
mod compat;
mod construction;
mod explain;
mod export;
mod families;
mod formula;
mod game;
mod inspect;
mod language;
mod log;
mod monitor;
mod ordering;
mod phase;
mod planning;
mod play;
mod proof;
#[cfg(test)]
mod properties;
mod read;
mod schedule;
mod search;
mod solve;
mod spec;
mod strategy;
mod syntax;
mod technique;
mod tuning;
mod variable;
mod vocabulary;
#[doc(hidden)]
pub mod workbench;

pub use answer::Goal;
pub use budget::{Budget, Limit, Progress, Stop};
pub use clause::Fix;
pub use compat::{Belief, Blunder, Choice, Inspector, Replay, Status, Step, Turn};
pub use explain::{Change, Explanation, Warning, WarningKind, explain, warnings};
pub use export::{Export, ExportError, Subject, export};
pub use families::generate;
pub use inspect::{
    DiagramNode, Graph, GraphEdge, GraphState, InspectError, Meaning, Notation, Stage, TraceRow,
    TraceTable, Window,
};
pub use language::{Difference, distinguish};
pub use phase::{Phase, PhaseRecord, Size};
pub use planning::{PddlFile, PddlOptions, Translation, translate_pddl, translate_pddl_within};
pub use play::{Move, Play};
pub use proof::{Proof, ProofCheck, ProofFileError, ProveError, check_proof, prove};
pub use read::{Decoded, Reading, Source, decode, read, read_within};
pub use solve::{Algorithm, Inapplicable, Solution, Verdict, solve, solve_for};
pub use spec::{Breach, Excerpt, Spec};
pub use strategy::{Check, CheckError, LosingPlay, Strategy, StrategyFileError, check};
pub use syntax::{Dialect, ReadError, TokenKind, highlight};
pub use variable::{Cube, Domain, Player, Proposition, Role, Value, Variable, family_member};
