//! Where other tools disagree, each is read as it means.

mod common;

use common::{assert_means, assert_refused, spec};
use halflight_engine::Dialect::{Ltlf2dfa, Lydia, Spot, Standard, Syft};
use halflight_engine::{Algorithm, Budget, Inspector, Phase, Role, Source, decode, read, solve};

#[test]
fn each_dialect_groups_as_its_tool_does() {
    const SAME: &str = "";
    // The meanings in the standard, syft, spot, lydia and ltlf2dfa dialects; empty repeats the first.
    for (text, meanings) in [
        ("X a", ["X a", SAME, "N a", "N a", SAME]),
        (
            "a & b U c",
            ["a & (b U c)", SAME, SAME, "(a & b) U c", SAME],
        ),
        (
            "a | b R c",
            ["a | (b R c)", SAME, SAME, "(a | b) R c", SAME],
        ),
        ("a -> b U c", ["a -> (b U c)", SAME, SAME, SAME, SAME]),
        (
            "a U b U c",
            ["a U (b U c)", "(a U b) U c", SAME, "(a U b) U c", SAME],
        ),
        (
            "a R b R c",
            ["a R (b R c)", "(a R b) R c", SAME, "(a R b) R c", SAME],
        ),
        (
            "a U b R c",
            ["a U (b R c)", "(a U b) R c", SAME, SAME, SAME],
        ),
        (
            "a R b U c",
            ["a R (b U c)", SAME, SAME, "(a R b) U c", "(a R b) U c"],
        ),
        (
            "a -> b -> c",
            ["a -> (b -> c)", SAME, SAME, SAME, "(a -> b) -> c"],
        ),
        (
            "a -> b <-> c",
            ["(a -> b) <-> c", SAME, "a -> (b <-> c)", SAME, SAME],
        ),
        (
            "a <-> b <-> c",
            ["(a <-> b) <-> c", SAME, SAME, SAME, "(a <-> b) & (b <-> c)"],
        ),
        ("!a U GF b", ["(!a) U (G F b)", SAME, SAME, SAME, SAME]),
    ] {
        for (dialect, meaning) in [Standard, Syft, Spot, Lydia, Ltlf2dfa]
            .into_iter()
            .zip(meanings)
        {
            assert_means(
                text,
                Some(dialect),
                if meaning == SAME {
                    meanings[0]
                } else {
                    meaning
                },
            );
        }
    }
}

#[test]
fn each_dialect_has_its_own_operators_and_names() {
    for (dialect, text, meaning) in [
        (Syft, "N a V b", "(N a) R b"),
        (Syft, "a W b W c U d", "((a W b) W c) U d"),
        (Syft, "a & X !A | Fa | aUb", "a & X !a | \"Fa\" | aUb"),
        (
            Spot,
            "X[!] a * X[2] b + X[2!] c ^ d",
            "X a & N N b | (X X c xor d)",
        ),
        (Spot, "F[1:2] a & G[0..2!] b", "N(a | N a) & b & X(b & X b)"),
        (
            Spot,
            "Fa & aUb & F1 & GFb V False",
            "F a & aUb & F1 & (G F b R false)",
        ),
        (
            Lydia,
            "Fa & (aUb) & X[!]\"Q r\"",
            "F a & (a U b) & X \"Q r\"",
        ),
        (Ltlf2dfa, "WX(a) & F(last & b)", "N a & F(N false & b)"),
    ] {
        assert_means(text, Some(dialect), meaning);
    }
    assert_refused("Fa", Some(Ltlf2dfa), "names are lower case");
    assert_refused("aUb", Some(Ltlf2dfa), "names are lower case");
    assert_refused("a W b", Some(Ltlf2dfa), "does not have it");
    assert_means("X[2] a", None, "X X a");
    assert_means("F[2:1] a", Some(Spot), "N(a | N a)");
    let named_last = Source {
        text: "G last".into(),
        dialect: Some(Spot),
        outs: vec!["last".into()],
        ..Source::default()
    };
    assert_eq!(read(&named_last).unwrap().bracketed(99), "G \"last\"");
}

#[test]
fn what_users_of_other_tools_trip_over() {
    for (text, trace, accepted) in [
        ("WX a <-> b", "", false),
        ("G(a -> WX b)", ";a", true),
        ("a R b", "a b;", true),
        ("a R b", "b;", false),
        ("!G(!req | F ack)", "req", true),
        ("!G(!req | F ack)", "req;ack", false),
        ("F(A & !B) & F NoHigh", "A;NoHigh", true),
    ] {
        let steps: Vec<_> = trace
            .split(';')
            .map(|step| step.split_whitespace().map(String::from).collect())
            .collect();
        assert_eq!(
            Inspector::new(spec(text, None), None, &Budget::new())
                .trace(&steps)
                .satisfied,
            accepted,
            "{text}"
        );
    }
}

#[test]
fn nested_stages_and_until_chains_need_no_minimising() {
    let stages = (1..=10).rev().fold("true".to_string(), |rest, at| {
        format!("F(p{at} & X(c{at} & X {rest}))")
    });
    let chain = (1..=20)
        .map(|at| format!("p{at}"))
        .collect::<Vec<_>>()
        .join(" U ");
    for text in [stages, chain] {
        let phases = solve(&spec(&text, None), Algorithm::Mso, &Budget::new())
            .unwrap()
            .phases;
        assert!(
            phases[0].phase == Phase::Dfa && phases[0].size.states <= Some(23),
            "{:?}",
            phases[0]
        );
    }
}

#[test]
fn partition_files_come_in_many_shapes() {
    let roles = |part: &str| {
        let source = Source {
            text: "a & \"b \"\"c\" & t[0]".into(),
            part: Some(part.into()),
            ..Source::default()
        };
        read(&source).map(|reading| {
            reading
                .propositions
                .into_iter()
                .map(|(_, role)| role)
                .collect::<Vec<_>>()
        })
    };
    for part in [
        ".inputs: a\n.outputs: \"b \"\"c\"\n.unobservables: t_0",
        "# roles\n\nINPUTS\tA\u{a0}T_0 # two\n  Outputs:\"b \"\"c\";\nunobservables T\ninputs",
    ] {
        assert_eq!(
            roles(part),
            Ok(vec![
                Some(Role::Observable),
                Some(Role::Output),
                Some(Role::Hidden)
            ])
        );
    }
    for (part, cause) in [
        ("inputs a\noutputs A", "two roles"),
        ("a", "line 1"),
        ("inputs \"a", "never closed"),
    ] {
        assert!(
            roles(part).unwrap_err().to_string().contains(cause),
            "{part}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let (saved, clean) = ("¬é\u{a0}U “b”\r\n# €\r", "¬é\u{a0}U “b”\n# €\n");
    for text in [format!(" {saved}"), format!("\u{feff} {saved}")] {
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let utf32 = |unit: fn(u32) -> [u8; 4]| text.chars().map(u32::from).flat_map(unit).collect();
        for bytes in [
            text.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ] {
            let decoded = decode(&bytes).unwrap();
            assert_eq!((&decoded.text[1..], decoded.note), (clean, None));
        }
    }
    let legacy = decode(b"\xac\xe9\xa0U \x93b\x94\r\n# \x80\r\x1a").unwrap();
    assert!(legacy.text == clean && legacy.note.is_some());
    assert_means(clean, None, "!é U b");
    assert!(decode(b"PK\x03\x04\x14\x00\x08").is_err());
}
