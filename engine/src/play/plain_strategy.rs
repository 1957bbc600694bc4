//! A strategy rebuilt from plain moves, to show to a class.

use indexmap::IndexMap;

use super::outcomes::MAX_OBSERVATIONS;
use super::{Position, Referee, Situation};
use crate::answer::Goal;
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted};
use crate::log::Log;
use crate::solve::{Algorithm, Solution, shorten_if_cheap};
use crate::spec::Spec;
use crate::strategy::{Check, Policy, Reply, Strategy, check, extract};
use crate::variable::{Cube, Player, Role};

/// About a second, which the first step of a play has to wait.
const ALLOWANCE: u64 = 6_000_000;
/// A game whose referee takes more work than this to set up keeps the strategy that was found.
const REFEREE_ALLOWANCE: u64 = 2_000_000;
/// Nobody steps through a larger strategy.
const MAX_STATES: usize = 120;

struct PlainPolicy<'a> {
    referee: &'a mut Referee,
    situations: IndexMap<Position, Situation>,
    /// Whether the referee's strategy makes another move somewhere, or plays on where it could stop.
    has_changed: bool,
    /// Whether some position had too many observations, or no winning move.
    has_failed: bool,
}

impl PlainPolicy<'_> {
    fn outputs(&mut self, situation: &Situation, seen: &Cube) -> Budgeted<Cube> {
        let planned = self.referee.planned(situation.now, seen);
        let outputs = self.referee.plain_move(situation, seen)?;
        self.has_failed |= outputs.is_none();
        let (outputs, _) = outputs.unwrap_or_default();
        self.has_changed |=
            planned.is_none_or(|(set, _)| set.iter().any(|it| !outputs.contains(it)));
        Ok(outputs)
    }

    fn reply(&mut self, situation: &Situation, observed: &Cube, outputs: &Cube) -> Budgeted<Reply> {
        let next = self
            .referee
            .step(situation, [&observed[..], outputs].concat())?;
        let goes_on = !self.has_failed && !self.referee.game.may_stop(next.now.game);
        self.has_changed |= !goes_on && next.now.plan.is_some();
        Ok(Reply {
            on: outputs.iter().filter(|it| it.1).map(|it| it.0).collect(),
            next: goes_on.then(|| self.situations.insert_full(next.now, next).0),
        })
    }
}

impl Policy for PlainPolicy<'_> {
    fn decide(&mut self, position: usize, into: &mut Manager) -> Budgeted<(Bdd, Vec<Reply>)> {
        let situation = self.situations[position].clone();
        let early = match self.referee.spec.first {
            Player::System => Some(self.outputs(&situation, &Cube::new())?),
            Player::Environment => None,
        };
        let given = early.clone().unwrap_or_default();
        let observations = self
            .referee
            .observations(situation.now, &given, MAX_OBSERVATIONS)?;
        self.has_failed |= observations.is_none() || self.situations.len() > 4 * MAX_STATES;
        let (kept, breaking) = observations.unwrap_or_default();
        // The first reply serves all the observations that no later one is for.
        let (mut diagram, mut replies) = (Bdd::leaf(0), Vec::new());
        for observed in breaking.iter().chain(&kept) {
            let outputs = match &early {
                Some(outputs) => outputs.clone(),
                None => self.outputs(&situation, observed)?,
            };
            let when = self.referee.spellings(observed, into)?;
            diagram = into.ite(when, Bdd::leaf(replies.len()), diagram)?;
            replies.push(self.reply(&situation, observed, &outputs)?);
        }
        replies.extend(replies.is_empty().then(|| Reply {
            on: Vec::new(),
            next: None,
        }));
        Ok((diagram, replies))
    }

    fn proposition(&self, level: Level) -> usize {
        level as usize
    }
}

impl Referee {
    /// All the settings of the observables that stand for the same values as `observed`, with each
    /// proposition at the level of its own number.
    fn spellings(&self, observed: &Cube, into: &mut Manager) -> Budgeted<Bdd> {
        let (letter, mut all) = (
            crate::vocabulary::letter_of(&self.spec, observed),
            Bdd::TRUE,
        );
        for (_, quantity) in self
            .vocabulary
            .spoken(false)
            .filter(|it| it.1.role == Role::Observable)
        {
            let variable = &quantity.variable;
            let position = variable.position_in(&letter);
            let is_last = position + 1 == quantity.size();
            let mut own = Bdd::FALSE;
            for code in position..if is_last {
                1 << variable.bits.len()
            } else {
                position + 1
            } {
                let path: Vec<_> = variable
                    .encode(code)
                    .iter()
                    .map(|it| (it.0 as Level, it.1))
                    .collect();
                let cube = into.cube(&path)?;
                own = into.or(own, cube)?;
            }
            all = into.and(all, own)?;
        }
        Ok(all)
    }

    /// A referee whose strategy is to be made plain, unless the strategy is too large for that, or
    /// setting the referee up would take long.
    pub fn if_cheap(
        spec: &Spec,
        strategy: &Strategy,
        budget: &Budget,
    ) -> Budgeted<Option<Referee>> {
        if strategy.state_count() > MAX_STATES {
            return Ok(None);
        }
        budget.within(REFEREE_ALLOWANCE, || {
            Referee::new(spec.clone(), Some(strategy.clone()), budget)
        })
    }

    /// Replaces the strategy by one that makes plain moves, if a little work finds one that the
    /// checker accepts and that is no slower. Returns the strategy that is then played.
    pub fn make_plain(&mut self) -> Budgeted<Option<Strategy>> {
        let Some(old) = self.strategy.as_ref().map(|known| known.0.clone()) else {
            return Ok(None);
        };
        let (spec, budget, start) = (self.spec.clone(), self.budget.clone(), self.start());
        let allowance = if old.state_count() <= MAX_STATES {
            ALLOWANCE
        } else {
            0
        };
        // Finding out that the fewest steps are out of reach must not use up the allowance.
        if allowance > 0 {
            self.rank(start.now)?;
        }
        let rebuilt = budget.within(allowance, || {
            let mut policy = PlainPolicy {
                situations: IndexMap::from([(start.now, start)]),
                referee: self,
                has_changed: false,
                has_failed: false,
            };
            let new = extract(&spec, &mut policy, 0, &[], &mut Log::new(&budget))?;
            let is_better = policy.has_changed
                && !policy.has_failed
                && new.longest_play() <= old.longest_play()
                && matches!(check(&spec, &new, &budget), Ok(Check::Wins));
            Ok(is_better.then_some(new))
        })?;
        let strategy = rebuilt.flatten().unwrap_or(old);
        self.adopt(Some(strategy.clone()));
        Ok(Some(strategy))
    }
}

/// Turns the strategy that a run has found into the one to show and to export: as short and as plain as a
/// little work can make it. The page takes the same two steps, the second of them after it has shown the verdict.
pub fn polish(spec: &Spec, asked: Algorithm, goal: Goal, solution: &mut Solution, budget: &Budget) {
    shorten_if_cheap(spec, asked, goal, solution);
    // The page hands the strategy from one worker to the next as a file, which leaves out spare codes.
    let found = solution
        .strategy
        .as_ref()
        .filter(|found| found.state_count() <= MAX_STATES);
    let Some(found) = found.and_then(|found| Strategy::from_json(&found.to_json()).ok()) else {
        return;
    };
    if let Ok(Some(mut referee)) = Referee::if_cheap(spec, &found, budget)
        && let Ok(Some(plain)) = referee.make_plain()
        && plain != found
    {
        solution.replace_strategy(plain);
    }
}
