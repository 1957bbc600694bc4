//! The guards of a definition's cases: conditions, and patterns such as `f ~ a U _`.

use super::logic::node;
use super::value::Value;
use super::{Expanded, Expander, Scope};
use crate::formula::{Node, NodeId};
use crate::syntax::document::{ExprId, Shape};
use crate::syntax::error::ReadError;

impl Expander<'_> {
    /// If the guard matches a pattern: its subject and the pattern.
    pub(super) fn pattern_test(&self, guard: ExprId) -> Option<[ExprId; 2]> {
        let expr = self.expr(guard);
        expr.is_operator("~")
            .then(|| [expr.operands[0], expr.operands[1]])
    }

    /// The scope in which to evaluate a case, if its guard admits it.
    pub(super) fn admits(
        &mut self,
        guard: ExprId,
        value: Value,
        scope: Scope,
    ) -> Expanded<Option<Scope>> {
        let formula = self.formula(value, self.expr(guard))?;
        if let Some([_, pattern]) = self.pattern_test(guard) {
            return self.unify(pattern, formula, scope);
        }
        let depends = || {
            ReadError::at(
                &self.expr(guard).span,
                "a guard cannot depend on a signal or on time",
            )
        };
        Ok(self
            .gates
            .truth(formula)
            .ok_or_else(depends)?
            .then_some(scope))
    }

    fn unify(
        &mut self,
        pattern: ExprId,
        formula: NodeId,
        mut scope: Scope,
    ) -> Expanded<Option<Scope>> {
        let mut pending = vec![(pattern, formula)];
        while let Some((pattern, formula)) = pending.pop() {
            let (expr, subject) = (self.expr(pattern), self.gates.arena[formula].clone());
            let mut parts = subject.operands().to_vec();
            self.spend(1 + parts.len(), 0, expr)?;
            match expr.shape {
                Shape::Name => scope = self.bind(expr.text, Value::Formula(formula), scope),
                Shape::Operator if node(expr.text, &parts).as_ref() != Some(&subject) => {
                    return Ok(None);
                }
                Shape::Operator if parts.len() < expr.operands.len() => return Ok(None),
                Shape::Operator => {
                    // A chain groups to the left, so the first name takes whatever is spare.
                    if matches!(subject, Node::And(_) | Node::Or(_)) {
                        let spare = parts.drain(..=parts.len() - expr.operands.len()).collect();
                        parts.insert(0, self.join(expr.text, spare));
                    }
                    pending.extend(expr.operands.iter().copied().zip(parts));
                }
                _ => {
                    return Err(ReadError::at(
                        &expr.span,
                        "a pattern can hold only names and operators",
                    ));
                }
            }
        }
        Ok(Some(scope))
    }
}
