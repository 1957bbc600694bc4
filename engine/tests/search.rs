//! Puzzles with known answers, at sizes that need the search's techniques.

mod common;

use common::spec;
use halflight_engine::{Algorithm, Budget, Check, Goal, Verdict, check, generate, solve_for};

/// The steps of the checked strategy, if there is one. Work is counted, so the limit is exact.
fn steps(text: &str, goal: Goal) -> Option<usize> {
    let (spec, budget) = (spec(text, None), Budget::new().with_work(10_000_000));
    let solution = solve_for(&spec, Algorithm::Search, goal, &budget).unwrap();
    assert_ne!(solution.verdict, Verdict::Unknown);
    let strategy = solution.strategy?;
    assert_eq!(check(&spec, &strategy, &budget), Ok(Check::Wins));
    strategy.longest_play()
}

fn puzzle(family: &str, parameters: &[(&str, i64)]) -> Option<usize> {
    let parameters = parameters
        .iter()
        .map(|&(name, value)| (name.to_string(), value));
    let text = generate(family, &parameters.collect::<Vec<_>>(), 1).unwrap();
    steps(&text, Goal::Strategy)
}

#[test]
fn three_weighings_find_one_of_twelve_coins_but_not_of_thirteen() {
    assert_eq!(puzzle("twelve-coins", &[("n", 12)]), Some(4));
    assert_eq!(puzzle("twelve-coins", &[("n", 13)]), None);
}

#[test]
fn six_questions_find_one_of_64_numbers_but_not_of_65() {
    assert_eq!(puzzle("guess-the-number", &[("n", 64), ("k", 6)]), Some(7));
    assert_eq!(puzzle("guess-the-number", &[("n", 65), ("k", 6)]), None);
}

/// Černý's automaton of n states is reset by a word of (n - 1)² letters, and by none shorter.
#[test]
fn the_shortest_strategy_is_the_shortest_reset_word() {
    let cerny = "hidden state: 0..5; outputs turn;
        update state = if turn | state == 5 then (state + 1) % 6 else state;
        guarantee F(last & state == 0)";
    assert_eq!(steps(cerny, Goal::Shortest), Some(25 + 1));
}

#[test]
fn a_game_can_be_won_by_a_step_that_leaves_nothing_owed() {
    assert_eq!(steps("outputs a; X X X a", Goal::Strategy), Some(4));
    let clue = "hidden secret; inputs clue; outputs guess;
        assume clue <-> secret; guarantee X true & (secret <-> X guess)";
    assert_eq!(steps(clue, Goal::Strategy), Some(2));
}
