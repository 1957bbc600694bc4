//! What a formula means on one finite, non-empty trace, straight from the definitions.

use super::{Binary, Formula, Node, NodeId, Unary};

impl Formula {
    /// The truth of every subformula at every position, as `table[node.index()][position]`.
    /// A step of the trace gives each proposition's value.
    pub(crate) fn truth_table(&self, trace: &[Vec<bool>]) -> Vec<Vec<bool>> {
        let subformulas = self.subformulas();
        let mut table = vec![Vec::new(); self.arena.len()];
        for id in &subformulas {
            table[id.index()] = vec![false; trace.len()];
        }
        for (position, step) in trace.iter().enumerate().rev() {
            for &id in &subformulas {
                let now = |operand: &NodeId| table[operand.index()][position];
                let next = |operand: &NodeId| table[operand.index()].get(position + 1).copied();
                let again = next(&id);
                table[id.index()][position] = match &self.arena[id] {
                    Node::Constant(value) => *value,
                    Node::Last => again.is_none(),
                    Node::Proposition(proposition) => step[*proposition],
                    Node::NextState(state) => next(&self.states[*state]).unwrap_or(false),
                    Node::And(operands) => operands.iter().all(now),
                    Node::Or(operands) => operands.iter().any(now),
                    Node::Unary(operator, a) => match operator {
                        Unary::Not => !now(a),
                        Unary::Next => next(a).unwrap_or(false),
                        Unary::WeakNext => next(a).unwrap_or(true),
                        Unary::Eventually => now(a) || again.unwrap_or(false),
                        Unary::Always => now(a) && again.unwrap_or(true),
                    },
                    Node::Binary(operator, [a, b]) => match operator {
                        Binary::Implies => !now(a) || now(b),
                        Binary::Iff => now(a) == now(b),
                        Binary::Xor => now(a) != now(b),
                        Binary::Until => now(b) || (now(a) && again.unwrap_or(false)),
                        Binary::WeakUntil => now(b) || (now(a) && again.unwrap_or(true)),
                        Binary::Release => now(b) && (now(a) || again.unwrap_or(true)),
                        Binary::StrongRelease => now(b) && (now(a) || again.unwrap_or(false)),
                    },
                };
            }
        }
        table
    }

    /// Whether the trace satisfies the formula. The empty trace satisfies none.
    pub(crate) fn holds_on(&self, trace: &[Vec<bool>]) -> bool {
        self.truth_table(trace)[self.root.index()].first() == Some(&true)
    }
}
