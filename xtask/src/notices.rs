//! The licence notices that must travel with the built site.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::process::{Result, output};
use crate::tools::WASM_TARGET;

const LAYOUT_NOTICE: &str = "Graph layout (layout.js) uses Viz.js, copyright Michael Daines, under the MIT licence. \
It contains Graphviz (Eclipse Public License, source at https://graphviz.org) and Expat (MIT licence).\n";

pub fn collect() -> Result<String> {
    let tree = output(
        Command::new("cargo")
            .args(["tree", "-p", "halflight-web", "--target", WASM_TARGET])
            .args([
                "--edges",
                "normal,no-proc-macro",
                "--prefix",
                "none",
                "--format",
                "{p} {l}",
            ]),
    )
    .ok_or("cannot list the site's dependencies")?;
    let packages: BTreeSet<&str> = tree
        .lines()
        .filter(|line| !line.starts_with("halflight"))
        .map(|line| line.trim_end_matches(" (*)"))
        .collect();
    let sources = PathBuf::from(env!("CARGO_HOME")).join("registry/src");
    let mut notices = String::from(LAYOUT_NOTICE);
    for package in packages {
        notices += &format!("\n===== {package} =====\n");
        let folder = package.replacen(" v", "-", 1);
        let folder = folder.split(' ').next().unwrap_or_default();
        let mut registries = fs::read_dir(&sources)?.flatten();
        let files = registries.find_map(|registry| fs::read_dir(registry.path().join(folder)).ok());
        notices += &files.map(licences).unwrap_or_default();
    }
    let bundled = output(Command::new("npm").args(["ls", "--omit=dev", "--all", "--parseable"]))
        .ok_or("cannot list the site's scripts and fonts")?;
    for folder in bundled.lines() {
        if let Some((_, package)) = folder.rsplit_once("node_modules/") {
            notices += &format!("\n===== {package} =====\n");
            notices += &licences(fs::read_dir(folder)?);
        }
    }
    Ok(notices)
}

fn licences(folder: fs::ReadDir) -> String {
    let is_licence = |file: &fs::DirEntry| {
        let name = file.file_name().to_string_lossy().to_uppercase();
        name.starts_with("LICEN")
    };
    let files = folder.flatten().filter(is_licence);
    files
        .filter_map(|file| fs::read_to_string(file.path()).ok())
        .collect()
}
