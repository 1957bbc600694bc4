//! Beliefs built only as a forward search needs them.
//!
//! There are three searches, which differ in what they list. The [`symbolic`] one lists nothing, [`worlds`]
//! lists each belief's worlds, and [`actions`] lists the moves. Each is a [`Search`] that can decide a game
//! by itself, and [`turns`] shares the work among them. A play or a drawing asks its questions of a
//! [`BeliefSpace`], which stands on whichever search answers first.
//!
//! Everything that a search can do without is named in [`crate::technique`].

mod actions;
mod belief_space;
mod graph;
mod histories;
mod ids;
mod listing;
mod model;
mod symbolic;
mod turns;
mod worlds;

pub(crate) use belief_space::BeliefSpace;
pub(crate) use histories::Fate;
pub(crate) use ids::BeliefId;
pub(crate) use turns::Searches;
pub(crate) use worlds::capacity;

use crate::answer::{Answer, Goal};
use crate::budget::Budgeted;
use crate::log::Log;
use crate::spec::Spec;
use crate::variable::Cube;

/// A belief, named by how the system came to hold it. Each search finds its own form of the belief.
#[derive(Clone, Copy, Default)]
struct Position<'a> {
    /// The outputs and observations of each step so far.
    history: &'a [Cube],
    /// The next step's observation, if the environment moves first and has shown it.
    seen: Option<&'a Cube>,
}

/// Who wins from a position, if the system takes at least one more step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Decision {
    /// The system wins within this many steps.
    Won(usize),
    Lost,
}

/// How well a game suits a search, as far as that search has found out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
enum Fit {
    /// The search has withdrawn.
    Unsuitable,
    /// The search is still trying to start.
    Doubtful,
    Possible,
    Good,
    /// The game is of the kind that this search was made for.
    MadeForIt,
}

/// A search that can be interrupted, and that keeps what it has found from one question to the next.
trait Search {
    fn fit(&self) -> Fit;

    /// Works on a position for about `steps` steps, and gives the decision if that is enough.
    fn decide(
        &mut self,
        spec: &Spec,
        position: Position,
        steps: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>>;

    /// The strategy, once the start has just been found to be won.
    fn realize(&mut self, spec: &Spec, goal: Goal, log: &mut Log) -> Answer;

    /// A move that wins the position which has just been found to be won. `seen` is the observation, if
    /// that comes first.
    fn winning_outputs(&mut self, seen: &Cube) -> Budgeted<Option<Cube>>;

    /// The environment's best answer to some `outputs`, from a search that can find it without trying the
    /// observations one by one. This works until it has the answer.
    fn worst_observation(
        &mut self,
        _spec: &Spec,
        _history: &[Cube],
        _outputs: &Cube,
        _log: &mut Log,
    ) -> Budgeted<Option<Cube>> {
        Ok(None)
    }
}

pub(crate) fn solve(spec: &Spec, goal: Goal, log: &mut Log) -> Budgeted<Answer> {
    let mut searches = Searches::new(spec, goal, log.budget)?;
    let decision = searches.decide(spec, Position::default(), log)?;
    Ok(searches.answer(spec, decision, goal, log))
}
