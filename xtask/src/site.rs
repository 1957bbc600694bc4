//! Building the site into `dist/`.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::notices;
use crate::process::{Result, run};
use crate::tools::{WASM_TARGET, WasmTools};

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Debug,
    Release,
}

pub fn build(tools: &WasmTools, profile: Profile) -> Result {
    let mut trunk = tools.command("trunk");
    trunk.arg("build");
    if profile == Profile::Release {
        trunk.args(["--cargo-profile", "web"]);
    }
    run(&mut trunk)?;
    build_lab(tools, profile)?;
    bundle(tools)?;
    if profile == Profile::Release {
        // Inlining every function that has one caller only makes these larger. Functions with like names
        // have like code, which compresses better side by side.
        for (name, level) in [("page", "-Oz"), ("worker", "-Oz"), ("lab", "-O2")] {
            let file = format!("dist/{name}_bg.wasm");
            run(tools.command("wasm-opt").args([
                &file,
                level,
                "--reorder-functions-by-name",
                "--one-caller-inline-max-function-size",
                "0",
                "-o",
                &file,
            ]))?;
        }
    }
    fs::write("dist/licences.txt", notices::collect()?)?;
    write_service_worker()
}

/// Trunk builds everything alike, but the lab loads after the first verdict, and can afford a fast engine.
fn build_lab(tools: &WasmTools, profile: Profile) -> Result {
    let mut cargo = tools.command("cargo");
    cargo.args(["build", "-p", "halflight-web", "--bin", "lab"]);
    let mut folder = "debug";
    if profile == Profile::Release {
        folder = "web";
        let fast = "profile.web.package.halflight-engine.opt-level=3";
        cargo.args(["--profile", "web", "--config", fast]);
    }
    run(cargo.args(["--target", WASM_TARGET]))?;
    run(tools
        .command("wasm-bindgen")
        .args(["--target=no-modules", "--no-typescript", "--out-dir=dist"])
        .arg(format!("target/wasm/{WASM_TARGET}/{folder}/lab.wasm")))?;
    let loader = r#"importScripts("./lab.js");wasm_bindgen({ module_or_path: "./lab_bg.wasm" });"#;
    Ok(fs::write("dist/lab_loader.js", loader)?)
}

/// The scripts and styles, each with what it imports.
fn bundle(tools: &WasmTools) -> Result {
    run(tools
        .command("esbuild")
        .args([
            "static/boot.js",
            "static/editor/editor.js",
            "static/drawing/graph-view.js",
            "static/drawing/layout.js",
            "static/styles/style.css",
        ])
        .args(["--bundle", "--minify", "--format=esm", "--outdir=dist"])
        .args(["--entry-names=[name]", "--asset-names=[name]"])
        .args(["--loader:.woff2=file", "--external:./page.js"])
        .arg("--log-level=warning"))
}

/// The service worker lists every file and a hash of them all, so any change makes it a new one.
fn write_service_worker() -> Result {
    let mut names = Vec::new();
    for folder in ["", "lessons/"] {
        for entry in fs::read_dir(format!("dist/{folder}"))? {
            let entry = entry?;
            if entry.file_type()?.is_file() {
                names.push(format!("{folder}{}", entry.file_name().to_string_lossy()));
            }
        }
    }
    names.sort();
    let mut hasher = DefaultHasher::new();
    for name in &names {
        fs::read(format!("dist/{name}"))?.hash(&mut hasher);
    }
    let script = fs::read_to_string("static/offline.js")?
        .replace("BUILD_HASH", &format!("{:x}", hasher.finish()))
        .replace("BUILD_FILES", &names.join(" "));
    Ok(fs::write("dist/offline.js", script)?)
}
