//! The state on show, together with the user's texts that it has replaced. A reload keeps all of that,
//! and a link keeps only the state. Nothing here needs a browser.

#[cfg(test)]
mod tests;
mod undo;

use serde::{Deserialize, Serialize};

use halflight_course::answers::Answer;
use halflight_course::gallery::source_of;
use halflight_course::state::{Action, State, attempt};
use halflight_course::view::Switch;
use undo::{Change, Direction, History, Settings};

const FORMAT: &str = "halflight-work/2";
/// The browser stores all the replaced texts again at each change, so there is a limit to them. Older
/// ones are still in the tab's history.
const MAX_REPLACED: usize = 20;
const MAX_REPLACED_BYTES: usize = 2_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Work {
    format: String,
    pub state: State,
    /// Whether the user has typed in the state's text, title or notes since it was opened.
    is_typed: bool,
    /// What the user typed and something else then replaced, with the latest last.
    replaced: Vec<State>,
    /// What comes back when the lesson is closed.
    before_lesson: Option<State>,
    #[serde(skip)]
    history: History,
}

/// `halflight-work/1` kept one replaced text, and did not record whether a text was typed or opened.
#[derive(Deserialize)]
struct Version1 {
    format: String,
    state: State,
    typed: Option<State>,
    before_lesson: Option<State>,
}

impl From<Version1> for Work {
    fn from(old: Version1) -> Work {
        let before_lesson = old.before_lesson.clone().filter(is_worth_keeping);
        Work {
            is_typed: old.state.lesson.is_none(),
            replaced: old.typed.into_iter().chain(before_lesson).collect(),
            before_lesson: old.before_lesson,
            ..Work::new(old.state)
        }
    }
}

impl Default for Work {
    fn default() -> Self {
        Work::new(halflight_course::gallery::EXAMPLES[0].state())
    }
}

/// All that can be typed in a state.
fn writing(state: &State) -> [&str; 3] {
    [&state.problem.text, &state.title, &state.notes]
}

/// Whether a state holds any writing that the gallery, or the student's stored answers, do not.
fn is_worth_keeping(state: &State) -> bool {
    let [text, title, notes] = writing(state);
    if matches!(attempt(state), Some((_, Answer::Problem(_)))) {
        return false;
    }
    match source_of(&state.problem).map(|example| example.state()) {
        Some(example) => {
            ![&example.title, ""].contains(&title) || ![&example.notes, ""].contains(&notes)
        }
        None => [text, title, notes]
            .iter()
            .any(|part| !part.trim().is_empty()),
    }
}

impl Work {
    pub fn new(state: State) -> Work {
        Work {
            format: FORMAT.into(),
            state,
            is_typed: false,
            replaced: Vec::new(),
            before_lesson: None,
            history: History::default(),
        }
    }

    pub fn to_json(&self) -> String {
        crate::scene::json(self)
    }

    pub fn from_json(text: &str) -> Option<Work> {
        if let Ok(work) = serde_json::from_slice::<Work>(text.as_bytes()) {
            return (work.format == FORMAT).then_some(work);
        }
        let old: Version1 = serde_json::from_slice(text.as_bytes()).ok()?;
        (old.format == "halflight-work/1").then(|| old.into())
    }

    pub fn is_longer_than(&self, bytes: usize) -> bool {
        let states = self.replaced.iter().chain(&self.before_lesson);
        states
            .chain([&self.state])
            .map(State::length)
            .sum::<usize>()
            > bytes
    }

    /// The texts that [`Action::Restore`] brings back, starting with the one that it brings first.
    pub fn restorable(&self) -> impl Iterator<Item = &State> {
        let is_offered = self.state.lesson.is_none();
        self.replaced.iter().rev().filter(move |_| is_offered)
    }

    /// Follows the address to a link, or to a place in the tab's history. Such a place has replaced
    /// texts of its own, which are added to those that are known now.
    pub fn followed_by(mut self, next: Work) -> Work {
        let known = std::mem::replace(&mut self.replaced, next.replaced);
        known.into_iter().for_each(|state| self.set_aside(state));
        self.open(next.state);
        self.is_typed |= next.is_typed;
        if next.before_lesson.is_some() {
            self.before_lesson = next.before_lesson;
        }
        self
    }

    pub fn apply(mut self, action: Action) -> Work {
        // Being embedded belongs to the frame, whatever is opened in it.
        let is_embedded = self.state.has(Switch::Embed);
        self.perform(action);
        if is_embedded && !self.state.has(Switch::Embed) {
            self.state.switches.push(Switch::Embed);
        }
        self
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Open(state) => self.open(*state),
            Action::CloseLesson if let Some(before) = self.before_lesson.clone() => {
                self.open(before)
            }
            Action::Restore => self.restore(),
            Action::Undo(text) => self.travel(Direction::Back, text),
            Action::Redo(text) => self.travel(Direction::Forward, text),
            action => {
                let change = match action {
                    Action::Replace(_) => Change::Replacement,
                    _ => Change::Edit,
                };
                let before = self.settings();
                self.state = std::mem::take(&mut self.state).apply(action);
                self.is_typed |= writing(&before.state) != writing(&self.state);
                self.history.record(change, before, &self.state);
            }
        }
    }

    fn settings(&self) -> Settings {
        Settings {
            state: self.state.clone(),
            is_typed: self.is_typed,
        }
    }

    fn open(&mut self, state: State) {
        let before = self.settings();
        self.history.record(Change::Opening, before.clone(), &state);
        self.before_lesson = match (&before.state.lesson, &state.lesson) {
            (None, Some(_)) => Some(before.state),
            (Some(_), Some(_)) => self.before_lesson.take(),
            (_, None) => None,
        };
        self.show(state);
    }

    /// Puts a state on show, and sets aside what was typed in the one that it replaces.
    fn show(&mut self, state: State) {
        let before = std::mem::replace(&mut self.state, state);
        if writing(&before) == writing(&self.state) && before.lesson == self.state.lesson {
            return;
        }
        if std::mem::take(&mut self.is_typed) && is_worth_keeping(&before) {
            self.set_aside(State {
                lesson: None,
                ..before
            });
        }
        if self.state.lesson.is_none() {
            let count = self.replaced.len();
            (self.replaced).retain(|typed| writing(typed) != writing(&self.state));
            self.is_typed = self.replaced.len() < count;
        }
    }

    fn set_aside(&mut self, state: State) {
        (self.replaced).retain(|typed| writing(typed) != writing(&state));
        self.replaced.push(state);
        let bytes = |states: &[State]| states.iter().map(State::length).sum::<usize>();
        while self.replaced.len() > MAX_REPLACED
            || bytes(&self.replaced[..self.replaced.len() - 1]) > MAX_REPLACED_BYTES
        {
            self.replaced.remove(0);
        }
    }

    fn restore(&mut self) {
        let Some(latest) = self.restorable().next().cloned() else {
            return;
        };
        let leaving = self.state.clone();
        self.open(latest);
        // The text that has just made way goes to the back, so that restoring reaches each in turn.
        if (self.replaced.last()).is_some_and(|last| writing(last) == writing(&leaving)) {
            self.replaced.rotate_right(1);
        }
    }

    /// The editor has undone or redone its way to `text`.
    fn travel(&mut self, direction: Direction, text: String) {
        let (settings, change) = self.history.travel(direction, self.settings(), text);
        // Typing that the user takes back is not set aside, but a text that an opening replaces is.
        self.is_typed &= change == Change::Opening;
        self.show(settings.state);
        self.is_typed |= settings.is_typed;
    }
}
