//! Which parts of the workbench a lesson's page shows. A page leaves out what it has not explained
//! yet, and whatever would give its task away.

use serde::{Deserialize, Serialize};

use crate::state::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Editor,
    /// Roles, parameters, the first mover and the algorithm.
    Controls,
    Verdict,
    /// The drawing, or the panel in its place.
    Automata,
    /// The ways to switch to another drawing or panel.
    Tabs,
    /// The beliefs beside the DFA.
    Beliefs,
    /// The marks that say which states win, and in how many steps.
    Ranks,
    Play,
    Hints,
    Why,
    /// Warnings, and the repairs that they offer.
    Suggestions,
}

/// Whether `part` is on show. Outside a lesson, everything is.
pub fn shows(state: &State, part: Part) -> bool {
    let Some(page) = super::open_page(state) else {
        return true;
    };
    match &page.show {
        Some(parts) => parts.contains(&part),
        None if !page.figures.is_empty() => false,
        None => page.task.is_none() || part != Part::Suggestions,
    }
}
