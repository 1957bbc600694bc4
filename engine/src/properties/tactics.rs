//! Each of the search's simplifications and pruning rules, forced on, against `projection`, which
//! shares neither them nor the unrolling.

use super::arenas::{
    random_arena, random_liar, random_machine, random_planning, random_puzzle, spec_of,
};
use super::{awkward, brute_force, random_spec};
use crate::answer::Answer;
use crate::log::Log;
use crate::search::{self, Tactics};
use crate::{Algorithm, Budget, Check, Goal, Phase, Spec, Verdict, check, solve, solve_for};

const NONE: Tactics = Tactics {
    lists_worlds: false,
    counts_worlds: false,
    tabulated_from: usize::MAX,
    looks_ahead: false,
    lists_actions: false,
    shares_plans: false,

    is_symbolic: true,
    polarity_from: usize::MAX,
    anticipates: false,
    solves_relaxation: false,
    counting_from: u64::MAX,
    subsumes_letters: false,
    subsumes_beliefs: false,
    widens: false,
    narrowing_from: usize::MAX,
    refutes: false,
    quarters: [4, 0],
    breadth_first_from: 0,
    always_sweeps: false,
};

const UNGUIDED: Tactics = Tactics {
    anticipates: true,
    subsumes_letters: true,
    subsumes_beliefs: true,
    widens: true,
    refutes: true,
    ..NONE
};

const GUIDED: Tactics = Tactics {
    solves_relaxation: true,
    ..UNGUIDED
};

const WORLDS: Tactics = Tactics {
    lists_worlds: true,
    is_symbolic: false,
    ..NONE
};
const ACTIONS: Tactics = Tactics {
    lists_actions: true,
    is_symbolic: false,
    ..NONE
};

const EACH: [Tactics; 16] = [
    WORLDS,
    Tactics {
        tabulated_from: 0,
        ..WORLDS
    },
    Tactics {
        looks_ahead: true,
        ..WORLDS
    },
    Tactics {
        counts_worlds: true,
        ..WORLDS
    },
    Tactics {
        counts_worlds: true,
        tabulated_from: 0,
        looks_ahead: true,
        subsumes_beliefs: true,
        always_sweeps: true,
        ..WORLDS
    },
    ACTIONS,
    Tactics {
        shares_plans: true,
        always_sweeps: true,
        ..ACTIONS
    },
    NONE,
    Tactics {
        subsumes_letters: true,
        ..NONE
    },
    Tactics {
        subsumes_beliefs: true,
        ..NONE
    },
    UNGUIDED,
    GUIDED,
    Tactics {
        narrowing_from: 0,
        ..UNGUIDED
    },
    Tactics {
        quarters: [0, 4],
        polarity_from: 0,
        ..UNGUIDED
    },
    Tactics {
        counting_from: 0,
        narrowing_from: 0,
        ..GUIDED
    },
    Tactics {
        counting_from: 0,
        quarters: [0, 4],
        polarity_from: 0,
        always_sweeps: true,
        ..GUIDED
    },
];

fn agree(generate: fn(u64) -> Spec, count: u64, judge: Algorithm) {
    let (budget, mut realizable) = (Budget::new(), 0);
    for seed in 0..count {
        let spec = generate(seed);
        let expected = solve(&spec, judge, &budget).unwrap();
        let wins = expected.verdict == Verdict::Realizable;
        for (at, tactics) in EACH.into_iter().enumerate() {
            let answer = |goal| search::solve(&spec, goal, tactics, &mut Log::new(&budget));
            let checked = match answer(Goal::Strategy).unwrap() {
                Answer::Realizable(found) => Some(check(&spec, &found.unwrap().unwrap(), &budget)),
                Answer::Unrealizable => None,
            };
            assert_eq!(
                checked,
                wins.then_some(Ok(Check::Wins)),
                "seed {seed}, {at}"
            );
            if at == EACH.len() - 1 {
                let won = matches!(answer(Goal::Verdict).unwrap(), Answer::Realizable(_));
                assert_eq!(won, wins, "seed {seed}");
            }
        }
        assert!(
            !(wins && search::refutes(&spec, &budget).unwrap()),
            "seed {seed}"
        );
        let shortest = solve_for(&spec, Algorithm::Search, Goal::Shortest, &budget).unwrap();
        let [found, least] = [shortest, expected].map(|x| x.strategy?.longest_play());
        assert_eq!(found, least, "seed {seed}");
        realizable += u64::from(wins);
    }
    assert!(
        (count / 10..count - count / 10).contains(&realizable),
        "both verdicts should be common, not {realizable} in {count}"
    );
}

#[test]
fn on_formulas() {
    agree(random_spec, 1000, Algorithm::Projection);
}

#[test]
fn on_machines_whose_assumptions_can_be_broken() {
    agree(random_machine, 400, Algorithm::Projection);
}

/// `projection` takes too long on these, and `mso` shares none of the search's rules either.
#[test]
fn on_hidden_graphs() {
    agree(random_arena, 200, Algorithm::Mso);
}

#[test]
fn on_puzzles_that_counting_decides() {
    agree(random_puzzle, 150, Algorithm::Mso);
}

#[test]
fn on_puzzles_with_a_liar() {
    agree(random_liar, 150, Algorithm::Mso);
}

#[test]
fn on_planning_problems() {
    agree(random_planning, 300, Algorithm::Mso);
}

/// The symbolic search would decide these small games first, so each listing search runs alone.
#[test]
fn the_searches_that_list_agree_with_brute_force_on_awkward_games() {
    let budget = Budget::new();
    for (seed, text) in (0..900).map(|seed| (seed, awkward::game(seed))) {
        let spec = spec_of(text.clone());
        let judged = solve(&spec, Algorithm::Mso, &budget).unwrap();
        let least = judged.strategy.and_then(|found| found.longest_play());
        let steps = 12 / spec.propositions.len();
        if steps > 0 {
            let is_quick = least.is_some_and(|least| least <= steps);
            assert_eq!(brute_force::wins_within(&spec, steps), is_quick, "{text}");
        }
        for tactics in EACH.into_iter().filter(|tactics| !tactics.is_symbolic) {
            let answer = search::solve(&spec, Goal::Strategy, tactics, &mut Log::new(&budget));
            let checked = match answer.unwrap() {
                Answer::Realizable(found) => Some(check(&spec, &found.unwrap().unwrap(), &budget)),
                Answer::Unrealizable => None,
            };
            assert_eq!(
                checked,
                least.map(|_| Ok(Check::Wins)),
                "seed {seed}: {text}"
            );
        }
    }
}

/// Each of 2,048 moves leaves another belief, and just one wins. The first list holds only half of them.
#[test]
fn moves_are_listed_until_one_wins() {
    for wanted in [0, 2047] {
        let spec = spec_of(format!(
            "hidden kept: 0..2047, begun; outputs pick: 0..2047
            init kept == 0 & !begun; update kept = if begun then kept else pick; update begun = true
            rule N G(pick == 0); guarantee X X(kept == {wanted})"
        ));
        let budget = Budget::new();
        let mut log = Log::new(&budget);
        let answer = search::solve(&spec, Goal::Verdict, WORLDS, &mut log).unwrap();
        assert!(matches!(answer, Answer::Realizable(_)));
        assert_eq!(log.records[0].phase, Phase::Search);
    }
}

/// A search that withdrew from every game would pass the tests above.
#[test]
fn the_searches_that_list_decide_games_by_themselves() {
    for tactics in [WORLDS, ACTIONS] {
        let is_listed = |spec: &Spec| {
            let budget = Budget::new();
            let mut log = Log::new(&budget);
            search::solve(spec, Goal::Verdict, tactics, &mut log).unwrap();
            log.records
                .iter()
                .all(|record| record.phase == Phase::Search)
        };
        for generate in [random_machine, random_arena, random_puzzle, random_planning] {
            assert!((0..60).map(generate).filter(is_listed).count() >= 10);
        }
    }
}

#[test]
fn many_formulas_are_refuted_by_a_conjunct() {
    let budget = Budget::new();
    let specs = (0..1000).map(random_spec);
    let refuted: Vec<_> = specs
        .filter(|spec| search::refutes(spec, &budget).unwrap())
        .collect();
    assert!(refuted.len() > 30, "only {} were refuted", refuted.len());
    assert!(!refuted.iter().any(|spec| brute_force::wins_within(spec, 2)));
}
