//! Conflicts, silly wins and broken guarantees, on cases whose answers are plain to see.

use halflight_engine::{
    Algorithm, Budget, Change, Explanation, Inspector, Move, Notation, Play, Player, Source, Spec,
    Verdict, WarningKind, explain, read, solve,
};

fn spec(formula: &str) -> Spec {
    let text = format!("inputs i, j; hidden u, v; outputs o, p; {formula}");
    read(&Source {
        text,
        ..Source::default()
    })
    .unwrap()
    .spec()
    .unwrap()
}

fn explained(formula: &str) -> Explanation {
    explain(&spec(formula), &Budget::new())
}

#[test]
fn a_conflict_holds_only_the_guarantees_that_clash() {
    let found = explained("F p & X true & G(i -> N o) & G(u -> N p) & G(j -> N !o)");
    assert_eq!(found.conflict, ["X true", "G (i -> N o)", "G (j -> N !o)"]);
    assert_eq!(
        (found.all_observable, found.other_first),
        (Some(false), Some(false))
    );
    assert_eq!(explained("F(i <-> o)").other_first, Some(true));
}

#[test]
fn a_conflict_quotes_the_lines_as_they_were_typed() {
    let text = "\nguarantee F[0:2]  o\nguarantee F p\nrule G(count(o, i) <= 1)";
    let found = explained(text);
    assert_eq!(
        found.conflict,
        ["guarantee F[0:2] o", "rule G(count(o, i) <= 1)"]
    );
    let lines: Vec<_> = found.conflict_sources.iter().map(|it| it.line).collect();
    assert_eq!(lines, [2, 4]);
}

#[test]
fn silly_verdicts_are_flagged_and_repaired() {
    use WarningKind::{BreaksAssumptions, StopsEarly, Unsatisfiable, Valid};
    for (formula, expected) in [
        ("F o | G !o", Some((Valid, None))),
        ("G X i -> F u", Some((Valid, Some("G N i -> F u")))),
        ("G o & F !o", Some((Unsatisfiable, None))),
        ("X o & X !o", Some((Unsatisfiable, None))),
        ("G X o", Some((Unsatisfiable, Some("G N o")))),
        (
            "X G i -> X(i & o) & F u",
            Some((StopsEarly, Some("N G i -> (X (i & o) & F u)"))),
        ),
        ("F i -> F(i & o)", Some((StopsEarly, None))),
        (
            "G o & i -> u",
            Some((BreaksAssumptions, Some("G o & (i -> u)"))),
        ),
        ("G(i <-> u) -> X true & (u <-> X o)", None),
        ("(X true -> X G i) -> X(i & o)", None),
        ("F(u <-> o)", None),
    ] {
        let found = explained(formula).warnings;
        assert_eq!(
            found
                .first()
                .map(|warning| (warning.kind, warning.repair.as_deref())),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn a_spent_budget_leaves_an_explanation_that_says_so() {
    let found = explain(&spec("F(u <-> o)"), &Budget::new().with_memory(0));
    assert!(found.verdict == Verdict::Unknown && !found.complete && found.stop.is_some());
}

#[test]
fn a_trace_shows_each_subformula_and_the_part_that_it_breaks() {
    let mut inspector = Inspector::new(spec("j -> F p & G(i -> X o)"), None, &Budget::new());
    let table = inspector.trace(&[vec!["j".into(), "p".into()], vec!["i".into()], vec![]]);
    let row = table
        .rows
        .iter()
        .find(|row| row.formula == "i -> X o")
        .unwrap();
    assert_eq!((row.depth, &row.holds[..]), (3, &[true, false, true][..]));
    let breach = table.breach.unwrap();
    assert_eq!(
        (&*breach.guarantee, &*breach.part, breach.position),
        ("G (i -> X o)", "o", 2)
    );
    assert!(!table.satisfied && table.run.unwrap().len() == 3);
}

#[test]
fn a_trace_is_told_in_the_texts_own_definitions() {
    let text =
        "define both = o & p; define votes(x) = count(x, i, j); guarantee G(both | votes(u) == 2)";
    let table = Inspector::new(spec(text), None, &Budget::new()).trace(&[vec![]]);
    assert_eq!(table.rows[0].formula, "G (both | (votes(u) == 2))");
}

#[test]
fn the_constructions_formulas_are_written_out() {
    let inspector = Inspector::new(spec("u U X o"), None, &Budget::new());
    assert_eq!(inspector.formula(Notation::Past).unwrap(), "¬(u S Y o)");
    assert_eq!(
        inspector.formula(Notation::Mso).unwrap(),
        "∀u. ∀v. (∃x1 ≥ 0. (∃x2. x2 = x1 + 1 ∧ o(x2)) ∧ ∀x2. 0 ≤ x2 < x1 → u(x2))"
    );
}

#[test]
fn a_play_notices_a_broken_assumption_with_or_without_a_rule() {
    for rule in ["", "rule G !p;"] {
        let (spec, budget) = (
            spec(&format!("{rule} assume G i; guarantee X X o")),
            Budget::new(),
        );
        let strategy = solve(&spec, Algorithm::Belief, &budget).unwrap().strategy;
        let step = |on: &[&str]| Move {
            on: on.iter().map(|&name| name.into()).collect(),
            stop: false,
        };
        let play = Play {
            side: Player::Environment,
            moves: vec![step(&["i"]), step(&[])],
        };
        let steps = Inspector::new(spec, strategy, &budget)
            .play(&play)
            .unwrap()
            .steps;
        let broken: Vec<_> = steps.iter().map(|step| step.breaks_assumptions).collect();
        assert_eq!(broken, [false, true], "{rule}");
    }
}

/// Each advisable change in brief, such as `u+first+n=2`.
fn advised(text: &str) -> Vec<String> {
    let brief = |change: &Change| {
        let first = change.first.map(|_| "first".to_string());
        let values = (change.parameters.iter()).map(|(name, value)| format!("{name}={value}"));
        let parts: Vec<_> = change
            .reveal
            .iter()
            .cloned()
            .chain(first)
            .chain(values)
            .collect();
        parts.join("+")
    };
    let changes = explained(text).changes;
    let advisable = changes.iter().filter(|change| change.is_advisable());
    advisable.map(brief).collect()
}

#[test]
fn a_change_is_advised_only_if_it_wins_honestly() {
    assert_eq!(advised("F(i <-> o)"), ["first"]);
    let cheating = "assume G(i <-> o); guarantee o <-> u";
    assert_eq!(explained(cheating).other_first, Some(true));
    assert_eq!(advised(cheating), [""; 0]);
    // With lo = 4 no trace keeps the assumption, and with n = 0 nothing is asked.
    let bounded = "parameter lo = 1; hidden x: 0..3; outputs g: 0..3; fixed x; assume G(x >= lo)";
    assert_eq!(
        advised(&format!("{bounded}; guarantee g == x & x != 3")),
        [""; 0]
    );
    assert_eq!(advised(&format!("{bounded}; guarantee g == x"))[0], "lo=3");
    assert_eq!(
        advised("parameter n = 1; guarantee &&[0 <= k < n] i"),
        [""; 0]
    );
}

#[test]
fn two_changes_are_tried_together_if_neither_helps_alone() {
    assert_eq!(advised("F(u <-> o)"), ["u+first"]);
    let late = "parameter k = 0; fixed u; guarantee F[0:k](last & (u <-> o))";
    assert_eq!(advised(late), ["u+first", "u+k=1"]);
    assert_eq!(
        advised("parameter n = 0; guarantee n == 2 & (i <-> o)"),
        ["first+n=2"]
    );
    assert_eq!(
        advised("parameter a = 0, b = 0; guarantee o & a == 1 & b == 2"),
        ["a=1+b=2"]
    );
}

#[test]
fn slips_about_time_are_found_and_their_repairs_win() {
    use WarningKind::{KnowsTooSoon, LateRequest};
    let seen_late = "init !i, !j; update i = u; update j = i; first environment";
    for (text, expected) in [
        (
            "assume G(i <-> u); guarantee F knows whether u".into(),
            Some((KnowsTooSoon, "F (Y true & knows whether prev(u))")),
        ),
        ("guarantee F knows whether u".into(), None),
        (
            "guarantee G(i -> X o)".into(),
            Some((LateRequest, "G((i -> X o) | last)")),
        ),
        (
            format!("{seen_late}; guarantee G(u -> X X o) & G(o -> Y Y u) & X[5] true"),
            Some((LateRequest, "G((u -> X X o) | F[0:1] last)")),
        ),
        // Excusing the last steps would win this only by stopping at once.
        ("guarantee G(u -> F o) & G(o -> O u)".into(), None),
    ] {
        let slips = explained(&text).slips;
        assert_eq!(
            slips.first().map(|it| it.kind),
            expected.map(|it| it.0),
            "{text}"
        );
        if let Some((_, written)) = expected {
            let repair = slips[0].repair.clone().unwrap();
            assert!(repair.contains(written), "{repair}");
            assert_eq!(explained(&repair).verdict, Verdict::Realizable);
        }
    }
}
