use halflight_course::gallery::{EXAMPLES, find};
use halflight_course::link;
use halflight_course::problem::Problem;
use halflight_engine::{Player, Role};

use super::*;

fn open(state: State) -> Action {
    Action::Open(Box::new(state))
}

fn lesson() -> State {
    link::decode(include_str!("../../../course/fixtures/link-v1-lesson.txt").trim()).unwrap()
}

fn after(actions: impl IntoIterator<Item = Action>) -> Work {
    actions.into_iter().fold(Work::default(), Work::apply)
}

fn restorable(work: &Work) -> Vec<&str> {
    let states = work.restorable();
    states.map(|state| &*state.problem.text).collect()
}

#[test]
fn typed_work_comes_back_after_lessons_and_a_reload() {
    let studying = after([
        Action::Edit("G mine".into()),
        open(lesson()),
        open(lesson()),
    ]);
    let reloaded = Work::from_json(&studying.to_json()).unwrap();
    let closed = reloaded.apply(Action::CloseLesson);
    assert_eq!(closed.state.problem, Problem::from_text("G mine"));
    assert!(restorable(&closed).is_empty());
}

#[test]
fn only_what_was_typed_is_offered_for_restoring() {
    let files = ["F one", "F two"].map(|text| open(State::from_text(text)));
    assert!(restorable(&after(files.clone())).is_empty());
    let work = after([Action::Edit("G mine".into())].into_iter().chain(files));
    assert_eq!(restorable(&work), ["G mine"]);
    assert!(restorable(&work.apply(Action::Restore)).is_empty());
}

#[test]
fn notes_on_an_example_count_as_typed() {
    let work = after([
        Action::SetNotes("Mine".into()),
        open(EXAMPLES[1].state()),
        Action::Restore,
    ]);
    assert_eq!(work.state.notes, "Mine");
}

#[test]
fn a_new_game_is_solved_at_its_own_size_and_undo_brings_the_old_size_back() {
    let nine = find("guess-the-number").unwrap().changed().unwrap();
    let text = "parameter n = 3; outputs o[n]; F o[2]";
    let work = after([open(nine.clone()), Action::Replace(text.into())]);
    assert_eq!(
        work.state.problem.read().unwrap().parameters,
        [("n".into(), 3)]
    );
    let undone = work.apply(Action::Undo(nine.problem.text.clone()));
    assert_eq!(undone.state, nine);
}

#[test]
fn undoing_an_opening_brings_back_the_roles_but_undoing_a_keystroke_leaves_them() {
    let work = after([
        Action::Replace("F o".into()),
        Action::Edit("F  o".into()),
        Action::SetRole("o".into(), Role::Output),
        open(EXAMPLES[1].state()),
        Action::Undo("F  o".into()),
        Action::Undo("F o".into()),
    ]);
    assert_eq!(work.state.problem.roles["o"], Role::Output);
}

#[test]
fn redoing_an_opening_sets_the_typed_text_aside_again() {
    let undone = after([
        Action::Replace("G mine".into()),
        open(State::from_text("F file")),
        Action::Undo("G mine".into()),
    ]);
    assert!(restorable(&undone).is_empty());
    assert_eq!(
        restorable(&undone.apply(Action::Redo("F file".into()))),
        ["G mine"]
    );
}

#[test]
fn both_versions_of_the_format_open() {
    for stored in [
        r#"{"format":"halflight-work/1","state":{"problem":{"text":"F o"}},"typed":{"problem":{"text":"G o"}},"before_lesson":null}"#,
        r#"{"format":"halflight-work/2","state":{"problem":{"text":"F o"}},"is_typed":true,"replaced":[{"problem":{"text":"G o"}}],"before_lesson":null}"#,
    ] {
        let work = Work::from_json(stored).unwrap();
        assert_eq!(restorable(&work), ["G o"]);
        assert_eq!(restorable(&work.apply(Action::Restore)), ["F o"]);
    }
}

/// A user at the page, with the editor's history and the browser's.
struct User {
    work: Work,
    random: fastrand::Rng,
    /// The problem before each change of text that can be undone, and that can be redone.
    done: Vec<Problem>,
    undone: Vec<Problem>,
    /// What the browser stored before each opening.
    visited: Vec<String>,
    /// The last text that the user typed, while it is in the editor.
    typing: Option<String>,
    /// Every typed text that something else has replaced, and that has not been in the editor since.
    owed: Vec<String>,
}

impl User {
    fn new_game(&mut self) -> String {
        let (size, mark) = (self.random.u8(1..4), self.random.u32(..));
        format!("parameter n = {size}\nhidden h\noutputs o[n]\nF o[0] # {mark}")
    }

    fn changes_text(&mut self, change: impl FnOnce(Work) -> Work) {
        let before = self.work.state.clone();
        self.work = change(self.work.clone());
        if before.lesson != self.work.state.lesson {
            (self.done, self.undone) = (Vec::new(), Vec::new());
        } else if before.problem.text != self.work.state.problem.text {
            self.done.push(before.problem);
            self.undone.clear();
        }
    }

    fn types(&mut self, action: Action) {
        self.changes_text(|work| work.apply(action));
        self.typing = Some(self.work.state.problem.text.clone());
    }

    fn opens(&mut self, change: impl FnOnce(Work) -> Work) {
        self.visited.push(self.work.to_json());
        self.owed.extend(self.typing.take());
        self.changes_text(change);
    }

    /// Undo followed by Redo has to change nothing, and so has Redo followed by Undo.
    fn travels(&mut self, is_undo: bool) {
        let (from, to) = match is_undo {
            true => (&mut self.done, &mut self.undone),
            false => (&mut self.undone, &mut self.done),
        };
        let Some(target) = from.pop() else { return };
        let (there, back): (fn(_) -> _, fn(_) -> _) = match is_undo {
            true => (Action::Undo, Action::Redo),
            false => (Action::Redo, Action::Undo),
        };
        let left = self.work.state.problem.clone();
        self.work = self.work.clone().apply(there(target.text.clone()));
        assert_eq!(self.work.state.problem.text, target.text);
        let returned = self.work.clone().apply(back(left.text.clone()));
        assert_eq!(returned.state.problem, left);
        to.push(left);
        self.typing = None;
    }

    fn acts(&mut self) {
        let before = self.work.state.problem.clone();
        match self.random.u8(..13) {
            0 => {
                let text = self.new_game();
                self.types(Action::Replace(text));
                if self.work.state.lesson.is_none() {
                    assert_eq!(self.work.state.problem.overrides(), []);
                }
            }
            1 => {
                let text = format!("{} # {}", before.text, self.random.u32(..));
                self.types(Action::Edit(text));
                assert_eq!(self.work.state.problem.overrides(), before.overrides());
            }
            2 | 3 => {
                let controls = [
                    Action::SetParameter("n".into(), 7),
                    Action::SetRole("h".into(), Role::Observable),
                    Action::SetFirst(Player::Environment),
                ];
                let control = self.random.choice(controls).unwrap();
                self.work = self.work.clone().apply(control);
            }
            4 => {
                let example = EXAMPLES[self.random.usize(..5)].state();
                self.opens(|work| work.apply(open(example)));
            }
            5 => {
                let file = State::from_text(&self.new_game());
                self.opens(|work| work.apply(open(file)));
                if let Some(undone) = self.done.last().filter(|last| last.text == before.text) {
                    let work = self.work.clone().apply(Action::Undo(undone.text.clone()));
                    assert_eq!(work.state.problem, before);
                }
            }
            6 => self.opens(|work| work.apply(open(lesson()))),
            7 if self.work.state.lesson.is_some() => {
                self.opens(|work| work.apply(Action::CloseLesson))
            }
            7 => self.opens(|work| work.apply(Action::Restore)),
            8 | 9 => self.travels(true),
            10 => self.travels(false),
            11 => {
                self.work = Work::from_json(&self.work.to_json()).unwrap();
                (self.done, self.undone) = (Vec::new(), Vec::new());
            }
            _ => {
                if let Some(stored) = self.visited.pop() {
                    self.opens(|work| work.followed_by(Work::from_json(&stored).unwrap()));
                }
            }
        }
        // A text that is back in the editor may be typed over, but is owed again if it is replaced.
        let shown = &self.work.state.problem.text;
        if self.owed.contains(shown) {
            self.owed.retain(|text| text != shown);
            self.typing = Some(shown.clone());
        }
    }
}

#[test]
fn no_sequence_of_actions_loses_a_typed_text() {
    let mut restored = 0;
    for seed in 0..150 {
        let mut user = User {
            work: Work::default(),
            random: fastrand::Rng::with_seed(seed),
            done: Vec::new(),
            undone: Vec::new(),
            visited: Vec::new(),
            typing: None,
            owed: Vec::new(),
        };
        (0..30).for_each(|_| user.acts());
        restored += user.owed.len();
        let mut work = user.work.apply(Action::CloseLesson);
        for _ in 0..=MAX_REPLACED {
            user.owed.retain(|text| *text != work.state.problem.text);
            work = work.apply(Action::Restore);
        }
        assert_eq!(user.owed, [""; 0], "seed {seed}");
    }
    assert!(restored > 100);
}
