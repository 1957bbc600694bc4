//! What an atlas says, as plain data.

use serde::{Deserialize, Serialize};

use super::Home;
use crate::bdd::Bdd;
use crate::spec::Excerpt;
use crate::vocabulary::{Case, Tense};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Portrait {
    pub initial: bool,
    pub accepting: bool,
    /// Whether nothing that follows changes whether the trace is accepted.
    pub sink: bool,
    /// Whether only a broken assumption or invariant reaches it.
    pub is_broken: bool,
    /// The states of a set, other than the DFA's accepting sink.
    pub members: Vec<usize>,
    /// Whether it holds that sink too.
    pub or_won: bool,
    /// How many of its members only a broken assumption or invariant reaches.
    pub broken_members: usize,
    /// Whether one of those does not accept. Its histories have then broken an invariant.
    pub has_failed: bool,
    /// Whether `cases` leaves out members that accept, and of which nothing else is known.
    pub or_accepted: bool,
    /// One of these holds, in the atlas's [`Tense`], on each history that is not yet won and keeps
    /// the assumptions and invariants. There are none if nothing is known.
    pub cases: Vec<Case>,
    /// The guarantees that such a history does not satisfy yet.
    pub debts: Vec<Debt>,
    /// What the rest of the trace must satisfy, if there is any and that is short.
    pub owed: Option<String>,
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
pub struct Debt {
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// In this many steps, and no fewer.
    WinsIn(usize),
    WinsWithin(usize),
    Loses,
}

/// An edge. [`Atlas::label`](super::Atlas::label) puts it in words.
#[derive(Clone, Debug)]
pub struct Arrow {
    pub to: usize,
    /// Whether the strategy takes it.
    pub is_strategy: bool,
    /// Whether every letter on it breaks an assumption or an invariant.
    pub is_broken: bool,
    /// If it is a move of the strategy: the outputs, of which the label then says nothing.
    pub outputs: Option<Case>,
    pub(super) home: Home,
    pub(super) guard: Bdd,
    /// The letters about which an exact label is right.
    pub(super) care: Bdd,
    /// The letters about which a lenient one is.
    pub(super) fair: Bdd,
}

/// One step of the subset construction.
#[derive(Clone, Debug)]
pub struct Construction {
    /// For the first few members of the belief: where the hidden inputs can take each, given the outputs.
    pub successors: Vec<(usize, Vec<usize>)>,
    /// Where they can take any member.
    pub union: Vec<usize>,
    /// For each way that the observation can turn out, the next belief.
    pub split: Vec<Arrow>,
    /// Whether those are all the ways.
    pub is_complete: bool,
}

impl Arrow {
    /// An edge whose label has to be right about all the letters in `care`.
    pub(super) fn new(to: usize, home: Home, guard: Bdd, care: Bdd) -> Arrow {
        Arrow {
            to,
            is_strategy: false,
            is_broken: false,
            outputs: None,
            home,
            guard,
            care,
            fair: care,
        }
    }
}
