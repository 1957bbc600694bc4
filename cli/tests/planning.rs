//! Planning problems in PDDL, judged by a simulator that shares no code with the translation.

mod common;

use common::{halflight, run, scratch};
use halflight_engine::{
    Algorithm, Budget, PddlOptions, Source, Strategy, read, solve, translate_pddl,
    translate_pddl_within,
};
use serde_json::Value;

const CELLAR: &str = include_str!("../../fuzz/seeds/planning/cellar.pddl");

fn cellar() -> (&'static str, &'static str) {
    CELLAR.split_at(CELLAR.find("(define (problem").unwrap())
}

fn plan(domain: &str, problem: &str, fully_observable: bool) -> Option<Strategy> {
    let mut options = PddlOptions::default();
    options.fully_observable = fully_observable;
    let translation = translate_pddl_within(domain, problem, &options, &Budget::new());
    let source = Source {
        text: translation.unwrap().text,
        ..Source::default()
    };
    let reading = read(&source).unwrap_or_else(|error| panic!("{error} in {}", source.text));
    assert_eq!(reading.notes, [""; 0], "{}", source.text);
    let solution = solve(&reading.spec().unwrap(), Algorithm::Auto, &Budget::new());
    solution.unwrap().strategy
}

#[test]
fn random_problems_have_a_plan_exactly_if_a_plain_search_finds_one() {
    let (status, output) = run("python3", &["tests/plans.py", "random", "250"]);
    assert_eq!(status, 0, "{output}");
    let mut arguments = vec!["tests/plans.py".to_string(), "follow".into()];
    for (at, case) in serde_json::from_str::<Vec<Value>>(&output)
        .unwrap()
        .iter()
        .enumerate()
    {
        let [domain, problem] = ["domain", "problem"].map(|key| case[key].as_str().unwrap());
        let in_view = plan(domain, problem, true).is_some();
        assert_eq!(case["has_plan_in_view"], in_view, "{domain}\n{problem}");
        let plan = plan(domain, problem, false);
        assert_eq!(case["has_plan"], plan.is_some(), "{domain}\n{problem}");
        if let Some(plan) = plan {
            for (name, text) in [
                ("domain", domain),
                ("problem", problem),
                ("plan", &plan.to_json()),
            ] {
                arguments.push(scratch(&format!("{name}-{at}"), text));
            }
        }
    }
    let (status, plays) = run(
        "python3",
        &arguments.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    assert_eq!(status, 0, "{plays}");
    assert!((40..210).contains(&plays.lines().count()), "{plays}");
}

#[test]
fn a_plan_is_printed_with_its_branches() {
    scratch("domain.pddl", cellar().0);
    let problem = scratch("problem.pddl", cellar().1);
    let (status, plan) = halflight(&["export", &problem, "--what", "strategy", "--format", "plan"]);
    assert_eq!(status, 0, "{plan}");
    assert!(
        plan.starts_with("walk hall ") && plan.lines().nth(1).unwrap().starts_with("look "),
        "{plan}"
    );
    assert_eq!(
        plan.matches("if observed:\n").count(),
        plan.matches("if !observed:\n").count(),
        "{plan}"
    );
    for line in ["\nif observed:\n  ", "  mend\n", "  stop\n"] {
        assert!(plan.contains(line), "{plan}");
    }
}

#[test]
fn a_formula_takes_the_place_of_the_goal() {
    let (domain, problem) = (scratch("d.pddl", cellar().0), scratch("p.pddl", cellar().1));
    let status = |goal| halflight(&["solve", &problem, "--domain", &domain, "--goal", goal]).0;
    assert_eq!(status(r#"F("at left" & F "at right")"#), 0);
    assert_eq!(status(r#"F "at left" & G !"dusty left""#), 1);
    assert_eq!(status(r#"F "at attic""#), 2);
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    let (domain, problem) = cellar();
    for (from, to, named) in [
        ("(at ?b)", "(> (fuel) 0)", "number"),
        ("(:action look", "(:durative-action look", "duration"),
        (
            "(:action look",
            "(:derived (at ?r) (at ?r)) (:action look",
            "derived",
        ),
        (
            "(oneof (dusty ?b) (and))",
            "(probabilistic 0.5 (dusty ?b))",
            "probabilit",
        ),
        ("(:action look", "(:action lo\0ok", "control character"),
        ("(at ?b)", "(at ?c)", "?c"),
        ("(at ?b)", "(at ?a ?b)", "`at`"),
    ] {
        let error = translate_pddl(&domain.replace(from, to), problem, None).unwrap_err();
        assert!(error.to_string().to_lowercase().contains(named), "{error}");
    }
}

#[test]
fn a_domain_that_observes_nothing_is_said_to_be_conformant() {
    let (domain, problem) = cellar();
    let blind = domain.replace(":observe (blown ?r)", "").to_uppercase();
    assert!(translate_pddl(&blind, problem, None).unwrap().notes[0].contains("conformant"));
    assert!(
        translate_pddl(domain, problem, None)
            .unwrap()
            .notes
            .is_empty()
    );
}

#[test]
fn a_slip_that_would_change_the_problem_is_an_error() {
    for (from, to, said) in [
        (
            "left right - room",
            "left right - rom",
            "did you mean `room`?",
        ),
        ("(?a ?b - room)", "(?a ?b room)", "needs a `-` before it"),
        ("(?a ?b - room)", "(?a ?b- room)", "write `?b - room`"),
        (
            "(exists (?r - room)",
            "(exists (?r - rooms)",
            "`rooms` is not a declared type",
        ),
        (
            "(:types room - place)",
            "(:types room- place)",
            "write `room - place`",
        ),
        (
            ":precondition (at ?r)",
            ":precondtion (at ?r)",
            "did you mean `:precondition`?",
        ),
        (
            ":precondition (at ?r)",
            ":precondition (at ?r) (blown ?r)",
            "this is a second",
        ),
        (
            "(oneof (dusty ?b)",
            "(or (dusty ?b)",
            "`or` cannot stand here",
        ),
        (
            "(:init",
            "(:init (not (blown left)) (not (blown right))",
            "allows no state",
        ),
        (
            "(:init",
            "(:init (or (not (blown left))) (or (not (blown right)))",
            "allows no state",
        ),
    ] {
        assert!(CELLAR.contains(from), "{from}");
        let text = CELLAR.replace(from, to);
        let error = translate_pddl(&text, &text, None).unwrap_err().to_string();
        assert!(error.contains(said), "{to}: {error}");
    }
}

#[test]
fn a_loose_file_means_what_the_strict_one_does() {
    let strict = translate_pddl(CELLAR, CELLAR, None).unwrap().text;
    for (from, to) in [
        ("(:types room - place)", ""),
        ("(dusty ?r - room)", "(dusty ?r - place)"),
        ("(dusty ?r - room)", "(dusty ?r - chamber)"),
        ("(at ?b)", "(at?b)"),
        ("(at ?b)", "(at ?b) (increase (total-cost) (length ?a ?b))"),
        ("(:init", "(:init (= (length hall left) 3)"),
        ("door", "has?door"),
        ("(:goal", "(:hidden (blown left)) (:goal"),
    ] {
        assert!(CELLAR.contains(from), "{from}");
        let text = CELLAR.replace(from, to);
        assert_eq!(
            translate_pddl(&text, &text, None).unwrap().text,
            strict,
            "{to}"
        );
    }
}

#[test]
fn a_wrong_type_is_accepted_with_a_note_if_all_its_uses_agree() {
    let text = CELLAR
        .replace("room - place", "room fuse - place")
        .replace("(blown ?r - room)", "(blown ?r - fuse)");
    let notes = translate_pddl(&text, &text, None).unwrap().notes;
    assert!(
        notes[0].contains("`blown` is declared as `fuse`"),
        "{notes:?}"
    );
}

#[test]
fn actions_with_one_name_stay_apart() {
    let text = "(define (domain d) (:predicates (p) (q))
        (:action go :effect (p)) (:action go :precondition (p) :effect (q)))
        (define (problem e) (:domain d) (:goal (q)))";
    let plan = plan(text, text, false).unwrap().to_json();
    assert!(
        plan.contains(r#""action":"go""#) && plan.contains(r#""action":"go (2)""#),
        "{plan}"
    );
}
