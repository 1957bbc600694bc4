//! Strategies: explicit machines that read observable inputs, set outputs and stop.

mod binding;
mod check;
mod extract;
mod file;
mod order;
mod progression;
mod values;

pub use check::{Check, CheckError, LosingPlay, check};
pub use file::StrategyFileError;

pub(crate) use binding::Binding;
pub(crate) use extract::{Policy, Reply, extract};
pub(crate) use progression::{Meaning, Progression};
pub(crate) use values::{Signature, Typed, ValuedEdge, Values};

use crate::variable::Player;

/// A machine that plays the system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub(crate) first: Player,
    pub(crate) observable: Vec<String>,
    pub(crate) outputs: Vec<String>,
    pub(crate) typed: Typed,
    pub(crate) initial: usize,
    /// A state's edges cover every observation exactly once. With the system first they all set
    /// the same outputs.
    pub(crate) states: Vec<Vec<Transition>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Transition {
    /// A conjunction of (position in `observable`, value).
    pub(crate) when: Vec<(usize, bool)>,
    /// A value for each of `outputs`.
    pub(crate) set: Vec<bool>,
    /// `None` stops after this step.
    pub(crate) to: Option<usize>,
}

impl Strategy {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The most steps it takes before it stops, or `None` if it can loop for ever.
    pub fn longest_play(&self) -> Option<usize> {
        self.steps_left()?[self.initial]
    }

    /// The most steps left from each reachable state, or `None` if a cycle is reachable.
    pub(crate) fn steps_left(&self) -> Option<Vec<Option<usize>>> {
        let mut steps = vec![None; self.states.len()];
        for state in self.successors_first().ok()? {
            let after = self.states[state]
                .iter()
                .filter_map(|edge| steps[edge.to?])
                .max();
            steps[state] = Some(1 + after.unwrap_or(0));
        }
        Some(steps)
    }

    /// The reachable states, each after all its successors. If there is no such order, the error
    /// is a path of (state, edge) whose last edge leads back into the path.
    fn successors_first(&self) -> Result<Vec<usize>, Vec<(usize, usize)>> {
        let mut on_path = vec![false; self.states.len()];
        let mut finished = vec![false; self.states.len()];
        let mut order = Vec::new();
        let mut path = vec![(self.initial, 0)];
        while let Some((state, edge)) = path.last_mut() {
            on_path[*state] = true;
            match self.states[*state].get(*edge).map(|edge| edge.to) {
                Some(Some(next)) if on_path[next] => return Err(path),
                Some(Some(next)) if !finished[next] => path.push((next, 0)),
                Some(_) => *edge += 1,
                None => {
                    on_path[*state] = false;
                    finished[*state] = true;
                    order.push(*state);
                    path.pop();
                }
            }
        }
        Ok(order)
    }
}
