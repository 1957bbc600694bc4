//! What the page is built from. Unlike the rest of the library, this may change in any release.

pub use crate::inspect::atlas::{
    Arrow, Atlas, Construction, Debt, Judged, Portrait, Standing, Wording,
};
pub use crate::play::{
    Ending, Mistake, Outlook, Possible, Prompt, Record, Referee, Round, Script, Upset,
};
pub use crate::vocabulary::{Atom, Case, Kind, Label, Quantity, Tense, Values, Vocabulary};
