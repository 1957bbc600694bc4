//! The subsets of the DFA, as the paper makes them. Each is made when it is first asked for.

use std::rc::Rc;

use crate::automata::{Dfa, SetId, State, Subsets};
use crate::bdd::{Bdd, Memo};
use crate::budget::Budgeted;
use crate::spec::Spec;

pub(crate) struct Beliefs {
    pub(crate) dfa: Rc<Dfa>,
    pub(crate) subsets: Subsets,
    projected: Memo,
}

impl Beliefs {
    pub(crate) fn new(spec: &Spec, dfa: Rc<Dfa>) -> Beliefs {
        Beliefs {
            subsets: Subsets::new(spec, dfa.bdd.budget()),
            dfa,
            projected: Memo::default(),
        }
    }

    pub(crate) fn initial(&mut self) -> Budgeted<SetId> {
        self.subsets.sets.of(vec![0])
    }

    pub(crate) fn members(&self, belief: SetId) -> Vec<State> {
        self.subsets.sets.members(belief).collect()
    }

    /// Whether every member accepts, so that the system may stop.
    pub(crate) fn accepts(&self, belief: SetId) -> bool {
        self.subsets
            .sets
            .members(belief)
            .all(|state| self.dfa.accepting[state])
    }

    /// A diagram from the visible letter to the next belief, less the accepting sink.
    pub(crate) fn successors(&mut self, belief: SetId) -> Budgeted<Bdd> {
        let mut diagrams = Vec::new();
        for state in self.members(belief) {
            diagrams.push(self.subsets.project_state(
                &self.dfa,
                state,
                &mut self.projected,
                |_| false,
            )?);
        }
        self.subsets.unite(&diagrams)
    }
}
