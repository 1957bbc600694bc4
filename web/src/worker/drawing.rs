//! DOT for the page: it carries ids, classes and placeholder colours, so that the theme and the
//! stepper restyle a drawing without a new layout.

use halflight_engine::{Cube, Graph, Role};

use crate::protocol::state_label;

const LITERALS_PER_LINE: usize = 2;

pub fn dot(graph: &Graph) -> String {
    let mut dot = String::from(
        "digraph { rankdir=LR; bgcolor=transparent; nodesep=0.3; ranksep=0.3;\n\
         node [shape=box, style=rounded, fontname=Helvetica, fontsize=13, width=0.5, height=0.4];\n\
         edge [fontname=Helvetica, fontsize=12, arrowsize=0.7];\n",
    );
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

fn cube_label(graph: &Graph, cube: &Cube) -> String {
    if cube.is_empty() {
        return "true".into();
    }
    let literal = |&(index, value): &(usize, bool)| {
        let name = &graph.propositions[index].name;
        let name = name
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('\\', "\\\\");
        let colour = match graph.propositions[index].role {
            Role::Observable => "blue",
            Role::Hidden => "purple",
            Role::Output => "orange",
        };
        format!(
            "<font color=\"{colour}\">{}{name}</font>",
            if value { "" } else { "¬" }
        )
    };
    let line =
        |literals: &[(usize, bool)]| literals.iter().map(literal).collect::<Vec<_>>().join(", ");
    cube.chunks(LITERALS_PER_LINE)
        .map(line)
        .collect::<Vec<_>>()
        .join(",<br/>")
}
