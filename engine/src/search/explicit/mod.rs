//! The search over a whole DFA's beliefs, which play uses for its hints.

mod explorer;
mod moves;
mod subsumption;
mod worlds;

pub(crate) use explorer::Explorer;
pub(crate) use worlds::Guided;
