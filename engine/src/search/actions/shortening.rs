//! Dropping needless actions from a path. One is left out, with those that then no longer apply; if the
//! rest still ends where the plan that follows works, that is the new path.
//!
//! This is from Nakhost and Müller, "Action Elimination and Plan Neighborhood Graph Search" (2010).

use super::Actions;
use super::facts::States;
use super::image::Outcome;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::graph::{Branch, Move};
use crate::search::ids::{ActionId, BeliefId};
use crate::technique::Technique;
use crate::tuning::listing::SHORTENING_WORK;

/// Actions, each with the states that it leads to.
type Path = Vec<(ActionId, States)>;

impl Actions {
    /// The states after an action, if it applies and gives one observation.
    fn after_quiet(&mut self, states: &States, action: ActionId) -> Budgeted<Option<States>> {
        let operator = &self.operators[action];
        if !operator.may_go_on || !states.known.includes(&operator.required) {
            return Ok(None);
        }
        let outcomes = self
            .space
            .image(states, operator, self.model.observations.bits.len())?;
        Ok(match <[Outcome; 1]>::try_from(outcomes) {
            Ok(
                [
                    Outcome {
                        states: Some(next), ..
                    },
                ],
            ) if !self.has_failed(&next)? => Some(next),
            _ => None,
        })
    }

    /// Takes those of the actions that apply. `None` unless they end within `target`.
    fn replay(
        &mut self,
        start: &States,
        actions: &[ActionId],
        target: Bdd,
    ) -> Budgeted<Option<Path>> {
        let mut path = Path::new();
        for &action in actions {
            let before = path.last().map_or(start, |step| &step.1);
            let next = self
                .after_quiet(before, action)?
                .filter(|next| next != before);
            path.extend(next.map(|next| (action, next)));
        }
        let end = path.last().map_or(start, |step| &step.1);
        let allowed = self.space.given(&end.known, target)?;
        Ok(self.space.bdd.implies(end.rest, allowed)?.then_some(path))
    }

    fn drop_actions(&mut self, start: &States, path: &mut Path, target: Bdd) -> Budgeted<()> {
        let mut at = 0;
        while at < path.len() && path.len() > 1 {
            let before = at.checked_sub(1).map_or(start, |last| &path[last].1);
            let later: Vec<ActionId> = path[at + 1..].iter().map(|step| step.0).collect();
            match self.replay(before, &later, target)? {
                Some(rest) if at + rest.len() > 0 => drop(path.splice(at.., rest)),
                _ => at += 1,
            }
        }
        Ok(())
    }

    /// Moves from `start` that the plan of the won belief `end` can follow, each with where it is made.
    pub(super) fn shortened(
        &mut self,
        start: BeliefId,
        actions: &[ActionId],
        end: BeliefId,
    ) -> Budgeted<Vec<(BeliefId, Move)>> {
        let (Some(states), target) = (self.beliefs[start].clone(), self.region(end)?) else {
            return Ok(Vec::new());
        };
        let Some(mut path) = self.replay(&states, actions, target)? else {
            return Ok(Vec::new());
        };
        let budget = self.space.bdd.budget().clone();
        budget.within(SHORTENING_WORK, || {
            self.drop_actions(&states, &mut path, target)
        })?;
        budget.count_if(Technique::ActionElimination, !path.is_empty());
        let (mut moves, mut from, length) = (Vec::new(), start, path.len());
        for (action, states) in path {
            let next = if moves.len() + 1 == length {
                end
            } else {
                self.id_of(Some(states))?
            };
            let branch = Branch {
                observation: 0,
                next: Some(next),
                stops: Bdd::FALSE,
            };
            moves.push((
                from,
                Move {
                    on: self.operators[action].on.clone(),
                    action: Some(action),
                    outputs: Bdd::TRUE,
                    branches: vec![branch],
                },
            ));
            from = next;
        }
        Ok(moves)
    }
}
