//! Formulas and automata mean to Spot and to LTLf2DFA what they meant to us.

mod common;

use common::{halflight, has_module, run, scratch};
use serde_json::{Value, json};

/// Every operator, in places where another grouping or the other next would change the meaning.
const FORMULAS: &[&str] = &[
    "G(a -> X b)",
    "G(a -> N b) & F(last & a)",
    "a -> b -> X a",
    "(a -> b) -> X a",
    "a <-> b <-> X a",
    "a xor b xor N a",
    "a & b U X a | b",
    "(a U b) U !a",
    "a R (b R N a)",
    "a W b & !(b M X a)",
    "!X !a & !N !b | X X false",
    "G F a -> F G (b | false) & true",
];

fn exported(text: &str, what: &str, format: &str) -> String {
    let file = scratch("game.ltlf", text);
    let output = common::command()
        .args(["export", &file, "--what", what, "--format", format])
        .output()
        .unwrap();
    assert!(output.status.success(), "{text}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// How many verdicts the `tools` were compared on, all of which agreed with the exported DFA.
fn agreements(name: &str, texts: &[&str], tools: &[&str]) -> usize {
    let case = |(at, text): (usize, &&str)| {
        let dfa = scratch(&format!("{name}-{at}.hoa"), &exported(text, "dfa", "hoa"));
        let mut case = json!({ "hoa": dfa });
        for tool in tools {
            case[tool] = exported(text, "spec", tool).into();
        }
        case
    };
    compared(name, texts.iter().enumerate().map(case).collect())
}

fn compared(name: &str, cases: Value) -> usize {
    let cases = scratch(&format!("{name}.json"), &cases.to_string());
    let (status, output) = run(
        "sh",
        &["-c", "python3 -W ignore tests/agree.py < \"$0\"", &cases],
    );
    assert_eq!(status, 0, "{output}");
    output.trim().parse().unwrap()
}

#[test]
fn operators_keep_their_meaning() {
    if has_module("spot") && has_module("ltlf2dfa") {
        let traces = 4 + 16 + 64;
        let compared = agreements("operators", FORMULAS, &["spot", "ltlf2dfa"]);
        assert_eq!(compared, 2 * traces * FORMULAS.len());
    }
}

#[test]
fn spot_tells_outputs_from_inputs() {
    let hoa = exported(
        "inputs i; hidden u; outputs o; first environment; F(i <-> o) | G u",
        "strategy",
        "hoa",
    );
    let outputs =
        "import spot, sys; print(*spot.get_synthesis_output_aps(spot.automaton(sys.argv[1])))";
    if has_module("spot") {
        assert_eq!(
            run("python3", &["-c", outputs, &scratch("outputs.hoa", &hoa)]),
            (0, "o\n".into())
        );
    }
    assert!(!exported("F(i <-> o)", "dfa", "hoa").contains("controllable"));
}

#[test]
fn a_released_automaton_keeps_its_roles_and_first_mover() {
    let solved =
        |more: &[&str]| halflight(&[&["solve", "tests/roles-comment.hoa"], more].concat()).0;
    assert_eq!((solved(&[]), solved(&["--first", "system"])), (0, 1));
    assert_eq!(solved(&["--ins", "u", "--hidden", "i"]), 1);
}

#[test]
fn variables_keep_their_meaning_as_bits() {
    let texts = [
        "outputs x: 0..2; guarantee G(x < 2 -> X x == 2)",
        "inputs m: {a, b, c}; fixed m; guarantee F[1:2] m != b",
    ];
    if has_module("spot") && has_module("ltlf2dfa") {
        let compared = agreements("variables", &texts, &["spot", "ltlf2dfa"]);
        assert_eq!(compared, 2 * (4 + 16 + 64) * texts.len());
    }
}

#[test]
fn a_file_for_halflight_keeps_variables_sizes_and_roles() {
    let game = scratch(
        "guess.ltlf",
        &halflight(&["generate", "guess-the-number"]).1,
    );
    let saved = |flags: &[&str]| {
        let (status, text) = halflight(&[&["export", &game, "--what", "spec"], flags].concat());
        assert!(status == 0 && text.contains("secret: 0..n-1"), "{text}");
        halflight(&["solve", &scratch("saved.ltlf", &text)]).0
    };
    assert_eq!(saved(&[]), 0);
    assert_eq!(saved(&["--param", "n=9"]), 1);
    assert_eq!(saved(&["--hidden", "yes"]), 1);
}

#[test]
fn past_operators_are_written_with_their_meaning_or_refused() {
    // The input of the step before can be repeated, and the present one cannot.
    for (formula, verdict) in [("X(o <-> Y i)", 0), ("X(o <-> O i)", 1)] {
        let text = format!("inputs i; outputs o; {formula}");
        let part = scratch("roles.part", &exported(&text, "spec", "part"));
        for format in ["halflight", "tlsf", "standard", "ltlf", "spot"] {
            let file = scratch("saved.txt", &exported(&text, "spec", format));
            let flags: &[&str] = match format {
                "standard" => &["--ins", "i", "--outs", "o"],
                "spot" => &["--ins", "i", "--outs", "o", "--dialect", "spot"],
                "ltlf" => &["--part", &part],
                _ => &[],
            };
            assert_eq!(
                halflight(&[&["solve", &file], flags].concat()).0,
                verdict,
                "{format}"
            );
        }
        for format in ["syft", "lydia", "ltlf2dfa"] {
            let refusal = halflight(&["export", "-f", &text, "--what", "spec", "--format", format]);
            assert!(refusal.0 == 2 && refusal.1.contains("past operators"));
        }
    }
}

#[test]
fn the_dfa_of_a_past_formula_is_over_its_own_propositions() {
    let formulas = ["H(a -> Y b)", "a S (b & Y a)", "O a & !(Y(Y b))"];
    let case = |(at, formula): (usize, &&str)| {
        let hoa = exported(&format!("F(last & ({formula}))"), "dfa", "hoa");
        assert!(hoa.contains("AP: 2 "), "{hoa}");
        json!({ "hoa": scratch(&format!("past-{at}.hoa"), &hoa), "past": formula })
    };
    let cases = formulas.iter().enumerate().map(case).collect();
    if has_module("spot") && has_module("ltlf2dfa") {
        assert_eq!(compared("past", cases), (4 + 16 + 64) * formulas.len());
    }
}
