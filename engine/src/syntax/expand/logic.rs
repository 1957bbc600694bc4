//! Logical and temporal operators.

use super::{Expanded, Expander, Value};
use crate::formula::{Binary, Node, NodeId, Unary};
use crate::syntax::ReadError;
use crate::syntax::document::{Expr, Shape};
use crate::syntax::expression::MAX_NESTING;

/// The node for an operator in its usual spelling, unless it is not a plain one.
pub(super) fn node(operator: &str, operands: &[NodeId]) -> Option<Node> {
    Some(match (operator, operands) {
        ("true" | "false", []) => Node::Constant(operator == "true"),
        ("last", []) => Node::Last,
        ("!", &[a]) => Node::Unary(Unary::Not, a),
        ("X", &[a]) => Node::Unary(Unary::Next, a),
        ("N", &[a]) => Node::Unary(Unary::WeakNext, a),
        ("F", &[a]) => Node::Unary(Unary::Eventually, a),
        ("G", &[a]) => Node::Unary(Unary::Always, a),
        ("->", &[a, b]) => Node::Binary(Binary::Implies, [a, b]),
        ("<->", &[a, b]) => Node::Binary(Binary::Iff, [a, b]),
        ("xor", &[a, b]) => Node::Binary(Binary::Xor, [a, b]),
        ("U", &[a, b]) => Node::Binary(Binary::Until, [a, b]),
        ("R", &[a, b]) => Node::Binary(Binary::Release, [a, b]),
        ("W", &[a, b]) => Node::Binary(Binary::WeakUntil, [a, b]),
        ("M", &[a, b]) => Node::Binary(Binary::StrongRelease, [a, b]),
        ("&", [_, _, ..]) => Node::And(operands.into()),
        ("|", [_, _, ..]) => Node::Or(operands.into()),
        _ => return None,
    })
}

impl Expander<'_> {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let of = |operand: &NodeId| self.truths[operand.index()];
        let truth = match &node {
            Node::Constant(value) => Some(*value),
            Node::Unary(Unary::Not, a) => of(a).map(|a| !a),
            Node::Binary(Binary::Implies, [a, b]) => of(a).zip(of(b)).map(|(a, b)| !a || b),
            Node::Binary(Binary::Iff, [a, b]) => of(a).zip(of(b)).map(|(a, b)| a == b),
            Node::And(operands) => operands.iter().try_fold(true, |all, a| Some(of(a)? && all)),
            Node::Or(operands) => operands
                .iter()
                .try_fold(false, |any, a| Some(of(a)? || any)),
            _ => None,
        };
        let id = self.arena.add(node);
        self.truths.resize(self.arena.len(), truth);
        id
    }

    pub(super) fn formula(&mut self, value: Value, expr: &Expr) -> Expanded<NodeId> {
        match value {
            Value::Formula(formula) => Ok(formula),
            Value::Number(value @ (0 | 1)) => Ok(self.add(Node::Constant(value == 1))),
            _ => Err(value.mismatch("a formula", expr)),
        }
    }

    pub(super) fn join(&mut self, operator: &str, operands: Vec<NodeId>) -> NodeId {
        match operands[..] {
            [only] => only,
            _ => self.add(node(operator, &operands).unwrap_or(Node::Constant(operator == "&"))),
        }
    }

    pub(super) fn connect(&mut self, expr: &Expr, operands: &[Value]) -> Expanded<NodeId> {
        let counts = matches!(expr.text, "exactly_one" | "at_most_one");
        if expr.shape == Shape::Call && !counts {
            return Err(
                ReadError::at(&expr.span, format!("`{}` is not defined", expr.text))
                    .hint("the prefix operators are ! X N F G"),
            );
        }
        let formulas = operands
            .iter()
            .map(|&value| self.formula(value, expr))
            .collect::<Expanded<Vec<_>>>()?;
        match (node(expr.text, &formulas), expr.text) {
            (Some(node), _) => Ok(self.add(node)),
            (None, "&" | "|") => Ok(self.join(expr.text, formulas)),
            (None, "<->") => {
                let equal = formulas
                    .windows(2)
                    .map(|pair| self.add(Node::Binary(Binary::Iff, [pair[0], pair[1]])))
                    .collect();
                Ok(self.join("&", equal))
            }
            (None, _) if counts => {
                self.spend(0, 3 * formulas.len(), expr)?;
                Ok(self.one_of(&formulas, expr.text == "exactly_one"))
            }
            (None, other) => Err(ReadError::at(
                &expr.span,
                format!("`{other}` can stand only in the guard of a case"),
            )),
        }
    }

    /// Of linear size, as a knockout: no two neighbouring groups both have a member that holds.
    fn one_of(&mut self, options: &[NodeId], at_least_one: bool) -> NodeId {
        let (mut rules, mut groups) = (Vec::new(), options.to_vec());
        while groups.len() > 1 {
            for &[left, right] in groups.as_chunks().0 {
                let not_right = self.add(Node::Unary(Unary::Not, right));
                rules.push(self.add(Node::Binary(Binary::Implies, [left, not_right])));
            }
            groups = groups
                .chunks(2)
                .map(|pair| self.join("|", pair.into()))
                .collect();
        }
        if at_least_one {
            rules.push(self.join("|", groups));
        }
        self.join("&", rules)
    }

    /// `F[1:3] a` is `X(a | X(a | X a))`, `G` likewise with `&`, and `X[2]` has one bound for both.
    pub(super) fn bounded(
        &mut self,
        expr: &Expr,
        operands: &[Value],
        strong: bool,
    ) -> Expanded<NodeId> {
        let (from, to) = (
            operands[0].number(expr)?,
            operands[operands.len() - 2].number(expr)?,
        );
        let body = self.formula(operands[operands.len() - 1], expr)?;
        if !(0..=to).contains(&from) {
            return Err(ReadError::at(
                &expr.span,
                "the bounds must be in order, and not negative",
            ));
        }
        if to > MAX_NESTING as i64 {
            return Err(ReadError::at(
                &expr.span,
                "this bound means nesting deeper than the limit of 5,000",
            ));
        }
        self.spend(0, (2 * to - from) as usize, expr)?;
        let next = if strong { Unary::Next } else { Unary::WeakNext };
        Ok((0..to).rev().fold(body, |rest, step| {
            let later = self.add(Node::Unary(next, rest));
            if step < from {
                later
            } else {
                self.join(if expr.text == "F" { "|" } else { "&" }, vec![body, later])
            }
        }))
    }
}
