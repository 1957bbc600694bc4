//! `halflight export`.

use anyhow::Result;
use halflight_engine::Subject;

use crate::input::{AlgorithmArg, SpecArgs, one_of};
use crate::output::{print, report};

#[derive(clap::Args)]
#[command(after_help = help())]
pub struct Export {
    #[command(flatten)]
    spec: SpecArgs,
    #[arg(long, value_parser = one_of(Subject::ALL, Subject::name))]
    what: Subject,
    /// One of the formats listed below [default: the first]
    #[arg(long)]
    format: Option<String>,
    #[command(flatten)]
    choice: AlgorithmArg,
}

fn help() -> String {
    let line =
        |subject: &Subject| format!("  {:9} {}\n", subject.name(), subject.formats().join(", "));
    format!(
        "Formats:\n{}\nExamples:
  halflight export game.ltlf --what strategy --format python > strategy.py
  halflight export spot.ltlf --dialect spot --what spec --format tlsf",
        Subject::ALL.iter().map(line).collect::<String>()
    )
}

impl Export {
    pub fn run(&self) -> Result<u8> {
        let format = self
            .format
            .as_deref()
            .unwrap_or(self.what.formats()[0])
            .to_lowercase();
        let budget = self.spec.limits.budget();
        let file =
            self.spec
                .read(&budget)?
                .export(self.what, &format, self.choice.algorithm, &budget)?;
        file.note.iter().for_each(|note| report("note", note));
        print(file.bytes).map(|()| 0)
    }
}
