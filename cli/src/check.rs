//! `halflight check`.

use std::path::PathBuf;

use anyhow::Result;
use halflight_engine::{Check, Spec, Strategy, check};

use crate::input::{SpecArgs, read_text};
use crate::output::print;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  halflight check homework.ltlf --strategy answer.json")]
pub struct Verify {
    #[command(flatten)]
    spec: SpecArgs,
    /// The strategy to verify
    #[arg(long)]
    strategy: PathBuf,
}

impl Verify {
    pub fn run(&self) -> Result<u8> {
        let (spec, strategy) = (
            self.spec.spec()?,
            Strategy::from_json(&read_text(&self.strategy)?)?,
        );
        let Check::Loses(play) = check(&spec, &strategy, &self.spec.limits.budget())? else {
            return print("WINS\n").map(|()| 0);
        };
        let mut text = String::from("LOSES\n");
        for (step, (values, state)) in play.trace.iter().zip(&play.states).enumerate() {
            text += &format!("step {step}, state {state}: {}\n", in_words(&spec, values));
        }
        text += &match play.repeats_from {
            Some(step) => format!("This repeats from step {step}, and it never stops.\n"),
            None => "It stops here, and the formula is false.\n".into(),
        };
        print(text).map(|()| 1)
    }
}

fn in_words(spec: &Spec, step: &[bool]) -> String {
    let variables = spec.variables();
    let items: Vec<_> = variables.iter().map(|each| each.describe(step)).collect();
    items.join(" ")
}
