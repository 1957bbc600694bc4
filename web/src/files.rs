//! What to do with the files that a user opens, drops or pastes. Each is known by its contents.

mod planning;

pub use planning::{Half, Pairing, Planning};

use halflight_engine::{PddlFile, Role, decode};

use halflight_course::answers::Answers;
use halflight_course::hand_in::is_hand_in;
use halflight_course::lesson::Lesson;
use halflight_course::state::State;

/// The text of a file that is to be checked against the specification.
pub enum Evidence {
    Strategy(String),
    Proof(String),
}

#[derive(Default)]
pub struct Opened {
    /// What replaces the work on the page, if anything does.
    pub state: Option<State>,
    /// What replaces the work only if the user then asks for it.
    pub offer: Option<State>,
    pub evidence: Option<Evidence>,
    pub planning: Option<Pairing>,
    pub notes: Vec<String>,
}

/// Whether a text is JSON in one of our formats, such as `lesson`. A comment may name one too.
fn is_json(text: &str, format: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains(&format!("\"halflight-{format}/"))
}

/// Whether a text is a strategy that Halflight exported as HOA. Its accepting states are called "stop".
fn is_strategy_in_hoa(text: &str) -> bool {
    let is_stop =
        |line: &str| line.starts_with("State:") && line.trim_end().ends_with("\"stop\" {0}");
    text.starts_with("HOA:") && text.lines().any(is_stop)
}

fn is_partition(name: &str, text: &str) -> bool {
    let is_heading = |word: &str| {
        let word = word.trim_start_matches('.').to_lowercase();
        ["input", "output", "unobservable"].contains(&word.trim_end_matches('s'))
    };
    let is_headed = |line: &str| line.split([' ', '\t', ':']).next().is_some_and(is_heading);
    let is_list = |line: &str| {
        is_headed(line)
            && line
                .chars()
                .all(|c| c.is_alphanumeric() || c.is_whitespace() || "_.:,".contains(c))
    };
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .peekable();
    let name = name.to_lowercase();
    match lines.peek() {
        _ if name.ends_with(".part") => true,
        None => false,
        // No formula starts with a dot, but `input U output` could be either.
        Some(first) if first.starts_with('.') => is_headed(first),
        Some(_) => !name.ends_with(".ltlf") && lines.all(is_list),
    }
}

/// A TLSF file is whole by itself, so nothing else would tell that a file beside it hides inputs.
pub fn part_reminder(state: &State) -> Option<String> {
    let (stem, problem) = (state.file.as_ref()?.strip_suffix(".tlsf")?, &state.problem);
    let hides = problem.part.is_some()
        || problem.roles.values().any(|&role| role == Role::Hidden)
        || ["nobservable", "NOBSERVABLE"]
            .iter()
            .any(|word| problem.text.contains(word));
    (!hides).then(|| {
        format!("If `{stem}.part` goes with this file, open that too: it may hide inputs.")
    })
}

/// Whether these are for marking. One student's file of answers, by itself, is theirs to restore.
pub fn are_hand_ins(files: &[(String, Vec<u8>)]) -> bool {
    let is_marked = |(name, bytes): &(String, Vec<u8>)| match decode(bytes) {
        Ok(file) if files.len() == 1 && is_json(&file.text, "answers") => false,
        Ok(file) => is_hand_in(name, &file.text),
        Err(_) => name.to_lowercase().ends_with(".eml"),
    };
    files.iter().any(is_marked)
}

/// A `.part` file by itself gives roles to the formula that is already there.
pub fn open(
    files: &[(String, Vec<u8>)],
    current: &State,
    planning: &mut Planning,
) -> Result<Opened, String> {
    let (mut opened, mut part, mut pddl) = (Opened::default(), None, Vec::new());
    for (name, bytes) in files {
        let decoded = decode(bytes).map_err(|error| format!("Cannot open {name}: {error}."))?;
        opened
            .notes
            .extend(decoded.note.map(|note| format!("{name}: {note}")));
        let text = decoded.text;
        let is_second = if let Some(kind) = PddlFile::of(&text) {
            let file = name.clone();
            pddl.push((kind, Half { file, text }));
            pddl.iter().filter(|file| file.0 == kind).count() > 1
        } else if is_json(&text, "strategy") {
            opened.evidence.replace(Evidence::Strategy(text)).is_some()
        } else if is_json(&text, "proof") {
            opened.evidence.replace(Evidence::Proof(text)).is_some()
        } else if is_json(&text, "lesson") {
            opened
                .state
                .replace(
                    Lesson::from_json(&text)
                        .map_err(|error| format!("Cannot open {name}: {error}."))?
                        .start(),
                )
                .is_some()
        } else if is_json(&text, "answers") {
            let answers = Answers::from_json(&text)
                .map_err(|error| format!("Cannot open {name}: {error}."))?;
            let answers = Some(answers);
            opened
                .state
                .replace(State {
                    answers,
                    ..current.clone()
                })
                .is_some()
        } else if is_partition(name, &text) {
            part.replace(text).is_some()
        } else {
            let slot = match is_strategy_in_hoa(&text) {
                true => {
                    opened.notes.push(format!(
                        "{name} is a strategy in HOA, and was not checked. Only a strategy saved as json can be."
                    ));
                    &mut opened.offer
                }
                false => &mut opened.state,
            };
            let state = State {
                file: Some(name.clone()),
                title: name.clone(),
                ..State::from_text(&text)
            };
            slot.replace(state).is_some()
        };
        if is_second {
            return Err(format!(
                "{name} is a second file of its kind. Open one specification at a time, with its .part file."
            ));
        }
    }
    opened.planning = planning.take(pddl);
    if part.is_some() {
        let state = opened.state.get_or_insert_with(|| current.clone());
        state.problem.part = part;
        state.problem.roles.clear();
        state.play.moves.clear();
        state.replies.clear();
    }
    Ok(opened)
}

#[cfg(test)]
mod tests {
    use super::*;
    use halflight_course::state::Action;
    use halflight_engine::{Algorithm, Budget, Subject, export};

    fn open_one(name: &str, text: &str) -> Opened {
        let files = [(name.into(), text.into())];
        open(&files, &State::from_text("G old"), &mut Planning::default()).unwrap()
    }

    #[test]
    fn a_formula_is_not_mistaken_for_another_kind_of_file() {
        for (name, text) in [
            ("io.ltlf", "input_ready -> F output_ok"),
            ("io.txt", "input_ready U output_ok"),
            ("io.txt", "input -> F output"),
            ("io.ltlf", "input U output"),
            (
                "a.ltlf",
                "F o # see \"halflight-strategy/2\" and \"halflight-lesson/3\"",
            ),
        ] {
            assert_eq!(open_one(name, text).state.unwrap().problem.text, text);
        }
        for text in [".inputs: a\n  b\n.outputs: c", "Inputs a, b\nOutputs c"] {
            let problem = open_one("roles.txt", text).state.unwrap().problem;
            assert_eq!(problem.part.as_deref(), Some(text));
        }
    }

    #[test]
    fn a_strategy_in_hoa_does_not_replace_the_specification_but_a_dfa_does() {
        let spec = State::from_text("outputs o; X o").problem.spec().unwrap();
        let opened = |subject| {
            let file = export(&spec, subject, "hoa", Algorithm::Auto, &Budget::new()).unwrap();
            open_one("a.hoa", str::from_utf8(&file.bytes).unwrap())
        };
        let strategy = opened(Subject::Strategy);
        assert!(strategy.state.is_none() && strategy.offer.is_some());
        assert!(strategy.notes[0].contains("not checked"));
        assert!(opened(Subject::Dfa).state.is_some());
    }

    #[test]
    fn the_reminder_of_a_part_file_lasts_until_something_is_hidden_or_the_text_is_replaced() {
        let state = open_one("coins.tlsf", "INFO { SEMANTICS: Moore }")
            .state
            .unwrap();
        let state = state.apply(Action::SetDialect(Some("syft".into())));
        assert!(part_reminder(&state).unwrap().contains("coins.part"));
        for action in [
            Action::SetRole("a".into(), Role::Hidden),
            Action::Replace("F o".into()),
        ] {
            assert_eq!(part_reminder(&state.clone().apply(action)), None);
        }
    }

    #[test]
    fn files_are_told_apart_by_what_they_hold() {
        let open = |files: &[_], state: &State| open(files, state, &mut Planning::default());
        let file = |name: &str, text: &[u8]| (name.to_string(), text.to_vec());
        let (formula, roles) = (
            file("a.txt", b"inputs i\noutputs o\nguarantee F \xe9"),
            file("b.txt", b".inputs: i\r\n.outputs: o"),
        );
        let both = open(&[roles.clone(), formula.clone()], &State::default()).unwrap();
        let problem = both.state.unwrap().problem;
        assert!(problem.text.ends_with("F é") && problem.part.is_some() && both.notes.len() == 1);
        assert_eq!(
            open(&[roles], &State::from_text("G o"))
                .unwrap()
                .state
                .unwrap()
                .problem
                .text,
            "G o"
        );
        assert!(open(&[formula.clone(), formula], &State::default()).is_err());
    }
}
