//! What the inspector says about states and edges, as plain data.

use serde::{Deserialize, Serialize};

use crate::bdd::Bdd;
use crate::spec::Excerpt;
use crate::vocabulary::{Case, Tense};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StateDescription {
    pub initial: bool,
    pub accepting: bool,
    /// Whether nothing that follows changes whether the trace is accepted.
    pub sink: bool,
    /// Whether only a broken assumption or invariant reaches it.
    pub is_broken: bool,
    /// Whether the trace may end here, but any further step breaks an assumption or invariant.
    pub is_doomed: bool,
    /// The states of a set, other than the DFA's accepting sink.
    pub members: Vec<usize>,
    /// Whether it holds that sink too.
    pub or_won: bool,
    /// The members that a history reaches which keeps the assumptions and invariants.
    pub unbroken_members: Vec<usize>,

    /// One of these holds on each history that is not yet won and keeps the assumptions and
    /// invariants. [`Wording::tense`] says of which step. There are none if nothing is known.
    pub cases: Vec<Case>,
    /// The guarantees that such a history does not satisfy yet.
    pub obligations: Vec<Obligation>,
    /// What the rest of the trace must satisfy, if there is any and that is short.
    pub remaining_formula: Option<String>,
    /// What a strategy that moves first sets here.
    pub outputs: Option<Case>,
}

/// How the states of a DFA are described.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wording {
    pub tense: Tense,
    /// The quantities that tell them apart.
    pub quantities: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Obligation {
    /// The guarantee, in the user's words.
    pub text: String,
    pub source: Option<Excerpt>,
    /// The most steps in which it can still be met, if there is a limit. With 0 it has failed.
    pub steps: Option<usize>,
}

/// One of the user's statements, on one trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Judged {
    pub source: Excerpt,
    pub is_assumption: bool,
    pub holds: bool,
}

/// Which of the inspector's sets of letters hold the diagrams of an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Owner {
    Dfa,
    Other(usize),
}

/// An edge. [`Inspector::label`](super::Inspector::label) puts it in words.
#[derive(Clone, Debug)]
pub struct Edge {
    pub to: usize,
    /// Whether the strategy takes it.
    pub is_strategy: bool,
    /// Whether every letter on it breaks an assumption or an invariant.
    pub is_broken: bool,
    /// If it is a move of the strategy: the outputs, of which the label then says nothing.
    pub outputs: Option<Case>,
    pub(super) owner: Owner,
    pub(super) guard: Bdd,
    /// The letters about which an exact label is right.
    pub(super) care: Bdd,
    /// The letters about which a lenient label is right: the admissible ones.
    pub(super) admissible: Bdd,
}

/// One step of the subset construction.
#[derive(Clone, Debug)]
pub struct Construction {
    /// For the first few members of the belief: where the hidden inputs can take each, given the outputs.
    pub successors: Vec<(usize, Vec<usize>)>,
    /// Where they can take any member.
    pub union: Vec<usize>,
    /// For each way that the observation can turn out, the next belief.
    pub split: Vec<Edge>,
    /// Whether those are all the ways.
    pub is_complete: bool,
}

impl StateDescription {
    /// Whether a belief is won whatever follows.
    pub fn is_won(&self) -> bool {
        self.members.is_empty() && self.sink
    }
}

impl Edge {
    /// An edge whose label has to be right about all the letters in `care`.
    pub(super) fn new(to: usize, owner: Owner, guard: Bdd, care: Bdd) -> Edge {
        Edge {
            to,
            is_strategy: false,
            is_broken: false,
            outputs: None,
            owner,
            guard,
            care,
            admissible: care,
        }
    }
}
