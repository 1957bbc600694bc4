//! From a file's values to edges over bits, making sure that they form a machine.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use super::{File, FileEdge, FileState, StrategyFileError, room_for};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted, Claim, Limit, Stop};
use crate::strategy::{Strategy, Transition, Typed, Values};
use crate::variable::{Domain, Player, Value, Variable};

/// The work allowed for telling whether edges cover every observation: this much in all, and more
/// for each byte of the file.
const ALLOWANCE: u64 = 20_000_000;
const ALLOWANCE_PER_BYTE: u64 = 20;
/// What an edge costs of that, so that a short text cannot stand for millions of them.
const WORK_PER_EDGE: usize = 20;

type Problem = Box<dyn std::error::Error>;

/// The observable variables, or the outputs.
#[derive(Default)]
struct Side {
    variables: IndexMap<String, Variable>,
    bits: Vec<String>,
}

struct Reader {
    first: Player,
    state_count: usize,
    observable: Side,
    outputs: Side,
    bdd: Manager,
    /// The memory of the edges read so far.
    memory: Claim,
}

pub(super) fn read(file: &File<&RawValue>, budget: &Budget) -> Result<Strategy, StrategyFileError> {
    let mut states = Vec::new();
    let mut reader = Reader {
        first: file.first,
        state_count: file.states.len(),
        observable: Side::new(&file.observable, &file.types)?,
        outputs: Side::new(&file.outputs, &file.types)?,
        bdd: Manager::new(budget),
        memory: budget.claim(),
    };
    let bytes: usize = file.states.iter().map(|state| state.get().len()).sum();
    let finished = budget.within(ALLOWANCE + ALLOWANCE_PER_BYTE * bytes as u64, || {
        let mut remaining = file.states.iter();
        Ok(remaining.try_for_each(|state| reader.edges(state).map(|edges| states.push(edges))))
    })?;
    if let Some(Err(problem)) = finished {
        return Err(match problem.downcast_ref::<Stop>() {
            Some(&stop) if stop.limit != Limit::Work => stop.into(),
            _ => format!("state {}: {problem}", states.len()).into(),
        });
    }
    Ok(Strategy {
        first: file.first,
        typed: Typed {
            observable: reader.observable.typed(),
            outputs: reader.outputs.typed(),
        },
        observable: reader.observable.bits,
        outputs: reader.outputs.bits,
        initial: file.initial,
        states,
    })
}

fn domain(values: &Values) -> Option<Domain> {
    let name = |value: &Value| matches!(value, Value::Name(_)).then(|| value.to_string());
    match *values {
        Values::Between { from, to } => {
            let fits = from <= to && to.abs_diff(from) < isize::MAX as u64;
            fits.then_some(Domain::Range(from, to))
        }
        Values::List(ref numbers) if matches!(numbers.first(), Some(Value::Number(_))) => {
            let number = |value: &Value| match *value {
                Value::Number(number) => Some(number),
                _ => None,
            };
            let numbers: Vec<i64> = numbers.iter().map(number).collect::<Option<_>>()?;
            numbers
                .is_sorted_by(|a, b| a < b)
                .then_some(Domain::Numbers(numbers))
        }
        Values::List(ref names) if !names.is_empty() => names
            .iter()
            .map(name)
            .collect::<Option<_>>()
            .map(Domain::Named),
        _ => None,
    }
}

impl Side {
    fn new(names: &[String], types: &BTreeMap<String, Values>) -> Result<Side, String> {
        let mut side = Side::default();
        for name in names {
            let indexmap::map::Entry::Vacant(entry) = side.variables.entry(name.clone()) else {
                continue;
            };
            let domain = types
                .get(name)
                .map_or(Some(Domain::Boolean), domain)
                .ok_or_else(|| {
                    format!("the type of `{name}` is neither a list of names nor a range")
                })?;
            let start = side.bits.len();
            let width = domain.size().next_power_of_two().trailing_zeros().max(1);
            side.bits.extend((0..width).map(|_| name.clone()));
            entry.insert(Variable {
                name: name.clone(),
                domain,
                bits: (start..side.bits.len()).collect(),
            });
        }
        Ok(side)
    }

    fn typed(&self) -> Vec<Variable> {
        let variables = self.variables.values().cloned();
        variables
            .filter(|variable| variable.domain != Domain::Boolean)
            .collect()
    }
}

fn position(variable: &Variable, value: &Value) -> Result<usize, String> {
    let Variable { name, domain, .. } = variable;
    let position = domain.position(&value.to_string());
    let fitting = position.filter(|&position| domain.value(position) == *value);
    fitting.ok_or_else(|| {
        let value = serde_json::json!(value);
        format!("invalid type or value: `{name}` is {value}, which is not in {domain}")
    })
}

impl Reader {
    fn edges(&mut self, state: &RawValue) -> Result<Vec<Transition>, Problem> {
        let mut parsing = self.memory.budget().claim();
        parsing.grow(room_for(state))?;
        // The position in serde's message counts from the state, not from the start of the file.
        let state: FileState = serde_json::from_str(state.get()).map_err(|error| {
            let message = error.to_string();
            message
                .split(" at line ")
                .next()
                .unwrap_or_default()
                .to_owned()
        })?;
        let (mut covered, mut edges) = (Bdd::FALSE, Vec::<Transition>::new());
        for FileEdge { when, set, to } in &state.edges {
            let (guard, set) = (self.guard(when)?, self.set(set)?);
            if let Some(to) = to.filter(|&to| to >= self.state_count) {
                return Err(format!("an edge leads to state {to}, which does not exist").into());
            }
            if self.first == Player::System && edges.first().is_some_and(|edge| edge.set != set) {
                return Err(
                    "the system moves first, so all edges must set the same outputs".into(),
                );
            }
            let overlap = self.bdd.and(covered, guard)?;
            if let Some(observation) = self.example(overlap, Bdd::TRUE) {
                return Err(format!("two edges match {observation}").into());
            }
            covered = self.bdd.or(covered, guard)?;
            self.bdd.for_each_path(guard, |path, leaf| {
                if Bdd::leaf(leaf) == Bdd::TRUE {
                    let own = size_of::<(usize, bool)>() * path.len() + set.len();
                    self.memory.grow(2 * size_of::<Transition>() + own)?;
                    edges.push(Transition {
                        when: path
                            .iter()
                            .map(|&(at, value)| (at as usize, value))
                            .collect(),
                        set: set.clone(),
                        to: *to,
                    });
                    self.bdd
                        .budget()
                        .spend(WORK_PER_EDGE + path.len() + set.len())?;
                }
                Ok(())
            })?;
        }
        match self.example(covered, Bdd::FALSE) {
            Some(observation) => Err(format!("no edge matches {observation}").into()),
            None => Ok(edges),
        }
    }

    fn guard(&mut self, when: &BTreeMap<String, Values>) -> Result<Bdd, Problem> {
        let mut conditions = Vec::new();
        for (name, values) in when {
            let variable = self.observable.variables.get(name);
            let variable = variable.ok_or_else(|| format!("`{name}` is not observable"))?;
            conditions.push((
                variable.bits[0],
                condition(&mut self.bdd, variable, values)?,
            ));
        }
        // From the last level up, each conjunction is one step.
        conditions.sort_unstable_by_key(|&(level, _)| std::cmp::Reverse(level));
        let mut conditions = conditions.into_iter();
        Ok(conditions.try_fold(Bdd::TRUE, |all, (_, one)| self.bdd.and(one, all))?)
    }

    fn set(&self, set: &BTreeMap<String, Value>) -> Result<Vec<bool>, Problem> {
        let outputs = &self.outputs.variables;
        if let Some(stranger) = set.keys().find(|&name| !outputs.contains_key(name)) {
            return Err(format!("`{stranger}` is not an output").into());
        }
        let mut bits = Vec::new();
        for (name, variable) in outputs {
            let value = set
                .get(name)
                .ok_or_else(|| format!("an edge does not set `{name}`"))?;
            let literals = variable.encode(position(variable, value)?);
            bits.extend(literals.into_iter().map(|literal| literal.1));
        }
        Ok(bits)
    }

    /// An observation for which `function` has this `value`, in words.
    fn example(&self, function: Bdd, value: Bdd) -> Option<String> {
        let path = self.bdd.path_to(function, value)?;
        let mut step = vec![false; self.observable.bits.len()];
        let mut named = IndexMap::new();
        for &(level, value) in &path {
            step[level as usize] = value;
            let name = &self.observable.bits[level as usize];
            named.insert(name, &self.observable.variables[name]);
        }
        let items: Vec<_> = named
            .values()
            .map(|variable| variable.describe(&step))
            .collect();
        Some(match items.is_empty() {
            true => "any observation".into(),
            false => format!("the observation {}", items.join(" & ")),
        })
    }
}

/// The codes that stand for one of `values`.
fn condition(bdd: &mut Manager, variable: &Variable, values: &Values) -> Result<Bdd, Problem> {
    let place = |value: &Value| position(variable, value);
    Ok(match values {
        Values::One(value) => between(bdd, variable, place(value)?, place(value)?)?,
        Values::List(values) => {
            let mut any = Bdd::FALSE;
            for value in values {
                let one = between(bdd, variable, place(value)?, place(value)?)?;
                any = bdd.or(any, one)?;
            }
            any
        }
        &Values::Between { from, to } => {
            let (from, to) = (Value::Number(from), Value::Number(to));
            between(bdd, variable, place(&from)?, place(&to)?)?
        }
        Values::Pattern { binary } => pattern(bdd, variable, binary)?,
    })
}

fn pattern(bdd: &mut Manager, variable: &Variable, binary: &str) -> Result<Bdd, Problem> {
    let width = variable.bits.len();
    if binary.len() != width || binary.contains(|digit| !"01?".contains(digit)) {
        return Err(format!(
            "`{}` needs a pattern of {width} digits 0, 1 or ?",
            variable.name
        )
        .into());
    }
    let digits = variable.bits.iter().zip(binary.chars());
    let fixed = digits.filter(|&(_, digit)| digit != '?');
    let cube: Vec<_> = fixed
        .map(|(&bit, digit)| (bit as Level, digit == '1'))
        .collect();
    let last = variable.domain.size() - 1;
    let last_code = variable.encode(last);
    let has_last = cube
        .iter()
        .all(|&(bit, one)| last_code.contains(&(bit as usize, one)));
    let (matching, from_last) = (bdd.cube(&cube)?, at_least(bdd, variable, last)?);
    Ok(match has_last {
        true => bdd.or(matching, from_last)?,
        false => bdd.and_not(matching, from_last)?,
    })
}

/// The codes for the positions `least..=most`. The last position has all the spare codes.
fn between(bdd: &mut Manager, variable: &Variable, least: usize, most: usize) -> Budgeted<Bdd> {
    let above = at_least(bdd, variable, least)?;
    if most + 1 == variable.domain.size() {
        return Ok(above);
    }
    let beyond = at_least(bdd, variable, most + 1)?;
    bdd.and_not(above, beyond)
}

fn at_least(bdd: &mut Manager, variable: &Variable, position: usize) -> Budgeted<Bdd> {
    let mut digits = variable.encode(position).into_iter().rev();
    digits.try_fold(Bdd::TRUE, |rest, (bit, one)| match one {
        true => bdd.branch(bit as Level, Bdd::FALSE, rest),
        false => bdd.branch(bit as Level, rest, Bdd::TRUE),
    })
}
