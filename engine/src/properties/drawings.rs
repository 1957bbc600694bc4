//! What drawings say, against the automata and the traces that they say it of.

use fastrand::Rng;

use super::arenas::random_arena;
use super::random_spec;
use crate::automata::{Dfa, Progression};
use crate::vocabulary::{Contract, VISIBLE, literals};
use crate::workbench::{Arrow, Atlas, Atom, Label, Standing, Tense};
use crate::{Algorithm, Budget, Role, Source, Spec, Stage, read, solve};

pub(super) fn parsed(text: &str) -> Spec {
    let source = Source {
        text: text.into(),
        ..Source::default()
    };
    read(&source).unwrap().spec().unwrap()
}

/// A small game with typed variables, a family, a rule, a deadline and perhaps a past operator.
pub(super) fn random_game(seed: u64) -> Spec {
    let mut random = Rng::with_seed(seed);
    let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
    let goal = pick(&[
        "g == x",
        "o[x]",
        "g + x == 2",
        "m == hot & o[1]",
        "g > x",
        "Y(g == x) & o[0]",
    ]);
    parsed(&format!(
        "hidden x: 0..2; inputs m: {{hot, warm, cold}}; outputs g: 0..2, o[3]; first {}; {}; assume {}; {} G exactly_one(o); {}; guarantee {}({goal})",
        pick(&["system", "environment"]),
        pick(&[
            "fixed x",
            "update x = (x + 1) % 3",
            "update x in {x, x + 1}",
            "update x = if o[0] then g else x"
        ]),
        pick(&[
            "G(m == hot <-> x == g)",
            "G(m != cold <-> x <= g)",
            "x != 1",
            "G(o[x] -> m == warm)",
            "G(m == hot -> Y o[1])"
        ]),
        pick(&["rule", "guarantee"]),
        pick(&[
            "rule G(g != 2 | o[2])",
            "guarantee G(g == 0 -> N g != 0)",
            "rule true"
        ]),
        pick(&["F", "F[0:2]", "X", "F G"]),
    ))
}

fn specs() -> impl Iterator<Item = Spec> {
    let arenas = (0..24)
        .map(random_arena)
        .filter(|spec| spec.propositions.len() < 10);
    (0..120)
        .map(random_spec)
        .chain((0..30).map(random_game))
        .chain(arenas)
}

pub(super) fn all_letters(spec: &Spec) -> Vec<Vec<bool>> {
    let width = spec.propositions().len();
    let letter = |code: usize| (0..width).map(|bit| code >> bit & 1 == 1).collect();
    (0..1 << width).map(letter).collect()
}

fn dfa_of(spec: &Spec) -> Dfa {
    Progression::build(spec, &Budget::new())
        .unwrap()
        .1
        .minimise()
        .unwrap()
}

pub(super) fn with_memories(spec: &Spec, trace: &[Vec<bool>]) -> Vec<Vec<bool>> {
    let padded = |letter: &Vec<bool>| {
        let mut letter = letter.clone();
        letter.resize(spec.propositions.len(), false);
        letter
    };
    spec.formula
        .with_memories(trace.iter().map(padded).collect())
}

/// The specification's drawings, and what they are judged by.
struct Trial {
    spec: Spec,
    atlas: Atlas,
    letters: Vec<Vec<bool>>,
    /// It dies on a history that can no longer keep the assumptions and invariants.
    fairness: Dfa,
}

impl Trial {
    fn new(spec: Spec) -> Trial {
        let (budget, contract) = (Budget::new(), Contract::of(&spec));
        let strategy = solve(&spec, Algorithm::Belief, &budget).unwrap().strategy;
        Trial {
            fairness: dfa_of(
                &spec.histories([contract.invariants(&spec), contract.assumptions].concat()),
            ),
            atlas: Atlas::new(spec.clone(), strategy, &budget),
            letters: all_letters(&spec),
            spec,
        }
    }

    fn is_fair(&self, trace: &[Vec<bool>]) -> bool {
        let last = *self
            .fairness
            .run(&with_memories(&self.spec, trace))
            .last()
            .unwrap();
        self.fairness.accepting[last] || !self.fairness.is_sink(last)
    }

    fn state_after(&mut self, trace: &[Vec<bool>]) -> usize {
        self.atlas.follow(Stage::Dfa, trace, true).unwrap()[trace.len()][0]
    }

    /// A fair history, which may have to end early.
    fn wander(&self, random: &mut Rng) -> Vec<Vec<bool>> {
        let mut trace = Vec::new();
        for _ in 0..random.usize(..4) {
            let longer = (0..200)
                .map(|_| [&trace[..], &[random.choice(&self.letters).unwrap().clone()]].concat());
            trace = { longer }
                .find(|longer| self.is_fair(longer))
                .unwrap_or(trace);
        }
        trace
    }

    /// A phrase is read again from its text, as a user would read it.
    fn phrase_holds(&self, text: &str, letter: &[bool]) -> bool {
        let declarations = match &self.spec.origin.text[..] {
            "" => "inputs i; hidden u; outputs o",
            whole => whole.split("; first").next().unwrap(),
        };
        let alone = parsed(&format!("{declarations}; guarantee {text}"));
        let value = |own| {
            self.spec
                .propositions()
                .iter()
                .position(|known| known == own)
                .is_some_and(|id| letter[id])
        };
        alone
            .formula
            .holds_on(&[alone.propositions().iter().map(value).collect()])
    }

    fn holds(&self, label: &Label, letter: &[bool]) -> bool {
        let holds = |atom: &Atom| match atom {
            Atom::Among(at, values) => self
                .atlas
                .vocabulary()
                .fits(&vec![(*at, values.clone())], letter),
            Atom::Says(text, value) => self.phrase_holds(text, letter) == *value,
        };
        label.cases.iter().any(|case| case.iter().all(holds))
    }

    fn labelled(&mut self, arrows: Vec<Arrow>) -> Vec<(Arrow, Label)> {
        arrows
            .into_iter()
            .map(|arrow| (arrow.clone(), self.atlas.label(&arrow).unwrap()))
            .collect()
    }

    fn says(&self, (arrow, label): &(Arrow, Label), letter: &[bool]) -> bool {
        let outputs = arrow.outputs.as_ref();
        outputs.is_none_or(|outputs| self.atlas.vocabulary().fits(outputs, letter))
            && self.holds(label, letter)
    }
}

#[test]
fn a_label_holds_for_the_letters_that_take_its_edge_and_for_no_others() {
    let (mut lenient, mut phrased) = (0, 0);
    for (seed, spec) in specs().enumerate() {
        let (mut trial, mut random) = (Trial::new(spec), Rng::with_seed(seed as u64));
        for round in 0..4 {
            trial.atlas.is_whole = round % 2 == 1;
            let (history, folds) = (trial.wander(&mut random), trial.atlas.folds(Stage::Dfa));
            let state = trial.state_after(&history);
            let edges = trial.atlas.arrows(Stage::Dfa, state, usize::MAX).unwrap().0;
            let edges = trial.labelled(edges);
            lenient += edges.iter().filter(|edge| edge.1.is_lenient).count();
            phrased += edges
                .iter()
                .flat_map(|edge| edge.1.cases.concat())
                .filter(|atom| matches!(atom, Atom::Says(..)))
                .count();
            random.shuffle(&mut trial.letters);
            for letter in trial.letters.clone().into_iter().take(60) {
                let trace = [&history[..], std::slice::from_ref(&letter)].concat();
                let (next, is_fair) = (trial.state_after(&trace), trial.is_fair(&trace));
                let is_valid = trial
                    .atlas
                    .vocabulary()
                    .quantities
                    .iter()
                    .all(|each| each.position_in(&letter).is_some());
                let mut is_drawn = false;
                for edge in &edges {
                    let says = trial.says(edge, &letter);
                    let is_bound = if edge.1.is_lenient {
                        is_fair && !edge.0.is_broken
                    } else {
                        is_valid || !folds
                    };
                    assert!(
                        !(says && is_bound) || edge.0.to == next,
                        "case {seed}: {edge:?} on {letter:?}"
                    );
                    is_drawn |= edge.0.to == next && (says || edge.1.is_cut);
                }
                assert!(
                    is_drawn || (folds && !is_fair && !trial.atlas.is_whole),
                    "case {seed}: no edge for {letter:?}"
                );
            }
        }
    }
    assert!(
        lenient > 20 && phrased > 5,
        "{lenient} lenient labels and {phrased} phrases"
    );
}

#[test]
fn what_a_state_says_is_true_of_every_fair_history_that_reaches_it() {
    let (mut facts, mut deadlines) = (0, 0);
    for (seed, spec) in specs().enumerate() {
        let (mut trial, mut random) = (Trial::new(spec), Rng::with_seed(seed as u64));
        let (tense, guarantees) = (
            trial.atlas.wording().unwrap().tense,
            Contract::of(&trial.spec).guarantees,
        );
        for _ in 0..25 {
            let trace = trial.wander(&mut random);
            let Some(letter) = trace.last() else { continue };
            let state = trial.state_after(&trace);
            let portrait = trial.atlas.portrait(Stage::Dfa, state).unwrap();
            let whole = with_memories(&trial.spec, &trace);
            assert!(
                !portrait.is_broken && portrait.accepting == trial.spec.formula.holds_on(&whole),
                "case {seed}"
            );
            let table = trial.spec.formula.truth_table(&whole);
            for debt in &portrait.debts {
                let owed = guarantees
                    .iter()
                    .find(|part| trial.spec.quote(part) == debt.text)
                    .unwrap();
                assert!(!table[owed.formula.index()][0], "case {seed}: {debt:?}");
                let (Some(steps), mut longer) = (debt.steps, trace.clone()) else {
                    continue;
                };
                let is_met = |_: &usize| {
                    longer.push(random.choice(&trial.letters).unwrap().clone());
                    trial
                        .spec
                        .formula
                        .truth_table(&with_memories(&trial.spec, &longer))[owed.formula.index()][0]
                };
                assert!(
                    (1..steps + 4)
                        .find(is_met)
                        .is_none_or(|taken| taken <= steps),
                    "case {seed}: {debt:?}"
                );
                deadlines += 1;
            }
            let told = if tense == Tense::Past {
                state
            } else {
                trial.state_after(&trace[..trace.len() - 1])
            };
            let cases = trial.atlas.portrait(Stage::Dfa, told).unwrap().cases;
            assert!(
                cases.is_empty()
                    || cases
                        .iter()
                        .any(|case| trial.atlas.vocabulary().fits(case, letter)),
                "case {seed}"
            );
            facts += cases.concat().len();
        }
    }
    assert!(
        facts > 300 && deadlines > 10,
        "{facts} facts and {deadlines} deadlines"
    );
}

#[test]
fn a_belief_is_what_its_members_reach_by_hand_and_its_edge_says_so() {
    for (seed, spec) in specs()
        .enumerate()
        .filter(|(_, spec)| spec.formula.memories.is_empty())
    {
        let (mut trial, mut random) = (Trial::new(spec), Rng::with_seed(seed as u64));
        let dfa = dfa_of(&trial.spec);
        for _ in 0..3 {
            let trace = trial.wander(&mut random);
            let beliefs = trial
                .atlas
                .follow(Stage::Beliefs, &trace, false)
                .unwrap()
                .concat();
            // The states of a DFA built apart are matched by a history that reaches each.
            let mut histories = vec![Vec::new()];
            for (step, letter) in trace.iter().enumerate() {
                let visible = literals(&trial.spec, letter, VISIBLE);
                let fitting = trial
                    .letters
                    .iter()
                    .filter(|other| literals(&trial.spec, other, VISIBLE) == visible);
                histories = fitting
                    .flat_map(|other| {
                        histories.iter().map(move |history: &Vec<_>| {
                            [&history[..], std::slice::from_ref(other)].concat()
                        })
                    })
                    .collect();
                histories.sort_by_cached_key(|history| dfa.run(history).pop());
                histories.dedup_by_key(|history| dfa.run(history).pop());
                let mut by_hand: Vec<_> = histories
                    .iter()
                    .map(|history| trial.state_after(history))
                    .collect();
                by_hand.sort_unstable();
                assert_eq!(
                    trial.atlas.members(beliefs[step + 1]),
                    by_hand,
                    "case {seed}"
                );
                let portrait = trial
                    .atlas
                    .portrait(Stage::Beliefs, beliefs[step + 1])
                    .unwrap();
                assert_eq!(
                    portrait.or_won,
                    histories
                        .iter()
                        .any(|history| dfa.is_won(dfa.run(history)[step])),
                    "case {seed}"
                );
                if step > 0 && dfa.is_won(dfa.run(&trace)[step - 1]) {
                    break;
                }
                let mut edges = trial
                    .atlas
                    .arrows(Stage::Beliefs, beliefs[step], usize::MAX)
                    .unwrap()
                    .0;
                edges.extend(trial.atlas.strategy_moves(beliefs[step]).unwrap());
                let edges = trial.labelled(edges);
                assert!(
                    edges
                        .iter()
                        .all(|edge| !trial.says(edge, letter) || edge.0.to == beliefs[step + 1]),
                    "case {seed}"
                );
                assert!(
                    edges
                        .iter()
                        .any(|edge| edge.1.is_cut || trial.says(edge, letter)),
                    "case {seed}"
                );
            }
        }
    }
}

#[test]
fn the_first_belief_wins_in_as_many_steps_as_the_fastest_strategy_takes() {
    for (seed, spec) in specs().enumerate() {
        let strategy = solve(&spec, Algorithm::Belief, &Budget::new())
            .unwrap()
            .strategy;
        let mut atlas = Atlas::new(spec, None, &Budget::new());
        let start = atlas.follow(Stage::Beliefs, &[], false).unwrap()[0][0];
        let steps = strategy.and_then(|strategy| strategy.longest_play());
        assert_eq!(
            atlas.standing(Stage::Beliefs, start).unwrap(),
            Some(steps.map_or(Standing::Loses, Standing::WinsIn)),
            "case {seed}"
        );
    }
}

#[test]
fn families_are_found_however_their_invariant_is_written() {
    let families = |text: &str| {
        let atlas = Atlas::new(parsed(text), None, &Budget::new());
        let found = atlas
            .vocabulary()
            .quantities
            .iter()
            .filter(|each| each.is_family());
        found
            .map(|each| {
                (
                    format!("{}{}", each.variable.name, each.variable.domain),
                    each.role,
                )
            })
            .collect::<Vec<_>>()
    };
    let pairwise = "hidden t_0, t_1, t_2; outputs o; (G(t_0 | t_1 | t_2) & G(t_0 -> !t_1) & G(t_0 -> !t_2) & G(t_1 -> !t_2)) -> F o";
    assert_eq!(families(pairwise), [("t0..2".into(), Role::Hidden)]);
    assert_eq!(
        families("outputs up, down; G(up xor down)"),
        [("{up, down}".into(), Role::Output)]
    );
    assert_eq!(
        families("hidden t[3]; assume G at_most_one(t); guarantee F t[0]"),
        []
    );
    assert_eq!(
        families("hidden t[3]; assume exactly_one(t); guarantee F t[0]"),
        []
    );
    assert_eq!(families("inputs t[3]; guarantee G exactly_one(t)"), []);
}

#[test]
fn the_twelve_coins_are_labelled_in_their_own_words() {
    let sizes = [("n".into(), 12), ("k".into(), 1)];
    let spec = parsed(&crate::generate("twelve-coins", &sizes, 1).unwrap());
    let mut atlas = Atlas::new(spec, None, &Budget::new());
    let mut arrows = atlas.arrows(Stage::Dfa, 0, usize::MAX).unwrap().0;
    arrows.retain(|arrow| {
        !atlas
            .portrait(Stage::Dfa, arrow.to)
            .unwrap()
            .cases
            .is_empty()
    });
    let label = atlas.label(&arrows[arrows.len() / 2]).unwrap();
    assert_eq!(arrows.len(), 24);
    assert!(label.is_within(3), "{label:?}");
    assert!(label.cases[0].contains(&Atom::Says("side(left) == side(right)".into(), true)));
}
