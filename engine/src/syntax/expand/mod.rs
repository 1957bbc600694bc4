//! Evaluating parameters, definitions and big operators into a plain formula.

mod data;
mod evaluate;
mod logic;
mod names;
mod patterns;
mod signals;

pub(crate) use names::Names;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::document::{Expr, ExprId, Shape};
use super::{Dialect, Document, Grammar, ReadError};
use crate::formula::{Arena, Binary, Node, NodeId, Unary};
use signals::Bus;

pub(crate) const MAX_NODES: usize = 5_000_000;
/// Arithmetic makes no nodes, so it needs a limit of its own.
const MAX_STEPS: usize = 30_000_000;

/// Handling a long name takes longer too.
const BYTES_PER_STEP: usize = 16;

type Expanded<T> = Result<T, ReadError>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    Number(i64),
    Formula(NodeId),
    Set(usize),
    Bus(usize),
    /// An enumeration and one of its values.
    Constant(u32, u32),
}

/// The innermost of a chain of bound names.
type Scope = Option<usize>;

pub(crate) struct Expander<'a> {
    document: &'a Document<'a>,
    definitions: FxHashMap<&'a str, (ExprId, ExprId)>,
    /// Parameters, buses and the values of enumerations.
    globals: FxHashMap<&'a str, Value>,
    bindings: Vec<(&'a str, Value, Scope)>,
    /// Each in ascending order.
    sets: IndexSet<Vec<Value>, FxBuildHasher>,
    buses: Vec<Bus<'a>>,
    /// For each node of the arena, its truth if that is the same on every trace, as a guard's must be.
    truths: Vec<Option<bool>>,
    nodes: usize,
    steps: usize,
    pub(crate) parameters: IndexMap<&'a str, i64>,
    pub(crate) arena: Arena,
    pub(crate) names: Names,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(document: &'a Document<'a>, overrides: &[(String, i64)]) -> Expanded<Self> {
        let mut names = Names::default();
        names.folds_case = document.grammar == Grammar::Plain(Dialect::Syft);
        let mut this = Expander {
            document,
            definitions: definitions(document)?,
            globals: FxHashMap::default(),
            bindings: Vec::new(),
            sets: IndexSet::default(),
            buses: Vec::new(),
            truths: Vec::new(),
            nodes: 0,
            steps: 0,
            parameters: IndexMap::new(),
            arena: Arena::default(),
            names,
        };
        for &(name, value) in &document.parameters {
            let value = match overrides.iter().rfind(|given| given.0 == name) {
                Some(given) => given.1,
                None => this.evaluate(value)?.number(this.expr(value))?,
            };
            this.parameters.insert(name, value);
            this.globals.insert(name, Value::Number(value));
        }
        match overrides
            .iter()
            .find(|given| !this.parameters.contains_key(given.0.as_str()))
        {
            Some((name, _)) => Err(ReadError::new(format!("there is no parameter `{name}`"))),
            None => Ok(this),
        }
    }

    /// The one formula that all the sections make together, as TLSF defines it:
    /// `initially -> preset & (G require & assume -> G assert & guarantee)`.
    pub(crate) fn specification(&mut self) -> Expanded<NodeId> {
        let mut sections = self.declare_signals()?;
        for (section, lines) in sections.iter_mut().zip(&self.document.sections) {
            for &line in lines {
                let value = self.evaluate(line)?;
                section.push(self.formula(value, self.expr(line))?);
            }
        }
        let [
            initially,
            mut preset,
            require,
            mut assert,
            assume,
            guarantee,
        ] = sections;
        if self.document.strict && !assert.is_empty() {
            let (kept, required) = (
                self.join("&", std::mem::take(&mut assert)),
                self.join("&", require.clone()),
            );
            let broken = self.add(Node::Unary(Unary::Not, required));
            preset.push(self.add(Node::Binary(Binary::WeakUntil, [kept, broken])));
        }
        let (assumed, guaranteed) = (
            [self.always(require), assume].concat(),
            [self.always(assert), guarantee].concat(),
        );
        if preset.is_empty() {
            return Ok(self.implication([initially, assumed].concat(), guaranteed));
        }
        if assumed.is_empty() {
            preset.extend(guaranteed);
        } else {
            preset.push(self.implication(assumed, guaranteed));
        }
        Ok(self.implication(initially, preset))
    }

    fn always(&mut self, invariants: Vec<NodeId>) -> Vec<NodeId> {
        invariants
            .into_iter()
            .map(|invariant| self.add(Node::Unary(Unary::Always, invariant)))
            .collect()
    }

    fn implication(&mut self, assumed: Vec<NodeId>, guaranteed: Vec<NodeId>) -> NodeId {
        let guaranteed = self.join("&", guaranteed);
        if assumed.is_empty() {
            return guaranteed;
        }
        let assumed = self.join("&", assumed);
        self.add(Node::Binary(Binary::Implies, [assumed, guaranteed]))
    }

    fn expr(&self, id: ExprId) -> &'a Expr<'a> {
        &self.document.expressions[id]
    }

    fn spend(&mut self, steps: usize, nodes: usize, expr: &Expr) -> Expanded<()> {
        self.steps = self.steps.saturating_add(steps);
        self.nodes = self.nodes.saturating_add(nodes);
        let refusal = if self.nodes > MAX_NODES {
            "the formula expands past the limit of 5,000,000 nodes"
        } else if self.steps > MAX_STEPS {
            "expanding the formula takes more than the limit of 30,000,000 steps, for at most 5,000,000 nodes"
        } else {
            return Ok(());
        };
        Err(ReadError::at(&expr.span, refusal)
            .hint("look for a huge range, or a definition that uses itself"))
    }
}

fn definitions<'a>(document: &'a Document<'a>) -> Expanded<FxHashMap<&'a str, (ExprId, ExprId)>> {
    let mut definitions = FxHashMap::default();
    for &(head, body) in &document.definitions {
        let Expr {
            shape,
            text,
            operands,
            span,
        } = &document.expressions[head];
        let plain = matches!(shape, Shape::Name | Shape::Call)
            && operands
                .iter()
                .all(|&argument| document.expressions[argument].shape == Shape::Name);
        if !plain || definitions.insert(*text, (head, body)).is_some() {
            return Err(
                ReadError::at(span, "a definition needs a new name").hint("as in left(i) = i - 1")
            );
        }
    }
    Ok(definitions)
}
