//! The command as scripts use it.

mod common;

use std::process::Stdio;

use common::{command, halflight, has, on, scratch};

const CORPUS: &str = "../../shared/corpus";

fn corpus(list: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("{CORPUS}/{list}")).ok();
    has("the corpus", text.is_some());
    text
}

#[test]
fn exit_statuses_tell_outcomes_apart() {
    assert_eq!(
        on("solve", "F(i <-> o) | u", &["--first", "environment"]),
        (0, "REALIZABLE\n".into())
    );
    assert_eq!(
        on("solve", "F(i <-> o) | u", &[]),
        (1, "UNREALIZABLE\n".into())
    );
    assert!(
        matches!(on("solve", "F(i <-> p)", &[]), (2, message) if message.contains("`p` has no role"))
    );
    assert!(
        matches!(on("solve", "F o", &["--timeout", "0"]), (3, message) if message.starts_with("UNKNOWN\n"))
    );
}

#[test]
fn a_loss_is_proved_and_version_1_of_the_proof_still_holds() {
    let coins = scratch("coins.ltlf", &halflight(&["generate", "twelve-coins"]).1);
    let with = |command: &str, count: &str, more: &[&str]| {
        halflight(&[&[command, &coins, "--param", count], more].concat())
    };
    let written = scratch("proof.json", "");
    let (status, output) = with("solve", "n=12", &["--proof", &written, "--json"]);
    assert!(
        status == 0 && output.contains(r#""proved":false"#),
        "{output}"
    );
    assert_eq!(std::fs::read_to_string(&written).unwrap(), "");
    let (status, output) = with("solve", "n=13", &["--proof", &written, "--json"]);
    assert!(
        status == 1 && output.contains(r#""proved":true"#),
        "{output}"
    );
    for file in [&written, "tests/proof-1.json"] {
        assert_eq!(
            with("check", "n=13", &["--proof", file]),
            (0, "PROVED\n".into())
        );
        assert!(
            matches!(with("check", "n=12", &["--proof", file]), (1, why) if why.starts_with("NOT PROVED\n"))
        );
    }
    let strategy = with("check", "n=13", &["--proof", "tests/strategy-1.json"]);
    assert!(matches!(strategy, (2, why) if why.contains("halflight-proof/1")));
}

#[test]
fn a_loss_stands_with_a_note_if_the_budget_allows_no_proof() {
    // The verdict fits in this much memory, and the proof does not.
    let (file, proof) = ("../engine/tests/games/sort.ltlf", scratch("proof.json", ""));
    let (status, output) = halflight(&[
        "solve", file, "--param", "n=6", "--param", "k=9", "--memory", "24", "--proof", &proof,
    ]);
    assert!(
        status == 1 && output.contains("The loss is not proved"),
        "{output}"
    );
    assert_eq!(std::fs::read_to_string(&proof).unwrap(), "");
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
fn the_corpus_gets_its_verdicts_where_it_is_present() {
    let Some(traps) = corpus("traps.tsv") else {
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

#[test]
fn auto_gets_every_row_of_the_corpus_where_it_is_present() {
    let list = format!("{CORPUS}/expected.tsv");
    if let Some(rows) = corpus("expected.tsv") {
        let (status, table) = halflight(&["bench", &list, "--check"]);
        assert_eq!(
            (status, table.matches("\tright\t").count()),
            (0, rows.lines().count() - 1)
        );
    }
}

#[test]
fn a_faulty_strategy_is_refused_with_its_state() {
    for (right, wrong, cause) in [
        (
            r#""set": {"o": true}, "#,
            "",
            "state 1: missing field `set`",
        ),
        (
            r#""to": 2"#,
            r#""to": 9"#,
            "state 0: an edge leads to state 9",
        ),
        (
            r#"{"i": false}"#,
            "{}",
            "state 0: two edges match the observation i",
        ),
        (r#"{"o": true}"#, r#"{"o": 1}"#, "state 1: invalid type"),
    ] {
        let file = scratch(
            "faulty.json",
            &include_str!("strategy-1.json").replacen(right, wrong, 1),
        );
        let (status, message) = on("check", "true", &["--strategy", &file]);
        assert!(status == 2 && message.contains(cause), "{message}");
    }
}

#[test]
fn strategies_and_lists_open_as_people_save_them() {
    let typed = format!(
        "\u{feff}// mine\r\n{}",
        include_str!("strategy-1.json")
            .replace(": ", ":\u{a0}")
            .replace("\"o\"", "\"O\"")
    );
    assert_eq!(
        on(
            "check",
            "X true & (i <-> X o)",
            &["--strategy", &scratch("typed.txt", &typed)]
        )
        .0,
        0
    );
    scratch("case.any", "F(a <-> b)");
    let list =
        "\u{feff}# cases\r\nVerdict\tFile\tFlags\r\n\r\nREALIZABLE\tcase.any\t\"--outs a,b\"\r\n";
    assert_eq!(halflight(&["bench", &scratch("list.txt", list)]).0, 0);
    assert_eq!(
        halflight(&[
            "bench",
            &scratch("list.txt", &list.replace("REAL", "UNREAL"))
        ])
        .0,
        1
    );
}

#[test]
fn explain_lists_what_to_reveal() {
    for (formula, reveal) in [
        ("X true & (u <-> X o)", r#""reveal":[["u"]]"#),
        ("F o", r#""reveal":[[]]"#),
        ("F u", r#""reveal":[]"#),
    ] {
        assert!(
            matches!(on("explain", formula, &["--json"]), (0, json) if json.contains(reveal)),
            "{formula}"
        );
    }
    assert!(
        matches!(on("explain", "F u", &["--timeout", "0"]), (3, text) if text.contains("incomplete"))
    );
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for command in [
        "solve",
        "check",
        "explain",
        "trace",
        "export",
        "generate",
        "bench",
        "completions",
    ] {
        assert!(
            halflight(&[command, "--help"]).1.contains("Example"),
            "{command}"
        );
    }
    let script = scratch("completions.bash", &halflight(&["completions", "bash"]).1);
    let complete = format!(
        "source {script}; COMP_WORDS=(halflight solve --dialect ly); COMP_CWORD=3; _halflight halflight ly --dialect; echo $COMPREPLY"
    );
    assert_eq!(
        common::run("bash", &["-c", &complete]),
        (0, "lydia\n".into())
    );
}

#[test]
fn it_is_colourless_on_request_and_quiet_on_a_closed_pipe() {
    let help = command()
        .arg("--help")
        .env("CLICOLOR_FORCE", "1")
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    assert!(!help.stdout.contains(&0x1b));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command()
        .args(["generate", "coin-game"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_trace_is_judged_without_roles() {
    let judge = |steps| {
        halflight(&[
            "trace",
            "-f",
            "G(ask -> F door[1]) & F ask",
            "--steps",
            steps,
        ])
    };
    for steps in [
        "ask; ; ask, door_1",
        "ask door[1]",
        "!ask; ask=1, \"door_1\";",
    ] {
        assert_eq!(judge(steps), (0, "SATISFIES\n".into()), "{steps}");
    }
    let (status, report) = judge("ask, door_1; ; ask; ");
    assert!(
        status == 1 && report.contains("F door_1` is false at step 3 of 4"),
        "{report}"
    );
    for (steps, cause) in [
        ("; aks", "step 2: the specification has no `aks`"),
        ("ask, !ask", "two values"),
        ("ask=2", "one of its values"),
    ] {
        assert!(
            matches!(judge(steps), (2, message) if message.contains(cause)),
            "{steps}"
        );
    }
}

#[test]
fn only_a_game_needs_roles() {
    let export =
        |what, format| halflight(&["export", "-f", "a U b", "--what", what, "--format", format]).0;
    assert_eq!(
        [
            export("dfa", "dot"),
            export("spec", "spot"),
            export("spec", "ltlf")
        ],
        [0; 3]
    );
    assert_eq!(
        [
            export("beliefs", "dot"),
            export("spec", "tlsf"),
            export("spec", "part")
        ],
        [2; 3]
    );
}

#[test]
fn json_gives_the_steps_of_a_checked_strategy() {
    let report = |formula| on("solve", formula, &["--json", "--shortest"]).1;
    let (won, lost) = (report("X X o"), report("X X i"));
    assert!(
        won.contains(r#""checked":true"#) && won.contains(r#""steps":3"#),
        "{won}"
    );
    assert!(
        lost.contains(r#""checked":false"#) && lost.contains(r#""steps":null"#),
        "{lost}"
    );
}

#[test]
fn an_unread_partition_file_is_mentioned() {
    let (_, tlsf) = on(
        "export",
        "F(i <-> o)",
        &["--what", "spec", "--format", "tlsf"],
    );
    let file = scratch("game.tlsf", &tlsf[..=tlsf.rfind('}').unwrap()]);
    let part = scratch("game.part", ".unobservables: i");
    assert!(
        halflight(&["solve", &file])
            .1
            .contains("game.part was not read")
    );
    assert!(
        !halflight(&["solve", &file, "--part", &part])
            .1
            .contains("not read")
    );
}

#[test]
fn a_win_by_cheating_is_warned_of_with_its_line_play_and_repair() {
    let game = |lock: &str| {
        format!(
            "hidden key: 1..3\ninputs found\noutputs look: 1..3, say: 1..3\nfixed key\n\
             assume G(found <-> look == key)\n{lock} G(look != 3)\nguarantee F(last & say == key)"
        )
    };
    let output = common::command()
        .args(["solve", "-f", &game("assume")])
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"REALIZABLE\n");
    let explained = halflight(&["explain", "-f", &game("assume")]).1;
    for told in [String::from_utf8(output.stderr).unwrap(), explained] {
        for words in ["line 6", "assume G(look != 3)", "look=3", "`rule`"] {
            assert!(told.contains(words) && !told.contains("_bit"), "{told}");
        }
    }
    assert_eq!(
        halflight(&["solve", "-f", &game("rule")]),
        (0, "REALIZABLE\n".into())
    );
}

#[test]
fn conflicts_breaches_and_losing_plays_speak_of_lines_and_values() {
    let text =
        "hidden x: 0..2\noutputs y: 0..2\nguarantee F(y == 1)\nguarantee y == x\nfirst environment";
    let explained = halflight(&["explain", "-f", text]).1;
    assert!(
        explained.contains("line 4: guarantee y == x") && explained.contains("\n  x\n"),
        "{explained}"
    );
    let judged = halflight(&["trace", "-f", text, "--steps", "x=2, y=1"]);
    assert!(
        judged.0 == 1 && judged.1.contains("on line 4") && judged.1.contains("x = 2, y = 1"),
        "{judged:?}"
    );
    assert_eq!(
        halflight(&["trace", "-f", text, "--steps", "x=2, y=2; x=0, y=1"]).0,
        0
    );
    let file = scratch("strategy.json", "");
    halflight(&[
        "solve",
        "-f",
        "outputs y: 0..2; first environment; y == 1",
        "--strategy",
        &file,
    ]);
    let lost = halflight(&["check", "-f", text, "--strategy", &file]);
    assert!(
        lost.0 == 1 && lost.1.contains("y = 1") && !lost.1.contains("_bit"),
        "{lost:?}"
    );
}

#[test]
fn a_stored_strategy_over_values_is_checked() {
    let checked = |condition: &str| {
        let text = format!(
            "inputs x: 0..2; outputs m: {{stay, go}}; first environment; m == go <-> {condition}"
        );
        halflight(&["check", "-f", &text, "--strategy", "tests/strategy-2.json"])
    };
    assert_eq!(checked("x > 0"), (0, "WINS\n".into()));
    let (status, play) = checked("x > 1");
    assert!(status == 1 && play.contains("x = 1 m = go"), "{play}");
}

/// A wrong lemma can call these games lost. The prover is not told the verdict, so it refuses them whatever the search says.
#[test]
fn games_that_only_look_lost_get_no_proof() {
    use halflight_engine::{Budget, ProveError, Source, prove, read};
    for name in ["doomed", "doomed-actions", "doomed-worlds"] {
        let source = Source {
            text: std::fs::read_to_string(format!("tests/faults/{name}.ltlf")).unwrap(),
            ..Source::default()
        };
        let spec = read(&source).unwrap().spec().unwrap();
        assert_eq!(
            prove(&spec, &Budget::new()),
            Err(ProveError::Realizable),
            "{name}"
        );
    }
}
