//! What states and edges are called, as plain text that each format then escapes.

use rustc_hash::FxHashMap;

use crate::inspect::{Graph, GraphEdge, GraphState, Stage};

impl Graph {
    /// Each state's position in the list, by its id.
    pub(super) fn numbers(&self) -> FxHashMap<usize, usize> {
        self.states
            .iter()
            .enumerate()
            .map(|(number, state)| (state.id, number))
            .collect()
    }

    pub(super) fn state_label(&self, state: &GraphState) -> String {
        match self.stage {
            Stage::Beliefs | Stage::Subsets => {
                let members: Vec<_> = state.members.iter().map(usize::to_string).collect();
                format!("{{{}}}", members.join(", "))
            }
            Stage::Strategy if state.accepting => "stop".into(),
            _ => state.id.to_string(),
        }
    }

    /// One line for each case of the guard; a strategy's outputs follow a slash.
    pub(super) fn edge_label(&self, edge: &GraphEdge, escape: fn(&str) -> String) -> Vec<String> {
        let conjunction = |conditions: &Vec<String>| match conditions.is_empty() {
            true => "true".into(),
            false => escape(&conditions.join(" & ")),
        };
        let mut lines: Vec<String> = self.cases(&edge.guard).iter().map(conjunction).collect();
        lines.extend(edge.truncated.then(|| "…".into()));
        lines.extend(lines.is_empty().then(|| "false".into()));
        lines
            .iter_mut()
            .skip(1)
            .for_each(|line| line.insert_str(0, "| "));
        if let Some(last) = lines.last_mut().filter(|_| !edge.set.is_empty()) {
            *last += &format!(" / {}", conjunction(&self.settings(&edge.set)));
        }
        lines
    }
}
