//! A strategy as a Python class: `strategy.py` with its tables filled in.

use crate::spec::Player;
use crate::strategy::{Edge, Strategy};

/// A JSON string is a Python string too.
fn string(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

fn list<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    format!(
        "[{}]",
        names
            .into_iter()
            .map(|name| string(name))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

pub(super) fn write(strategy: &Strategy) -> String {
    let edge = |edge: &Edge| {
        let required = |&(at, value): &(usize, bool)| {
            format!(
                "{}: {}",
                string(&strategy.observable[at]),
                if value { "True" } else { "False" }
            )
        };
        let required: Vec<_> = edge.when.iter().map(required).collect();
        let on = strategy
            .outputs
            .iter()
            .zip(&edge.set)
            .filter(|&(_, &on)| on)
            .map(|(name, _)| name);
        let to = edge.to.map_or("None".into(), |to| to.to_string());
        format!(
            "            ({{{}}}, {}, {to}),\n",
            required.join(", "),
            list(on)
        )
    };
    let state = |edges: &Vec<Edge>| {
        format!(
            "        [\n{}        ],\n",
            edges.iter().map(edge).collect::<String>()
        )
    };
    let fill = |line: &str| {
        let Some((left, slot)) = line
            .split_once(" = ")
            .and_then(|(left, right)| Some((left, right.split_once("# @")?.1)))
        else {
            return format!("{line}\n");
        };
        let value = match slot {
            "first" if strategy.first == Player::System => "\"system\"".into(),
            "first" => "\"environment\"".into(),
            "observable" => list(&strategy.observable),
            "outputs" => list(&strategy.outputs),
            "initial" => strategy.initial.to_string(),
            _ => format!(
                "[\n{}    ]",
                strategy.states.iter().map(state).collect::<String>()
            ),
        };
        format!("{left} = {value}\n")
    };
    include_str!("strategy.py").lines().map(fill).collect()
}
