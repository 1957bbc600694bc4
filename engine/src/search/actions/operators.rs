//! What each action does, worked out by evaluating the circuit with the outputs constant. Most of the
//! state then plainly stays as it is, and only the rest is kept.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::facts::{Facts, NEXT, NOISE, NOW, OBSERVED, Space};
use crate::bdd::{Bdd, Level};
use crate::budget::Budgeted;
use crate::circuit::{Circuit, Input, Step, Wire};
use crate::formula::PropositionId;
use crate::search::ids::PhaseId;
use crate::search::model::{Model, support};

pub(super) struct Operator {
    /// The outputs that are true.
    pub(super) on: Vec<PropositionId>,
    /// What the rules allow.
    pub(super) may_go_on: bool,
    pub(super) may_end: bool,
    /// A belief that does not know all this is lost by the action.
    pub(super) required: Facts,
    /// Relates the state, the noise and the observation, in a step that goes on.
    pub(super) sensor: Bdd,
    pub(super) effects: Vec<Effect>,
    /// The states and observations with which a stop would violate.
    pub(super) violates: Bdd,
}

/// The next values of some bits of the state.
#[derive(Clone)]
pub(super) struct Effect {
    pub(super) bits: Rc<[usize]>,
    pub(super) relation: Bdd,
}

/// The invariants that speak of the next value of the same bits.
struct Group {
    bits: Rc<[usize]>,
    wires: Vec<Wire>,
    /// That the bits spell values now, and that they also stay as they are.
    in_range: Bdd,
    unchanged: Bdd,
    /// The last values of `wires`, with the relation unless it changes nothing, and where it has a successor.
    last: Option<(Vec<Bdd>, Option<Bdd>, Bdd)>,
}

/// A value for each output, and whether the rules allow it in a step that goes on and in the last.
type Setting = (Vec<bool>, bool, bool);

/// Makes the operators, one in each call.
pub(super) struct Grounder {
    model: Rc<Model>,
    circuit: Circuit,
    groups: Vec<Group>,
    /// The other invariants, all of them in the last step, and the atoms.
    wires: [Vec<Wire>; 3],
    /// The settings that are left.
    pub(super) pending: Vec<Setting>,
    in_range: Bdd,
    /// By the atoms' values: the phase's effect, where it becomes certain, and where the last step accepts.
    phase_steps: FxHashMap<Vec<Bdd>, [Bdd; 3]>,
    /// Whether the environment has had an answer to each action so far, in every state.
    pub(super) is_total: bool,
}

/// The outputs that the rules allow, unless there are more than `limit`, or the rules remember anything.
fn settings(model: &Model, space: &mut Space, limit: usize) -> Budgeted<Option<Vec<Setting>>> {
    let (rules, places) = (&model.rules, model.places(&model.outputs));
    if !rules.initial.is_empty()
        || rules.automaton.certain != Some(PhaseId::START)
        || !support(&model.kernel, &rules.invariants)[1].is_empty()
    {
        return Ok(None);
    }
    let bdd = &mut space.bdd;
    let level = |id: usize, _| places[id].unwrap_or_default() as Level;
    let going = Circuit::diagrams(&model.kernel, &rules.invariants, Step::GoesOn, &level, bdd)?;
    let ending = Circuit::diagrams(&model.kernel, &rules.invariants, Step::Last, &level, bdd)?;
    let (going, ending) = (bdd.and_all(&going)?, bdd.and_all(&ending)?);
    let allowed = bdd.or(going, ending)?;
    if bdd.log_density(allowed)? + model.outputs.len() as f64 > (limit as f64).log2() {
        return Ok(None);
    }
    let (mut found, mut pending) = (Vec::new(), vec![(allowed, Vec::new())]);
    while let Some((rest, values)) = pending.pop() {
        bdd.budget().spend(1 + values.len() / 8)?;
        if rest != Bdd::FALSE && values.len() == model.outputs.len() {
            let [going, ending] =
                [going, ending].map(|set| bdd.evaluate(set, |level| values[level as usize]) == 1);
            found.push((values, going, ending));
        } else if rest != Bdd::FALSE {
            let (low, high) = bdd.cofactors(rest, values.len() as Level);
            pending.extend(
                [(low, false), (high, true)]
                    .map(|(rest, value)| (rest, [&values[..], &[value]].concat())),
            );
        }
    }
    Ok(Some(found))
}

impl Grounder {
    /// `None` if the actions cannot be listed.
    pub(super) fn new(
        model: Rc<Model>,
        space: &mut Space,
        limit: usize,
    ) -> Budgeted<Option<Grounder>> {
        let Some(pending) = settings(&model, space, limit)? else {
            return Ok(None);
        };
        let (kernel, outputs) = (&model.kernel, model.places(&model.outputs));
        let levels = space.levels.clone();
        let input = |id: usize, is_next: bool| match outputs[id] {
            Some(place) => Input::Given(place),
            None => Input::Variable(levels[id] + Level::from(is_next)),
        };
        let ranges = space.evaluate(&model, &model.in_range)?;
        let (local, grouped) = model.grouped_invariants();
        let (mut circuit, mut groups) = (Circuit::new(), Vec::new());
        let all: Vec<_> = grouped
            .iter()
            .flat_map(|group| group.invariants.iter().copied())
            .collect();
        let mut wires = circuit.add(kernel, &all, Step::GoesOn, &input)?.into_iter();
        for group in grouped {
            let mut bits: Vec<usize> = group.bits.iter().map(|&id| space.place(id)).collect();
            bits.sort_unstable();
            let own = ranges.iter().filter(|&&range| {
                bits.binary_search(&space.bit_at(space.bdd.level(range)))
                    .is_ok()
            });
            let in_range = space.bdd.and_all(&own.copied().collect::<Vec<_>>())?;
            let unchanged = space.unchanged(&bits)?;
            groups.push(Group {
                wires: wires.by_ref().take(group.invariants.len()).collect(),
                unchanged: space.bdd.and(unchanged, in_range)?,
                in_range,
                bits: bits.into(),
                last: None,
            });
        }
        let wires = [
            circuit.add_conjuncts(kernel, &local, Step::GoesOn, &input)?,
            circuit.add_conjuncts(kernel, &model.violation.invariants, Step::Last, &input)?,
            circuit.add(kernel, &model.violation.automaton.atoms, Step::Last, &input)?,
        ];
        let in_range = space.bdd.and_all(&ranges)?;
        Ok(Some(Grounder {
            model,
            circuit,
            groups,
            wires,
            pending,
            in_range,
            phase_steps: FxHashMap::default(),
            is_total: true,
        }))
    }

    fn phase_step(&mut self, atoms: Vec<Bdd>, space: &mut Space) -> Budgeted<[Bdd; 3]> {
        if let Some(&known) = self.phase_steps.get(&atoms) {
            return Ok(known);
        }
        let automaton = &self.model.violation.automaton;
        let (mut now, mut next) = (Vec::new(), Vec::new());
        for phase in automaton.all_phases() {
            now.push(space.in_phase(phase)?);
            next.push(if Some(phase) == automaton.dead {
                Bdd::FALSE
            } else {
                space.bdd.lower(NOW, now[phase])?
            });
        }
        let (bdd, mut step) = (&mut space.bdd, [Bdd::FALSE; 3]);
        for (phase, &now) in automaton.all_phases().zip(&now) {
            let parts = [
                automaton.next_in(phase, bdd, &atoms, |later| next[later])?,
                automaton.next_in(phase, bdd, &atoms, |later| {
                    Bdd::constant(Some(later) == automaton.certain)
                })?,
                automaton.accepts_in(phase, bdd, &atoms)?,
            ];
            for (all, part) in step.iter_mut().zip(parts) {
                *all = bdd.ite(now, part, *all)?;
            }
        }
        self.phase_steps.insert(atoms, step);
        Ok(step)
    }

    /// The next operator, if one is left.
    pub(super) fn next(&mut self, space: &mut Space) -> Budgeted<Option<Operator>> {
        let Some((values, may_go_on, may_end)) = self.pending.last().cloned() else {
            return Ok(None);
        };
        self.circuit
            .evaluate(&mut space.bdd, |place| values[place])?;
        let (mut effects, mut answerable) = (Vec::new(), Vec::new());
        let mut conjuncts = Vec::new();
        space.bdd.budget().spend(self.groups.len())?;
        for group in &mut self.groups {
            let bdd = &mut space.bdd;
            conjuncts.clear();
            for &wire in &group.wires {
                conjuncts.push(self.circuit.value(wire, bdd)?);
            }
            if group.last.as_ref().is_none_or(|last| last.0 != conjuncts) {
                let relation = bdd.and_all(&conjuncts)?;
                let changes = bdd.and(relation, group.in_range)? != group.unchanged;
                let has_next = bdd.for_some(NEXT, relation)?;
                let has_next = bdd.ite(group.in_range, has_next, Bdd::TRUE)?;
                group.last = Some((conjuncts.clone(), changes.then_some(relation), has_next));
            }
            if let Some((_, Some(relation), has_next)) = group.last {
                effects.push(Effect {
                    bits: group.bits.clone(),
                    relation,
                });
                answerable.push(has_next);
            }
        }
        let atoms = self.circuit.values(&self.wires[2], &mut space.bdd)?;
        let [relation, becomes_certain, accepts] = self.phase_step(atoms, space)?;
        effects.push(Effect {
            bits: (0..space.phase_bits).collect(),
            relation,
        });

        let bdd = &mut space.bdd;
        let [sensor, last] = [0, 1].map(|at| {
            let conjuncts = self.circuit.values(&self.wires[at], bdd)?;
            bdd.and_all(&conjuncts)
        });
        let (sensor, last) = (sensor?, last?);
        answerable.push(sensor);
        let answerable = bdd.and_all(&answerable)?;
        // The system sees the observation before it decides whether to stop, so the environment needs
        // one observation that suits both going on and stopping.
        let mut answers = Bdd::TRUE;
        for (letters, is_allowed) in [(answerable, may_go_on), (last, may_end)] {
            if is_allowed {
                let suitable = bdd.for_some(NOISE, letters)?;
                answers = bdd.and(answers, suitable)?;
            }
        }
        let answered = bdd.for_some(OBSERVED, answers)?;
        self.is_total &= bdd.implies(self.in_range, answered)?;
        let violates = bdd.and(last, accepts)?;
        let violates = if may_end {
            bdd.for_some(NOISE, violates)?
        } else {
            Bdd::TRUE
        };
        let failing = bdd.and(answerable, becomes_certain)?;
        let failing = bdd.for_some(NOISE, failing)?;
        let fatal = bdd.and(failing, violates)?;
        let fatal = bdd.for_some(OBSERVED, fatal)?;
        let in_play = space.in_play(&self.model)?;
        let safe = space.bdd.and_not(in_play, fatal)?;
        space
            .bdd
            .charge(2 * size_of::<Operator>() + size_of_val(&*effects) + space.bits() / 4)?;
        let required = space.implied_by(safe)?;
        self.pending.pop();
        Ok(Some(Operator {
            on: self.model.outputs_where(|place| values[place]),
            may_go_on,
            may_end,
            required,
            sensor,
            effects,
            violates,
        }))
    }
}
