//! The Hanoi Omega-Automata format, with Büchi marks on the states that accept a finite word.

use crate::inspect::{Graph, GraphEdge, Stage};
use crate::read::ROLES_COMMENT;
use crate::spec::{Player, Role};

pub(super) fn write(graph: &Graph, first: Player) -> String {
    let numbers = graph.numbers();
    let mut hoa = format!("HOA: v1\nStates: {}\n", graph.states.len());
    for state in graph.states.iter().filter(|state| state.initial) {
        hoa += &format!("Start: {}\n", numbers[&state.id]);
    }
    hoa += &format!("AP: {}", graph.propositions.len());
    for proposition in &graph.propositions {
        hoa += &format!(
            " \"{}\"",
            proposition.name.replace('\\', "\\\\").replace('"', "\\\"")
        );
    }
    let with_role = |role| -> String {
        let ids = (0..graph.propositions.len()).filter(|&id| graph.propositions[id].role == role);
        ids.map(|id| format!(" {id}")).collect()
    };
    hoa += &format!(
        "\nacc-name: Buchi\nAcceptance: 1 Inf(0)\n{ROLES_COMMENT} controllable-AP:{}",
        with_role(Role::Output)
    );
    if !with_role(Role::Hidden).is_empty() {
        hoa += &format!(" unobservable-AP:{}", with_role(Role::Hidden));
    }
    if first == Player::Environment {
        hoa += " first-mover: environment";
    }
    let complete = if graph.stage == Stage::Strategy {
        ""
    } else {
        " complete"
    };
    hoa += &format!(
        " */\nproperties: trans-labels explicit-labels state-acc deterministic{complete}\n--BODY--\n"
    );
    let mut edges = graph.edges.iter().peekable();
    for (number, state) in graph.states.iter().enumerate() {
        let mark = if state.accepting { " {0}" } else { "" };
        hoa += &format!("State: {number} \"{}\"{mark}\n", graph.state_label(state));
        while let Some(edge) = edges.next_if(|edge| edge.from == state.id) {
            hoa += &format!("[{}] {}\n", label(edge), numbers[&edge.to]);
        }
    }
    hoa + "--END--\n"
}

fn label(edge: &GraphEdge) -> String {
    let case = |cube: &Vec<(usize, bool)>| {
        let literal =
            |&(id, value): &(usize, bool)| format!("{}{id}", if value { "" } else { "!" });
        let literals: Vec<_> = cube.iter().chain(&edge.set).map(literal).collect();
        if literals.is_empty() {
            "t".into()
        } else {
            literals.join("&")
        }
    };
    edge.guard.iter().map(case).collect::<Vec<_>>().join(" | ")
}
