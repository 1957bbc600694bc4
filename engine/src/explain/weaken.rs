//! Giving a formula the benefit of the doubt about the step after the last.

use crate::formula::{Arena, Binary, Node, NodeId, Unary};
use crate::spec::Spec;

impl Spec {
    /// The same game, with the end of the trace excusing the nexts of the parts at these positions.
    pub(super) fn with_weak_nexts(&self, positions: &[usize]) -> Spec {
        self.with_parts(|arena, parts| {
            let mut parts = parts.to_vec();
            if let Some(newest) = positions.iter().map(|&at| parts[at].formula).max() {
                let forms = forms(arena, newest);
                for &at in positions {
                    parts[at].formula = forms[parts[at].formula.index()][0];
                }
            }
            parts
        })
    }

    /// "There is a step as far ahead as the nested nexts of these parts look."
    pub(super) fn as_long_as_nexts_reach(&mut self, positions: &[usize]) -> NodeId {
        let (arena, mut reaches) = (&mut self.formula.arena, Vec::<usize>::new());
        for id in arena.ids_from(0) {
            let below = arena[id].operands().iter().map(|it| reaches[it.index()]);
            let is_next = matches!(arena[id], Node::Unary(Unary::Next | Unary::WeakNext, _));
            reaches.push(below.max().unwrap_or(0) + usize::from(is_next));
        }
        let reach = |&at: &usize| reaches[self.parts[at].formula.index()];
        let steps = 0..positions.iter().map(reach).max().unwrap_or(0);
        let now = arena.add(Node::Constant(true));
        steps.fold(now, |later, _| arena.add(Node::Unary(Unary::Next, later)))
    }

    /// The positions of the parts, the system's or the environment's, that weak nexts would change.
    pub(super) fn with_strong_nexts(&self, binds_system: bool) -> Vec<usize> {
        let mut positions = self.positions(binds_system);
        let weak = self.with_weak_nexts(&positions);
        positions.retain(|&at| weak.parts[at].formula != self.parts[at].formula);
        positions
    }
}

/// For each formula up to `newest`, a lenient form that it implies. Under a negation the opposite
/// is needed, so each gets a strict form too.
fn forms(arena: &mut Arena, newest: NodeId) -> Vec<[NodeId; 2]> {
    let mut forms = Vec::new();
    for id in arena.ids_up_to(newest) {
        let both = [false, true].map(|strict| form(arena, id, strict, &forms));
        forms.push(both);
    }
    forms
}

fn form(arena: &mut Arena, id: NodeId, strict: bool, forms: &[[NodeId; 2]]) -> NodeId {
    use Binary::{Iff, Implies, Xor};
    let same = |operand: NodeId| forms[operand.index()][usize::from(strict)];
    let opposite = |operand: NodeId| forms[operand.index()][usize::from(!strict)];
    let node = match arena[id].clone() {
        Node::Unary(Unary::Not, a) => Node::Unary(Unary::Not, opposite(a)),
        Node::Unary(Unary::Next | Unary::WeakNext, a) => {
            Node::Unary(if strict { Unary::Next } else { Unary::WeakNext }, same(a))
        }
        Node::Unary(operator, a) => Node::Unary(operator, same(a)),
        Node::Binary(Implies, [a, b]) => Node::Binary(Implies, [opposite(a), same(b)]),
        Node::Binary(Iff | Xor, operands)
            if operands
                .iter()
                .all(|&operand| same(operand) == opposite(operand)) =>
        {
            return id;
        }
        Node::Binary(operator @ (Iff | Xor), [a, b]) => {
            let [b_same, b_opposite] = match operator {
                Iff => [same(b), opposite(b)],
                _ => [opposite(b), same(b)].map(|b| arena.not(b)),
            };
            let directions = [(opposite(a), b_same), (b_opposite, same(a))];
            Node::And(directions.map(|(from, to)| arena.implies(from, to)).into())
        }
        Node::Binary(operator, operands) => Node::Binary(operator, operands.map(same)),
        Node::And(operands) => Node::And(operands.iter().copied().map(same).collect()),
        Node::Or(operands) => Node::Or(operands.iter().copied().map(same).collect()),
        atom => atom,
    };
    arena.add(node)
}
