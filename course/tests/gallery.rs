//! The gallery's examples have the verdicts that their cards promise.

use halflight_course::gallery::{EXAMPLES, Shelf, find, source_of};
use halflight_course::state::{Action, State};
use halflight_engine::{Algorithm, Budget, Goal, Verdict, prove, solve_for};

fn verdict(state: &State) -> Verdict {
    let spec = state.problem.spec().unwrap();
    let solution = solve_for(
        &spec,
        Algorithm::Auto,
        Goal::Verdict,
        &Budget::new().with_work(1 << 30),
    );
    let verdict = solution.unwrap().verdict;
    if verdict == Verdict::Unrealizable {
        prove(&spec, &Budget::new().with_work(1 << 30))
            .expect("every loss in the gallery is proved");
    }
    verdict
}

#[test]
fn each_suggested_change_turns_the_verdict_round() {
    for example in EXAMPLES {
        let before = verdict(&example.state());
        let is_lost = ["No clue", "A moving secret"].contains(&example.title);
        assert_eq!(
            before == Verdict::Unrealizable,
            is_lost,
            "{}",
            example.title
        );
        assert!(example.change.is_some() || example.shelf != Shelf::Puzzles);
        if let Some(changed) = example.changed() {
            let after = verdict(&changed);
            assert!(
                ![before, Verdict::Unknown].contains(&after),
                "{}",
                example.title
            );
            assert_eq!(source_of(&changed.problem).unwrap().title, example.title);
        }
    }
}

#[test]
fn private_peek_follows_its_size_controls() {
    for (plates, holes) in [(1, 1), (2, 3), (3, 1)] {
        let state = find("private-peek").unwrap().state();
        let state = state.apply(Action::SetParameter("n".into(), plates));
        let state = state.apply(Action::SetParameter("m".into(), holes));
        let variables = state.problem.spec().unwrap().variables().len() as i64;
        assert_eq!(variables, 2 * plates + 2 * holes + 2);
        assert_ne!(verdict(&state), Verdict::Unknown);
    }
}
