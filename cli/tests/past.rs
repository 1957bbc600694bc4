//! Past operators mean what they do in LTLf2DFA.

mod common;

use common::{has_module, run};
use halflight_engine::{Budget, Dialect, Inspector, Source, read};
use serde_json::Value;

#[test]
fn past_formulas_accept_the_traces_that_mona_does() {
    if !has_module("ltlf2dfa") {
        return;
    }
    let (status, output) = run("python3", &["-W", "ignore", "tests/past.py"]);
    assert_eq!(status, 0, "{output}");
    let cases: Vec<Value> = serde_json::from_str(&output).unwrap();
    let mut outcomes = [0; 2];
    for case in cases {
        let source = Source {
            text: case["formula"].as_str().unwrap().into(),
            dialect: Some(Dialect::Ltlf2dfa),
            outs: vec!["a".into(), "b".into()],
            ..Source::default()
        };
        let spec = read(&source).unwrap().spec().unwrap();
        let mut inspector = Inspector::new(spec, None, &Budget::new());
        let verdicts: Vec<(Vec<Vec<String>>, bool)> =
            serde_json::from_value(case["verdicts"].clone()).unwrap();
        for (trace, accepted) in verdicts {
            let satisfied = inspector.trace(&trace).satisfied;
            assert_eq!(satisfied, accepted, "{} on {trace:?}", source.text);
            outcomes[usize::from(accepted)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 2000), "{outcomes:?}");
}
