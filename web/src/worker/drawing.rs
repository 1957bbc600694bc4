//! DOT for the page: it carries ids, classes and placeholder colours, so that the theme and the
//! stepper restyle a drawing without a new layout.

use halflight_engine::{Cube, DiagramNode, Graph, Proposition, Role};

use crate::protocol::state_label;

const LITERALS_PER_LINE: usize = 2;
const MAX_LINES: usize = 8;
/// Graphviz places each coloured word by its own idea of the font. Only fixed-width fonts agree with it everywhere.
const STYLE: &str = "bgcolor=transparent; nodesep=0.3; ranksep=0.3;
node [shape=box, style=rounded, fontname=Courier, fontsize=12, width=0.5, height=0.4];
edge [fontname=Courier, fontsize=11, arrowsize=0.7];\n";

/// With `labelled`, only the edges that leave that state have labels.
pub fn automaton(graph: &Graph, labelled: Option<usize>) -> String {
    let mut dot = format!("digraph {{ rankdir=LR; {STYLE}");
    for state in &graph.states {
        let id = state.id;
        let label = state_label(graph.stage, state);
        let rings = if state.accepting { 2 } else { 1 };
        let class = match (state.accepting, state.frontier) {
            (true, _) => "accepting",
            (_, true) => "frontier",
            _ => "plain",
        };
        dot += &format!(
            "s{id} [id=\"state-{id}\", class=\"{class}\", peripheries={rings}, label=\"{label}\"];\n"
        );
        if state.initial {
            dot += &format!("i{id} [shape=point, width=0.05]; i{id} -> s{id};\n");
        }
    }
    for edge in &graph.edges {
        if labelled.is_some_and(|state| state != edge.from) {
            dot += &format!("s{} -> s{};\n", edge.from, edge.to);
            continue;
        }
        let cubes: Vec<_> = edge
            .guard
            .iter()
            .map(|cube| cube_label(graph, cube))
            .collect();
        let mut label = cubes.join("<br/>or ");
        if edge.truncated {
            label += "<br/>or …";
        }
        if !edge.set.is_empty() {
            // Listing the false outputs too would make a family's labels unreadably wide.
            let on: Cube = edge
                .set
                .iter()
                .copied()
                .filter(|literal| literal.1)
                .collect();
            let on = if on.is_empty() {
                "none".into()
            } else {
                cube_label(graph, &on)
            };
            label += &format!("<br/>set {on}");
        }
        dot += &format!("s{} -> s{} [label=< {label} >];\n", edge.from, edge.to);
    }
    dot + "}"
}

/// A decision diagram, with dashed edges for false.
pub fn diagram(nodes: &[DiagramNode], graph: &Graph) -> String {
    let mut dot = format!("digraph {{ rankdir=LR; {STYLE}");
    for (id, node) in nodes.iter().enumerate() {
        dot += &match *node {
            DiagramNode::Test {
                proposition,
                low,
                high,
            } => {
                let label = literal(&graph.propositions[proposition], true, "");
                format!(
                    "n{id} [label=<{label}>]; n{id} -> n{low} [style=dashed, label=\"0\"]; n{id} -> n{high} [label=\"1\"];\n"
                )
            }
            DiagramNode::Successor(state) => {
                let label = graph
                    .states
                    .iter()
                    .find(|known| known.id == state)
                    .map(|known| state_label(graph.stage, known));
                format!(
                    "n{id} [class=\"leaf\", label=\"{}\"];\n",
                    label.unwrap_or_default()
                )
            }
        };
    }
    dot + "}"
}

/// `after` shares the colour, or the gap that Graphviz leaves for a "¬" would come before it.
fn literal(proposition: &Proposition, value: bool, after: &str) -> String {
    let name = proposition
        .name
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('\\', "\\\\");
    let colour = match proposition.role {
        Role::Observable => "blue",
        Role::Hidden => "purple",
        Role::Output => "orange",
    };
    format!(
        "<font color=\"{colour}\">{}{name}{after}</font>",
        if value { "" } else { "¬" }
    )
}

fn cube_label(graph: &Graph, cube: &Cube) -> String {
    if cube.is_empty() {
        return "true".into();
    }
    let shown = cube.iter().enumerate().take(LITERALS_PER_LINE * MAX_LINES);
    let literals: Vec<_> = shown
        .map(|(at, &(id, value))| {
            let comma = if at + 1 < cube.len() { "," } else { "" };
            literal(&graph.propositions[id], value, comma)
        })
        .collect();
    let mut lines: Vec<_> = literals
        .chunks(LITERALS_PER_LINE)
        .map(|line| line.join(" "))
        .collect();
    lines.extend((cube.len() > literals.len()).then(|| "…".into()));
    lines.join("<br/>")
}
