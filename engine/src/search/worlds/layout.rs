//! The levels of the variables of one step: the outputs, the observables, the noise, the atoms and the next state.

use std::ops::Range;

use crate::bdd::{Kinds, Level};
use crate::budget::Budgeted;
use crate::circuit::{Circuit, Input, Step, Wire};
use crate::formula::PropositionId;
use crate::formula::kernel::Literal;
use crate::search::model::{Model, support};

pub(super) const OUTPUT: Kinds = Kinds::one(0);
pub(super) const OBSERVED: Kinds = Kinds::one(1);
pub(super) const NOISE: Kinds = Kinds::one(2);
/// The atoms and the next state.
pub(super) const OUTCOME: Kinds = Kinds::one(3);

pub(super) struct Layout {
    /// The outputs have the levels above this one.
    pub(super) outputs: Level,
    pub(super) observed: Range<Level>,
    pub(super) noise: Range<Level>,
    /// Only those on which the next phase can depend.
    pub(super) atoms: Range<Level>,
    pub(super) next: Range<Level>,
    /// For each proposition: what it is in this step, and its place in the state.
    inputs: Vec<(Input, Option<usize>)>,
    /// For each observable that is part of the state: its place in an observation, and in the state.
    pub(super) seen_state: Vec<(usize, usize)>,
}

/// The invariants of one step, and some atoms, as a circuit over those levels.
pub(super) struct Wiring {
    pub(super) circuit: Circuit,
    pub(super) invariants: Vec<Wire>,
    pub(super) atoms: Vec<Wire>,
}

impl Layout {
    pub(super) fn of(model: &Model) -> Layout {
        let mut end = model.outputs.len() as Level;
        let [observed, noise, atoms, next] = [
            model.observations.bits.len(),
            model.noise.len(),
            model.violation.automaton.step_atoms.len(),
            model.state.len(),
        ]
        .map(|count| {
            end += count as Level;
            end - count as Level..end
        });
        let mut inputs = vec![(Input::Variable(0), None); model.owners.len()];
        for (first, list) in [
            (0, &model.outputs),
            (observed.start, &model.observations.bits),
            (noise.start, &model.noise),
        ] {
            for (level, &id) in (first..).zip(list) {
                inputs[id].0 = Input::Variable(level);
            }
        }
        for (place, &id) in model.state.iter().enumerate() {
            inputs[id] = (Input::Given(place), Some(place));
        }
        let seen = model.observations.bits.iter().enumerate();
        Layout {
            seen_state: seen
                .filter_map(|(place, &id)| Some((place, inputs[id].1?)))
                .collect(),
            outputs: observed.start,
            observed,
            noise,
            atoms,
            next,
            inputs,
        }
    }

    /// The kind of each level.
    pub(super) fn kinds(&self) -> Vec<Kinds> {
        let mut kinds = vec![OUTPUT; self.observed.start as usize];
        kinds.resize(self.observed.end as usize, OBSERVED);
        kinds.resize(self.noise.end as usize, NOISE);
        kinds.resize(self.next.end as usize, OUTCOME);
        kinds
    }

    pub(super) fn input(&self, id: PropositionId, is_next: bool) -> Input {
        match self.inputs[id] {
            (_, Some(place)) if is_next => Input::Variable(self.next.start + place as Level),
            (input, _) => input,
        }
    }

    /// The levels that some formulas read in this step.
    pub(super) fn levels_read(&self, model: &Model, formulas: &[Literal]) -> Vec<Level> {
        let [read, _] = support(&model.kernel, formulas);
        let level = |id| match self.input(id, false) {
            Input::Variable(level) => Some(level),
            Input::Given(_) => None,
        };
        let mut levels: Vec<Level> = read.into_iter().filter_map(level).collect();
        levels.sort_unstable();
        levels
    }

    pub(super) fn wiring(
        &self,
        model: &Model,
        step: Step,
        invariants: &[Literal],
        atoms: &[Literal],
    ) -> Budgeted<Wiring> {
        let mut invariants = invariants.to_vec();
        // Neighbours are conjoined first, which is cheap if they speak of neighbouring levels.
        invariants.sort_by_cached_key(|&invariant| {
            let [_, ahead] = support(&model.kernel, &[invariant]);
            ahead.iter().map(|&id| self.inputs[id].1).max()
        });
        let input = |id, is_next| self.input(id, is_next);
        let mut circuit = Circuit::new();
        Ok(Wiring {
            invariants: circuit.add_conjuncts(&model.kernel, &invariants, step, &input)?,
            atoms: circuit.add(&model.kernel, atoms, Step::Last, &input)?,
            circuit,
        })
    }
}
