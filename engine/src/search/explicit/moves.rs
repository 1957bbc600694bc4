//! What can follow a belief, and how promising each continuation looks.

use rustc_hash::FxHashMap;

use super::worlds::Worlds;
use crate::automata::{SetId, Sets, State, Subsets};
use crate::bdd::{Bdd, LEAF_LEVEL, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::spec::{Role, Spec};

const LOST: Bdd = Bdd::leaf(Sets::LOST);

/// The distances of a belief's members from a win, added up. Less is better for the system.
pub(super) type Score = usize;
pub(super) const HOPELESS: Score = Score::MAX;

pub(crate) struct Moves<W> {
    pub(crate) subsets: Subsets,
    pub(super) worlds: W,
    of_state: FxHashMap<State, Bdd>,
    pruned: Memo,
    scores: Memo<Score>,
}

impl<W: Worlds> Moves<W> {
    pub(super) fn new(spec: &Spec, worlds: W, budget: &Budget) -> Self {
        Moves {
            subsets: Subsets::new(spec, budget),
            worlds,
            of_state: FxHashMap::default(),
            pruned: Memo::default(),
            scores: Memo::default(),
        }
    }

    /// A diagram from both players' visible moves to the next belief.
    pub(super) fn of_belief(&mut self, belief: SetId) -> Budgeted<Bdd> {
        let members: Vec<_> = self.subsets.sets.members(belief).collect();
        let diagrams = members
            .into_iter()
            .map(|state| self.of_state(state))
            .collect::<Budgeted<Vec<_>>>()?;
        self.subsets.unite(&diagrams)
    }

    /// A move that the environment can punish is lost as a whole, so that no union has to work out
    /// what else it might lead to.
    fn of_state(&mut self, state: State) -> Budgeted<Bdd> {
        if let Some(&known) = self.of_state.get(&state) {
            return Ok(known);
        }
        let projected = self.worlds.project(state, &mut self.subsets)?;
        let Subsets { bdd, alphabet, .. } = &mut self.subsets;
        let punishes = |level| alphabet.role(level) == Some(Role::Observable);
        let moves = bdd.rebuild(
            projected,
            LEAF_LEVEL,
            &mut self.pruned,
            |bdd, part| match part {
                Part::Below(leaf) => Ok(leaf),
                Part::Branch(level, LOST, _) | Part::Branch(level, _, LOST) if punishes(level) => {
                    Ok(LOST)
                }
                Part::Branch(level, low, high) => bdd.branch(level, low, high),
            },
        )?;
        self.of_state.insert(state, moves);
        Ok(moves)
    }

    /// The score of the belief that a diagram leads to if both players go by scores.
    pub(super) fn score(&mut self, diagram: Bdd) -> Budgeted<Score> {
        let Subsets {
            bdd,
            alphabet,
            sets,
            ..
        } = &self.subsets;
        bdd.fold(diagram, LEAF_LEVEL, &mut self.scores, |part| {
            Ok(match part {
                Part::Below(LOST) => HOPELESS,
                Part::Below(leaf) => sets
                    .members(leaf.index())
                    .map(|state| self.worlds.distance(state))
                    .fold(0, Score::saturating_add),
                Part::Branch(level, low, high) if alphabet.role(level) == Some(Role::Output) => {
                    low.min(high)
                }
                Part::Branch(_, low, high) => low.max(high),
            })
        })
    }
}
