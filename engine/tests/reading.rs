//! The language: how texts are read, what is refused, and what the families mean.

use halflight_engine::{
    Algorithm, Budget, Check, Dialect, Player, Role, Source, Verdict, check, distinguish, generate,
    read, solve,
};

fn source(text: &str) -> Source {
    Source {
        text: text.into(),
        ..Source::default()
    }
}

fn error(source: &Source) -> String {
    read(source)
        .and_then(|reading| reading.spec())
        .unwrap_err()
        .to_string()
}

#[test]
fn texts_are_read_as_documented() {
    use Dialect::{Spot, Syft};
    for (dialect, text, bracketed) in [
        (
            None,
            "a <-> b -> c | d xor e & f U g",
            "a <-> (b -> (c | (d xor (e & (f U g)))))",
        ),
        (None, "a -> b -> c", "a -> (b -> c)"),
        (None, "!a U b R c", "!a U (b R c)"),
        (
            None,
            "GF a && XX(Fail) /\\ WX GUESS_0",
            "G F a & X X Fail & N GUESS_0",
        ),
        (None, "□(¬a\u{a0}→ ◇ b) ∨ ⊥ # why", "G (!a -> F b) | false"),
        (
            None,
            "[] <> 1 => /* note */ TRUE || last",
            "G F true -> (true | last)",
        ),
        (None, "X[!] a & X b", "X a & N b"),
        (None, "\"U\" U \"two words\"", "\"U\" U \"two words\""),
        (None, "hidden & first", "hidden & first"),
        (
            None,
            "parameter n = 3\ndefine up(i) = (i + 1) % n\nassume a\nguarantee ||[0 < i <= 2] b[up(i)]",
            "a -> (b_2 | b_0)",
        ),
        (None, "exactly_one(a, b)", "(a -> !b) & (a | b)"),
        (Some(Syft), "a U b U c R X d", "((a U b) U c) R X d"),
        (Some(Spot), "Fa -> X b <-> F1", "F a -> (N b <-> F1)"),
    ] {
        assert_eq!(
            read(&Source {
                dialect,
                ..source(text)
            })
            .unwrap()
            .bracketed(200),
            bracketed
        );
    }
}

#[test]
fn errors_name_their_cause_and_place() {
    let nested = format!("{}a{}", "(".repeat(5001), ")".repeat(5001));
    for (text, expected) in [
        ("", "there is no formula"),
        ("a &\n  | b", "line 2, column 3: expected a formula"),
        ("G(a", "column 2: a bracket opened here is never closed"),
        ("a)", "closes nothing"),
        ("a\nb", "two formulas on two lines"),
        ("é $ b", "column 3"),
        ("Fa", "did you mean F a?"),
        ("inputs a\noutputs a\nguarantee a", "`a` has two roles"),
        ("a[1 / 0]", "divides by zero"),
        ("define f(i) = f(i)\nguarantee f(1)", "100,000 calls"),
        ("&&[0 <= i < 9999999999] a", "5,000,000"),
        ("&&[0 <= i < 5000] a[i]", "4,096"),
        (&nested, "5,000"),
    ] {
        assert!(
            error(&source(text)).contains(expected),
            "{text}: {}",
            error(&source(text))
        );
    }
}

#[test]
fn random_token_soup_never_panics_and_reprints_as_itself() {
    let words: Vec<_> = "a b n 1 2 ( ) [ ] , ; & | -> ! X U < <= + = \n define parameter assume inputs exactly_one a( a[ &&[ \" é".split(' ').collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50_000 {
        let text: Vec<_> = (0..random.usize(1..9))
            .map(|_| words[random.usize(..words.len())])
            .collect();
        if let Ok(reading) = read(&source(&text.join(" "))) {
            let printed = reading.bracketed(1000);
            assert_eq!(read(&source(&printed)).unwrap().bracketed(1000), printed);
        }
    }
}

#[test]
fn large_games_are_solved_and_checked_in_little_memory() {
    for (family, n, first) in [
        ("moving-target", 24, Player::System),
        ("coin-game", 9, Player::Environment),
    ] {
        let text = generate(family, &[("n".into(), n)], 0).unwrap();
        let spec = read(&Source {
            first: Some(first),
            ..source(&text)
        })
        .unwrap()
        .spec()
        .unwrap();
        let budget = Budget::new().with_memory(100 << 20);
        let strategy = solve(&spec, Algorithm::Search, &budget)
            .unwrap()
            .strategy
            .unwrap();
        assert_eq!(check(&spec, &strategy, &budget), Ok(Check::Wins));
    }
}

#[test]
fn later_sources_of_roles_override_earlier_ones() {
    let source = Source {
        part: Some(".inputs: A T_0 T_1 spare\r\noutputs B\nunobservables A".into()),
        hidden: vec!["t".into()],
        ..source("outputs a\nguarantee a & b & t[0] & t_1")
    };
    let roles: Vec<_> = read(&source)
        .unwrap()
        .propositions
        .into_iter()
        .map(|(_, role)| role.unwrap())
        .collect();
    assert_eq!(
        roles,
        [
            Role::Hidden,
            Role::Output,
            Role::Hidden,
            Role::Hidden,
            Role::Observable
        ]
    );
}

#[test]
fn the_families_have_the_papers_verdicts_and_mean_what_its_files_mean() {
    let budget = Budget::new();
    for (family, file, sizes) in [
        ("moving-target", "seek", 2..6),
        ("coin-game", "coins", 3..6),
    ] {
        for n in sizes {
            let ours = read(&source(&generate(family, &[("n".into(), n)], 0).unwrap()))
                .unwrap()
                .spec()
                .unwrap();
            let realizable =
                solve(&ours, Algorithm::Auto, &budget).unwrap().verdict == Verdict::Realizable;
            assert_eq!(realizable, (file, n) != ("coins", 3));
            let corpus = |extension| {
                std::fs::read_to_string(format!("../../shared/corpus/paper/{file}_{n}.{extension}"))
            };
            if let Ok(text) = corpus("ltlf") {
                let theirs = read(&Source {
                    part: corpus("part").ok(),
                    ..source(&text)
                })
                .unwrap()
                .spec()
                .unwrap();
                assert_eq!(
                    distinguish(&ours, &theirs, &budget),
                    Ok(None),
                    "{family} {n}"
                );
                assert!(
                    theirs
                        .propositions()
                        .iter()
                        .all(|proposition| ours.propositions().contains(proposition))
                );
            }
        }
    }
    let verdict = |seed| {
        let spec = read(&source(&generate("private-peek", &[], seed).unwrap()))
            .unwrap()
            .spec()
            .unwrap();
        solve(&spec, Algorithm::Auto, &budget).unwrap().verdict
    };
    let verdicts: Vec<_> = (0..30).map(verdict).collect();
    assert!(verdicts.contains(&Verdict::Realizable) && verdicts.contains(&Verdict::Unrealizable));
}
