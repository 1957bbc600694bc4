//! TLSF with finite semantics.

mod common;

use common::{assert_means, assert_refused, spec};
use halflight_engine::{Dialect, Player, Role, Source, read};

fn file(semantics: &str, definitions: &str, main: &str) -> String {
    format!(
        "/* a /* nested */ comment */ INFO {{ TITLE: \"a \\\"b\\\"\" DESCRIPTION: \"\" SEMANTICS: {semantics} TARGET: Moore TAGS: x, \"y\" }}
         GLOBAL {{ PARAMETERS {{ n = 1 + 2; }} DEFINITIONS {{ {definitions} }} }}
         MAIN {{ INPUTS {{ a; b; r[n]; }} OUTPUTS {{ c; d; e; f }} {main} }}"
    )
}

fn guarantee(definitions: &str, formula: &str) -> String {
    file(
        "Moore,Finite",
        definitions,
        &format!("GUARANTEE {{ {formula}; }}"),
    )
}

#[test]
fn expressions_mean_what_the_format_says() {
    for (definitions, formula, meaning) in [
        (
            "",
            "X a && X[!] b && X[2] c && X[!2] d",
            "N a & X b & N N c & X X d",
        ),
        ("", "F[1:2] a OR G[!0:1] b", "N(a | N a) | (b & X b)"),
        ("", "a && b U c", "(a & b) U c"),
        ("", "a -> b U c", "(a -> b) U c"),
        ("", "a U b U c R d R e", "((a U (b U c)) R d) R e"),
        ("", "a W b W c U d", "(a W (b W c)) U d"),
        ("", "a IMPLIES NOT b EQUIV c AND d", "a -> (!b <-> (c & d))"),
        (
            "",
            "&&[0 <= i < n, i < j <= n - 1] (r[i] -> r[j])",
            "(r_0 -> r_1) & (r_1 -> r_2)",
        ),
        ("", "||[i IN {0, 2 .. 3}] r[i]", "r_0 | r_2"),
        (
            "",
            "&&[i <- ({2, 1 .. 0} (\\) {1}) (*) ({0} (+) {1})] r[i]",
            "r_0",
        ),
        (
            "s = CUP[0 <= i < n] {i % 2};",
            "r[|s|] && X r[MAX s] && !r[MIN s MUL 5]",
            "r_2 & N r_1 & !r_0",
        ),
        (
            "",
            "r[+[0 < i < n] i - *[i IN {1, 2}] i] && r[8 / 2 * 4]",
            "r_1",
        ),
        (
            "g(i) = otherwise : a i == 0 : b;",
            "g(0) && X g(1)",
            "b & N a",
        ),
        ("g(i) = i == 0 : a b;", "g(0) && X g\n(1)", "a & N b"),
        ("g(i) = i > 0 && 6 / i == 2 : a otherwise : b;", "g(0)", "b"),
        (
            "g(i) = i == 0 : 1 otherwise : g(i - 1) * g(i - 1);",
            "r[g(60)]",
            "r_1",
        ),
        ("", "G[2:1] a && F[2:1] b && c", "c"),
        ("", "r[(0 - 7) / (0 - 4)]", "r_1"),
        ("", "G(c -> (O a) && (b S a))", "G(c -> O a & b S a)"),
        ("top(bus) = bus[SIZEOF bus - 1];", "top (r)", "r_2"),
        (
            "all(x, i) = i < 0 || false : true otherwise : x[i] && X[!] all(x, i - 1);",
            "all(r, 1)",
            "r_1 & X(r_0 & X true)",
        ),
        (
            "g(x) = x ~ _ U y : y  x ~ y && z : F z  otherwise : !x;",
            "g(a U b) && g(a && b && c) && g(d)",
            "b & F c & !d",
        ),
        (
            "g(i) = i IN {1} : a  i /= 2 : b  {i} == {2} : c;",
            "g(1) && X g(0) && F g(2)",
            "a & N b & F c",
        ),
    ] {
        assert_means(&guarantee(definitions, formula), None, meaning);
    }
}

#[test]
fn sections_combine_by_the_semantics() {
    let main = "INITIALLY { a } PRESET { c } REQUIRE { b; } ASSERT { d; } ASSUME { F r[0]; } GUARANTEES { F e; X[!] f }";
    assert_means(
        &file("Finite,Moore", "", main),
        None,
        "a -> c & (G b & F r_0 -> G d & F e & X f)",
    );
    assert_means(
        &file("Moore,Strict,Finite", "", main),
        None,
        "a -> c & (d W !b) & (G b & F r_0 -> F e & X f)",
    );
}

#[test]
fn an_enumeration_confines_its_signals_to_its_values() {
    let text = file(
        "Moore,Finite",
        "enum Mode = Off: 00 On: 1*, 10;",
        "INPUTS { Mode m; } OUTPUTS { Mode k; } GUARANTEE { m == On -> k != Off }",
    );
    assert_means(
        &text,
        None,
        "G(m_0 | !m_1) -> G(k_0 | !k_1) & (m_0 -> k_0 | k_1)",
    );
}

#[test]
fn the_header_decides_the_first_mover_and_the_next() {
    let mealy = read(&Source {
        text: file("Mealy,Finite", "", ""),
        parameters: vec![("n".into(), 5)],
        hidden: vec!["r".into()],
        ..Source::default()
    })
    .unwrap();
    assert!(mealy.first == Player::Environment && mealy.notes[0].contains("SEMANTICS was taken"));
    assert_eq!(
        mealy
            .propositions
            .iter()
            .filter(|(_, role)| *role == Some(Role::Hidden))
            .count(),
        5
    );
    assert_eq!(spec(&guarantee("", "a"), None).first(), Player::System);
    let infinite = file("Moore", "", "GUARANTEE { X a }");
    assert_refused(&infinite, None, "not marked Finite");
    assert_means(&infinite, Some(Dialect::Syft), "X a");
    assert_means(&guarantee("", "X a"), Some(Dialect::Syft), "N a");
}

#[test]
fn what_is_wrong_or_unsupported_is_named() {
    for (definitions, formula, cause) in [
        ("", "z", "`z` is not declared"),
        ("", "r[3]", "has 3 signals, numbered 0..2"),
        ("", "r", "a whole bus"),
        ("", "a[0]", "not a bus"),
        ("", "a } FAIRNESS { b", "found `FAIRNESS`"),
        ("", "a } INPUTS { r_1", "declared twice"),
        ("g(i) = i == 1 : a;", "g(2)", "no case of `g`"),
        ("g(x) = x : a;", "g(b)", "cannot depend on a signal"),
        ("g(i) = g(i + 1);", "g(0)", "100,000 calls"),
        ("", "&&[i IN {0, 1 .. 99999999999}] a", "5,000,000 nodes"),
        ("", "X[1000000] a", "5,000"),
        ("enum E = A: 0 B: 01;", "a", "equally long"),
    ] {
        assert_refused(&guarantee(definitions, formula), None, cause);
    }
}

#[test]
fn buses_compare_bit_by_bit_and_parameters_come_in_any_order() {
    let text = "INFO { SEMANTICS: Finite,Moore } GLOBAL { PARAMETERS { n = m + 1; m = 1; } }
        MAIN { INPUTS { r[n]; } OUTPUTS { g[n]; } GUARANTEE { r == g; } }";
    assert_means(text, None, "(r_0 <-> g_0) & (r_1 <-> g_1)");
}

#[test]
fn near_misses_of_the_hiding_comment_hide_or_are_reported() {
    let reading = |comment: &str| {
        let text = format!("{}\n{comment}\n", guarantee("", "a && b"));
        read(&Source {
            text,
            ..Source::default()
        })
    };
    for comment in [
        "//#unobservables: a",
        "// # Unobservable : a",
        "//#unobservable a",
    ] {
        let reading = reading(comment).unwrap();
        assert_eq!(reading.propositions[0], ("a".into(), Some(Role::Hidden)));
    }
    let said =
        reading("//#unobservable: aa").map_or_else(|it| it.to_string(), |it| it.notes.concat());
    assert!(said.contains("`aa`"), "{said}");
}
