//! The flags that say which specification to solve, and with what budget.

use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use halflight_engine::{Budget, Dialect, Player, Source, Spec, read};

const MAX_FILE: usize = 8 << 20;

#[derive(clap::Parser)]
pub struct SpecArgs {
    /// A specification, or - for standard input
    #[arg(required_unless_present = "formula", conflicts_with = "formula")]
    file: Option<PathBuf>,
    /// The specification itself
    #[arg(short, long)]
    formula: Option<String>,
    /// A partition file [default: NAME.part beside NAME.ltlf]
    #[arg(long)]
    part: Option<PathBuf>,
    /// Observable inputs
    #[arg(long, value_delimiter = ',')]
    ins: Vec<String>,
    /// Unobservable inputs
    #[arg(long, value_delimiter = ',')]
    hidden: Vec<String>,
    /// Outputs
    #[arg(long, value_delimiter = ',')]
    outs: Vec<String>,
    /// Who moves first in each step
    #[arg(long, value_parser = ["system", "environment"])]
    first: Option<String>,
    /// How to read the formula
    #[arg(long, value_parser = ["standard", "syft", "spot"])]
    dialect: Option<String>,
    /// Set a parameter, as in n=5
    #[arg(long, value_parser = parameter)]
    param: Vec<(String, i64)>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(clap::Args)]
pub struct Limits {
    /// Give up after this many seconds
    #[arg(long, default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Give up past this many MiB
    #[arg(long, default_value_t = 1536)]
    memory: usize,
}

pub fn parameter(text: &str) -> Result<(String, i64)> {
    let (name, value) = text.split_once('=').context("expected NAME=NUMBER")?;
    Ok((name.trim().into(), value.trim().parse()?))
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Limits {
    pub fn budget(&self) -> Budget {
        let start = Instant::now();
        let budget = Budget::new()
            .with_clock(move || start.elapsed().as_secs_f64() * 1000.0)
            .with_timeout(self.timeout)
            .with_memory(self.memory.saturating_mul(1 << 20));
        if !std::io::stderr().is_terminal() {
            return budget;
        }
        budget.with_progress(|progress| {
            eprint!(
                "\r\x1b[K{:.1} s, {} MiB: {} ({})",
                progress.elapsed_ms / 1000.0,
                progress.memory_bytes >> 20,
                progress.phase.activity(),
                progress.count
            )
        })
    }
}

pub fn clear_progress() {
    if std::io::stderr().is_terminal() {
        eprint!("\r\x1b[K");
    }
}

impl SpecArgs {
    pub fn spec(&self) -> Result<Spec> {
        let text = match &self.file {
            Some(file) => read_text(file, MAX_FILE)?,
            None => self.formula.clone().unwrap_or_default(),
        };
        let beside = self
            .file
            .as_ref()
            .map(|file| file.with_extension("part"))
            .filter(|part| part.is_file());
        let names = |list: &[String]| {
            list.iter()
                .map(|name| name.trim().to_string())
                .filter(|name| !name.is_empty())
                .collect()
        };
        let reading = read(&Source {
            text,
            part: self
                .part
                .clone()
                .or(beside)
                .map(|part| read_text(&part, MAX_FILE))
                .transpose()?,
            dialect: self.dialect.as_deref().and_then(Dialect::from_name),
            parameters: self.param.clone(),
            ins: names(&self.ins),
            hidden: names(&self.hidden),
            outs: names(&self.outs),
            first: self.first.as_deref().map(|first| {
                if first == "system" {
                    Player::System
                } else {
                    Player::Environment
                }
            }),
        })?;
        reading
            .notes
            .iter()
            .for_each(|note| eprintln!("note: {note}"));
        Ok(reading.spec()?)
    }
}

/// Reads UTF-8, or UTF-16 with a byte-order mark.
pub fn read_text(path: &Path, limit: usize) -> Result<String> {
    let cannot = || format!("cannot read {}", path.display());
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).with_context(cannot)?)
    };
    let mut bytes = Vec::new();
    input
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .with_context(cannot)?;
    ensure!(
        bytes.len() <= limit,
        "{} is larger than the limit of {} MiB",
        path.display(),
        limit >> 20
    );
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16(
            &rest
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(unit)
                .collect::<Vec<_>>(),
        )
        .ok()
    };
    let text = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    };
    let text = text
        .filter(|text| !text.contains('\0'))
        .ok_or_else(|| anyhow!("{} is not UTF-8 text; save it as UTF-8", path.display()))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
