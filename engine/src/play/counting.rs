//! The counting argument, in a form that can be said: two weighings cannot tell ten cases apart.
//!
//! It applies where the hidden state never changes and the goal has a deadline. Say that a move meets
//! the goal in at most c worlds, and has at most b observations in the others. With one step left, c
//! worlds can be won. Each earlier step multiplies that by b, and adds c if the goal stays met while
//! the play goes on.

use std::fmt;

use super::outcomes::MAX_OBSERVATIONS;
use super::{Position, Referee, Situation, Space};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::formula::{Node, Unary};
use crate::search::{Fate, capacity};
use crate::spec::Spec;
use crate::variable::{Player, Role};
use crate::vocabulary::{Contract, Tense};

const ALLOWANCE: u64 = 8_000_000;
const MAX_WORLDS: usize = 1000;

/// How many worlds can still be won, beside how many there are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capacity {
    pub worlds: u64,
    /// The steps left, at least one.
    steps: usize,
    observations: u64,
    /// The most worlds in which one move meets the goal.
    met_at_once: u64,
    /// Whether the goal stays met, so that every step may win some worlds.
    stays_met: bool,
}

impl Capacity {
    pub fn most(&self) -> u64 {
        let won = if self.stays_met { self.met_at_once } else { 0 };
        let earlier = |later: u64, _| capacity(later, self.observations, won);
        (1..self.steps).fold(self.met_at_once, earlier)
    }
}

/// A clause to follow "12 cases remain, and".
impl fmt::Display for Capacity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Capacity {
            steps,
            observations,
            met_at_once,
            ..
        } = *self;
        let (most, once) = (
            self.most(),
            format!("one move meets the goal in at most {met_at_once}"),
        );
        let looks = match steps - 1 {
            1 => format!("1 observation with {observations} outcomes tells"),
            looks => format!("{looks} observations with {observations} outcomes each tell"),
        };
        match (self.stays_met, observations) {
            _ if steps == 1 => write!(
                out,
                "the one move that is left meets the goal in at most {most}"
            ),
            (false, ..=1) => write!(
                out,
                "nothing that is observed tells them apart, while {once}"
            ),
            (true, ..=1) => write!(out, "{once}, so {steps} moves cover at most {most}"),
            (true, _) => write!(
                out,
                "{once}, and splits the rest at most {observations} ways, so {steps} moves cover at most {most}"
            ),
            (false, _) if met_at_once == 1 => write!(out, "{looks} at most {most} apart"),
            (false, _) => write!(
                out,
                "{looks} at most {} groups apart, while {once} of a group",
                most / met_at_once
            ),
        }
    }
}

/// The most steps of a won play, if the only goal is written `F[0:k] f`.
fn deadline(spec: &Spec) -> Option<usize> {
    let (arena, contract) = (&spec.formula.arena, Contract::of(spec));
    let invariants = contract.invariants(spec);
    let conjuncts = contract
        .guarantees
        .iter()
        .flat_map(|part| arena.conjuncts(part.formula));
    let mut goals = conjuncts.filter(|formula| !invariants.contains(formula));
    let mut rest = goals.next().filter(|_| goals.next().is_none())?;
    let (mut steps, mut first) = (1, None);
    while let Node::Or(options) = &arena[rest]
        && let Some((at, later)) = options
            .iter()
            .enumerate()
            .find_map(|(at, &option)| match arena[option] {
                Node::Unary(Unary::Next, later) => Some((at, later)),
                _ => None,
            })
    {
        let now = [&options[..at], &options[at + 1..]].concat();
        if *first.get_or_insert_with(|| now.clone()) != now {
            return None;
        }
        (steps, rest) = (steps + 1, later);
    }
    let is_goal = |goal: Vec<_>| goal == [rest] || goal == arena[rest].operands();
    (first.is_some_and(is_goal) && crate::vocabulary::is_about_one_step(arena, rest))
        .then_some(steps)
}

impl Referee {
    /// `None` if the argument does not apply, or takes too long.
    pub(super) fn capacity(&mut self, situation: &Situation) -> Budgeted<Option<Capacity>> {
        let applies = self.spec.first == Player::System
            && self.spec.formula.memories.is_empty()
            && !self.state.hidden.is_empty()
            && self.state.observable.is_empty();
        let left = deadline(&self.spec).and_then(|steps| steps.checked_sub(situation.steps));
        let Some(steps) = left.filter(|&steps| applies && steps > 0) else {
            return Ok(None);
        };
        Ok(self
            .budget
            .clone()
            .within(ALLOWANCE, || self.count(situation, steps))?
            .flatten())
    }

    /// The counting argument for the whole game, if it shows that the game is lost: from the start,
    /// or else after any first move, as with thirteen coins.
    pub(crate) fn shortfall(&mut self) -> Budgeted<Option<String>> {
        let start = self.start();
        let Some(capacity) = self.capacity(&start)? else {
            return Ok(None);
        };
        let worlds = capacity.worlds;
        if worlds > capacity.most() {
            return Ok(Some(format!("There are {worlds} cases, and {capacity}.")));
        } else if capacity.steps < 2 {
            return Ok(None);
        }
        let Some(left) = self.left_by_any_move(&start)? else {
            return Ok(None);
        };
        let later = Capacity {
            steps: capacity.steps - 1,
            ..capacity
        };
        Ok((left > later.most()).then(|| {
            format!("Whatever the first move is, some observation leaves at least {left} of the {worlds} cases, and {later}.")
        }))
    }

    /// For each number from 0, the moves after which some observation leaves at least so many worlds
    /// in play. It is empty if there are more than `limit` worlds.
    pub(super) fn leaving(&mut self, position: Position, limit: usize) -> Budgeted<Vec<Bdd>> {
        let open = self.letters_in(
            Space::WithoutRules,
            position.without_rules,
            &[],
            Fate::Unsettled,
        )?;
        let [outputs, observable] =
            [Role::Output, Role::Observable].map(|role| self.vocabulary.with_role(role));
        let worlds = self.letters.valuations(open, &self.state.hidden, limit)?;
        let observations = self
            .letters
            .valuations(open, &observable, MAX_OBSERVATIONS)?;
        let Some((worlds, observations)) = worlds.zip(observations) else {
            return Ok(Vec::new());
        };
        let mut leaving = vec![Bdd::FALSE; worlds.len() + 1];
        for observed in &observations {
            let mut moves = Vec::new();
            for world in &worlds {
                let both = self.letters.cube(&[&observed[..], world].concat())?;
                let both = self.letters.bdd.and(open, both)?;
                moves.push(self.letters.keep(both, &outputs)?);
            }
            for (all, own) in leaving.iter_mut().zip(self.letters.at_least(&moves)?) {
                *all = self.letters.bdd.or(*all, own)?;
            }
        }
        Ok(leaving)
    }

    /// The most worlds that some observation is sure to leave in play, whichever lawful move is made.
    fn left_by_any_move(&mut self, situation: &Situation) -> Budgeted<Option<u64>> {
        let leaving = self.leaving(situation.now, MAX_WORLDS)?;
        let (lawful, mut most) = (self.lawful_moves(situation.now, &Vec::new())?, None);
        for (left, moves) in (0..).zip(leaving).filter(|_| lawful != Bdd::FALSE) {
            if self.letters.bdd.and_not(lawful, moves)? == Bdd::FALSE {
                most = Some(left);
            }
        }
        Ok(most)
    }

    fn count(&mut self, situation: &Situation, steps: usize) -> Budgeted<Option<Capacity>> {
        let (now, hidden) = (situation.now, self.state.hidden.clone());
        let open = self.worlds(situation, Tense::Future)?.open;
        let Some(worlds) = self.letters.valuations(open, &hidden, MAX_WORLDS)? else {
            return Ok(None);
        };
        let accepted =
            self.letters_in(Space::WithoutRules, now.without_rules, &[], Fate::Accepted)?;
        let meeting = self.letters.bdd.and(open, accepted)?;
        let (outputs, mut moves) = (self.vocabulary.with_role(Role::Output), Vec::new());
        for world in &worlds {
            let (own, belief) = (
                self.letters.cube(world)?,
                self.assumed.after(now.assumed, world)?,
            );
            let next = self.letters_in(Space::Assumed, belief, &[], Fate::Unsettled)?;
            let next = self.letters.valuations(next, &hidden, 1)?;
            let here = self.letters.bdd.and(open, own)?;
            // A world that changes may merge with another, and one that rules out a move vanishes.
            if next.as_deref() != Some(std::slice::from_ref(world))
                || self.letters.keep(here, &outputs)? != Bdd::TRUE
            {
                return Ok(None);
            }
            let met = self.letters.bdd.and(meeting, own)?;
            moves.push(self.letters.keep(met, &outputs)?);
        }
        let unsettled =
            self.letters_in(Space::WithoutRules, now.without_rules, &[], Fate::Unsettled)?;
        // A claim that is true in some worlds only loses the others, so it wins none for good.
        let unclaimed = self.unclaimed()?;
        let open = self.letters.bdd.and(open, unclaimed)?;
        let going_on = self.letters.bdd.and(open, unsettled)?;
        let observable = self.vocabulary.with_role(Role::Observable);
        let met_at_once = self.letters.at_least(&moves)?.len() as u64 - 1;
        let stays_met = going_on != open;
        let observations = self.letters.count(going_on, &observable)?;
        Ok(observations
            .filter(|_| met_at_once > 0)
            .map(|observations| Capacity {
                worlds: worlds.len() as u64,
                steps,
                observations: observations.max(1),
                met_at_once,
                stays_met,
            }))
    }
}
