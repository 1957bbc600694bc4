//! Random games on a hidden graph, whose beliefs form the cycles that on-the-fly solvers get wrong.

use fastrand::Rng;

use crate::automata::{Alphabet, Progression};
use crate::phase::Log;
use crate::solve::Answer;
use crate::{Algorithm, Budget, Check, Source, Spec, Verdict, check, read, search, solve};

pub(super) fn random_arena(seed: u64) -> Spec {
    let mut random = Rng::with_seed(seed);
    let size = random.usize(4..9);
    let first = if random.bool() {
        "system"
    } else {
        "environment"
    };
    let mut text = format!(
        "hidden at[{size}]; inputs i; outputs a, b; first {first}; assume at[1] | at[2]; assume G exactly_one[0 <= k < {size}] at[k]; guarantee F at[0]"
    );
    for place in 1..size {
        text += &format!(
            "; assume G(at[{place}] -> {})",
            ["i", "!i", "true"][random.usize(..3)]
        );
        for action in ["a & b", "a & !b", "!a"] {
            let [one, other] = [(); 2].map(|_| random.usize(..size));
            text += &format!("; assume G(at[{place}] & {action} -> N(at[{one}] | at[{other}]))");
        }
    }
    read(&Source {
        text,
        ..Source::default()
    })
    .unwrap()
    .spec()
    .unwrap()
}

#[test]
fn both_kinds_of_search_agree_with_the_fixpoints() {
    let budget = Budget::new();
    let mut realizable = 0;
    for seed in 0..400 {
        let spec = random_arena(seed);
        let wins = solve(&spec, Algorithm::Mso, &budget).unwrap().verdict == Verdict::Realizable;
        let progression = Progression::new(&spec, Alphabet::by_turn(&spec), &budget).unwrap();
        let unguided = match search::unguided(&spec, progression, &mut Log::new(&budget)).unwrap() {
            Answer::Realizable(strategy) => Some(strategy.unwrap()),
            Answer::Unrealizable => None,
        };
        let others = [Algorithm::Search, Algorithm::Belief]
            .map(|algorithm| solve(&spec, algorithm, &budget).unwrap().strategy);
        for strategy in others.into_iter().chain([unguided]) {
            assert_eq!(
                strategy.map(|strategy| check(&spec, &strategy, &budget)),
                wins.then_some(Ok(Check::Wins)),
                "seed {seed}"
            );
        }
        realizable += usize::from(wins);
    }
    assert!(
        (40..360).contains(&realizable),
        "both verdicts should be common, not {realizable} in 400"
    );
}
