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
    let cases: Value = texts.iter().enumerate().map(case).collect();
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
