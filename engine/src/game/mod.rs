//! The symbolic reachability game in which all three of the paper's constructions end.
//!
//! Round k adds the states from which the system can force, in one step, a state of round k - 1.
//! Sets of states are BDDs over state variables, which lie below the propositions.

mod binary;
mod descent;
mod subset;

pub(crate) use binary::BinaryGame;
pub(crate) use subset::SubsetGame;

use crate::answer::{Answer, Goal};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Manager};
use crate::budget::Budgeted;
use crate::log::Log;
use crate::phase::{Phase, Size};
use crate::spec::Spec;
use crate::strategy::extract;
use descent::Descent;

/// A DFA game with its states encoded in BDD variables. A *position* is one state, by number.
pub(crate) trait SymbolicGame {
    fn size(&self) -> Size;
    fn initial(&self) -> usize;
    fn accepting(&mut self) -> Budgeted<Bdd>;
    /// The last of `regions`, with every state from which the system can force it in one step.
    /// Dead nodes may be reclaimed, which renumbers `regions`.
    fn widen(&mut self, regions: &mut [Bdd]) -> Budgeted<Bdd>;
    fn contains(&self, region: Bdd, position: usize) -> bool;
    /// A diagram from moves to positions, in the manager and order of [`SymbolicGame::diagrams`].
    fn moves(&mut self, position: usize) -> Budgeted<Bdd>;
    fn diagrams(&self) -> (&Manager, &Alphabet);
}

pub(crate) fn solve(
    spec: &Spec,
    mut game: impl SymbolicGame,
    goal: Goal,
    log: &mut Log,
) -> Budgeted<Answer> {
    let budget = log.budget;
    let rounds = |(regions, _): &(Vec<Bdd>, bool)| Size {
        rounds: Some(regions.len() - 1),
        ..Size::default()
    };
    let (regions, won) = log.run(Phase::Fixpoint, rounds, || {
        let mut regions = vec![game.accepting()?];
        while !game.contains(regions[regions.len() - 1], game.initial()) {
            budget.report_count(regions.len());
            let wider = game.widen(&mut regions)?;
            if regions.last() == Some(&wider) {
                return Ok((regions, false));
            }
            regions.push(wider);
        }
        Ok((regions, true))
    })?;
    if !won {
        return Ok(Answer::Unrealizable);
    }
    let initial = game.initial();
    let mut descent = Descent::new(game, regions);
    Ok(Answer::realizable(goal, budget, || {
        extract(spec, &mut descent, initial, &[], log)
    }))
}
