//! Automata with explicit states and symbolic edges: one decision diagram for each state.

mod alphabet;
mod dfa;
mod minimise;
mod progression;
mod reverse;
mod sets;
mod subsets;

pub(crate) use alphabet::{Alphabet, race};
pub(crate) use dfa::Dfa;
pub(crate) use progression::Progression;
pub(crate) use reverse::reverse_dfa_of_negation;
pub(crate) use sets::{SetId, Sets};
pub(crate) use subsets::{Nfa, Subsets};

pub(crate) type State = usize;

/// What a state costs besides its diagram, while its automaton is built and minimised.
const BYTES_PER_STATE: usize = 128;
