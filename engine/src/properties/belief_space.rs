//! What is worked out on demand during a play, against the whole DFA.

use fastrand::Rng;

use super::arenas::{random_arena, random_machine, random_planning, spec_of};
use super::techniques::{only, whole};
use super::{awkward, random_spec};
use crate::automata::DfaBuilder;
use crate::search::{BeliefId, BeliefSpace};
use crate::technique::Technique;
use crate::variable::Cube;
use crate::{Algorithm, Budget, Player, Role, Spec, Verdict, solve};

/// Each game comes with the usual budget, and with one for each listing search alone. The beliefs are then
/// kept as sets of states.
fn games() -> impl Iterator<Item = (u64, Spec, Budget)> {
    let awkward = |seed| spec_of(awkward::game(seed));
    let generators = [
        random_spec,
        random_machine,
        random_arena,
        random_planning,
        awkward,
    ];
    (0..500).flat_map(move |seed| {
        let spec = generators[seed as usize % 5](seed / 5);
        let [worlds, actions] =
            [Technique::Worlds, Technique::Actions].map(|search| only(&whole(search)));
        [Budget::new(), worlds, actions].map(|budget| (seed, spec.clone(), budget))
    })
}

fn any_values(spec: &Spec, role: Role, random: &mut Rng) -> Cube {
    spec.with_role(role).map(|id| (id, random.bool())).collect()
}

#[test]
fn beliefs_and_violations_agree_with_the_dfa() {
    for (seed, spec, budget) in games() {
        let dfa = DfaBuilder::build(&spec, &budget)
            .unwrap()
            .1
            .minimise()
            .unwrap();
        let mut knowledge = BeliefSpace::new(&spec, &budget).unwrap();
        let mut random = Rng::with_seed(seed);
        let (mut known, mut states, mut letters) = (knowledge.initial(), vec![0], Vec::new());
        for _ in 0..4 {
            let roles = [Role::Output, Role::Observable];
            let [outputs, observed] = roles.map(|role| any_values(&spec, role, &mut random));
            let letter = [outputs.clone(), observed].concat();
            let (_, in_play) = knowledge
                .letters(known, &letter, crate::search::Fate::Unsettled)
                .unwrap();
            let (_, accepted) = knowledge
                .letters(known, &letter, crate::search::Fate::Accepted)
                .unwrap();
            known = knowledge.after(known, &letter).unwrap();
            assert_eq!(
                accepted == crate::bdd::Bdd::TRUE,
                knowledge.may_stop(known),
                "seed {seed}"
            );
            assert_eq!(
                in_play == crate::bdd::Bdd::FALSE,
                knowledge.is_settled(known)
            );
            states = dfa.step(&states, &letter).unwrap();
            letters.push(letter);
            let accepts = states.iter().all(|&state| dfa.accepting[state]);
            assert_eq!(knowledge.may_stop(known), accepts, "seed {seed}");
            assert!(!knowledge.is_settled(known) || states.iter().all(|&x| dfa.is_won(x)));
            let violation = knowledge.violation(&letters).unwrap();
            assert_eq!(violation.is_none(), accepts, "seed {seed}");
            if let Some(trace) = violation {
                assert!(!spec.formula.holds_on(&trace), "seed {seed}");
                let fits = |(step, letter): (&Vec<bool>, &Cube)| {
                    letter.iter().all(|&(id, value)| step[id] == value)
                };
                assert!(trace.iter().zip(&letters).all(fits), "seed {seed}");
            }
        }
    }
}

/// One step in which the winner follows its advice and the other player moves at random.
fn step(
    spec: &Spec,
    knowledge: &mut BeliefSpace,
    known: BeliefId,
    wins: bool,
    random: &mut Rng,
) -> BeliefId {
    let outputs = any_values(spec, Role::Output, random);
    let observed = any_values(spec, Role::Observable, random);
    let system_first = spec.first == Player::System;
    let letter = if wins {
        let seen = if system_first { &[] } else { &observed[..] };
        [
            knowledge.winning_outputs(known, seen).unwrap().unwrap(),
            observed,
        ]
    } else {
        let seen = if system_first { &outputs[..] } else { &[] };
        [knowledge.worst_observation(known, seen).unwrap(), outputs]
    };
    knowledge.after(known, &letter.concat()).unwrap()
}

#[test]
fn advice_keeps_the_winner_winning() {
    for (seed, spec, budget) in games() {
        let wins = solve(&spec, Algorithm::Mso, &budget).unwrap().verdict == Verdict::Realizable;
        let mut knowledge = BeliefSpace::new(&spec, &budget).unwrap();
        let (mut known, mut random) = (knowledge.initial(), Rng::with_seed(seed));
        let mut bound = knowledge.steps_to_win(known).unwrap();
        for _ in 0..5 {
            assert_eq!(bound.is_some(), wins, "seed {seed}");
            if knowledge.may_stop(known) {
                break;
            }
            known = step(&spec, &mut knowledge, known, wins, &mut random);
            let later = knowledge.steps_to_win(known).unwrap();
            assert!(!wins || later < bound, "seed {seed}");
            bound = later;
        }
    }
}

/// One step of this game is too large for a BDD, so the play stands on sets of states and on listed worlds.
#[test]
fn phantom_tic_tac_toe_is_played_to_a_win() {
    let text = include_str!("../../tests/games/phantom.ltlf").replace("w = 3", "w = 4");
    let (spec, budget) = (spec_of(text), Budget::new().with_work(40_000_000));
    let mut space = BeliefSpace::new(&spec, &budget).unwrap();
    let mut belief = space.initial();
    let mut bound = space.steps_to_win(belief).unwrap();
    while !space.may_stop(belief) {
        let outputs = space.winning_outputs(belief, &[]).unwrap().unwrap();
        let observed = space.worst_observation(belief, &outputs).unwrap();
        belief = space.after(belief, &[outputs, observed].concat()).unwrap();
        let later = space.steps_to_win(belief).unwrap();
        assert!(later.is_some() && later < bound);
        bound = later;
    }
    assert!(budget.techniques().uses(Technique::Worlds) > 0);
}
