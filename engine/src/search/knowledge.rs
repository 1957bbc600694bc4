//! What the system knows as a play goes on, worked out only for the steps that are asked about.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::FIRST_TURN;
use super::guide::Extent;
use super::solver::Solver;
use super::tactics::Tactics;
use crate::automata::{Alphabet, Tournament, View, anticipate, kind};
use crate::bdd::{Bdd, Kinds, LEAF_LEVEL, Manager, Memo, Merge, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::spec::{Cube, Player, Role, Spec};

/// A belief: the histories that fit what has been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Known(usize);

pub(crate) struct Knowledge {
    solver: Solver,
    root: Literal,
    /// What each belief owes if the play goes on, and whether it may stop.
    beliefs: IndexSet<(Bdd, bool), FxBuildHasher>,
}

impl Knowledge {
    pub(crate) fn new(spec: &Spec, budget: &Budget) -> Budgeted<Knowledge> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_formula(&spec.formula)?;
        let root = anticipate(&mut kernel, root)?;
        let mut unfolder = Tournament::new(spec, Rc::new(kernel), root, budget).winner()?;
        let initial = unfolder.start(root)?;
        Ok(Knowledge {
            solver: Solver::new(spec, unfolder, initial, Extent::Whole, Tactics::USUAL)?,
            root,
            beliefs: IndexSet::from_iter([(initial, false)]),
        })
    }

    pub(crate) fn initial(&self) -> Known {
        Known(0)
    }

    /// The order of the diagrams that [`Knowledge::in_play`] gives.
    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.solver.game.unfolder.alphabet
    }

    /// Whether every history satisfies the formula.
    pub(crate) fn may_stop(&self, known: Known) -> bool {
        self.beliefs[known.0].1
    }

    /// Whether every history plainly satisfies the formula whatever follows.
    pub(crate) fn is_settled(&self, known: Known) -> bool {
        self.beliefs[known.0] == (Bdd::TRUE, true)
    }

    fn owed(&self, known: Known) -> Bdd {
        self.beliefs[known.0].0
    }

    fn values(&self, cube: Bdd) -> Cube {
        let unfolder = &self.solver.game.unfolder;
        let mut values = unfolder.values(&unfolder.bdd.satisfy(cube));
        values.sort_unstable();
        values
    }

    /// The belief after a step of which only `given` is known.
    pub(crate) fn after(&mut self, known: Known, given: &[(usize, bool)]) -> Budgeted<Known> {
        self.solver.tidy();
        let letters = self.solver.game.unfolder.cube(given)?;
        let (owed, game) = (self.owed(known), &mut self.solver.game);
        let may_stop = game.step(owed, View::Last, letters, kind::NOW)? == Bdd::TRUE;
        let next = game.step(owed, View::Now, letters, kind::NOW)?;
        let next = game.unfolder.bdd.raise(kind::NEXT, next)?;
        let (number, is_new) = self.beliefs.insert_full((next, may_stop));
        self.solver.held.extend(is_new.then_some(next));
        Ok(Known(number))
    }

    /// The values of the propositions not `given`, in the next step, that leave a history unsettled.
    pub(crate) fn in_play(
        &mut self,
        known: Known,
        given: &[(usize, bool)],
    ) -> Budgeted<(Manager, Bdd)> {
        let (owed, game) = (self.owed(known), &mut self.solver.game);
        let letters = game.unfolder.cube(given)?;
        let accepts = game.step(owed, View::Last, letters, Kinds::NONE)?;
        let free = game.step(owed, View::Now, letters, kind::FUTURE)?;
        let settled = game.unfolder.bdd.and(accepts, free)?;
        let unsettled = game.unfolder.bdd.not(settled)?;
        let (unfolder, fixed) = (&game.unfolder, game.unfolder.alphabet.by_level(given));
        let mut bdd = Manager::new(unfolder.bdd.budget());
        let copy = |part| match part {
            Part::Below(leaf) => Ok(leaf),
            Part::Branch(level, low, high) => match fixed[unfolder.place(level) as usize] {
                Some(value) => Ok(if value { high } else { low }),
                None => bdd.branch(unfolder.place(level), low, high),
            },
        };
        let memo = &mut Memo::default();
        let copy = unfolder.bdd.fold(unsettled, LEAF_LEVEL, memo, copy)?;
        Ok((bdd, copy))
    }

    /// Searches until a belief is decided, and gives its number there.
    fn decide(&mut self, belief: Bdd) -> Budgeted<usize> {
        self.solver.held.push(belief);
        let mut turn = FIRST_TURN;
        loop {
            self.solver.prepare(turn)?;
            if let Some(number) = self.solver.search(belief, turn)? {
                self.solver.held.pop();
                return Ok(number);
            }
            turn = turn.saturating_add(turn / 2);
        }
    }

    /// A bound on the steps that the system still needs, if it can force a win.
    pub(crate) fn steps_to_win(&mut self, known: Known) -> Budgeted<Option<usize>> {
        if self.may_stop(known) {
            return Ok(Some(0));
        }
        let number = self.decide(self.owed(known))?;
        Ok(self.solver.explorer().steps(number))
    }

    /// Outputs with which the system goes on to win, if it takes another step and sees `observed`.
    pub(crate) fn winning_outputs(
        &mut self,
        known: Known,
        observed: &[(usize, bool)],
    ) -> Budgeted<Option<Cube>> {
        let owed = self.owed(known);
        let mut number = self.decide(owed)?;
        // A lost belief may be won after all, if the environment has slipped.
        if self.solver.explorer().steps(number).is_none() {
            let unfolder = &mut self.solver.game.unfolder;
            let seen = unfolder.cube(observed)?;
            let if_seen = unfolder.bdd.ite(seen, owed, Bdd::TRUE)?;
            number = self.decide(if_seen)?;
        }
        if self.solver.explorer().steps(number).is_some() {
            let seen = self.solver.game.unfolder.cube(observed)?;
            for (letters, _) in self.solver.ways_to_win(number) {
                let letters = self.solver.game.unfolder.bdd.and(letters, seen)?;
                if letters != Bdd::FALSE {
                    let outputs = self.solver.game.example(Role::Output, letters)?;
                    return Ok(Some(self.values(outputs)));
                }
            }
        }
        Ok(None)
    }

    /// The environment's answer to `outputs`, which are empty if it moves first. It keeps the
    /// system from winning if it can, and leaves it as far from a win as it can see.
    pub(crate) fn worst_observation(
        &mut self,
        known: Known,
        outputs: &[(usize, bool)],
    ) -> Budgeted<Cube> {
        let (owed, unfolder) = (self.owed(known), &mut self.solver.game.unfolder);
        let set = unfolder.cube(outputs)?;
        let bound = unfolder.bdd.and(set, owed)?;
        let number = self.decide(bound)?;
        let trap = self.solver.trap(number)?;
        let game = &mut self.solver.game;
        let (set, cost) = (game.unfolder.cube(outputs)?, game.appraise(bound)?.cost);
        let (first, bdd) = (game.first(), &mut game.unfolder.bdd);
        let allowed = bdd.whenever(kind::OUTPUT, set, trap.unwrap_or(Bdd::TRUE))?;
        let cost = match first {
            Player::System => bdd.at(kind::OUTPUT, set, cost)?,
            Player::Environment => bdd.reduce(Merge::Least, kind::OUTPUT, cost)?,
        };
        let cost = bdd.merge(Merge::Greatest, cost, Bdd::TINY)?;
        let (observation, _) = game.pick(Role::Observable, allowed, cost)?;
        Ok(self.values(observation))
    }

    /// A whole trace that agrees with `letters` and violates the formula, if there is one.
    pub(crate) fn violation(&mut self, letters: &[Cube]) -> Budgeted<Option<Vec<Vec<bool>>>> {
        let mut beliefs = vec![self.initial()];
        for letter in letters {
            beliefs.push(self.after(beliefs[beliefs.len() - 1], letter)?);
        }
        // From the last step back, each letter is chosen to break what is owed of those after it.
        let (mut trace, mut later) = (Vec::new(), None::<Vec<bool>>);
        for (letter, &known) in letters.iter().zip(&beliefs).rev() {
            let (owed, game) = (self.owed(known), &mut self.solver.game);
            let fitting = game.unfolder.cube(letter)?;
            let view = later.as_ref().map_or(View::Last, |_| View::Now);
            let kept = game.step(owed, view, fitting, Kinds::NONE)?;
            let (unfolder, bdd) = (&game.unfolder, &game.unfolder.bdd);
            let future = |level| {
                let later = later.as_ref().filter(|_| !bdd.is_of(level, kind::NOW))?;
                Some(later[level as usize])
            };
            let Some(mut path) = bdd.path_within(kept, Bdd::FALSE, future) else {
                return Ok(None);
            };
            path.retain(|literal| bdd.is_of(literal.0, kind::NOW));
            let mut step = vec![false; unfolder.alphabet.end() as usize];
            for (proposition, value) in unfolder.values(&path) {
                step[proposition] = value;
            }
            later = Some(game.unfolder.truths(self.root, &step, later.as_deref())?);
            trace.push(step);
        }
        trace.reverse();
        Ok(Some(trace))
    }
}
