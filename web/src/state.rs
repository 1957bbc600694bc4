//! Everything that a link stores, and the actions that change it.

use halflight_engine::{Algorithm, Move, Play, Player, Role, Stage};
use serde::{Deserialize, Serialize};

use crate::lesson::Lesson;
use crate::problem::{Problem, family};

pub const MAX_TRACE_STEPS: usize = 40;
const FIRST_TRACE_STEPS: usize = 3;

/// What stands in place of the automata.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Panel {
    /// With the position of the stage on show.
    Pipeline(usize),
    Trace,
    Compare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Switch {
    /// Hide what the system cannot see.
    Curtain,
    /// As the environment, set the hidden inputs too.
    SetHidden,
    Hints,
    /// Say why the specification is unrealizable.
    Why,
    /// The compact layout for a frame in another page.
    Embed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub problem: Problem,
    /// The automaton on show; by default the winner's strategy.
    pub view: Option<Stage>,
    pub panel: Option<Panel>,
    pub play: Play,
    /// The trace being checked: for each step, the propositions that are true.
    pub trace: Vec<Vec<String>>,
    pub switches: Vec<Switch>,
    /// How long a run may take, if not the default.
    pub seconds: Option<u32>,
    pub title: String,
    pub notes: String,
    /// The lesson in progress, and the position of its open page.
    pub lesson: Option<(Lesson, usize)>,
}

impl Default for State {
    fn default() -> Self {
        State {
            problem: Problem::default(),
            view: None,
            panel: None,
            play: Play {
                side: Player::Environment,
                moves: Vec::new(),
            },
            trace: vec![Vec::new(); FIRST_TRACE_STEPS],
            switches: Vec::new(),
            seconds: None,
            title: String::new(),
            notes: String::new(),
            lesson: None,
        }
    }
}

#[derive(Clone)]
pub enum Action {
    Open(Box<State>),
    Edit(String),
    SetRole(String, Role),
    SetParameter(String, i64),
    SetFirst(Player),
    SetAlgorithm(Algorithm),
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
    ResizeTrace(usize),
    CloseLesson,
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

    pub fn apply(mut self, action: Action) -> State {
        let before = self.problem.clone();
        let moves = &mut self.play.moves;
        match action {
            Action::Open(state) => return *state,
            // Switches left over from another game must not override a pasted file.
            Action::Edit(text) if is_foreign(&text) && !is_foreign(&before.text) => {
                self.problem = Problem {
                    text,
                    algorithm: before.algorithm,
                    ..Problem::default()
                };
            }
            Action::Edit(text) => self.problem.text = text,
            Action::SetRole(name, role) => {
                self.problem
                    .roles
                    .retain(|member, _| family(member) != Some(&name));
                self.problem.roles.insert(name, role);
            }
            Action::SetParameter(name, value) => _ = self.problem.parameters.insert(name, value),
            Action::SetFirst(first) => self.problem.first = Some(first),
            Action::SetAlgorithm(algorithm) => {
                (self.problem.algorithm, self.view) = (algorithm, None);
                if let Some(Panel::Pipeline(stage)) = &mut self.panel {
                    *stage = 0;
                }
            }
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
            Action::ResizeTrace(steps) => self
                .trace
                .resize(steps.clamp(1, MAX_TRACE_STEPS), Vec::new()),
            Action::CloseLesson => self.lesson = None,
        }
        // Moves mean nothing in a different game.
        if self.problem != before {
            self.play.moves.clear();
        }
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
