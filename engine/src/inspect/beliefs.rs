//! Following what the system can know, one step at a time.

use std::rc::Rc;

use super::Belief;
use crate::automata::{Dfa, SetId, Subsets};
use crate::bdd::{Bdd, LEAF_LEVEL, Manager, Memo, Part};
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
        let (dfa, mut diagrams) = (&self.dfa, Vec::new());
        if given.is_empty() {
            for state in self.members(belief) {
                diagrams.push(self.subsets.project_state(
                    dfa,
                    state,
                    &mut self.projected,
                    |_| false,
                )?);
            }
        } else {
            let ((bdd, transitions), mut memo) = (self.restricted(belief, given)?, Memo::default());
            for transition in transitions {
                let in_play = |leaf: Bdd, sets: &mut _| dfa.in_play(leaf.index(), sets);
                diagrams.push(self.subsets.project(
                    (&bdd, &dfa.alphabet),
                    transition,
                    &mut memo,
                    in_play,
                )?);
            }
        }
        self.subsets.unite(&diagrams)
    }

    /// The members' transitions once `given` is fixed, in a manager of their own.
    fn restricted(&self, belief: SetId, given: &[(usize, bool)]) -> Budgeted<(Manager, Vec<Bdd>)> {
        let (dfa, fixed) = (&self.dfa, self.dfa.alphabet.by_level(given));
        let (mut bdd, mut memo) = (Manager::new(dfa.bdd.budget()), Memo::default());
        let restrict = |state: usize| {
            bdd.restrict(&dfa.bdd, dfa.transitions[state], &mut memo, |level| {
                fixed[level as usize]
            })
        };
        let transitions = self
            .subsets
            .sets
            .members(belief)
            .map(restrict)
            .collect::<Budgeted<_>>()?;
        Ok((bdd, transitions))
    }

    /// The hidden values of a step under which some history stays in play, as a Boolean function.
    pub(crate) fn possible(
        &self,
        belief: SetId,
        visible: &[(usize, bool)],
    ) -> Budgeted<(Manager, Bdd)> {
        let ((mut bdd, transitions), mut memo) =
            (self.restricted(belief, visible)?, Memo::default());
        let mut possible = Bdd::FALSE;
        for transition in transitions {
            let in_play =
                bdd.rebuild(transition, LEAF_LEVEL, &mut memo, |bdd, part| match part {
                    Part::Below(leaf) => Ok(Bdd::constant(!self.dfa.is_won(leaf.index()))),
                    Part::Branch(level, low, high) => bdd.branch(level, low, high),
                })?;
            possible = bdd.or(possible, in_play)?;
        }
        Ok((bdd, possible))
    }
}
