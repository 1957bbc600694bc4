//! What each state does under each move, worked out when the state is first reached.
//!
//! A state's transitions are one diagram over the outputs, whose leaves are lists of outcomes. Moves that
//! have the same outcomes share a leaf. The first diagrams are made by evaluating the circuit to BDDs. If
//! many more are needed, a [`TruthTable`] takes over for as long as it costs less than those did.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::layout::{Layout, NOISE, Wiring};
use super::states::{States, bit, for_each_valuation, word};
use super::truth_table::TruthTable;
use crate::bdd::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::circuit::{Circuit, Step, conjoin};
use crate::formula::kernel::Literal;
use crate::search::ids::{ObservationId, OutcomesId, StateId};
use crate::search::model::{Model, Observation};
use crate::technique::Technique;
use crate::tuning::listing as tuning;
use crate::variable::Player;

const BYTES_PER_ENTRY: usize = 64;

/// One way in which a step can go.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub(super) observation: ObservationId,
    pub(super) state: StateId,
    /// Bit `n` is the value, in this step, of the automaton's atom at level `n`.
    pub(super) atoms: u64,
}

/// The two ways to evaluate the invariants of one kind of step.
struct Evaluator {
    atoms: Vec<Literal>,
    wiring: Wiring,
    /// How many states have been evaluated to BDDs, and the steps of work that this took.
    evaluated: usize,
    work: u64,
    may_tabulate: bool,
    truth_table: Option<TruthTable>,
}

pub(super) struct Transitions {
    pub(super) model: Rc<Model>,
    pub(super) bdd: Manager,
    pub(super) layout: Layout,
    /// The outputs that the rules allow in some step. The diagrams may be wrong about any others.
    pub(super) allowed: Bdd,
    pub(super) states: States,
    pub(super) observations: IndexSet<Observation, FxBuildHasher>,
    /// For a step that goes on, and for the last step.
    evaluators: [Evaluator; 2],
    /// For each state: its diagram, and the range of that diagram's leaves.
    diagrams: Vec<Option<(Bdd, u32, u32)>>,
    outcomes: Vec<Outcome>,
    /// For each leaf, its part of `outcomes`.
    lists: Vec<Range<u32>>,
    /// The bits of the state that the last step reads, and [`Transitions::last_step`] by their values.
    read_last: Vec<u64>,
    last_steps: FxHashMap<Vec<u64>, Bdd>,
    /// The same diagrams, by state.
    last_step_of: Vec<Option<Bdd>>,
    /// For each observation, the conjunction that spells it.
    cubes: Vec<Bdd>,
}

impl Transitions {
    pub(super) fn new(model: Rc<Model>, budget: &Budget) -> Budgeted<Transitions> {
        let (layout, automaton) = (Layout::of(&model), &model.violation.automaton);
        let evaluator = |step, atoms: Vec<Literal>, may_tabulate| {
            Budgeted::Ok(Evaluator {
                wiring: layout.wiring(&model, step, &model.violation.invariants, &atoms)?,
                atoms,
                evaluated: 0,
                work: 0,
                may_tabulate: may_tabulate && budget.allows(Technique::TruthTables),
                truth_table: None,
            })
        };
        let step_atoms = automaton.step_atoms.iter().map(|&at| automaton.atoms[at]);
        // A truth table for the last step would forget the noise, which such atoms need.
        let read = layout.levels_read(&model, &automaton.atoms);
        let atoms_read_noise = read.iter().any(|level| layout.noise.contains(level));
        let last = evaluator(Step::Last, Vec::new(), !atoms_read_noise)?;
        let mut read_last = vec![0; model.state.len().div_ceil(64)];
        for place in last
            .wiring
            .circuit
            .given_places()
            .chain(layout.seen_state.iter().map(|seen| seen.1))
        {
            read_last[place / 64] |= 1 << (place % 64);
        }
        let mut bdd = Manager::new(budget);
        bdd.classify(layout.kinds());
        Ok(Transitions {
            evaluators: [evaluator(Step::GoesOn, step_atoms.collect(), true)?, last],
            states: States::new(model.state.len(), budget),
            model,
            bdd,
            layout,
            allowed: Bdd::TRUE,
            observations: IndexSet::default(),
            diagrams: Vec::new(),
            outcomes: Vec::new(),
            lists: Vec::new(),
            read_last,
            last_steps: FxHashMap::default(),
            last_step_of: Vec::new(),
            cubes: Vec::new(),
        })
    }

    /// Numbers the initial states, unless there are more than `limit`. Tells whether it has.
    pub(super) fn add_initial_states(&mut self, limit: usize) -> Budgeted<bool> {
        let (model, levels) = (&self.model, self.layout.next.clone());
        let places = model.places(&model.state);
        let level = |id: usize, _| levels.start + places[id].unwrap_or_default() as Level;
        let conjuncts = Circuit::diagrams(
            &model.kernel,
            &model.violation.initial,
            Step::Last,
            &level,
            &mut self.bdd,
        )?;
        let initial = self.bdd.and_all(&conjuncts)?;
        if self.bdd.log_density(initial)? + model.state.len() as f64 > (limit as f64).log2() {
            return Ok(false);
        }
        for_each_valuation(&self.bdd, initial, levels, 0..0, |bits| {
            self.states.id_of(bits).map(drop)
        })?;
        Ok(true)
    }

    pub(super) fn is_tabulated(&self) -> bool {
        self.evaluators[0].truth_table.is_some()
    }

    /// The part of an observation that is in a state.
    pub(super) fn seen_in(&self, state: StateId) -> Observation {
        let (bits, places) = (self.states.bits(state), self.layout.seen_state.iter());
        places.fold(0, |seen, &(place, own)| {
            seen | u64::from(bit(bits, own)) << place
        })
    }

    /// A state's diagram for a step that goes on. Its leaves are [`OutcomesId`]s.
    #[inline]
    pub(super) fn of(&mut self, state: StateId) -> Budgeted<Bdd> {
        if let Some(&Some((known, ..))) = self.diagrams.get(state.index()) {
            return Ok(known);
        }
        let first = self.lists.len() as u32;
        let diagram = self.make(Step::GoesOn, state)?;
        self.diagrams.resize(self.states.len(), None);
        self.diagrams[state] = Some((diagram, first, self.lists.len() as u32));
        Ok(diagram)
    }

    /// The leaves of a state's diagram.
    pub(super) fn leaves(
        &mut self,
        state: StateId,
    ) -> Budgeted<impl Iterator<Item = OutcomesId> + Clone + use<>> {
        self.of(state)?;
        let (_, first, end) = self.diagrams[state].expect("it has just been made");
        self.bdd.budget().spend((end - first) as usize)?;
        Ok((first as usize..end as usize).map(OutcomesId::at))
    }

    /// They are sorted.
    pub(super) fn outcomes(&self, leaf: OutcomesId) -> &[Outcome] {
        &self.outcomes[self.lists[leaf].start as usize..self.lists[leaf].end as usize]
    }

    /// The outputs, observations and noise with which a state keeps the invariants in the last step.
    pub(super) fn last_step(&mut self, state: StateId) -> Budgeted<Bdd> {
        if let Some(&Some(known)) = self.last_step_of.get(state.index()) {
            return Ok(known);
        }
        let bits = self.states.bits(state).iter().zip(&self.read_last);
        let key: Vec<u64> = bits.map(|(word, mask)| word & mask).collect();
        let diagram = match self.last_steps.get(&key) {
            Some(&known) => known,
            None => {
                self.bdd.charge(BYTES_PER_ENTRY + size_of_val(&*key))?;
                self.make(Step::Last, state)?
            }
        };
        self.last_steps.insert(key, diagram);
        self.last_step_of.resize(self.states.len(), None);
        Ok(*self.last_step_of[state].insert(diagram))
    }

    /// Goes down a diagram for as long as it tests outputs that are `chosen`, by level.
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

    /// The condition that an observation is made before the system decides whether to stop. With the
    /// environment first there is no such observation, so the condition is true.
    pub(super) fn seeing(&mut self, observation: ObservationId) -> Budgeted<Bdd> {
        if self.model.first == Player::Environment {
            return Ok(Bdd::TRUE);
        }
        while let Some(&next) = self.observations.get_index(self.cubes.len()) {
            let levels = self.layout.observed.clone().zip(0..);
            let literals: Vec<_> = levels
                .map(|(level, place)| (level, next >> place & 1 == 1))
                .collect();
            self.cubes.push(self.bdd.cube(&literals)?);
        }
        Ok(self.cubes[observation])
    }

    /// The outputs and observations with which a state has an outcome that is `wanted`.
    pub(super) fn leading_to(
        &mut self,
        state: StateId,
        mut wanted: impl FnMut(Outcome) -> bool,
    ) -> Budgeted<Bdd> {
        let mut seen = Vec::new();
        for leaf in self.leaves(state)? {
            let mut any = Bdd::FALSE;
            for at in 0..self.outcomes(leaf).len() {
                let outcome = self.outcomes(leaf)[at];
                if wanted(outcome) {
                    let one = self.seeing(outcome.observation)?;
                    any = self.bdd.or(any, one)?;
                }
            }
            seen.push(any);
        }
        let (diagram, first, _) = self.diagrams[state].expect("it has just been made");
        if seen.iter().all(|&any| any == seen[0]) {
            return Ok(seen[0]);
        }
        let memo = &mut Memo::with_capacity_and_hasher(32, FxBuildHasher);
        self.bdd
            .rebuild(diagram, LEAF_LEVEL, memo, |bdd, part| match part {
                Part::Below(leaf) => Ok(seen[leaf.index() - first as usize]),
                Part::Branch(level, low, high) => bdd.branch(level, low, high),
            })
    }

    fn make(&mut self, step: Step, state: StateId) -> Budgeted<Bdd> {
        let (budget, own) = (
            self.bdd.budget().clone(),
            &mut self.evaluators[step as usize],
        );
        if own.may_tabulate
            && own.evaluated >= budget.techniques().threshold(tuning::TABULATED_FROM)
        {
            own.truth_table = TruthTable::new(
                &self.model,
                &self.layout,
                (step, &own.atoms),
                self.allowed,
                &mut self.bdd,
            )?;
            own.may_tabulate = false;
        }
        if let Some(mut table) = own.truth_table.take() {
            let mean = own.work.checked_div(own.evaluated as u64);
            let limit = mean.map_or(u64::MAX, |mean| tuning::TABULATION_SHARE.of(mean));
            let made = budget.within(limit, || self.tabulate(&mut table, step, state));
            self.evaluators[step as usize].truth_table =
                (!matches!(made, Ok(None))).then_some(table);
            if let Some(made) = made? {
                budget.count_if(Technique::TruthTables, true);
                return Ok(made);
            }
        }
        let started = budget.steps();
        let made = self.evaluate(step, state)?;
        self.evaluators[step as usize].evaluated += 1;
        self.evaluators[step as usize].work += budget.steps() - started;
        Ok(made)
    }

    fn evaluate(&mut self, step: Step, state: StateId) -> Budgeted<Bdd> {
        let (bdd, bits) = (&mut self.bdd, self.states.bits(state));
        let Wiring {
            circuit,
            invariants,
            atoms,
        } = &mut self.evaluators[step as usize].wiring;
        circuit.evaluate(bdd, |place| bit(bits, place))?;
        let shown: Vec<_> = (self.layout.seen_state.iter())
            .filter(|_| self.model.first == Player::System)
            .map(|&(place, own)| (self.layout.observed.start + place as Level, bit(bits, own)))
            .collect();
        let mut parts = vec![bdd.cube(&shown)?];
        for (level, &atom) in self.layout.atoms.clone().zip(&*atoms) {
            let (value, variable) = (circuit.value(atom, bdd)?, bdd.variable(level)?);
            parts.push(bdd.iff(value, variable)?);
        }
        parts.extend(circuit.values(invariants, bdd)?);
        let relation = conjoin(bdd, parts)?;
        if step == Step::Last {
            return Ok(relation);
        }
        let relation = bdd.for_some(NOISE, relation)?;
        let mut leaves = Memo::default();
        for part in bdd.below(relation, self.layout.outputs)? {
            let outcomes = self.list_outcomes(part)?;
            leaves.insert(part, self.leaf_for(&outcomes)?);
        }
        self.bdd.rebuild(
            relation,
            self.layout.outputs,
            &mut Memo::default(),
            |bdd, part| match part {
                Part::Below(part) => Ok(leaves[&part]),
                Part::Branch(level, low, high) => bdd.branch(level, low, high),
            },
        )
    }

    /// The outcomes in a BDD over the observables, the atoms and the next state.
    fn list_outcomes(&mut self, set: Bdd) -> Budgeted<Vec<Outcome>> {
        let (layout, mut found) = (&self.layout, Vec::new());
        let [noise, atoms, next] = [&layout.noise, &layout.atoms, &layout.next]
            .map(|levels| (levels.start - layout.outputs) as usize);
        // With the environment first, the observables are read off the next state.
        let skipped = match self.model.first {
            Player::System => layout.noise.clone(),
            Player::Environment => layout.outputs..layout.noise.end,
        };
        let mut claim = self.bdd.budget().claim();
        for_each_valuation(
            &self.bdd,
            set,
            layout.outputs..layout.next.end,
            skipped,
            |values| {
                claim.grow(4 * size_of::<Outcome>())?;
                found.push((
                    word(&values[..noise]),
                    self.states.id_of(&values[next..])?,
                    word(&values[atoms..next]),
                ));
                Ok(())
            },
        )?;
        let mut outcomes: Vec<_> = found
            .into_iter()
            .map(|(seen, state, atoms)| self.outcome(seen, state, atoms))
            .collect();
        outcomes.sort_unstable();
        Ok(outcomes)
    }

    fn tabulate(&mut self, table: &mut TruthTable, step: Step, state: StateId) -> Budgeted<Bdd> {
        let (bits, budget) = (self.states.bits(state).to_vec(), self.bdd.budget().clone());
        let (shown, mut found) = (self.seen_in(state), Vec::with_capacity(table.moves));
        table.list(&|place| bit(&bits, place), &budget, |solution| {
            let next = match step == Step::Last || solution.next.iter().eq(&bits) {
                true => state,
                false => self.states.id_of_words(solution.next)?,
            };
            found.push((
                solution.the_move,
                self.outcome(solution.seen | shown, next, solution.atoms),
            ));
            Ok(())
        })?;
        found.sort_unstable();
        found.dedup();
        let outcomes: Vec<Outcome> = found.iter().map(|found| found.1).collect();
        let (mut leaves, mut known) = (Vec::with_capacity(table.moves), FxHashMap::default());
        let mut done = 0;
        for the_move in 0..table.moves {
            let count = found[done..]
                .iter()
                .take_while(|found| found.0 == the_move)
                .count();
            let own = &outcomes[done..done + count];
            done += count;
            leaves.push(match known.get(own) {
                Some(&leaf) => leaf,
                None if step == Step::GoesOn => *known.entry(own).or_insert(self.leaf_for(own)?),
                None => *known.entry(own).or_insert(self.seeing_any(own)?),
            });
        }
        table.diagram(&leaves, &mut self.bdd)
    }

    fn seeing_any(&mut self, outcomes: &[Outcome]) -> Budgeted<Bdd> {
        outcomes.iter().try_fold(Bdd::FALSE, |any, outcome| {
            let one = self.seeing(outcome.observation)?;
            self.bdd.or(any, one)
        })
    }

    fn leaf_for(&mut self, outcomes: &[Outcome]) -> Budgeted<Bdd> {
        self.bdd
            .charge(BYTES_PER_ENTRY + 2 * size_of_val(outcomes))?;
        let start = self.outcomes.len() as u32;
        self.outcomes.extend(outcomes);
        self.lists.push(start..self.outcomes.len() as u32);
        Ok(Bdd::leaf(self.lists.len() - 1))
    }

    /// The outcome with these values of the observables, the next state and the step's atoms.
    #[inline]
    fn outcome(&mut self, seen: Observation, state: StateId, atoms: u64) -> Outcome {
        let seen = match self.model.first {
            Player::System => seen,
            Player::Environment => self.seen_in(state),
        };
        let levels = self.model.violation.automaton.step_atoms.iter().enumerate();
        Outcome {
            observation: ObservationId::at(self.observations.insert_full(seen).0),
            state,
            atoms: levels.fold(0, |all, (place, &level)| {
                all | (atoms >> place & 1) << level
            }),
        }
    }

    /// Frees the nodes that neither this nor `roots` use.
    pub(super) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        for evaluator in &self.evaluators {
            evaluator.wiring.circuit.keep(&mut roots);
        }
        roots.extend(self.diagrams.iter().flatten().map(|made| made.0));
        roots.extend(
            self.last_steps
                .values()
                .chain(&self.cubes)
                .chain([&self.allowed]),
        );
        self.bdd.sweep(roots);
    }
}
