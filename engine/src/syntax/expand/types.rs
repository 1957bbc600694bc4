//! The types of variables, and the terms that their bits make.

use rustc_hash::FxHashSet;

use super::arithmetic::{Integer, width};
use super::declarations::{Declared, spelled, spelled_value};
use super::value::{Choice, Term, Value, Values, text};
use super::{Expanded, Expander};
use crate::formula::{Form, Node, NodeId};
use crate::syntax::document::{Expr, ExprId, Shape, Type};
use crate::syntax::error::ReadError;
use crate::syntax::lexer::unquoted;
use crate::syntax::near_miss::nearest;
use crate::syntax::print::quoted;
use crate::variable::Domain;

/// Controls list a variable's values, and a DFA that remembers it has a state for each.
pub(super) const MAX_VALUES: u64 = 65_536;

impl<'a> Expander<'a> {
    pub(super) fn domain(&mut self, written: ExprId) -> Expanded<Domain> {
        let expr = match self.expr(written) {
            Expr {
                shape: Shape::Name,
                text,
                ..
            } if let Some(&(_, body)) = self.definitions.get(text) => self.expr(body),
            expr => expr,
        };
        let domain = match (expr.shape, expr.text) {
            (Shape::Name, "bool" | "boolean") => Domain::Boolean,
            (Shape::Operator, "..") => {
                let mut bound = |id| {
                    self.evaluate(id)
                        .and_then(|value| self.number(value, self.expr(id)))
                };
                Domain::Range(bound(expr.operands[0])?, bound(expr.operands[1])?)
            }
            (Shape::Set, _)
                if !expr.operands.is_empty()
                    && expr.operands.iter().all(|&id| self.is_numeric(id)) =>
            {
                self.numbers(written)?
            }
            (Shape::Sequence, _) => self.numbers(written)?,
            (Shape::Set, _) => Domain::Named(self.declare_values(expr)?),
            _ => return Err(self.not_a_type(expr)),
        };
        let refusal = match domain {
            Domain::Range(low, high) if low > high => {
                format!("the type `{low}..{high}` has no values")
            }
            Domain::Named(ref names) if names.is_empty() => "this type has no values".into(),
            Domain::Range(low, high) if low.abs_diff(high) < MAX_VALUES => return Ok(domain),
            Domain::Boolean | Domain::Named(_) | Domain::Numbers(_)
                if domain.size() as u64 <= MAX_VALUES =>
            {
                return Ok(domain);
            }
            _ => "this type has more values than the limit of 65,536".into(),
        };
        Err(ReadError::at(&expr.extent, refusal))
    }

    fn not_a_type(&self, expr: &'a Expr<'a>) -> ReadError {
        let error = ReadError::at(
            &expr.extent,
            "expected a type: a range such as `0..3`, or values such as `{up, down}`",
        );
        let written = |at: usize| self.written(self.operand(expr, at));
        let likely = match (expr.shape, &expr.operands[..]) {
            (Shape::Tuple, &[a, ..]) if self.expr(a).is_operator("..") => return error.hint("declare a variable for each part, as in `x: 0..2, y: 0..2`; `(x, y)` then speaks of both"),
(Shape::Table | Shape::Tuple, &[a, b]) if self.is_numeric(a) && self.is_numeric(b) => {
                format!("{}..{}", written(0), written(1))
            }
            (Shape::Operator, [_, _])
                if expr.text == "-" && self.operand(expr, 0).shape == Shape::Number =>
            {
                format!("{}..{}", written(0), written(1))
            }
            (Shape::Table | Shape::Tuple, all) => format!(
                "{{{}}}",
                (0..all.len()).map(written).collect::<Vec<_>>().join(", ")
            ),
            (Shape::Operator, [_, _]) if expr.text == "==" => {
                let declaration = self.document.declarations.iter().find(
                    |it| matches!(it.kind, Type::Written(id) if self.expr(id).span == expr.span),
                );
                let name = declaration.map_or("x", |it| self.expr(it.name).text);
                let error = error.hint(format!(
                    "the first value is a statement of its own: `init {name} == {}`",
                    written(1)
                ));
                let line_end = self.document.text[expr.extent.end..]
                    .find('\n')
                    .map_or(self.document.text.len(), |at| expr.extent.end + at);
                let rest = &self.document.text[expr.extent.end..line_end];
                return error.fix(
                    expr.extent.start..line_end,
                    format!("{}{rest}\ninit {name} == {}", written(0), written(1)),
                );
            }
            (Shape::Name, _) if matches!(expr.text, "int" | "integer" | "nat") => {
                return error.hint("a number needs its least and its greatest value");
            }
            (Shape::Number, _) => format!("0..{}-1", expr.text),
            (Shape::Name, _) if self.later_parameters.contains_key(expr.text) => {
                format!("0..{}-1", expr.text)
            }
            (Shape::Call, [_]) if expr.text == "range" => format!("0..{}-1", written(0)),
            (Shape::Name, _) => {
                return error.suggest(nearest(
                    expr.text,
                    self.definitions.keys().copied().chain(["bool"]),
                ));
            }
            _ => return error,
        };
        error.suggest(Some(likely))
    }

    /// Whether a member of a type is a number, and not a name for a value.
    fn is_numeric(&self, id: ExprId) -> bool {
        match self.expr(id) {
            name if name.shape == Shape::Name => self.later_parameters.contains_key(name.text),
            other => other.shape == Shape::Number || !other.operands.is_empty(),
        }
    }

    fn numbers(&mut self, written: ExprId) -> Expanded<Domain> {
        let (value, source) = (self.evaluate(written)?, self.expr(written));
        let members = self.lists[self.set(value, source)?].iter();
        let numbers = members
            .map(|&member| self.number(member, source))
            .collect::<Expanded<Vec<_>>>()?;
        Ok(match numbers[..] {
            [] => Domain::Named(Vec::new()),
            [low, .., high] if low.abs_diff(high) >= numbers.len() as u64 => {
                Domain::Numbers(numbers)
            }
            _ => Domain::Range(numbers[0], numbers[numbers.len() - 1]),
        })
    }

    /// Where a number is in a variable's type.
    pub(super) fn position_of(&self, variable: usize, number: i64) -> Option<usize> {
        match &self.names.typed[variable].domain {
            Domain::Range(low, high) => (*low..=*high)
                .contains(&number)
                .then(|| low.abs_diff(number) as usize),
            Domain::Numbers(numbers) => numbers.binary_search(&number).ok(),
            _ => None,
        }
    }

    /// The text of an expression, if it is a number in its usual spelling, such as `2` or `-1`.
    fn numeral(&self, expr: &Expr) -> Option<&'a str> {
        let text = self.written(expr);
        let number: i64 = text.parse().ok()?;
        (number.to_string() == text).then_some(text)
    }

    fn declare_values(&mut self, set: &Expr) -> Expanded<Vec<String>> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        for value in set
            .operands
            .iter()
            .map(|&id| self.expr(id))
            .collect::<Vec<_>>()
        {
            let numeral = self.numeral(value);
            let name = numeral.unwrap_or(value.text);
            let refusal = if value.shape == Shape::Operator && value.operands.is_empty() {
                ReadError::at(
                    &value.extent,
                    format!(
                        "`{}` is a word of the language, so as a value it needs quotes",
                        value.text
                    ),
                )
                .hint("rename it, or put it in quotes wherever it is this value")
                .fix(value.extent.clone(), quoted(value.text))
            } else if (value.shape != Shape::Name && numeral.is_none())
                || name.contains(char::is_control)
            {
                ReadError::at(
                    &value.extent,
                    "a type with names may have only names and plain numbers, as in `{none, 0, 1}`",
                )
            } else if !seen.insert(name) {
                ReadError::at(&value.span, format!("`{name}` is in this type twice"))
            } else if self.later_parameters.contains_key(value.text)
                || self.definitions.contains_key(value.text)
            {
                ReadError::at(
                    &value.span,
                    format!(
                        "`{}` is a parameter or a definition, so it cannot be a value too",
                        value.text
                    ),
                )
            } else {
                names.push(unquoted(name, self.document.grammar));
                let constant = self.named_value(name);
                self.globals.insert(name, constant);
                continue;
            };
            return Err(refusal);
        }
        Ok(names)
    }

    pub(super) fn refuse_ambiguous_values(&self, declared: &[Declared]) -> Expanded<()> {
        match declared
            .iter()
            .find(|(name, ..)| matches!(self.globals.get(name.as_str()), Some(Value::Term(_))))
        {
            Some((name, _, span)) => Err(ReadError {
                span: span.clone(),
                ..ReadError::new(format!(
                    "`{name}` is a value of a type, so it cannot be a variable too"
                ))
                .hint("rename one of them")
            }),
            None => Ok(()),
        }
    }

    pub(super) fn declare_variable(
        &mut self,
        name: &str,
        array: &str,
        domain: &Domain,
        expr: &Expr,
    ) -> Expanded<()> {
        if self
            .names
            .typed
            .get(name)
            .is_some_and(|known| known.domain == *domain)
        {
            return Ok(());
        }
        self.refuse_if_taken([&name.to_owned()].into_iter(), expr)?;
        let last = domain.size() as i64 - 1;
        self.names.add_variable(name, domain.clone(), &expr.span)?;
        let variable = self.variables.len();
        let shown = name[array.len()..]
            .split('_')
            .skip(1)
            .fold(spelled(array), |shown, index| format!("{shown}[{index}]"));
        let code = self.code(variable);
        let values = match domain {
            Domain::Named(names) => {
                let mut cases = Vec::new();
                for (position, value) in names.iter().enumerate() {
                    self.spend(1 + value.len(), 0, expr)?;
                    let guard = self.has_position(variable, position as i64);
                    self.word_value(guard, &shown, &spelled_value(value));
                    cases.push((self.value_index(value), guard));
                }
                cases.sort_unstable();
                Values::Names(Choice {
                    cases,
                    written: Vec::new(),
                })
            }
            Domain::Numbers(numbers) => {
                let (low, high) = (numbers[0], numbers[numbers.len() - 1]);
                self.spend(numbers.len() * width(low, high), 0, expr)?;
                let mut cases = Vec::new();
                for (position, &number) in numbers.iter().enumerate() {
                    self.spend(1, 0, expr)?;
                    let guard = self.has_position(variable, position as i64);
                    self.word_value(guard, &shown, &number.to_string());
                    cases.push((guard, Integer::constant(number)));
                }
                let cases: Vec<_> = cases
                    .iter()
                    .map(|(guard, number)| (*guard, number))
                    .collect();
                Values::Numbers(self.gates.select_within(&cases, low, high))
            }
            _ => {
                let low = if let Domain::Range(low, _) = domain {
                    *low
                } else {
                    0
                };
                if last == 1 {
                    self.word_value(code.digits[0], &shown, &(low + 1).to_string());
                }
                let digits = self.gates.saturated(&code.digits, last);
                Values::Numbers(Integer {
                    low,
                    high: low + last,
                    digits,
                })
            }
        };
        let term = self.add_term(
            Term {
                values,
                variable: Some(variable),
            },
            Form::Closed,
            vec![text(shown)],
        );
        self.variables.push(term);
        self.spend(0, 0, expr)
    }

    fn value_index(&self, name: &str) -> usize {
        let escaped = || {
            self.value_names
                .iter()
                .position(|written| unquoted(written, self.document.grammar) == name)
        };
        self.value_names
            .get_index_of(name)
            .or_else(escaped)
            .expect("a type's values are declared with it")
    }

    fn word_value(&mut self, guard: NodeId, variable: &str, value: &str) {
        self.worded(
            guard,
            Form::Infix,
            vec![text(format!("{variable} == {value}"))],
        );
    }

    /// The number that a variable's bits spell. It may be past the end of its type.
    fn code(&mut self, variable: usize) -> Integer {
        let bits = self.names.typed[variable].bits.clone();
        let digits: Vec<NodeId> = bits
            .into_iter()
            .rev()
            .map(|bit| self.gates.add(Node::Proposition(bit)))
            .collect();
        Integer {
            low: 0,
            high: (1 << digits.len()) - 1,
            digits,
        }
    }

    /// "The variable has the value at this position in its type."
    pub(super) fn has_position(&mut self, variable: usize, position: i64) -> NodeId {
        let (code, last) = (
            self.code(variable),
            self.names.typed[variable].domain.size() as i64 - 1,
        );
        self.gates.within(
            &code,
            position,
            if position == last {
                code.high
            } else {
                position
            },
        )
    }
}
