#![allow(dead_code, reason = "each test file uses some of these")]

use halflight_engine::{Budget, Dialect, Source, Spec, distinguish, read};

/// A text's specification, with an output for each proposition that it gives no role.
pub fn spec(text: &str, dialect: Option<Dialect>) -> Spec {
    let mut source = Source {
        text: text.into(),
        dialect,
        ..Source::default()
    };
    let propositions = read(&source)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .propositions;
    source.outs = propositions
        .into_iter()
        .filter(|(_, role)| role.is_none())
        .map(|(name, _)| name)
        .collect();
    read(&source).unwrap().spec().unwrap()
}

/// `meaning` is in the standard dialect.
#[track_caller]
pub fn assert_means(text: &str, dialect: Option<Dialect>, meaning: &str) {
    let difference = distinguish(&spec(text, dialect), &spec(meaning, None), &Budget::new());
    assert_eq!(
        difference,
        Ok(None),
        "{text} in {dialect:?} should mean {meaning}"
    );
}

#[track_caller]
pub fn assert_refused(text: &str, dialect: Option<Dialect>, cause: &str) {
    let error = read(&Source {
        text: text.into(),
        dialect,
        ..Source::default()
    })
    .unwrap_err()
    .to_string();
    assert!(error.contains(cause), "{text:.200}: {error}");
}
