//! `update` and `fixed`: what a variable is in the next step, if there is one.

use super::comparisons::Sourced;
use super::shifts::Step;
use super::value::{Value, Values, text};
use super::{Expanded, Expander};
use crate::formula::{Form, Node, NodeId, PropositionId, Unary};
use crate::syntax::document::{Expr, Shape};
use crate::syntax::error::ReadError;
use crate::variable::Domain;

impl<'a> Expander<'a> {
    /// Records what each variable must do. Who must see to it is known only once it has a role.
    pub(super) fn update(&mut self, expr: &'a Expr<'a>, operands: &[Value]) -> Expanded<Value> {
        let target = (operands[0], self.operand(expr, 0));
        let (given, reach) = self.unshifted(operands[operands.len() - 1]);
        let given = (given, self.operand(expr, 1));
        self.refuse_unless_variable(expr, target)?;
        self.refuse_strays(reach, expr)?;
        self.note_if_else_is_missing(expr);
        let changes = match expr.text {
            "IN" if matches!(target.0, Value::Tuple(_)) => {
                let (tuple, set) = (self.written(target.1), self.written(given.1));
                let whole = expr.extent.clone();
                return Err(ReadError::at(
                    &target.1.extent,
                    "an `update` with a choice takes one variable at a time",
                )
                .fix(whole, format!("assume G({tuple}' in {set})")));
            }
            "IN" => self
                .members(target.0, target.1)?
                .into_iter()
                .map(|member| (member, given.0))
                .collect(),
            _ => self.paired(target, given)?,
        };
        for (variable, value) in changes {
            let alternatives = if expr.text == "IN" {
                self.alternatives((value, given.1), false)?
            } else {
                vec![(self.gates.constant(true), (value, given.1))]
            };
            let mut ways = Vec::new();
            for (offered, alternative) in alternatives {
                self.spend(1, 0, expr)?;
                let (way, is_total) =
                    self.becomes((variable, target.1), alternative, expr.text == "IN")?;
                ways.push((
                    self.gates.all(&[offered, way]),
                    is_total && self.gates.truth(offered) == Some(true),
                ));
            }
            if ways.iter().all(|&(_, is_total)| !is_total) {
                ways.push((self.gates.add(Node::Last), true));
            }
            let mut step = self
                .gates
                .any(&ways.iter().map(|way| way.0).collect::<Vec<_>>());
            if reach.has_steps() {
                let (last, kept) = (self.gates.add(Node::Last), self.leniently(step, reach));
                step = self.gates.any(&[last, kept]);
            }
            let always = self.gates.add(Node::Unary(Unary::Always, step));
            let mut fragments = vec![
                text(if expr.text == "fixed" {
                    "fixed "
                } else {
                    "update "
                }),
                self.piece(variable),
            ];
            if expr.text != "fixed" {
                fragments.extend([
                    text(if expr.text == "IN" { " in " } else { " = " }),
                    self.piece(value),
                ]);
            }
            self.worded(always, Form::Infix, fragments);
            self.fixed.extend((expr.text == "fixed").then_some(always));
            self.updates
                .extend(self.first_bit(variable).map(|bit| (bit, always)));
        }
        Ok(Value::Truth(true))
    }

    pub(super) fn first_bit(&self, variable: Value) -> Option<PropositionId> {
        match variable {
            Value::Term(term) => Some(self.names.typed[self.term(term).variable?].bits[0]),
            Value::Formula(formula) => match self.gates.arena[formula] {
                Node::Proposition(id)
                    if id < self.names.places.len() && self.names.owner(id).is_none() =>
                {
                    Some(id)
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn refuse_unless_variable(
        &self,
        update: &'a Expr<'a>,
        (target, source): Sourced<'a>,
    ) -> Expanded<()> {
        let name = self.source(source);
        let (what, hint) = match target {
            Value::Array(_) => return Ok(()),
            Value::Tuple(list)
                if self.lists[list]
                    .iter()
                    .all(|&it| self.first_bit(it).is_some()) =>
            {
                return Ok(());
            }
            _ if self.first_bit(target).is_some() => return Ok(()),
            _ if source.shape == Shape::Name && self.later_parameters.contains_key(source.text) => {
                (
                    "is a parameter",
                    "a parameter is the same in every step; declare a variable instead".into(),
                )
            }
            _ if source.shape == Shape::Member
                && let Some(error) = self.update_of_every_member(update, source) =>
            {
                return Err(error);
            }
            _ if source.shape == Shape::Member => (
                "has a variable as an index",
                format!(
                    "update every member, as in `update[0 <= i < n] {0}[i] = if … then … else {0}[i]`",
                    source.text
                ),
            ),
            _ => (
                "is not a variable",
                "declare one with `inputs`, `hidden` or `outputs`".to_owned(),
            ),
        };
        Err(ReadError::at(
            &source.extent,
            format!("`{name}` {what}, so it cannot be updated"),
        )
        .hint(hint))
    }

    /// "The value lies in the variable's type, and the variable has it in any next step"; and whether
    /// the first half always holds. One of several `alternatives` may lie outside the type.
    fn becomes(
        &mut self,
        target: Sourced,
        given: Sourced,
        alternatives: bool,
    ) -> Expanded<(NodeId, bool)> {
        if let Value::Between(ends) = given.0 {
            let next = self.moved(target.0, Step::Next, target.1)?;
            return Ok((self.is_between((next, target.1), ends, given.1)?, false));
        }
        let Value::Term(term) = target.0 else {
            let (proposition, value) = (
                self.formula(target.0, target.1)?,
                self.formula(given.0, given.1)?,
            );
            return Ok((self.copy_digits(&[proposition], &[value]), true));
        };
        let (fits, copied) = match self.term(term).values.clone() {
            Values::Names(own) => {
                let given = (self.as_named(given.0, given.1)?, given.1);
                self.refuse_outside_type(target, given).or_else(|error| {
                    self.choice(given.0)
                        .filter(|_| alternatives)
                        .map(drop)
                        .ok_or(error)
                })?;
                let value = self
                    .choice(given.0)
                    .cloned()
                    .ok_or_else(|| self.not_a_name(given.0, Some((&own, target.1)), given.1))?;
                let (mut strays, mut steps) = (Vec::new(), Vec::new());
                for (name, now) in value.cases {
                    match own.guard(name) {
                        Some(then) => steps.push(self.next_if(now, then)),
                        None => strays.push(now),
                    }
                }
                let strays = self.gates.any(&strays);
                (self.gates.not(strays), self.gates.all(&steps))
            }
            Values::Numbers(own) => {
                let value = self.integer(given.0, given.1)?;
                if !alternatives && (value.high < own.low || value.low > own.high) {
                    let message = format!(
                        "`{}` is never a value of `{}`, whose type is `{}..{}`",
                        self.source(given.1),
                        self.source(target.1),
                        own.low,
                        own.high
                    );
                    return Err(ReadError::at(&given.1.extent, message));
                }
                let digits = self.gates.above(&value, own.low, own.digits.len());
                let fits = match self
                    .variable_of(target.0)
                    .map(|at| self.names.typed[at].domain.clone())
                {
                    Some(Domain::Numbers(numbers)) if given.0 != target.0 => {
                        self.refuse_outside_type(target, given)?;
                        let mut ways = Vec::new();
                        for number in numbers {
                            self.spend(1, 0, given.1)?;
                            ways.push(self.has_number(given.0, number, given.1)?);
                        }
                        self.gates.any(&ways)
                    }
                    _ => self.gates.within(&value, own.low, own.high),
                };
                (fits, self.copy_digits(&own.digits, &digits))
            }
        };
        Ok((
            self.gates.all(&[fits, copied]),
            self.gates.truth(fits) == Some(true),
        ))
    }

    fn copy_digits(&mut self, target: &[NodeId], value: &[NodeId]) -> NodeId {
        let mut steps = Vec::new();
        for (&then, &now) in target.iter().zip(value).rev() {
            let (not_now, not_then) = (self.gates.not(now), self.gates.not(then));
            steps.extend([self.next_if(now, then), self.next_if(not_now, not_then)]);
        }
        self.gates.all(&steps)
    }

    fn next_if(&mut self, now: NodeId, then: NodeId) -> NodeId {
        let next = self
            .gates
            .build(|arena| arena.add(Node::Unary(Unary::WeakNext, then)));
        match self.gates.truth(now) {
            Some(true) => next,
            Some(false) => self.gates.constant(true),
            None => self.gates.build(|arena| arena.implies(now, next)),
        }
    }
}
