//! The reader, the algorithms and the checker under wasm.
#![cfg(target_arch = "wasm32")]

use halflight_engine::{Algorithm, Budget, Check, Verdict, check, solve};
use halflight_web::gallery::EXAMPLES;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

#[wasm_bindgen_test]
fn the_small_examples_make_their_points_under_every_algorithm() {
    use Verdict::{Realizable, Unrealizable};
    let verdicts = [
        Realizable,
        Unrealizable,
        Realizable,
        Unrealizable,
        Realizable,
    ];
    for (example, verdict) in EXAMPLES.iter().zip(verdicts) {
        let spec = example.state().problem.spec().unwrap();
        for &algorithm in Algorithm::ALL {
            let budget = Budget::new().with_clock(|| 0.0);
            let solution = solve(&spec, algorithm, &budget).unwrap();
            assert_eq!(solution.verdict, verdict, "{}", example.title);
            if verdict == Realizable {
                let checked = check(&spec, &solution.strategy.unwrap(), &budget);
                assert!(matches!(checked, Ok(Check::Wins)));
            }
        }
    }
}
