//! Lessons: data files, `halflight-lesson/1`, that drive the playground and set tasks.

mod grade;
mod parts;

pub use grade::{Counterexample, Feedback, grade};
pub use parts::{Part, marks_states, shows};

use serde::{Deserialize, Serialize};

use crate::state::State;

const FORMAT: &str = "halflight-lesson/1";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    format: String,
    pub title: String,
    pub pages: Vec<Page>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    /// Paragraphs, with code between backticks.
    pub text: Vec<String>,
    /// What the playground shows, in the form that a link stores.
    pub open: State,
    /// By default, all but the suggestions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub show: Option<Vec<Part>>,
    pub task: Option<Task>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub ask: String,
    pub goal: Goal,
    /// Shown with a right answer.
    #[serde(default)]
    pub moral: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    /// Write a formula that means the same as this one.
    Formula(String),
    /// Make a trace that satisfies this formula.
    Trace(String),
    /// Make the game realizable by changing just one of these: a proposition's role, or `first`.
    Change(Vec<String>),
    /// Win as the system within this many steps.
    Win(usize),
    /// Choose whichever of the paper's algorithms builds the smallest automaton.
    Smallest,
}

impl Goal {
    fn marks_states(&self) -> bool {
        false
    }
}

/// The page of the lesson in progress.
pub fn open_page(state: &State) -> Option<&Page> {
    let (lesson, at) = state.lesson.as_ref()?;
    lesson.pages.get(*at)
}

impl Lesson {
    pub fn from_json(text: &str) -> Result<Lesson, String> {
        let lesson: Lesson = serde_json::from_slice(text.as_bytes())
            .map_err(|error| format!("not a lesson: {error}"))?;
        if lesson.format != FORMAT {
            return Err(format!("the format is `{}`, not `{FORMAT}`", lesson.format));
        }
        if lesson.pages.is_empty() {
            return Err("the lesson has no pages".into());
        }
        Ok(lesson)
    }

    pub fn start(&self) -> State {
        self.turn_to(0)
    }

    pub fn turn_to(&self, page: usize) -> State {
        let mut state = State {
            lesson: Some((self.clone(), page)),
            ..self.pages[page].open.clone()
        };
        state.trace.truncate(crate::state::MAX_TRACE_STEPS);
        state
    }
}
