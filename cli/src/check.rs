//! `halflight check`.

use std::path::PathBuf;

use anyhow::Result;
use halflight_engine::{Check, Proposition, Strategy, check};

use crate::input::{SpecArgs, read_text};
use crate::output::print;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  halflight check homework.ltlf --strategy answer.json")]
pub struct Grade {
    #[command(flatten)]
    spec: SpecArgs,
    /// The strategy to verify
    #[arg(long)]
    strategy: PathBuf,
}

impl Grade {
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
            let literal = |(proposition, &value): (&Proposition, &bool)| {
                format!(" {}{}", if value { "" } else { "!" }, proposition.name)
            };
            let literals: String = spec
                .propositions()
                .iter()
                .zip(values)
                .map(literal)
                .collect();
            text += &format!("step {step}, state {state}:{literals}\n");
        }
        text += &match play.repeats_from {
            Some(step) => format!("This repeats from step {step}, and it never stops.\n"),
            None => "It stops here, and the formula is false.\n".into(),
        };
        print(text).map(|()| 1)
    }
}
