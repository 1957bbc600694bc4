//! Narrowing: looking for the few hidden values that make a belief lost, so that one loss blocks many letters.
//!
//! A lost belief is made easier by granting the system one hidden bit at a time, for as long as it stays
//! lost. The result then blocks letters like any other belief, and frees them if it is ever won. So it
//! does not matter for soundness whether it really is lost.

use super::{Explorer, Link, Status};
use crate::automata::kind;
use crate::bdd::{Bdd, Level};
use crate::budget::Budgeted;
use crate::search::ids::BeliefId;
use crate::search::symbolic::game::Game;
use crate::technique::Technique;
use crate::tuning::symbolic as tuning;

pub(super) struct Narrowing {
    /// The belief whose letters are to be blocked.
    pub(super) parent: BeliefId,
    /// The easiest belief that has got stuck so far, and how many bits it has been granted.
    core: BeliefId,
    granted: usize,
    /// The values that have yet to be granted, and the belief that has the last one.
    untried: Vec<(Level, bool)>,
    trial: Option<BeliefId>,
    /// How many beliefs there were at the start.
    beliefs: usize,
}

impl Explorer {
    /// Starts on a belief that a letter of `parent` has led to, if that one has had many fail.
    pub(super) fn consider_narrowing(
        &mut self,
        game: &Game,
        parent: BeliefId,
        core: BeliefId,
    ) -> Budgeted<()> {
        let budget = self.claim.budget();
        if budget.allows(Technique::Narrowing)
            && self.narrowing.is_none()
            && self.records.len() >= self.narrows_again_at
            && self.records[parent].blocks.len()
                >= budget.techniques().threshold(tuning::NARROWING_FROM)
            && self.records[core].status == Status::Stuck
        {
            let bdd = &game.progression.bdd;
            let levels = bdd.support(self.belief(core))?.into_iter().rev();
            let hidden = levels.filter(|&level| bdd.is_of(level, kind::HIDDEN));
            self.narrowing = Some(Narrowing {
                parent,
                core,
                granted: 0,
                untried: hidden
                    .flat_map(|level| [(level, true), (level, false)])
                    .collect(),
                trial: None,
                beliefs: self.records.len(),
            });
        }
        Ok(())
    }

    /// Takes note of the last trial, and starts another. After the last, it blocks the letters.
    pub(super) fn narrow(&mut self, game: &mut Game) -> Budgeted<()> {
        let Some(narrowing) = &mut self.narrowing else {
            return Ok(());
        };
        if let Some(trial) = narrowing.trial.take()
            && self.records[trial].status == Status::Stuck
        {
            (narrowing.core, narrowing.granted) = (trial, narrowing.granted + 1);
        }
        let Narrowing {
            parent,
            core,
            granted,
            beliefs,
            ..
        } = *narrowing;
        let Some(&literal) = narrowing.untried.last() else {
            // A later trial may have led to its win.
            if self.claim.budget().count_if(
                Technique::Narrowing,
                granted > 0 && self.steps(core).is_none(),
            ) {
                let letters = game.no_easier_than(self.belief(parent), self.belief(core), None)?;
                self.block(game, parent, Link { letters, to: core })?;
            }
            if granted < tuning::USEFUL_NARROWING {
                let wasted = (self.records.len() - beliefs).max(1);
                self.narrows_again_at = self.records.len() + tuning::NARROWING_PAUSE * wasted;
            }
            self.narrowing = None;
            return Ok(());
        };
        let bdd = &mut game.progression.bdd;
        let given = bdd.cube(&[literal])?;
        let easier = bdd.ite(given, self.belief(core), Bdd::TRUE)?;
        let trial = match self.relative(game, easier)? {
            _ if easier == Bdd::TRUE || easier == self.belief(core) => None,
            Some(known) => Some(known),
            None => {
                let new = self.add(game, easier, usize::MAX)?;
                self.stack.push(new);
                Some(new)
            }
        };
        if let Some(narrowing) = &mut self.narrowing {
            narrowing.untried.pop();
            narrowing.trial = trial;
        }
        Ok(())
    }
}
