//! What stands in the square brackets of a big operator: ranges, and conditions on them.

use super::value::Value;
use super::{Expanded, Expander};
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, ExprId, Shape};
use crate::syntax::error::ReadError;

/// What is left for the variable of a big operator to run through.
#[derive(Clone, Copy)]
pub(super) enum Items {
    Numbers { next: i64, end: i64 },
    Members { set: usize, next: usize },
}

/// `low <= i < high`, or `i in set`.
pub(super) struct Range<'a> {
    pub(super) variable: &'a str,
    pub(super) sources: Vec<ExprId>,
    /// What to add to each bound to get a half-open range.
    offsets: [i64; 2],
}

impl<'a> Expander<'a> {
    /// The range at a position in the brackets, or `None` for a condition.
    pub(super) fn range(&self, big: &Expr, at: usize) -> Expanded<Option<Range<'a>>> {
        let range = self.as_range(big.operands[at]);
        if range.is_none() && at == 0 {
            return Err(ReadError::at(
                &self.expr(big.operands[0]).extent,
                "expected a range such as `[0 <= i < n]`",
            ));
        }
        // In `[0 <= i < n, i in {1, 2}]` the second only narrows the first.
        let is_bound = |variable| {
            (big.operands[..at].iter().rev().take(16)).any(|&earlier| {
                self.as_range(earlier)
                    .is_some_and(|range| range.variable == variable)
            })
        };
        Ok(range.filter(|range| {
            range.sources.len() == 2
                || self.document.grammar == Grammar::Tlsf
                || !is_bound(range.variable)
        }))
    }

    fn as_range(&self, id: ExprId) -> Option<Range<'a>> {
        let name = |id| {
            Some(self.expr(id))
                .filter(|expr| expr.shape == Shape::Name)
                .map(|expr| expr.text)
        };
        let less =
            |id| Some(self.expr(id)).filter(|expr| expr.is_operator("<") || expr.is_operator("<="));
        if self.expr(id).is_operator("IN") {
            let sides = &self.expr(id).operands;
            return Some(Range {
                variable: name(sides[0])?,
                sources: vec![sides[1]],
                offsets: [0; 2],
            });
        }
        let outer = less(id)?;
        let inner = less(outer.operands[0])?;
        Some(Range {
            variable: name(inner.operands[1])?,
            sources: vec![inner.operands[0], outer.operands[1]],
            offsets: [inner.text == "<", outer.text == "<="].map(i64::from),
        })
    }

    /// `values` are those of the range's sources.
    pub(super) fn items(&mut self, range: &Range, values: &[Value], big: &Expr) -> Expanded<Items> {
        let source = |at: usize| self.expr(range.sources[at]);
        if let [set] = *values {
            return Ok(Items::Members {
                set: self.set(set, source(0))?,
                next: 0,
            });
        }
        let bound = |at: usize| {
            Ok::<_, ReadError>(
                self.number(values[at], source(at))?
                    .saturating_add(range.offsets[at]),
            )
        };
        let (next, end) = (bound(0)?, bound(1)?);
        self.refuse_if_huge(end.saturating_sub(next), big)?;
        Ok(Items::Numbers { next, end })
    }

    pub(super) fn meets(&mut self, condition: &Expr, value: Value) -> Expanded<bool> {
        let formula = self.formula(value, condition)?;
        self.gates.truth(formula).ok_or_else(|| {
            ReadError::at(
                &condition.extent,
                "a condition in a range cannot depend on a variable or on time",
            )
            .hint("move it into the formula after the range")
        })
    }

    pub(super) fn next_item(&self, items: Items) -> Option<(Value, Items)> {
        match items {
            Items::Numbers { next, end } => (next < end).then(|| {
                (
                    Value::Number(next),
                    Items::Numbers {
                        next: next + 1,
                        end,
                    },
                )
            }),
            Items::Members { set, next } => Some((
                *self.sets[set].get(next)?,
                Items::Members {
                    set,
                    next: next + 1,
                },
            )),
        }
    }
}
