//! An automaton as a specification. Each state becomes the formula "the rest of the trace is
//! accepted from here", which refers to its successors through [`Node::NextState`].

use indexmap::IndexMap;

use super::Parsed;
use crate::budget::{Budget, Budgeted, Claim};
use crate::clause::{Clause, Force};
use crate::formula::{Arena, Formula, Node, NodeId, Unary};
use crate::syntax::{MAX_NODES, Names, ReadError};

/// A specification copies its reading's nodes, so each is counted twice.
const BYTES_PER_NODE: usize = 128;

pub(super) struct Builder {
    pub(super) arena: Arena,
    pub(super) names: Names,
    /// Each state's formula, by the number that the file gives the state.
    states: IndexMap<usize, Option<NodeId>>,
    memory: Claim,
    /// The bytes that the reader holds besides the nodes.
    held: usize,
}

impl Builder {
    pub(super) fn new(budget: &Budget) -> Builder {
        Builder {
            arena: Arena::default(),
            names: Names::default(),
            states: IndexMap::new(),
            memory: budget.claim(),
            held: 0,
        }
    }

    /// Charges the budget for one step, for the nodes so far, and for `bytes` more that the reader
    /// is about to hold.
    pub(super) fn charge(&mut self, bytes: usize) -> Budgeted<()> {
        self.held += bytes;
        self.memory.budget().spend(1)?;
        self.memory
            .grow_to(self.held + self.arena.len() * BYTES_PER_NODE)
    }

    fn index(&mut self, state: usize) -> usize {
        let entry = self.states.entry(state);
        let index = entry.index();
        entry.or_default();
        index
    }

    pub(super) fn not(&mut self, formula: NodeId) -> NodeId {
        self.arena.add(Node::Unary(Unary::Not, formula))
    }

    /// "The rest is accepted from `state`", which an empty rest is only if `accepting`.
    pub(super) fn enter(&mut self, state: usize, accepting: bool) -> NodeId {
        let index = self.index(state);
        let mut ways = vec![self.arena.add(Node::NextState(index))];
        ways.extend(accepting.then(|| self.arena.add(Node::Last)));
        self.arena.any(ways)
    }

    /// Tells whether the state was new.
    pub(super) fn define(&mut self, state: usize, formula: NodeId) -> bool {
        let index = self.index(state);
        self.states[index].replace(formula).is_none()
    }

    /// A state that was never defined has no edges.
    pub(super) fn formula_of(&mut self, state: usize) -> NodeId {
        let index = self.index(state);
        self.states[index].unwrap_or_else(|| self.arena.add(Node::Constant(false)))
    }

    pub(super) fn check_size(&self) -> Result<(), ReadError> {
        match self.arena.len() > MAX_NODES {
            true => Err(ReadError::new(
                "the automaton expands past the limit of 5,000,000 nodes",
            )),
            false => Ok(()),
        }
    }

    pub(super) fn finish(mut self, root: NodeId, format: &str) -> Parsed {
        let stuck = self.arena.add(Node::Constant(false));
        let mut states: Vec<_> = self
            .states
            .values()
            .map(|formula| formula.unwrap_or(stuck))
            .collect();
        let language = format!("an automaton in {format}, with {} states", states.len());
        states.resize(states.len().max(1), stuck);
        self.names.used.extend(0..self.names.places.len());
        Parsed {
            formula: Formula {
                states,
                ..Formula::new(self.arena, root)
            },
            clauses: vec![Clause::unplaced(Force::Guarantee, root)],
            quantified: Vec::new(),
            names: self.names,
            declared: Vec::new(),
            parameters: Vec::new(),
            first: None,
            language,
            notes: Vec::new(),
            fixes: Vec::new(),
            suspects: Vec::new(),
            scenery: Default::default(),
            ignores_case: false,
        }
    }
}
