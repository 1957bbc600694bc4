//! Which outputs the rules allow, as a play goes on. The diagrams have the model's outputs as their
//! first levels.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Model, support};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::Budgeted;
use crate::circuit::{Circuit, Input, Step, Wire, conjoin};
use crate::search::ids::{MemoryId, PhaseId};

const BYTES_PER_ENTRY: usize = 96;

/// The outputs that the rules allow in one step.
#[derive(Clone, Copy)]
pub(crate) struct Allowed {
    /// If the play goes on.
    pub(crate) going: Bdd,
    /// If the step is the last.
    pub(crate) ending: Bdd,
    /// In both cases, so that the observation can decide whether to stop.
    pub(crate) either_way: Bdd,
}

impl Allowed {
    fn new(going: Bdd, ending: Bdd, bdd: &mut Manager) -> Budgeted<Allowed> {
        Ok(Allowed {
            going,
            ending,
            either_way: bdd.and(going, ending)?,
        })
    }
}

pub(crate) struct Rules {
    model: Rc<Model>,
    /// What the invariants allow in any step, as far as they do not look ahead.
    pub(crate) always: Allowed,
    atoms: Vec<Bdd>,
    /// The invariants that look ahead, from this step's outputs to a set of the next one's.
    circuit: Circuit,
    wires: Vec<Wire>,
    /// The levels of the outputs on which the next memory depends, ascending.
    pub(crate) remembered: Vec<Level>,
    /// What the last step requires of this one, and the phase of the rules' automaton.
    memories: IndexSet<(Bdd, PhaseId), FxBuildHasher>,
    allowed: FxHashMap<MemoryId, Allowed>,
    /// What the next step is required to do, by the values of the `remembered` outputs.
    required: FxHashMap<Vec<bool>, Bdd>,
}

impl Rules {
    pub(crate) fn new(model: Rc<Model>, bdd: &mut Manager) -> Budgeted<Rules> {
        let (kernel, rules) = (&model.kernel, &model.rules);
        let places = model.places(&model.outputs);
        let level = |id: usize| places[id].unwrap_or_default() as Level;
        let is_local = |&rule: &_| support(kernel, &[rule])[1].is_empty();
        let (local, ahead): (Vec<_>, Vec<_>) = rules.invariants.iter().copied().partition(is_local);
        let mut all = |formulas: &[_], step| {
            let conjuncts = Circuit::diagrams(kernel, formulas, step, &|id, _| level(id), bdd)?;
            bdd.and_all(&conjuncts)
        };
        let initial = all(&rules.initial, Step::Last)?;
        let going = all(&local, Step::GoesOn)?;
        let ending = all(&rules.invariants, Step::Last)?;
        let automaton = &rules.automaton;
        let step_atoms = automaton.step_atoms.iter().map(|&at| automaton.atoms[at]);
        let [read, _] = support(
            kernel,
            &Vec::from_iter(ahead.iter().copied().chain(step_atoms)),
        );
        let mut remembered: Vec<Level> = read.into_iter().map(level).collect();
        remembered.sort_unstable();
        let mut circuit = Circuit::new();
        let wires = circuit.add(kernel, &ahead, Step::GoesOn, &|id, is_next| match is_next {
            true => Input::Variable(level(id)),
            false => Input::Given(level(id) as usize),
        })?;
        Ok(Rules {
            always: Allowed::new(going, ending, bdd)?,
            memories: IndexSet::from_iter([(initial, PhaseId::START)]),
            atoms: Circuit::diagrams(
                kernel,
                &automaton.atoms,
                Step::Last,
                &|id, _| level(id),
                bdd,
            )?,
            model,
            circuit,
            wires,
            remembered,
            allowed: FxHashMap::default(),
            required: FxHashMap::default(),
        })
    }

    pub(crate) fn allowed(&mut self, memory: MemoryId, bdd: &mut Manager) -> Budgeted<Allowed> {
        if let Some(&known) = self.allowed.get(&memory) {
            return Ok(known);
        }
        let (required, phase) = self.memories[memory];
        let automaton = &self.model.rules.automaton;
        let is_alive = |next| Bdd::constant(Some(next) != automaton.dead);
        let lives = automaton.next_in(phase, bdd, &self.atoms, is_alive)?;
        let accepts = automaton.accepts_in(phase, bdd, &self.atoms)?;
        let going = conjoin(bdd, vec![required, self.always.going, lives])?;
        let ending = conjoin(bdd, vec![required, self.always.ending, accepts])?;
        let allowed = Allowed::new(going, ending, bdd)?;
        bdd.charge(BYTES_PER_ENTRY)?;
        self.allowed.insert(memory, allowed);
        Ok(allowed)
    }

    /// The memory after some outputs that are allowed, unless no next step can keep the rules.
    pub(crate) fn after(
        &mut self,
        memory: MemoryId,
        is_on: impl Fn(Level) -> bool,
        bdd: &mut Manager,
    ) -> Budgeted<Option<MemoryId>> {
        let key: Vec<bool> = self.remembered.iter().map(|&level| is_on(level)).collect();
        let required = match self.required.get(&key) {
            Some(&known) => known,
            None => {
                self.circuit.evaluate(bdd, |level| is_on(level as Level))?;
                let conjuncts = self.circuit.values(&self.wires, bdd)?;
                let required = conjoin(bdd, conjuncts)?;
                bdd.charge(BYTES_PER_ENTRY + key.len())?;
                *self.required.entry(key).or_insert(required)
            }
        };
        let atoms = (0..)
            .zip(&self.atoms)
            .map(|(level, &atom)| (bdd.evaluate(atom, &is_on) as u64) << level);
        let phase = self
            .model
            .rules
            .automaton
            .after(self.memories[memory].1, atoms.sum());
        Ok((required != Bdd::FALSE)
            .then(|| MemoryId::at(self.memories.insert_full((required, phase)).0)))
    }

    pub(crate) fn keep(&self, roots: &mut Vec<Bdd>) {
        self.circuit.keep(roots);
        roots.extend(self.atoms.iter().chain(self.required.values()));
        roots.extend(self.memories.iter().map(|memory| memory.0));
        for allowed in self.allowed.values().chain([&self.always]) {
            roots.extend([allowed.going, allowed.ending, allowed.either_way]);
        }
    }
}
