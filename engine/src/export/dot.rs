//! Graphviz's DOT.

use crate::inspect::{Graph, Stage};

impl Graph {
    /// The graph in DOT. Names appear only inside quoted, escaped labels.
    pub fn to_dot(&self) -> String {
        let cube = |cube: &Vec<(usize, bool)>| {
            let literal = |&(id, value): &(usize, bool)| {
                format!(
                    "{}{}",
                    if value { "" } else { "!" },
                    self.propositions[id]
                        .name
                        .replace('\\', "\\\\")
                        .replace('"', "\\\"")
                        .replace('&', "&amp;")
                )
            };
            if cube.is_empty() {
                "true".into()
            } else {
                cube.iter().map(literal).collect::<Vec<_>>().join(" & ")
            }
        };
        let mut dot = String::from("digraph {\n  rankdir=LR\n  start [shape=point]\n");
        for state in &self.states {
            let label = match self.stage {
                Stage::Beliefs | Stage::Subsets => format!(
                    "{{{}}}",
                    state
                        .members
                        .iter()
                        .map(usize::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
                Stage::Strategy if state.accepting => "stop".into(),
                _ => state.id.to_string(),
            };
            dot += &format!(
                "  {} [label=\"{label}\", peripheries={}]\n",
                state.id,
                1 + usize::from(state.accepting)
            );
            if state.initial {
                dot += &format!("  start -> {}\n", state.id);
            }
        }
        for edge in &self.edges {
            let guard = edge
                .guard
                .iter()
                .map(cube)
                .collect::<Vec<_>>()
                .join("\\n| ");
            let more = if edge.truncated { "\\n| …" } else { "" };
            let set = if edge.set.is_empty() {
                String::new()
            } else {
                format!(" / {}", cube(&edge.set))
            };
            dot += &format!(
                "  {} -> {} [label=\"{guard}{more}{set}\"]\n",
                edge.from, edge.to
            );
        }
        dot + "}\n"
    }
}
