//! Automata with explicit states and symbolic edges: one decision diagram for each state.

mod affinity;
mod alphabet;
mod anticipation;
mod dfa;
mod forward;
mod minimise;
mod order;
mod progression;
mod race;
mod reverse;
mod sets;
mod strengthening;
mod subsets;

pub(crate) use alphabet::Alphabet;
pub(crate) use anticipation::anticipate;
pub(crate) use dfa::Dfa;
pub(crate) use forward::DfaBuilder;
pub(crate) use order::{Tournament, likely_orders};
pub(crate) use progression::{Progression, View, kind};
pub(crate) use reverse::reverse_dfa_of_negation;
pub(crate) use sets::{SetId, Sets};
pub(crate) use strengthening::strengthen;
pub(crate) use subsets::{Nfa, Subsets};

pub(crate) type State = usize;

/// What a state costs besides its diagram, while its automaton is built and minimised.
const BYTES_PER_STATE: usize = 128;
