//! Graphviz's DOT.

use crate::inspect::Graph;

fn escape(name: &str) -> String {
    name.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

impl Graph {
    /// The graph in DOT. Names appear only inside quoted, escaped labels.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph {\n  rankdir=LR\n  start [shape=point]\n");
        for state in &self.states {
            let (id, label, rings) = (
                state.id,
                self.state_label(state),
                1 + usize::from(state.accepting),
            );
            dot += &format!("  {id} [label=\"{label}\", peripheries={rings}]\n");
            if state.initial {
                dot += &format!("  start -> {id}\n");
            }
        }
        for edge in &self.edges {
            let label = self.edge_label(edge, escape).join("\\n");
            dot += &format!("  {} -> {} [label=\"{label}\"]\n", edge.from, edge.to);
        }
        dot + "}\n"
    }
}
