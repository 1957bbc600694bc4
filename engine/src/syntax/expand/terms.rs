//! Operators on terms: arithmetic, counting and conditionals.

use std::collections::BTreeMap;

use super::arithmetic::{Integer, width};
use super::constants::too_large;
use super::value::{Choice, Value, Values, text};
use super::{Expanded, Expander};
use crate::formula::{Form, Fragment, NodeId};
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, Shape};
use crate::syntax::error::ReadError;
use crate::syntax::words::FUNCTIONS;

/// Whatever the order of their bits, the diagram of a product grows with its pairs of values.
const MAX_PAIRS: u128 = 65_536;

impl<'a> Expander<'a> {
    /// `None` if the expression is not one on terms, or has only constants to work on.
    pub(super) fn on_terms(
        &mut self,
        expr: &'a Expr<'a>,
        operands: &[Value],
    ) -> Expanded<Option<Value>> {
        let is_constant =
            |value: &Value| matches!(value, Value::Number(_) | Value::Truth(_) | Value::Set(_));
        Ok(Some(match (expr.shape, expr.text, operands) {
            (Shape::Call | Shape::Big, "distinct", _) => self.distinct(expr, operands)?,
            (Shape::Call | Shape::Big, "all" | "any", _) => {
                let formulas = self.counted_formulas(expr, operands)?;
                Value::Formula(self.join(if expr.text == "all" { "&" } else { "|" }, formulas))
            }
            (Shape::Call, "size" | "len", &[table]) => self.size(expr, table)?,
            (Shape::Call, "mod", [_, _]) => self.calculation(expr, "%", operands)?,
            (Shape::Call, "size" | "len" | "mod", _) => {
                return Err(ReadError::at(
                    &expr.extent,
                    "`size` takes one table, and `mod` two numbers",
                ));
            }
            (Shape::Call | Shape::Big, name, _) if FUNCTIONS.contains(&name) => {
                self.function(expr, operands)?
            }
            (Shape::Operator, "IN", &[member, set]) if self.document.grammar != Grammar::Tlsf => {
                self.membership(expr, member, set)?
            }
            _ if operands.iter().all(is_constant) => return Ok(None),
            (Shape::Operator, "==" | "!=" | "<" | "<=" | ">" | ">=", &[a, b]) => {
                self.comparison(expr, a, b)?
            }
            (Shape::Operator, "-", [Value::Formula(_), _])
                if let Some(error) = self.hyphenated(expr) =>
            {
                return Err(error);
            }
            (Shape::Operator, "+" | "-" | "*" | "/" | "%", _) => {
                self.calculation(expr, expr.text, operands)?
            }
            (Shape::Operator, "..", _) => {
                for (at, &end) in operands.iter().enumerate() {
                    self.integer(end, self.operand(expr, at))?;
                }
                Value::Between(self.list(operands.into(), expr)?)
            }
            (Shape::Big, "+", _) => self.function(expr, operands)?,
            _ => return Ok(None),
        }))
    }

    fn calculation(
        &mut self,
        expr: &'a Expr<'a>,
        operator: &str,
        operands: &[Value],
    ) -> Expanded<Value> {
        let a = self.integer(operands[0], self.operand(expr, 0))?;
        let Some(&right) = operands.get(1) else {
            let (negative, fragments) = (
                self.gates.negative(&a).ok_or_else(|| too_large(expr))?,
                vec![text("-"), self.piece(operands[0])],
            );
            return Ok(self.computed(Values::Numbers(negative), Form::Prefix, fragments));
        };
        let mut b = self.integer(right, self.operand(expr, 1))?;
        if matches!(operator, "/" | "%") && b.low <= 0 {
            b = self.gates.narrowed(&b, 1, i64::MAX).unwrap_or(b);
        }
        let result = match operator {
            "+" => self.gates.plus(&a, &b),
            "-" => self.gates.minus(&a, &b),
            _ if a.size().min(b.size()) > 1 && a.size().saturating_mul(b.size()) > MAX_PAIRS => {
                return Err(ReadError::at(&expr.extent, "this product or quotient of variables has more pairs of values than the limit of 65,536")
                    .hint("narrow their types"));
            }
            "*" => self.gates.times(&a, &b),
            _ if (b.low..=b.high).contains(&0) => {
                let divisor = self.operand(expr, 1);
                return Err(ReadError::at(
                    &divisor.extent,
                    format!(
                        "`{}` can be 0, so this divides by zero",
                        self.source(divisor)
                    ),
                ));
            }
            "/" => self.gates.divide(&a, &b).map(|[quotient, _]| quotient),
            _ => self.gates.divide(&a, &b).map(|[_, remainder]| remainder),
        };
        let fragments = self.infix(operands[0], operator, right);
        Ok(self.computed(
            Values::Numbers(result.ok_or_else(|| too_large(expr))?),
            Form::Infix,
            fragments,
        ))
    }

    fn function(&mut self, expr: &'a Expr<'a>, operands: &[Value]) -> Expanded<Value> {
        let name = if expr.text == "+" { "sum" } else { expr.text };
        let mut numbers: Vec<Integer> = match name {
            "count" => {
                let formulas = self.counted_formulas(expr, operands)?;
                let indicator = |formula| {
                    self.gates
                        .truth(formula)
                        .map_or(Integer::indicator(formula), |truth| {
                            Integer::constant(truth.into())
                        })
                };
                formulas.into_iter().map(indicator).collect()
            }
            _ => (self.spread(expr, operands)?.into_iter())
                .map(|(value, source)| self.integer(value, source))
                .collect::<Expanded<_>>()?,
        };
        match (name, &numbers[..]) {
            ("abs", [only]) => {
                numbers = vec![self.gates.absolute(only).ok_or_else(|| too_large(expr))?]
            }
            ("abs", _) => return Err(ReadError::at(&expr.span, "`abs` takes one number")),
            ("min" | "max", []) => {
                return Err(ReadError::at(
                    &expr.span,
                    format!("`{name}` of nothing has no value"),
                ));
            }
            _ => {}
        }
        // In pairs, as a knockout, so that written out the formula stays small.
        while numbers.len() > 1 {
            let (pairs, odd) = numbers.as_chunks();
            let mut winners = Vec::new();
            for [a, b] in pairs {
                self.spend(1, 0, expr)?;
                winners.push(match name {
                    "min" | "max" => self.gates.extreme(a, b, name == "min"),
                    _ => self.gates.plus(a, b).ok_or_else(|| too_large(expr))?,
                });
            }
            numbers = [&winners, odd].concat();
        }
        let fragments = self.listed(&format!("{name}("), operands, ")");
        Ok(self.computed(
            Values::Numbers(numbers.pop().unwrap_or(Integer::constant(0))),
            Form::Closed,
            fragments,
        ))
    }

    pub(super) fn conditional(
        &mut self,
        expr: &'a Expr<'a>,
        operands: &[Value],
    ) -> Expanded<Value> {
        let (condition, then) = (self.formula(operands[0], expr)?, operands[1]);
        let Some(&otherwise) = operands.get(2) else {
            let then = self
                .formula(then, self.operand(expr, 1))
                .map_err(|error| error.hint("an `if` that gives a value needs an `else`"))?;
            return Ok(Value::Formula(
                self.gates.build(|arena| arena.implies(condition, then)),
            ));
        };
        let cases = [
            (condition, then, self.operand(expr, 1)),
            (self.gates.not(condition), otherwise, self.operand(expr, 2)),
        ];
        let fragments = vec![
            text("if "),
            Fragment::Formula(condition),
            text(" then "),
            self.piece(then),
            text(" else "),
            self.piece(otherwise),
        ];
        self.select(&cases, Form::Infix, fragments)
    }

    /// The value whose guard holds. All must be of one kind.
    pub(super) fn select(
        &mut self,
        cases: &[(NodeId, Value, &Expr)],
        form: Form,
        fragments: Vec<Fragment>,
    ) -> Expanded<Value> {
        if cases
            .iter()
            .all(|case| case.1.list().is_some() || case.1.is_sequence())
        {
            return self.either(cases, form, fragments);
        }
        if cases.iter().any(|case| self.choice(case.1).is_some()) {
            let (mut ways, mut written) = (BTreeMap::<usize, Vec<NodeId>>::new(), Vec::new());
            for &(guard, value, source) in cases {
                let value = self.as_named(value, source)?;
                let choice = self
                    .choice(value)
                    .cloned()
                    .ok_or_else(|| self.not_a_name(value, None, source))?;
                self.spend(choice.cases.len(), 0, source)?;
                for (name, has_it) in choice.cases {
                    ways.entry(name)
                        .or_default()
                        .push(self.gates.all(&[guard, has_it]));
                }
                written.extend(choice.written);
            }
            written.sort_unstable();
            written.dedup();
            let cases = ways
                .into_iter()
                .map(|(name, ways)| (name, self.gates.any(&ways)))
                .collect();
            return Ok(self.computed(Values::Names(Choice { cases, written }), form, fragments));
        }
        if !cases.iter().any(|case| matches!(case.1, Value::Term(_)))
            && cases
                .iter()
                .any(|case| matches!(case.1, Value::Formula(_) | Value::Truth(_)))
        {
            let formulas = cases
                .iter()
                .map(|&(guard, value, source)| Ok((guard, self.formula(value, source)?)))
                .collect::<Expanded<Vec<_>>>()?;
            let formula = self.gates.select(&formulas);
            return Ok(self.worded(formula, form, fragments));
        }
        let numbers = cases
            .iter()
            .map(|&(_, value, source)| self.integer(value, source))
            .collect::<Expanded<Vec<_>>>()?;
        let (low, high) = numbers
            .iter()
            .fold((i64::MAX, i64::MIN), |(low, high), number| {
                (low.min(number.low), high.max(number.high))
            });
        self.spend(cases.len() * width(low, high), 0, cases[0].2)?;
        let guarded: Vec<_> = cases.iter().map(|case| case.0).zip(&numbers).collect();
        let number = self.gates.select_within(&guarded, low, high);
        Ok(self.computed(Values::Numbers(number), form, fragments))
    }
}
