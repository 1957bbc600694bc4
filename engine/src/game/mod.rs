//! The symbolic reachability game in which all three of the paper's constructions end.
//!
//! Round k adds the states from which the system can force, in one step, a state of round k - 1.
//! Sets of states are BDDs over state variables, which lie below the propositions.

mod binary;
mod subset;

pub(crate) use binary::BinaryGame;
pub(crate) use subset::SubsetGame;

use crate::automata::Alphabet;
use crate::bdd::Bdd;
use crate::bdd::{LEAF_LEVEL, Manager, Memo, Part};
use crate::budget::Budgeted;
use crate::phase::{Log, Phase, Size};
use crate::solve::Answer;
use crate::spec::Role;
use crate::spec::Spec;
use crate::strategy::{Policy, extract};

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

pub(crate) fn solve(spec: &Spec, mut game: impl SymbolicGame, log: &mut Log) -> Budgeted<Answer> {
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
    Ok(Answer::Realizable(extract(
        spec,
        &mut Descent {
            game,
            regions,
            ranks: Memo::default(),
        },
        initial,
        log,
    )))
}

/// Plays so that the rank, the first round whose region holds the position, always falls.
struct Descent<G> {
    game: G,
    regions: Vec<Bdd>,
    ranks: Memo<usize>,
}

impl<G: SymbolicGame> Policy for Descent<G> {
    fn diagrams(&self) -> (&Manager, &Alphabet) {
        self.game.diagrams()
    }

    fn moves(&mut self, position: usize) -> Budgeted<Bdd> {
        self.game.moves(position)
    }

    fn continuation(&self, position: usize) -> Option<usize> {
        (!self.game.contains(self.regions[0], position)).then_some(position)
    }

    fn steps_left(&mut self, choice: Bdd) -> Budgeted<usize> {
        let (bdd, alphabet) = self.game.diagrams();
        bdd.fold(choice, LEAF_LEVEL, &mut self.ranks, |part| {
            Ok(match part {
                Part::Below(leaf) => self
                    .regions
                    .partition_point(|&region| !self.game.contains(region, leaf.index())),
                Part::Branch(level, low, high) if alphabet.role(level) == Some(Role::Output) => {
                    low.min(high)
                }
                Part::Branch(_, low, high) => low.max(high),
            })
        })
    }
}
