//! Formulas about one step as a circuit, evaluated with some inputs constant and the others as BDD
//! variables. The diagrams stay small, as no diagram of the whole relation is ever made.

mod solutions;

pub(crate) use solutions::{Lanes, Solutions, Values};

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal, Term};

/// Whether another step follows the one that a formula is read in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    GoesOn,
    Last,
}

#[derive(Clone, Copy)]
pub(crate) enum Input {
    /// It has the value at this place among those given to [`Circuit::evaluate`].
    Given(usize),
    Variable(Level),
}

/// A gate's output or its negation. Gate 0 is `true`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wire(u32);

impl Wire {
    const TRUE: Wire = Wire(0);
    const FALSE: Wire = Wire(1);

    fn gate(self) -> usize {
        self.0 as usize / 2
    }

    fn negated_if(self, negate: bool) -> Wire {
        Wire(self.0 ^ u32::from(negate))
    }
}

#[derive(Clone, Copy)]
enum Gate {
    Input(Input),
    /// A range of `operands`.
    And(u32, u32),
    Iff(Wire, Wire),
}

/// A diagram, and whether it is to be read negated, which saves negating most. A constant never is.
type Signed = (Bdd, bool);

/// Where a term is read: 0 in a step that goes on, 1 in the last step, 2 in the next letter.
type Place = (usize, u8);

pub(crate) struct Circuit {
    gates: Vec<Gate>,
    operands: Vec<Wire>,
    wires: FxHashMap<Place, Wire>,
    /// Whether each gate depends on a given input.
    varies: Vec<bool>,
    /// The gates to evaluate, operands first: once only, and each time.
    steady: Vec<u32>,
    varying: Vec<u32>,
    /// How many of `steady` have been evaluated.
    done: usize,
    values: Vec<Signed>,
}

impl Circuit {
    pub(crate) fn new() -> Circuit {
        Circuit {
            gates: vec![Gate::And(0, 0)],
            operands: Vec::new(),
            wires: FxHashMap::default(),
            varies: vec![false],
            steady: Vec::new(),
            varying: Vec::new(),
            done: 0,
            values: vec![(Bdd::TRUE, false)],
        }
    }

    /// Adds formulas that look at most one letter ahead. `input` is asked about a proposition's value
    /// now or, with `true`, in the next letter.
    pub(crate) fn add(
        &mut self,
        kernel: &Kernel,
        formulas: &[Literal],
        step: Step,
        input: &dyn Fn(PropositionId, bool) -> Input,
    ) -> Budgeted<Vec<Wire>> {
        let place = |literal: Literal, time: u8| match time {
            1 if kernel.is_propositional(literal) => (literal.term(), 0),
            _ => (literal.term(), time),
        };
        let start = u8::from(step == Step::Last);
        let mut pending: Vec<Place> = formulas
            .iter()
            .map(|&formula| place(formula, start))
            .collect();
        while let Some(&(term, time)) = pending.last() {
            if self.wires.contains_key(&(term, time)) {
                pending.pop();
                continue;
            }
            let own = &kernel[Literal::positive(term)];
            let (operands, later) = match own {
                Term::Next(_) if time == 1 => (&[][..], time),
                Term::Next(_) => (own.operands(), 2),
                _ => (own.operands(), time),
            };
            kernel.budget().spend(1 + operands.len())?;
            let waiting = pending.len();
            let places = operands.iter().map(|&operand| place(operand, later));
            pending.extend(places.filter(|place| !self.wires.contains_key(place)));
            if pending.len() > waiting {
                continue;
            }
            let wire = |operand: &Literal| {
                self.wires[&place(*operand, later)].negated_if(operand.is_negated())
            };
            let operands: Vec<Wire> = operands.iter().map(wire).collect();
            let made = match own {
                &Term::Proposition(id) => self.push(Gate::Input(input(id, time == 2))),
                Term::Next(_) => operands.first().copied().unwrap_or(Wire::FALSE),
                Term::Iff(_) => self.push(Gate::Iff(operands[0], operands[1])),
                _ => self.and(operands),
            };
            self.wires.insert((term, time), made);
        }
        let wire = |formula: &Literal| {
            self.wires[&place(*formula, start)].negated_if(formula.is_negated())
        };
        let wires: Vec<Wire> = formulas.iter().map(wire).collect();
        self.schedule(&wires);
        Ok(wires)
    }

    /// The BDDs of some formulas in which every proposition is a variable. `level` is asked for a
    /// proposition's level now or, with `true`, in the next letter.
    pub(crate) fn diagrams(
        kernel: &Kernel,
        formulas: &[Literal],
        step: Step,
        level: &dyn Fn(PropositionId, bool) -> Level,
        bdd: &mut Manager,
    ) -> Budgeted<Vec<Bdd>> {
        let mut circuit = Circuit::new();
        let input = |id, is_next| Input::Variable(level(id, is_next));
        let wires = circuit.add(kernel, formulas, step, &input)?;
        circuit.evaluate(bdd, |_| false)?;
        circuit.values(&wires, bdd)
    }

    /// As [`Circuit::add`] for conjuncts, less those that are plainly true.
    pub(crate) fn add_conjuncts(
        &mut self,
        kernel: &Kernel,
        formulas: &[Literal],
        step: Step,
        input: &dyn Fn(PropositionId, bool) -> Input,
    ) -> Budgeted<Vec<Wire>> {
        let mut wires = self.add(kernel, formulas, step, input)?;
        wires.retain(|&wire| wire != Wire::TRUE);
        Ok(wires)
    }

    /// The same conjunction, with each conjunct that is itself one replaced by its operands.
    fn flattened(&self, conjuncts: &[Wire]) -> Vec<Wire> {
        let (mut flat, mut pending) = (Vec::new(), conjuncts.to_vec());
        while let Some(wire) = pending.pop() {
            match self.gates[wire.gate()] {
                gate @ Gate::And(..) if wire.0 & 1 == 0 => pending.extend(self.operands_of(gate)),
                _ => flat.push(wire),
            }
        }
        flat
    }

    fn and(&mut self, mut operands: Vec<Wire>) -> Wire {
        operands.retain(|&wire| wire != Wire::TRUE);
        match operands[..] {
            _ if operands.contains(&Wire::FALSE) => Wire::FALSE,
            [] => Wire::TRUE,
            [only] => only,
            _ => {
                let start = self.operands.len() as u32;
                self.operands.extend(operands);
                self.push(Gate::And(start, self.operands.len() as u32))
            }
        }
    }

    fn operands_of(&self, gate: Gate) -> Vec<Wire> {
        match gate {
            Gate::Input(_) => Vec::new(),
            Gate::And(start, end) => self.operands[start as usize..end as usize].to_vec(),
            Gate::Iff(left, right) => vec![left, right],
        }
    }

    fn push(&mut self, gate: Gate) -> Wire {
        let varies = matches!(gate, Gate::Input(Input::Given(_)))
            || self
                .operands_of(gate)
                .iter()
                .any(|wire| self.varies[wire.gate()]);
        self.varies.push(varies);
        self.gates.push(gate);
        Wire(2 * (self.gates.len() as u32 - 1))
    }

    /// Schedules the gates that these wires need. Those folded away are never evaluated.
    fn schedule(&mut self, wires: &[Wire]) {
        let mut is_scheduled = vec![false; self.gates.len()];
        for &gate in self.steady.iter().chain(&self.varying).chain(&[0]) {
            is_scheduled[gate as usize] = true;
        }
        let (mut needed, mut pending) = (Vec::new(), wires.to_vec());
        while let Some(wire) = pending.pop() {
            if !std::mem::replace(&mut is_scheduled[wire.gate()], true) {
                needed.push(wire.gate() as u32);
                pending.extend(self.operands_of(self.gates[wire.gate()]));
            }
        }
        needed.sort_unstable();
        for gate in needed {
            if self.varies[gate as usize] {
                &mut self.varying
            } else {
                &mut self.steady
            }
            .push(gate);
        }
        self.values.resize(self.gates.len(), (Bdd::TRUE, false));
    }

    pub(crate) fn evaluate(
        &mut self,
        bdd: &mut Manager,
        given: impl Fn(usize) -> bool,
    ) -> Budgeted<()> {
        while let Some(&gate) = self.steady.get(self.done) {
            self.values[gate as usize] = self.output(gate, bdd, &given)?;
            self.done += 1;
        }
        bdd.budget().spend(self.varying.len() / 2)?;
        for at in 0..self.varying.len() {
            let gate = self.varying[at];
            self.values[gate as usize] = self.output(gate, bdd, &given)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn signed(&self, wire: Wire) -> Signed {
        let (value, is_negated) = self.values[wire.gate()];
        match value.is_leaf() {
            true => (Bdd::from_bits(value.to_bits() ^ (wire.0 & 1)), false),
            false => (value, is_negated != (wire.0 & 1 == 1)),
        }
    }

    #[inline(always)]
    fn output(
        &self,
        gate: u32,
        bdd: &mut Manager,
        given: &impl Fn(usize) -> bool,
    ) -> Budgeted<Signed> {
        let (value, is_negated) = match self.gates[gate as usize] {
            Gate::Input(Input::Given(place)) => (Bdd::constant(given(place)), false),
            Gate::Input(Input::Variable(level)) => (bdd.variable(level)?, false),
            Gate::Iff(left, right) => match (self.signed(left), self.signed(right)) {
                ((constant, _), (other, sign)) | ((other, sign), (constant, _))
                    if constant.is_leaf() =>
                {
                    (other, sign == (constant == Bdd::TRUE))
                }
                ((left, a), (right, b)) => (bdd.iff(left, right)?, a != b),
            },
            Gate::And(start, end) => {
                let operands = &self.operands[start as usize..end as usize];
                if operands
                    .iter()
                    .any(|&wire| self.signed(wire).0 == Bdd::FALSE)
                {
                    return Ok((Bdd::FALSE, false));
                }
                // Later operands tend to lie lower, and a conjunction is cheapest from the bottom up.
                let mut all = (Bdd::TRUE, false);
                for &wire in operands.iter().rev() {
                    all = match (all, self.signed(wire)) {
                        (only, (Bdd::TRUE, false)) | ((Bdd::TRUE, false), only) => only,
                        ((a, false), (b, false)) => (bdd.and(a, b)?, false),
                        ((a, false), (b, true)) | ((b, true), (a, false)) => {
                            (bdd.and_not(a, b)?, false)
                        }
                        ((a, true), (b, true)) => (bdd.or(a, b)?, true),
                    };
                }
                all
            }
        };
        Ok(match value.is_leaf() {
            true => (Bdd::constant((value == Bdd::TRUE) != is_negated), false),
            false => (value, is_negated),
        })
    }

    /// Evaluates a circuit in which every input is given, and tells which of `wires` are true.
    pub(crate) fn truths(
        &mut self,
        wires: &[Wire],
        budget: &Budget,
        given: impl Fn(usize) -> bool,
    ) -> Budgeted<impl Iterator<Item = bool>> {
        budget.spend(1 + self.varying.len() / 8)?;
        let holds = |values: &[Signed], wire: &Wire| {
            (values[wire.gate()].0 == Bdd::TRUE) != (wire.0 & 1 == 1)
        };
        for &gate in self.steady.iter().chain(&self.varying) {
            let value = match self.gates[gate as usize] {
                Gate::Input(Input::Given(place)) => given(place),
                Gate::Input(Input::Variable(_)) => unreachable!("every input is given"),
                Gate::Iff(left, right) => holds(&self.values, &left) == holds(&self.values, &right),
                Gate::And(start, end) => self.operands[start as usize..end as usize]
                    .iter()
                    .all(|wire| holds(&self.values, wire)),
            };
            self.values[gate as usize].0 = Bdd::constant(value);
        }
        let values = &self.values;
        Ok(wires.iter().map(move |wire| holds(values, wire)))
    }

    /// The places of the given inputs on which some wire depends.
    pub(crate) fn given_places(&self) -> impl Iterator<Item = usize> {
        self.varying
            .iter()
            .filter_map(|&gate| match self.gates[gate as usize] {
                Gate::Input(Input::Given(place)) => Some(place),
                _ => None,
            })
    }

    /// A wire's value in the last evaluation.
    pub(crate) fn value(&self, wire: Wire, bdd: &mut Manager) -> Budgeted<Bdd> {
        match self.signed(wire) {
            (value, true) => bdd.not(value),
            (value, false) => Ok(value),
        }
    }

    pub(crate) fn values(&self, wires: &[Wire], bdd: &mut Manager) -> Budgeted<Vec<Bdd>> {
        wires.iter().map(|&wire| self.value(wire, bdd)).collect()
    }

    /// Adds the diagrams that must survive a sweep to `roots`.
    pub(crate) fn keep(&self, roots: &mut Vec<Bdd>) {
        roots.extend(
            self.steady[..self.done]
                .iter()
                .map(|&gate| self.values[gate as usize].0),
        );
    }
}

/// Conjoins neighbours, and then their results, so that the lower levels are built only a few times.
pub(crate) fn conjoin(bdd: &mut Manager, mut parts: Vec<Bdd>) -> Budgeted<Bdd> {
    let mut literals = Vec::new();
    parts.retain(|&part| {
        let node = bdd.node(part);
        let is_literal = !part.is_leaf()
            && node.low.is_leaf()
            && node.high.is_leaf()
            && literals.last().is_none_or(|&(level, _)| level < node.level);
        literals.extend(is_literal.then_some((node.level, node.high == Bdd::TRUE)));
        !is_literal && part != Bdd::TRUE
    });
    parts.push(bdd.cube(&literals)?);
    while parts.len() > 1 {
        for at in 0..parts.len().div_ceil(2) {
            let neighbour = parts.get(2 * at + 1).copied().unwrap_or(Bdd::TRUE);
            parts[at] = bdd.and(parts[2 * at], neighbour)?;
        }
        parts.truncate(parts.len().div_ceil(2));
    }
    Ok(parts.pop().unwrap_or(Bdd::TRUE))
}
