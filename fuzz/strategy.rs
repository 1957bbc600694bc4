//! Any text as a strategy file. What can be read can be checked, and survives being written.
#![no_main]

use halflight_engine::{Budget, Source, Strategy, check, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(strategy) = Strategy::from_json(text) {
        let text = "inputs i; hidden u; outputs o; u U (i <-> X o)".into();
        let spec = read(&Source {
            text,
            ..Source::default()
        })
        .unwrap()
        .spec()
        .unwrap();
        _ = check(&spec, &strategy, &Budget::new());
        assert_eq!(Strategy::from_json(&strategy.to_json()), Ok(strategy));
    }
});
