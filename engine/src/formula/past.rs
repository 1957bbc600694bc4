//! Past operators, as hidden inputs that an assumption pins down.
//!
//! On every trace exactly one history of a memory keeps its pin. So "for all hidden histories, the
//! pins imply the formula" says just what the formula does, and every algorithm handles it as it is.

use super::{Arena, Binary, Formula, Node, NodeId, PropositionId, Unary};

/// A proposition that means `Y(hold S goal)`. Every past operator can be made of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    /// The proposition. It follows `hold` and `goal` in the arena, and all earlier memories.
    pub(crate) node: NodeId,
    pub(crate) hold: NodeId,
    pub(crate) goal: NodeId,
}

impl Memory {
    /// Its truth at each position, given a table that has its operands'.
    pub(super) fn row(&self, table: &[Vec<bool>]) -> Vec<bool> {
        let steps = table[self.hold.index()]
            .iter()
            .zip(&table[self.goal.index()]);
        let mut remembered = false;
        steps
            .map(|(&hold, &goal)| {
                let next = goal || (hold && remembered);
                std::mem::replace(&mut remembered, next)
            })
            .collect()
    }

    pub(super) fn copied(&self, copies: &[NodeId]) -> Memory {
        let [node, hold, goal] = [self.node, self.hold, self.goal].map(|id| copies[id.index()]);
        Memory { node, hold, goal }
    }

    fn pin(&self, arena: &mut Arena) -> [NodeId; 2] {
        let kept = arena.all(vec![self.hold, self.node]);
        let since = arena.any(vec![self.goal, kept]);
        let step = arena.becomes(self.node, since);
        [
            arena.not(self.node),
            arena.add(Node::Unary(Unary::Always, step)),
        ]
    }
}

impl Formula {
    /// What was written: the root without the pins.
    pub(crate) fn body(&self) -> NodeId {
        match self.arena[self.root] {
            Node::Binary(Binary::Implies, [_, body]) if !self.memories.is_empty() => body,
            _ => self.root,
        }
    }

    pub(crate) fn set_body(&mut self, body: NodeId) {
        self.root = match self.memories.is_empty() {
            true => body,
            false => {
                let pins = self.pins();
                self.arena.implies(pins, body)
            }
        };
    }

    /// A formula that only the true history of the memories satisfies, and only if `formula` holds.
    pub(crate) fn pinned(&mut self, formula: NodeId) -> NodeId {
        let pins = (!self.memories.is_empty()).then(|| self.pins());
        self.arena.all(pins.into_iter().chain([formula]).collect())
    }

    /// "Every memory has its true value in every step."
    fn pins(&mut self) -> NodeId {
        let pins = self
            .memories
            .iter()
            .flat_map(|memory| memory.pin(&mut self.arena))
            .collect();
        self.arena.all(pins)
    }

    /// A trace with the true values of the memories, which it has room for.
    pub(crate) fn with_memories(&self, mut trace: Vec<Vec<bool>>) -> Vec<Vec<bool>> {
        let table = if self.memories.is_empty() {
            Vec::new()
        } else {
            self.truth_table(&trace)
        };
        for memory in &self.memories {
            if let Node::Proposition(id) = self.arena[memory.node] {
                trace
                    .iter_mut()
                    .zip(&table[memory.node.index()])
                    .for_each(|(step, &value)| step[id] = value);
            }
        }
        trace
    }

    /// Makes the memories the propositions from `first` on. None of those may be in use.
    pub(crate) fn number_memories(&mut self, first: PropositionId) {
        // By way of numbers that nothing has, since the old and the new may overlap.
        for start in [usize::MAX / 2, first] {
            for (id, memory) in (start..).zip(&self.memories) {
                _ = self
                    .arena
                    .nodes
                    .replace_index(memory.node.index(), Node::Proposition(id));
            }
        }
    }
}
