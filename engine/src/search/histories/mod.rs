//! Following the histories that fit what has been seen, with no search. A belief is kept as its
//! [`obligations`] if one step of the formula can be encoded as a BDD, and otherwise as [`state_sets`].

mod obligations;
mod state_sets;

use super::ids::BeliefId;
use super::symbolic::Encoding;
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted};
use crate::schedule::Schedule;
use crate::spec::Spec;
use crate::technique::Technique;
use crate::tuning::DOUBLING;
use crate::tuning::turns::{FIRST_ENCODING_TURN, MANY_HIDDEN};
use crate::variable::{Cube, Role};
use obligations::Obligations;
use state_sets::StateSets;

/// What a step does to the histories of a belief.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    /// Some history does not satisfy the formula, or may yet fail to.
    Unsettled,
    /// All histories satisfy the formula if the step is the last.
    Accepted,
    /// All histories do so, or are not plainly lost.
    Alive,
}

/// The methods are those of [`BeliefSpace`](super::BeliefSpace). No letter has a spare code, and beliefs
/// are numbered in the order in which they are met.
pub(super) trait Histories {
    fn alphabet(&self) -> &Alphabet;
    fn may_stop(&self, belief: BeliefId) -> bool;
    fn is_settled(&self, belief: BeliefId) -> bool;
    fn after(&mut self, belief: BeliefId, given: &Cube) -> Budgeted<BeliefId>;
    fn letters(&mut self, belief: BeliefId, given: &Cube, fate: Fate) -> Budgeted<(Manager, Bdd)>;
    fn violation(&mut self, letters: &[Cube]) -> Budgeted<Option<Vec<Vec<bool>>>>;

    /// An order in which the formula has been encoded, so that the symbolic search need not look for one.
    fn order_for_search(&self) -> Option<Alphabet>;
}

/// The two forms take turns at being set up. Obligations merge more beliefs, so they go first. The exception
/// is a game with many hidden inputs, where an order that suits one step may not suit the beliefs.
pub(super) fn of(spec: &Spec, budget: &Budget) -> Budgeted<Box<dyn Histories>> {
    let prefers_sets =
        spec.with_role(Role::Hidden).count() >= MANY_HIDDEN || !budget.allows(Technique::Symbolic);
    let (mut encoding, mut has_model) = (Encoding::for_play(spec, None, budget)?, true);
    Schedule::new(FIRST_ENCODING_TURN, DOUBLING).run(
        |schedule| -> Budgeted<Option<Box<dyn Histories>>> {
            if (schedule.round > 0 || !prefers_sets)
                && let Some(progression) = encoding.progression_within(spec, schedule.turn)?
            {
                return Ok(Some(Box::new(Obligations::new(
                    progression,
                    encoding.root,
                )?)));
            }
            if has_model {
                match budget.within(2 * schedule.turn, || StateSets::new(spec, budget))? {
                    Some(Some(sets)) => return Ok(Some(Box::new(sets))),
                    Some(None) => has_model = false,
                    None => {}
                }
            }
            Ok(None)
        },
    )
}
