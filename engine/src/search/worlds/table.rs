//! What each world does under each move, worked out when the world is first reached.
//!
//! A state's *row* is one diagram. The outputs are on top, so what hangs below them, an *end*, is the
//! outcome of a whole class of moves.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::layout::{Layout, NOISE, OBSERVED, Wiring};
use super::rows::Rows;
use crate::bdd::{Bdd, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::circuit::{Circuit, Input, Step};
use crate::search::model::{Model, Observation};
use crate::search::tactics::Tactics;
use crate::variable::Player;

const BYTES_PER_ENTRY: usize = 64;

type Interned<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct World {
    pub(super) phase: u32,
    pub(super) state: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Outcome {
    /// A place in [`Table::observations`].
    pub(super) observation: u32,
    pub(super) state: u32,
    pub(super) atoms: u64,
}

pub(super) struct Table {
    pub(super) model: Rc<Model>,
    pub(super) bdd: Manager,
    pub(super) layout: Layout,
    /// The outputs that the rules allow in some step. A row may be wrong about the others.
    pub(super) allowed: Bdd,
    pub(super) states: Interned<Box<[u64]>>,
    /// For a step that goes on, and for the last.
    pub(super) rows: [Rows; 2],
    /// All the atoms, and those that read only the state.
    atoms: Wiring,
    state_atoms: Wiring,
    /// Which atoms the latter are, as bits by level, and for each state the values of those.
    state_atom_levels: u64,
    state_atom_values: Vec<Option<u64>>,
    pub(super) observations: Interned<Observation>,
    /// For each of those.
    cubes: Vec<Bdd>,
    outcome_ranges: Memo<(u32, u32)>,
    pub(super) outcomes: Vec<Outcome>,
    /// By a state and the acceptance of a phase.
    stops: FxHashMap<(u32, Bdd), Bdd>,
    /// The states of the worlds that have been presumed lost, and those that their answers lead to.
    pub(super) presumed_lost: Interned<u32>,
}

pub(super) fn bit(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 == 1
}

fn word(bits: &[bool]) -> u64 {
    bits.iter()
        .rev()
        .fold(0, |word, &bit| word << 1 | u64::from(bit))
}

impl Table {
    pub(super) fn new(model: Rc<Model>, tactics: Tactics, budget: &Budget) -> Budgeted<Table> {
        let layout = Layout::of(&model);
        let mut bdd = Manager::new(budget);
        bdd.classify(layout.kinds());
        let rows = |step| Rows::new(&model, &layout, step, tactics.tabulated_from);
        let atoms = &model.violation.automaton.atoms;
        let (levels, state_atoms): (Vec<usize>, Vec<_>) = (atoms.iter().copied().enumerate())
            .filter(|&(_, atom)| {
                tactics.looks_ahead && layout.levels_read(&model, &[atom]).is_empty()
            })
            .unzip();
        Ok(Table {
            rows: [rows(Step::GoesOn)?, rows(Step::Last)?],
            atoms: layout.wiring(&model, Step::Last, &[], atoms)?,
            state_atoms: layout.wiring(&model, Step::Last, &[], &state_atoms)?,
            state_atom_levels: levels.iter().fold(0, |all, level| all | 1 << level),
            state_atom_values: Vec::new(),
            model,
            bdd,
            layout,
            allowed: Bdd::TRUE,
            states: Interned::default(),
            observations: Interned::default(),
            cubes: Vec::new(),
            outcome_ranges: Memo::default(),
            outcomes: Vec::new(),
            stops: FxHashMap::default(),
            presumed_lost: Interned::default(),
        })
    }

    /// The first level below the outputs.
    pub(super) fn cut(&self) -> Level {
        self.layout.observed.start
    }

    /// The initial states, unless there are more than `limit`.
    pub(super) fn initial_states(&mut self, limit: usize) -> Budgeted<Option<Vec<u32>>> {
        let (model, first) = (self.model.clone(), self.layout.next.start);
        let places = model.places(&model.state);
        let input = |id: usize, _| Input::Variable(first + places[id].unwrap_or_default() as Level);
        let mut circuit = Circuit::new();
        let wires = circuit.add(&model.kernel, &model.violation.initial, Step::Last, &input)?;
        circuit.evaluate(&mut self.bdd, |_| false)?;
        let conjuncts = circuit.values(&wires, &mut self.bdd)?;
        let initial = self.bdd.and_all(&conjuncts)?;
        let count = self.bdd.log_density(initial)? + model.state.len() as f64;
        if count > (limit as f64).log2() {
            return Ok(None);
        }
        let mut states = Vec::new();
        self.for_each_valuation(initial, self.layout.next.clone(), &mut |table, values| {
            states.push(table.state(values, 0)?);
            Ok(())
        })?;
        Ok(Some(states))
    }

    /// Calls `found` with each valuation of some levels, less the noise, that satisfies `diagram`.
    fn for_each_valuation(
        &mut self,
        diagram: Bdd,
        levels: Range<Level>,
        found: &mut impl FnMut(&mut Table, &[bool]) -> Budgeted<()>,
    ) -> Budgeted<()> {
        // With the environment first, the observables are read off the next state.
        let first_read = if self.model.first == Player::System {
            self.layout.observed.end
        } else {
            self.layout.observed.start
        };
        let skipped = first_read..self.layout.noise.end;
        let mut values = vec![false; levels.len()];
        let mut pending = vec![(diagram, levels.start)];
        while let Some((mut part, mut level)) = pending.pop().filter(|_| diagram != Bdd::FALSE) {
            // Only the first entry does not follow a choice of `true`.
            if level > levels.start {
                values[(level - 1 - levels.start) as usize] = true;
            }
            self.bdd
                .budget()
                .spend(1 + (levels.end - level) as usize / 4)?;
            while level < levels.end {
                let (low, high) = self.bdd.cofactors(part, level);
                if low != Bdd::FALSE && high != Bdd::FALSE && !skipped.contains(&level) {
                    pending.push((high, level + 1));
                }
                values[(level - levels.start) as usize] = low == Bdd::FALSE;
                (part, level) = (if low == Bdd::FALSE { high } else { low }, level + 1);
            }
            found(self, &values)?;
        }
        Ok(())
    }

    /// The number of the state whose bits start at `from`.
    fn state(&mut self, values: &[bool], from: usize) -> Budgeted<u32> {
        let words: Vec<u64> = values[from..].chunks(64).map(word).collect();
        self.number_of(&words)
    }

    pub(super) fn number_of(&mut self, state: &[u64]) -> Budgeted<u32> {
        if let Some(known) = self.states.get_index_of(state) {
            return Ok(known as u32);
        }
        self.bdd.charge(2 * BYTES_PER_ENTRY + size_of_val(state))?;
        self.rows.iter_mut().for_each(|rows| rows.made.push(None));
        self.state_atom_values.push(None);
        Ok(self.states.insert_full(state.into()).0 as u32)
    }

    /// The part of an observation that is in a state.
    pub(super) fn seen_in(&self, state: u32) -> Observation {
        let words = &self.states[state as usize];
        self.layout
            .seen_state
            .iter()
            .fold(0, |seen, &(place, own)| {
                seen | u64::from(bit(words, own)) << place
            })
    }

    #[inline]
    fn row(&mut self, step: Step, state: u32) -> Budgeted<Bdd> {
        if let Some(known) = self.rows[step as usize].made[state as usize] {
            return Ok(known);
        }
        let row = self.make_row(step, state)?;
        self.rows[step as usize].made[state as usize] = Some(row);
        Ok(row)
    }

    /// From the outputs to a state's outcomes, which [`Table::outcomes_of`] lists.
    #[inline]
    pub(super) fn step(&mut self, state: u32) -> Budgeted<Bdd> {
        self.row(Step::GoesOn, state)
    }

    /// Goes down a diagram for as long as it tests outputs that are chosen.
    #[inline]
    pub(super) fn follow(&self, mut diagram: Bdd, chosen: &[Option<bool>]) -> Bdd {
        loop {
            let node = self.bdd.node(diagram);
            match chosen.get(node.level as usize) {
                Some(&Some(value)) => diagram = if value { node.high } else { node.low },
                _ => return diagram,
            }
        }
    }

    /// The places in `outcomes` of all that hangs at one end of a row.
    #[inline]
    pub(super) fn outcomes_of(&mut self, end: Bdd) -> Budgeted<Range<usize>> {
        let (from, to) = match self.outcome_ranges.get(&end) {
            Some(&known) => known,
            None => self.list_outcomes(end)?,
        };
        Ok(from as usize..to as usize)
    }

    fn list_outcomes(&mut self, end: Bdd) -> Budgeted<(u32, u32)> {
        let (start, layout) = (self.outcomes.len(), &self.layout);
        let [noise, atoms, next] = [&layout.noise, &layout.atoms, &layout.next]
            .map(|levels| (levels.start - self.cut()) as usize);
        let quiet = self.bdd.for_some(NOISE, end)?;
        self.for_each_valuation(
            quiet,
            self.cut()..self.layout.next.end,
            &mut |table, values| {
                let state = table.state(values, next)?;
                let outcome =
                    table.outcome(word(&values[..noise]), state, word(&values[atoms..next]));
                table.bdd.charge(2 * size_of::<Outcome>())?;
                table.outcomes.push(outcome);
                Ok(())
            },
        )?;
        self.file_outcomes(end, start)
    }

    /// A new end, for these outcomes.
    pub(super) fn leaf_for(&mut self, outcomes: &[Outcome]) -> Budgeted<Bdd> {
        // The first two leaves are false and true.
        let (start, leaf) = (
            self.outcomes.len(),
            Bdd::leaf(2 + self.outcome_ranges.len()),
        );
        self.bdd.charge(2 * size_of_val(outcomes))?;
        self.outcomes.extend(outcomes);
        self.file_outcomes(leaf, start)?;
        Ok(leaf)
    }

    fn file_outcomes(&mut self, end: Bdd, start: usize) -> Budgeted<(u32, u32)> {
        self.bdd.charge(BYTES_PER_ENTRY)?;
        let range = (start as u32, self.outcomes.len() as u32);
        self.outcome_ranges.insert(end, range);
        Ok(range)
    }

    /// The outcome with these values of the observables, the next state and the step's atoms.
    pub(super) fn outcome(&mut self, seen: Observation, state: u32, atoms: u64) -> Outcome {
        let seen = match self.model.first {
            Player::System => seen,
            Player::Environment => self.seen_in(state),
        };
        let levels = self.model.violation.automaton.step_atoms.iter().enumerate();
        Outcome {
            observation: self.observations.insert_full(seen).0 as u32,
            state,
            atoms: levels.fold(0, |all, (place, &level)| {
                all | (atoms >> place & 1) << level
            }),
        }
    }

    /// The phase of a world that has just arisen. If its state already decides whether it violates,
    /// whatever follows, that is the phase in which this is so for any state.
    pub(super) fn settled(&mut self, phase: usize, state: u32) -> Budgeted<usize> {
        if self.state_atom_levels == 0 {
            return Ok(phase);
        }
        let values = match self.state_atom_values[state as usize] {
            Some(known) => known,
            None => {
                let (Wiring { circuit, atoms, .. }, words) =
                    (&mut self.state_atoms, &self.states[state as usize]);
                circuit.evaluate(&mut self.bdd, |place| bit(words, place))?;
                let levels =
                    (0..u64::BITS).filter(|level| self.state_atom_levels >> level & 1 == 1);
                let held = levels
                    .zip(circuit.values(atoms, &mut self.bdd)?)
                    .filter(|atom| atom.1 == Bdd::TRUE);
                *self.state_atom_values[state as usize]
                    .insert(held.fold(0, |all, (level, _)| all | 1 << level))
            }
        };
        let automaton = &self.model.violation.automaton;
        Ok(automaton
            .sink_after(phase, self.state_atom_levels, values)
            .unwrap_or(phase))
    }

    /// The outputs and observations after which a world does not violate, if the play ends there.
    pub(super) fn stops(&mut self, World { phase, state }: World) -> Budgeted<Bdd> {
        let model = self.model.clone();
        let automaton = &model.violation.automaton;
        let accepts = automaton.phases[phase as usize].accepts;
        if let Some(&known) = self.stops.get(&(state, accepts)) {
            return Ok(known);
        }
        let last = self.row(Step::Last, state)?;
        let (Wiring { circuit, atoms, .. }, words) =
            (&mut self.atoms, &self.states[state as usize]);
        circuit.evaluate(&mut self.bdd, |place| bit(words, place))?;
        let atoms = circuit.values(atoms, &mut self.bdd)?;
        let met = automaton.substitute(
            accepts,
            &mut self.bdd,
            |level| atoms[level as usize],
            |leaf| Bdd::constant(leaf == 0),
        )?;
        let stops = self.bdd.whenever(NOISE, last, met)?;
        self.bdd.charge(BYTES_PER_ENTRY)?;
        self.stops.insert((state, accepts), stops);
        Ok(stops)
    }

    /// One observation, by its place. With the environment first, none comes before a stop.
    pub(super) fn seeing(&mut self, observation: u32) -> Budgeted<Bdd> {
        if self.model.first == Player::Environment {
            return Ok(Bdd::TRUE);
        }
        while let Some(&next) = self.observations.get_index(self.cubes.len()) {
            let literals: Vec<_> = self
                .layout
                .observed
                .clone()
                .zip(0..)
                .map(|(level, place)| (level, next >> place & 1 == 1))
                .collect();
            self.cubes.push(self.bdd.cube(&literals)?);
        }
        Ok(self.cubes[observation as usize])
    }

    /// The observations that some outcomes have.
    pub(super) fn seeing_any(&mut self, outcomes: &[Outcome]) -> Budgeted<Bdd> {
        outcomes.iter().try_fold(Bdd::FALSE, |all, outcome| {
            let one = self.seeing(outcome.observation)?;
            self.bdd.or(all, one)
        })
    }

    /// The outputs and observations with which a state has an outcome that is `wanted`.
    pub(super) fn leading_to(
        &mut self,
        state: u32,
        mut wanted: impl FnMut(Outcome) -> bool,
    ) -> Budgeted<Bdd> {
        let (row, cut) = (self.step(state)?, self.cut());
        let mut ends = Memo::default();
        for end in self.bdd.below(row, cut)? {
            let range = self.outcomes_of(end)?;
            let mut outcomes = self.outcomes[range].to_vec();
            outcomes.retain(|&outcome| wanted(outcome));
            ends.insert(end, self.seeing_any(&outcomes)?);
        }
        self.bdd
            .rebuild(row, cut, &mut Memo::default(), |bdd, part| match part {
                Part::Below(end) => Ok(ends[&end]),
                Part::Branch(level, low, high) => bdd.branch(level, low, high),
            })
    }

    /// Whether the environment can keep the invariants from `state` under every allowed move, and
    /// stay among the states in `presumed_lost`. The system sees the observation before it decides
    /// whether to stop, so one observation has to suit both going on and stopping.
    pub(super) fn can_answer(&mut self, state: u32, going: Bdd, ending: Bdd) -> Budgeted<bool> {
        let presumed = std::mem::take(&mut self.presumed_lost);
        let goes_on = self.leading_to(state, |outcome| presumed.contains(&outcome.state));
        self.presumed_lost = presumed;
        let goes_on = self.bdd.ite(going, goes_on?, Bdd::TRUE)?;
        let last = self.row(Step::Last, state)?;
        let ends = self.bdd.for_some(NOISE, last)?;
        let ends = self.bdd.ite(ending, ends, Bdd::TRUE)?;
        let both = self.bdd.and(goes_on, ends)?;
        Ok(self.bdd.for_some(OBSERVED, both)? == Bdd::TRUE)
    }

    pub(super) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        for rows in &self.rows {
            rows.wiring.circuit.keep(&mut roots);
            roots.extend(rows.made.iter().flatten());
        }
        self.atoms.circuit.keep(&mut roots);
        roots.extend(
            self.stops
                .values()
                .chain(&self.cubes)
                .chain([&self.allowed]),
        );
        self.bdd.sweep(roots);
    }
}
