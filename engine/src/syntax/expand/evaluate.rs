//! The order of evaluation: calls, cases and loops, on a stack of our own.

use super::{BYTES_PER_STEP, Expanded, Expander, Scope, Value};
use crate::syntax::ReadError;
use crate::syntax::document::{Expr, ExprId, Shape};

const MAX_CALL_DEPTH: usize = 100_000;

/// What is left for the variable of a big operator to run through.
#[derive(Clone, Copy)]
enum Items {
    Numbers { next: i64, end: i64 },
    Members { set: usize, next: usize },
}

/// Work on an expression. A number picks one of its ranges or guards, unless it says otherwise.
enum Task {
    Evaluate,
    /// Its operands' values are on the stack, from this height up.
    Apply(usize),
    EnterRange(usize),
    /// The range's bounds, or its set, are on the stack.
    StartLoop(usize),
    /// With the number of bindings outside the loop.
    Loop(usize, Items, usize),
    TryCase(usize),
    /// The guard's value, or the subject of its pattern, is on the stack.
    DecideCase(usize),
    /// With the number of bindings outside the call.
    Return(usize),
}

#[derive(Default)]
struct Machine {
    tasks: Vec<(Task, ExprId, Scope)>,
    values: Vec<Value>,
    depth: usize,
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

    fn pop(&mut self) -> Value {
        self.values.pop().expect("every evaluation leaves a value")
    }
}

/// The range of a big operator: `low <= i < high`, or `i IN set`.
struct Range<'a> {
    variable: &'a str,
    sources: Vec<ExprId>,
    /// What to add to each bound to get a half-open range.
    offsets: [i64; 2],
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
            Task::Evaluate => {
                self.spend(1 + expr.text.len() / BYTES_PER_STEP, 0, expr)?;
                let apply = Task::Apply(machine.values.len());
                match expr.shape {
                    Shape::Name if let Some(value) = self.lookup(expr.text, scope) => {
                        machine.values.push(value)
                    }
                    Shape::Cases => then(machine, Task::TryCase(0)),
                    Shape::Big => {
                        then(machine, apply);
                        then(machine, Task::EnterRange(0));
                    }
                    _ => {
                        then(machine, apply);
                        machine.evaluate_first(&expr.operands, scope);
                    }
                }
            }
            Task::Apply(height) => {
                let is_named = matches!(expr.shape, Shape::Name | Shape::Call);
                if let Some(&definition) = self.definitions.get(expr.text).filter(|_| is_named) {
                    return self.call(machine, id, definition, height);
                }
                let value = self.apply(expr, &machine.values[height..], scope)?;
                machine.values.truncate(height);
                machine.values.push(value);
            }
            Task::EnterRange(at) if at + 1 == expr.operands.len() => {
                machine.evaluate_first(&expr.operands[at..], scope)
            }
            Task::EnterRange(at) => {
                then(machine, Task::StartLoop(at));
                machine.evaluate_first(&self.range(expr, at)?.sources, scope);
            }
            Task::StartLoop(at) => {
                let items = self.items(machine, expr, at)?;
                then(machine, Task::Loop(at, items, self.bindings.len()));
            }
            Task::Loop(at, items, outside) => {
                self.spend(1, 0, expr)?;
                self.bindings.truncate(outside);
                if let Some((item, rest)) = self.next_item(items) {
                    then(machine, Task::Loop(at, rest, outside));
                    let inner = self.bind(self.range(expr, at)?.variable, item, scope);
                    machine.tasks.push((Task::EnterRange(at + 1), id, inner));
                }
            }
            Task::TryCase(at) => {
                let no_case =
                    || ReadError::at(&expr.span, format!("no case of `{}` applies", expr.text));
                let &guard = expr.operands.get(at).ok_or_else(no_case)?;
                then(machine, Task::DecideCase(at));
                machine.evaluate_first(
                    &[self
                        .pattern_test(guard)
                        .map_or(guard, |[subject, _]| subject)],
                    scope,
                );
            }
            Task::DecideCase(at) => match self.admits(expr.operands[at], machine.pop(), scope)? {
                Some(inner) => machine.evaluate_first(&[expr.operands[at + 1]], inner),
                None => then(machine, Task::TryCase(at + 2)),
            },
            Task::Return(outside) => {
                self.bindings.truncate(outside);
                machine.depth -= 1;
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        machine: &mut Machine,
        id: ExprId,
        (head, body): (ExprId, ExprId),
        height: usize,
    ) -> Expanded<()> {
        let (
            Expr {
                text: name, span, ..
            },
            arguments,
        ) = (self.expr(id), &self.expr(head).operands);
        let given = machine.values.len() - height;
        if arguments.len() != given {
            return Err(ReadError::at(
                span,
                format!("`{name}` takes {} arguments, not {given}", arguments.len()),
            ));
        }
        machine.depth += 1;
        if machine.depth > MAX_CALL_DEPTH {
            return Err(ReadError::at(
                span,
                format!("the recursion of `{name}` goes deeper than the limit of 100,000 calls"),
            ));
        }
        machine
            .tasks
            .push((Task::Return(self.bindings.len()), id, None));
        let bound = arguments.iter().zip(machine.values.drain(height..));
        let scope = bound.fold(None, |scope, (&argument, value)| {
            self.bind(self.expr(argument).text, value, scope)
        });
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

    fn range(&self, big: &Expr, at: usize) -> Expanded<Range<'a>> {
        let infix = |id, operators: &[&str]| {
            Some(self.expr(id))
                .filter(|expr| expr.shape == Shape::Operator && operators.contains(&expr.text))
        };
        let name = |id| {
            Some(self.expr(id))
                .filter(|expr| expr.shape == Shape::Name)
                .map(|expr| expr.text)
        };
        let over_numbers = || {
            let outer = infix(big.operands[at], &["<", "<="])?;
            let inner = infix(outer.operands[0], &["<", "<="])?;
            Some(Range {
                variable: name(inner.operands[1])?,
                sources: vec![inner.operands[0], outer.operands[1]],
                offsets: [inner.text == "<", outer.text == "<="].map(i64::from),
            })
        };
        let over_a_set = || {
            let sides = &infix(big.operands[at], &["IN"])?.operands;
            Some(Range {
                variable: name(sides[0])?,
                sources: vec![sides[1]],
                offsets: [0; 2],
            })
        };
        over_numbers()
            .or_else(over_a_set)
            .ok_or_else(|| ReadError::at(&big.span, "expected a range such as [0 <= i < n]"))
    }

    fn items(&mut self, machine: &mut Machine, big: &Expr, at: usize) -> Expanded<Items> {
        let range = self.range(big, at)?;
        if range.sources.len() == 1 {
            return Ok(Items::Members {
                set: machine.pop().set(big)?,
                next: 0,
            });
        }
        let end = machine.pop().number(big)?.saturating_add(range.offsets[1]);
        let next = machine.pop().number(big)?.saturating_add(range.offsets[0]);
        self.refuse_if_huge(end.saturating_sub(next), big)?;
        Ok(Items::Numbers { next, end })
    }

    pub(super) fn refuse_if_huge(&mut self, size: i64, expr: &Expr) -> Expanded<()> {
        self.spend(
            0,
            if size > super::MAX_NODES as i64 {
                usize::MAX
            } else {
                0
            },
            expr,
        )
    }

    fn next_item(&self, items: Items) -> Option<(Value, Items)> {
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

    fn apply(&mut self, expr: &Expr, operands: &[Value], scope: Scope) -> Expanded<Value> {
        if let Some(value) = self.compute(expr, operands)? {
            return Ok(value);
        }
        self.spend(0, 1, expr)?;
        Ok(Value::Formula(match (expr.shape, expr.text) {
            (Shape::Name, _) => self.signal(expr)?,
            (Shape::Member, _) => self.member(expr, operands[0].number(expr)?, scope)?,
            (Shape::Bounded { strong }, _) => self.bounded(expr, operands, strong)?,
            (Shape::Operator, "==" | "!=") => self.compare_bus(expr, operands)?,
            _ => self.connect(expr, operands)?,
        }))
    }
}
