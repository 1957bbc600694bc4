//! Proofs of losses: there is one for every lost game, and the checker accepts none for a game that is won.

use fastrand::Rng;
use serde_json::Value;

use super::arenas::{random_arena, random_liar, random_machine, random_puzzle, spec_of};
use super::{awkward, random_spec};
use crate::{
    Algorithm, Budget, Goal, Player, Proof, ProofCheck, ProveError, Role, Spec, Verdict,
    check_proof, prove, solve_for,
};

fn random_game(seed: u64) -> Spec {
    match seed % 8 {
        0 => random_arena(seed),
        1 | 2 => random_puzzle(seed),
        3 => random_liar(seed),
        4 => random_machine(seed),
        5 => random_spec(seed),
        _ => spec_of(awkward::game(seed / 4)),
    }
}

/// The verdict of the paper's MSO construction, which shares nothing with proofs.
fn is_lost(spec: &Spec) -> bool {
    let solution = solve_for(spec, Algorithm::Mso, Goal::Verdict, &Budget::new());
    solution.unwrap().verdict == Verdict::Unrealizable
}

fn holds(spec: &Spec, proof: &Proof) -> bool {
    check_proof(spec, proof, &Budget::new()).unwrap() == ProofCheck::Holds
}

#[test]
fn exactly_the_lost_games_have_proofs() {
    let (mut proved, mut counted) = (0, 0);
    for seed in 0..800 {
        let spec = random_game(seed);
        match prove(&spec, &Budget::new()) {
            Ok(proof) => {
                assert!(is_lost(&spec), "seed {seed}");
                let file = proof.to_json();
                assert_eq!(
                    Proof::from_json(&file, &Budget::new()),
                    Ok(proof),
                    "seed {seed}"
                );
                proved += 1;
                counted += usize::from(file.contains("capacity"));
            }
            Err(error) => assert_eq!(
                (error, is_lost(&spec)),
                (ProveError::Realizable, false),
                "seed {seed}"
            ),
        }
    }
    assert!(
        (200..600).contains(&proved) && counted >= 10,
        "{proved} proofs, {counted} with counts"
    );
}

/// The same formula with the other player first, with one more input in view, or with one input given to the system.
fn neighbours(spec: &Spec, random: &mut Rng) -> Vec<Spec> {
    let first = if spec.first == Player::System {
        Player::Environment
    } else {
        Player::System
    };
    let mut all = vec![Spec {
        first,
        ..spec.clone()
    }];
    for role in [Role::Observable, Role::Output] {
        let mut inputs = spec.variables();
        inputs.retain(|it| ![role, Role::Output].contains(&spec.propositions[it.bits[0]].role));
        all.extend(random.choice(inputs).map(|input| {
            let mut changed = spec.clone();
            input
                .bits
                .iter()
                .for_each(|&bit| changed.propositions[bit].role = role);
            changed
        }));
    }
    all
}

/// Changes one number in a file, or drops one entry of a list.
fn damage(value: &mut Value, random: &mut Rng) {
    match value {
        Value::Number(number) => {
            *value = (number.as_u64().unwrap() + random.u64(0..3))
                .saturating_sub(1)
                .into()
        }
        Value::Array(list) if list.is_empty() => list.push(0.into()),
        Value::Array(list) => match (random.usize(..list.len()), random.usize(..8)) {
            (at, 0) => drop(list.remove(at)),
            (at, _) => damage(&mut list[at], random),
        },
        Value::Object(fields) => damage(random.choice(fields.values_mut()).unwrap(), random),
        _ => {}
    }
}

#[test]
fn neither_a_neighbours_proof_nor_a_damaged_one_holds_for_a_game_that_is_won() {
    let (mut won, mut refused) = (0, 0);
    for seed in 0..400 {
        let (spec, mut random) = (random_game(seed), Rng::with_seed(seed));
        let Ok(proof) = prove(&spec, &Budget::new()) else {
            continue;
        };
        let mut proofs = vec![proof.clone()];
        for _ in 0..8 {
            let mut file: Value = serde_json::from_str(&proof.to_json()).unwrap();
            damage(&mut file, &mut random);
            proofs.extend(Proof::from_json(&file.to_string(), &Budget::new()));
        }
        refused += proofs.iter().filter(|proof| !holds(&spec, proof)).count();
        for neighbour in neighbours(&spec, &mut random)
            .iter()
            .filter(|it| !is_lost(it))
        {
            won += 1;
            assert!(
                !proofs.iter().any(|proof| holds(neighbour, proof)),
                "seed {seed}"
            );
        }
    }
    assert!(
        won >= 100 && refused >= 100,
        "{won} won neighbours, {refused} damaged proofs refused"
    );
}
