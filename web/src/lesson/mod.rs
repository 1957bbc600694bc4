//! Lessons: data files that drive the playground and set tasks, and the grading of those tasks.

mod answers;
#[cfg(not(target_arch = "wasm32"))]
mod course;
mod feedback;
mod grade;
mod hand_in;
mod parts;
mod sheet;
mod task;

pub use answers::{Answer, Answers, Marks};
#[cfg(not(target_arch = "wasm32"))]
pub use course::course;
pub use feedback::{Counterexample, Feedback};
pub use grade::grade;
pub use parts::{Part, shows};
pub use sheet::{Atom, Drawing, DrawnState, Edge, Exhibit, Figure, Names, Question, Sheet};
pub use task::{Choice, Goal, Task};

use serde::{Deserialize, Serialize};

use crate::gallery;
use crate::problem::Problem;
use crate::state::{MAX_TRACE_STEPS, State};

/// Version 2 only adds keys and goals.
const FORMATS: [&str; 2] = ["halflight-lesson/1", "halflight-lesson/2"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    format: String,
    pub title: String,
    pub pages: Vec<Page>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Page {
    pub title: String,
    /// Paragraphs, with code between backticks and new terms between double stars.
    pub text: Vec<String>,
    /// The lines of the specification. A page that gives none goes on with the one before.
    spec: Vec<String>,
    /// An example of the gallery, named as in a link, to use in place of `spec`.
    example: Option<String>,
    /// What the figures call its states. They are passed on with it.
    names: Names,
    /// What the playground shows, in the form that a link stores.
    pub open: State,
    /// By default, all but the suggestions.
    show: Option<Vec<Part>>,
    /// If there are any, they stand in place of the playground's drawings.
    pub figures: Vec<Exhibit>,
    /// States of the first drawing that the text points at.
    shade: Vec<String>,
    pub task: Option<Task>,
}

/// A page with what it takes over from earlier ones: all that its figures and grading need.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exercise {
    page: Page,
    problem: Problem,
    names: Names,
}

/// A line of `lessons/index.json`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Entry {
    pub title: String,
    pub file: String,
    #[serde(default)]
    pub summary: String,
    /// How many it has, so that the list can show progress without fetching the lesson.
    #[serde(default)]
    pub tasks: usize,
}

/// The page of the lesson in progress.
pub fn open_page(state: &State) -> Option<&Page> {
    let (lesson, at) = state.lesson.as_ref()?;
    lesson.pages.get(*at)
}

/// That page's task, and the answer that the playground now holds.
pub fn attempt(state: &State) -> Option<(Exercise, Answer)> {
    let (lesson, at) = state.lesson.as_ref()?;
    let exercise = lesson.exercise(*at);
    let answer = Answer::of(state, exercise.goal()?);
    Some((exercise, answer))
}

impl Lesson {
    pub fn from_json(text: &str) -> Result<Lesson, String> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
        }
        let damaged = |error| format!("not a lesson: {error}");
        let Header { format } = serde_json::from_slice(text.as_bytes()).map_err(damaged)?;
        if !FORMATS.contains(&format.as_str()) {
            return Err(format!(
                "the format is `{format}`, not `{}`",
                FORMATS.join("` or `")
            ));
        }
        let lesson: Lesson = serde_json::from_slice(text.as_bytes()).map_err(damaged)?;
        if lesson.pages.is_empty() {
            return Err("the lesson has no pages".into());
        }
        let mut examples = lesson
            .pages
            .iter()
            .filter_map(|page| page.example.as_deref());
        match examples.find(|slug| gallery::find(slug).is_none()) {
            Some(slug) => Err(format!("the gallery has no example `{slug}`")),
            None => Ok(lesson),
        }
    }

    /// The positions of the pages that have a task.
    pub fn tasks(&self) -> impl Iterator<Item = usize> {
        (0..self.pages.len()).filter(|&at| self.pages[at].task.is_some())
    }

    pub fn exercise(&self, at: usize) -> Exercise {
        let page = &self.pages[at];
        let mut so_far = self.pages[..=at].iter().rev();
        let (mut problem, mut names) = (page.open.problem.clone(), Names::default());
        if let Some(source) = so_far.find(|each| !each.spec.is_empty() || each.example.is_some()) {
            problem.text = match source.example.as_deref().and_then(gallery::find) {
                Some(example) => example.state().problem.text,
                None => source.spec.join("\n"),
            };
            if problem.roles.is_empty() {
                problem.roles.clone_from(&source.open.problem.roles);
            }
            names.clone_from(&source.names);
        }
        Exercise {
            page: page.clone(),
            problem,
            names,
        }
    }

    pub fn start(&self) -> State {
        self.turn_to(0)
    }

    pub fn turn_to(&self, at: usize) -> State {
        let exercise = self.exercise(at);
        let mut state = State {
            lesson: Some((self.clone(), at)),
            problem: exercise.starter(),
            ..exercise.page.open
        };
        state.trace.truncate(MAX_TRACE_STEPS);
        state
    }
}

impl Exercise {
    /// What the editor starts with, which may differ from what the figures show.
    fn starter(&self) -> Problem {
        match self.page.open.problem.text.as_str() {
            "" => self.problem.clone(),
            text => self.with_text(text),
        }
    }

    fn with_text(&self, text: &str) -> Problem {
        Problem {
            text: text.into(),
            ..self.problem.clone()
        }
    }

    pub fn goal(&self) -> Option<&Goal> {
        self.page.task.as_ref().map(|task| &task.goal)
    }
}
