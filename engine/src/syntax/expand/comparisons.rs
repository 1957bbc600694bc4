//! Comparing terms, and refusing a value that lies outside the type that it is compared with.

use super::arithmetic::Integer;
use super::value::{Choice, Value, Values};
use super::{Expanded, Expander};
use crate::formula::{Form, NodeId};
use crate::syntax::document::{Expr, Shape};
use crate::syntax::error::ReadError;
use crate::syntax::near_miss::nearest;

/// A value with the expression that gave it.
pub(super) type Sourced<'a> = (Value, &'a Expr<'a>);

impl<'a> Expander<'a> {
    pub(super) fn comparison(&mut self, expr: &'a Expr<'a>, a: Value, b: Value) -> Expanded<Value> {
        let (left, right) = ((a, self.operand(expr, 0)), (b, self.operand(expr, 1)));
        let holds = match expr.text {
            "==" | "!=" => self.equality(left, right)?,
            _ => {
                let (a, b) = (self.integer(a, left.1)?, self.integer(b, right.1)?);
                if matches!(expr.text, "<" | ">=") {
                    self.gates.less(&a, &b)
                } else {
                    self.gates.less(&b, &a)
                }
            }
        };
        let holds = self
            .gates
            .negated_if(matches!(expr.text, "!=" | "<=" | ">="), holds);
        let fragments = self.infix(a, expr.text, b);
        Ok(self.worded(holds, Form::Infix, fragments))
    }

    pub(super) fn equality(
        &mut self,
        mut left: Sourced<'a>,
        mut right: Sourced<'a>,
    ) -> Expanded<NodeId> {
        if self.choice(left.0).or(self.choice(right.0)).is_some() {
            left.0 = self.as_named(left.0, left.1)?;
            right.0 = self.as_named(right.0, right.1)?;
        }
        self.refuse_outside_type(left, right)?;
        self.refuse_outside_type(right, left)?;
        match (left.0, right.0) {
            (bus, Value::Pattern(kind, at)) => self.has_pattern(bus, (kind, at), left.1),
            (Value::Pattern(kind, at), bus) => self.has_pattern(bus, (kind, at), right.1),
            (a, b) if a.is_sequence() || b.is_sequence() => {
                let mut equal = Vec::new();
                for (a, b) in self.paired(left, right)? {
                    equal.push(self.equality((a, left.1), (b, right.1))?);
                }
                Ok(self.gates.all(&equal))
            }
            (a, b) if let (Some(a), Some(b)) = (self.choice(a), self.choice(b)) => {
                let (fewer, more) = if a.cases.len() < b.cases.len() {
                    (a, b)
                } else {
                    (b, a)
                };
                let shared: Vec<[NodeId; 2]> = fewer
                    .cases
                    .iter()
                    .filter_map(|&(name, guard)| Some([guard, more.guard(name)?]))
                    .collect();
                self.steps += fewer.cases.len();
                let ways: Vec<NodeId> = shared.iter().map(|both| self.gates.all(both)).collect();
                Ok(self.gates.any(&ways))
            }
            (Value::Term(_), Value::Number(number)) => self.has_number(left.0, number, left.1),
            (Value::Number(number), Value::Term(_)) => self.has_number(right.0, number, right.1),
            (
                Value::Formula(_) | Value::Truth(_),
                Value::Formula(_) | Value::Truth(_) | Value::Number(0 | 1),
            )
            | (Value::Number(0 | 1), Value::Formula(_)) => {
                let (a, b) = (
                    self.formula(left.0, left.1)?,
                    self.formula(right.0, right.1)?,
                );
                Ok(self.gates.iff(a, b))
            }
            _ => {
                let (a, b) = (
                    self.integer(left.0, left.1)?,
                    self.integer(right.0, right.1)?,
                );
                Ok(self.gates.equal(&a, &b))
            }
        }
    }

    /// The members of two arrays, tables or tuples, side by side.
    pub(super) fn paired(
        &mut self,
        left: Sourced,
        right: Sourced,
    ) -> Expanded<Vec<(Value, Value)>> {
        let (a, b) = (
            self.members(left.0, left.1)?,
            self.members(right.0, right.1)?,
        );
        if a.len() != b.len() {
            let message = format!(
                "`{}` and `{}` have different sizes: {} and {}",
                self.source(left.1),
                self.source(right.1),
                a.len(),
                b.len()
            );
            let error = ReadError::at(&right.1.extent, message);
            return Err(match (left.0, right.0) {
    (Value::Array(array), one) if !one.is_sequence() => error.hint(format!("to compare every member, write `forall i in 0..{}: {}[i] == …`", self.array(array).1.sizes[0].saturating_sub(1), self.source(left.1))),
    (name, Value::Table(_)) | (Value::Table(_), name) if self.choice(name).is_some() => error.hint("a quoted word in a table is a row of its letters; for a table of values, leave out the quotes"),
    _ => error,
});
        }
        Ok(a.into_iter().zip(b).collect())
    }

    pub(super) fn has_number(
        &mut self,
        value: Value,
        number: i64,
        source: &Expr,
    ) -> Expanded<NodeId> {
        if let Some(&known) = self.equalities.get(&(value, number)) {
            return Ok(known);
        }
        let integer = self.integer(value, source)?;
        let holds = match self.variable_of(value) {
            Some(variable) => match self.position_of(variable, number) {
                Some(position) => self.has_position(variable, position as i64),
                None => self.gates.constant(false),
            },
            None => self.gates.equal(&integer, &Integer::constant(number)),
        };
        self.equalities.insert((value, number), holds);
        let fragments = self.infix(value, "==", Value::Number(number));
        self.worded(holds, Form::Infix, fragments);
        Ok(holds)
    }

    /// Its position among the typed variables, if it is one.
    pub(super) fn variable_of(&self, value: Value) -> Option<usize> {
        match value {
            Value::Term(term) => self.term(term).variable,
            _ => None,
        }
    }

    pub(super) fn choice(&self, value: Value) -> Option<&Choice> {
        match value {
            Value::Term(term) if let Values::Names(choice) = &self.term(term).values => {
                Some(choice)
            }
            _ => None,
        }
    }

    /// A number that a range's variable happens to reach may miss the type: that is just false.
    pub(super) fn refuse_outside_type(
        &self,
        (typed, typed_source): Sourced,
        (value, source): Sourced,
    ) -> Expanded<()> {
        let outside = |value: String, kind: String| {
            ReadError::at(
                &source.extent,
                format!(
                    "`{value}` is not a value of `{}`, whose type is {kind}",
                    self.source(typed_source)
                ),
            )
        };
        match (typed, value, self.choice(typed), self.choice(value)) {
            _ if typed.is_sequence() || value.is_sequence() => Ok(()),
            (.., Some(choice), None) => {
                Err(self.not_a_name(value, Some((choice, typed_source)), source))
            }
            (.., Some(choice), Some(other)) if choice.written.is_empty() => {
                let is_missing = |&name: &usize| choice.guard(name).is_none();
                let names = || other.cases.iter().map(|case| case.0);
                match other.written.iter().copied().find(is_missing).or_else(|| {
                    names()
                        .next()
                        .filter(|_| names().all(|name| is_missing(&name)))
                }) {
                    Some(name) => Err(outside(
                        self.value_names[name].into(),
                        self.listed_names(choice.cases.iter().map(|case| case.0)),
                    )),
                    None => Ok(()),
                }
            }
            (Value::Term(_), Value::Number(number), ..)
                if matches!(typed_source.shape, Shape::Name | Shape::Member)
                    && self.is_declared(typed, typed_source)
                    && self.is_spelled_out(source) =>
            {
                match self.integer(typed, typed_source)? {
                    _ if let Some(variable) = self.variable_of(typed)
                        && self.position_of(variable, number).is_none() =>
                    {
                        Err(outside(
                            number.to_string(),
                            format!("`{}`", self.names.typed[variable].domain),
                        ))
                    }
                    Integer { low, high, .. } if !(low..=high).contains(&number) => {
                        Err(outside(number.to_string(), format!("`{low}..{high}`")))
                    }
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    fn is_declared(&self, value: Value, source: &Expr) -> bool {
        (source.shape == Shape::Member && self.arrays.contains_key(source.text))
            || self.variable_of(value).is_some()
    }

    /// Whether an expression is made of numbers and parameters alone.
    fn is_spelled_out(&self, expr: &Expr) -> bool {
        const MAX_LOOKED_AT: usize = 16;
        let mut pending = vec![expr];
        for _ in 0..MAX_LOOKED_AT {
            let Some(expr) = pending.pop() else {
                return true;
            };
            match expr.shape {
                Shape::Number => {}
                Shape::Name
                    if self.globals.contains_key(expr.text)
                        && !self
                            .bindings
                            .iter()
                            .rev()
                            .take(MAX_LOOKED_AT)
                            .any(|bound| bound.0 == expr.text) => {}
                Shape::Operator if expr.text != ".." => {
                    pending.extend(expr.operands.iter().map(|&id| self.expr(id)))
                }
                _ => return false,
            }
        }
        false
    }

    /// `wanted` is the term that the value is compared with, if there is one.
    pub(super) fn not_a_name(
        &self,
        value: Value,
        wanted: Option<(&Choice, &Expr)>,
        source: &Expr,
    ) -> ReadError {
        if let Some(error) = self.lacks_type(value) {
            return error;
        }
        let names: Vec<usize> = match wanted {
            Some((choice, _)) => choice.cases.iter().map(|case| case.0).collect(),
            None => (0..self.value_names.len()).collect(),
        };
        let is_bare_name = source.shape == Shape::Name && matches!(value, Value::Formula(_));
        let error = match wanted {
            Some((choice, typed)) if choice.written.is_empty() => {
                let kind = self.listed_names(names.iter().copied());
                ReadError::at(
                    &source.extent,
                    format!(
                        "`{}` is not a value of `{}`, whose type is {kind}",
                        self.source(source),
                        self.source(typed)
                    ),
                )
            }
            _ => self.mismatch(value, "something with named values", source),
        };
        let known = names
            .iter()
            .map(|&name| self.value_names[name])
            .chain(self.names.typed.keys().map(String::as_str));
        error.suggest(nearest(source.text, known).filter(|_| is_bare_name))
    }
}
