//! LTLf formulas, stored in an arena in which operands precede the operators that use them.
//!
//! That order turns every walk into a loop, so no formula is too deep for a worker's small stack.

pub(crate) mod kernel;
mod semantics;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A position in a specification's list of propositions.
pub(crate) type PropositionId = usize;

/// A subformula. Equal subformulas of one arena have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Not,
    Next,
    WeakNext,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Implies,
    Iff,
    Xor,
    Until,
    Release,
    WeakUntil,
    StrongRelease,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(bool),
    /// Holds at the final position of a trace.
    Last,
    Proposition(PropositionId),
    Unary(Unary, NodeId),
    Binary(Binary, [NodeId; 2]),
    And(Box<[NodeId]>),
    Or(Box<[NodeId]>),
}

impl Node {
    pub(crate) fn operands(&self) -> &[NodeId] {
        match self {
            Node::Constant(_) | Node::Last | Node::Proposition(_) => &[],
            Node::Unary(_, operand) => std::slice::from_ref(operand),
            Node::Binary(_, operands) => operands,
            Node::And(operands) | Node::Or(operands) => operands,
        }
    }
}

/// Subformulas exactly as they were written: nothing is simplified here.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    nodes: IndexSet<Node, FxBuildHasher>,
}

impl Arena {
    pub(crate) fn add(&mut self, node: Node) -> NodeId {
        NodeId(self.nodes.insert_full(node).0 as u32)
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// `root` and everything below it, operands first.
    pub(crate) fn subformulas(&self, root: NodeId) -> Vec<NodeId> {
        let mut used = vec![false; root.index() + 1];
        used[root.index()] = true;
        let mut found = Vec::new();
        for id in (0..=root.0).rev().map(NodeId) {
            if used[id.index()] {
                found.push(id);
                for operand in self[id].operands() {
                    used[operand.index()] = true;
                }
            }
        }
        found.reverse();
        found
    }
}

impl std::ops::Index<NodeId> for Arena {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) arena: Arena,
    pub(crate) root: NodeId,
}
