//! `cargo xtask serve | build | check | test | trunk | bench | fuzz`, each with its own set-up.

mod checks;
mod install;
mod notices;
mod process;
mod site;
mod tools;

use std::process::{Command, ExitCode};

use process::{Result, run};
use site::Profile;
use tools::WasmTools;

const USAGE: &str = "usage: cargo xtask serve [--debug] | build [--debug] | check | test | trunk | bench [CORPUS] | fuzz";

fn main() -> ExitCode {
    match dispatch() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn dispatch() -> Result {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let (task, profile) = match arguments[..] {
        ["bench", corpus] => return bench(Some(corpus)),
        [task] => (task, Profile::Release),
        [task @ ("serve" | "build"), "--debug"] => (task, Profile::Debug),
        _ => return Err(USAGE.into()),
    };
    match task {
        "build" => site::build(&WasmTools::install()?, profile),
        "serve" => {
            site::build(&WasmTools::install()?, profile)?;
            run(Command::new("node").arg("xtask/serve.js"))
        }
        "check" => checks::quick(),
        "test" => checks::all(),
        "trunk" => checks::trunk(),
        "complete-trunk-build" => site::complete_trunk_build(&WasmTools::install()?),
        "bench" => bench(None),
        "fuzz" => fuzz(),
        _ => Err(USAGE.into()),
    }
}

fn bench(corpus: Option<&str>) -> Result {
    tools::install_test_programs()?;
    site::build(&WasmTools::install()?, Profile::Release)?;
    run(Command::new("cargo").args(["build", "--release", "-p", "halflight-cli"]))?;
    run(Command::new("node").arg("xtask/bench/run.js").args(corpus))
}

/// The targets use no `unsafe`, so they need no sanitizer, and so no nightly compiler.
fn fuzz() -> Result {
    let program = tools::install_fuzzer()?;
    let seconds = std::env::var("FUZZ_SECONDS").map_or(Ok(120), |given| given.parse::<u32>())?;
    let time = format!("-max_total_time={seconds}");
    for target in ["specification", "strategy", "proof", "link", "planning"] {
        let found = format!("fuzz/corpus/{target}");
        std::fs::create_dir_all(&found)?;
        run(Command::new(&program)
            .args([
                "run",
                "--sanitizer",
                "none",
                target,
                &found,
                &format!("fuzz/seeds/{target}"),
            ])
            .args(["--", &time, "-max_len=2048", "-timeout=20"]))?;
    }
    Ok(())
}
