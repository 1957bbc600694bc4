//! Automata as specifications.

mod common;

use common::{assert_means, assert_refused, spec};
use halflight_engine::{Algorithm, Budget, Check, Inapplicable, Verdict, check, solve};

fn hoa(header: &str, body: &str) -> String {
    format!("HOA: v1 /* c */ name: \"x\" AP: 2 \"a\" \"b\" {header} --BODY-- {body} --END--\n")
}

const BUCHI: &str = "Start: 0 Acceptance: 1 Inf(0)";

/// `b` holds at the last step but one.
const NFA: &str = "State: 0 [t] 0 [1] 7 State: 7 [t] 2 State: 2 \"end\" {0}";

const MONA: &str =
    "MONA DFA\nnumber of variables: 1\nvariables: a\norders: 2\nstates: 3\ninitial: 0\nbdd nodes: 3
final: 0 -1 1\nbehaviour: 0 2 1\nbdd:\n -1 1 0\n -1 2 0\n 0 0 1\nend\n";

#[test]
fn automata_accept_the_finite_words_that_end_at_a_mark() {
    for (text, meaning) in [
        (hoa(BUCHI, NFA), "F(b & X last)"),
        (hoa(BUCHI, "State: 0 [0] 0 {0} [!0] 0"), "F(last & a)"),
        (hoa(BUCHI, "State: 0 0 1 0 1 State: [t] 1 {0} 1"), "F a"),
        (
            hoa(
                "Start: 0 Start: 1 Acceptance: 0 t Alias: @x !(0 | !1 & t)",
                "State: 0 [@x] 0 State: 1 [0] 1",
            ),
            "G(!a & b) | G a",
        ),
        (
            hoa(
                BUCHI,
                "State: 0 [t] 1&2 State: 1 {0} [0] 1 State: 2 {0} [1] 2",
            ),
            "N G(a & b)",
        ),
        (MONA.into(), "F a"),
    ] {
        assert_means(&text, None, meaning);
    }
}

#[test]
fn every_algorithm_solves_an_nfa_or_says_why_not() {
    for (roles, verdict) in [
        ("controllable-AP: 1", Verdict::Realizable),
        (
            "controllable-AP: 0 unobservable-AP: 1",
            Verdict::Unrealizable,
        ),
    ] {
        let (spec, budget) = (
            spec(&hoa(&format!("{BUCHI} {roles}"), NFA), None),
            Budget::new(),
        );
        for &algorithm in Algorithm::ALL {
            match solve(&spec, algorithm, &budget) {
                Err(reason) => assert_eq!(
                    (algorithm, reason),
                    (Algorithm::Projection, Inapplicable::NeedsFormula)
                ),
                Ok(solution) => {
                    assert_eq!(solution.verdict, verdict);
                    assert!(
                        solution.strategy.is_none_or(
                            |strategy| check(&spec, &strategy, &budget) == Ok(Check::Wins)
                        )
                    );
                }
            }
        }
    }
}

#[test]
fn damaged_automata_are_refused_with_the_cause() {
    for (text, cause) in [
        (
            hoa("Start: 0 Acceptance: 2 Fin(0) & Inf(1)", ""),
            "no meaning on finite words",
        ),
        (hoa(&format!("{BUCHI} Weights: 1"), ""), "`Weights:`"),
        (hoa(&format!("States: 2 {BUCHI}"), NFA), "found `7`"),
        (hoa(BUCHI, "State: 0 [2] 0"), "listed under `AP:`"),
        (hoa(BUCHI, "State: 0 0 0"), "one edge for every letter"),
        (hoa(BUCHI, "State: 0 State: 0"), "listed twice"),
        (hoa(BUCHI, NFA).repeat(2), "only one automaton"),
        (MONA.replace("orders: 2", "orders: 1"), "first-order"),
        (MONA.replace(" 0 0 1", " 0 0 2"), "out of order"),
        (MONA.replace("end", ""), "`end`"),
    ] {
        assert_refused(&text, None, cause);
    }
}
