//! Every task of the course, with a right answer and wrong ones.

mod common;

use common::{answered, graded, lesson};
use halflight_engine::{Algorithm, Budget, solve};
use halflight_web::lesson::{Answers, Entry, Goal, Lesson, attempt, course};
use halflight_web::measure::Measurement;

/// A wrong answer, and words that its own feedback must have.
type Slip = (&'static str, &'static str);

/// A file, and for each of its tasks in order the right answer and some slips.
type Key = (&'static str, &'static [(&'static str, &'static [Slip])]);

#[rustfmt::skip]
const KEYS: &[Key] = &[
    ("start", &[
        ("hints", &[("play lamp", "stopped too soon")]),
        ("choose 1", &[]),
        ("choose 2", &[]),
    ]),
    ("traces", &[
        ("tick 2; 3; 4", &[("tick 3", "step 2, where the formula is true")]),
        ("tick 2; 3; 4", &[("tick 2; 3; 4; 5", "No step follows it")]),
        ("tick 4; 5", &[("tick 4; 5; 6", "`F reply` is false")]),
        ("trace ask; reply; ask", &[("trace ask; reply", "ask & last")]),
    ]),
    ("misreadings", &[
        ("write !F(ask & G !reply)", &[("write G(ask -> X F reply)", "rejects this trace"), ("write G(", "cannot be read")]),
        ("write G(on -> G on)", &[("write F G on", "this trace")]),
        ("write (!go U green) | G !go", &[("write !go U green", "rejects this trace")]),
        ("choose 2", &[]),
    ]),
    ("dfa", &[
        ("tick primed + no", &[("tick done + yes", "missed a run"), ("tick primed + yes", "double border")]),
        ("choose 2", &[]),
        ("write !fall U home", &[("write F home", "accepts this trace")]),
    ]),
    ("game", &[
        ("tick log", &[("tick log; moss", "`moss` does not join"), ("tick log; bank", "`bank` does not join")]),
        ("tick bank", &[("tick moss", "`moss` does not join")]),
        ("tick moss; log", &[("tick log", "`moss` joins too")]),
        ("trace press", &[("trace press light", "false there")]),
    ]),
    ("beliefs", &[
        ("tick room 1; room 3; won + no", &[
            ("tick room 1; room 3; room 4; won + no", "but it saw `!squeak`"),
            ("tick room 1; room 3 + no", "ruled out too much"),
            ("tick room 1; room 3; won + yes", "may not stop"),
        ]),
        ("tick room 2; won + no", &[("tick room 1; room 2; won + no", "`room 1` is ruled out")]),
        ("tick room 1; room 3; won + no", &[("tick room 1; won + no", "leads to `room 3`")]),
        ("tick won + yes", &[("tick won + no", "it may stop"), ("tick won", "Now say")]),
        ("hints", &[("play trap=1; trap=1", "This history fits")]),
    ]),
    ("stopping", &[
        ("trace knock", &[("trace knock guest", "ordinary way"), ("trace knock; open", "knows that it has won")]),
        ("trace knock; open; knock; knock open; knock guest; ", &[
            ("trace knock; open; knock guest; knock open; knock; ", "still true"),
            ("trace knock; open; knock; knock open; knock; knock guest", "tell the two apart"),
        ]),
        ("play guess; ", &[("play guess; guess", "This history fits")]),
        ("choose 2", &[]),
    ]),
    ("belief-construction", &[
        ("strike guest + tick start; calm", &[
            ("strike guest + strike knock", "the system can see"),
            ("strike guest + tick start", "fits two arrows"),
            ("strike guest + tick start; calm; waiting", "still deterministic"),
        ]),
        ("tick calm; waiting + no", &[("tick calm + yes", "ruled out too much")]),
        ("tick {start}; {calm, waiting}", &[("tick {start}", "joins too")]),
        ("choose 1", &[]),
    ]),
    ("projection", &[
        ("tick calm; waiting + yes", &[("tick calm; waiting + no", "some run")]),
        ("choose 2", &[]),
        ("tick failed + yes", &[("tick opened + no", "missed a run")]),
        ("tick end; shut; failed + yes", &[("tick end + yes", "missed a run")]),
        ("tick failed + yes", &[("tick failed; shut + yes", "`shut` is ruled out")]),
        ("choose 1", &[]),
    ]),
    ("mso", &[
        ("choose 2", &[]),
        ("write G(knock -> F open)", &[("write F open", "rejects this trace")]),
        ("tick {calm, failed}; {calm, waiting, failed}", &[("tick {calm}; {start}", "differ")]),
        ("choose 2", &[]),
        ("choose 1", &[]),
    ]),
    ("experiment", &[
        ("write F(ask & X[7] last)", &[("write F(ask & X[2] last)", "states")]),
        ("choose 1", &[]),
        ("choose 0", &[]),
        ("use projection", &[("use mso", "another builds only")]),
    ]),
    ("modelling", &[
        ("add fixed key + add assume G(found <-> key == look)", &[
            ("add fixed key", "lack an assumption"),
            ("add fixed key + add assume G(found & look == key)", "cheating"),
        ]),
        ("replace X key by N key", &[("replace found <-> by found ->", "cheating")]),
        ("replace assume G(look != 3) by rule G(look != 3)", &[
            ("replace assume G(look != 3) by guarantee G(look != 3)", "`rule`"),
        ]),
        ("add assume G(press -> (on <-> N !on) | last) & G(!press -> (on <-> N on) | last) + add assume G(glow <-> on & peek) + add rule G(!press | !peek) + add guarantee F(on & last)", &[
            ("add update on = (on xor press) + add guarantee F(on & last)", "play"),
            ("replace hidden on by inputs on", "Who sets `on`"),
        ]),
    ]),
];

fn named(file: &str) -> Lesson {
    lesson(&format!("lessons/{file}.json"))
}

#[test]
fn each_task_accepts_its_answer_and_refutes_each_slip() {
    let mut faults = Vec::new();
    for &(file, keys) in KEYS {
        let lesson = named(file);
        assert_eq!(lesson.tasks().count(), keys.len(), "{file}");
        for (at, &(right, slips)) in lesson.tasks().zip(keys) {
            let page = lesson.turn_to(at);
            let wrong = slips.iter().chain([&("nothing", "")]);
            for (&(answer, words), is_right) in [(&(right, ""), true)]
                .into_iter()
                .chain(wrong.map(|slip| (slip, false)))
            {
                let feedback = graded(&page, answer);
                if feedback.right != is_right || !feedback.message.contains(words) {
                    faults.push(format!("{file} {}: {answer}: {feedback:?}", at + 1));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_question_has_one_right_choice_and_explains_them_all() {
    for lesson in course() {
        for at in lesson.tasks() {
            let Some(Goal::Choice(choices)) = lesson.exercise(at).goal().cloned() else {
                continue;
            };
            let told = (0..choices.len())
                .map(|each| graded(&lesson.turn_to(at), &format!("choose {each}")));
            let told: Vec<_> = told.collect();
            assert_eq!(told.iter().filter(|feedback| feedback.right).count(), 1);
            for (feedback, choice) in told.iter().zip(&choices) {
                assert!(!choice.why.is_empty() && feedback.message == choice.why);
            }
        }
    }
}

#[test]
fn the_index_lists_the_course() {
    let index: Vec<Entry> = serde_json::from_str(include_str!("../lessons/index.json")).unwrap();
    assert_eq!((index.len(), course().len()), (KEYS.len(), KEYS.len()));
    for ((entry, lesson), (file, _)) in index.iter().zip(course()).zip(KEYS) {
        assert_eq!(entry.file, format!("{file}.json"));
        assert_eq!(lesson, named(file));
        assert_eq!(
            (&entry.title, entry.tasks),
            (&lesson.title, lesson.tasks().count())
        );
    }
}

#[test]
fn every_page_can_be_shown() {
    for lesson in course() {
        for (at, page) in lesson.pages.iter().enumerate() {
            assert!(lesson.turn_to(at).problem.read().is_ok(), "{}", page.title);
            if !page.figures.is_empty() {
                let sheet = lesson.exercise(at).sheet(&Budget::new()).unwrap();
                assert_eq!(sheet.figures.len(), page.figures.len());
            }
        }
    }
}

/// Each term, and the words that give it away in a text.
const TERMS: &[&str] = &[
    "realizable",
    "strategy",
    "LTLf",
    "trace",
    "proposition",
    "DFA",
    "NFA",
    "sink",
    "assumption",
    "guarantee",
    "specification",
    "belief",
    "winning region",
    "the paper",
    "BDD",
    "MSO",
    "symbolic",
    "projection",
    "subset construction",
    "nondeterministic",
    "complement",
];

#[test]
fn no_term_comes_before_the_page_that_defines_it() {
    let pages: Vec<_> = course()
        .into_iter()
        .flat_map(|lesson| lesson.pages)
        .collect();
    for term in TERMS {
        let texts = pages
            .iter()
            .map(|page| serde_json::json!([page.text, page.task]).to_string());
        let mut texts = texts.map(|text| text.replace("\"trace\":", ""));
        let first = texts.find(|text| text.contains(term)).unwrap();
        assert!(first.contains(&format!("**{term}")), "{term}: {first}");
    }
}

fn states(file: &str, at: usize, size: (&str, i64), algorithm: Algorithm) -> usize {
    let mut problem = named(file).turn_to(at).problem;
    problem.parameters.insert(size.0.into(), size.1);
    let solution = solve(&problem.spec().unwrap(), algorithm, &Budget::new()).unwrap();
    Measurement::of(&solution).states.unwrap()
}

#[test]
fn the_sizes_that_the_lessons_speak_of_are_so() {
    let [belief, projection, mso] = [Algorithm::Belief, Algorithm::Projection, Algorithm::Mso];
    for k in [4, 6] {
        assert!(states("mso", 3, ("k", k), belief) < 2 * k as usize + 2);
        assert!(states("mso", 3, ("k", k), mso) >= 1 << k);
    }
    let target = [belief, projection].map(|each| states("experiment", 1, ("n", 6), each));
    assert!(target[0].abs_diff(target[1]) <= 2, "{target:?}");
    let coins = [belief, projection, mso].map(|each| states("experiment", 2, ("n", 4), each));
    assert!(coins[1] > coins[0], "{coins:?}");
    assert_eq!((coins[0], coins[2]), (17, 107));
}

#[test]
fn progress_keeps_a_right_answer_and_resumes_at_the_first_open_task() {
    let (lesson, mut answers) = (named("misreadings"), Answers::default());
    assert_eq!(answers.place_in(&lesson), 0);
    for (text, right) in [
        ("write F ask", false),
        ("write G(ask -> F reply)", true),
        ("write ask", false),
    ] {
        let (_, answer) = attempt(&answered(lesson.start(), text)).unwrap();
        answers.record(&lesson.title, 0, answer, right);
    }
    let answers = Answers::from_json(&answers.to_json()).unwrap();
    assert_eq!(answers.resume(&lesson, 0).problem.text, "G(ask -> F reply)");
    assert_eq!(
        (answers.done_in(&lesson.title), answers.place_in(&lesson)),
        (1, 1)
    );
}
