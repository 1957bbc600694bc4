//! LTLf synthesis under partial observability.

mod formula;
mod spec;

pub use spec::{Player, Proposition, Role, Spec};
