//! Evaluating parameters, definitions and big operators into a plain formula.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::parser::{Expr, ExprId, Shape};
use super::{Document, ReadError};
use crate::formula::{Arena, Binary, Node, NodeId, Unary};

const MAX_NODES: usize = 5_000_000;
const MAX_PROPOSITIONS: usize = 4096;

#[derive(Clone, Copy)]
enum Value {
    Number(i64),
    Formula(NodeId),
}

/// The innermost of a chain of bound names.
type Scope = Option<usize>;

enum Task {
    Evaluate(ExprId, Scope),
    /// The values of an expression's operands, this many, are on the stack.
    Apply(ExprId, usize),
    /// The bounds of a big operator are on the stack.
    Iterate(ExprId, Scope),
}

pub(crate) struct Expander<'a> {
    document: &'a Document<'a>,
    definitions: FxHashMap<&'a str, (ExprId, ExprId)>,
    pub(crate) parameters: IndexMap<&'a str, i64>,
    pub(crate) arena: Arena,
    /// Each proposition with the place that first names it.
    pub(crate) names: IndexMap<String, Option<Range<usize>>>,
    bindings: Vec<(&'a str, Value, Scope)>,
    nodes: usize,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(
        document: &'a Document<'a>,
        overrides: &[(String, i64)],
    ) -> Result<Self, ReadError> {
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
                return Err(ReadError::at(span, "a definition needs a new name")
                    .hint("as in define left(i) = i - 1"));
            }
        }
        let mut this = Expander {
            document,
            definitions,
            parameters: IndexMap::new(),
            arena: Arena::default(),
            names: IndexMap::new(),
            bindings: Vec::new(),
            nodes: 0,
        };
        for &(name, value) in &document.parameters {
            let value = match overrides.iter().rfind(|given| given.0 == name) {
                Some(given) => given.1,
                None => number(this.evaluate(value)?, &document.expressions[value])?,
            };
            this.parameters.insert(name, value);
        }
        match overrides
            .iter()
            .find(|given| !this.parameters.contains_key(given.0.as_str()))
        {
            Some((name, _)) => Err(ReadError::new(format!("there is no parameter `{name}`"))),
            None => Ok(this),
        }
    }

    pub(crate) fn conjunction(&mut self, lines: &[ExprId]) -> Result<NodeId, ReadError> {
        let mut conjuncts = Vec::new();
        for &line in lines {
            let value = self.evaluate(line)?;
            conjuncts.push(self.formula(value, &self.document.expressions[line])?);
        }
        Ok(self.join("&", conjuncts))
    }

    /// The propositions of a declaration, where `coin[3]` declares three, and its place.
    pub(crate) fn declared(
        &mut self,
        id: ExprId,
    ) -> Result<(Vec<String>, Range<usize>), ReadError> {
        let expr = &self.document.expressions[id];
        let names = match expr.shape {
            Shape::Name => vec![expr.text.to_string()],
            Shape::Member => {
                let size = number(self.evaluate(expr.operands[0])?, expr)?;
                (0..size.min(MAX_PROPOSITIONS as i64 + 1))
                    .map(|index| format!("{}_{index}", expr.text))
                    .collect()
            }
            _ => {
                return Err(ReadError::at(
                    &expr.span,
                    "expected a name, or a family such as coin[3]",
                ));
            }
        };
        Ok((names, expr.span.clone()))
    }

    pub(crate) fn proposition(
        &mut self,
        name: &str,
        span: Option<Range<usize>>,
    ) -> Result<usize, ReadError> {
        if let Some(known) = self.names.get_index_of(name) {
            return Ok(known);
        }
        if self.names.len() == MAX_PROPOSITIONS {
            return Err(ReadError {
                span,
                ..ReadError::new("there are more propositions than the limit of 4,096")
            });
        }
        Ok(self.names.insert_full(name.into(), span).0)
    }

    fn count(&mut self, nodes: usize, expr: &Expr) -> Result<(), ReadError> {
        self.nodes = self.nodes.saturating_add(nodes);
        if self.nodes > MAX_NODES {
            return Err(ReadError::at(
                &expr.span,
                "the formula expands past the limit of 5,000,000 nodes",
            )
            .hint("look for a huge range, or a definition that uses itself"));
        }
        Ok(())
    }

    fn bind(&mut self, name: &'a str, value: Value, outer: Scope) -> Scope {
        self.bindings.push((name, value, outer));
        Some(self.bindings.len() - 1)
    }

    fn lookup(&self, name: &str, scope: Scope) -> Option<Value> {
        let mut chain =
            std::iter::successors(scope, |&at| self.bindings[at].2).map(|at| self.bindings[at]);
        chain
            .find(|binding| binding.0 == name)
            .map(|binding| binding.1)
            .or_else(|| self.parameters.get(name).copied().map(Value::Number))
    }

    /// The parts of `low <= i < high`: the inner comparison and the outer one.
    fn range(&self, big: &Expr) -> Result<[&'a Expr<'a>; 2], ReadError> {
        let expressions = &self.document.expressions;
        let comparison = |id: ExprId| {
            Some(&expressions[id])
                .filter(|expr| expr.shape == Shape::Operator && matches!(expr.text, "<" | "<="))
        };
        let parts = comparison(big.operands[0])
            .and_then(|outer| Some([comparison(outer.operands[0])?, outer]));
        parts
            .filter(|[inner, _]| expressions[inner.operands[1]].shape == Shape::Name)
            .ok_or_else(|| ReadError::at(&big.span, "expected a range such as [0 <= i < n]"))
    }

    fn evaluate(&mut self, root: ExprId) -> Result<Value, ReadError> {
        let expressions = &self.document.expressions;
        let (mut tasks, mut values) = (vec![Task::Evaluate(root, None)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(id, scope) => {
                    let expr = &expressions[id];
                    self.count(1, expr)?;
                    if let Some(value) = (expr.shape == Shape::Name)
                        .then(|| self.lookup(expr.text, scope))
                        .flatten()
                    {
                        values.push(value);
                    } else if expr.shape == Shape::Big {
                        let [inner, outer] = self.range(expr)?;
                        tasks.extend([
                            Task::Iterate(id, scope),
                            Task::Evaluate(outer.operands[1], scope),
                            Task::Evaluate(inner.operands[0], scope),
                        ]);
                    } else {
                        tasks.push(Task::Apply(id, expr.operands.len()));
                        tasks.extend(
                            expr.operands
                                .iter()
                                .rev()
                                .map(|&operand| Task::Evaluate(operand, scope)),
                        );
                    }
                }
                Task::Iterate(id, scope) => {
                    let (expr, bounds) = (&expressions[id], values.split_off(values.len() - 2));
                    let [inner, outer] = self.range(expr)?;
                    let low = number(bounds[0], expr)?.saturating_add(i64::from(inner.text == "<"));
                    let high =
                        number(bounds[1], expr)?.saturating_add(i64::from(outer.text == "<="));
                    let size =
                        usize::try_from(high.saturating_sub(low).max(0)).unwrap_or(usize::MAX);
                    self.count(size, expr)?;
                    tasks.push(Task::Apply(id, size));
                    for index in (low..high).rev() {
                        tasks.push(Task::Evaluate(
                            expr.operands[1],
                            self.bind(
                                expressions[inner.operands[1]].text,
                                Value::Number(index),
                                scope,
                            ),
                        ));
                    }
                }
                Task::Apply(id, count) => {
                    let (expr, operands) =
                        (&expressions[id], values.split_off(values.len() - count));
                    match self
                        .definitions
                        .get(expr.text)
                        .filter(|_| matches!(expr.shape, Shape::Name | Shape::Call))
                    {
                        Some(&(head, body)) => {
                            let arguments = &expressions[head].operands;
                            if arguments.len() != count {
                                return Err(ReadError::at(
                                    &expr.span,
                                    format!(
                                        "`{}` takes {} arguments, not {count}",
                                        expr.text,
                                        arguments.len()
                                    ),
                                ));
                            }
                            let scope = arguments.iter().zip(operands).fold(
                                None,
                                |scope, (&name, value)| {
                                    self.bind(expressions[name].text, value, scope)
                                },
                            );
                            tasks.push(Task::Evaluate(body, scope));
                        }
                        None => values.push(self.apply(expr, &operands)?),
                    }
                }
            }
        }
        Ok(values[0])
    }

    fn apply(&mut self, expr: &Expr, operands: &[Value]) -> Result<Value, ReadError> {
        let overflow = || ReadError::at(&expr.span, "this number is too large, or divides by zero");
        let node = match (expr.shape, expr.text) {
            (Shape::Number, digits) => {
                return digits.parse().map(Value::Number).map_err(|_| overflow());
            }
            (Shape::Name, name) => {
                Node::Proposition(self.proposition(name, Some(expr.span.clone()))?)
            }
            (Shape::Member, family) => match number(operands[0], expr)? {
                ..0 => {
                    return Err(ReadError::at(
                        &expr.span,
                        format!("`{family}` is given a negative index"),
                    ));
                }
                index => Node::Proposition(
                    self.proposition(&format!("{family}_{index}"), Some(expr.span.clone()))?,
                ),
            },
            (Shape::Call, name) if !matches!(name, "exactly_one" | "at_most_one") => {
                return Err(
                    ReadError::at(&expr.span, format!("`{name}` is not defined"))
                        .hint("the prefix operators are ! X N F G"),
                );
            }
            (_, "+" | "-" | "*" | "/" | "%" | "<" | "<=" | ">" | ">=" | "==" | "!=") => {
                return arithmetic(
                    expr.text,
                    number(operands[0], expr)?,
                    number(operands[1], expr)?,
                )
                .map(Value::Number)
                .ok_or_else(overflow);
            }
            (_, operator) => {
                let formulas = operands
                    .iter()
                    .map(|&value| self.formula(value, expr))
                    .collect::<Result<Vec<_>, _>>()?;
                let unary = |operator| Node::Unary(operator, formulas[0]);
                let binary = |operator| Node::Binary(operator, [formulas[0], formulas[1]]);
                match operator {
                    "true" | "false" => Node::Constant(operator == "true"),
                    "last" => Node::Last,
                    "!" => unary(Unary::Not),
                    "X" => unary(Unary::Next),
                    "N" => unary(Unary::WeakNext),
                    "F" => unary(Unary::Eventually),
                    "G" => unary(Unary::Always),
                    "->" => binary(Binary::Implies),
                    "<->" => binary(Binary::Iff),
                    "xor" => binary(Binary::Xor),
                    "U" => binary(Binary::Until),
                    "R" => binary(Binary::Release),
                    "W" => binary(Binary::WeakUntil),
                    "M" => binary(Binary::StrongRelease),
                    "&" | "|" => return Ok(Value::Formula(self.join(operator, formulas))),
                    _ => {
                        self.count(4 * formulas.len(), expr)?;
                        return Ok(Value::Formula(
                            self.one_of(&formulas, operator == "exactly_one"),
                        ));
                    }
                }
            }
        };
        Ok(Value::Formula(self.arena.add(node)))
    }

    fn formula(&mut self, value: Value, expr: &Expr) -> Result<NodeId, ReadError> {
        match value {
            Value::Formula(formula) => Ok(formula),
            Value::Number(value @ (0 | 1)) => Ok(self.arena.add(Node::Constant(value == 1))),
            Value::Number(value) => Err(ReadError::at(
                &expr.span,
                format!("expected a formula, but found the number {value}"),
            )),
        }
    }

    fn join(&mut self, operator: &str, operands: Vec<NodeId>) -> NodeId {
        match operands[..] {
            [] => self.arena.add(Node::Constant(operator == "&")),
            [only] => only,
            _ if operator == "&" => self.arena.add(Node::And(operands.into())),
            _ => self.arena.add(Node::Or(operands.into())),
        }
    }

    /// Of linear size: none holds together with an earlier one.
    fn one_of(&mut self, options: &[NodeId], at_least_one: bool) -> NodeId {
        let (mut rules, mut earlier) = (Vec::new(), Vec::new());
        for &option in options {
            if let [any] = earlier[..] {
                let not_option = self.arena.add(Node::Unary(Unary::Not, option));
                rules.push(
                    self.arena
                        .add(Node::Binary(Binary::Implies, [any, not_option])),
                );
            }
            earlier.push(option);
            earlier = vec![self.join("|", earlier)];
        }
        if at_least_one {
            rules.push(self.join("|", earlier));
        }
        self.join("&", rules)
    }
}

fn number(value: Value, expr: &Expr) -> Result<i64, ReadError> {
    match value {
        Value::Number(number) => Ok(number),
        Value::Formula(_) => Err(ReadError::at(
            &expr.span,
            "expected a number here, but found a formula",
        )
        .hint("a name is a number only as a parameter or in a range")),
    }
}

fn arithmetic(operator: &str, a: i64, b: i64) -> Option<i64> {
    let holds = match operator {
        "+" => return a.checked_add(b),
        "-" => return a.checked_sub(b),
        "*" => return a.checked_mul(b),
        "/" => return a.checked_div_euclid(b),
        "%" => return a.checked_rem_euclid(b),
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        "==" => a == b,
        _ => a != b,
    };
    Some(i64::from(holds))
}
