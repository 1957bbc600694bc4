//! Evaluating parameters, definitions, variables and big operators into a plain formula.

mod ambiguity;
mod arithmetic;
mod bounded;
mod buses;
mod clauses;
mod comparisons;
mod constants;
mod declarations;
mod evaluate;
mod gates;
mod knowledge;
mod logic;
mod lookup;
mod membership;
mod mismatch;
mod names;
mod narrowing;
mod past;
mod patterns;
mod ranges;
mod scenery;
mod shifts;
mod slips;
mod strays;
mod suspects;
mod tables;
mod terms;
mod types;
mod updates;
mod value;
mod value_names;

pub(crate) use names::{MAX_PROPOSITIONS, Names};
pub use scenery::{Grid, Lookup, Scenery};

use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::dialect::{Dialect, Grammar};
use super::document::{Document, Expr, ExprId, Shape};
use super::error::ReadError;
use super::hiding::hidden_by_comments;
use super::near_miss::nearest;
use super::text::Text;
use crate::budget::{Budget, Budgeted, Claim, Stop};
use crate::clause::{Clause, Fix, Suspect};
use crate::formula::{Formula, Memory, NodeId, PhraseId, PropositionId, Wording};
use crate::variable::{Player, Role};
use gates::Gates;
use knowledge::Knowledge;
use scenery::Survey;
use shifts::Reach;
use strays::Strays;
use suspects::Watched;
use value::{Array, Term, Value};

pub(crate) const MAX_NODES: usize = 5_000_000;
/// Arithmetic makes no nodes, so it needs a limit of its own.
const MAX_STEPS: usize = 30_000_000;

const MAX_NOTES: usize = 20;

/// Handling a long name takes longer too.
const BYTES_PER_STEP: usize = 16;

/// Estimates of memory. A node is counted twice, since a specification copies its reading's nodes.
const BYTES_PER_NODE: usize = 128;
const BYTES_PER_OPERAND: usize = 8;
const BYTES_PER_PHRASE: usize = 200;
/// For an entry in one of the expander's own tables, such as a binding or the value of a call.
const BYTES_PER_ENTRY: usize = 96;

type Expanded<T> = Result<T, ReadError>;

/// The innermost of a chain of bound names.
type Scope = Option<usize>;

/// What a text says.
pub(crate) struct Expansion {
    /// It has no root yet: that depends on who owns the variables that are updated.
    pub(crate) formula: Formula,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) names: Names,
    pub(crate) roles: Vec<(String, Role, Option<Range<usize>>)>,
    /// The names that Spot's `\forall` hides.
    pub(crate) quantified: Vec<String>,
    pub(crate) parameters: Vec<(String, i64)>,
    pub(crate) first: Option<Player>,
    pub(crate) language: String,
    pub(crate) notes: Vec<String>,
    pub(crate) fixes: Vec<(usize, Fix)>,
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) scenery: Scenery,
}

struct Expander<'a> {
    document: &'a Document<'a>,
    definitions: FxHashMap<&'a str, (ExprId, ExprId)>,
    /// Parameters, and the values of types.
    globals: FxHashMap<&'a str, Value>,
    /// What each parameter is, for one that is used before its turn.
    later_parameters: FxHashMap<&'a str, Result<i64, ExprId>>,
    bindings: Vec<(&'a str, Value, Scope)>,
    /// The value of each call so far: by its body, whether it stood in a condition, and its arguments.
    calls: FxHashMap<(ExprId, bool, Box<[Value]>), Value>,
    /// The members of sets, which are in ascending order, and of tables and tuples.
    lists: IndexSet<Vec<Value>, FxBuildHasher>,
    /// How deep the lists nest that hold others.
    depths: FxHashMap<usize, usize>,
    /// Whether a set has only constants, once that is needed.
    constant_sets: FxHashMap<usize, bool>,
    list_phrases: FxHashMap<Value, PhraseId>,
    /// The letters of the quoted words in tables.
    letters: FxHashMap<&'a str, Value>,
    has_tables: bool,
    /// "This term is that number", for those that have been compared.
    equalities: FxHashMap<(Value, i64), NodeId>,
    shifted: IndexSet<(Value, Reach), FxBuildHasher>,
    knowledge: Knowledge<'a>,
    strays: Strays,
    survey: Survey,
    /// Comparisons and conjuncts, by where their operator or name stands.
    watched: IndexMap<(usize, bool), Watched<'a>, FxBuildHasher>,
    /// Declared arrays, and the rows of them that have been named.
    arrays: IndexMap<String, Array, FxBuildHasher>,
    /// Names that are declared by themselves too, and then mean that proposition.
    shadowed_arrays: FxHashSet<String>,
    /// Each with its words.
    terms: IndexMap<Term, PhraseId, FxBuildHasher>,
    /// The term of each typed variable, in the order of [`Names::typed`].
    variables: Vec<usize>,
    value_names: IndexSet<&'a str, FxBuildHasher>,
    /// By the operands of their `S`.
    memories: IndexMap<[NodeId; 2], Memory, FxBuildHasher>,
    /// What the statement at hand has updated so far.
    updates: Vec<(PropositionId, NodeId)>,
    /// As [`Formula::fixed`].
    fixed: Vec<NodeId>,
    gates: Gates,
    wording: Wording,
    names: Names,
    notes: Vec<String>,
    fixes: Vec<(usize, Fix)>,
    nodes: usize,
    steps: usize,
    memory: Claim,
    /// How many of the steps the budget has been told of.
    charged_steps: usize,
    /// Set once the budget has run out. Some errors are caught to try another reading, and this one
    /// must not be lost in that way.
    stop: Option<Stop>,
}

/// `has_role` tells the names that were given a role outside the text.
pub(crate) fn expand(
    text: &Text,
    dialect: Option<Dialect>,
    overrides: &[(String, i64)],
    has_role: &dyn Fn(&str) -> bool,
    budget: &Budget,
) -> Expanded<Expansion> {
    let mut document_memory = budget.claim();
    let document = text.parse(dialect, has_role, &mut document_memory)?;
    let mut expander = Expander::new(&document, budget)?;
    let mut statements = || -> Expanded<_> {
        expander.declare_listed_values(has_role)?;
        let parameters = expander.parameters(overrides)?;
        let (roles, constraints) = expander.declare()?;
        expander.refuse_bare_values()?;
        let mut clauses = expander
            .clauses(constraints)
            .map_err(|error| expander.diagnosed(error))?;
        expander.bind_claims(&mut clauses)?;
        Ok((parameters, roles, clauses))
    };
    let expanded = statements();
    if let Some(stop) = expander.stop {
        return Err(stop.into());
    }
    let (parameters, mut roles, clauses) = expanded?;
    roles.append(&mut expander.knowledge.outputs);
    expander.note_idle_declarations();
    expander.note_untyped_numbers();
    let suspects = expander.suspects();
    let scenery = expander.scenery();
    let quantified = document
        .quantified
        .iter()
        .map(|&name| expander.quantified_name(name))
        .collect::<Expanded<_>>()?;
    let Expander {
        mut gates,
        memories,
        wording,
        names,
        mut notes,
        fixes,
        knowledge,
        fixed,
        ..
    } = expander;
    let is_known = |name: &str| {
        names.find(name).is_some()
            || !names
                .family(name.split('[').next().unwrap_or(name), false)
                .is_empty()
    };
    let hidden = hidden_by_comments(&document, is_known, &mut notes);
    roles.extend(
        hidden
            .into_iter()
            .map(|name| (name.into(), Role::Hidden, None)),
    );
    let strength = if document.weak_x { "weak" } else { "strong" };
    let no_root_yet = gates.constant(true);
    Ok(Expansion {
        formula: Formula {
            memories: memories.into_values().collect(),
            claims: knowledge.into_claims(),
            fixed,
            wording: Arc::new(wording),
            ..Formula::new(gates.arena, no_root_yet)
        },
        clauses,
        names,
        roles,
        quantified,
        parameters,
        first: document.first,
        language: match document.grammar {
            Grammar::Plain(dialect) => format!("{} dialect; bare X is {strength}", dialect.name()),
            Grammar::Tlsf => format!("TLSF; bare X is {strength}"),
        },
        notes,
        fixes,
        suspects,
        scenery,
    })
}

impl<'a> Expander<'a> {
    fn new(document: &'a Document<'a>, budget: &Budget) -> Expanded<Self> {
        let mut names = Names::default();
        names.folds_case = document.grammar == Grammar::Plain(Dialect::Syft);
        Ok(Expander {
            document,
            definitions: definitions(document)?,
            globals: FxHashMap::default(),
            later_parameters: FxHashMap::default(),
            bindings: Vec::new(),
            calls: FxHashMap::default(),
            lists: IndexSet::default(),
            depths: FxHashMap::default(),
            constant_sets: FxHashMap::default(),
            list_phrases: FxHashMap::default(),
            letters: FxHashMap::default(),
            has_tables: document
                .expressions
                .iter()
                .any(|expr| matches!(expr.shape, Shape::Table | Shape::Tuple)),
            equalities: FxHashMap::default(),
            shifted: IndexSet::default(),
            knowledge: Knowledge::default(),
            strays: Strays::default(),
            survey: Survey::default(),
            watched: IndexMap::default(),
            arrays: IndexMap::default(),
            shadowed_arrays: FxHashSet::default(),
            terms: IndexMap::default(),
            variables: Vec::new(),
            value_names: IndexSet::default(),
            memories: IndexMap::default(),
            updates: Vec::new(),
            fixed: Vec::new(),
            gates: Gates::default(),
            wording: Wording::default(),
            names,
            notes: document.notes.clone(),
            fixes: Vec::new(),
            nodes: 0,
            steps: 0,
            memory: budget.claim(),
            charged_steps: 0,
            stop: None,
        })
    }

    fn parameters(&mut self, overrides: &[(String, i64)]) -> Expanded<Vec<(String, i64)>> {
        let given: FxHashMap<&str, i64> = overrides
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        let written =
            |&(name, value): &(&'a str, ExprId)| (name, given.get(name).copied().ok_or(value));
        self.later_parameters = self.document.parameters.iter().rev().map(written).collect();
        let mut parameters = IndexMap::new();
        for (name, value) in self.document.parameters.iter().map(written) {
            let value = match value {
                Ok(given) => given,
                Err(id) => {
                    let value = self.evaluate(id)?;
                    self.number(value, self.expr(id))?
                }
            };
            self.globals.insert(name, Value::Number(value));
            if parameters.insert(name, value).is_some() {
                self.note(format!(
                    "The parameter `{name}` is set twice. The later value, {value}, was taken."
                ));
                self.calls.clear();
            }
        }
        if let Some((name, _)) = overrides
            .iter()
            .find(|given| !parameters.contains_key(given.0.as_str()))
        {
            let error = ReadError::new(format!("there is no parameter `{name}`"));
            let known: Vec<&str> = parameters.keys().copied().take(10).collect();
            return Err(match nearest(name, parameters.keys().copied()) {
                None if !known.is_empty() => {
                    error.hint(format!("the text has `{}`", known.join("`, `")))
                }
                likely => error.suggest(likely),
            });
        }
        Ok(parameters
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect())
    }

    fn expr(&self, id: ExprId) -> &'a Expr<'a> {
        &self.document.expressions[id]
    }

    /// What gave the value at a position among those of an operator. In a big one, that is its body.
    fn operand(&self, expr: &'a Expr<'a>, at: usize) -> &'a Expr<'a> {
        match expr
            .operands
            .get(at)
            .filter(|_| expr.shape != Shape::Big)
            .or(expr.operands.last())
        {
            Some(&id) => self.expr(id),
            None => expr,
        }
    }

    fn note(&mut self, note: String) {
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn note_with_fixes(&mut self, note: String, fixes: impl IntoIterator<Item = Fix>) {
        let position = self.notes.len();
        self.note(note);
        if self.notes.len() > position {
            self.fixes
                .extend(fixes.into_iter().map(|fix| (position, fix)));
        }
    }

    fn spend(&mut self, steps: usize, nodes: usize, expr: &Expr) -> Expanded<()> {
        self.steps = self.steps.saturating_add(steps);
        self.nodes = self.nodes.saturating_add(nodes);
        let refusal = if self.nodes.max(self.gates.size) > MAX_NODES {
            "the formula expands past the limit of 5,000,000 nodes"
        } else if self.steps.saturating_add(self.gates.work) > MAX_STEPS {
            "expanding the formula takes more than the limit of 30,000,000 steps, for at most 5,000,000 nodes"
        } else {
            return Ok(self
                .charge_budget()
                .inspect_err(|&stop| self.stop = Some(stop))?);
        };
        Err(ReadError::at(&expr.span, refusal)
            .hint("look for a huge range, or a definition that uses itself"))
    }

    /// Tells the budget of the work done and the memory taken since the last call.
    fn charge_budget(&mut self) -> Budgeted<()> {
        let steps = self.steps + self.gates.work + self.gates.arena.len();
        let new_steps = steps.saturating_sub(std::mem::replace(&mut self.charged_steps, steps));
        self.memory.budget().spend(new_steps)?;
        let entries = self.bindings.len()
            + self.calls.len()
            + self.lists.len()
            + self.equalities.len()
            + self.terms.len();
        self.memory.grow_to(
            self.gates.arena.len() * BYTES_PER_NODE
                + self.nodes.max(self.gates.size) * BYTES_PER_OPERAND
                + self.wording.len() * BYTES_PER_PHRASE
                + entries * BYTES_PER_ENTRY,
        )
    }

    fn refuse_if_huge(&mut self, size: i64, expr: &Expr) -> Expanded<()> {
        self.spend(
            0,
            if size > MAX_NODES as i64 {
                usize::MAX
            } else {
                0
            },
            expr,
        )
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
            ..
        } = &document.expressions[head];
        let plain = matches!(shape, Shape::Name | Shape::Call)
            && operands
                .iter()
                .all(|&argument| document.expressions[argument].shape == Shape::Name);
        if !plain || definitions.insert(*text, (head, body)).is_some() {
            return Err(ReadError::at(span, "a definition needs a new name")
                .hint("as in `define left(i) = i - 1`"));
        }
    }
    Ok(definitions)
}
