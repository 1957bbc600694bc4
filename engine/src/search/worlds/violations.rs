//! When a world violates the formula: if the system stops now, or whatever it does later.
//!
//! A *failed* world has missed a guarantee for good, so it can be won only by breaking an assumption.
//! It is presumed lost, which can only hide a win. A loss therefore stands only once the environment is
//! shown to have an answer to every move from each such world.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::World;
use super::layout::{NOISE, OBSERVED, Wiring};
use super::states::bit;
use super::transitions::{Outcome, Transitions};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::circuit::Step;
use crate::search::ids::{PhaseId, StateId};
use crate::search::model::Allowed;
use crate::technique::Technique;

const BYTES_PER_ENTRY: usize = 32;

pub(super) struct Violations {
    atoms: Wiring,
    /// [`Violations::satisfied`], by a state and the acceptance condition of a phase.
    satisfied: FxHashMap<(StateId, Bdd), Bdd>,
    atoms_read_state: bool,
    /// The atoms that read only the state, their levels as a bit mask, and their values in each state.
    state_atoms: Wiring,
    state_atom_levels: u64,
    state_atom_values: Vec<Option<u64>>,
    /// The phase of a failed world, for as long as such worlds are presumed lost.
    pub(super) failed: Option<PhaseId>,
    /// The states of the worlds that have been presumed lost, and those that their answers lead to.
    pub(super) presumed: IndexSet<StateId, FxBuildHasher>,
    /// How many of those states have been shown to have answers.
    confirmed: usize,
}

impl Violations {
    pub(super) fn new(transitions: &Transitions) -> Budgeted<Violations> {
        let Transitions { model, layout, .. } = transitions;
        let automaton = &model.violation.automaton;
        let looks_ahead = transitions.bdd.budget().allows(Technique::LookAhead);
        let (levels, state_atoms): (Vec<usize>, Vec<_>) =
            (automaton.atoms.iter().copied().enumerate())
                .filter(|&(_, atom)| looks_ahead && layout.levels_read(model, &[atom]).is_empty())
                .unzip();
        let atoms = layout.wiring(model, Step::Last, &[], &automaton.atoms)?;
        let atoms_read_state = atoms.circuit.given_places().next().is_some();
        Ok(Violations {
            atoms,
            atoms_read_state,
            satisfied: FxHashMap::default(),
            state_atoms: layout.wiring(model, Step::Last, &[], &state_atoms)?,
            state_atom_levels: levels.iter().fold(0, |all, level| all | 1 << level),
            state_atom_values: Vec::new(),
            failed: automaton.failed(),
            presumed: IndexSet::default(),
            confirmed: 0,
        })
    }

    /// The world that an outcome leads to from `phase`, unless it can no longer violate the formula. If
    /// its state already decides the formula, it gets the phase in which that is so for any state.
    pub(super) fn successor(
        &mut self,
        transitions: &mut Transitions,
        phase: PhaseId,
        outcome: Outcome,
    ) -> Budgeted<Option<World>> {
        let Transitions {
            model, bdd, states, ..
        } = transitions;
        let (automaton, state) = (&model.violation.automaton, outcome.state);
        let mut phase = automaton.after(phase, outcome.atoms);
        if self.state_atom_levels != 0 && Some(phase) != automaton.dead {
            self.state_atom_values.resize(states.len(), None);
            if self.state_atom_values[state].is_none() {
                let Wiring { circuit, atoms, .. } = &mut self.state_atoms;
                let levels =
                    (0..u64::BITS).filter(|level| self.state_atom_levels >> level & 1 == 1);
                let truths =
                    circuit.truths(atoms, bdd.budget(), |place| bit(states.bits(state), place))?;
                self.state_atom_values[state] = Some(
                    truths
                        .zip(levels)
                        .map(|(holds, level)| u64::from(holds) << level)
                        .sum(),
                );
            }
            let values = self.state_atom_values[state].unwrap_or(0);
            let decided = automaton
                .sink_after(phase, self.state_atom_levels, values)
                .unwrap_or(phase);
            bdd.budget()
                .count_if(Technique::LookAhead, decided != phase);
            phase = decided;
        }
        if Some(phase) == self.failed {
            self.presumed.insert(state);
        }
        Ok((Some(phase) != automaton.dead).then_some(World { phase, state }))
    }

    /// The outputs, observations and noise with which a world meets its guarantees, if this step is the last.
    #[inline]
    pub(super) fn satisfied(
        &mut self,
        transitions: &mut Transitions,
        World { phase, state }: World,
    ) -> Budgeted<Bdd> {
        let Transitions {
            model, bdd, states, ..
        } = transitions;
        let automaton = &model.violation.automaton;
        let state = if self.atoms_read_state {
            state
        } else {
            StateId::at(0)
        };
        let key = (state, automaton.phases[phase].accepts);
        if key.1.is_leaf() {
            return Ok(Bdd::constant(key.1 == Bdd::FALSE));
        } else if let Some(&known) = self.satisfied.get(&key) {
            return Ok(known);
        }
        let Wiring { circuit, atoms, .. } = &mut self.atoms;
        circuit.evaluate(bdd, |place| bit(states.bits(state), place))?;
        let atoms = circuit.values(atoms, bdd)?;
        let satisfied = automaton.rejects_in(phase, bdd, &atoms)?;
        bdd.charge(BYTES_PER_ENTRY)?;
        self.satisfied.insert(key, satisfied);
        Ok(satisfied)
    }

    /// The `outputs` with which none of the `worlds` violates the formula, if the system stops after any
    /// of the observations `seen`. The result holds only where the outputs are as `chosen`, by level.
    pub(super) fn stops(
        &mut self,
        transitions: &mut Transitions,
        worlds: impl Iterator<Item = World>,
        seen: Bdd,
        chosen: &[Option<bool>],
        mut outputs: Bdd,
    ) -> Budgeted<Bdd> {
        // The last phase and condition that were met whatever is seen.
        let mut harmless = (None, Bdd::TRUE);
        for world in worlds {
            if outputs == Bdd::FALSE {
                break;
            } else if !self.atoms_read_state && harmless.0 == Some(world.phase) {
                continue;
            }
            transitions.bdd.budget().spend(1)?;
            let satisfied = self.satisfied(transitions, world)?;
            let met = transitions.follow(satisfied, chosen);
            if satisfied == harmless.1 || transitions.bdd.implies(seen, met)? {
                harmless = (Some(world.phase), satisfied);
                continue;
            }
            let last = transitions.last_step(world.state)?;
            let last = transitions.follow(last, chosen);
            let possible = transitions.bdd.and(last, seen)?;
            let kept = transitions.bdd.whenever(OBSERVED | NOISE, possible, met)?;
            outputs = transitions.bdd.and(outputs, kept)?;
        }
        Ok(outputs)
    }

    /// The outputs that do not lose at once in a world. The others make it fail, with an observation after
    /// which a stop would violate the formula too.
    pub(super) fn safe_moves(
        &mut self,
        transitions: &mut Transitions,
        world: World,
    ) -> Budgeted<Bdd> {
        let model = transitions.model.clone();
        let failing = transitions.leading_to(world.state, |outcome| {
            let fails =
                Some(model.violation.automaton.after(world.phase, outcome.atoms)) == self.failed;
            self.presumed.extend(fails.then_some(outcome.state));
            fails
        })?;
        self.stops(transitions, [world].into_iter(), failing, &[], Bdd::TRUE)
    }

    /// Works on showing that the worlds which were presumed lost really are. `None` while work is left.
    pub(super) fn confirm(
        &mut self,
        transitions: &mut Transitions,
        allowed: Allowed,
    ) -> Budgeted<Option<bool>> {
        let Some(&state) = self.presumed.get_index(self.confirmed) else {
            return Ok(Some(true));
        };
        // One answer to each move is usually enough. If it is not, all answers are tried.
        for most in [1, usize::MAX] {
            for leaf in transitions.leaves(state)? {
                let answers = transitions.outcomes(leaf).iter().map(|answer| answer.state);
                if most > 1
                    || !answers
                        .clone()
                        .any(|answer| self.presumed.contains(&answer))
                {
                    self.presumed.extend(answers.take(most));
                }
            }
            if self.has_answers(transitions, state, allowed)? {
                self.confirmed += 1;
                return Ok(None);
            }
        }
        Ok(Some(false))
    }

    /// Whether the environment can keep the invariants from `state` under every allowed move, and stay
    /// among the presumed states. The system sees the observation before it decides whether to stop, so
    /// one observation has to suit both going on and stopping.
    fn has_answers(
        &self,
        transitions: &mut Transitions,
        state: StateId,
        allowed: Allowed,
    ) -> Budgeted<bool> {
        let goes_on =
            transitions.leading_to(state, |outcome| self.presumed.contains(&outcome.state))?;
        let (last, bdd) = (transitions.last_step(state)?, &mut transitions.bdd);
        let ends = bdd.for_some(NOISE, last)?;
        for (moves, needs) in [
            (allowed.either_way, bdd.and(goes_on, ends)?),
            (allowed.going, goes_on),
            (allowed.ending, ends),
        ] {
            let answered = bdd.for_some(OBSERVED, needs)?;
            if !bdd.implies(moves, answered)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// From now on, a failed world is searched like any other.
    pub(super) fn stop_presuming(&mut self) {
        self.failed = None;
        self.presumed.clear();
        self.confirmed = 0;
    }

    pub(super) fn keep(&self, roots: &mut Vec<Bdd>) {
        self.atoms.circuit.keep(roots);
        roots.extend(self.satisfied.values());
    }
}
