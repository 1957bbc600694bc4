//! Answers questions about one solved problem, and keeps what it builds for the next.

use halflight_engine::{Budget, InspectError, Inspector, Spec, Strategy, Window};

use crate::protocol::{Commission, Listing, Picture, Placed, Question, Report};
use crate::scene::{Edge, Item, Node, Scene, count, json};

/// Views and moves queue behind each other, so none may take long.
const QUESTION_SECONDS: u32 = 5;

pub struct Viewer {
    inspector: Inspector,
    budget: Budget,
}

impl Viewer {
    pub fn new(spec: Spec, strategy: Option<Strategy>) -> Viewer {
        let budget = super::budget(QUESTION_SECONDS);
        Viewer {
            inspector: Inspector::new(spec, strategy, &budget),
            budget,
        }
    }

    fn draw(&mut self, commission: &Commission) -> Result<Picture, InspectError> {
        let window = Window {
            max_states: 12,
            focus: commission.selected,
            max_cubes: 3,
        };
        let graph = self.inspector.graph(commission.stage, window)?;
        let literal = |&(id, value): &(usize, bool)| {
            format!(
                "{}{}",
                if value { "" } else { "¬" },
                graph.propositions[id].name
            )
        };
        let row = |cube: &Vec<_>| {
            vec![Item::text(
                cube.iter().map(literal).collect::<Vec<_>>().join(", "),
                "",
            )]
        };
        let nodes = graph.states.iter().map(|state| Node {
            id: state.id.to_string(),
            rows: vec![vec![Item::text(state.id.to_string(), "")]],
            initial: state.initial,
            accepting: state.accepting,
            class: String::new(),
        });
        let edges = graph.edges.iter().map(|edge| Edge {
            from: edge.from.to_string(),
            to: edge.to.to_string(),
            rows: edge
                .guard
                .iter()
                .chain([&edge.set])
                .filter(|cube| !cube.is_empty())
                .map(row)
                .collect(),
            class: String::new(),
        });
        let placed = graph.states.iter().map(|state| Placed {
            id: state.id,
            members: state.members.clone(),
            rank: state.rank,
            is_current: state.initial,
        });
        Ok(Picture {
            stage: graph.stage,
            scene: json(&Scene {
                nodes: nodes.collect(),
                edges: edges.collect(),
            }),
            states: placed.collect(),
            taken: Vec::new(),
            size: count(graph.states.len(), "state"),
            legend: String::new(),
            selection: None,
            region: None,
            can_unfold: false,
            is_partial: false,
            is_dense: false,
        })
    }

    pub fn answer(&mut self, question: Question) -> Result<Report, InspectError> {
        self.budget.restart();
        let inspector = &mut self.inspector;
        Ok(match question {
            Question::Play {
                play,
                sets_hidden: true,
            } => Report::Played(inspector.play_with_hidden(&play)?),
            Question::Play { play, .. } => Report::Played(inspector.play(&play)?),
            Question::Draw(commission) => Report::Drawn(self.draw(&commission)?),
            Question::List(..) | Question::Diagram(..) => Report::Listed(Listing {
                states: Vec::new(),
                summary: String::new(),
            }),
            Question::Write(notation) => Report::Written(inspector.formula(notation).unwrap_or(
                "The specification is an automaton, so it has no formula to show.".into(),
            )),
            Question::Trace(steps) => Report::Traced(inspector.trace(&steps)),
        })
    }
}
