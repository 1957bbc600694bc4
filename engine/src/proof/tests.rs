//! Proofs that must be found, and proofs that must be refused. `properties/proofs.rs` has the random games.

use super::*;
use crate::{Source, generate, read};

fn spec_of(text: &str) -> Spec {
    let source = Source {
        text: text.into(),
        ..Source::default()
    };
    read(&source).unwrap().spec().unwrap()
}

fn coins(count: i64) -> Spec {
    spec_of(&generate("twelve-coins", &[("n".into(), count)], 1).unwrap())
}

fn holds(spec: &Spec, proof: &Proof) -> bool {
    check_proof(spec, proof, &Budget::new()).unwrap() == ProofCheck::Holds
}

fn capacities(proof: &Proof) -> Vec<u32> {
    let capacity = |claim: &Claim| match claim {
        Claim::Count(count) => Some(count.capacity),
        Claim::Belief { .. } => None,
    };
    let mut all: Vec<u32> = proof.claims.iter().filter_map(capacity).collect();
    all.sort_unstable();
    all
}

#[test]
fn thirteen_coins_are_refuted_by_counting_and_no_capacity_can_be_lowered() {
    let spec = coins(13);
    let proof = prove(&spec, &Budget::new()).unwrap();
    assert_eq!(capacities(&proof), [1, 3, 9]);
    for number in 0..proof.claims.len() {
        let mut damaged = proof.clone();
        match &mut damaged.claims[number] {
            Claim::Count(count) => count.capacity -= 1,
            Claim::Belief { links, .. } if number < 3 => links.clear(),
            Claim::Belief { .. } => continue,
        }
        assert!(!holds(&spec, &damaged), "claim {number} was damaged");
    }
    assert!(!holds(&coins(12), &proof));
}

#[test]
fn a_liar_with_a_lie_left_weighs_as_much_as_the_answers_that_he_can_give() {
    let game = |questions: u32| {
        spec_of(&format!(
            "hidden secret: 0..3, lied; inputs yes; outputs ask[4], guess: 0..3; fixed secret
            define lie = yes xor ask[secret]
            assume !lied; assume G(lie -> !lied); update lied = lied | lie
            guarantee F[0:{questions}](last & guess == secret)"
        ))
    };
    let proof = prove(&game(4), &Budget::new()).unwrap();
    // Berlekamp's bound: with q questions left there are 2^q sequences of answers, and such a secret needs q + 1.
    assert_eq!(capacities(&proof), [1, 2, 4, 8]);
    let weighs_four = |claim: &Claim| matches!(claim, Claim::Count(count) if count.groups[0].iter().any(|it| it.1 == 4));
    assert!(proof.claims.iter().any(weighs_four));
    assert_eq!(prove(&game(5), &Budget::new()), Err(ProveError::Realizable));
}

#[test]
fn a_proof_does_not_hold_for_the_same_formula_with_other_roles_or_turns() {
    let game = |declarations: &str| {
        spec_of(&format!(
            "{declarations}; outputs guess; F(guess <-> secret)"
        ))
    };
    let proof = prove(&game("hidden secret; first environment"), &Budget::new()).unwrap();
    assert!(holds(&game("hidden secret; first system"), &proof));
    assert!(holds(&game("inputs secret; first system"), &proof));
    assert!(!holds(&game("inputs secret; first environment"), &proof));
}

/// A search once took this game for lost: after `h` the guarantee has been missed, and the environment has
/// an observation for going on and another for stopping. But the system sees `i` before it decides.
#[test]
fn an_environment_that_has_to_know_whether_the_system_will_stop_has_no_proof() {
    let text = "hidden h; inputs i, j; assume !h & G N h; assume G(h -> (i <-> last)); guarantee j";
    let (spec, budget) = (spec_of(text), Budget::new());
    assert_eq!(prove(&spec, &budget), Err(ProveError::Realizable));

    // That search's reasoning, as a proof: the start leads to the case in which only the assumptions are left.
    // It is the right proof for the game in which `i` is hidden too.
    let blind = spec_of(&text.replace("hidden h; inputs i,", "hidden h, i; inputs"));
    let proof = prove(&blind, &budget).unwrap();
    let ProofCheck::Fails(reason) = check_proof(&spec, &proof, &budget).unwrap() else {
        panic!("the game is realizable");
    };
    assert!(reason.contains("lets the system stop"), "{reason}");
}

#[test]
fn a_damaged_file_is_refused_with_its_fault() {
    let whole = r#"{"format":"halflight-proof/1","order":["a"],"nodes":[[0,1,0]],"cases":[{"futures":2,"after":[0]}],"claims":[{"belief":{"cases":[0],"links":[0]}}]}"#;
    assert_eq!(
        Proof::from_json(whole, &Budget::new()).unwrap().to_json(),
        whole
    );
    for (right, wrong, fault) in [
        ("proof/1", "proof/2", "has the format `halflight-proof/2`"),
        ("[0,1,0]", "[0,1,2]", "node 2 refers"),
        (r#""futures":2"#, r#""futures":3"#, "case 0 refers"),
        (r#""links":[0]"#, r#""links":[1]"#, "claim 0 refers"),
        (r#"{"belief":{"cases":[0],"links":[0]}}"#, "", "no claims"),
        (r#""after""#, r#""before""#, "unknown field `before`"),
    ] {
        let error = Proof::from_json(&whole.replace(right, wrong), &Budget::new()).unwrap_err();
        assert!(error.to_string().contains(fault), "{error}");
    }
    let error = Proof::from_json(whole, &Budget::new().with_memory(100));
    assert!(matches!(error, Err(ProofFileError::Stopped(_))));
}
