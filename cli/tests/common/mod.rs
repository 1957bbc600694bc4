use std::process::Command;

/// The exit status, and standard output followed by standard error.
pub fn run(program: &str, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(program).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

pub fn halflight(arguments: &[&str]) -> (i32, String) {
    run(env!("CARGO_BIN_EXE_halflight"), arguments)
}

pub fn on(command: &str, formula: &str, more: &[&str]) -> (i32, String) {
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

pub fn scratch(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}
