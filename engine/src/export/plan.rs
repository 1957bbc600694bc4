//! A strategy for people: an indented list of moves, with its branches.
//!
//! A part that several branches lead to is written once, under a label.

use indexmap::{IndexMap, IndexSet};

use crate::strategy::{Signature, Strategy, Transition};
use crate::variable::{Domain, Player, Value, Variable};
use crate::vocabulary::{Charset, Values, condition};

/// Deeper branches get a label too, so that lines stay readable.
const MAX_DEPTH: usize = 16;
/// The values of a larger type are not gone through.
const MAX_LISTED_VALUES: usize = 1 << 16;

/// What is left to write.
enum Item {
    Line(String),
    State(Option<usize>),
}

struct Writer<'a> {
    strategy: &'a Strategy,
    signature: Signature,
    /// The states that start a part, by its number.
    labels: IndexSet<usize>,
}

/// The edges of a state, by what they set and where they lead.
type Branches<'a> = IndexMap<(&'a [bool], Option<usize>), Vec<&'a Transition>>;

pub(super) fn write(strategy: &Strategy) -> Result<String, String> {
    let signature = strategy.signature();
    let is_huge = |variable: &&Variable| variable.domain.size() > MAX_LISTED_VALUES;
    if let Some(Variable { name, .. }) = signature.observable.iter().find(is_huge) {
        return Err(format!(
            "`{name}` has too many values to list in a plan; export the strategy as json"
        ));
    }
    let labels = IndexSet::from([strategy.initial]);
    Ok(Writer {
        strategy,
        signature,
        labels,
    }
    .parts())
}

impl<'a> Writer<'a> {
    fn parts(mut self) -> String {
        let mut arrivals = vec![0; self.strategy.states.len()];
        for state in 0..arrivals.len() {
            for to in self.branches(state).keys().filter_map(|branch| branch.1) {
                arrivals[to] += 1;
            }
        }
        let (mut text, mut part) = (String::new(), 0);
        while let Some(&start) = self.labels.get_index(part) {
            if part > 0 {
                text += &format!("\npart {part}:\n");
            }
            let mut pending = self.items(start, usize::from(part > 0));
            while let Some((item, depth)) = pending.pop() {
                let line = match item {
                    Item::Line(line) => line,
                    Item::State(None) => "stop".into(),
                    Item::State(Some(state)) if self.is_inline(state, arrivals[state], depth) => {
                        pending.extend(self.items(state, depth));
                        continue;
                    }
                    Item::State(Some(state)) => match self.labels.insert_full(state).0 {
                        0 => "start again".into(),
                        part => format!("go to part {part}"),
                    },
                };
                text += &format!("{}{line}\n", "  ".repeat(depth));
            }
            part += 1;
        }
        text
    }

    /// A last move is shorter than its label.
    fn is_inline(&self, state: usize, arrivals: usize, depth: usize) -> bool {
        let is_last = self.strategy.states[state]
            .iter()
            .all(|edge| edge.to.is_none());
        is_last || (arrivals == 1 && depth < MAX_DEPTH && state != self.strategy.initial)
    }

    fn branches(&self, state: usize) -> Branches<'a> {
        let mut branches = Branches::new();
        for edge in &self.strategy.states[state] {
            if self.signature.valued(edge).is_some() {
                branches.entry((&edge.set, edge.to)).or_default().push(edge);
            }
        }
        branches
    }

    /// One step, last item first.
    fn items(&self, state: usize, depth: usize) -> Vec<(Item, usize)> {
        let (branches, mut items) = (self.branches(state), Vec::new());
        let inner = depth + usize::from(branches.len() > 1);
        for (at, ((set, to), edges)) in branches.iter().enumerate() {
            let moves_first = self.strategy.first == Player::System;
            if moves_first && at == 0 {
                items.push((Item::Line(self.outputs(set)), depth));
            }
            if branches.len() > 1 {
                let cases: Vec<_> = edges.iter().map(|edge| self.seen(edge)).collect();
                items.push((Item::Line(format!("if {}:", cases.join(" | "))), depth));
            }
            if !moves_first {
                items.push((Item::Line(self.outputs(set)), inner));
            }
            items.push((Item::State(*to), inner));
        }
        items.reverse();
        items
    }

    fn seen(&self, edge: &Transition) -> String {
        let allowed = |variable: &Variable| {
            let mut values = Values::default();
            for position in variable.positions_within(&edge.when) {
                values.push(position, position);
            }
            (values.count() < variable.domain.size())
                .then(|| condition(&variable.name, &variable.domain, &values, Charset::Ascii))
        };
        let conditions: Vec<_> = self
            .signature
            .observable
            .iter()
            .filter_map(allowed)
            .collect();
        conditions.join(" & ")
    }

    /// A single output with named values, as a planning problem has, needs no name itself, unless
    /// the move could then be taken for one of the plan's own lines.
    fn outputs(&self, set: &[bool]) -> String {
        match &self.signature.outputs[..] {
            [] => "wait".into(),
            [only]
                if let Value::Name(name) = only.value_in(set)
                    && is_own_line(&name) =>
            {
                format!("{} = {name}", only.name)
            }
            [only]
                if matches!(only.domain, Domain::Named(_))
                    && let Value::Name(name) = only.value_in(set) =>
            {
                name
            }
            outputs => {
                let setting = |output: &Variable| match output.describe(set) {
                    bare if is_own_line(&bare) => format!("{bare} = true"),
                    setting => setting,
                };
                let settings: Vec<_> = outputs.iter().map(setting).collect();
                settings.join(", ")
            }
        }
    }
}

/// Whether a move's name reads like a line that the plan itself writes.
fn is_own_line(name: &str) -> bool {
    matches!(name, "stop" | "start again") || name.starts_with("go to part ") || name.ends_with(':')
}
