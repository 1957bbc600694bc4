//! The two sources of DFA states for the search.

use std::rc::Rc;

use crate::automata::{Dfa, State, Subsets};
use crate::bdd::{Bdd, Memo};
use crate::budget::Budgeted;

pub(crate) trait Worlds {
    /// A state's transitions without hidden inputs. Successors that have won for good are left out,
    /// and those known to lose become [`Sets::LOST`].
    fn project(&mut self, state: State, into: &mut Subsets) -> Budgeted<Bdd>;
    fn accepts(&self, state: State) -> bool;
    /// An estimate of the steps to a win; 0 exactly if the state accepts.
    fn distance(&self, state: State) -> usize;
}

/// A whole DFA, with the ranks of its fully observable game.
pub(crate) struct Guided {
    dfa: Rc<Dfa>,
    ranks: Vec<Option<usize>>,
    memo: Memo,
}

impl Guided {
    pub(crate) fn new(dfa: Rc<Dfa>, ranks: Vec<Option<usize>>) -> Guided {
        Guided {
            dfa,
            ranks,
            memo: Memo::default(),
        }
    }
}

impl Worlds for Guided {
    fn project(&mut self, state: State, into: &mut Subsets) -> Budgeted<Bdd> {
        into.project_state(&self.dfa, state, &mut self.memo, |next| {
            self.ranks[next].is_none()
        })
    }

    fn accepts(&self, state: State) -> bool {
        self.dfa.accepting[state]
    }

    fn distance(&self, state: State) -> usize {
        self.ranks[state].unwrap_or(usize::MAX)
    }
}
