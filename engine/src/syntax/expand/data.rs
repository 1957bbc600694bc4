//! Numbers and sets.

use super::{Expanded, Expander, Value};
use crate::syntax::ReadError;
use crate::syntax::document::{Expr, Shape};

impl Value {
    pub(super) fn mismatch(self, wanted: &str, expr: &Expr) -> ReadError {
        let found = match self {
            Value::Number(number) => &format!("the number {number}"),
            Value::Formula(_) => "a formula",
            Value::Set(_) => "a set",
            Value::Bus(_) => "a whole bus",
            Value::Constant(..) => "a value of an enumeration",
        };
        ReadError::at(
            &expr.span,
            format!("expected {wanted} here, but found {found}"),
        )
    }

    pub(super) fn number(self, expr: &Expr) -> Expanded<i64> {
        match self {
            Value::Number(number) => Ok(number),
            _ => Err(self
                .mismatch("a number", expr)
                .hint("a name is a number only as a parameter or in a range")),
        }
    }

    pub(super) fn set(self, expr: &Expr) -> Expanded<usize> {
        match self {
            Value::Set(set) => Ok(set),
            _ => Err(self.mismatch("a set", expr)),
        }
    }
}

impl Expander<'_> {
    /// The value of an expression on numbers and sets; `None` if it makes a formula instead.
    pub(super) fn compute(&mut self, expr: &Expr, operands: &[Value]) -> Expanded<Option<Value>> {
        let overflow = || ReadError::at(&expr.span, "this number is too large, or divides by zero");
        let number = match (expr.shape, expr.text, operands) {
            (Shape::Number, digits, _) => digits.parse().map_err(|_| overflow())?,
            (Shape::Name | Shape::Member | Shape::Call, ..) => return Ok(None),
            (Shape::Set, ..) => return self.set_of(operands.to_vec(), expr),
            (Shape::Sequence, _, &[first, second, last]) => {
                let numbers = self.sequence(
                    expr,
                    [
                        first.number(expr)?,
                        second.number(expr)?,
                        last.number(expr)?,
                    ],
                )?;
                return self.set_of(numbers, expr);
            }
            (_, "CUP" | "CAP" | "SETMINUS", _) => return self.combine_sets(expr, operands),
            (_, "IN", &[member, set]) => self.sets[set.set(expr)?]
                .binary_search(&member)
                .is_ok()
                .into(),
            (_, "SIZEOF", &[Value::Bus(bus)]) => self.buses[bus].width as i64,
            (_, "SIZEOF", &[other]) => return Err(other.mismatch("a bus", expr)),
            (_, "SIZE", &[set]) => self.sets[set.set(expr)?].len() as i64,
            (_, "MIN" | "MAX", &[set]) => {
                let members = &self.sets[set.set(expr)?];
                let extreme = if expr.text == "MIN" {
                    members.first()
                } else {
                    members.last()
                };
                extreme
                    .ok_or_else(|| ReadError::at(&expr.span, "this set is empty"))?
                    .number(expr)?
            }
            (_, "==" | "!=", [Value::Bus(_), _] | [_, Value::Bus(_)]) => return Ok(None),
            (_, "==" | "!=", [Value::Set(a), Value::Set(b)]) => {
                ((a == b) == (expr.text == "==")).into()
            }
            (Shape::Big, "+" | "*", _) => {
                operands
                    .iter()
                    .try_fold(i64::from(expr.text == "*"), |all, operand| {
                        arithmetic(expr.text, all, operand.number(expr)?).ok_or_else(overflow)
                    })?
            }
            (_, "+" | "-" | "*" | "/" | "%" | "<" | "<=" | ">" | ">=" | "==" | "!=", &[a, b]) => {
                arithmetic(expr.text, a.number(expr)?, b.number(expr)?).ok_or_else(overflow)?
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::Number(number)))
    }

    fn set_of(&mut self, mut members: Vec<Value>, expr: &Expr) -> Expanded<Option<Value>> {
        self.spend(members.len(), 0, expr)?;
        members.sort_unstable();
        members.dedup();
        Ok(Some(Value::Set(self.sets.insert_full(members).0)))
    }

    fn sequence(&mut self, expr: &Expr, [first, second, last]: [i64; 3]) -> Expanded<Vec<Value>> {
        let stride = second.checked_sub(first).filter(|&stride| stride != 0);
        let stride =
            stride.ok_or_else(|| ReadError::at(&expr.span, "the first two members must differ"))?;
        let distance = last.saturating_sub(first);
        let strides = if distance.signum() == -stride.signum() {
            -1
        } else {
            distance.saturating_div(stride)
        };
        self.refuse_if_huge(strides, expr)?;
        Ok((0..=strides)
            .map(|at| Value::Number(first + at * stride))
            .collect())
    }

    fn combine_sets(&mut self, expr: &Expr, operands: &[Value]) -> Expanded<Option<Value>> {
        let mut members = Vec::new();
        for (at, operand) in operands.iter().enumerate() {
            let set = operand.set(expr)?;
            let unites = at == 0 || expr.text == "CUP";
            self.spend(
                if unites {
                    self.sets[set].len()
                } else {
                    members.len()
                },
                0,
                expr,
            )?;
            if unites {
                members.extend(&self.sets[set]);
            } else {
                members.retain(|member| {
                    self.sets[set].binary_search(member).is_ok() == (expr.text == "CAP")
                });
            }
        }
        self.set_of(members, expr)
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
