//! Every export, in a tool that reads it.

mod common;

use std::process::Command;

use common::{command, halflight, has, has_module, on, run, scratch, standard_output};

const ECHO: &str = "X true & (i <-> X o)";
const NASTY: [&str; 2] = [r#"<b>"&amp;\N'\"#, r"=1+1 %$#_^~{\input x}"];

/// Exports a game whose names are markup in one format or another.
fn nasty(what: &str, format: &str) -> String {
    let [input, output] = NASTY.map(|name| format!("\"{}\"", name.replace('"', "\"\"")));
    let text = format!("inputs {input}; outputs {output}; X true & ({input} <-> X {output})");
    let output = command()
        .args(["export", "-f", &text, "--what", what, "--format", format])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    scratch(
        &format!("nasty-{what}.{format}"),
        str::from_utf8(&output.stdout).unwrap(),
    )
}

fn python(script: &str, arguments: &[&str]) -> String {
    let (status, output) = run("python3", &[&["-c", script], arguments].concat());
    assert_eq!(status, 0, "{output}");
    output
}

#[test]
fn pictures_show_names_as_text() {
    let texts = "import sys, xml.etree.ElementTree as xml; print(*xml.parse(sys.argv[1]).getroot().itertext())";
    for what in ["dfa", "beliefs", "strategy"] {
        let (status, by_graphviz) = run("dot", &["-Tsvg", &nasty(what, "dot")]);
        assert_eq!(status, 0);
        for picture in [scratch("by-graphviz.svg", &by_graphviz), nasty(what, "svg")] {
            let shown = python(texts, &[&picture]);
            assert!(NASTY.iter().all(|name| shown.contains(name)), "{shown}");
        }
    }
}

#[test]
fn tikz_escapes_names() {
    let picture = std::fs::read_to_string(nasty("strategy", "tikz")).unwrap();
    assert!(picture.contains(r"\symbol{92}input"));
}

#[test]
fn tikz_compiles_whatever_the_names() {
    if !has(
        "TeX with TikZ",
        run("sh", &["-c", "kpsewhich tikz.sty"]).0 == 0,
    ) {
        return;
    }
    // One name with every printable character up to the end of Cyrillic, and some from far beyond.
    let letters = ('¡'..='ӿ')
        .filter(|&letter| letter != '\u{ad}')
        .chain("¬∧∨≠≤≥∈∉→門🚪".chars());
    let letters: Vec<char> = letters.collect();
    let name = |part: &[char]| format!("\"{}\"", String::from_iter(part));
    let names: Vec<_> = letters.chunks(50).map(name).collect();
    let mut pictures = std::fs::read_to_string(nasty("dfa", "tikz")).unwrap();
    for name in names {
        let output = command()
            .args(["export", "-f", &name, "--what", "dfa", "--format", "tikz"])
            .output()
            .unwrap();
        let picture = String::from_utf8(output.stdout).unwrap();
        let is_noted = String::from_utf8(output.stderr)
            .unwrap()
            .contains("code points");
        assert!(output.status.success() && is_noted == picture.contains("<U+"));
        pictures += &format!("\n{picture}");
    }
    assert!(pictures.contains('é') && pictures.contains(r"$\lambda$"));
    let document = format!(
        r"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{pictures}\end{{document}}"
    );
    let folder = format!("-output-directory={}", env!("CARGO_TARGET_TMPDIR"));
    let output = Command::new("pdflatex")
        .args([
            "-halt-on-error",
            &folder,
            &scratch("picture.tex", &document),
        ])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout)
    );
}

#[test]
fn hoa_is_read_by_spot_and_by_us() {
    let names =
        "import spot, sys; print(*(each.ap_name() for each in spot.automaton(sys.argv[1]).ap()))";
    let has_spot = has_module("spot");
    for what in ["dfa", "beliefs", "strategy"] {
        let file = nasty(what, "hoa");
        assert_eq!(halflight(&["solve", &file]), (0, "REALIZABLE\n".into()));
        if has_spot {
            let read = python(names, &[&file]);
            assert!(NASTY.iter().all(|name| read.contains(name)), "{read}");
        }
    }
}

#[test]
fn specifications_keep_their_names_or_say_that_they_cannot() {
    assert_eq!(halflight(&["solve", &nasty("spec", "halflight")]).0, 0);
    assert_eq!(
        halflight(&[
            "solve",
            &nasty("spec", "ltlf"),
            "--part",
            &nasty("spec", "part")
        ])
        .0,
        0
    );
    assert_eq!(run("mona", &["-q", &nasty("mso", "mona")]).0, 0);
    let refusal = halflight(&[
        "export",
        &nasty("spec", "halflight"),
        "--what",
        "spec",
        "--format",
        "tlsf",
    ]);
    assert!(refusal.0 == 2 && refusal.1.contains(NASTY[0]));
}

#[test]
fn the_python_class_plays_the_strategy() {
    let play = "import runpy, sys
file, i, o = sys.argv[1:]
for seen in False, True:
    strategy = runpy.run_path(file)['Strategy']()
    strategy.step({i: seen})
    print(strategy.stopped, strategy.step({})[o], strategy.stopped)";
    assert_eq!(
        python(play, &[&nasty("strategy", "python"), NASTY[0], NASTY[1]]),
        "False False True\nFalse True True\n"
    );
}

/// The outputs of an ASCII AIGER circuit with one input, step by step.
fn simulate(aag: &str, inputs: &[bool]) -> Vec<Vec<bool>> {
    let rows: Vec<Vec<usize>> = aag
        .lines()
        .map(|line| {
            line.split(' ')
                .filter_map(|word| word.parse().ok())
                .collect()
        })
        .collect();
    let (latches, rest) = rows[2..].split_at(rows[0][2]);
    let (outputs, gates) = rest.split_at(rows[0][3]);
    let mut values = vec![false; rows[0][0] + 1];
    let wire = |values: &[bool], literal: usize| values[literal / 2] != (literal % 2 == 1);
    let step = |&input| {
        values[1] = input;
        gates[..rows[0][4]].iter().for_each(|gate| {
            values[gate[0] / 2] = wire(&values, gate[1]) && wire(&values, gate[2])
        });
        let now = values.clone();
        latches
            .iter()
            .for_each(|latch| values[latch[0] / 2] = wire(&now, latch[1]));
        outputs.iter().map(|output| wire(&now, output[0])).collect()
    };
    inputs.iter().map(step).collect()
}

#[test]
fn the_circuit_plays_the_strategy_and_raises_stop() {
    let (_, aag) = on("export", ECHO, &["--what", "strategy", "--format", "aiger"]);
    for seen in [false, true] {
        assert_eq!(
            simulate(&aag, &[seen, !seen, true]),
            [[false, false], [seen, true], [false, true]]
        );
    }
    let (program, file) = (env!("CARGO_BIN_EXE_halflight"), scratch("circuit.aig", ""));
    let script = format!(
        "{program} export -f 'X X X X true & G(i <-> o)' --ins i --outs o --first environment --what strategy --format aig > {file}"
    );
    assert_eq!(run("sh", &["-c", &script]).0, 0);
    let (_, report) = run(
        "berkeley-abc",
        &["-c", &format!("read {file}; cone -O 1 -s; bmc3 -F 9")],
    );
    assert!(report.contains("asserted in frame 4"), "{report}");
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
                &scratch(
                    "export.mona",
                    &standard_output("export", formula, &["--what", "mso"]),
                ),
            ],
        );
        let roles = ["--ins", "P0,P1,P2,P3,P4,P5,P6,P7,P8,P9,P10,P11"];
        let reopened = halflight(
            &[
                &[
                    "solve",
                    &scratch("export.dfa", &automaton),
                    "--algorithm",
                    "mso",
                    "--json",
                ],
                &roles[..],
            ]
            .concat(),
        );
        assert!(
            reopened
                .1
                .contains(&format!("\"states\":{},", minimal["size"]["states"])),
            "{}",
            reopened.1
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
fn pictures_speak_of_values() {
    let labels = |text: &str, what: &str| {
        let (_, dot) = halflight(&["export", "-f", text, "--what", what]);
        let edges = dot.lines().filter(|line| line.contains("->"));
        let mut labels: Vec<_> = edges.filter_map(|line| line.split('"').nth(1)).collect();
        labels.sort_unstable();
        labels.dedup();
        labels.join("; ")
    };
    assert_eq!(
        labels("outputs x: 1..6; x in {1, 3, 4, 5}", "dfa"),
        "true; x in {1, 3..5}; x in {2, 6}"
    );
    assert_eq!(
        labels("outputs m: {a, b, c}; m == c", "dfa"),
        "m != c; m = c; true"
    );
    let copy = "inputs x: 0..2; outputs y: 0..2; first environment; y == x";
    assert_eq!(
        labels(copy, "strategy"),
        "x = 0 / y = 0; x = 1 / y = 1; x = 2 / y = 2"
    );
    let remembering = "hidden x: 0..2; inputs i; outputs y: 0..2; X(y == 2 <-> Y i) | x == 1";
    for what in ["dfa", "beliefs", "strategy"] {
        for format in ["dot", "svg", "tikz"] {
            let (status, file) = halflight(&[
                "export",
                "-f",
                remembering,
                "--what",
                what,
                "--format",
                format,
            ]);
            assert!(
                status == 0 && !file.contains("bit") && !file.contains("past"),
                "{file}"
            );
        }
    }
}

/// The DFA has a state for each of the 2^40 values of `b`.
#[test]
fn a_strategy_is_drawn_however_large_the_dfa_is() {
    let text = "hidden b[40]; inputs seen; outputs o; fixed b
        assume G(seen <-> b[0]); guarantee X(o <-> b[0])";
    for format in ["dot", "svg", "tikz", "hoa"] {
        let more = ["--what", "strategy", "--format", format, "--memory", "128"];
        let (status, drawing) = halflight(&[&["export", "-f", text], &more[..]].concat());
        assert!(status == 0 && drawing.contains("seen"), "{drawing}");
    }
}

const TIGER: &str = "tests/faults/advice/tiger.ltlf";
const PICK_PLACE: &str = "tests/faults/advice/pick-place.ltlf";

fn exported(arguments: &[&str], what: &str, format: &str) -> String {
    let mut command = command();
    command.arg("export").args(arguments);
    let output = command
        .args(["--what", what, "--format", format])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_figure_speaks_the_games_words_and_has_no_impossible_edge() {
    let texts = "import sys, xml.etree.ElementTree as xml; print(*xml.parse(sys.argv[1]).getroot().itertext(), sep='')";
    let said = |what| {
        python(
            texts,
            &[&scratch("tiger.svg", &exported(&[TIGER], what, "svg"))],
        )
    };
    let strategy = said("strategy");
    for words in ["set act = listen", "hear = left", "tiger = right", "stop"] {
        assert!(strategy.contains(words), "{strategy}");
    }
    // Listening always hears something, and opening a door always hears nothing.
    let count = |words| strategy.matches(words).count();
    assert_eq!(
        count("hear = nothing"),
        count("set act = open"),
        "{strategy}"
    );
    assert_eq!(
        count("hear = left"),
        count("set act = listen"),
        "{strategy}"
    );
    assert!(said("beliefs").contains("2 cases"));
}

#[test]
fn a_figure_of_a_plan_names_the_atoms_that_are_true() {
    let figure = exported(&["../fuzz/seeds/planning/cellar.pddl"], "strategy", "svg");
    assert!(
        figure.contains(">at hall<") && figure.contains(">2 in doubt<"),
        "{figure}"
    );
    assert!(!figure.contains("¬at"), "{figure}");
}

#[test]
fn the_python_class_tells_a_win_from_a_broken_assumption() {
    // The tiger is on the left, and the listens in `lies` are misheard.
    let play = "import runpy, sys
for lies in [], [0], [1], 'silence':
    strategy, listens = runpy.run_path(sys.argv[1])['Strategy'](), 0
    while not strategy.stopped:
        act = strategy.move()['act']
        heard = 'nothing' if act != 'listen' or lies == 'silence' else 'right' if listens in lies else 'left'
        listens += 1
        assert strategy.step({'hear': heard}) == {'act': act}
    print(strategy.won and act, strategy.assumption_broken)";
    let file = scratch("tiger.py", &exported(&[TIGER], "strategy", "python"));
    let expected = "open_right False\n".repeat(3) + "False True\n";
    assert_eq!(python(play, &[&file]), expected);

    // Every grasp slips, so nothing ever changes.
    let play = "import runpy, sys
strategy, broken = runpy.run_path(sys.argv[1])['Strategy'](), []
while not strategy.stopped:
    act = strategy.step({'box_0': True, 'box_1': True, 'box_2': True, 'hand': 'empty', 'table': 0})['act']
    broken += [strategy.assumption_broken] * (act == 'pick')
print(broken[:2], strategy.assumption_broken, strategy.won)";
    let file = scratch("robot.py", &exported(&[PICK_PLACE], "strategy", "python"));
    assert_eq!(python(play, &[&file]), "[False, False] True False\n");
}

#[test]
fn the_python_file_plays_what_is_typed() {
    let text =
        "inputs x: {1, 5}; outputs y: {1, 5}; first environment; assume x == 5; guarantee y == x";
    let file = scratch("copy.py", &exported(&["-f", text], "strategy", "python"));
    let typed = |line: &str| run("sh", &["-c", &format!("echo {line} | python3 {file}")]).1;
    assert_eq!(typed("x=5"), "y=5\nstop\n");
    assert!(typed("x=1").contains("an assumption was broken"));
}

#[test]
fn export_gives_the_strategy_that_solve_does() {
    let game = scratch("coins.ltlf", &halflight(&["generate", "coin-game"]).1);
    let saved = scratch("saved.json", "");
    for flags in [&[][..], &["--shortest"], &["--algorithm", "belief"]] {
        let arguments = [&[game.as_str()], flags].concat();
        assert_eq!(
            halflight(&[&["solve", "--strategy", &saved], &arguments[..]].concat()).0,
            0
        );
        let solved = std::fs::read_to_string(&saved).unwrap();
        assert_eq!(
            exported(&arguments, "strategy", "json"),
            solved,
            "{flags:?}"
        );
    }
}

#[test]
fn a_specification_is_exported_as_typed_with_the_choices_in_force() {
    let text = "parameter n = 2, k = 1 # sizes
hidden noise, x: 0..n, b[2]
outputs y: 0..n
first environment
fixed x
guarantee F[0:k](last & y == x) # copy it
";
    for (flags, from, to) in [
        (
            &["--ins", "x"][..],
            "noise, x: 0..n, b[2]",
            "noise\ninputs x: 0..n\nhidden b[2]",
        ),
        (&["--ins", "noise,x,b"], "hidden noise", "inputs noise"),
        (
            &["--ins", "x,b_1"],
            "noise, x: 0..n, b[2]",
            "noise\ninputs x: 0..n, b[2]",
        ),
        (
            &["--ins", "x", "--first", "system"],
            "first environment",
            "first system",
        ),
        (&["--ins", "x", "--param", "k=3"], "k = 1 #", "k = 3 #"),
    ] {
        let arguments = [&["-f", text], flags].concat();
        let spec = exported(&arguments, "spec", "halflight");
        assert!(
            spec.contains(to) && !spec.contains(from) && spec.contains("# copy it"),
            "{spec}"
        );
        let strategy = scratch("strategy.json", &exported(&arguments, "strategy", "json"));
        let checked = halflight(&["check", "-f", &spec, "--strategy", &strategy]);
        assert_eq!(checked.0, 0, "{spec}{}", checked.1);
    }
}
