//! The flags that say which specification to solve, and with what budget.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use halflight_engine::workbench::decode_within;
use halflight_engine::{
    Algorithm, Budget, Dialect, PddlFile, PddlOptions, Player, Reading, Source, Spec, Translation,
    read_within, translate_pddl_within,
};

use crate::output::{is_interactive, progress, report};

/// Enough for the engine to see that a file is past its limit.
const MAX_READ: u64 = (512 << 20) + 1;

#[derive(clap::Parser)]
pub struct SpecArgs {
    /// A formula, TLSF, HOA, PDDL problem or `mona -xw` file, or - for standard input
    #[arg(required_unless_present = "formula", conflicts_with = "formula")]
    file: Option<PathBuf>,
    /// A PDDL problem, if FILE is its domain
    #[arg(conflicts_with = "domain")]
    problem: Option<PathBuf>,
    /// The specification itself
    #[arg(short, long)]
    formula: Option<String>,
    /// A partition file [default: NAME.part beside NAME.ltlf]
    #[arg(long)]
    part: Option<PathBuf>,
    /// The domain of a PDDL problem [default: domain.pddl beside the problem]
    #[arg(long)]
    domain: Option<PathBuf>,
    /// An LTLf formula over ground atoms, in place of a PDDL problem's goal
    #[arg(long)]
    goal: Option<String>,
    /// Let the plan for a PDDL problem see the whole state before each action
    #[arg(long)]
    fully_observable: bool,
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
    #[arg(long, value_parser = one_of(&[Player::System, Player::Environment], player_name))]
    first: Option<Player>,
    /// How to read the formula
    #[arg(long, value_parser = one_of(Dialect::ALL, Dialect::name))]
    dialect: Option<Dialect>,
    /// Set a parameter, as in n=5 or n=5,k=2
    #[arg(long, value_delimiter = ',', value_parser = parameter)]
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

#[derive(clap::Args)]
pub struct AlgorithmArg {
    /// How to solve the game
    #[arg(long, default_value = "auto", value_parser = one_of(Algorithm::ALL, Algorithm::name))]
    pub algorithm: Algorithm,
}

/// Takes one of `values` by its name, and lets help and completions list them.
pub fn one_of<T: Copy + Send + Sync>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        values
            .iter()
            .copied()
            .find(|&value| name(value) == given)
            .context("no such value")
    };
    PossibleValuesParser::new(values.iter().copied().map(name)).try_map(find)
}

pub fn player_name(player: Player) -> &'static str {
    if player == Player::System {
        "system"
    } else {
        "environment"
    }
}

pub fn parameter(text: &str) -> Result<(String, i64)> {
    let (name, value) = text.split_once('=').context("expected NAME=NUMBER")?;
    let value = value.trim();
    let number = value.parse().ok();
    let number = number.with_context(|| format!("`{value}` is not a whole number"))?;
    Ok((name.trim().into(), number))
}

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Limits {
    fn bytes(&self) -> usize {
        self.memory.saturating_mul(1 << 20)
    }

    /// As [`read_text`], but stops at the memory limit.
    pub fn read_text(&self, path: &Path) -> Result<String> {
        read_at_most(path, self.bytes())
    }

    pub fn budget(&self) -> Budget {
        let start = Instant::now();
        Budget::new()
            .with_clock(move || start.elapsed().as_secs_f64() * 1000.0)
            .with_timeout(self.timeout)
            .with_memory(self.bytes())
            .with_progress(|so_far| {
                let (seconds, mib) = (so_far.elapsed_ms / 1000.0, so_far.memory_bytes >> 20);
                progress(&format!(
                    "{seconds:.1} s, {mib} MiB: {} ({})",
                    so_far.phase.activity(),
                    so_far.count
                ));
            })
    }
}

impl SpecArgs {
    pub fn spec(&self, budget: &Budget) -> Result<Spec> {
        Ok(self.read(budget)?.spec()?)
    }

    pub fn read(&self, budget: &Budget) -> Result<Reading> {
        Ok(self.read_with_translation(budget)?.0)
    }

    /// Also gives the translation if the file is PDDL, so that messages can speak of the user's files.
    pub fn read_with_translation(&self, budget: &Budget) -> Result<(Reading, Option<Translation>)> {
        let text = match &self.file {
            Some(file) => self.limits.read_text(file)?,
            None => self.formula.clone().unwrap_or_default(),
        };
        let translation = self.translation(&text, budget)?;
        let names = |list: &[String]| {
            list.iter()
                .map(|name| name.trim().to_string())
                .filter(|name| !name.is_empty())
                .collect()
        };
        let part = self.part().map(|part| self.limits.read_text(&part));
        let source = Source {
            text: translation.as_ref().map_or(text, |it| it.text.clone()),
            part: part.transpose()?,
            dialect: self.dialect,
            parameters: self.param.clone(),
            ins: names(&self.ins),
            hidden: names(&self.hidden),
            outs: names(&self.outs),
            first: self.first,
        };
        let reading = match &translation {
            Some(translation) => translation.read(&source, budget)?,
            None => read_within(&source, budget)?,
        };
        if is_interactive() {
            report(
                "read as",
                format!(
                    "{}; the {} moves first",
                    reading.language,
                    player_name(reading.first)
                ),
            );
        }
        reading.notes.iter().for_each(|note| report("note", note));
        Ok((reading, translation))
    }

    /// The text as a planning problem, translated, or `None` if it is not PDDL.
    fn translation(&self, text: &str, budget: &Budget) -> Result<Option<Translation>> {
        let other = self.problem.as_ref().or(self.domain.as_ref());
        let kind = PddlFile::of(text);
        let other = match (kind, other) {
            (None, None) if self.goal.is_some() => {
                bail!("--goal is for a problem in PDDL, and this is not one")
            }
            (None, None) if self.fully_observable => {
                bail!(
                    "--fully-observable is for a problem in PDDL; in a formula, reveal an input with --ins"
                )
            }
            (None, None) => return Ok(None),
            (None, Some(_)) if self.problem.is_some() => {
                bail!(
                    "two files are for a domain and a problem in PDDL, and the first is neither; give a partition file with --part"
                )
            }
            (_, Some(file)) => self.limits.read_text(file)?,
            (_, None) if PddlFile::has_both(text) => text.into(),
            (Some(PddlFile::Domain), None) => {
                bail!(
                    "this is a PDDL domain; name a problem after it, or give the domain with --domain"
                )
            }
            (_, None) => self.limits.read_text(&self.domain_beside()?)?,
        };
        // Two files may be named in either order.
        let (domain, problem) = match self.problem.is_some() && kind == Some(PddlFile::Domain) {
            true => (text, other.as_str()),
            false => (other.as_str(), text),
        };
        let mut options = PddlOptions::default();
        options.goal = self.goal.clone();
        options.fully_observable = self.fully_observable;
        let translation = translate_pddl_within(domain, problem, &options, budget)?;
        for note in &translation.notes {
            report("note", note);
        }
        Ok(Some(translation))
    }

    fn domain_beside(&self) -> Result<PathBuf> {
        let missing = "a PDDL problem needs its domain; give it with --domain, or put domain.pddl beside the problem";
        let beside = self
            .file
            .as_ref()
            .map(|file| file.with_file_name("domain.pddl"));
        beside.filter(|file| file.is_file()).context(missing)
    }

    /// The partition file to read. One that lies beside the file and is not read gets a note.
    fn part(&self) -> Option<PathBuf> {
        let (Some(file), None) = (&self.file, &self.part) else {
            return self.part.clone();
        };
        let beside = ["part", "PART"]
            .map(|extension| file.with_extension(extension))
            .into_iter()
            .find(|part| part != file && part.is_file())?;
        // A TLSF file declares its own signals; a `.part` beside it belongs to a formula made from it.
        if !file
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("tlsf"))
        {
            return Some(beside);
        }
        let beside = beside.display();
        report(
            "note",
            format!(
                "{beside} was not read, as a TLSF file declares its own signals. To take its roles, hidden inputs included, add `--part {beside}`."
            ),
        );
        None
    }
}

pub fn read_text(path: &Path) -> Result<String> {
    read_at_most(path, usize::MAX)
}

fn read_at_most(path: &Path, memory: usize) -> Result<String> {
    let cannot = || format!("cannot read {}", path.display());
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).with_context(cannot)?)
    };
    let mut bytes = Vec::new();
    input
        .take(MAX_READ.min((memory as u64).saturating_add(1)))
        .read_to_end(&mut bytes)
        .with_context(cannot)?;
    let decoded = decode_within(&bytes, &Budget::new().with_memory(memory)).with_context(cannot)?;
    decoded
        .note
        .iter()
        .for_each(|note| report("note", format!("{}: {note}", path.display())));
    Ok(decoded.text)
}
