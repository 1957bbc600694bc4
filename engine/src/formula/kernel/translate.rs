//! From the user's operators to the kernel's.

use rustc_hash::FxHashSet;

use super::{Kernel, Literal, Term};
use crate::budget::Budgeted;
use crate::formula::{Arena, Binary, Formula, Node, NodeId, PropositionId, Unary};

impl Kernel {
    pub(crate) fn add_formula(&mut self, formula: &Formula) -> Budgeted<Literal> {
        self.add_specialised(formula, |_| None)
    }

    /// Adds a formula in which some propositions always have the value that `constant` gives them.
    pub(crate) fn add_specialised(
        &mut self,
        formula: &Formula,
        constant: impl Fn(PropositionId) -> Option<bool>,
    ) -> Budgeted<Literal> {
        let (arena, root, states) = (&formula.arena, &formula.root, &formula.states);
        // A chain of one connective becomes one term, so its inner links are never built.
        let mut needed = vec![false; arena.len()];
        let mut plan = Vec::new();
        states
            .iter()
            .chain([root])
            .for_each(|id| needed[id.index()] = true);
        for id in (0..arena.len() as u32).rev().map(NodeId) {
            if needed[id.index()] {
                let links = chain(arena, id);
                self.claim.budget().spend(1 + links.len())?;
                match links.is_empty() {
                    true => arena[id]
                        .operands()
                        .iter()
                        .for_each(|operand| needed[operand.index()] = true),
                    false => links
                        .iter()
                        .for_each(|(link, _)| needed[link.index()] = true),
                }
                plan.push((id, links));
            }
        }
        let mut done = vec![Literal::TRUE; arena.len()];
        for (id, links) in plan.into_iter().rev() {
            let of = |operand: &NodeId| done[operand.index()];
            let linked = || {
                links
                    .iter()
                    .map(|(link, negated)| of(link).negated_if(*negated))
                    .collect()
            };
            done[id.index()] = match &arena[id] {
                Node::Constant(value) => Literal::FALSE.negated_if(*value),
                Node::Last => !self.next(Literal::TRUE)?,
                Node::Proposition(proposition) => match constant(*proposition) {
                    Some(value) => Literal::FALSE.negated_if(value),
                    None => self.add(Term::Proposition(*proposition))?,
                },
                Node::NextState(state) => {
                    let state = self.add(Term::State(*state))?;
                    self.add(Term::Next(state))?
                }
                Node::And(_) => self.and(linked())?,
                Node::Or(_) | Node::Binary(Binary::Implies, _) => !self.and(linked())?,
                Node::Unary(Unary::Not, a) => !of(a),
                Node::Unary(Unary::Next, a) => self.next(of(a))?,
                Node::Unary(Unary::WeakNext, a) => !self.next(!of(a))?,
                Node::Unary(Unary::Eventually, a) => self.until(Literal::TRUE, of(a))?,
                Node::Unary(Unary::Always, a) => self.always(of(a))?,
                Node::Binary(Binary::Iff, [a, b]) => self.iff(of(a), of(b))?,
                Node::Binary(Binary::Xor, [a, b]) => !self.iff(of(a), of(b))?,
                Node::Binary(Binary::Until, [a, b]) => self.until(of(a), of(b))?,
                Node::Binary(Binary::Release, [a, b]) => !self.until(!of(a), !of(b))?,
                Node::Binary(Binary::WeakUntil, [a, b]) => !self.strong_release(!of(a), !of(b))?,
                Node::Binary(Binary::StrongRelease, [a, b]) => self.strong_release(of(a), of(b))?,
            };
        }
        self.states = states.iter().map(|state| done[state.index()]).collect();
        Ok(done[root.index()])
    }
}

/// For a conjunction, its conjuncts however they are bracketed; for a disjunction or implication,
/// the conjuncts of its negation. Each comes with whether it is negated.
fn chain(arena: &Arena, root: NodeId) -> Vec<(NodeId, bool)> {
    let mut pending = match arena[root] {
        Node::And(_) => vec![(root, false)],
        Node::Or(_) | Node::Binary(Binary::Implies, _) => vec![(root, true)],
        _ => return Vec::new(),
    };
    let mut links = Vec::new();
    let mut opened = FxHashSet::default();
    while let Some((id, negated)) = pending.pop() {
        let node = &arena[id];
        match (node, negated) {
            (Node::Unary(Unary::Not, operand), _) => pending.push((*operand, !negated)),
            (Node::And(_), false) | (Node::Or(_) | Node::Binary(Binary::Implies, _), true) => {
                if id == root || opened.insert(id) {
                    match node {
                        Node::Binary(_, [a, b]) => pending.extend([(*a, false), (*b, true)]),
                        _ => pending
                            .extend(node.operands().iter().map(|&operand| (operand, negated))),
                    }
                }
            }
            _ => links.push((id, negated)),
        }
    }
    links
}
