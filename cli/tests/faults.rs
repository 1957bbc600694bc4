//! Inputs that were once misread or refused unhelpfully, each with the right status and output.

mod common;

/// Splits a command line at spaces outside quotes, of either kind.
fn arguments(line: &str) -> Vec<String> {
    let (mut all, mut quote) = (vec![String::new()], None);
    for character in line.chars() {
        match character {
            ' ' if quote.is_none() => all.push(String::new()),
            '\'' | '"' if quote.is_none() => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => all.last_mut().unwrap().push(character),
        }
    }
    all
}

#[test]
fn every_case_has_its_status_and_output() {
    run_cases("faults");
}

#[test]
fn planning_files_and_automata_are_read_as_people_write_them() {
    run_cases("faults/files");
}

#[test]
fn advice_and_errors_point_at_the_cause() {
    run_cases("faults/advice");
}

/// Runs each row of the folder's `cases.tsv` in that folder.
fn run_cases(folder: &str) {
    let folder = format!("{}/tests/{folder}", env!("CARGO_MANIFEST_DIR"));
    let cases = std::fs::read_to_string(format!("{folder}/cases.tsv")).unwrap();
    for row in cases.lines().skip(1) {
        let [line, status, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let mut command = common::command();
        let output = command
            .current_dir(&folder)
            .args(arguments(line))
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), status.parse().ok(), "{line}: {said}");
        assert!(said.contains(expected), "{line}: {said}");
    }
}

#[test]
fn loading_a_strategy_keeps_to_the_memory_limit() {
    let values = "0,".repeat(200_000);
    let strategy = common::scratch(
        "long-list.json",
        &format!(
            r#"{{"format": "halflight-strategy/1", "first": "system", "observable": ["i"], "outputs": ["o"], "initial": 0,
            "states": [{{"edges": [{{"when": {{"i": [{values}0]}}, "set": {{"o": true}}, "to": null}}]}}]}}"#
        ),
    );
    let check = |memory| common::on("check", "o", &["--strategy", &strategy, "--memory", memory]);
    let (status, said) = check("5");
    assert_eq!(status, 3, "{said}");
    assert!(
        said.contains("memory limit was reached while reading"),
        "{said}"
    );
    assert_eq!(check("500").0, 2);
}
