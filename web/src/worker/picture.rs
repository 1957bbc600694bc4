//! Choosing how much of an automaton to draw and to list.

use halflight_engine::{InspectError, Inspector, Stage, Window};

use super::drawing;
use crate::protocol::Picture;

/// Larger drawings are slow to lay out and hard to read.
const MAX_DRAWN_STATES: usize = 24;
const MAX_DRAWN_EDGES: usize = 40;
const MIN_DRAWN_STATES: usize = 6;
const MAX_DRAWN_LITERALS: usize = 70;
const MAX_LABEL_CUBES: usize = 3;
/// Beliefs and subsets are made as they are listed, so they get a shorter table.
const MAX_LISTED_SETS: usize = 300;
const MAX_LISTED_STATES: usize = 5000;

pub fn picture(
    inspector: &mut Inspector,
    stage: Stage,
    focus: Option<usize>,
    ranked: bool,
) -> Result<Picture, InspectError> {
    let mut window = Window {
        max_states: MAX_DRAWN_STATES,
        focus,
        max_cubes: MAX_LABEL_CUBES,
    };
    let mut graph = inspector.graph(stage, window)?;
    while graph.edges.len() > MAX_DRAWN_EDGES && window.max_states > MIN_DRAWN_STATES {
        window.max_states /= 2;
        graph = inspector.graph(stage, window)?;
    }
    let max_states = if graph.total_states.is_some() {
        MAX_LISTED_STATES
    } else {
        MAX_LISTED_SETS
    };
    let table = Window {
        max_states,
        focus: None,
        max_cubes: 0,
    };
    let mut whole = (!graph.complete)
        .then(|| inspector.graph(stage, table).ok())
        .flatten();
    if ranked {
        whole
            .iter_mut()
            .chain([&mut graph])
            .for_each(|graph| inspector.add_ranks(graph));
    }
    let literals = graph
        .edges
        .iter()
        .flat_map(|edge| &edge.guard)
        .map(Vec::len)
        .sum::<usize>();
    let centre = graph
        .states
        .iter()
        .find(|state| Some(state.id) == focus)
        .or(graph.states.first());
    let labelled = centre
        .filter(|_| literals > MAX_DRAWN_LITERALS)
        .map(|state| state.id);
    Ok(Picture {
        thinned: labelled.is_some(),
        stage,
        dot: drawing::automaton(&graph, labelled),
        complete: graph.complete,
        total_states: whole.as_ref().unwrap_or(&graph).total_states,
        listed: whole.map_or_else(|| graph.states.clone(), |whole| whole.states),
        states: graph.states,
    })
}

/// DOT for a state's decision diagram, whose leaves are named as in the automaton.
pub fn diagram(
    inspector: &mut Inspector,
    stage: Stage,
    state: usize,
) -> Result<String, InspectError> {
    let nodes = inspector.diagram(stage, state)?;
    let successors = inspector.graph(
        stage,
        Window {
            max_states: nodes.len() + 1,
            focus: Some(state),
            max_cubes: 0,
        },
    )?;
    Ok(drawing::diagram(&nodes, &successors))
}
