//! What a formula means on one finite, non-empty trace, straight from the definitions.

use super::{Binary, Formula, Node, NodeId, Unary};

impl Formula {
    /// The truth of every subformula at every position, as `table[node.index()][position]`.
    /// A step of the trace gives each proposition's value, but need not give those of memories.
    pub(crate) fn truth_table(&self, trace: &[Vec<bool>]) -> Vec<Vec<bool>> {
        self.truth_table_with(&[], trace)
    }

    /// As [`Formula::truth_table`], with rows for more formulas than the root has.
    pub(crate) fn truth_table_with(
        &self,
        others: &[NodeId],
        trace: &[Vec<bool>],
    ) -> Vec<Vec<bool>> {
        let subformulas = self.subformulas_with(others);
        let mut table = self.blank_table(&subformulas, trace.len());
        // A memory is filled forwards, once what it remembers has been filled backwards.
        let mut rest = &subformulas[..];
        for memory in &self.memories {
            let (before, after) = rest.split_at(rest.partition_point(|&id| id < memory.node));
            self.fill(&mut table, before, trace);
            table[memory.node.index()] = memory.row(&table);
            rest = &after[1..];
        }
        self.fill(&mut table, rest, trace);
        table
    }

    /// As [`Formula::truth_table`], but taking the memories' values from the trace.
    pub(crate) fn literal_truth_table(&self, trace: &[Vec<bool>]) -> Vec<Vec<bool>> {
        let subformulas = self.subformulas();
        let mut table = self.blank_table(&subformulas, trace.len());
        self.fill(&mut table, &subformulas, trace);
        table
    }

    fn blank_table(&self, subformulas: &[NodeId], steps: usize) -> Vec<Vec<bool>> {
        let mut table = vec![Vec::new(); self.arena.len()];
        for id in subformulas {
            table[id.index()] = vec![false; steps];
        }
        table
    }

    fn fill(&self, table: &mut [Vec<bool>], subformulas: &[NodeId], trace: &[Vec<bool>]) {
        for (position, step) in trace.iter().enumerate().rev() {
            for &id in subformulas {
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
    }

    /// Whether the trace satisfies the formula. The empty trace satisfies none.
    pub(crate) fn holds_on(&self, trace: &[Vec<bool>]) -> bool {
        self.truth_table(trace)[self.root.index()].first() == Some(&true)
    }
}
