//! `halflight check`.

use std::path::PathBuf;

use anyhow::Result;
use halflight_engine::{Budget, Check, Proof, ProofCheck, Spec, Strategy, check, check_proof};

use crate::input::SpecArgs;
use crate::output::print;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  halflight check homework.ltlf --strategy answer.json
  halflight check coins.ltlf --proof lost.json")]
pub struct Verify {
    #[command(flatten)]
    spec: SpecArgs,
    /// The strategy to verify
    #[arg(long, required_unless_present = "proof", conflicts_with = "proof")]
    strategy: Option<PathBuf>,
    /// The proof of unrealizability to verify
    #[arg(long)]
    proof: Option<PathBuf>,
}

impl Verify {
    pub fn run(&self) -> Result<u8> {
        let budget = self.spec.limits.budget();
        let spec = self.spec.spec(&budget)?;
        let file = self.strategy.as_ref().or(self.proof.as_ref());
        let text = self
            .spec
            .limits
            .read_text(file.expect("clap asks for one of the two"))?;
        match self.proof {
            Some(_) => verify_proof(&spec, &Proof::from_json(&text, &budget)?, &budget),
            None => verify_strategy(&spec, &Strategy::from_json_within(&text, &budget)?, &budget),
        }
    }
}

fn verify_proof(spec: &Spec, proof: &Proof, budget: &Budget) -> Result<u8> {
    match check_proof(spec, proof, budget)? {
        ProofCheck::Holds => print("PROVED\n").map(|()| 0),
        ProofCheck::Fails(reason) => print(format!("NOT PROVED\n{reason}\n")).map(|()| 1),
    }
}

fn verify_strategy(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Result<u8> {
    let Check::Loses(play) = check(spec, strategy, budget)? else {
        return print("WINS\n").map(|()| 0);
    };
    let mut text = String::from("LOSES\n");
    for (step, (values, state)) in (1..).zip(play.trace.iter().zip(&play.states)) {
        text += &format!("step {step}, state {state}: {}\n", in_words(spec, values));
    }
    text += &match play.repeats_from {
        Some(step) => format!("This repeats from step {}, and it never stops.\n", step + 1),
        None => "It stops here, and the formula is false.\n".into(),
    };
    print(text).map(|()| 1)
}

fn in_words(spec: &Spec, step: &[bool]) -> String {
    let variables = spec.variables();
    let items: Vec<_> = variables.iter().map(|each| each.describe(step)).collect();
    items.join(" ")
}
