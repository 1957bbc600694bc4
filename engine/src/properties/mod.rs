//! Seeded random specifications, checked against the trace semantics and brute force.

mod agreement;
mod arenas;
mod awkward;
mod belief_space;
mod brute_force;
mod drawings;
mod formats;
mod playing;
mod proofs;
mod stages;
mod strengthening;
mod teaching;
mod techniques;
mod trial;

use fastrand::Rng;

use crate::automata::{Dfa, DfaBuilder, reverse_dfa_of_negation};
use crate::formula::{Arena, Binary, Formula, Node, NodeId, Unary};
use crate::{
    Algorithm, Budget, Check, Inspector, Limit, Play, Player, Proposition, Role, Spec, Stage,
    Status, Verdict, Window, check, distinguish, solve,
};

fn random_formula(random: &mut Rng, arena: &mut Arena, depth: usize) -> NodeId {
    use {Binary::*, Unary::*};
    let (kind, operator) = (
        if depth == 0 { 0 } else { random.usize(..10) },
        random.usize(..35),
    );
    let proposition = random.usize(..3);
    let mut operand = || random_formula(random, arena, depth - 1);
    let node = match kind {
        0 if operator == 0 => Node::Last,
        0 if operator < 4 => Node::Constant(operator > 1),
        0 => Node::Proposition(proposition),
        1..=4 => Node::Unary(
            [Not, Next, WeakNext, Eventually, Always][operator % 5],
            operand(),
        ),
        5 | 6 => Node::Binary(
            [Implies, Iff, Xor, Until, Release, WeakUntil, StrongRelease][operator % 7],
            [operand(), operand()],
        ),
        7 => Node::Binary([Implies, Iff][operator % 2], [operand(), operand()]),
        8 => Node::And([operand(), operand()].into()),
        _ => Node::Or([operand(), operand()].into()),
    };
    arena.add(node)
}

fn random_spec(seed: u64) -> Spec {
    let mut random = Rng::with_seed(seed);
    let mut arena = Arena::default();
    let root = random_formula(&mut random, &mut arena, 3 + seed as usize % 2);
    let proposition = |(name, role): (&str, Role)| Proposition {
        name: name.into(),
        role,
    };
    let propositions = [
        ("i", Role::Observable),
        ("u", Role::Hidden),
        ("o", Role::Output),
    ];
    let first = if random.bool() {
        Player::System
    } else {
        Player::Environment
    };
    Spec::new(
        propositions.map(proposition).into(),
        first,
        Formula::new(arena, root),
    )
}

fn accepts<'a>(dfa: &Dfa, word: impl Iterator<Item = &'a Vec<bool>>) -> bool {
    dfa.accepting[word.fold(0, |state, letter| {
        dfa.bdd.evaluate(dfa.transitions[state], |level| {
            letter[dfa.alphabet.proposition(level)]
        })
    })]
}

#[test]
fn automata_agree_with_the_trace_semantics() {
    let budget = Budget::new();
    for seed in 0..1500 {
        let (spec, mut random) = (random_spec(seed), Rng::with_seed(seed));
        let forward = DfaBuilder::build(&spec, &budget)
            .unwrap()
            .1
            .minimise()
            .unwrap();
        let backward = reverse_dfa_of_negation(&spec, &budget).unwrap();
        for length in 0..40 {
            let trace: Vec<Vec<bool>> = (0..length % 7)
                .map(|_| (0..3).map(|_| random.bool()).collect())
                .collect();
            assert_eq!(
                accepts(&forward, trace.iter()),
                spec.formula.holds_on(&trace),
                "seed {seed}"
            );
            assert_ne!(
                accepts(&backward, trace.iter().rev()),
                spec.formula.holds_on(&trace),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn algorithms_agree_with_each_other_brute_force_and_the_checker() {
    let budget = Budget::new();
    let mut realizable = 0;
    for seed in 0..1000 {
        let spec = random_spec(seed);
        let wins_quickly = brute_force::wins_within(&spec, 3);
        let solutions: Vec<_> = Algorithm::ALL
            .iter()
            .map(|&algorithm| solve(&spec, algorithm, &budget).unwrap())
            .collect();
        for solution in &solutions {
            assert_eq!(solution.verdict, solutions[0].verdict, "seed {seed}");
            assert_eq!(
                solution.verdict == Verdict::Realizable,
                solution.strategy.is_some()
            );
            if let Some(strategy) = &solution.strategy {
                assert_eq!(
                    check(&spec, strategy, &budget),
                    Ok(Check::Wins),
                    "seed {seed}"
                );
            }
            // The fixpoints find a fastest strategy.
            if solution.algorithm != Algorithm::Search {
                assert_eq!(
                    solution
                        .strategy
                        .as_ref()
                        .is_some_and(|strategy| strategy.longest_play() <= Some(3)),
                    wins_quickly,
                    "seed {seed}"
                );
            }
        }
        realizable += usize::from(solutions[0].verdict == Verdict::Realizable);
    }
    assert!(
        (200..800).contains(&realizable),
        "both verdicts should be common, not {realizable} in 1000"
    );
}

#[test]
fn the_checker_judges_other_specifications_strategies_as_brute_force_does() {
    let budget = Budget::new();
    for seed in 0..1500 {
        let (donor, mut spec) = (random_spec(seed), random_spec(seed + 1));
        spec.first = donor.first;
        let Some(mut strategy) = solve(&donor, Algorithm::Search, &budget).unwrap().strategy else {
            continue;
        };
        match check(&spec, &strategy, &budget).unwrap() {
            Check::Wins => assert!(
                brute_force::always_satisfies(&spec, &strategy, Some(0), &[]),
                "seed {seed}"
            ),
            Check::Loses(play) => {
                assert!(!spec.formula.holds_on(&play.trace), "seed {seed}");
                let end = play.trace.iter().try_fold(Some(0), |state, step| {
                    let edge = brute_force::edge(&strategy, state?, step[0]);
                    (edge.set == [step[2]]).then_some(edge.to)
                });
                assert_eq!(end, Some(None), "seed {seed}");
            }
        }
        strategy.states[0][0].to = Some(0);
        assert!(
            matches!(check(&spec, &strategy, &budget), Ok(Check::Loses(play)) if play.repeats_from == Some(0))
        );
    }
}

#[test]
fn plays_end_as_the_verdict_says_and_every_stage_can_be_shown() {
    let budget = Budget::new();
    for seed in 0..400 {
        let (spec, mut random) = (random_spec(seed), Rng::with_seed(seed));
        let strategy = solve(&spec, Algorithm::Auto, &budget).unwrap().strategy;
        let realizable = strategy.is_some();
        let mut inspector = Inspector::new(spec.clone(), strategy, &budget);
        let mut play = Play {
            side: if realizable {
                Player::Environment
            } else {
                Player::System
            },
            moves: Vec::new(),
        };
        let mut replay = inspector.play(&play).unwrap();
        while let Status::Playing(turn) = &replay.status {
            assert_eq!(turn.winning, realizable, "seed {seed}");
            let chosen = turn.choices[random.usize(..turn.choices.len())]
                .play
                .clone();
            play.moves.push(crate::Move {
                stop: random.bool(),
                ..chosen
            });
            replay = inspector.play(&play).unwrap();
        }
        let history: Vec<_> = replay
            .steps
            .iter()
            .map(|step| step.values.clone())
            .collect();
        assert_eq!(
            (
                replay.status == Status::Won,
                spec.formula.holds_on(&history)
            ),
            (realizable, realizable),
            "seed {seed}"
        );
        for &stage in Algorithm::ALL
            .iter()
            .flat_map(|&algorithm| Stage::built_by(algorithm))
            .chain(realizable.then_some(&Stage::Strategy))
        {
            let graph = inspector
                .graph(
                    stage,
                    Window {
                        max_states: 12,
                        focus: None,
                        max_cubes: 8,
                    },
                )
                .unwrap();
            assert!(
                graph.states.len() <= 12 && graph.edges.iter().all(|edge| !edge.guard.is_empty()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_shortest_difference_is_found_and_satisfies_exactly_one_side() {
    let budget = Budget::new();
    for seed in 0..200 {
        let (left, right) = (random_spec(seed), random_spec(seed + 1));
        assert_eq!(distinguish(&left, &left, &budget), Ok(None));
        let difference = distinguish(&left, &right, &budget).unwrap();
        let shortest = (1..=3).find(|&length| {
            brute_force::traces(length)
                .any(|trace| left.formula.holds_on(&trace) != right.formula.holds_on(&trace))
        });
        let length = difference.as_ref().map(|difference| difference.trace.len());
        assert_eq!(
            length.filter(|&length| length <= 3),
            shortest,
            "seed {seed}"
        );
        if let Some(difference) = difference {
            assert_eq!(
                [left, right].map(|side| side.formula.holds_on(&difference.trace)),
                [difference.satisfies_left, !difference.satisfies_left]
            );
        }
    }
}

#[test]
fn a_spent_budget_gives_unknown() {
    let clock = std::cell::Cell::new(0.0);
    let budget = Budget::new()
        .with_clock(move || clock.replace(clock.get() + 1.0))
        .with_timeout(std::time::Duration::ZERO);
    for &algorithm in Algorithm::ALL {
        let solution = solve(&random_spec(3), algorithm, &budget).unwrap();
        assert_eq!(
            (solution.verdict, solution.stop.map(|stop| stop.limit)),
            (Verdict::Unknown, Some(Limit::Time))
        );
    }
}
