//! Variables, terms, updates, and bounded and past operators, against a direct interpreter.

mod interpreter;

use fastrand::Rng;
use halflight_engine::{
    Algorithm, Budget, Check, Goal, Inspector, Source, Spec, Verdict, check, distinguish, read,
    solve_for,
};
use interpreter::{Expression, Generator, Kind, NAMES, Trace, Variable};

const DECLARATIONS: &str = "inputs x: -2..2, n[2]: 0..2, c[2]: {red, green, blue}, p
    outputs y: 1..6, d: {green, blue, black}, q[2]";
const VARIABLES: &[Variable] = &[
    ("x", Kind::Number, -2, 2),
    ("y", Kind::Number, 1, 6),
    ("n[0]", Kind::Number, 0, 2),
    ("n[1]", Kind::Number, 0, 2),
    ("c[0]", Kind::Name, 0, 2),
    ("c[1]", Kind::Name, 0, 2),
    ("d", Kind::Name, 1, 3),
    ("p", Kind::Truth, 0, 1),
    ("q[0]", Kind::Truth, 0, 1),
    ("q[1]", Kind::Truth, 0, 1),
];

/// `None` if it compares a variable with a constant outside its type, as random texts may.
fn spec(text: &str) -> Option<Spec> {
    let text = text.into();
    match read(&Source {
        text,
        ..Source::default()
    }) {
        Ok(reading) => Some(reading.spec().unwrap()),
        Err(error) if error.message.contains("a value of") => None,
        Err(error) => panic!("{error}"),
    }
}

/// Each step keeps most values of the one before, so that updates are often kept.
fn random_trace(random: &mut Rng) -> Vec<Vec<i64>> {
    let mut trace: Vec<Vec<i64>> = Vec::new();
    for _ in 0..random.usize(1..6) {
        let value = |(at, &(_, _, low, high)): (usize, &Variable)| match trace.last() {
            Some(before) if random.bool() => before[at],
            _ => random.i64(low..=high),
        };
        let step = VARIABLES.iter().enumerate().map(value).collect();
        trace.push(step);
    }
    trace
}

fn items(step: &[i64]) -> Vec<String> {
    let item = |(&(name, kind, ..), &value): (&Variable, &i64)| {
        let name = name.replace('[', "_").replace(']', "");
        match kind {
            Kind::Truth => (value == 1).then_some(name),
            Kind::Number => Some(format!("{name}={value}")),
            Kind::Name => Some(format!("{name}={}", NAMES[value as usize])),
        }
    };
    VARIABLES.iter().zip(step).filter_map(item).collect()
}

/// Updates of the first two variables, an input and an output, and a statement of each kind.
struct Game {
    statements: [Expression; 5],
    /// Which of them are left out.
    omitted: [bool; 5],
}

impl Game {
    fn new(generator: &mut Generator, depth: usize) -> Game {
        let [assumed, rule] = [0; 2].map(|_| generator.formula(depth - 1));
        let guarantee = generator.formula(depth);
        let mut omitted = [0; 5].map(|_| generator.random.usize(..3) > 0);
        omitted[4] = false;
        Game {
            statements: [
                generator.update(0),
                generator.update(1),
                assumed,
                rule,
                guarantee,
            ],
            omitted,
        }
    }

    fn text(&self) -> String {
        let keywords = ["", "", "assume ", "rule ", "guarantee "];
        let line = |at: usize| format!("\n{}{}", keywords[at], self.statements[at].text);
        (0..5).filter(|&at| !self.omitted[at]).map(line).collect()
    }

    fn is_satisfied(&self, trace: &Trace) -> bool {
        let holds = |at: usize| self.omitted[at] || self.statements[at].holds(trace, 0);
        holds(1) && holds(3) && (!(holds(0) && holds(2)) || holds(4))
    }
}

#[test]
fn traces_are_judged_as_the_interpreter_does() {
    let mut outcomes = [0; 2];
    for seed in 0..1200 {
        let random = Rng::with_seed(seed);
        let mut generator = Generator {
            random,
            variables: VARIABLES,
        };
        let game = Game::new(&mut generator, 3);
        let text = format!("{DECLARATIONS}{}", game.text());
        let Some(spec) = spec(&text) else { continue };
        // With no work allowed, no DFA is built to show a run.
        let mut inspector = Inspector::new(spec, None, &Budget::new().with_work(0));
        for _ in 0..12 {
            let trace = random_trace(&mut generator.random);
            let steps: Vec<_> = trace.iter().map(|step| items(step)).collect();
            let satisfied = inspector.trace(&steps).satisfied;
            assert_eq!(satisfied, game.is_satisfied(&trace), "{text}\non {steps:?}");
            outcomes[usize::from(satisfied)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 3000), "{outcomes:?}");
}

const SMALL: &[Variable] = &[
    ("x", Kind::Number, 0, 2),
    ("y", Kind::Number, 0, 2),
    ("p", Kind::Truth, 0, 1),
];

/// Whether the system can stop within `steps` more, sure of every history that fits what it saw.
fn wins(game: &Game, histories: &[Vec<Vec<i64>>], steps: usize, system_first: bool) -> bool {
    let wins_after = |y: i64, p: i64| {
        let extended = |past: &Vec<_>| [0, 1, 2].map(|x| [&past[..], &[vec![x, y, p]]].concat());
        let histories: Vec<_> = histories.iter().flat_map(extended).collect();
        histories.iter().all(|history| game.is_satisfied(history))
            || (steps > 1 && wins(game, &histories, steps - 1, system_first))
    };
    match system_first {
        true => (0..3).any(|y| (0..2).all(|p| wins_after(y, p))),
        false => (0..2).all(|p| (0..3).any(|y| wins_after(y, p))),
    }
}

#[test]
fn every_algorithm_agrees_with_brute_force() {
    let (budget, mut verdicts) = (Budget::new(), [0; 2]);
    for seed in 0..300 {
        let random = Rng::with_seed(seed);
        let game = Game::new(
            &mut Generator {
                random,
                variables: SMALL,
            },
            2,
        );
        let first = ["system", "environment"][seed as usize % 2];
        let text = format!(
            "hidden x: 0..2; outputs y: 0..2; inputs p; first {first}{}",
            game.text()
        );
        let Some(spec) = spec(&text) else { continue };
        let wins_quickly = wins(&game, &[Vec::new()], 3, first == "system");
        let solve = |&algorithm| solve_for(&spec, algorithm, Goal::Shortest, &budget).unwrap();
        let solutions: Vec<_> = Algorithm::ALL.iter().map(solve).collect();
        for solution in &solutions {
            assert_eq!(solution.verdict, solutions[0].verdict, "{text}");
            let strategy = solution.strategy.as_ref();
            let is_quick = strategy.is_some_and(|it| it.longest_play() <= Some(3));
            assert_eq!(is_quick, wins_quickly, "{text}");
            assert!(strategy.is_none_or(|it| check(&spec, it, &budget) == Ok(Check::Wins)));
        }
        verdicts[usize::from(solutions[0].verdict == Verdict::Realizable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn what_is_shown_as_read_means_the_same() {
    let declarations = "hidden x: 0..2; outputs y: 0..2; inputs p; guarantee ";
    for seed in 0..300 {
        let random = Rng::with_seed(seed);
        let text = [
            declarations,
            &Generator {
                random,
                variables: SMALL,
            }
            .formula(2)
            .text,
        ]
        .concat();
        let Some(original) = spec(&text) else {
            continue;
        };
        let reading = read(&Source {
            text: text.clone(),
            ..Source::default()
        })
        .unwrap();
        let shown = [declarations, &reading.read_as(1 << 20)].concat();
        let difference = distinguish(&original, &spec(&shown).expect(&shown), &Budget::new());
        assert_eq!(difference, Ok(None), "{text}\nis shown as {shown}");
    }
}
