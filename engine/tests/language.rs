//! The language for games: its puzzles, its words as names, and its type errors.

mod common;

use common::{assert_means, assert_refused, spec};
use halflight_engine::{Algorithm, Budget, Dialect, Source, Verdict, generate, read, solve};

#[test]
fn the_puzzles_have_their_known_answers() {
    for (family, won, lost) in [
        ("twelve-coins", "n=3 k=2", "n=4 k=2"),
        ("twelve-coins", "n=6 k=3", "n=3 k=1"),
        ("guess-the-number", "n=8 k=3", "n=9 k=3"),
        ("mastermind", "p=2 n=3 k=3", "p=2 n=3 k=2"),
        ("doors", "n=2 sensor=1", "n=2 sensor=0"),
        ("hunters-and-rabbit", "n=2 k=2", "n=2 k=1"),
        ("sorting-network", "n=4 k=5", "n=4 k=4"),
    ] {
        for (sizes, verdict) in [(won, Verdict::Realizable), (lost, Verdict::Unrealizable)] {
            let size = |size: &str| {
                (
                    size[..size.len() - 2].into(),
                    size[size.len() - 1..].parse().unwrap(),
                )
            };
            let parameters: Vec<_> = sizes.split(' ').map(size).collect();
            let spec = spec(&generate(family, &parameters, 0).unwrap(), None);
            let solution = solve(&spec, Algorithm::Auto, &Budget::new()).unwrap();
            assert_eq!(solution.verdict, verdict, "{family} {sizes}");
        }
    }
}

#[test]
fn the_manuals_example_does_what_it_says() {
    let game = include_str!("../../docs/modelling.md")
        .split("```")
        .nth(1)
        .unwrap();
    for (text, verdict) in [
        (game.into(), Verdict::Realizable),
        (game.replace("F[0:n-1]", "F[0:n-2]"), Verdict::Unrealizable),
        (game.replace("fixed prize", ""), Verdict::Unrealizable),
    ] {
        let solution = solve(&spec(&text, None), Algorithm::Auto, &Budget::new()).unwrap();
        assert_eq!(solution.verdict, verdict, "{text}");
    }
}

#[test]
fn new_words_are_still_names_wherever_they_were() {
    for (text, meaning) in [
        (
            "rule & count & O & H & S & Y",
            r#""rule" & "count" & "O" & "H" & "S" & "Y""#,
        ),
        (
            "if | then | else | in | fixed",
            r#""if" | "then" | "else" | "in" | "fixed""#,
        ),
        ("define update(i) = a[i]\nguarantee update(1)", "a_1"),
        ("define count(i) = X a[i]\nguarantee count(2)", "X a_2"),
        (
            "outputs min[2], sum\nguarantee min[1] U sum",
            "min_1 U \"sum\"",
        ),
        ("always U eventually", r#""always" U "eventually""#),
    ] {
        assert_means(text, None, meaning);
    }
}

#[test]
fn constructs_bind_as_documented() {
    let typed = |formula: &str| format!("outputs x: 0..3, a, b, c, m[2][2]; guarantee {formula}");
    for (formula, meaning) in [
        ("G x == 2", "G(x == 2)"),
        ("!x == 2 & a", "(x != 2) & a"),
        ("x in {1, 2} | a", "x == 1 | x == 2 | a"),
        ("if a then b else c & X a", "(a -> b) & (!a -> c & X a)"),
        ("G(a S b & c)", "G((a S b) & c)"),
        ("G(Y a U b)", "G((Y a) U b)"),
        (
            "exactly_one(m)",
            "count(m[0][0], m[0][1], m[1][0], m[1][1]) == 1",
        ),
        (
            "||[0 <= i < 2, 0 <= j < 2, i != j] m[i][j]",
            "m_0_1 | m_1_0",
        ),
        (
            "m[0][if x == 3 then 0 else (x + 1) / 2]",
            "if x in {1, 2} then m_0_1 else m_0_0",
        ),
        ("6 / (if x == 0 then 1 else x) == 6", "x < 2"),
        ("count[0 <= i < 2] !m[i][i] >= 2", "!m_0_0 & !m_1_1"),
        ("F[1:2] a & G[1:2] b", "X(a | X a) & N(b & N b)"),
    ] {
        assert_means(&typed(formula), None, &typed(meaning));
    }
    let recursion = "define ahead(k) = if k == 0 then a else X ahead(k - 1); guarantee ahead(3)";
    assert_means(recursion, None, "X X X a");
    assert_means(
        "Y(a) & O(b)",
        Some(Dialect::Ltlf2dfa),
        "F(last & Y a & O b)",
    );
}

#[test]
fn type_errors_point_at_their_place() {
    for (statement, place, cause) in [
        ("guarantee x == 4", "4", "0..3"),
        ("guarantee move == left", "left", "up"),
        ("guarantee F door[x]", "x", "0..2"),
        ("guarantee G(x + 1)", "x + 1", "formula"),
        ("guarantee x == up", "x", "number"),
        ("guarantee move < down", "move", "number"),
        ("guarantee 6 / x == 2", "x", "zero"),
        ("guarantee x_bit0", "x_bit0", "taken"),
        ("inputs x_bit1; guarantee true", "x_bit1", "twice"),
        ("guarantee x == X x", "x", "update x"),
        ("update n = 3", "n", "parameter"),
        ("update x = 7", "7", "0..3"),
        ("update door[x % 3] = true", "door[x % 3]", "index"),
    ] {
        let text =
            format!("parameter n = 2; outputs x: 0..3, move: {{up, down}}, door[3]\n{statement}");
        let source = Source {
            text: text.clone(),
            ..Source::default()
        };
        let error = read(&source).and_then(|it| it.spec()).expect_err(statement);
        assert!(error.to_string().contains(cause), "{statement}: {error}");
        assert_eq!(
            text[error.span.unwrap()].trim_matches(['(', ')']),
            place,
            "{statement}"
        );
    }
    assert_refused("outputs x: 3..1; true", None, "no values");
}
