//! Counter-strategies, hints and reveal sets, against brute force.

use fastrand::Rng;

use super::arenas::random_arena;
use super::brute_force::{BOTH, surely_holds, wins_after};
use super::random_spec;
use crate::{
    Algorithm, Budget, Inspector, Move, Play, Player, Replay, Role, Spec, Stage, Status, Verdict,
    Window, explain, solve,
};

fn as_system(inspector: &mut Inspector, outputs: &[bool]) -> Replay {
    let moves = outputs.iter().map(|&on| Move {
        on: Vec::from_iter(on.then(|| "o".into())),
        stop: false,
    });
    inspector
        .play(&Play {
            side: Player::System,
            moves: moves.collect(),
        })
        .unwrap()
}

fn visible(replay: &Replay) -> Vec<(bool, bool)> {
    replay
        .steps
        .iter()
        .map(|step| (step.values[0], step.values[2]))
        .collect()
}

fn is_realizable(spec: &Spec) -> bool {
    solve(spec, Algorithm::Mso, &Budget::new()).unwrap().verdict == Verdict::Realizable
}

#[test]
fn no_outputs_beat_the_counter_strategy() {
    for spec in (0..500)
        .map(random_spec)
        .filter(|spec| !is_realizable(spec))
    {
        let mut inspector = Inspector::new(spec.clone(), None, &Budget::new());
        for outputs in 0..16 {
            let play = visible(&as_system(
                &mut inspector,
                &[1, 2, 4, 8].map(|bit| outputs & bit != 0),
            ));
            assert!((1..=4).all(|length| !surely_holds(&spec, &play[..length])));
        }
    }
}

#[test]
fn hints_and_blunders_agree_with_brute_force() {
    let mut blunders = 0;
    for seed in 0..1000 {
        let (spec, mut random) = (random_spec(seed), Rng::with_seed(seed));
        let mut inspector = Inspector::new(spec.clone(), None, &Budget::new());
        let replay = as_system(
            &mut inspector,
            &[random.bool(), random.bool()][..random.usize(..3)],
        );
        let (Status::Playing(turn), play) = (&replay.status, visible(&replay)) else {
            panic!("nobody stopped")
        };
        let is_won = |play: &[_], steps| {
            surely_holds(&spec, play) || (steps > 0 && wins_after(&spec, play, steps))
        };
        for choice in &turn.choices {
            let inputs = turn
                .given
                .first()
                .map_or(BOTH.to_vec(), |given| vec![given.1]);
            let after = |input| [&play[..], &[(input, !choice.play.on.is_empty())]].concat();
            let wins = inputs
                .into_iter()
                .all(|input| is_won(&after(input), choice.steps_left.unwrap_or(3)));
            assert_eq!(Some(wins), choice.winning, "seed {seed}");
        }
        assert_eq!(
            replay.blunder.is_some(),
            is_realizable(&spec) && !turn.winning,
            "seed {seed}"
        );
        if let Some(blunder) = replay.blunder {
            let Some(better) = blunder.better else {
                assert!(surely_holds(&spec, &play[..=blunder.step]), "seed {seed}");
                continue;
            };
            assert!(
                is_won(&play[..blunder.step], 5) && !is_won(&play[..=blunder.step], 3),
                "seed {seed}"
            );
            assert_eq!(better, [(2, !play[blunder.step].1)], "seed {seed}");
            blunders += 1;
        }
    }
    assert!(blunders > 20, "only {blunders} plays went wrong");
}

#[test]
fn following_the_first_hint_wins_even_where_beliefs_loop() {
    for spec in (0..150).map(random_arena).filter(is_realizable) {
        let (mut inspector, mut play) =
            (Inspector::new(spec, None, &Budget::new()), Play::default());
        loop {
            let replay = inspector.play(&play).unwrap();
            match replay.status {
                _ if replay
                    .steps
                    .last()
                    .is_some_and(|step| step.belief.accepting) =>
                {
                    break;
                }
                Status::Playing(turn) if turn.repeats.is_none() => {
                    play.moves.push(turn.choices[0].play.clone())
                }
                status => panic!("{status:?}"),
            }
        }
    }
}

#[test]
fn the_true_state_lies_in_the_belief_and_knowledge_is_true() {
    for seed in 0..150 {
        let (spec, mut random, budget) = (random_arena(seed), Rng::with_seed(seed), Budget::new());
        let Some(strategy) = solve(&spec, Algorithm::Auto, &budget).unwrap().strategy else {
            continue;
        };
        let mut inspector = Inspector::new(spec.clone(), Some(strategy), &budget);
        let mut play = Play {
            side: Player::Environment,
            moves: Vec::new(),
        };
        let mut replay = inspector.play_with_hidden(&play).unwrap();
        while let Status::Playing(turn) = &replay.status {
            play.moves.push(
                turn.choices[random.usize(..turn.choices.len().min(2))]
                    .play
                    .clone(),
            );
            replay = inspector.play_with_hidden(&play).unwrap();
        }
        let dfa = inspector
            .graph(
                Stage::Dfa,
                Window {
                    max_cubes: 0,
                    ..Window::EVERYTHING
                },
            )
            .unwrap()
            .states;
        for step in replay
            .steps
            .iter()
            .filter(|step| !(dfa[step.true_state].sink && dfa[step.true_state].accepting))
        {
            assert!(
                step.belief.members.contains(&step.true_state),
                "seed {seed}"
            );
            assert!(
                step.known
                    .iter()
                    .zip(&step.values)
                    .all(|(known, &value)| *known != Some(!value)),
                "seed {seed}"
            );
            assert!(
                step.possible
                    .iter()
                    .any(|case| case.iter().all(|&(id, value)| step.values[id] == value)),
                "seed {seed}"
            );
        }
        assert!(
            spec.formula.holds_on(
                &replay
                    .steps
                    .into_iter()
                    .map(|step| step.values)
                    .collect::<Vec<_>>()
            )
        );
    }
}

#[test]
fn reveal_sets_are_the_minimal_ones_among_all_subsets() {
    let mut with_a_choice = 0;
    for spec in (0..120)
        .map(random_arena)
        .filter(|spec| spec.propositions.len() < 9)
        .chain((0..200).map(random_spec))
    {
        let hidden: Vec<_> = spec.with_role(Role::Hidden).collect();
        let members = |set: usize| {
            hidden
                .iter()
                .enumerate()
                .filter(move |(bit, _)| set >> bit & 1 == 1)
                .map(|(_, &id)| id)
        };
        let wins = |&set: &usize| {
            let mut variation = spec.clone();
            members(set).for_each(|id| variation.propositions[id].role = Role::Observable);
            is_realizable(&variation)
        };
        let winning: Vec<usize> = (0..1 << hidden.len()).filter(wins).collect();
        let minimal = winning.iter().filter(|&&set| {
            winning
                .iter()
                .all(|&other| other == set || other & !set != 0)
        });
        let mut expected: Vec<Vec<_>> = minimal
            .map(|&set| {
                members(set)
                    .map(|id| spec.propositions[id].name.clone())
                    .collect()
            })
            .collect();
        let mut found = explain(&spec, &Budget::new()).reveal;
        expected.sort();
        found.sort();
        assert_eq!(found, expected);
        with_a_choice += usize::from(found.len() > 1);
    }
    assert!(with_a_choice > 0);
}

#[test]
fn the_initial_beliefs_rank_is_the_length_of_the_fastest_strategy() {
    for spec in (0..200).map(random_spec) {
        let strategy = solve(&spec, Algorithm::Belief, &Budget::new())
            .unwrap()
            .strategy;
        let mut inspector = Inspector::new(spec, None, &Budget::new());
        for stage in [Stage::Beliefs, Stage::Subsets] {
            let mut graph = inspector
                .graph(
                    stage,
                    Window {
                        max_states: 1,
                        focus: None,
                        max_cubes: 0,
                    },
                )
                .unwrap();
            inspector.add_ranks(&mut graph);
            assert_eq!(
                graph.states[0].rank,
                strategy.as_ref().and_then(crate::Strategy::longest_play)
            );
        }
    }
}
