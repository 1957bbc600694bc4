//! Whatever is exported and can be read means the same when it is.

use super::random_spec;
use crate::{
    Algorithm, Budget, Check, Dialect, Source, Spec, Subject, check, distinguish, export, read,
    solve,
};

fn exported(spec: &Spec, subject: Subject, format: &str) -> String {
    String::from_utf8(
        export(spec, subject, format, Algorithm::Auto, &Budget::new())
            .unwrap()
            .bytes,
    )
    .unwrap()
}

fn reopened(source: Source) -> Spec {
    read(&source)
        .unwrap_or_else(|error| panic!("{}: {error}", source.text))
        .spec()
        .unwrap()
}

#[test]
fn specifications_survive_every_format() {
    for seed in 0..300 {
        let spec = random_spec(seed);
        for &format in Subject::Spec
            .formats()
            .iter()
            .filter(|&&format| format != "part")
        {
            let is_whole = matches!(format, "halflight" | "tlsf");
            let copy = reopened(Source {
                text: exported(&spec, Subject::Spec, format),
                part: (!is_whole).then(|| exported(&spec, Subject::Spec, "part")),
                dialect: Dialect::from_name(format),
                first: (!is_whole).then_some(spec.first),
                ..Source::default()
            });
            assert_eq!(
                distinguish(&spec, &copy, &Budget::new()),
                Ok(None),
                "seed {seed}, {format}"
            );
            assert!(
                copy.first == spec.first
                    && spec
                        .propositions
                        .iter()
                        .all(|proposition| copy.propositions.contains(proposition))
            );
        }
    }
}

#[test]
fn automata_in_hoa_stand_in_for_their_formula() {
    let budget = Budget::new();
    for seed in 0..400 {
        let spec = random_spec(seed);
        let [dfa, beliefs] = [Subject::Dfa, Subject::Beliefs].map(|subject| {
            reopened(Source {
                text: exported(&spec, subject, "hoa"),
                ..Source::default()
            })
        });
        assert_eq!(distinguish(&spec, &dfa, &budget), Ok(None), "seed {seed}");
        let verdict = solve(&spec, Algorithm::Projection, &budget)
            .unwrap()
            .verdict;
        for (automaton, algorithm) in [
            (&dfa, Algorithm::Search),
            (&dfa, Algorithm::Belief),
            (&beliefs, Algorithm::Mso),
        ] {
            let solution = solve(automaton, algorithm, &budget).unwrap();
            assert_eq!(solution.verdict, verdict, "seed {seed}");
            for (strategy, judge) in solution
                .strategy
                .iter()
                .flat_map(|strategy| [(strategy, &spec), (strategy, automaton)])
            {
                assert_eq!(
                    check(judge, strategy, &budget),
                    Ok(Check::Wins),
                    "seed {seed}"
                );
            }
        }
        assert!(exported(&spec, Subject::Beliefs, "svg").ends_with("</svg>\n"));
    }
}
