//! `knows`, against a search that evaluates it on explicit beliefs and makes no claims.

mod common;

use common::{assert_refused, spec};
use fastrand::Rng;
use halflight_engine::{
    Algorithm, Budget, Check, Goal, Spec, Strategy, Verdict, check, solve, solve_for,
};

const STEPS: usize = 3;

/// The secret, the move and the clue.
#[derive(Clone, Copy)]
struct Step {
    s: usize,
    o: usize,
    c: bool,
}

/// What a system may know. Each is a function of a step, of which it knows the value or that it is 1.
struct Fact {
    text: &'static str,
    of: fn(Step) -> usize,
    is_value: bool,
}

#[rustfmt::skip]
const FACTS: [Fact; 7] = [
    Fact { text: "knows(s)", of: |step| step.s, is_value: true },
    Fact { text: "knows(s % 2, c)", of: |step| step.s % 2 * 2 + usize::from(step.c), is_value: true },
    Fact { text: "knows whether s == 0", of: |step| (step.s == 0).into(), is_value: true },
    Fact { text: "knows s != 1", of: |step| (step.s != 1).into(), is_value: false },
    Fact { text: "K(s != o)", of: |step| (step.s != step.o).into(), is_value: false },
    Fact { text: "knows (s > 0 | c)", of: |step| (step.s > 0 || step.c).into(), is_value: false },
    Fact { text: "knows(c, s == 2)", of: |step| usize::from(step.s == 2) * 2 + usize::from(step.c), is_value: true },
];

/// The secret moves by a table, and the clue is read from another. Neither leaves the environment stuck.
struct Game {
    /// For each secret and move: the next secrets, and the clues.
    moves: [[Vec<usize>; 2]; 3],
    clues: [[Vec<usize>; 2]; 3],
    facts: [&'static Fact; 2],
    goal: usize,
    system_first: bool,
}

impl Game {
    fn new(random: &mut Rng) -> Game {
        let mut table = |values: usize, is_steady: bool| {
            [0, 1, 2].map(|s| {
                [0; 2].map(|_| match random.usize(..8) {
                    0 => vec![random.usize(..values), random.usize(..values)],
                    1..5 if is_steady => vec![s],
                    _ => vec![random.usize(..values)],
                })
            })
        };
        Game {
            moves: table(3, true),
            clues: table(2, false),
            facts: [0; 2].map(|_| &FACTS[random.usize(..FACTS.len())]),
            goal: random.usize(..4),
            system_first: random.bool(),
        }
    }

    /// With the environment first, a clue cannot answer the move of its own step.
    fn clues(&self, s: usize, o: usize) -> &[usize] {
        &self.clues[s][if self.system_first { o } else { 0 }]
    }

    fn text(&self) -> String {
        let [a, b] = self.facts.map(|fact| fact.text);
        let goal = [
            format!("F {a}"),
            format!("F({a} & X {b})"),
            format!("F(s == 0 -> {a}) & F(c | {b})"),
            format!("X G({a} | {b})"),
        ];
        format!(
            "hidden s: 0..2; inputs c; outputs o: 0..1; first {}
             assume G(s' in {:?}[s][o]); assume G(count(c) in {:?}[s][{}]); guarantee {}",
            if self.system_first {
                "system"
            } else {
                "environment"
            },
            self.moves,
            self.clues,
            if self.system_first { "o" } else { "0" },
            goal[self.goal]
        )
    }

    /// The histories after one more step with this move, whatever the clue.
    fn extended(&self, histories: &[Vec<Step>], o: usize) -> Vec<Vec<Step>> {
        let mut longer = Vec::new();
        for history in histories {
            let secrets = history
                .last()
                .map_or(&[0, 1, 2][..], |step| &self.moves[step.s][step.o]);
            for &s in secrets {
                let steps = self.clues(s, o).iter().map(|&c| Step { s, o, c: c == 1 });
                longer.extend(steps.map(|step| [&history[..], &[step]].concat()));
            }
        }
        longer
    }

    /// `known` has, for each step, whether each fact was known.
    fn is_met(&self, history: &[Step], known: &[[bool; 2]]) -> bool {
        let mut steps = history.iter().zip(known);
        match self.goal {
            0 => known.iter().any(|step| step[0]),
            1 => known.windows(2).any(|pair| pair[0][0] && pair[1][1]),
            2 => {
                steps.clone().any(|(step, known)| step.s != 0 || known[0])
                    && steps.any(|(step, known)| step.c || known[1])
            }
            _ => known.len() > 1 && known[1..].iter().all(|step| step[0] || step[1]),
        }
    }

    fn wins(&self, histories: &[Vec<Step>], known: &[[bool; 2]]) -> bool {
        let wins_after = |o: usize, c: bool| {
            let all = self.extended(histories, o);
            let mut seen = all.clone();
            seen.retain(|history| history[known.len()].c == c);
            // What the system can tell as it moves, which is before the clue if it moves first.
            let belief = if self.system_first { &all } else { &seen };
            let knows = |fact: &Fact| {
                let values: Vec<usize> = belief
                    .iter()
                    .map(|history| (fact.of)(history[known.len()]))
                    .collect();
                values
                    .iter()
                    .all(|&value| value == if fact.is_value { values[0] } else { 1 })
            };
            let known = [known, &[self.facts.map(knows)]].concat();
            seen.iter().all(|history| self.is_met(history, &known))
                || (known.len() < STEPS && self.wins(&seen, &known))
        };
        match self.system_first {
            true => (0..2).any(|o| [false, true].iter().all(|&c| wins_after(o, c))),
            false => [false, true]
                .iter()
                .all(|&c| (0..2).any(|o| wins_after(o, c))),
        }
    }
}

#[test]
fn every_algorithm_agrees_with_explicit_beliefs() {
    let (budget, mut outcomes) = (Budget::new(), [[0; 2]; 2]);
    for seed in 0..200 {
        let game = Game::new(&mut Rng::with_seed(seed));
        let (text, wins) = (game.text(), game.wins(&[Vec::new()], &[]));
        let spec = spec(&text, None);
        for &algorithm in Algorithm::ALL {
            let strategy = solve_for(&spec, algorithm, Goal::Shortest, &budget)
                .unwrap()
                .strategy;
            let is_quick = strategy
                .as_ref()
                .is_some_and(|it| it.longest_play() <= Some(STEPS));
            assert_eq!(is_quick, wins, "{algorithm:?} on {text}");
            assert!(strategy.is_none_or(|it| check(&spec, &it, &budget) == Ok(Check::Wins)));
        }
        outcomes[usize::from(game.system_first)][usize::from(wins)] += 1;
    }
    assert!(
        outcomes.iter().flatten().all(|&count| count > 20),
        "{outcomes:?}"
    );
}

#[test]
fn claims_are_told_from_the_users_outputs_and_survive_a_strategy_file() {
    let text = "hidden coin: {1, 2, 5}; inputs yes; outputs known_coin: {1, 2, 5}; fixed coin
        assume G(yes <-> known_coin == coin); guarantee F knows(coin, coin + 1)";
    let (spec, budget) = (spec(text, None), Budget::new());
    let mut own = spec.variables();
    own.retain(|variable| !spec.is_claim(variable.bits[0]));
    assert_eq!(
        Vec::from_iter(own.iter().map(|it| &it.name)),
        ["coin", "yes", "known_coin"]
    );
    let [claim] = &spec.claims()[..] else {
        panic!("there is one claim")
    };
    let step = vec![true; spec.propositions().len()];
    assert_eq!(
        claim.describe(&step).unwrap(),
        "knows coin = 5, coin + 1 = 6"
    );

    let solution = solve(&spec, Algorithm::Auto, &budget).unwrap();
    assert_eq!(solution.verdict, Verdict::Realizable);
    let saved = Strategy::from_json(&solution.strategy.unwrap().to_json()).unwrap();
    assert_eq!(check(&spec, &saved, &budget), Ok(Check::Wins));
}

#[test]
fn knowledge_is_refused_wherever_a_claim_would_not_be_exact() {
    for (statement, cause) in [
        ("guarantee G !knows s", "negated"),
        ("guarantee knows s -> o", "negated"),
        ("guarantee G(o <-> knows s)", "negated"),
        ("guarantee count(knows s, o) == 1", "negated"),
        ("guarantee F knows !knows s", "negated"),
        ("guarantee G !Y knows s", "negated"),
        ("assume F knows s; guarantee o", "assumption"),
        ("init knows s; guarantee o", "assumption"),
        ("update o = knows s", "update"),
        ("rule G(o -> knows s)", "rule"),
    ] {
        assert_refused(&format!("hidden s; outputs o\n{statement}"), None, cause);
    }
}

fn bits_game(n: usize, rest: &str) -> Spec {
    spec(&format!("parameter n = {n}; hidden h[n]; {rest}"), None)
}

#[test]
fn many_things_to_know_are_no_harder_than_one() {
    let spec = bits_game(
        10,
        "inputs i[n]; fixed h; assume G(&&[0 <= k < n] (i[k] <-> h[k]))
        guarantee &&[0 <= k < n] F knows whether h[k]",
    );
    let budget = Budget::new().with_work(30_000_000);
    let strategy = solve(&spec, Algorithm::Auto, &budget).unwrap().strategy;
    let checked = check(&spec, &strategy.unwrap(), &Budget::new());
    assert!(matches!(checked, Ok(Check::Wins)));
}

/// The search makes lasting claims all at once, and `mso` takes the formula as it was written.
#[test]
fn joining_claims_changes_neither_the_verdict_nor_the_fewest_steps() {
    let asking = "inputs seen; outputs ask: 0..n-1; assume G(seen <-> h[ask])";
    let each = "guarantee &&[0 <= k < n] F knows whether h[k]";
    let soon = "guarantee F[0:1] knows whether h[3]";
    for (rest, steps) in [
        (format!("fixed h; {each}"), Some(5)),
        (format!("fixed h; {each}; {soon}"), Some(5)),
        (format!("fixed h; {each}; rule G(ask != 2)"), None),
        (format!("fixed h; {each}; guarantee F[0:3] last"), None),
    ] {
        let spec = bits_game(4, &format!("{asking}; {rest}"));
        for algorithm in [Algorithm::Search, Algorithm::Mso] {
            let solution = solve_for(&spec, algorithm, Goal::Shortest, &Budget::new()).unwrap();
            let strategy = solution.strategy;
            assert_eq!(
                strategy.as_ref().and_then(|it| it.longest_play()),
                steps,
                "{rest}"
            );
            let wins = |it| matches!(check(&spec, it, &Budget::new()), Ok(Check::Wins));
            assert!(strategy.iter().all(wins), "{rest}");
        }
    }
    // Each bit is known in one step and lost in the next, so these claims cannot be joined.
    let passing = "assume h[0] & N(h[1] & N(h[2] & N h[3]))
        guarantee &&[0 <= k < n] F knows h[k]";
    let solution = solve(&bits_game(4, passing), Algorithm::Search, &Budget::new());
    assert!(solution.unwrap().strategy.is_some());
}
