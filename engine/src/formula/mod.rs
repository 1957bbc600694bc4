//! LTLf formulas, stored in an arena in which operands precede the operators that use them.
//!
//! That order turns every walk into a loop, so no formula is too deep for a worker's small stack.

mod claims;
pub(crate) mod kernel;
mod past;
mod semantics;
mod wording;

pub(crate) use claims::Claimed;
pub(crate) use past::Memory;
pub(crate) use wording::{Form, Fragment, Phrase, PhraseId, Wording};

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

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

impl Binary {
    pub(crate) fn is_temporal(self) -> bool {
        !matches!(self, Binary::Implies | Binary::Iff | Binary::Xor)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(bool),
    /// Holds at the final position of a trace.
    Last,
    Proposition(PropositionId),
    /// In an automaton: another step follows, where the formula of this state holds.
    NextState(usize),
    Unary(Unary, NodeId),
    Binary(Binary, [NodeId; 2]),
    And(Box<[NodeId]>),
    Or(Box<[NodeId]>),
}

impl Node {
    pub(crate) fn operands(&self) -> &[NodeId] {
        match self {
            Node::Constant(_) | Node::Last | Node::Proposition(_) | Node::NextState(_) => &[],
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

    /// Every node that `root` may depend on, and then itself.
    pub(crate) fn ids_up_to(&self, root: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (0..=root.0).map(NodeId)
    }

    /// The nodes that were added since there were `count`.
    pub(crate) fn ids_from(&self, count: usize) -> impl Iterator<Item = NodeId> + use<> {
        (count as u32..self.len() as u32).map(NodeId)
    }

    /// The different conjuncts of a formula, however they are bracketed, in the order written.
    pub(crate) fn conjuncts(&self, root: NodeId) -> Vec<NodeId> {
        let (mut conjuncts, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(id) = pending.pop() {
            match &self[id] {
                _ if !seen.insert(id) => {}
                Node::And(operands) => pending.extend(operands.iter().rev()),
                _ => conjuncts.push(id),
            }
        }
        conjuncts
    }

    pub(crate) fn not(&mut self, operand: NodeId) -> NodeId {
        self.add(Node::Unary(Unary::Not, operand))
    }

    pub(crate) fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        self.add(Node::Binary(Binary::Implies, [premise, conclusion]))
    }

    /// "If there is a next step, `target` holds there exactly if `value` holds now."
    pub(crate) fn becomes(&mut self, target: NodeId, value: NodeId) -> NodeId {
        let cases = [(value, target), (self.not(value), self.not(target))].map(|(now, then)| {
            let next = self.add(Node::Unary(Unary::WeakNext, then));
            self.implies(now, next)
        });
        self.all(cases.into())
    }

    pub(crate) fn all(&mut self, conjuncts: Vec<NodeId>) -> NodeId {
        match conjuncts[..] {
            [] => self.add(Node::Constant(true)),
            [only] => only,
            _ => self.add(Node::And(conjuncts.into())),
        }
    }

    pub(crate) fn any(&mut self, disjuncts: Vec<NodeId>) -> NodeId {
        match disjuncts[..] {
            [] => self.add(Node::Constant(false)),
            [only] => only,
            _ => self.add(Node::Or(disjuncts.into())),
        }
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
    /// If the specification was given as an automaton: for each state, the formula "the rest of the
    /// trace is accepted from here".
    pub(crate) states: Vec<NodeId>,
    /// The propositions that stand for past subformulas. They are the last ones, in this order.
    pub(crate) memories: Vec<Memory>,
    /// The outputs that stand for `knows`.
    pub(crate) claims: Vec<Claimed>,
    /// For each variable in a `fixed` statement, the formula which says that it never changes.
    pub(crate) fixed: Vec<NodeId>,
    pub(crate) wording: Arc<Wording>,
}

impl Formula {
    pub(crate) fn new(arena: Arena, root: NodeId) -> Formula {
        Formula {
            arena,
            root,
            states: Vec::new(),
            memories: Vec::new(),
            claims: Vec::new(),
            fixed: Vec::new(),
            wording: Arc::default(),
        }
    }

    pub(crate) fn is_automaton(&self) -> bool {
        !self.states.is_empty()
    }

    /// The two sides of an outermost implication. Without one, everything is a guarantee.
    pub(crate) fn assumptions_and_guarantees(&self) -> (Option<NodeId>, NodeId) {
        match self.arena[self.body()] {
            Node::Binary(Binary::Implies, [assumed, guaranteed]) => (Some(assumed), guaranteed),
            _ => (None, self.body()),
        }
    }

    /// The root and everything that it depends on, operands first.
    pub(crate) fn subformulas(&self) -> Vec<NodeId> {
        self.subformulas_with(&[])
    }

    fn subformulas_with(&self, others: &[NodeId]) -> Vec<NodeId> {
        let mut used = vec![false; self.arena.len()];
        for id in self.states.iter().chain(others).chain([&self.root]) {
            used[id.index()] = true;
        }
        let mut found = Vec::new();
        for id in (0..self.arena.len() as u32).rev().map(NodeId) {
            if used[id.index()] {
                found.push(id);
                for operand in self.arena[id].operands() {
                    used[operand.index()] = true;
                }
            }
        }
        found.reverse();
        found
    }

    /// The propositions in a subformula, and in the past that it remembers.
    pub(crate) fn propositions_in(&self, root: NodeId) -> FxHashSet<PropositionId> {
        self.propositions_in_all(vec![root])
    }

    pub(crate) fn propositions_in_all(&self, mut pending: Vec<NodeId>) -> FxHashSet<PropositionId> {
        let (mut found, mut seen) = (FxHashSet::default(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            match self.arena[id] {
                _ if !seen.insert(id) => {}
                Node::Proposition(proposition) => {
                    found.insert(proposition);
                    let memory = self.memories.iter().find(|memory| memory.node == id);
                    pending.extend(memory.into_iter().flat_map(|it| [it.hold, it.goal]));
                }
                ref node => pending.extend(node.operands()),
            }
        }
        found
    }

    /// Whether some subformulas plainly stay true when a trace that satisfies them goes on, as `F p` does.
    pub(crate) fn stays_true(&self, roots: &[NodeId]) -> bool {
        // For each node: whether it stays true, and whether it stays false.
        let mut stays: Vec<[bool; 2]> = Vec::new();
        for id in self.arena.ids_from(0) {
            let node = &self.arena[id];
            let [truth, falsity] =
                [0, 1].map(|at| node.operands().iter().all(|it| stays[it.index()][at]));
            stays.push(match *node {
                Node::Constant(_) | Node::Proposition(_) | Node::And(_) | Node::Or(_) => {
                    [truth, falsity]
                }
                Node::NextState(_) => [false, false],
                Node::Unary(Unary::Not, _) => [falsity, truth],
                Node::Binary(Binary::Implies, [a, b]) => {
                    [0, 1].map(|at| stays[a.index()][1 - at] && stays[b.index()][at])
                }
                Node::Binary(Binary::Iff | Binary::Xor, _) => [truth && falsity; 2],
                Node::Unary(Unary::Next | Unary::Eventually, _)
                | Node::Binary(Binary::Until | Binary::StrongRelease, _) => [truth, false],
                Node::Last
                | Node::Unary(Unary::WeakNext | Unary::Always, _)
                | Node::Binary(Binary::Release | Binary::WeakUntil, _) => [false, falsity],
            });
        }
        roots.iter().all(|root| stays[root.index()][0])
    }

    /// For each node, whether it has a next.
    pub(crate) fn looks_ahead(&self) -> Vec<bool> {
        let mut looks = Vec::new();
        for id in self.arena.ids_from(0) {
            let is_next = matches!(
                self.arena[id],
                Node::Unary(Unary::Next | Unary::WeakNext, _)
            );
            looks.push(is_next || self.arena[id].operands().iter().any(|it| looks[it.index()]));
        }
        looks
    }

    /// The propositions that some subformulas have under a next.
    pub(crate) fn propositions_ahead(&self, mut pending: Vec<NodeId>) -> FxHashSet<PropositionId> {
        let (mut ahead, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            match self.arena[id] {
                _ if !seen.insert(id) => {}
                Node::Unary(Unary::Next | Unary::WeakNext, operand) => ahead.push(operand),
                ref node => pending.extend(node.operands()),
            }
        }
        self.propositions_in_all(ahead)
    }

    /// Copies another formula into this one's arena, and returns the copy's [body](Formula::body).
    pub(crate) fn adopt(&mut self, other: &Formula, propositions: &[PropositionId]) -> NodeId {
        let mut copies = vec![self.root; other.arena.len()];
        for id in other.subformulas() {
            let copy = |operand: &NodeId| copies[operand.index()];
            copies[id.index()] = self.arena.add(match &other.arena[id] {
                Node::Proposition(proposition) => Node::Proposition(propositions[*proposition]),
                Node::NextState(state) => Node::NextState(self.states.len() + state),
                Node::Unary(operator, operand) => Node::Unary(*operator, copy(operand)),
                Node::Binary(operator, [a, b]) => Node::Binary(*operator, [copy(a), copy(b)]),
                Node::And(operands) => Node::And(operands.iter().map(copy).collect()),
                Node::Or(operands) => Node::Or(operands.iter().map(copy).collect()),
                atom => atom.clone(),
            });
        }
        self.states
            .extend(other.states.iter().map(|state| copies[state.index()]));
        self.memories
            .extend(other.memories.iter().map(|memory| memory.copied(&copies)));
        copies[other.body().index()]
    }
}
