//! What Undo and Redo bring back besides the text.
//!
//! The editor has its own history of texts. Some changes of text take more with them: opening an example
//! drops the roles that were set, and editing a declaration ends its override. This history keeps what
//! such changes dropped, and finds it again by the text that the editor returns to.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use halflight_course::state::{Action, State};

/// Each keystroke is a step.
const MAX_STEPS: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) state: State,
    pub(super) is_typed: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Back,
    Forward,
}

/// How the text was changed, from the least that can go with it to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Edit,
    Replacement,
    Opening,
}

#[derive(Clone, Debug)]
struct Step {
    change: Change,
    /// The hash of the text before the change.
    text: u64,
    /// The settings before the change, unless it was an edit of nothing but the text.
    settings: Option<Rc<Settings>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    done: Vec<Step>,
    undone: Vec<Step>,
}

/// The history is no part of the work as it stands, so any two are equal.
impl PartialEq for History {
    fn eq(&self, _: &History) -> bool {
        true
    }
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

fn differs_beyond_text(before: &State, after: &State) -> bool {
    let (old, new) = (&before.problem, &after.problem);
    (&old.roles, &old.parameters, old.first) != (&new.roles, &new.parameters, new.first)
        || (&old.part, &old.dialect) != (&new.part, &new.dialect)
        || (&before.title, &before.notes) != (&after.title, &after.notes)
}

impl Step {
    fn new(change: Change, before: Settings, after: &State) -> Step {
        let is_lossy = change != Change::Edit || differs_beyond_text(&before.state, after);
        Step {
            change,
            text: hash(&before.state.problem.text),
            settings: is_lossy.then(|| Rc::new(before)),
        }
    }
}

impl History {
    /// Notes a change that was no undo or redo.
    pub(super) fn record(&mut self, change: Change, before: Settings, after: &State) {
        // The editor also starts a new history for each page of a lesson.
        if before.state.lesson != after.lesson {
            *self = History::default();
        } else if before.state.problem.text != after.problem.text {
            self.undone.clear();
            if self.done.len() == MAX_STEPS {
                self.done.remove(0);
            }
            self.done.push(Step::new(change, before, after));
        }
    }

    /// Returns the settings that go with `text`, and the greatest change on the way there. The editor
    /// undoes a run of keystrokes at once, so this may pass over many steps.
    pub(super) fn travel(
        &mut self,
        direction: Direction,
        now: Settings,
        text: String,
    ) -> (Settings, Change) {
        let (from, to) = match direction {
            Direction::Back => (&mut self.done, &mut self.undone),
            Direction::Forward => (&mut self.undone, &mut self.done),
        };
        let wanted = hash(&text);
        let at = from.iter().rposition(|step| step.text == wanted);
        let passed = at.map(|at| from.split_off(at)).unwrap_or_default();
        let change = passed
            .iter()
            .map(|step| step.change)
            .max()
            .unwrap_or(Change::Edit);
        let kept = passed.into_iter().find_map(|step| step.settings);
        let mut settings = kept.map_or_else(|| now.clone(), Rc::unwrap_or_clone);
        if settings.state.problem.text != text {
            settings.state = settings.state.apply(Action::Edit(text));
            settings.is_typed = true;
        }
        to.push(Step::new(change, now, &settings.state));
        (settings, change)
    }
}
