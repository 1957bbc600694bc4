//! `halflight check`.

use std::path::PathBuf;

use anyhow::Result;
use halflight_engine::{Check, Spec, Strategy, check};

use crate::input::SpecArgs;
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
        let budget = self.spec.limits.budget();
        let spec = self.spec.spec(&budget)?;
        let strategy =
            Strategy::from_json_within(&self.spec.limits.read_text(&self.strategy)?, &budget)?;
        let Check::Loses(play) = check(&spec, &strategy, &budget)? else {
            return print("WINS\n").map(|()| 0);
        };
        let mut text = String::from("LOSES\n");
        for (step, (values, state)) in (1..).zip(play.trace.iter().zip(&play.states)) {
            text += &format!("step {step}, state {state}: {}\n", in_words(&spec, values));
        }
        text += &match play.repeats_from {
            Some(step) => format!("This repeats from step {}, and it never stops.\n", step + 1),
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
