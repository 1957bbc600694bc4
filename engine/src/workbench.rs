//! What the page and the course are built from. Unlike the rest of the library, this may change in any
//! release, so those crates are locked to this one's version.

pub use crate::compat::recover_replies;
pub use crate::explain::quick_warnings;
pub use crate::export::export_strategy;
pub use crate::inspect::{
    Construction, Edge, Inspector, Judged, Obligation, StateDescription, Table, TableState, Wording,
};
pub use crate::play::{
    Analysis, Divergence, Ending, GameState, Mistake, Outcome, Outlook, Possible, Prompt, Rank,
    Record, Referee, Round, Script, polish,
};
pub use crate::read::decode_within;
pub use crate::solve::{advice, shorten_if_cheap};
pub use crate::spec::{Claim, with_subscripts};
pub use crate::syntax::{Declaration, Declared, Grid, Lookup, Scenery, outline};
pub use crate::technique::{Switchboard, Technique};
pub use crate::vocabulary::{
    Atom, Case, Charset, Kind, Label, Quantity, Tense, Values, Vocabulary, condition, gist, listed,
    scenery, starting_places, words,
};
