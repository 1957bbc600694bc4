//! One step of the formula's semantics in BDDs, for the checkers of strategies and of proofs.
//!
//! A step is worked out afresh for each state of the strategy. There the outputs are constants, and
//! the inputs are limited to those that can still bring a danger about, so the diagrams stay small
//! in any order.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::{Binary, Formula, Node, NodeId, PropositionId, Unary};

/// Beyond this size, a set of letters complicates more than it simplifies.
const SMALL_SET: usize = 256;

/// A value for some propositions.
pub(crate) type Given = [(PropositionId, bool)];

/// What a level stands for. Each proposition lies just above its next value, and subformulas last.
pub(crate) enum Meaning {
    Now(PropositionId),
    Next(PropositionId),
    /// The truth of a subformula at the next step.
    Obligation(NodeId),
}

pub(crate) struct Progression<'a> {
    pub(crate) bdd: Manager,
    pub(crate) formula: &'a Formula,
    pub(crate) subformulas: Vec<NodeId>,
    /// The propositions in order, and each one's level now.
    pub(crate) order: Vec<PropositionId>,
    pub(crate) levels: Vec<Level>,
    /// Whether each subformula is free of temporal operators.
    pub(crate) is_plain: Vec<bool>,
    /// Whether each proposition is in a plain subformula under a next.
    pub(crate) is_carried: Vec<bool>,
}

/// A subformula's truth at one step. A long conjunction is far cheaper to build from the factors.
#[derive(Clone, Copy)]
struct Truth {
    whole: Bdd,
    factors: [Bdd; 2],
}

impl Truth {
    fn of(whole: Bdd) -> Truth {
        Truth {
            whole,
            factors: [whole, Bdd::TRUE],
        }
    }
}

/// Subformulas to work out, operands first, each with the operands that it needs.
type Plan = Vec<(NodeId, Vec<NodeId>)>;

impl<'a> Progression<'a> {
    pub(crate) fn new(formula: &'a Formula, order: Vec<PropositionId>, budget: &Budget) -> Self {
        let propositions = order.len();
        let (arena, subformulas) = (&formula.arena, formula.subformulas());
        let mut is_plain = vec![false; arena.len()];
        for &id in &subformulas {
            is_plain[id.index()] = match &arena[id] {
                Node::Last | Node::NextState(_) => false,
                Node::Unary(operator, _) if *operator != Unary::Not => false,
                Node::Binary(operator, _) if operator.is_temporal() => false,
                node => node.operands().iter().all(|x| is_plain[x.index()]),
            };
        }
        let mut under_next = vec![false; arena.len()];
        let mut is_carried = vec![false; propositions];
        for &id in subformulas.iter().rev() {
            let is_next = matches!(arena[id], Node::Unary(Unary::Next | Unary::WeakNext, _));
            for operand in arena[id].operands() {
                let is_under = is_next || under_next[id.index()];
                under_next[operand.index()] |= is_under && is_plain[operand.index()];
            }
            if let Node::Proposition(proposition) = arena[id] {
                is_carried[proposition] = under_next[id.index()];
            }
        }

        let mut levels = vec![0; propositions];
        for (place, &proposition) in order.iter().enumerate() {
            levels[proposition] = 2 * place as Level;
        }
        Progression {
            bdd: Manager::new(budget),
            formula,
            subformulas,
            order,
            levels,
            is_plain,
            is_carried,
        }
    }

    pub(crate) fn meaning(&self, level: Level) -> Meaning {
        match self.order.get(level as usize / 2) {
            Some(&proposition) if level.is_multiple_of(2) => Meaning::Now(proposition),
            Some(&proposition) => Meaning::Next(proposition),
            None => Meaning::Obligation(self.subformulas[level as usize - 2 * self.order.len()]),
        }
    }

    /// "This subformula holds at the next step."
    pub(crate) fn obligation(&mut self, id: NodeId) -> Budgeted<Bdd> {
        let place = self.subformulas.partition_point(|&other| other < id);
        self.bdd.variable((2 * self.order.len() + place) as Level)
    }

    pub(crate) fn cube(&mut self, values: &Given) -> Budgeted<Bdd> {
        let literals = values.iter().map(|&(id, value)| (self.levels[id], value));
        self.bdd.cube(&literals.collect::<Vec<_>>())
    }

    /// Quantifies this step's letter away.
    pub(crate) fn carry(&mut self, progressed: Bdd) -> Budgeted<Bdd> {
        let end = 2 * self.order.len() as Level;
        self.bdd
            .exists(progressed, |level| level < end && level.is_multiple_of(2))
    }

    /// A danger in terms of this step's inputs, which are among `observed`, and of the next step.
    /// There is a next step exactly if its carried outputs are given.
    pub(crate) fn progress(
        &mut self,
        danger: Bdd,
        observed: Bdd,
        outputs: &Given,
        next_outputs: Option<&Given>,
    ) -> Budgeted<Bdd> {
        let letters = self.letters_of(danger)?;
        let letters = self.bdd.and(letters, observed)?;
        if letters == Bdd::FALSE {
            return Ok(Bdd::FALSE);
        }
        let mut values = self.by_proposition(outputs);
        for (level, value) in self.bdd.implied(letters)? {
            values[self.order[level as usize / 2]] = Some(value);
        }
        let is_small = self.bdd.size(&[letters])? <= SMALL_SET;
        let mut inputs = vec![None; values.len()];
        let levels = self.levels.clone();
        let mut input = |bdd: &mut Manager, id: PropositionId| {
            let simplest = match (values[id], inputs[id]) {
                (Some(value), _) => Bdd::constant(value),
                (_, Some(known)) => known,
                _ if is_small => bdd.variable_within(levels[id], letters)?,
                _ => bdd.variable(levels[id])?,
            };
            Ok(*inputs[id].insert(simplest))
        };
        let support = self.bdd.support(danger)?;
        let wanted = support
            .iter()
            .filter_map(|&level| match self.meaning(level) {
                Meaning::Obligation(id) => Some(id),
                _ => None,
            });
        let now = self.truths(wanted.collect(), &values, &mut input, next_outputs)?;
        let mut truths = FxHashMap::default();
        for level in support {
            let truth = match self.meaning(level) {
                Meaning::Obligation(id) => now[id.index()],
                Meaning::Now(id) | Meaning::Next(id) => Truth::of(input(&mut self.bdd, id)?),
            };
            truths.insert(level, truth);
        }
        // What every danger shares, such as the assumptions, is conjoined in a good order.
        let (shared, mut conjuncts) = (self.bdd.implied(danger)?, vec![letters]);
        for (level, value) in &shared {
            match value {
                true => conjuncts.extend(truths[level].factors),
                false => conjuncts.push(self.bdd.not(truths[level].whole)?),
            }
        }
        let is_shared = |level| shared.binary_search_by_key(&level, |x| x.0).is_ok();
        let rest = self.bdd.exists(danger, is_shared)?;
        let replacement = |_: &mut Manager, level| Ok(truths[&level].whole);
        let rest = self.bdd.compose(rest, &mut Memo::default(), replacement)?;
        let common = self.bdd.and_all(&conjuncts)?;
        self.bdd.and(common, rest)
    }

    /// The letters with which a danger can come about, as a function of this step's.
    fn letters_of(&mut self, danger: Bdd) -> Budgeted<Bdd> {
        let (cut, memo) = (2 * self.order.len() as Level, &mut Memo::default());
        self.bdd.rebuild(danger, cut, memo, |bdd, part| match part {
            Part::Below(obligation) => Ok(Bdd::constant(obligation != Bdd::FALSE)),
            Part::Branch(level, low, high) => bdd.branch(level - 1, low, high),
        })
    }

    fn by_proposition(&self, given: &Given) -> Vec<Option<bool>> {
        let mut values = vec![None; self.order.len()];
        for &(proposition, value) in given {
            values[proposition] = Some(value);
        }
        values
    }

    /// The truth of the `wanted` subformulas at this step, by subformula.
    fn truths(
        &mut self,
        wanted: Vec<NodeId>,
        values: &[Option<bool>],
        input: &mut dyn FnMut(&mut Manager, PropositionId) -> Budgeted<Bdd>,
        next_outputs: Option<&Given>,
    ) -> Budgeted<Vec<Truth>> {
        let (mut now, plan) = self.plan(wanted, values)?;
        let mut later = None;
        if let Some(outputs) = next_outputs {
            let ahead = plan.iter().filter_map(|step| self.plain_ahead(step.0));
            let (values, levels) = (self.by_proposition(outputs), self.levels.clone());
            let mut input = |bdd: &mut Manager, id: PropositionId| bdd.variable(levels[id] + 1);
            later = Some(self.truths(ahead.collect(), &values, &mut input, None)?);
        }
        for (id, operands) in plan {
            let operands: Vec<Truth> = operands.iter().map(|x| now[x.index()]).collect();
            now[id.index()] = match self.formula.arena[id] {
                Node::Proposition(proposition) => Truth::of(input(&mut self.bdd, proposition)?),
                _ => self.combine(id, &operands, later.as_deref())?,
            };
        }
        Ok(now)
    }

    /// If `id` is the next of a plain subformula: that subformula.
    pub(crate) fn plain_ahead(&self, id: NodeId) -> Option<NodeId> {
        match self.formula.arena[id] {
            Node::Unary(Unary::Next | Unary::WeakNext, x) if self.is_plain[x.index()] => Some(x),
            _ => None,
        }
    }

    /// The truths that plainly follow from `values`, and a plan for the other `wanted` ones.
    fn plan(&self, wanted: Vec<NodeId>, values: &[Option<bool>]) -> Budgeted<(Vec<Truth>, Plan)> {
        let arena = &self.formula.arena;
        self.bdd.budget().spend(self.subformulas.len() / 4)?;
        let mut settled: Vec<Option<bool>> = vec![None; arena.len()];
        for &id in self.subformulas.iter().filter(|_| !wanted.is_empty()) {
            let of = |operand: &NodeId| settled[operand.index()];
            let not = |operand: &NodeId| of(operand).map(|value| !value);
            settled[id.index()] = match &arena[id] {
                Node::Constant(value) => Some(*value),
                Node::Proposition(proposition) => values[*proposition],
                Node::Unary(Unary::Not, operand) => not(operand),
                Node::And(operands) => any(operands.iter().map(not)).map(|value| !value),
                Node::Or(operands) => any(operands.iter().map(of)),
                Node::Binary(Binary::Implies, [a, b]) => any([not(a), of(b)].into_iter()),
                _ => None,
            };
        }
        let mut needed = vec![false; arena.len()];
        wanted.iter().for_each(|id| needed[id.index()] = true);
        let mut plan = Vec::new();
        for &id in self.subformulas.iter().rev() {
            if needed[id.index()] && settled[id.index()].is_none() {
                let operands = match arena[id] {
                    Node::Unary(Unary::Next | Unary::WeakNext, _) => Vec::new(),
                    // A bracketed part of a conjunction can be far larger than the whole.
                    Node::And(_) => arena.conjuncts(id),
                    ref node => node.operands().to_vec(),
                };
                operands.iter().for_each(|x| needed[x.index()] = true);
                self.bdd.budget().spend(operands.len())?;
                plan.push((id, operands));
            }
        }
        plan.reverse();
        let constant = |value| Truth::of(Bdd::constant(value == Some(true)));
        Ok((settled.into_iter().map(constant).collect(), plan))
    }

    /// The truth of one operator. `later` has the next step's plain truths, if there is a next step.
    fn combine(
        &mut self,
        id: NodeId,
        operands: &[Truth],
        later: Option<&[Truth]>,
    ) -> Budgeted<Truth> {
        let next = match (later, self.plain_ahead(id), self.postponed(id)) {
            (Some(later), Some(plain), _) => Some(later[plain.index()].whole),
            (Some(_), _, Some(postponed)) => Some(self.obligation(postponed)?),
            (Some(_), ..) => Some(Bdd::TRUE),
            (None, ..) => None,
        };
        let parts: Vec<Bdd> = match self.formula.arena[id] {
            Node::And(_) => operands.iter().flat_map(|truth| truth.factors).collect(),
            _ => operands.iter().map(|truth| truth.whole).collect(),
        };
        let whole = self.operator(id, &parts, next)?;
        Ok(match self.formula.arena[id] {
            Node::Unary(Unary::Always, _) => Truth {
                whole,
                factors: [parts[0], next.unwrap_or(Bdd::TRUE)],
            },
            _ => Truth::of(whole),
        })
    }

    /// The subformula whose truth at the next step a temporal operator depends on.
    pub(crate) fn postponed(&self, id: NodeId) -> Option<NodeId> {
        match self.formula.arena[id] {
            Node::Unary(Unary::Next | Unary::WeakNext, operand) => Some(operand),
            Node::NextState(state) => Some(self.formula.states[state]),
            Node::Unary(Unary::Eventually | Unary::Always, _) => Some(id),
            Node::Binary(operator, _) if operator.is_temporal() => Some(id),
            _ => None,
        }
    }

    /// The textbook meaning of one operator, from the truth of its operands at this step. Unless this
    /// step is the last, `next` is the truth at the next step of what the operator has [postponed](Self::postponed).
    pub(crate) fn operator(
        &mut self,
        id: NodeId,
        operands: &[Bdd],
        next: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        let (strong, weak) = (next.unwrap_or(Bdd::FALSE), next.unwrap_or(Bdd::TRUE));
        let bdd = &mut self.bdd;
        Ok(match self.formula.arena[id] {
            Node::Constant(value) => Bdd::constant(value),
            Node::Proposition(_) => unreachable!("a proposition is not an operator"),
            Node::Last => Bdd::constant(next.is_none()),
            Node::And(_) => bdd.and_all(operands)?,
            Node::Or(_) => bdd.or_all(operands)?,
            Node::Unary(Unary::Not, _) => bdd.not(operands[0])?,
            Node::Unary(Unary::Next, _) | Node::NextState(_) => strong,
            Node::Unary(Unary::WeakNext, _) => weak,
            Node::Unary(Unary::Eventually, _) => bdd.or(operands[0], strong)?,
            Node::Unary(Unary::Always, _) => bdd.and(operands[0], weak)?,
            Node::Binary(operator, _) => {
                let (a, b) = (operands[0], operands[1]);
                let (if_b, if_not_b) = match operator {
                    Binary::Implies => (Bdd::TRUE, bdd.not(a)?),
                    Binary::Iff => (a, bdd.not(a)?),
                    Binary::Xor => (bdd.not(a)?, a),
                    Binary::Until => (Bdd::TRUE, bdd.and(a, strong)?),
                    Binary::WeakUntil => (Bdd::TRUE, bdd.and(a, weak)?),
                    Binary::Release => (bdd.or(a, weak)?, Bdd::FALSE),
                    Binary::StrongRelease => (bdd.or(a, strong)?, Bdd::FALSE),
                };
                bdd.ite(b, if_b, if_not_b)?
            }
        })
    }
}

/// The disjunction of some truths, if it follows from those that are known.
fn any(truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut all_false = Some(false);
    for truth in truths {
        match truth {
            Some(true) => return truth,
            Some(false) => {}
            None => all_false = None,
        }
    }
    all_false
}
