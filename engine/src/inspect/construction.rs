//! One step of the subset construction, as one would work it out by hand from the DFA. As on the boards,
//! a history that has broken an assumption is left out, so the accepting sink stands only for a real win.

use super::{Construction, Inspected, Inspector};
use crate::automata::State;
use crate::budget::Budgeted;
use crate::variable::{Cube, Role};
use crate::vocabulary::literals;

const MAX_LISTED_MEMBERS: usize = 6;

impl Inspector {
    /// The members of a belief that some history is in which keeps the assumptions, or all if there are none such.
    pub fn members_in_play(&mut self, belief: usize) -> Inspected<Vec<State>> {
        let (all, drawn) = (self.members(belief), &self.drawn.all[belief]);
        let (situation, outlook) = (drawn.situation.clone(), drawn.outlook.clone());
        let outlook = outlook.map_or_else(|| self.referee()?.outlook_of(&situation), Ok)?;
        let (labelled, mut kept) = (self.labelled()?, all.clone());
        let is_all_meant = labelled.assumptions.is_none();
        kept.retain(|&state| {
            !labelled.is_broken(state)
                && (is_all_meant || outlook.may_have_won || !labelled.dfa.is_won(state))
        });
        Ok(if kept.is_empty() { all } else { kept })
    }

    /// Where the hidden inputs can take a state under some outputs. They keep the assumptions if they can.
    fn successors_in_play(&mut self, state: State, outputs: &Cube) -> Budgeted<Vec<State>> {
        let labelled = self.labelled()?;
        let (admissible, chosen) = (labelled.admissible(state)?, labelled.letters.cube(outputs)?);
        let admissible = labelled.letters.bdd.and(admissible, chosen)?;
        let (guards, mut kept) = (labelled.guards(state, outputs)?, Vec::new());
        for &(next, guard) in guards.iter() {
            kept.extend(labelled.letters.meet(guard, admissible)?.then_some(next));
        }
        Ok(if kept.is_empty() {
            guards.iter().map(|edge| edge.0).collect()
        } else {
            kept
        })
    }

    /// How a belief grows under the outputs of `letter`, and splits again.
    pub fn construction(&mut self, belief: usize, letter: &[bool]) -> Inspected<Construction> {
        let (split, is_complete) = self.answers(belief, letter)?;
        let outputs = literals(&self.spec, letter, &[Role::Output]);
        let (mut successors, mut union) = (Vec::new(), Vec::new());
        for member in self.members_in_play(belief)? {
            let next = self.successors_in_play(member, &outputs)?;
            union.extend(&next);
            successors.push((member, next));
        }
        successors.truncate(MAX_LISTED_MEMBERS);
        union.sort_unstable();
        union.dedup();
        Ok(Construction {
            successors,
            union,
            split,
            is_complete,
        })
    }
}
