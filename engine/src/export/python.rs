//! A strategy as a Python class: `strategy.py` with its tables filled in.

use super::watch::Watch;
use crate::strategy::{Strategy, ValuedEdge, Values};
use crate::variable::{Domain, Player, Value, Variable};

/// A JSON string is a Python string too.
fn string(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

fn value(value: &Value) -> String {
    match value {
        Value::Boolean(true) => "True".into(),
        Value::Boolean(false) => "False".into(),
        Value::Number(number) => number.to_string(),
        Value::Name(name) => string(name),
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn dict<'a>(entries: impl IntoIterator<Item = (&'a Variable, String)>) -> String {
    let entry = |(variable, value): (&Variable, _)| format!("{}: {value}", string(&variable.name));
    let entries: Vec<_> = entries.into_iter().map(entry).collect();
    format!("{{{}}}", entries.join(", "))
}

fn range(from: i64, to: i64) -> String {
    format!("range({from}, {})", i128::from(to) + 1)
}

fn type_of(variable: &Variable) -> Option<(&Variable, String)> {
    let values = match &variable.domain {
        Domain::Boolean => return None,
        &Domain::Range(from, to) => range(from, to),
        Domain::Numbers(numbers) => list(numbers.iter().map(i64::to_string)),
        Domain::Named(names) => list(names.iter().map(|name| string(name))),
    };
    Some((variable, values))
}

fn edge(edge: ValuedEdge) -> Result<String, String> {
    let mut allowed = Vec::new();
    for (variable, values) in edge.when {
        let container = match values {
            Values::One(one) => format!("[{}]", value(&one)),
            Values::List(values) => list(values.iter().map(value)),
            Values::Between { from, to } => range(from, to),
            Values::Pattern { .. } => {
                let name = &variable.name;
                return Err(format!(
                    "the strategy tells too many values of `{name}` apart to list them; export it as json or aiger"
                ));
            }
        };
        allowed.push((variable, container));
    }
    let set = edge
        .set
        .iter()
        .filter(|(_, set)| *set != Value::Boolean(false));
    let set = dict(set.map(|(output, set)| (*output, value(set))));
    let to = edge.to.map_or("None".into(), |to| to.to_string());
    Ok(format!("            ({}, {set}, {to}),\n", dict(allowed)))
}

fn possible_steps(watch: &Watch) -> String {
    let step = |(positions, next): (&Vec<usize>, &usize)| {
        let values = watch.variables.iter().zip(positions);
        let values = values.map(|(variable, &at)| value(&variable.domain.value(at)) + ",");
        format!("({}): {next}", values.collect::<Vec<_>>().join(" "))
    };
    let states = watch.states.iter().map(|state| {
        let steps: Vec<_> = state.steps.iter().map(step).collect();
        format!("        {{{}}},\n", steps.join(", "))
    });
    format!("[\n{}    ]", states.collect::<String>())
}

/// Without a `watch`, the class cannot tell whether the assumptions were kept.
pub(super) fn write(strategy: &Strategy, watch: Option<&Watch>) -> Result<String, String> {
    let signature = strategy.signature();
    let mut states = String::new();
    for edges in &strategy.states {
        let valued = edges.iter().filter_map(|each| signature.valued(each));
        let edges: String = valued.map(edge).collect::<Result<_, _>>()?;
        states += &format!("        [\n{edges}        ],\n");
    }
    let names = |variables: &[Variable]| list(variables.iter().map(|each| string(&each.name)));
    let fill = |line: &str| {
        let Some((left, slot)) = line
            .split_once(" = ")
            .and_then(|(left, right)| Some((left, right.split_once("# @")?.1)))
        else {
            return format!("{line}\n");
        };
        let value = match slot {
            "first" if strategy.first == Player::System => string("system"),
            "first" => string("environment"),
            "observable" => names(&signature.observable),
            "outputs" => names(&signature.outputs),
            "types" => dict(
                signature
                    .observable
                    .iter()
                    .chain(&signature.outputs)
                    .filter_map(type_of),
            ),
            "watched" => names(watch.map_or(&[], |watch| &watch.variables)),
            "possible" => watch.map_or("None".into(), possible_steps),
            "unmet" => {
                let states = watch
                    .iter()
                    .flat_map(|watch| watch.states.iter().enumerate());
                list(states.filter(|it| it.1.is_unmet).map(|it| it.0.to_string()))
            }
            "initial" => strategy.initial.to_string(),
            _ => format!("[\n{states}    ]"),
        };
        format!("{left} = {value}\n")
    };
    Ok(include_str!("strategy.py").lines().map(fill).collect())
}
