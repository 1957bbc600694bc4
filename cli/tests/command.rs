//! The command as scripts use it, and its exports in the tools that read them.

use std::process::Command;

const CORPUS: &str = "../../shared/corpus";

/// The exit status, and standard output followed by standard error.
fn run(program: &str, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(program).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn halflight(arguments: &[&str]) -> (i32, String) {
    run(env!("CARGO_BIN_EXE_halflight"), arguments)
}

fn on(command: &str, formula: &str, more: &[&str]) -> (i32, String) {
    halflight(
        &[
            &[
                command, "-f", formula, "--ins", "i", "--hidden", "u", "--outs", "o",
            ],
            more,
        ]
        .concat(),
    )
}

fn scratch(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn exit_statuses_tell_outcomes_apart() {
    assert_eq!(
        on("solve", "F(i <-> o)", &["--first", "environment"]),
        (0, "REALIZABLE\n".into())
    );
    assert_eq!(on("solve", "F(i <-> o)", &[]), (1, "UNREALIZABLE\n".into()));
    assert!(
        matches!(on("solve", "F(i <-> p)", &[]), (2, message) if message.contains("`p` has no role"))
    );
    assert!(
        matches!(on("solve", "F o", &["--timeout", "0"]), (3, message) if message.starts_with("UNKNOWN\n"))
    );
}

#[test]
fn strategy_files_round_trip_and_version_1_still_opens() {
    let (formula, written) = ("X true & (i <-> X o)", scratch("written.json", ""));
    assert_eq!(on("solve", formula, &["--strategy", &written]).0, 0);
    for file in [&written, "tests/strategy-1.json"] {
        assert_eq!(on("check", formula, &["--strategy", file]).0, 0);
        assert!(
            matches!(on("check", "u <-> X o", &["--strategy", file]), (1, play) if play.contains("step 1"))
        );
    }
    let incomplete = scratch(
        "incomplete.json",
        &include_str!("strategy-1.json").replacen("{}", r#"{"i": true}"#, 1),
    );
    assert!(
        matches!(on("check", formula, &["--strategy", &incomplete]), (2, message) if message.contains("state 1"))
    );
}

#[test]
fn dot_keeps_names_as_text() {
    for what in ["dfa", "beliefs", "strategy"] {
        let (status, dot) = halflight(&[
            "export",
            "-f",
            r#"F "a\""#,
            "--outs",
            r"a\",
            "--what",
            what,
            "--format",
            "dot",
        ]);
        assert!(status == 0 && dot.contains(r#"a\\"]"#), "{dot}");
    }
}

#[test]
fn mona_builds_an_automaton_of_our_size_plus_its_start_state() {
    let (_, target) = halflight(&["generate", "moving-target"]);
    for formula in [
        "X true & (i <-> X o)",
        "G(i <-> u) -> F(u <-> X o)",
        "(u U i) -> (o W X i)",
        "(i R N o) & (u -> o M i) & F(last & (i xor o))",
        &target,
    ] {
        let (_, report) = on("solve", formula, &["--algorithm", "mso", "--json"]);
        let report: serde_json::Value =
            serde_json::from_str(report.lines().nth(1).unwrap()).unwrap();
        let minimal = report["phases"]
            .as_array()
            .unwrap()
            .iter()
            .rfind(|phase| phase["phase"] == "minimisation")
            .unwrap();
        let (status, automaton) = run(
            "mona",
            &[
                "-u",
                "-xw",
                &scratch("export.mona", &on("export", formula, &["--what", "mso"]).1),
            ],
        );
        let expected = format!(
            "states: {}\n",
            minimal["size"]["states"].as_u64().unwrap() + 1
        );
        assert!(
            status == 0 && automaton.contains(&expected),
            "{formula}: {expected} {automaton}"
        );
    }
}

#[test]
fn the_corpus_gets_its_verdicts_where_it_is_present() {
    let Ok(traps) = std::fs::read_to_string(format!("{CORPUS}/traps.tsv")) else {
        return;
    };
    for algorithm in ["auto", "belief", "projection", "mso", "search"] {
        for row in traps.lines().skip(1) {
            let row: Vec<_> = row
                .split('\t')
                .map(|cell| if cell == "-" { "" } else { cell })
                .collect();
            let (status, _) = halflight(&[
                "solve",
                "-f",
                row[0],
                "--ins",
                row[1],
                "--hidden",
                row[2],
                "--outs",
                row[3],
                "--first",
                row[4],
                "--algorithm",
                algorithm,
            ]);
            assert_eq!(
                status,
                i32::from(row[5] == "unrealizable"),
                "{algorithm}: {row:?}"
            );
        }
        let quick = "seek_3.l,seek_5.l,coins_3.l,coins_4.l,peek_2_1_";
        let (status, table) = halflight(&[
            "bench",
            &format!("{CORPUS}/expected.tsv"),
            "--only",
            quick,
            "--check",
            "--algorithm",
            algorithm,
        ]);
        assert!(
            status == 0 && table.matches("\tright\t").count() == 28,
            "{table}"
        );
    }
}
