//! One trace against the formula and its DFA.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Inspector;
use crate::formula::{Binary, Node, Unary};
use crate::phase::Phase;
use crate::spec::Spec;

const MAX_ROWS: usize = 60;
const MAX_LENGTH: usize = 160;
/// The work allowed for building a DFA just to show a run on it.
const DFA_ALLOWANCE: u64 = 10_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceTable {
    pub satisfied: bool,
    /// The subformulas that are more than a proposition, each before its parts.
    pub rows: Vec<TraceRow>,
    /// Whether there were too many to list.
    pub truncated: bool,
    /// The state of [`Stage::Dfa`](crate::Stage::Dfa) after each step, unless the DFA is too large.
    pub run: Option<Vec<usize>>,
    pub breach: Option<Breach>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceRow {
    pub formula: String,
    /// How many operators enclose it.
    pub depth: usize,
    /// Whether it holds from each position on.
    pub holds: Vec<bool>,
}

/// Where a trace violates the formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breach {
    /// The guarantee that is broken.
    pub guarantee: String,
    /// The smallest part of it that takes the blame, and the position where that is false.
    pub part: String,
    pub position: usize,
}

impl Spec {
    /// `None` if the trace satisfies the formula, is empty, or there is only an automaton.
    pub(crate) fn breach(&self, trace: &[Vec<bool>]) -> Option<Breach> {
        let (formula, table) = (&self.formula, self.formula.truth_table(trace));
        if formula.is_automaton() || *table[formula.root.index()].first()? {
            return None;
        }
        let guarantees = formula
            .arena
            .conjuncts(formula.assumptions_and_guarantees().1);
        let guarantee = guarantees.into_iter().find(|id| !table[id.index()][0])?;
        let (mut part, mut position) = (guarantee, 0);
        loop {
            (part, position) = match formula.arena[part] {
                Node::And(ref operands) => (
                    *operands.iter().find(|id| !table[id.index()][position])?,
                    position,
                ),
                Node::Binary(Binary::Implies, [_, promised]) => (promised, position),
                Node::Unary(Unary::Always, a) => (
                    a,
                    (position..trace.len()).find(|&at| !table[a.index()][at])?,
                ),
                Node::Unary(Unary::Next | Unary::WeakNext, a) if position + 1 < trace.len() => {
                    (a, position + 1)
                }
                _ => break,
            };
        }
        let printer = self.printer();
        Some(Breach {
            guarantee: printer.text(guarantee, MAX_LENGTH),
            part: printer.text(part, MAX_LENGTH),
            position,
        })
    }
}

impl Inspector {
    /// Each step lists the names of the propositions that are true in it.
    pub fn trace(&mut self, steps: &[Vec<String>]) -> TraceTable {
        self.budget.enter(Phase::Inspection);
        let letter = |on: &Vec<String>| {
            self.spec
                .propositions
                .iter()
                .map(|proposition| on.contains(&proposition.name))
                .collect()
        };
        let trace: Vec<Vec<bool>> = steps.iter().map(letter).collect();
        let run = self.budget.clone().within(DFA_ALLOWANCE, || {
            Ok(self.forward()?.beliefs.dfa.run(&trace))
        });
        let (formula, printer) = (&self.spec.formula, self.spec.printer());
        let table = formula.truth_table(&trace);
        let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = Vec::from_iter((!formula.is_automaton()).then_some((formula.root, 0)));
        while rows.len() < MAX_ROWS
            && let Some((id, depth)) = pending.pop()
        {
            if !matches!(formula.arena[id], Node::Proposition(_) | Node::Constant(_))
                && seen.insert(id)
            {
                rows.push(TraceRow {
                    formula: printer.text(id, MAX_LENGTH),
                    depth,
                    holds: table[id.index()].clone(),
                });
                pending.extend(
                    formula.arena[id]
                        .operands()
                        .iter()
                        .rev()
                        .map(|&operand| (operand, depth + 1)),
                );
            }
        }
        TraceTable {
            satisfied: table[formula.root.index()].first() == Some(&true),
            rows,
            truncated: !pending.is_empty(),
            run: run.ok().flatten(),
            breach: self.spec.breach(&trace),
        }
    }
}
