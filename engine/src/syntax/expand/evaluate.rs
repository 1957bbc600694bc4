//! The order of evaluation: calls, cases and loops, on a stack of our own.

use super::ranges::Items;
use super::value::Value;
use super::{BYTES_PER_STEP, Expanded, Expander, Scope};
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, ExprId, Shape};
use crate::syntax::error::ReadError;

const MAX_CALL_DEPTH: usize = 100_000;
/// Past this many calls, no more are remembered.
const MAX_REMEMBERED_CALLS: usize = 1_000_000;

/// A call within more calls than this means little to a reader.
const MAX_WORDED_DEPTH: usize = 3;

/// Work on an expression. A number picks one of its operands, unless it says otherwise.
enum Task {
    Evaluate,
    /// Its operands' values are on the stack, from this height up.
    Apply(usize),
    /// As `Apply`, with the operand before this one just evaluated, which may settle the rest.
    Shortcut(usize, usize),
    EnterRange(usize),
    /// The range's bounds, its set, or the value of a condition is on the stack.
    StartLoop(usize),
    /// With the number of bindings outside the loop.
    Loop(usize, Items, usize),
    TryCase(usize),
    /// The guard's value, or the subject of its pattern, is on the stack.
    DecideCase(usize),
    /// The condition's value is on the stack.
    DecideBranch,
    /// The first two operands of an ambiguous next are on the stack.
    DecideReading,
    /// The definition that a member names is to be evaluated.
    FetchTable(ExprId),
    /// What is indexed, and then the indices, are on the stack from this height up.
    Index(usize),
    LeaveCondition,
    /// From a definition's body, with the number of bindings outside the call, and its arguments.
    Return(usize, Box<[Value]>),
    /// After a call, with its arguments, and the numbers of nodes and terms before it.
    WordCall(Box<[Value]>, [usize; 2]),
}

#[derive(Default)]
struct Machine {
    tasks: Vec<(Task, ExprId, Scope)>,
    values: Vec<Value>,
    depth: usize,
    /// How many conditions enclose the work at hand. In one, `i > 0 & a[i-1]` stops at what is false.
    conditions: usize,
}

impl Machine {
    /// Evaluates `operands` from left to right, before any task already waiting.
    fn evaluate_first(&mut self, operands: &[ExprId], scope: Scope) {
        self.tasks.extend(
            operands
                .iter()
                .rev()
                .map(|&operand| (Task::Evaluate, operand, scope)),
        );
    }

    fn evaluate_condition(&mut self, condition: ExprId, scope: Scope) {
        self.conditions += 1;
        self.tasks.push((Task::LeaveCondition, condition, scope));
        self.evaluate_first(&[condition], scope);
    }

    fn pop(&mut self) -> Value {
        self.values.pop().expect("every evaluation leaves a value")
    }
}

impl<'a> Expander<'a> {
    pub(super) fn evaluate(&mut self, root: ExprId) -> Expanded<Value> {
        let mut machine = Machine::default();
        machine.evaluate_first(&[root], None);
        while let Some((task, id, scope)) = machine.tasks.pop() {
            self.perform(&mut machine, task, id, scope)?;
        }
        self.bindings.clear();
        Ok(machine.pop())
    }

    fn perform(
        &mut self,
        machine: &mut Machine,
        task: Task,
        id: ExprId,
        scope: Scope,
    ) -> Expanded<()> {
        let expr = self.expr(id);
        let then = |machine: &mut Machine, task| machine.tasks.push((task, id, scope));
        match task {
            Task::Evaluate => self.start(machine, id, scope)?,
            Task::Apply(height) => match self.body_of(expr) {
                Some((arguments, body)) => self.call(machine, id, arguments, body, height)?,
                None => {
                    let value = self.apply(expr, &machine.values[height..], scope)?;
                    machine.values.truncate(height);
                    machine.values.push(value);
                }
            },
            Task::Shortcut(next, height) => {
                let last = machine.values[machine.values.len() - 1];
                let truth = self.plain_truth(last, self.operand(expr, next - 1))?;
                if next == expr.operands.len() {
                    then(machine, Task::Apply(height));
                } else if truth == Some(expr.text == "|") {
                    machine.values.truncate(height);
                    machine.values.push(Value::Truth(expr.text != "&"));
                } else {
                    then(machine, Task::Shortcut(next + 1, height));
                    machine.evaluate_first(&expr.operands[next..=next], scope);
                }
            }
            Task::EnterRange(at) if at + 1 == expr.operands.len() => {
                machine.evaluate_first(&expr.operands[at..], scope)
            }
            Task::EnterRange(at) => {
                then(machine, Task::StartLoop(at));
                match self.range(expr, at)? {
                    Some(range) => machine.evaluate_first(&range.sources, scope),
                    None => machine.evaluate_condition(expr.operands[at], scope),
                }
            }
            Task::StartLoop(at) => match self.range(expr, at)? {
                Some(range) => {
                    let sources = machine
                        .values
                        .split_off(machine.values.len() - range.sources.len());
                    then(
                        machine,
                        Task::Loop(at, self.items(&range, &sources, expr)?, self.bindings.len()),
                    );
                }
                None if self.meets(self.expr(expr.operands[at]), machine.pop())? => {
                    then(machine, Task::EnterRange(at + 1))
                }
                None => {}
            },
            Task::Loop(at, items, outside) => {
                self.spend(1, 0, expr)?;
                self.bindings.truncate(outside);
                if let Some(((item, rest), range)) =
                    self.next_item(items).zip(self.range(expr, at)?)
                {
                    then(machine, Task::Loop(at, rest, outside));
                    let inner = self.bind_pattern(range.variable, item, scope)?;
                    machine.tasks.push((Task::EnterRange(at + 1), id, inner));
                }
            }
            Task::TryCase(at) => {
                let no_case =
                    || ReadError::at(&expr.span, format!("no case of `{}` applies", expr.text));
                let &guard = expr.operands.get(at).ok_or_else(no_case)?;
                then(machine, Task::DecideCase(at));
                match self.pattern_test(guard) {
                    Some([subject, _]) => machine.evaluate_first(&[subject], scope),
                    None => machine.evaluate_condition(guard, scope),
                }
            }
            Task::DecideCase(at) => match self.admits(expr.operands[at], machine.pop(), scope)? {
                Some(inner) => machine.evaluate_first(&[expr.operands[at + 1]], inner),
                None => then(machine, Task::TryCase(at + 2)),
            },
            Task::DecideBranch => {
                let condition = machine.pop();
                match self
                    .plain_truth(condition, self.operand(expr, 0))?
                    .map(|holds| expr.operands.get(if holds { 1 } else { 2 }))
                {
                    Some(Some(&branch)) => machine.evaluate_first(&[branch], scope),
                    Some(None) => machine
                        .values
                        .push(Value::Formula(self.gates.constant(true))),
                    None => {
                        then(machine, Task::Apply(machine.values.len()));
                        machine.values.push(condition);
                        machine.evaluate_first(&expr.operands[1..], scope);
                    }
                }
            }
            Task::DecideReading => {
                let (other, variable) = (machine.pop(), machine.pop());
                let reading = self.reading(expr, variable, other)?;
                machine.evaluate_first(&[reading], scope);
            }
            Task::FetchTable(body) => self.call(machine, id, &[], body, machine.values.len())?,
            Task::Index(height) => {
                let operands = machine.values.split_off(height);
                machine.values.push(match operands[0] {
                    Value::Formula(_) | Value::Truth(_) | Value::Number(_) => {
                        self.apply(expr, &operands[1..], scope)?
                    }
                    _ => {
                        self.with_shifts(expr, &operands, |this, plain| this.entry(expr, plain))?
                    }
                });
            }
            Task::WordCall(arguments, before) => self.word_call(
                expr,
                &arguments,
                machine.values[machine.values.len() - 1],
                before,
            ),
            Task::LeaveCondition => machine.conditions -= 1,
            Task::Return(outside, arguments) => {
                self.bindings.truncate(outside);
                machine.depth -= 1;
                if self.calls.len() < MAX_REMEMBERED_CALLS {
                    self.calls.insert(
                        (id, machine.conditions > 0, arguments),
                        machine.values[machine.values.len() - 1],
                    );
                }
            }
        }
        Ok(())
    }

    fn start(&mut self, machine: &mut Machine, id: ExprId, scope: Scope) -> Expanded<()> {
        let (expr, height) = (self.expr(id), machine.values.len());
        self.spend(1 + expr.text.len() / BYTES_PER_STEP, 0, expr)?;
        let then = |machine: &mut Machine, task| machine.tasks.push((task, id, scope));
        match (expr.shape, expr.text) {
            (Shape::Name, _) if let Some(letter) = self.quoted_letter(expr) => {
                machine.values.push(letter)
            }
            (Shape::Name, name) if let Some(value) = self.lookup(name, scope) => {
                machine.values.push(value)
            }
            (Shape::Member, name)
                if scope.is_some()
                    && self.document.grammar != Grammar::Tlsf
                    && let Some(
                        table @ (Value::Table(_)
                        | Value::Tuple(_)
                        | Value::Set(_)
                        | Value::Either(_)
                        | Value::Shifted(_)),
                    ) = self.lookup(name, scope) =>
            {
                then(machine, Task::Index(height));
                machine.values.push(table);
                machine.evaluate_first(&expr.operands, scope);
            }
            (Shape::Member, name) if let Some(body) = self.table_definition(name, scope) => {
                then(machine, Task::Index(height));
                machine.evaluate_first(&expr.operands, scope);
                then(machine, Task::FetchTable(body));
            }
            (Shape::Ambiguous, _) => {
                then(machine, Task::DecideReading);
                machine.evaluate_first(&expr.operands[..2], scope);
            }
            (Shape::Cases, _) => then(machine, Task::TryCase(0)),
            (Shape::Conditional, _) => {
                then(machine, Task::DecideBranch);
                machine.evaluate_condition(expr.operands[0], scope);
            }
            (Shape::Big, _) => {
                then(machine, Task::Apply(height));
                then(machine, Task::EnterRange(0));
            }
            (Shape::Operator, "&" | "|" | "->") if machine.conditions > 0 => {
                then(machine, Task::Shortcut(1, height));
                machine.evaluate_first(&expr.operands[..1], scope);
            }
            _ => {
                then(machine, Task::Apply(height));
                machine.evaluate_first(&expr.operands, scope);
            }
        }
        Ok(())
    }

    /// The truth of a condition, if it is the same in every step.
    fn plain_truth(&mut self, condition: Value, source: &Expr) -> Expanded<Option<bool>> {
        let (value, reach) = self.unshifted(condition);
        let formula = self.formula(value, source)?;
        Ok(self.gates.truth(formula).filter(|_| !reach.has_steps()))
    }

    /// The arguments and the body of what a name or a call refers to, if it is not built in.
    fn body_of(&self, expr: &Expr) -> Option<(&'a [ExprId], ExprId)> {
        match (expr.shape, self.definitions.get(expr.text)) {
            (Shape::Name | Shape::Call, Some(&(head, body))) => {
                Some((&self.expr(head).operands, body))
            }
            (Shape::Name, None) => Some((&[], self.later_parameters.get(expr.text)?.err()?)),
            _ => None,
        }
    }

    fn call(
        &mut self,
        machine: &mut Machine,
        id: ExprId,
        names: &[ExprId],
        body: ExprId,
        height: usize,
    ) -> Expanded<()> {
        let call = self.expr(id);
        let key = (
            body,
            machine.conditions > 0,
            machine.values.split_off(height).into_boxed_slice(),
        );
        if names.len() != key.2.len() {
            return Err(self.wrong_arguments(call, names.len(), body));
        }
        if let Some(&known) = self.calls.get(&key) {
            machine.values.push(known);
            return Ok(());
        }
        machine.depth += 1;
        if machine.depth > MAX_CALL_DEPTH {
            let message = format!(
                "the recursion of `{}` goes deeper than the limit of 100,000 calls",
                call.text
            );
            return Err(ReadError::at(&call.span, message)
                .hint("only an `if` on constants, or a TLSF case, ends a recursion"));
        }
        if machine.depth <= MAX_WORDED_DEPTH && self.document.grammar != Grammar::Tlsf {
            let before = [self.gates.arena.len(), self.terms.len()];
            machine
                .tasks
                .push((Task::WordCall(key.2.clone(), before), id, None));
        }
        let outside = self.bindings.len();
        let bound = names.iter().zip(&key.2);
        let scope = bound.fold(None, |scope, (&name, &value)| {
            self.bind(self.expr(name).text, value, scope)
        });
        machine
            .tasks
            .push((Task::Return(outside, key.2), body, None));
        machine.evaluate_first(&[body], scope);
        Ok(())
    }

    pub(super) fn bind(&mut self, name: &'a str, value: Value, outer: Scope) -> Scope {
        self.bindings.push((name, value, outer));
        Some(self.bindings.len() - 1)
    }

    pub(super) fn lookup(&mut self, name: &str, mut scope: Scope) -> Option<Value> {
        let mut passed = 0;
        let value = loop {
            match scope.map(|at| self.bindings[at]) {
                Some((bound, value, _)) if bound == name => break Some(value),
                Some((.., outer)) => (scope, passed) = (outer, passed + 1),
                None => break self.globals.get(name).copied(),
            }
        };
        self.steps += passed / 8;
        value
    }

    fn apply(&mut self, expr: &'a Expr<'a>, operands: &[Value], scope: Scope) -> Expanded<Value> {
        match expr.shape {
            Shape::Update => self.update(expr, operands),
            _ if self.is_shift(expr, operands) => self.shift(expr, operands[0]),
            _ if expr.is_operator("K") => self.knows(expr, operands[0]),
            _ => self.with_shifts(expr, operands, |this, plain| {
                let value = this.apply_to_plain(expr, plain, scope)?;
                this.survey_operator(expr, plain, value);
                if expr.is_comparison() {
                    this.watch_comparison(expr, plain, value, scope);
                }
                Ok(value)
            }),
        }
    }

    fn apply_to_plain(
        &mut self,
        expr: &'a Expr<'a>,
        operands: &[Value],
        scope: Scope,
    ) -> Expanded<Value> {
        let value = match expr.shape {
            Shape::Name => self.named(expr)?,
            Shape::Member => self.member(expr, operands, scope)?,
            Shape::Conditional => self.conditional(expr, operands)?,
            Shape::Word => self.word(expr)?,
            Shape::Entry => self.entry(expr, operands)?,
            Shape::Chain => {
                let links = self.counted_formulas(expr, operands)?;
                let both = self.gates.all(&links);
                self.gates
                    .truth(both)
                    .map_or(Value::Formula(both), Value::Truth)
            }
            Shape::Bounded { strong, endless } => {
                Value::Formula(self.bounded(expr, operands, strong, endless)?)
            }
            _ if let Some(value) = self.on_terms(expr, operands)? => value,
            _ if let Some(value) = self.compute(expr, operands)? => return Ok(value),
            _ => Value::Formula(self.connect(expr, operands)?),
        };
        self.spend(0, 1, expr)?;
        Ok(value)
    }
}
