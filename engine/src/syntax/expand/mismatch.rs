//! Taking a value as the kind that its place needs, and the type errors when it is another.

use super::arithmetic::Integer;
use super::value::{Value, Values};
use super::{Expanded, Expander};
use crate::formula::{Node, NodeId};
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, Shape};
use crate::syntax::error::ReadError;
use crate::syntax::near_miss::nearest;

const MAX_QUOTED: usize = 60;

impl<'a> Expander<'a> {
    pub(super) fn formula(&mut self, value: Value, expr: &Expr) -> Expanded<NodeId> {
        let error = match value {
            Value::Formula(formula) => return Ok(formula),
            Value::Truth(truth) => return Ok(self.gates.constant(truth)),
            Value::Number(bit @ (0 | 1)) => return Ok(self.gates.constant(bit == 1)),
            Value::Shifted(_) => return self.settled(value, expr),
            // A proposition may share its name with a family.
            Value::Array(array)
                if self.document.grammar != Grammar::Tlsf && !self.array(array).1.is_closed =>
            {
                let name = self.array(array).0.to_owned();
                return self.proposition(&name, expr);
            }
            _ => self.mismatch(value, "a formula", expr),
        };
        let before = self.document.text[..expr.extent.start].trim_end_matches([' ', '(']);
        Err(match value {
            Value::Term(_) if before.ends_with(['X', 'N']) => {
                // In `X x - x`, it is the first `x` that was meant.
                let mut first = expr;
                while first.shape == Shape::Operator
                    && first.operands.len() == 2
                    && !first.is_bracketed
                {
                    first = self.expr(first.operands[0]);
                }
                let name = self.source(first);
                let start = before.trim_end_matches(['X', 'N']).len();
                let error = error.hint(format!(
                    "for its value in the next step, write `{name}'`, or `update {name} = …`"
                ));
                match before.len() - start {
                    1 if !expr.is_bracketed => {
                        error.fix(start..first.extent.end, format!("{}'", self.written(first)))
                    }
                    _ => error,
                }
            }
            Value::Tuple(_) => error.hint("join formulas with `&` or `|`"),
            Value::Term(term) if let Values::Numbers(integer) = &self.term(term).values => {
                let error = error.hint(format!(
                    "compare it, as in `{} == {}`",
                    self.source(expr),
                    integer.high
                ));
                match (integer.low, integer.high, expr.shape) {
                    (0, 1, Shape::Name | Shape::Member) => error.fix(
                        expr.extent.clone(),
                        format!("({} == 1)", self.written(expr)),
                    ),
                    _ => error,
                }
            }
            Value::Term(term) if self.term(term).variable.is_some() => {
                error.hint("compare it with one of its values, using `==`")
            }
            Value::Term(_) => {
                let error = error.hint("compare a variable with it, using `==`");
                let mut owners = self
                    .names
                    .typed
                    .values()
                    .filter(|it| it.domain.position(expr.text).is_some());
                match (owners.next(), owners.next()) {
                    (Some(only), None) => error.fix(
                        expr.extent.clone(),
                        format!("({} == {})", only.name, self.written(expr)),
                    ),
                    _ => error,
                }
            }
            _ => error,
        })
    }

    /// A number that is the same in every step.
    pub(super) fn number(&self, value: Value, expr: &Expr) -> Expanded<i64> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Truth(truth) => Ok(truth.into()),
            Value::Term(term) if matches!(self.term(term).values, Values::Numbers(_)) => {
                let message = format!(
                    "`{}` changes from step to step, but a constant is needed here",
                    self.source(expr)
                );
                Err(ReadError::at(&expr.extent, message)
                    .hint("a bound, a size or a range may use only numbers and parameters"))
            }
            _ => Err(self.not_a_number(value, expr)),
        }
    }

    pub(super) fn integer(&self, value: Value, expr: &Expr) -> Expanded<Integer> {
        match value {
            Value::Term(term) if let Values::Numbers(integer) = &self.term(term).values => {
                Ok(integer.clone())
            }
            _ => self.number(value, expr).map(Integer::constant),
        }
    }

    pub(super) fn set(&self, value: Value, expr: &Expr) -> Expanded<usize> {
        match value {
            Value::Set(set) => Ok(set),
            _ => Err(self.mismatch(value, "a set", expr)),
        }
    }

    fn not_a_number(&self, value: Value, expr: &Expr) -> ReadError {
        let error = self.mismatch(value, "a number", expr);
        let counted = |error: ReadError| {
            let call = |formula: &str| {
                if expr.is_bracketed {
                    format!("count{formula}")
                } else {
                    format!("count({formula})")
                }
            };
            let hint = format!(
                "`{}` is 1 where it holds, and 0 elsewhere",
                call(&self.source(expr))
            );
            error
                .hint(hint)
                .fix(expr.extent.clone(), call(self.written(expr)))
        };
        match (value, expr.shape) {
            _ if let Some(error) = self.lacks_type(value) => error,
            (Value::Formula(_), Shape::Name)
                if self.declaration_of(value).is_some()
                    || self.definitions.contains_key(expr.text) =>
            {
                counted(error)
            }
            (Value::Term(_), _) => error.hint(
                "to give each value a number, write `define cost = {tea: 2, coffee: 3}` and `cost[drink]`",
            ),
            (Value::Formula(_), Shape::Name) => {
                let name = self.source(expr);
                let parameters = self.later_parameters.keys().copied();
                let numbers = parameters.chain(self.names.typed.keys().map(String::as_str));
                ReadError::at(&expr.extent, format!("expected a number here, but `{name}` is not declared as one"))
                    .hint(format!("a constant is declared like `parameter {name} = 3`, and a variable like `inputs {name}: 0..3`"))
                    .suggest(nearest(expr.text, numbers))
            }
            (Value::Formula(_), Shape::Operator) if expr.is_comparison() && !expr.is_bracketed => {
                let error = error.hint("join two comparisons with `&`");
                let (middle, end) = (self.written(self.operand(expr, 1)), expr.extent.end);
                error.fix(end..end, format!(" & {middle}"))
            }
            (Value::Formula(_), _) if expr.looks_one_step() || expr.shape == Shape::Ambiguous => {
                error.hint("for a value in the next step, write `x'`")
            }
            (Value::Formula(_), _) => counted(error),
            _ => error,
        }
    }

    pub(super) fn mismatch(&self, value: Value, wanted: &str, expr: &Expr) -> ReadError {
        let found = match value {
            Value::Number(number) if expr.shape == Shape::Number => {
                return ReadError::at(
                    &expr.extent,
                    format!("expected {wanted} here, but found the number {number}"),
                );
            }
            Value::Number(number) => &format!("the number {number}"),
            Value::Formula(formula)
                if matches!(self.gates.arena[formula], Node::Proposition(_))
                    && expr.shape != Shape::Operator =>
            {
                "a proposition"
            }
            Value::Formula(_) | Value::Truth(_) => "a formula",
            Value::Term(term) => match &self.term(term).values {
                Values::Numbers(integer) => {
                    &format!("a number in {}..{}", integer.low, integer.high)
                }
                Values::Names(choice) if choice.cases.len() == 1 => "a value of a type",
                Values::Names(choice) => &format!(
                    "one of {}",
                    self.listed_names(choice.cases.iter().map(|case| case.0))
                ),
            },
            Value::Set(_) if let Some(slip) = self.remainder_of_set(expr) => return slip,
            Value::Set(_) => "a set",
            Value::Between(_) => "a range",
            Value::Table(_) => "a whole table, or a row of one",
            Value::Tuple(_) => "a tuple",
            Value::Either(_) => "a row or a set that changes from step to step",
            Value::Shifted(_) => return self.mismatch(self.unshifted(value).0, wanted, expr),
            Value::Array(_) if self.document.grammar == Grammar::Tlsf => "a whole bus",
            Value::Array(_) => "a whole array",
            Value::Pattern(..) => "a value of an enumeration",
        };
        ReadError::at(
            &expr.extent,
            format!(
                "expected {wanted} here, but `{}` is {found}",
                self.source(expr)
            ),
        )
    }

    /// `{x - 1, x + 1} % n`, as in a move round a ring.
    fn remainder_of_set(&self, set: &Expr) -> Option<ReadError> {
        let rest = self.document.text[set.extent.end..]
            .trim_start()
            .strip_prefix('%')?
            .trim_start();
        let length = rest
            .find(|it: char| !it.is_alphanumeric() && it != '_')
            .unwrap_or(rest.len());
        let written = self.written(set);
        if length == 0
            || !written.starts_with('{')
            || written.contains("..")
            || rest[length..].starts_with(['(', '['])
        {
            return None;
        }
        let member = |&id: &_| format!("({}) % {}", self.written(self.expr(id)), &rest[..length]);
        let members: Vec<String> = set.operands.iter().map(member).collect();
        let end = self.document.text.len() - rest.len() + length;
        let error = ReadError::at(&set.extent, "`%` applies to a number, not to a set");
        Some(error.fix(set.extent.start..end, format!("{{{}}}", members.join(", "))))
    }

    pub(super) fn listed_names(&self, names: impl Iterator<Item = usize>) -> String {
        let names: Vec<&str> = names.take(20).map(|name| self.value_names[name]).collect();
        format!("`{{{}}}`", names.join(", "))
    }

    pub(super) fn written(&self, expr: &Expr) -> &'a str {
        &self.document.text[expr.extent.clone()]
    }

    /// The text of an expression, short enough for a message.
    pub(super) fn source(&self, expr: &Expr) -> String {
        let text = self.written(expr);
        let line = text.lines().next().unwrap_or_default();
        match &line[..line.floor_char_boundary(MAX_QUOTED)] {
            shown if shown.len() < text.len() => format!("{shown}…"),
            shown => shown.into(),
        }
    }
}
