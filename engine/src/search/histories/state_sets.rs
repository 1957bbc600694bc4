//! A belief as the worlds of a [`Model`] that may still violate the formula: a BDD of states for each phase.
//!
//! Each invariant is a small BDD of its own. They are conjoined only once the given values, and the bits
//! that the belief knows, have been put in, so no BDD of the whole transition relation is ever made.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Fate, Histories};
use crate::automata::Alphabet;
use crate::bdd::{Bdd, Kinds, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::circuit::{Circuit, Step};
use crate::ordering::sorted_by;
use crate::search::ids::{BeliefId, MemoryId, PhaseId};
use crate::search::model::{Model, Rules};
use crate::spec::Spec;
use crate::variable::{Cube, Role};

const NOW: Kinds = Kinds::one(0);
const NEXT: Kinds = Kinds::one(1);

/// The value of each level that has one.
type Fixed = Vec<Option<bool>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Belief {
    states: BTreeMap<PhaseId, Bdd>,
    /// There is none once a rule is broken.
    memory: Option<MemoryId>,
    may_stop: bool,
}

/// What has to hold in a step, as lists of conjuncts.
struct Conjuncts {
    /// The invariants if the play goes on, and the same with the next state quantified away.
    going: Vec<Bdd>,
    can_go_on: Vec<Bdd>,
    last: Vec<Bdd>,
    atoms: Vec<Bdd>,
}

pub(super) struct StateSets {
    spec: Spec,
    model: Rc<Model>,
    bdd: Manager,
    /// The outputs come first, and the state last.
    alphabet: Alphabet,
    /// Each proposition's level. A bit of the state has its next value one level below.
    levels: Vec<Level>,
    /// The proposition at each level.
    propositions: Vec<usize>,
    rules: Rules,
    conjuncts: Rc<Conjuncts>,
    beliefs: IndexSet<Belief, FxBuildHasher>,
}

impl StateSets {
    /// `None` if the specification has no model.
    pub(super) fn new(spec: &Spec, budget: &Budget) -> Budgeted<Option<StateSets>> {
        let Some(model) = Model::of(spec, budget)?.map(Rc::new) else {
            return Ok(None);
        };
        let (is_output, is_state) = (model.places(&model.outputs), model.places(&model.state));
        let others =
            (0..spec.propositions.len()).filter(|&id| is_output[id].or(is_state[id]).is_none());
        let others = sorted_by(others, |&id| {
            usize::from(spec.propositions[id].role == Role::Hidden)
        });
        let order = [model.outputs.clone(), others, model.ordered_state()?].concat();
        let (mut levels, mut propositions, mut kinds) =
            (vec![0; order.len()], Vec::new(), Vec::new());
        for &id in &order {
            levels[id] = kinds.len() as Level;
            kinds.extend([NOW].into_iter().chain(is_state[id].map(|_| NEXT)));
            propositions.resize(kinds.len(), id);
        }
        let mut bdd = Manager::new(budget);
        bdd.classify(kinds);
        let (kernel, violation) = (&model.kernel, &model.violation);
        let level = |id: usize, is_next: bool| levels[id] + Level::from(is_next);
        let (local, groups) = model.grouped_invariants();
        let grouped: Vec<_> = groups
            .iter()
            .flat_map(|group| group.invariants.clone())
            .collect();
        let mut parts =
            Circuit::diagrams(kernel, &grouped, Step::GoesOn, &level, &mut bdd)?.into_iter();
        let mut going = Circuit::diagrams(kernel, &local, Step::GoesOn, &level, &mut bdd)?;
        let mut can_go_on = going.clone();
        for group in groups {
            let relation =
                bdd.and_all(&Vec::from_iter(parts.by_ref().take(group.invariants.len())))?;
            going.push(relation);
            can_go_on.push(bdd.for_some(NEXT, relation)?);
        }
        let mut last =
            Circuit::diagrams(kernel, &violation.invariants, Step::Last, &level, &mut bdd)?;
        for conjuncts in [&mut can_go_on, &mut last] {
            conjuncts.retain(|&conjunct| conjunct != Bdd::TRUE);
        }
        let atoms = Circuit::diagrams(
            kernel,
            &violation.automaton.atoms,
            Step::Last,
            &level,
            &mut bdd,
        )?;
        let initial = Circuit::diagrams(kernel, &violation.initial, Step::Last, &level, &mut bdd)?;
        let states = BTreeMap::from([(PhaseId::START, bdd.and_all(&initial)?)]);
        Ok(Some(StateSets {
            spec: spec.clone(),
            rules: Rules::new(model.clone(), &mut bdd)?,
            model,
            bdd,
            alphabet: Alphabet::new(spec, order),
            levels,
            propositions,
            conjuncts: Rc::new(Conjuncts {
                going,
                can_go_on,
                last,
                atoms,
            }),
            beliefs: IndexSet::from_iter([Belief {
                states,
                memory: Some(MemoryId::START),
                may_stop: false,
            }]),
        }))
    }

    fn fixed(&self, given: &[(usize, bool)]) -> Fixed {
        let mut fixed = vec![None; self.propositions.len()];
        given
            .iter()
            .for_each(|&(id, value)| fixed[self.levels[id] as usize] = Some(value));
        fixed
    }

    fn put_in(&mut self, diagrams: &[Bdd], fixed: &Fixed) -> Budgeted<Vec<Bdd>> {
        self.bdd.budget().spend(diagrams.len())?;
        let memo = &mut Memo::default();
        diagrams
            .iter()
            .map(|&diagram| {
                self.bdd
                    .cofactor(diagram, memo, |level| fixed[level as usize])
            })
            .collect()
    }

    /// The steps from some `states` that agree with `fixed` and keep the `invariants`, and the atoms' values in them.
    fn steps(
        &mut self,
        states: Bdd,
        fixed: &Fixed,
        invariants: &[Bdd],
    ) -> Budgeted<(Bdd, Vec<Bdd>)> {
        let (states, mut known) = (self.put_in(&[states], fixed)?[0], fixed.clone());
        if states == Bdd::FALSE {
            return Ok((states, vec![states; self.conjuncts.atoms.len()]));
        }
        for (level, value) in self.bdd.implied(states)? {
            known[level as usize] = Some(value);
        }
        let invariants = self.put_in(invariants, &known)?;
        let kept = self.bdd.and_all(&invariants)?;
        Ok((
            self.bdd.and(states, kept)?,
            self.put_in(&self.conjuncts.clone().atoms, &known)?,
        ))
    }

    /// The letters with which some states violate the formula, if the step is the last.
    fn violating(&mut self, phase: PhaseId, states: Bdd, fixed: &Fixed) -> Budgeted<Bdd> {
        let (steps, atoms) = self.steps(states, fixed, &self.conjuncts.clone().last)?;
        let accepts = self
            .model
            .violation
            .automaton
            .accepts_in(phase, &mut self.bdd, &atoms)?;
        self.bdd.and(steps, accepts)
    }

    /// For each next phase that can still violate the formula, the steps from some states that lead to it.
    fn going_on(
        &mut self,
        phase: PhaseId,
        states: Bdd,
        fixed: &Fixed,
        invariants: &[Bdd],
    ) -> Budgeted<Vec<(PhaseId, Bdd)>> {
        let (steps, atoms) = self.steps(states, fixed, invariants)?;
        let (automaton, mut found) = (&self.model.violation.automaton, Vec::new());
        for next in automaton
            .successors(phase)?
            .into_iter()
            .filter(|&next| Some(next) != automaton.dead)
        {
            let leads_there = automaton.next_in(phase, &mut self.bdd, &atoms, |other| {
                Bdd::constant(other == next)
            })?;
            found.push((next, self.bdd.and(steps, leads_there)?));
        }
        found.retain(|each| each.1 != Bdd::FALSE);
        Ok(found)
    }

    /// The outputs, besides those `fixed`, that the rules allow for going on and for stopping.
    fn allowed(&mut self, belief: BeliefId, fixed: &Fixed) -> Budgeted<Vec<Bdd>> {
        match self.beliefs[belief].memory {
            _ if !self.model.has_rules => Ok(vec![Bdd::TRUE; 2]),
            None => Ok(vec![Bdd::FALSE; 2]),
            Some(memory) => {
                let allowed = self.rules.allowed(memory, &mut self.bdd)?;
                self.put_in(&[allowed.going, allowed.ending], fixed)
            }
        }
    }

    fn accepted(&mut self, belief: BeliefId, fixed: &Fixed) -> Budgeted<Bdd> {
        let mut accepted = self.allowed(belief, fixed)?[1];
        for (phase, states) in self.beliefs[belief].states.clone() {
            let violating = self.violating(phase, states, fixed)?;
            accepted = self.bdd.and_not(accepted, violating)?;
        }
        Ok(accepted)
    }

    /// The model has no spare codes. This gives each the same place in a set as its type's last value.
    fn with_spare_codes(&mut self, mut set: Bdd) -> Budgeted<Bdd> {
        for at in 0..self.spec.typed.len() {
            let variable = &self.spec.typed[at];
            let (last, mut is_spare) = (variable.encode(variable.domain.size() - 1), Bdd::FALSE);
            for &(bit, digit) in last.iter().rev() {
                let [low, high] = if digit {
                    [Bdd::FALSE, is_spare]
                } else {
                    [is_spare, Bdd::TRUE]
                };
                is_spare = self.bdd.select(self.levels[bit], low, high)?;
            }
            if is_spare != Bdd::FALSE {
                let at_last = self.put_in(&[set], &self.fixed(&last))?[0];
                set = self.bdd.ite(is_spare, at_last, set)?;
            }
        }
        Ok(set)
    }

    fn sweep_if_cluttered(&mut self) {
        if self.bdd.is_due_for_sweep() {
            let Conjuncts {
                going,
                can_go_on,
                last,
                atoms,
            } = &*self.conjuncts;
            let mut roots = [&going[..], can_go_on, last, atoms].concat();
            roots.extend(
                self.beliefs
                    .iter()
                    .flat_map(|belief| belief.states.values()),
            );
            self.rules.keep(&mut roots);
            self.bdd.sweep(roots);
        }
    }
}

impl Histories for StateSets {
    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn may_stop(&self, belief: BeliefId) -> bool {
        self.beliefs[belief].may_stop
    }

    /// Rules are taken to ask for something in every step.
    fn is_settled(&self, belief: BeliefId) -> bool {
        !self.model.has_rules && self.may_stop(belief) && self.beliefs[belief].states.is_empty()
    }

    /// The rules take an output that is not given to be false.
    fn after(&mut self, belief: BeliefId, given: &Cube) -> Budgeted<BeliefId> {
        self.sweep_if_cluttered();
        let (fixed, conjuncts, mut states) =
            (self.fixed(given), self.conjuncts.clone(), BTreeMap::new());
        for (phase, before) in self.beliefs[belief].states.clone() {
            for (next, steps) in self.going_on(phase, before, &fixed, &conjuncts.going)? {
                let reached = self.bdd.for_some(NOW, steps)?;
                let reached = self.bdd.raise(NEXT, reached)?;
                let all = states.entry(next).or_insert(Bdd::FALSE);
                *all = self.bdd.or(*all, reached)?;
            }
        }
        let may_go_on = self.allowed(belief, &fixed)?[0] != Bdd::FALSE;
        let memory = match self.beliefs[belief].memory {
            Some(memory) if may_go_on => self.rules.after(
                memory,
                |level| fixed[level as usize] == Some(true),
                &mut self.bdd,
            )?,
            _ => None,
        };
        let may_stop = self.accepted(belief, &fixed)? == Bdd::TRUE;
        Ok(BeliefId::at(
            self.beliefs
                .insert_full(Belief {
                    states,
                    memory,
                    may_stop,
                })
                .0,
        ))
    }

    fn letters(&mut self, belief: BeliefId, given: &Cube, fate: Fate) -> Budgeted<(Manager, Bdd)> {
        self.sweep_if_cluttered();
        let (fixed, conjuncts) = (self.fixed(given), self.conjuncts.clone());
        let accepted = self.accepted(belief, &fixed)?;
        let wanted = match fate {
            Fate::Accepted => accepted,
            Fate::Unsettled if self.model.has_rules => Bdd::TRUE,
            Fate::Unsettled => {
                let mut unsettled = self.bdd.not(accepted)?;
                for (phase, states) in self.beliefs[belief].states.clone() {
                    for (_, steps) in self.going_on(phase, states, &fixed, &conjuncts.can_go_on)? {
                        unsettled = self.bdd.or(unsettled, steps)?;
                    }
                }
                unsettled
            }
            Fate::Alive => {
                let going = self.allowed(belief, &fixed)?[0];
                self.bdd.or(accepted, going)?
            }
        };
        let wanted = self.with_spare_codes(wanted)?;
        let mut bdd = Manager::new(self.bdd.budget());
        let copy = self.bdd.fold(
            wanted,
            LEAF_LEVEL,
            &mut Memo::default(),
            |part| match part {
                Part::Below(leaf) => Ok(leaf),
                Part::Branch(level, low, high) => bdd.branch(
                    self.alphabet.level(self.propositions[level as usize]),
                    low,
                    high,
                ),
            },
        )?;
        Ok((bdd, copy))
    }

    fn violation(&mut self, letters: &[Cube]) -> Budgeted<Option<Vec<Vec<bool>>>> {
        let mut beliefs = vec![BeliefId::START];
        for letter in letters {
            beliefs.push(self.after(beliefs[beliefs.len() - 1], letter)?);
        }
        if self.may_stop(beliefs[letters.len()]) {
            return Ok(None);
        }
        // From the last step back, each step is chosen to lead to the world that was chosen after it. If no
        // world violates the formula then a rule is broken, and any hidden values will do.
        let (mut trace, mut target, conjuncts) =
            (Vec::<Vec<bool>>::new(), None, self.conjuncts.clone());
        for (letter, &belief) in letters.iter().zip(&beliefs).rev() {
            let (mut fixed, mut found) = (self.fixed(letter), None);
            for &id in self.model.state.iter() {
                fixed[self.levels[id] as usize + 1] = trace.last().map(|later| later[id]);
            }
            for (phase, states) in self.beliefs[belief].states.clone() {
                let steps = match trace.is_empty() {
                    true => Some(self.violating(phase, states, &fixed)?),
                    false => self
                        .going_on(phase, states, &fixed, &conjuncts.going)?
                        .iter()
                        .find(|each| Some(each.0) == target)
                        .map(|each| each.1),
                };
                found = found.or(steps
                    .filter(|&steps| steps != Bdd::FALSE)
                    .map(|steps| (phase, steps)));
            }
            for (level, value) in found
                .map(|found| self.bdd.satisfy(found.1))
                .unwrap_or_default()
            {
                fixed[level as usize] = Some(value);
            }
            target = found.map(|found| found.0);
            trace.push(
                self.levels
                    .iter()
                    .map(|&level| fixed[level as usize] == Some(true))
                    .collect(),
            );
        }
        trace.reverse();
        Ok(Some(self.spec.formula.with_memories(trace)))
    }

    fn order_for_search(&self) -> Option<Alphabet> {
        None
    }
}
