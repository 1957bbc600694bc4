//! The two sources of DFA states for the search.

use std::rc::Rc;

use crate::automata::{Dfa, Progression, Sets, State, Subsets};
use crate::bdd::{Bdd, Memo};
use crate::budget::Budgeted;
use crate::spec::Role;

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

/// States made by progression when the search first meets them.
pub(super) struct OnDemand {
    pub(super) progression: Progression,
    memo: Memo,
    /// Whether one letter is enough, so that longer plays need not be looked at.
    wins_at_once: Option<bool>,
}

impl OnDemand {
    pub(super) fn new(progression: Progression) -> Self {
        OnDemand {
            progression,
            memo: Memo::default(),
            wins_at_once: None,
        }
    }

    pub(super) fn wins_at_once(&mut self) -> Budgeted<bool> {
        if self.wins_at_once.is_none() {
            let satisfying = self.progression.one_letter_traces()?;
            let Progression { bdd, alphabet, .. } = &mut self.progression;
            let sure = bdd.for_all(satisfying, |level| {
                alphabet.role(level) == Some(Role::Hidden)
            })?;
            self.wins_at_once = Some(alphabet.force(bdd, sure)? == Bdd::TRUE);
        }
        Ok(self.wins_at_once == Some(true))
    }
}

impl Worlds for OnDemand {
    fn project(&mut self, state: State, into: &mut Subsets) -> Budgeted<Bdd> {
        let transition = match state == 0 && self.wins_at_once()? {
            true => self.progression.one_letter_traces()?,
            false => self.progression.transition(state)?,
        };
        let (bdd, alphabet, states) = self.progression.parts();
        into.project(
            (bdd, alphabet),
            transition,
            &mut self.memo,
            |successor, sets| match successor {
                Bdd::TRUE => Ok(Sets::EMPTY),
                Bdd::FALSE => Ok(Sets::LOST),
                _ => sets.of([states.insert_full(successor).0]),
            },
        )
    }

    fn accepts(&self, state: State) -> bool {
        self.progression.accepts(state)
    }

    fn distance(&self, state: State) -> usize {
        usize::from(!self.accepts(state))
    }
}
