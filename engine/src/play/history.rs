//! What the hidden inputs may have been.

use super::{Step, Table};
use crate::automata::{SetId, Sets};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::inspect::Cube;
use crate::spec::Role;

impl Table<'_> {
    /// The visible values, and each hidden one on which all histories still in play agree.
    pub(super) fn known(
        &mut self,
        belief: SetId,
        letter: &[(usize, bool)],
    ) -> Budgeted<Vec<Option<bool>>> {
        let mut known = vec![None; self.spec.propositions.len()];
        letter
            .iter()
            .for_each(|&(id, value)| known[id] = Some(value));
        for hidden in self.spec.with_role(Role::Hidden) {
            let mut possible = |value| {
                Ok(self
                    .beliefs
                    .after(belief, &[letter, &[(hidden, value)]].concat())?
                    != Sets::EMPTY)
            };
            let (off, on) = (possible(false)?, possible(true)?);
            known[hidden] = (off != on).then_some(on);
        }
        Ok(known)
    }

    /// Chooses hidden values from the last step back, for a history that does not accept if any fits.
    pub(super) fn fill_in_history(&self, steps: &mut [Step], letters: &[Cube], held: &[SetId]) {
        let dfa = &self.beliefs.dfa;
        let won = (0..dfa.len()).find(|&state| dfa.is_won(state));
        let last = steps.last().and_then(|step| {
            step.belief
                .members
                .iter()
                .copied()
                .min_by_key(|&state| dfa.accepting[state])
        });
        let Some(mut target) = last.or(won) else {
            return;
        };
        for ((step, letter), &before) in steps.iter_mut().zip(letters).zip(held).rev() {
            let fixed = dfa.alphabet.by_level(letter);
            let leads_there = |state: usize| {
                Some((
                    state,
                    dfa.bdd
                        .path_within(dfa.transitions[state], Bdd::leaf(target), |level| {
                            fixed[level as usize]
                        })?,
                ))
            };
            let Some((source, path)) = self
                .beliefs
                .members(before)
                .into_iter()
                .chain(won)
                .find_map(leads_there)
            else {
                return;
            };
            dfa.alphabet
                .cube(&path)
                .iter()
                .chain(letter)
                .for_each(|&(id, value)| step.values[id] = value);
            step.true_state = target;
            target = source;
        }
    }
}
