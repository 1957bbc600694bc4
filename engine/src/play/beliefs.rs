//! Following what the system can know, one step at a time.

use std::rc::Rc;

use super::Belief;
use crate::automata::{Dfa, SetId, Subsets};
use crate::bdd::{Bdd, Memo};
use crate::budget::Budgeted;
use crate::spec::Spec;

/// A DFA's beliefs, made as they are asked for. None holds the accepting sink.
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
        self.subsets.sets.of([0])
    }

    pub(crate) fn members(&self, belief: SetId) -> Vec<usize> {
        self.subsets.sets.members(belief).collect()
    }

    pub(crate) fn describe(&self, id: SetId) -> Belief {
        let members = self.members(id);
        Belief {
            id,
            accepting: members.iter().all(|&state| self.dfa.accepting[state]),
            members,
        }
    }

    /// The belief after a step of which `given` is known.
    pub(crate) fn after(&mut self, belief: SetId, given: &[(usize, bool)]) -> Budgeted<SetId> {
        let reached = self.dfa.step(&self.members(belief), given)?;
        self.subsets
            .sets
            .of(reached.into_iter().filter(|&state| !self.dfa.is_won(state)))
    }

    /// A diagram from the visible propositions that are not `given` to the next belief.
    pub(crate) fn moves(&mut self, belief: SetId, given: &[(usize, bool)]) -> Budgeted<Bdd> {
        let (dfa, fixed) = (&self.dfa, self.subsets.alphabet.by_level(given));
        let (mut diagrams, mut restricted) = (Vec::new(), Memo::default());
        for state in self.members(belief) {
            let projected = self
                .subsets
                .project_state(dfa, state, &mut self.projected, |_| false)?;
            diagrams.push(
                self.subsets
                    .bdd
                    .restrict(projected, &mut restricted, |level| fixed[level as usize])?,
            );
        }
        self.subsets.unite(&diagrams)
    }
}
