//! One step of the formula's semantics in BDDs, for the checker.

use crate::bdd::{Bdd, Level, Manager, Memo};
use crate::budget::Budgeted;
use crate::formula::{Binary, Formula, Node, NodeId, PropositionId, Unary};

/// Subformula k has level 2k + 1 for its truth at the next step and, if it is a proposition, level
/// 2k for its value now.
pub(super) struct Unrolling<'a> {
    pub(super) bdd: Manager,
    pub(super) formula: &'a Formula,
    pub(super) subformulas: Vec<NodeId>,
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

pub(super) fn next_level(id: NodeId) -> Level {
    2 * id.index() as Level + 1
}

pub(super) fn is_letter(level: Level) -> bool {
    level.is_multiple_of(2)
}

impl Unrolling<'_> {
    /// A danger in terms of this step's letter and the next step's subformulas.
    pub(super) fn unroll(
        &mut self,
        danger: Bdd,
        values: &[Option<bool>],
        next_values: Option<&[Option<bool>]>,
    ) -> Budgeted<Bdd> {
        let wanted = self.bdd.support(danger)?;
        let now = self.truth_now(&wanted, values, next_values)?;
        // What every danger shares, such as the assumptions, is conjoined in a good order.
        let (shared, mut conjuncts) = (self.bdd.implied(danger)?, Vec::new());
        for &(level, value) in &shared {
            match value {
                true => conjuncts.extend(now[level as usize / 2].factors),
                false => conjuncts.push(self.bdd.not(now[level as usize / 2].whole)?),
            }
        }
        let is_shared = |level| {
            shared
                .binary_search_by_key(&level, |literal| literal.0)
                .is_ok()
        };
        let rest = self.bdd.exists(danger, is_shared)?;
        let rest = self.bdd.compose(rest, &mut Memo::default(), |_, level| {
            Ok(now[level as usize / 2].whole)
        })?;
        let common = self.bdd.and_all(&conjuncts)?;
        self.bdd.and(common, rest)
    }

    /// The subformulas whose truth at a step plainly follows from some of that step's values.
    pub(super) fn settled(&self, given: &[(PropositionId, bool)]) -> Vec<Option<bool>> {
        let mut settled = vec![None; self.formula.arena.len()];
        for &id in &self.subformulas {
            let any = |operands: &[NodeId], value| {
                operands
                    .iter()
                    .any(|operand| settled[operand.index()] == Some(value))
                    .then_some(value)
            };
            settled[id.index()] = match &self.formula.arena[id] {
                Node::Proposition(proposition) => given
                    .iter()
                    .find(|literal| literal.0 == *proposition)
                    .map(|literal| literal.1),
                Node::Unary(Unary::Not, operand) => {
                    settled[operand.index()].map(|value: bool| !value)
                }
                Node::And(operands) => any(operands, false),
                Node::Or(operands) => any(operands, true),
                _ => None,
            };
        }
        settled
    }

    /// The truth at this step of the subformulas at the `wanted` levels. There is a next step
    /// exactly if `next_values` is given.
    fn truth_now(
        &mut self,
        wanted: &[Level],
        values: &[Option<bool>],
        next_values: Option<&[Option<bool>]>,
    ) -> Budgeted<Vec<Truth>> {
        let (arena, bdd) = (&self.formula.arena, &mut self.bdd);
        bdd.budget().spend(arena.len())?;
        let mut needed = vec![false; arena.len()];
        wanted
            .iter()
            .for_each(|&level| needed[level as usize / 2] = true);
        let mut plan = Vec::new();
        for &id in self.subformulas.iter().rev() {
            if needed[id.index()] {
                let operands = match arena[id] {
                    Node::Unary(Unary::Next | Unary::WeakNext, _) => Vec::new(),
                    // A bracketed part of a conjunction can be far larger than the whole.
                    Node::And(_) => arena.conjuncts(id),
                    ref node => node.operands().to_vec(),
                };
                operands
                    .iter()
                    .for_each(|operand| needed[operand.index()] = true);
                bdd.budget().spend(operands.len())?;
                plan.push((id, operands));
            }
        }
        let mut now = vec![Truth::of(Bdd::FALSE); arena.len()];
        for (id, operands) in plan.into_iter().rev() {
            let factors: Vec<Bdd> = operands
                .iter()
                .flat_map(|operand| now[operand.index()].factors)
                .collect();
            let operands: Vec<Bdd> = operands
                .iter()
                .map(|operand| now[operand.index()].whole)
                .collect();
            let owed = match arena[id] {
                Node::Unary(Unary::Next | Unary::WeakNext, operand) => operand,
                Node::NextState(state) => self.formula.states[state],
                _ => id,
            };
            let [strong, weak] = match next_values.map(|values| values[owed.index()]) {
                None => [Bdd::FALSE, Bdd::TRUE],
                Some(Some(value)) => [Bdd::constant(value); 2],
                Some(None) => [bdd.variable(next_level(owed))?; 2],
            };
            let whole = match arena[id] {
                Node::Constant(value) => Bdd::constant(value),
                Node::Last => Bdd::constant(next_values.is_none()),
                Node::Proposition(_) => match values[id.index()] {
                    Some(value) => Bdd::constant(value),
                    None => bdd.variable(next_level(id) - 1)?,
                },
                Node::And(_) => bdd.and_all(&factors)?,
                Node::Or(_) => bdd.or_all(&operands)?,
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
            };
            now[id.index()] = match arena[id] {
                Node::Unary(Unary::Always, _) => Truth {
                    whole,
                    factors: [operands[0], weak],
                },
                _ => Truth::of(whole),
            };
        }
        Ok(now)
    }
}
