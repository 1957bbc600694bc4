//! Giving a formula the benefit of the doubt where the trace ends before it is settled.

use crate::formula::{Arena, Binary, Node, NodeId, Unary};

/// Which obligations the end of the trace excuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Excuse {
    Nexts,
    /// Eventualities too.
    Everything,
}

/// A formula that `root` implies. Under a negation the opposite is needed, so every subformula gets
/// a lenient form and a strict one.
pub(super) fn weakened(arena: &mut Arena, root: NodeId, excuse: Excuse) -> NodeId {
    let mut forms: Vec<[NodeId; 2]> = Vec::new();
    for id in arena.ids_up_to(root) {
        let both = [false, true].map(|strict| form(arena, id, strict, excuse, &forms));
        forms.push(both);
    }
    forms[root.index()][0]
}

fn form(
    arena: &mut Arena,
    id: NodeId,
    strict: bool,
    excuse: Excuse,
    forms: &[[NodeId; 2]],
) -> NodeId {
    use Binary::{Iff, Implies, Release, StrongRelease, Until, WeakUntil, Xor};
    let same = |operand: NodeId| forms[operand.index()][usize::from(strict)];
    let opposite = |operand: NodeId| forms[operand.index()][usize::from(!strict)];
    let all = excuse == Excuse::Everything;
    let node = match arena[id].clone() {
        Node::Unary(Unary::Not, a) => Node::Unary(Unary::Not, opposite(a)),
        Node::Unary(Unary::Next | Unary::WeakNext, a) => {
            Node::Unary(if strict { Unary::Next } else { Unary::WeakNext }, same(a))
        }
        Node::Unary(Unary::Eventually, _) if all && !strict => Node::Constant(true),
        Node::Unary(Unary::Always, _) if all && strict => Node::Constant(false),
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
                _ => [opposite(b), same(b)].map(|b| arena.add(Node::Unary(Unary::Not, b))),
            };
            Node::And(
                [[opposite(a), b_same], [b_opposite, same(a)]]
                    .map(|sides| arena.add(Node::Binary(Implies, sides)))
                    .into(),
            )
        }
        Node::Binary(Until | WeakUntil, operands) if all => {
            Node::Binary(if strict { Until } else { WeakUntil }, operands.map(same))
        }
        Node::Binary(Release | StrongRelease, operands) if all => Node::Binary(
            if strict { StrongRelease } else { Release },
            operands.map(same),
        ),
        Node::Binary(operator, operands) => Node::Binary(operator, operands.map(same)),
        Node::And(operands) => Node::And(operands.iter().copied().map(same).collect()),
        Node::Or(operands) => Node::Or(operands.iter().copied().map(same).collect()),
        atom => atom,
    };
    arena.add(node)
}
