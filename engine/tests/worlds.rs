//! The worlds that boards show and count, what a move leads to, and the plain move.

use std::process::Command;

use halflight_engine::workbench::{
    Inspector, Possible, Rank, Record, Referee, Script, Tense, Vocabulary,
};
use halflight_engine::{
    Algorithm, Budget, Move, Play, Player, Source, Spec, Stage, explain, generate, read, solve,
};
use serde::Deserialize;

const CUPS: &str = "hidden coin: 1..4, right; outputs lift: 1..4
update coin = if lift == coin then coin else if right then coin + 1 else coin - 1
guarantee F[0:3](lift == coin)";

fn spec(text: &str) -> Spec {
    let source = Source {
        text: text.into(),
        ..Source::default()
    };
    read(&source).unwrap().spec().unwrap()
}

fn family(name: &str, sizes: &[(&str, i64)]) -> Spec {
    let sizes: Vec<_> = sizes
        .iter()
        .map(|&(name, size)| (name.into(), size))
        .collect();
    spec(&generate(name, &sizes, 1).unwrap())
}

fn referee(spec: &Spec) -> Referee {
    let strategy = solve(spec, Algorithm::Auto, &Budget::new())
        .unwrap()
        .strategy;
    Referee::new(spec.clone(), strategy, &Budget::new()).unwrap()
}

fn items(words: &str) -> Vec<String> {
    words.split_whitespace().map(String::from).collect()
}

/// The user is the system, and each step gives the outputs and the observation.
fn played(
    referee: &mut Referee,
    steps: &[(Vec<String>, Vec<String>)],
    gives_hints: bool,
) -> Record {
    let made = |on: &Vec<String>| Move {
        on: on.clone(),
        stop: false,
    };
    let (moves, replies) = steps
        .iter()
        .map(|step| (made(&step.0), made(&step.1)))
        .unzip();
    let play = Play {
        side: Player::System,
        moves,
    };
    referee
        .replay(&Script {
            play,
            replies,
            gives_hints,
            ..Script::default()
        })
        .unwrap()
}

fn weighing(left: &[usize], right: &[usize]) -> Vec<String> {
    let side = |coin| {
        if left.contains(&coin) {
            "left"
        } else if right.contains(&coin) {
            "right"
        } else {
            "off"
        }
    };
    (0..12)
        .map(|coin| format!("pan_{coin}={}", side(coin)))
        .collect()
}

#[derive(Deserialize)]
struct RandomPlay {
    text: String,
    /// The items that spell each state.
    states: Vec<Vec<String>>,
    moments: Vec<Moment>,
}

#[derive(Deserialize)]
struct Moment {
    last: (Vec<String>, Vec<String>),
    views: Vec<View>,
}

/// The states that the coming step can have.
#[derive(Deserialize)]
struct View {
    /// The observation of the coming step, if the environment has already made it.
    given: Option<Vec<String>>,
    possible: Vec<usize>,
    /// Those in which the goal can still be missed, and those in which it is not plainly met.
    open: Vec<usize>,
    unwon: Vec<usize>,
}

#[test]
fn boards_counts_and_facts_agree_with_brute_force() {
    let output = Command::new("python3")
        .args(["-B", "tests/random_plays.py", "80"])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let (mut compared, mut counted) = (0, 0);
    for line in str::from_utf8(&output.stdout).unwrap().lines() {
        let RandomPlay {
            text,
            states,
            moments,
        } = serde_json::from_str(line).unwrap();
        let mut referee = Referee::new(spec(&text), None, &Budget::new()).unwrap();
        let steps: Vec<_> = moments
            .iter()
            .skip(1)
            .map(|moment| moment.last.clone())
            .collect();
        for (length, moment) in moments.iter().enumerate() {
            let record = played(&mut referee, &steps[..length], false);
            let (outlook, vocabulary) = (record.outlook, referee.vocabulary());
            let name = |at: usize| vocabulary.quantities[at].variable.array().0;
            let is_state = |at: usize| ["s", "shi"].contains(&name(at));
            if record.rounds.last().is_some_and(|round| round.may_stop) {
                continue;
            }
            assert_eq!(outlook.tense, Tense::Future, "{length} steps of\n{text}");
            let letter =
                |given: &Option<Vec<String>>| given.as_ref().map(|on| vocabulary.letter(on));
            let given = letter(&record.prompt.unwrap().given);
            let view = moment
                .views
                .iter()
                .find(|view| letter(&view.given) == given)
                .unwrap();
            let fits = |case: &Vec<_>, state: usize| {
                let own = case
                    .iter()
                    .filter(|fact: &&(usize, _)| is_state(fact.0))
                    .cloned()
                    .collect();
                vocabulary.fits(&own, &vocabulary.letter(&states[state]))
            };
            let shown = |possible: &Option<Possible>| -> Vec<usize> {
                let cases = || possible.iter().flat_map(|possible| &possible.cases);
                (0..states.len())
                    .filter(|&state| cases().any(|case| fits(case, state)))
                    .collect()
            };
            assert_eq!(
                shown(&outlook.assumed),
                view.possible,
                "{length} steps of\n{text}"
            );
            let (open, assumed) = (shown(&outlook.open), outlook.assumed.unwrap());
            assert!(
                view.open.iter().all(|state| open.contains(state)),
                "{length} steps of\n{text}"
            );
            assert!(
                open.iter().all(|state| view.unwon.contains(state)),
                "{length} steps of\n{text}"
            );
            assert!(
                view.possible
                    .iter()
                    .all(|&state| fits(&assumed.facts, state)),
                "{text}"
            );
            if outlook.state.hidden.iter().all(|&at| is_state(at))
                && let Some(count) = assumed.count
            {
                assert_eq!(
                    count as usize,
                    view.possible.len(),
                    "{length} steps of\n{text}"
                );
                counted += 1;
            }
            compared += 1;
        }
    }
    assert!(compared > 200 && counted > 150, "{compared} and {counted}");
}

fn values(vocabulary: &Vocabulary, possible: &Possible, name: &str) -> Vec<i64> {
    let is_possible = |value: &i64| {
        let letter = vocabulary.letter(&[format!("{name}={value}")]);
        possible
            .cases
            .iter()
            .any(|case| vocabulary.fits(case, &letter))
    };
    (1..=4).filter(is_possible).collect()
}

#[test]
fn a_drawn_belief_leaves_out_noise_and_histories_that_are_bound_to_break_an_assumption() {
    let mut inspector = Inspector::new(spec(CUPS), None, &Budget::new());
    let vocabulary = inspector.vocabulary().clone();
    let letters = ["lift=2", "lift=3", "lift=3"].map(|step| vocabulary.letter(&items(step)));
    let beliefs = inspector
        .follow(Stage::Beliefs, &letters, false)
        .unwrap()
        .concat();
    for (belief, cups) in beliefs
        .into_iter()
        .zip([&[1, 2, 3, 4][..], &[2, 3, 4], &[1, 3], &[2]])
    {
        let outlook = inspector.outlook(Stage::Beliefs, belief).unwrap().unwrap();
        let open = outlook.open.unwrap();
        assert_eq!(values(&vocabulary, &open, "coin"), cups);
        assert_eq!(
            (open.count, outlook.may_have_won),
            (Some(cups.len() as u64), cups.len() < 4)
        );
    }
}

#[test]
fn a_world_that_can_never_keep_a_promise_is_not_shown() {
    let text = "hidden x: 1..4; outputs o; fixed x; assume F(x > 2); guarantee X X o";
    let mut referee = referee(&spec(text));
    let open = played(&mut referee, &[], false).outlook.open.unwrap();
    assert_eq!(values(referee.vocabulary(), &open, "x"), [3, 4]);
}

#[test]
fn a_move_that_sets_the_state_of_its_own_step_is_about_the_last_step() {
    for (name, tense) in [
        ("coin-game", Tense::Past),
        ("moving-target", Tense::Future),
        ("doors", Tense::Future),
    ] {
        let record = played(&mut referee(&family(name, &[])), &[], false);
        assert_eq!(record.outlook.state.tense, tense, "{name}");
    }
}

#[test]
fn a_weighing_is_judged_by_what_each_observation_leaves() {
    let mut referee = referee(&family("twelve-coins", &[]));
    let record = played(&mut referee, &[], false);
    let mut outcomes = |left: &[usize], right: &[usize]| {
        let analysis = referee
            .analyse(&record, &weighing(left, right))
            .unwrap()
            .unwrap();
        analysis.is_lawful.then_some(analysis.outcomes)
    };
    assert!(outcomes(&[0], &[]).is_none());
    for outcome in outcomes(&[0, 1, 2, 3], &[4, 5, 6, 7]).unwrap() {
        assert!(!outcome.outlook.may_have_won);
        assert_eq!(
            (outcome.outlook.open.unwrap().count, outcome.rank),
            (Some(8), Some(Rank::WinsIn(3)))
        );
    }
    let poor = outcomes(&[0, 1, 2], &[3, 4, 5]).unwrap();
    let reasons: Vec<_> = poor
        .iter()
        .filter_map(|outcome| outcome.shortfall)
        .map(|it| (it.worlds, it.to_string()))
        .collect();
    assert_eq!(
        reasons,
        [(
            12,
            "2 observations with 3 outcomes each tell at most 9 apart".into()
        )]
    );
}

#[test]
fn hints_make_the_plain_move() {
    let mut coins = referee(&family("twelve-coins", &[]));
    let steps = [
        (weighing(&[0, 1, 2, 3], &[4, 5, 6, 7]), items("tilt=level")),
        (weighing(&[8, 9, 10], &[0, 1, 2]), items("tilt=level")),
    ];
    let hint = played(&mut coins, &steps, true)
        .prompt
        .unwrap()
        .best
        .unwrap();
    assert_eq!(
        hint.iter().filter(|item| !item.ends_with("off")).count(),
        2,
        "{hint:?}"
    );

    let mut mastermind = referee(&family("mastermind", &[]));
    let steps = [(
        items("guess_0=1 guess_1=1 guess_2=2"),
        items("black=1 white=2"),
    )];
    let record = played(&mut mastermind, &steps, true);
    assert_eq!(record.outlook.open.unwrap().count, Some(2));
    let code: String = record
        .prompt
        .unwrap()
        .best
        .unwrap()
        .iter()
        .filter_map(|item| item.chars().last())
        .collect();
    assert!(["121", "211"].contains(&&*code), "{code}");
}

#[test]
fn the_plain_strategy_guesses_a_code_that_is_possible_once_two_are_left() {
    let mut referee = referee(&family("mastermind", &[]));
    referee.make_plain().unwrap();
    let (mut pending, mut checked) = (vec![Vec::new()], 0);
    while let Some(steps) = pending.pop() {
        let record = played(&mut referee, &steps, false);
        let Some(open) = &record.outlook.open else {
            continue;
        };
        let guess = referee
            .advised_move(&record, &[], Player::System)
            .unwrap()
            .unwrap();
        let vocabulary = referee.vocabulary().clone();
        if open.count <= Some(2) {
            let code: Vec<_> = guess
                .iter()
                .map(|item| item.replace("guess", "code"))
                .collect();
            assert!(
                open.cases
                    .iter()
                    .any(|case| vocabulary.fits(case, &vocabulary.letter(&code))),
                "{steps:?}"
            );
            checked += 1;
        }
        for outcome in referee.analyse(&record, &guess).unwrap().unwrap().outcomes {
            let seen = vocabulary.items(
                &vocabulary.example(&outcome.observations[0]),
                &[halflight_engine::Role::Observable],
            );
            pending.push([&steps[..], &[(guess.clone(), seen)]].concat());
        }
    }
    assert!(checked > 10);
}

#[test]
fn the_observation_on_offer_leaves_the_most() {
    let text = "hidden s: 0..7; inputs low; outputs g: 0..7; fixed s; assume G(low <-> s < 7); guarantee F(g == s) & X X true";
    let script = Script {
        play: Play {
            side: Player::Environment,
            moves: Vec::new(),
        },
        ..Script::default()
    };
    let prompt = referee(&spec(text))
        .replay(&script)
        .unwrap()
        .prompt
        .unwrap();
    assert_eq!(prompt.best.unwrap(), ["low"]);
}

#[test]
fn a_lost_puzzle_is_explained_by_counting_and_by_its_nearest_sizes() {
    let found = explain(&family("guess-the-number", &[("n", 11)]), &Budget::new());
    assert_eq!(
        found.counting.unwrap(),
        "There are 11 cases, and 3 observations with 2 outcomes each tell at most 8 apart."
    );
    assert_eq!(found.nearest, [("n".into(), 8), ("k".into(), 4)]);
    let found = explain(
        &family("twelve-coins", &[("n", 4), ("k", 2)]),
        &Budget::new(),
    );
    assert!(
        found.counting.unwrap().contains(
            "at least 4 of the 8 cases, and 1 observation with 3 outcomes tells at most 3"
        )
    );
    // A coin that moves can run into another's place, so counting proves nothing.
    assert_eq!(
        explain(&spec(&CUPS.replace("0:3", "0:2")), &Budget::new()).counting,
        None
    );
}

#[test]
fn claims_are_made_for_the_user_as_soon_as_they_are_true() {
    for first in ["system", "environment"] {
        let text = format!(
            "first {first}; hidden s: 1..4; inputs yes; outputs ask: 1..4; fixed s; assume G(yes <-> s <= ask); guarantee F knows(s)"
        );
        let mut referee = Referee::new(spec(&text), None, &Budget::new()).unwrap();
        let steps = [("ask=2", ""), ("ask=3", "yes"), ("ask=4", "yes")]
            .map(|(own, seen)| (items(own), items(seen)));
        let record = played(&mut referee, &steps, false);
        let claim = &referee.vocabulary().claims[0];
        let made: Vec<_> = record
            .rounds
            .iter()
            .map(|round| claim.describe(&round.letter))
            .collect();
        // Moving second, the system has heard the answer by the time that it makes the claim.
        let early = (first == "environment").then(|| "knows s = 3".into());
        assert_eq!(made, [None, early, Some("knows s = 3".into())]);
        assert!(record.rounds[2].may_stop);
    }
}

#[test]
fn counting_explains_a_goal_of_knowledge() {
    let text = "hidden rank[3]: 1..3; inputs less; outputs a: 0..2, b: 0..2; fixed rank; init distinct(rank)
assume G(less <-> rank[a] < rank[b]); guarantee F[0:2] knows(rank)";
    let found = explain(&spec(text), &Budget::new()).counting.unwrap();
    assert_eq!(
        found,
        "There are 6 cases, and 2 observations with 2 outcomes each tell at most 4 apart."
    );
}
