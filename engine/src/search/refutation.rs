//! If the system cannot even meet one conjunct of the specification, it cannot meet them all. A
//! conjunct's automaton is often tiny where their product is out of reach.

use super::Explorer;
use super::worlds::OnDemand;
use crate::automata::{Alphabet, Progression, State};
use crate::budget::{Budget, Budgeted};
use crate::spec::Spec;

pub(super) struct Refutation {
    explorer: Explorer<OnDemand>,
    /// The states that owe just one conjunct, less those found to be won.
    undecided: Vec<State>,
}

impl Refutation {
    pub(super) fn new(spec: &Spec, budget: &Budget) -> Budgeted<Refutation> {
        let mut progression = Progression::new(spec, Alphabet::by_appearance(spec), budget)?;
        let undecided = progression.conjunct_states()?;
        Ok(Refutation {
            explorer: Explorer::new(spec, OnDemand::new(progression), budget),
            undecided,
        })
    }

    /// Shares `steps` among the conjuncts, and tells whether one of them is lost.
    pub(super) fn finds_a_loss(&mut self, steps: u64, budget: &Budget) -> Budgeted<bool> {
        let share = steps / self.undecided.len().max(1) as u64;
        for state in std::mem::take(&mut self.undecided) {
            let belief = self.explorer.belief(&[state])?;
            match budget.within(share, || self.explorer.wins(belief))? {
                Some(false) => return Ok(true),
                Some(true) => {}
                None => self.undecided.push(state),
            }
        }
        Ok(false)
    }

    pub(super) fn expanded(&self) -> usize {
        self.explorer.expanded()
    }
}
