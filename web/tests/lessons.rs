//! Every lesson's tasks, with a right answer and a wrong one.

use halflight_engine::{Algorithm, Budget, Inspector, Move, Player, Role, Status};
use halflight_web::lesson::{Lesson, grade};
use halflight_web::state::{Action, State};

fn lesson(file: &str) -> Lesson {
    Lesson::from_json(&std::fs::read_to_string(format!("lessons/{file}")).unwrap()).unwrap()
}

fn names(words: &str) -> Vec<String> {
    words.split_whitespace().map(String::from).collect()
}

/// An answer is a verb and its object; steps are separated by semicolons.
fn answered(mut state: State, answer: &str) -> State {
    let (verb, object) = answer.split_once(' ').unwrap_or((answer, ""));
    let steps = object.split(';').map(names);
    match verb {
        "write" => state.apply(Action::Edit(object.into())),
        "trace" => State {
            trace: steps.collect(),
            ..state
        },
        "play" => steps
            .fold(state, |state, on| {
                state.apply(Action::Move(Move { on, stop: false }))
            })
            .apply(Action::Stop),
        "reveal" => state.apply(Action::SetRole(object.into(), Role::Observable)),
        "control" => state.apply(Action::SetRole(object.into(), Role::Output)),
        "swap" => state.apply(Action::SetFirst(Player::Environment)),
        "choose" => state.apply(Action::SetAlgorithm(Algorithm::from_name(object).unwrap())),
        "hints" => {
            let mut inspector = Inspector::new(state.problem.spec().unwrap(), None, &Budget::new());
            while let Status::Playing(turn) = inspector.play(&state.play).unwrap().status {
                let best = &turn.choices[0];
                state = state.apply(Action::Move(Move {
                    stop: best.steps_left == Some(0),
                    ..best.play.clone()
                }));
            }
            state
        }
        _ => state,
    }
}

/// For each task in order: a right answer, a wrong one, and whether that earns a trace.
const ANSWERS: &[(&str, &str, bool)] = &[
    ("trace ask; reply", "trace ; ask", false),
    ("trace ; ask", "trace ask; reply", false),
    ("write G(on -> G on)", "write G on", true),
    (
        "write !F(ask & G !reply)",
        "write G(ask -> X F reply)",
        true,
    ),
    ("trace wait; wait", "trace wait; go", false),
    ("trace ; ; p", "trace p; ; p", false),
    ("trace a; b", "trace b; a", false),
    ("write F a & (a R !b | !b W a)", "write !b W a", true),
    ("play ; ", "play ; lamp", true),
    ("swap", "nothing", true),
    ("reveal copy", "reveal secret", false),
    ("play ask; ", "play ; ", true),
    ("play guess; ", "play guess; guess", true),
    (
        "write (X true -> X G key) -> X(key & open)",
        "write G key -> X(key & open)",
        true,
    ),
    ("choose projection", "choose mso", false),
    ("choose belief", "choose projection", false),
    ("reveal swap", "control swap", false),
    ("hints", "play ; flip_0", true),
];

#[test]
fn each_task_accepts_a_right_answer_and_refutes_a_wrong_one() {
    let index: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../lessons/index.json")).unwrap();
    let mut answers = ANSWERS.iter();
    for entry in index {
        let lesson = lesson(entry["file"].as_str().unwrap());
        assert_eq!(lesson.title, entry["title"]);
        for state in (0..lesson.pages.len())
            .filter(|&page| lesson.pages[page].task.is_some())
            .map(|page| lesson.turn_to(page))
        {
            let (&(right, wrong, earns_a_trace), graded) = (answers.next().unwrap(), |answer| {
                grade(&answered(state.clone(), answer), &Budget::new()).unwrap()
            });
            assert!(graded(right).right, "{right}: {:?}", graded(right));
            assert!(!graded("nothing").right, "{right} is needed");
            assert_eq!(
                (graded(wrong).right, graded(wrong).counterexample.is_some()),
                (false, earns_a_trace),
                "{wrong}"
            );
        }
    }
    assert_eq!(answers.next(), None);
}

#[test]
fn a_game_cannot_be_won_by_changing_it() {
    let cheat = answered(
        answered(
            lesson("stopping.json").start(),
            "write guess | !guess | secret",
        ),
        "play guess",
    );
    assert!(
        grade(&cheat, &Budget::new())
            .unwrap()
            .message
            .contains("formula has changed")
    );
}
