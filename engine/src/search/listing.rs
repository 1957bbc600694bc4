//! A [`Search`] made from a [`Graph`], for the two searches that list worlds or actions.

use super::graph::{Arena, Graph, Win};
use super::ids::BeliefId;
use super::model::Observation;
use super::{Decision, Fit, Position, Search};
use crate::answer::{Answer, Goal};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::Budgeted;
use crate::formula::PropositionId;
use crate::log::Log;
use crate::phase::{Phase, Size};
use crate::schedule::take_turn;
use crate::spec::Spec;
use crate::strategy::{Policy, Reply, extract};
use crate::variable::{Cube, Player};

pub(super) struct Listing<A> {
    graph: Graph<A>,
    /// The belief that was decided last, and whether the environment is to move in it.
    decided: BeliefId,
    awaits_observation: bool,
}

impl<A: Arena + 'static> Listing<A> {
    pub(super) fn boxed(arena: A) -> Box<dyn Search> {
        Box::new(Listing {
            graph: Graph::new(arena),
            decided: BeliefId::START,
            awaits_observation: false,
        })
    }

    /// Of some beliefs, the won one that needs the fewest steps.
    fn quickest(&self, beliefs: impl Iterator<Item = BeliefId>) -> Option<BeliefId> {
        let won = beliefs.filter_map(|belief| Some((self.graph.win_of(belief)?.steps, belief)));
        won.min().map(|(_, belief)| belief)
    }

    /// Where the plan of a won belief goes on after an observation.
    fn planned(&self, belief: BeliefId, seen: Observation) -> Option<BeliefId> {
        let branches = &self.graph.win_of(belief)?.branches;
        branches
            .iter()
            .find(|branch| branch.observation == seen)
            .or(branches.last())?
            .next
    }

    /// The belief to search for a position, or `None` if its history has broken a rule. While the history
    /// follows a plan, that plan's belief stands in, so that the steps left go down in every step.
    fn locate(&mut self, position: Position) -> Budgeted<Option<BeliefId>> {
        let model = self.graph.arena.model().clone();
        let (mut exact, mut plan) = (BeliefId::START, None);
        for (at, letter) in position.history.iter().chain(position.seen).enumerate() {
            let seen = model.observations.within(letter);
            if model.first == Player::Environment {
                plan = self.quickest(
                    plan.into_iter()
                        .chain([exact])
                        .filter_map(|won| self.planned(won, seen)),
                );
                exact = self.graph.arena.observing(exact, seen)?;
            }
            if at == position.history.len() {
                break;
            }
            let on = model.outputs_where(|place| letter.contains(&(model.outputs[place], true)));
            let is_followed = |won: &BeliefId| {
                self.graph
                    .win_of(*won)
                    .is_some_and(|win| win.on == on && win.steps > 1)
            };
            let followed = plan.into_iter().chain([exact]).filter(is_followed);
            plan = match model.first {
                Player::System => self.quickest(followed.filter_map(|won| self.planned(won, seen))),
                Player::Environment => self.quickest(followed),
            };
            let Some(next) = self.graph.arena.after(exact, letter)? else {
                return Ok(None);
            };
            exact = next;
        }
        Ok(self
            .quickest(plan.into_iter().chain([exact]))
            .or(Some(exact)))
    }
}

impl<A: Arena + 'static> Search for Listing<A> {
    fn fit(&self) -> Fit {
        self.graph.arena.fit()
    }

    fn decide(
        &mut self,
        _: &Spec,
        position: Position,
        steps: u64,
        log: &mut Log,
    ) -> Budgeted<Option<Decision>> {
        log.budget.enter(Phase::Search);
        // Once the position is located, this holds what `locate` gave.
        let mut root = None;
        let has_finished = take_turn(log.budget, steps, || {
            self.graph.sweep_if_cluttered();
            match root {
                Some(Some(root)) => self.graph.advance(root),
                Some(None) => Ok(false),
                None if self.graph.arena.prepare()? => Ok(true),
                None if self.fit() == Fit::Unsuitable => Ok(false),
                None => self
                    .locate(position)
                    .map(|found| root.replace(found).is_none()),
            }
        })?;
        let Some(root) = root.filter(|_| has_finished) else {
            return Ok(None);
        };
        log.close(Phase::Search, Size::of_states(self.graph.len()));
        self.decided = root.unwrap_or(BeliefId::START);
        self.awaits_observation =
            self.graph.arena.model().first == Player::Environment && position.seen.is_none();
        Ok(Some(match root.and_then(|root| self.graph.win_of(root)) {
            Some(win) => Decision::Won(win.steps - usize::from(self.awaits_observation)),
            None => Decision::Lost,
        }))
    }

    fn realize(&mut self, spec: &Spec, goal: Goal, log: &mut Log) -> Answer {
        Answer::realizable(goal, log.budget, || {
            extract(spec, &mut self.graph, BeliefId::START.index(), &[], log)
        })
    }

    fn winning_outputs(&mut self, seen: &Cube) -> Budgeted<Option<Cube>> {
        let model = self.graph.arena.model();
        let mover = match self.awaits_observation {
            true => self.planned(self.decided, model.observations.within(seen)),
            false => Some(self.decided),
        };
        let win = mover.and_then(|mover| self.graph.win_of(mover));
        Ok(win.map(|win| win.on.iter().map(|&id| (id, true)).collect()))
    }
}

/// The wins of a graph as a strategy. A position is a won belief. If the environment moves first, that
/// belief's move has been made, and each of its branches is answered with the next belief's move.
impl<A: Arena> Policy for Graph<A> {
    fn decide(&mut self, position: usize, into: &mut Manager) -> Budgeted<(Bdd, Vec<Reply>)> {
        let model = self.arena.model();
        let win = |belief| self.win_of(belief).expect("a win leads only to wins");
        let Win { on, branches, .. } = win(BeliefId::at(position));
        let mut diagram = Bdd::leaf(branches.len() - 1);
        for (place, branch) in branches[..branches.len() - 1].iter().enumerate() {
            let seen = model.observations.spellings(branch.observation, into)?;
            diagram = into.ite(seen, Bdd::leaf(place), diagram)?;
        }
        let replies = branches
            .iter()
            .map(|branch| match (model.first, branch.next) {
                (Player::Environment, Some(next)) => Reply {
                    on: win(next).on.clone(),
                    next: (win(next).steps > 1).then_some(next.index()),
                },
                (_, next) => Reply {
                    on: on.clone(),
                    next: next.map(BeliefId::index),
                },
            });
        Ok((diagram, replies.collect()))
    }

    fn proposition(&self, level: Level) -> PropositionId {
        self.arena.model().observations.bits[level as usize]
    }
}
