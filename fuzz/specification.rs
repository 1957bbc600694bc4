//! Any bytes as a specification and its `.part` file, in every dialect. What can be read must print
//! as text that reads the same.
#![no_main]

use halflight_engine::{
    Algorithm, Budget, Check, Dialect, Role, Source, check, decode, highlight, read, solve,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    let (text, part) = decoded
        .text
        .split_once('\u{c}')
        .unwrap_or((&decoded.text, ""));
    assert!(
        highlight(text)
            .into_iter()
            .all(|(span, _)| text.get(span).is_some())
    );
    let dialect = Dialect::ALL.get(bytes.len() % 8).copied();
    let mut reading = match read(&Source {
        text: text.into(),
        part: Some(part.into()),
        dialect,
        ..Source::default()
    }) {
        Ok(reading) => reading,
        Err(error) => return assert!(error.span.is_none_or(|span| text.get(span).is_some())),
    };
    let printed = reading.bracketed(4000);
    if (1..4000).contains(&printed.len()) {
        let again = read(&Source {
            text: printed.clone(),
            ..Source::default()
        });
        assert_eq!(again.unwrap().bracketed(4000), printed);
    }
    for (at, (_, role)) in reading.propositions.iter_mut().enumerate() {
        role.get_or_insert([Role::Output, Role::Observable, Role::Hidden][at % 3]);
    }
    let (spec, budget) = (reading.spec().unwrap(), Budget::new().with_memory(1 << 18));
    if let Some(strategy) = solve(&spec, Algorithm::Search, &budget).unwrap().strategy {
        assert!(!matches!(
            check(&spec, &strategy, &budget),
            Ok(Check::Loses(_))
        ));
    }
});
