//! All that a play or a drawing asks about the beliefs of one game, worked out only as it is asked.
//!
//! What has happened so far is followed by [`Histories`], which needs no search. Who wins from there is
//! asked of the [`Searches`], and whichever of them is first gives the answer.

use std::collections::hash_map::Entry;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::histories::{self, Fate, Histories};
use super::ids::BeliefId;
use super::{Decision, Position, Searches};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted};
use crate::log::Log;
use crate::spec::Spec;
use crate::tuning::turns::{HEAD_START, MAX_COMPARED_OBSERVATIONS};
use crate::variable::{Cube, Player, Role};

pub(crate) struct BeliefSpace {
    spec: Spec,
    budget: Budget,
    histories: Box<dyn Histories>,
    /// A play is replayed from its start for each move, so its steps are remembered.
    successors: FxHashMap<(BeliefId, Cube), BeliefId>,
    /// They are made when the first question about winning is asked.
    searches: Option<Searches>,
    /// The steps that have been taken, each as the place of the step before it and a letter.
    steps: IndexSet<(Option<usize>, Cube), FxBuildHasher>,
    /// For each belief but the first, the place of the step that led to it most recently.
    reached_by: Vec<Option<usize>>,
}

impl BeliefSpace {
    pub(crate) fn new(spec: &Spec, budget: &Budget) -> Budgeted<BeliefSpace> {
        Ok(BeliefSpace {
            histories: histories::of(spec, budget)?,
            spec: spec.clone(),
            budget: budget.clone(),
            successors: FxHashMap::default(),
            searches: None,
            steps: IndexSet::default(),
            reached_by: vec![None],
        })
    }

    pub(crate) fn initial(&self) -> BeliefId {
        BeliefId::START
    }

    /// The order of the diagrams that [`BeliefSpace::letters`] gives.
    pub(crate) fn alphabet(&self) -> &Alphabet {
        self.histories.alphabet()
    }

    /// Whether every history satisfies the formula.
    pub(crate) fn may_stop(&self, belief: BeliefId) -> bool {
        self.histories.may_stop(belief)
    }

    /// Whether every history satisfies the formula and plainly owes nothing more.
    pub(crate) fn is_settled(&self, belief: BeliefId) -> bool {
        self.histories.is_settled(belief)
    }

    /// The belief after a step of which only `given` is known.
    pub(crate) fn after(
        &mut self,
        belief: BeliefId,
        given: &[(usize, bool)],
    ) -> Budgeted<BeliefId> {
        let given = self.without_spare_codes(given);
        let next = match self.successors.entry((belief, given.clone())) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(self.histories.after(belief, &given)?),
        };
        if next != BeliefId::START {
            self.reached_by
                .resize(self.reached_by.len().max(next.index() + 1), None);
            self.reached_by[next] =
                Some(self.steps.insert_full((self.reached_by[belief], given)).0);
        }
        Ok(next)
    }

    /// The values of the propositions not `given`, in the next step, that have this fate. The hidden
    /// values among the unsettled letters are the worlds that are possible.
    pub(crate) fn letters(
        &mut self,
        belief: BeliefId,
        given: &[(usize, bool)],
        fate: Fate,
    ) -> Budgeted<(Manager, Bdd)> {
        self.histories
            .letters(belief, &self.without_spare_codes(given), fate)
    }

    /// A whole trace that agrees with `letters` and violates the formula, if there is one.
    pub(crate) fn violation(&mut self, letters: &[Cube]) -> Budgeted<Option<Vec<Vec<bool>>>> {
        let usual: Vec<_> = letters
            .iter()
            .map(|letter| self.without_spare_codes(letter))
            .collect();
        let mut trace = self.histories.violation(&usual)?;
        for (step, letter) in trace.iter_mut().flatten().zip(letters) {
            letter.iter().for_each(|&(id, value)| step[id] = value);
        }
        Ok(trace)
    }

    /// A bound on the steps that the system still needs, if it can force a win.
    pub(crate) fn steps_to_win(&mut self, belief: BeliefId) -> Budgeted<Option<usize>> {
        if self.may_stop(belief) {
            return Ok(Some(0));
        }
        Ok(match self.decide(belief, None)? {
            Decision::Won(steps) => Some(steps),
            Decision::Lost => None,
        })
    }

    /// Outputs with which the system goes on to win, if it takes another step. `observed` is that step's
    /// observation if the environment moves first, and is otherwise empty.
    pub(crate) fn winning_outputs(
        &mut self,
        belief: BeliefId,
        observed: &[(usize, bool)],
    ) -> Budgeted<Option<Cube>> {
        let seen = self.without_spare_codes(observed);
        // If the environment moves first, a lost belief may still be won after this observation.
        let is_won = self.decide(belief, None)? != Decision::Lost
            || self.spec.first == Player::Environment
                && self.decide(belief, Some(&seen))? != Decision::Lost;
        let Some(searches) = self.searches.as_mut().filter(|_| is_won) else {
            return Ok(None);
        };
        let with_the_rest = |some: Cube| {
            self.spec
                .with_role(Role::Output)
                .map(|id| (id, some.contains(&(id, true))))
                .collect()
        };
        Ok(searches.winning_outputs(&seen)?.map(with_the_rest))
    }

    /// The environment's answer to `outputs`, which are empty if it moves first. It keeps the system from
    /// winning if it can, and leaves it as far from a win as it can see.
    pub(crate) fn worst_observation(
        &mut self,
        belief: BeliefId,
        outputs: &[(usize, bool)],
    ) -> Budgeted<Cube> {
        let (history, outputs) = (self.history(belief), self.without_spare_codes(outputs));
        let (candidates, is_complete) = self.observations(belief, &outputs)?;
        // A search that compares all observations at once is worth waiting for only if they are many.
        let (budget, patience) = (
            self.budget.clone(),
            if is_complete { HEAD_START } else { u64::MAX },
        );
        let (searches, spec) = self.searches()?;
        let at_once = budget.within(patience, || {
            searches.worst_observation(spec, &history, &outputs, &mut Log::new(&budget))
        })?;
        if let Some(observation) = at_once.flatten() {
            return Ok(observation);
        }
        let mut worst = (None, Cube::new());
        for observed in candidates {
            let decision = match self.spec.first {
                Player::System => {
                    let next = self.after(belief, &[&outputs[..], &observed].concat())?;
                    self.steps_to_win(next)?
                        .map_or(Decision::Lost, Decision::Won)
                }
                Player::Environment => self.decide(belief, Some(&observed))?,
            };
            match decision {
                Decision::Lost => return Ok(observed),
                Decision::Won(steps) if Some(steps) > worst.0 => worst = (Some(steps), observed),
                Decision::Won(_) => {}
            }
        }
        Ok(worst.1)
    }

    /// Some observations that leave a history unsettled, and whether there are no others. Those with which
    /// the most worlds would violate the formula come first.
    fn observations(&mut self, belief: BeliefId, outputs: &Cube) -> Budgeted<(Vec<Cube>, bool)> {
        let (mut bdd, unsettled) = self.histories.letters(belief, outputs, Fate::Unsettled)?;
        let (mut own, accepted) = self.histories.letters(belief, outputs, Fate::Accepted)?;
        let (alphabet, violated) = (self.alphabet(), own.not(accepted)?);
        let mut left = bdd.exists(unsettled, |level| {
            alphabet.role(level) != Some(Role::Observable)
        })?;
        let mut found = Vec::new();
        while left != Bdd::FALSE && found.len() < MAX_COMPARED_OBSERVATIONS {
            let some = alphabet.cube(&bdd.satisfy(left));
            let observed: Cube = self
                .spec
                .with_role(Role::Observable)
                .map(|id| (id, some.contains(&(id, true))))
                .collect();
            let path: Vec<_> = observed
                .iter()
                .map(|&(id, value)| (alphabet.level(id), value))
                .collect();
            let (taken, seen) = (bdd.cube(&path)?, own.cube(&path)?);
            left = bdd.and_not(left, taken)?;
            let worlds = own.and(violated, seen)?;
            found.push((
                own.log_density(worlds)?,
                self.without_spare_codes(&observed),
            ));
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok((
            found.into_iter().map(|each| each.1).collect(),
            left == Bdd::FALSE,
        ))
    }

    fn searches(&mut self) -> Budgeted<(&mut Searches, &Spec)> {
        let searches = match self.searches.take() {
            Some(searches) => searches,
            None => {
                Searches::for_play(&self.spec, self.histories.order_for_search(), &self.budget)?
            }
        };
        Ok((self.searches.insert(searches), &self.spec))
    }

    fn decide(&mut self, belief: BeliefId, seen: Option<&Cube>) -> Budgeted<Decision> {
        let (history, budget) = (self.history(belief), self.budget.clone());
        let (searches, spec) = self.searches()?;
        searches.decide(
            spec,
            Position {
                history: &history,
                seen,
            },
            &mut Log::new(&budget),
        )
    }

    /// Some letters that lead to a belief.
    fn history(&self, belief: BeliefId) -> Vec<Cube> {
        let places = std::iter::successors(self.reached_by[belief], |&place| self.steps[place].0);
        let mut history: Vec<_> = places.map(|place| self.steps[place].1.clone()).collect();
        history.reverse();
        history
    }

    /// A spare code means the same as the last value of its type, and is replaced by that value.
    fn without_spare_codes(&self, literals: &[(usize, bool)]) -> Cube {
        let mut values = vec![None; self.spec.propositions.len()];
        literals
            .iter()
            .for_each(|&(id, value)| values[id] = Some(value));
        for variable in &self.spec.typed {
            let code = variable
                .bits
                .iter()
                .try_fold(0, |code, &bit| Some(2 * code + usize::from(values[bit]?)));
            if code >= Some(variable.domain.size()) {
                for (bit, value) in variable.encode(variable.domain.size() - 1) {
                    values[bit] = Some(value);
                }
            }
        }
        values
            .into_iter()
            .enumerate()
            .filter_map(|(id, value)| Some((id, value?)))
            .collect()
    }
}
