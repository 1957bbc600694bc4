//! Every technique of the search, alone and left out, against algorithms that share none of them. The
//! settings are generated from the list of techniques, and each technique has to show that it was used.

use super::arenas::{
    random_arena, random_liar, random_machine, random_planning, random_puzzle, spec_of,
};
use super::{awkward, brute_force, random_spec};
use crate::technique::Technique;
use crate::{Algorithm, Budget, Check, Goal, Spec, Verdict, check, solve, solve_for};

type Generator = fn(u64) -> Spec;

fn awkward_game(seed: u64) -> Spec {
    spec_of(awkward::game(seed))
}

/// Each kind of game, with how many are drawn. `projection` shares not even the progression with the
/// search, but it takes too long on the larger games.
const KINDS: [(Generator, u64, Algorithm); 7] = [
    (random_spec, 150, Algorithm::Projection),
    (random_machine, 90, Algorithm::Projection),
    (random_arena, 50, Algorithm::Mso),
    (random_puzzle, 70, Algorithm::Mso),
    (random_liar, 50, Algorithm::Mso),
    (random_planning, 70, Algorithm::Mso),
    (awkward_game, 240, Algorithm::Mso),
];

/// A budget under which only some techniques are on, and start at once.
pub(super) fn only(techniques: &[Technique]) -> Budget {
    let budget = Budget::new();
    budget.techniques().stress();
    for other in Technique::ALL
        .iter()
        .filter(|other| !techniques.contains(other))
    {
        budget.techniques().switch_off(*other);
    }
    budget
}

/// A search with all its techniques.
pub(super) fn whole(search: Technique) -> Vec<Technique> {
    let own = |each: &Technique| *each == search || each.searches().contains(&search);
    Technique::ALL.iter().copied().filter(own).collect()
}

/// A technique with what it cannot do without.
fn alone(search: Technique, technique: Technique) -> Vec<Technique> {
    match technique {
        Technique::DeadEnds => vec![search, technique, Technique::Counting],
        _ => vec![search, technique],
    }
}

/// Solves a game, checks the strategy, and tells whether there is one.
fn is_won(spec: &Spec, budget: &Budget, context: &str) -> bool {
    let solution = solve(spec, Algorithm::Search, budget).unwrap();
    let checked = solution.strategy.map(|found| check(spec, &found, budget));
    assert_eq!(
        checked,
        (solution.verdict != Verdict::Unrealizable).then_some(Ok(Check::Wins)),
        "{context}"
    );
    checked.is_some()
}

fn every_setting_agrees(search: Technique) {
    let all = whole(search);
    let mut settings = vec![(search, all.clone())];
    for &technique in &all {
        settings.push((technique, alone(search, technique)));
        let others = all.iter().copied().filter(|&other| other != technique);
        settings.extend((technique != search).then(|| (search, others.collect())));
    }
    // Counters add up over all the games that one budget is used for.
    let budgets: Vec<_> = settings.iter().map(|setting| only(&setting.1)).collect();
    for (kind, (generate, count, judge)) in KINDS.into_iter().enumerate() {
        let mut realizable = 0;
        for seed in 0..count {
            let spec = generate(seed);
            let expected =
                solve(&spec, judge, &Budget::new()).unwrap().verdict == Verdict::Realizable;
            for (budget, (_, on)) in budgets.iter().zip(&settings) {
                let context = format!("kind {kind}, seed {seed}, with {on:?}");
                assert_eq!(is_won(&spec, budget, &context), expected, "{context}");
            }
            realizable += u64::from(expected);
        }
        assert!(
            (count / 10..count - count / 10).contains(&realizable),
            "both verdicts should be common, not {realizable} in {count}"
        );
    }
    for (budget, (tested, on)) in budgets.iter().zip(&settings) {
        let uses = |technique| budget.techniques().uses(technique);
        assert!(
            uses(*tested) > 0 && uses(search) >= 100,
            "{tested:?} was not used, with {on:?}"
        );
        for &off in all.iter().filter(|off| !on.contains(off)) {
            assert_eq!(uses(off), 0, "{off:?} was used, with {on:?}");
        }
    }
}

#[test]
fn of_the_symbolic_search() {
    every_setting_agrees(Technique::Symbolic);
}

#[test]
fn of_the_search_that_lists_worlds() {
    every_setting_agrees(Technique::Worlds);
}

#[test]
fn of_the_search_that_lists_actions() {
    every_setting_agrees(Technique::Actions);
}

#[test]
fn every_goal_is_met_with_the_usual_settings() {
    let budget = Budget::new();
    for (generate, count, judge) in KINDS {
        for (seed, spec) in (0..2 * count).map(|seed| (seed, generate(seed))) {
            let expected = solve(&spec, judge, &budget).unwrap();
            let found = |goal| solve_for(&spec, Algorithm::Search, goal, &budget).unwrap();
            assert_eq!(
                found(Goal::Verdict).verdict,
                expected.verdict,
                "seed {seed}"
            );
            let [found, least] =
                [found(Goal::Shortest), expected].map(|each| each.strategy?.longest_play());
            assert_eq!(found, least, "seed {seed}");
        }
    }
}

/// The symbolic search would decide these small games first, so each listing search runs alone.
#[test]
fn the_searches_that_list_agree_with_brute_force_on_awkward_games() {
    for text in (240..1200).map(awkward::game) {
        let spec = spec_of(text.clone());
        let judged = solve(&spec, Algorithm::Mso, &Budget::new()).unwrap();
        let (least, steps) = (
            judged.strategy.and_then(|found| found.longest_play()),
            12 / spec.propositions.len(),
        );
        let is_quick = steps > 0 && brute_force::wins_within(&spec, steps);
        assert_eq!(
            is_quick,
            least.is_some_and(|least| least <= steps),
            "{text}"
        );
        for search in [Technique::Worlds, Technique::Actions] {
            assert_eq!(
                is_won(&spec, &only(&whole(search)), &text),
                least.is_some(),
                "{search:?}: {text}"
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
        let budget = only(&[Technique::Worlds]);
        assert!(is_won(&spec, &budget, ""));
        assert_eq!(budget.techniques().uses(Technique::Worlds), 1);
    }
}
