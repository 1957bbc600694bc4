//! Following a trace or a play through each stage.

use super::{Inspected, Inspector, Stage};
use crate::vocabulary::{VISIBLE, letter_of, literals};

impl Inspector {
    /// The states that a stage is in at the start, and then after each letter. Unless `sees_hidden`,
    /// the letters' hidden inputs are not known.
    pub fn follow(
        &mut self,
        stage: Stage,
        letters: &[Vec<bool>],
        sees_hidden: bool,
    ) -> Inspected<Vec<Vec<usize>>> {
        Ok(match stage {
            Stage::Dfa | Stage::ProjectedDfa if sees_hidden => {
                let trace = self.spec.with_memories(letters);
                let run = [0].into_iter().chain(self.labelled()?.dfa.run(&trace));
                run.map(|state| vec![state]).collect()
            }
            Stage::Dfa | Stage::ProjectedDfa => {
                self.labelled()?;
                self.follow_members(letters)?
            }
            Stage::Beliefs => self
                .follow_beliefs(letters)?
                .into_iter()
                .map(|belief| vec![belief])
                .collect(),
            Stage::Strategy => self
                .follow_strategy(letters)?
                .into_iter()
                .map(Vec::from_iter)
                .collect(),
            _ => self.follow_other(stage, letters)?,
        })
    }

    fn follow_other(&mut self, stage: Stage, letters: &[Vec<bool>]) -> Inspected<Vec<Vec<usize>>> {
        let mut states = vec![self.initial_state(stage)?];
        if stage == Stage::ReverseDfa {
            // It reads from the end, so it cannot follow a play.
            return Ok(vec![states]);
        }
        if matches!(stage, Stage::Nfa | Stage::ProjectedNfa) {
            let subsets = self.follow_other(Stage::Subsets, letters)?.concat();
            let members = |set| Ok(self.describe_subset(Stage::Subsets, set)?.members);
            return subsets.into_iter().map(members).collect();
        }
        for letter in letters {
            let spec = &self.spec;
            let visible = letter_of(spec, &literals(spec, letter, VISIBLE));
            let (bdd, alphabet, diagram) = self.transitions(stage, states[states.len() - 1])?;
            states.push(bdd.evaluate(diagram, |level| visible[alphabet.proposition(level)]));
        }
        Ok(states.into_iter().map(|state| vec![state]).collect())
    }
}
