//! What people paste is read as they meant it, and what may be a slip is reported.

mod common;

use common::{assert_means, assert_refused};
use halflight_engine::{Dialect, Source, read};

/// The notes on a text, and its error if it has one.
fn remarks(text: &str, hidden: &[&str], part: Option<&str>) -> String {
    let reading = read(&Source {
        text: text.into(),
        hidden: hidden.iter().map(|&name| name.into()).collect(),
        part: part.map(String::from),
        ..Source::default()
    });
    reading.map_or_else(
        |error| error.to_string(),
        |reading| {
            let error = reading.spec().err().map(|error| error.to_string());
            reading.notes.concat() + &error.unwrap_or_default()
        },
    )
}

#[test]
fn pasted_and_spelled_out_formulas_are_read() {
    for text in [
        "□(ask ⇒ ◊grant)",
        "◻(ask ⟶ ⋄ grant)",
        "𝐺(𝑎𝑠𝑘 → 𝐹 𝑔𝑟𝑎𝑛𝑡)",
        r"\Box(ask \rightarrow \Diamond grant)",
        r"$\mathsf{G}\,(\neg \mathit{ask} \lor \mathsf{F}~\mathit{grant})$",
        r"\[ \mathbf{G} \left( \text{ask} \Rightarrow \mathbf{F} \text{grant} \right) \]",
        "always (ask implies eventually grant)",
        "not eventually (ask and always not grant)",
    ] {
        assert_means(text, None, "G(ask -> F grant)");
    }
    assert_means("G(a -> wX(b))", None, "G(a -> N b)");
    assert_means("𝑎 & !a", None, "\"𝑎\" & !a");
}

#[test]
fn other_tools_spellings_mean_what_they_do_there() {
    use Dialect::{Lydia, Spot};
    for (dialect, text, meaning) in [
        (Spot, "○a & Ⓧb", "N a & X b"),
        (Spot, "G(a=1 --> F[1:] b=0)", "G(a -> N F !b)"),
        (Spot, r#""a\\b" & "say \"hi\"""#, r#""a\b" & "say ""hi""""#),
        (
            Spot,
            "FalseAlarm & GFalse1 & GU & Fal",
            "FalseAlarm & GFalse1 & GU & F al",
        ),
        (Spot, "a=1Ub", "a U b"),
        (Lydia, "F(a & X ff) & tt", "F(a & last)"),
        (Lydia, "F 'open door'", "F \"open door\""),
    ] {
        assert_means(text, Some(dialect), meaning);
    }
    assert_refused(r"\exists u: u", Some(Spot), "exists");
}

#[test]
fn a_role_that_takes_no_effect_is_reported_with_the_likely_name() {
    let game = "inputs secret; outputs guess; secret <-> guess";
    for said in [
        remarks(game, &["secert"], None),
        remarks(game, &[], Some("unobservables secert")),
        remarks(&format!("hidden secert; {game}"), &[], None),
    ] {
        assert!(
            said.contains("`secert`") && said.contains("`secret`"),
            "{said}"
        );
    }
    assert_eq!(remarks(game, &["secret"], None), "");
}

#[test]
fn a_formula_that_lacks_its_keyword_is_reported() {
    let said = remarks("inputs i\noutputs o\nG i\nguarantee F(i & o)", &[], None);
    assert!(
        said.contains("line 3") && said.contains("`assume`"),
        "{said}"
    );
}

#[test]
fn partition_files_are_read_word_by_word() {
    for part in [".inputs: a\n  b\n.outputs:\nc", ".inputs: a b .outputs: c"] {
        assert_eq!(remarks("a & b -> c", &[], Some(part)), "", "{part}");
    }
}

#[test]
fn errors_suggest_the_near_miss_give_the_range_or_name_the_format() {
    for (text, expected) in [
        ("F pick-up", "`\"pick-up\"`"),
        ("outputs open[3]; guarantee F open[3]", "0..2"),
        (
            "outputs prize[3]; guarantee F prise[1]",
            "did you mean `prize`",
        ),
        ("outputs o; asume o; guarantee F o", "did you mean `assume`"),
        ("activity order\nResponse[order, ship] | | |", "Declare"),
        ("<(ask; grant)*>end", "LDLf"),
    ] {
        let said = remarks(text, &[], None);
        assert!(said.contains(expected), "{text}: {said}");
    }
}

#[test]
fn a_suggestion_is_an_edit_that_mends_the_text() {
    let text = "outputs o; asume o; guarantee F o";
    let error = read(&Source {
        text: text.into(),
        ..Source::default()
    })
    .unwrap_err();
    assert_eq!(
        error.fix.unwrap().applied_to(text).unwrap(),
        text.replace("asume", "assume")
    );
}
