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
        let dfa = &self.dfa;
        into.project(
            (&dfa.bdd, &dfa.alphabet),
            dfa.transitions[state],
            &mut self.memo,
            |leaf, sets| match leaf.index() {
                next if dfa.is_won(next) => Ok(Sets::EMPTY),
                next if self.ranks[next].is_none() => Ok(Sets::LOST),
                next => sets.of([next]),
            },
        )
    }

    fn accepts(&self, state: State) -> bool {
        self.dfa.accepting[state]
    }

    fn distance(&self, state: State) -> usize {
        self.ranks[state].unwrap_or(usize::MAX)
    }
}

/// States made by progression when the search first meets them.
pub(super) struct OnDemand<'a> {
    progression: &'a mut Progression,
    memo: Memo,
}

impl<'a> OnDemand<'a> {
    pub(super) fn new(progression: &'a mut Progression) -> Self {
        OnDemand {
            progression,
            memo: Memo::default(),
        }
    }

    pub(super) fn wins_at_once(progression: &mut Progression) -> Budgeted<bool> {
        let satisfying = progression.one_letter_traces()?;
        let Progression { bdd, alphabet, .. } = progression;
        let sure = bdd.for_all(satisfying, |level| {
            alphabet.role(level) == Some(Role::Hidden)
        })?;
        Ok(alphabet.force(bdd, sure)? == Bdd::TRUE)
    }
}

impl Worlds for OnDemand<'_> {
    fn project(&mut self, state: State, into: &mut Subsets) -> Budgeted<Bdd> {
        // If one letter is enough, longer plays need not be looked at.
        let transition = match state == 0 && OnDemand::wins_at_once(self.progression)? {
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
