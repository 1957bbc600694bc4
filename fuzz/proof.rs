//! Any text as a proof file. What can be read can be checked, and never proves a game that is won.
#![no_main]

use halflight_engine::{Budget, Proof, ProofCheck, Source, check_proof, read};

/// The seed proves the first game. The second is won, and differs only in that the system sees `yes`.
const ROLES: [&str; 2] = ["hidden yes", "inputs yes"];
const GAME: &str = "hidden secret: 0..3; outputs ask: 0..3; fixed secret
assume G(yes <-> secret <= ask); guarantee F[0:2](last & ask == secret)";

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(proof) = Proof::from_json(text, &Budget::new()) {
        let [_, for_the_won_game] = ROLES.map(|roles| {
            let source = Source {
                text: format!("{roles}; {GAME}"),
                ..Source::default()
            };
            let spec = read(&source).unwrap().spec().unwrap();
            check_proof(&spec, &proof, &Budget::new().with_work(10_000_000))
        });
        assert_ne!(for_the_won_game, Ok(ProofCheck::Holds));
        assert_eq!(
            Proof::from_json(&proof.to_json(), &Budget::new()),
            Ok(proof)
        );
    }
});
