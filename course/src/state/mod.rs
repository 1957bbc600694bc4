//! Everything that a link stores, and the actions that change it.

mod lesson;

pub use lesson::{attempt, draft, open_page, shows};

use halflight_engine::{Algorithm, Fix, Move, Play, Player, Role, Stage};
use serde::{Deserialize, Serialize};

use crate::answers::Answers;
use crate::gallery::{EXAMPLES, Edit, Example};
use crate::lesson::{Lesson, Marks, Opening};
use crate::overrides::Control;
use crate::problem::{Problem, is_member};
use crate::view::{MAX_TRACE_STEPS, Panel, Switch};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub problem: Problem,
    /// The automaton on show; by default the beliefs, beside the DFA.
    pub view: Option<Stage>,
    pub panel: Option<Panel>,
    pub play: Play,
    /// The engine's answers to those moves, so that the play survives a change of strategy.
    pub replies: Vec<Move>,
    /// Whether the play comes from a link that held no replies, and has not been replayed yet.
    #[serde(skip)]
    pub lacks_replies: bool,
    /// The trace being checked: for each step, the true propositions and items such as `x=2`.
    pub trace: Vec<Vec<String>>,
    pub switches: Vec<Switch>,
    /// How long a run may take, if not the default.
    pub seconds: Option<u32>,
    /// The name of the file that the text came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    pub title: String,
    pub notes: String,
    /// The lesson in progress, and the position of its open page.
    pub lesson: Option<(Lesson, usize)>,
    /// What has been marked for that page's task.
    pub marks: Marks,
    /// Answers that a student has handed in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answers: Option<Answers>,
    /// The user's own answers, on their way out of a frame, whose storage is apart from a tab's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub progress: Option<Answers>,
}

impl Default for State {
    fn default() -> Self {
        Opening::default().into()
    }
}

impl From<Opening> for State {
    fn from(opening: Opening) -> State {
        State {
            problem: opening.problem,
            view: opening.view,
            panel: opening.panel,
            play: opening.play,
            replies: opening.replies,
            lacks_replies: false,
            trace: opening.trace,
            switches: opening.switches,
            seconds: opening.seconds,
            file: None,
            title: opening.title,
            notes: opening.notes,
            lesson: None,
            marks: opening.marks,
            answers: None,
            progress: None,
        }
    }
}

impl Example {
    pub fn state(&self) -> State {
        State {
            problem: self.problem(),
            title: format!("{}.", self.title),
            notes: self.point.into(),
            ..State::default()
        }
    }

    /// The example with its suggested change made.
    pub fn changed(&self) -> Option<State> {
        Some(self.state().apply(match self.change.as_ref()?.edit {
            Edit::Parameter(name, value) => Action::SetParameter(name.into(), value),
            Edit::Role(name, role) => Action::SetRole(name.into(), role),
        }))
    }
}

#[derive(Clone)]
pub enum Action {
    Open(Box<State>),
    /// Brings back a typed text that something opened has replaced. A state alone knows of none.
    Restore,
    Edit(String),
    /// An edit that puts a new text in place of the whole of the old one.
    Replace(String),
    /// The editor has gone back to this text.
    Undo(String),
    Redo(String),
    Repair(Fix),
    /// Opens the trace checker on these steps.
    Trace(Vec<Vec<String>>),
    SetRole(String, Role),
    SetParameter(String, i64),
    SetFirst(Player),
    Reset(Control),
    SetAlgorithm(Algorithm),
    SetShortest(bool),
    SetDialect(Option<String>),
    DropPart,
    SetTitle(String),
    SetNotes(String),
    Show(Stage),
    ShowPanel(Panel),
    Toggle(Switch),
    /// Starts a new play on that side.
    PlayAs(Player),
    Move(Move),
    /// As the system, stops after the last step played.
    Stop,
    Back,
    /// Flips a proposition in one step of the trace.
    Flip(usize, String),
    /// Gives a variable a value in one step of the trace.
    SetValue(usize, String, String),
    ResizeTrace(usize),
    Mark(Marks),
    CloseLesson,
    CloseAnswers,
}

/// Adds an item, or removes it if it is there.
pub fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) {
    match items.iter().position(|other| *other == item) {
        Some(at) => _ = items.remove(at),
        None => items.push(item),
    }
}

/// Whether a text is in a format that brings its own roles and first mover.
fn is_foreign(text: &str) -> bool {
    ["SEMANTICS", "HOA:", "MONA DFA"]
        .iter()
        .any(|mark| text.contains(mark))
}

impl State {
    pub fn from_text(text: &str) -> State {
        State {
            problem: Problem::from_text(text),
            ..State::default()
        }
    }

    pub fn has(&self, switch: Switch) -> bool {
        self.switches.contains(&switch)
    }

    /// The bytes in all its texts.
    pub fn length(&self) -> usize {
        let Problem { text, part, .. } = &self.problem;
        text.len() + part.as_ref().map_or(0, String::len) + self.title.len() + self.notes.len()
    }

    pub fn is_longer_than(&self, bytes: usize) -> bool {
        self.length() > bytes
    }

    /// The steps that have been played and answered, each with both players' items.
    pub fn steps(&self) -> Vec<Vec<String>> {
        let steps = self.play.moves.iter().zip(&self.replies);
        steps
            .map(|(own, reply)| [&own.on[..], &reply.on].concat())
            .collect()
    }

    /// Notes the engine's replies. Moves that have none could not be played.
    pub fn record(&mut self, replies: &[Move]) {
        self.play.moves.truncate(replies.len());
        (self.replies, self.lacks_replies) = (replies.to_vec(), false);
    }

    fn edit(&mut self, text: String) {
        // An example's caption is not about what the user makes of it.
        if !self.title.is_empty() || !self.notes.is_empty() {
            for example in EXAMPLES.iter().map(|example| example.state()) {
                for (own, caption) in [
                    (&mut self.title, example.title),
                    (&mut self.notes, example.notes),
                ] {
                    if *own == caption {
                        own.clear();
                    }
                }
            }
        }
        // Switches left over from another game must not override a pasted file.
        if is_foreign(&text) && !is_foreign(&self.problem.text) {
            self.problem = Problem {
                algorithm: self.problem.algorithm,
                ..Problem::default()
            };
        }
        self.problem.edit_text(text);
    }

    fn replace(&mut self, text: String) {
        // In a lesson, the controls are part of the task that the student is answering.
        if self.lesson.is_none() {
            self.problem.end_overrides();
            if self.file.take().is_some_and(|file| file == self.title) {
                self.title.clear();
            }
        }
        self.edit(text);
    }

    pub fn apply(mut self, action: Action) -> State {
        let before = self.problem.clone();
        let moves = &mut self.play.moves;
        match action {
            Action::Open(state) => return *state,
            Action::Trace(mut steps) => {
                steps.truncate(MAX_TRACE_STEPS);
                (self.trace, self.panel) = (steps, Some(Panel::Trace));
            }
            Action::Restore => {}
            Action::Edit(text) if text.trim().is_empty() => self.replace(text),
            Action::Edit(text) | Action::Undo(text) | Action::Redo(text) => self.edit(text),
            Action::Replace(text) => self.replace(text),
            Action::Repair(fix) => {
                if let Some(text) = fix.applied_to(&before.text) {
                    self.edit(text);
                }
            }
            Action::SetRole(name, role) => {
                self.problem
                    .roles
                    .retain(|member, _| !is_member(member, &name));
                self.problem.roles.insert(name, role);
            }
            Action::SetParameter(name, value) => _ = self.problem.parameters.insert(name, value),
            Action::SetFirst(first) => self.problem.first = Some(first),
            Action::Reset(control) => self.problem.reset(&control),
            Action::SetAlgorithm(algorithm) => {
                (self.problem.algorithm, self.view) = (algorithm, None);
                if let Some(Panel::Pipeline(stage)) = &mut self.panel {
                    *stage = 0;
                }
            }
            Action::SetShortest(shortest) => self.problem.shortest = shortest,
            Action::SetDialect(dialect) => self.problem.dialect = dialect,
            Action::DropPart => self.problem.part = None,
            Action::SetTitle(title) => self.title = title,
            Action::SetNotes(notes) => self.notes = notes,
            Action::Show(stage) => (self.view, self.panel) = (Some(stage), None),
            Action::ShowPanel(panel) => self.panel = Some(panel),
            Action::Toggle(switch) => {
                if switch == Switch::SetHidden {
                    moves.clear();
                }
                toggle(&mut self.switches, switch);
            }
            Action::PlayAs(side) => {
                self.play = Play {
                    side,
                    moves: Vec::new(),
                }
            }
            Action::Move(chosen) => moves.push(chosen),
            Action::Stop => moves
                .last_mut()
                .into_iter()
                .for_each(|last| last.stop = true),
            Action::Back => match moves.last_mut() {
                Some(last) if last.stop => last.stop = false,
                _ => _ = moves.pop(),
            },
            Action::Flip(step, name) => self
                .trace
                .get_mut(step)
                .into_iter()
                .for_each(|on| toggle(on, name.clone())),
            Action::SetValue(step, name, value) => {
                if let Some(items) = self.trace.get_mut(step) {
                    items.retain(|item| item.split_once('=').is_none_or(|item| item.0 != name));
                    items.push(format!("{name}={value}"));
                }
            }
            Action::ResizeTrace(steps) => self
                .trace
                .resize(steps.clamp(1, MAX_TRACE_STEPS), Vec::new()),
            Action::Mark(marks) => self.marks = marks,
            Action::CloseLesson => self.lesson = None,
            Action::CloseAnswers => self.answers = None,
        }
        // Moves mean nothing in a different game.
        if self.problem != before {
            self.play.moves.clear();
        }
        self.replies.truncate(self.play.moves.len());
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_file_is_not_overridden_by_old_switches() {
        let state = State::from_text("F o").apply(Action::SetFirst(Player::System));
        assert_eq!(
            state
                .apply(Action::Edit("INFO { SEMANTICS: Mealy".into()))
                .problem
                .first,
            None
        );
    }

    #[test]
    fn an_examples_caption_goes_with_its_text_but_the_users_own_stays() {
        let edit = Action::Edit("G mine".into());
        let edited = EXAMPLES[1].state().apply(edit.clone());
        assert_eq!((&*edited.title, &*edited.notes), ("", ""));
        let annotated = EXAMPLES[1].state().apply(Action::SetNotes("Mine".into()));
        assert_eq!(annotated.apply(edit).notes, "Mine");
    }

    #[test]
    fn a_play_survives_a_new_view_but_not_a_new_game() {
        let state = State::from_text("F o")
            .apply(Action::Move(Move::default()))
            .apply(Action::Show(Stage::Dfa));
        assert_eq!(state.play.moves.len(), 1);
        assert!(
            state
                .apply(Action::SetFirst(Player::Environment))
                .play
                .moves
                .is_empty()
        );
    }
}
