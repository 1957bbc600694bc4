//! `halflight trace`.

use anyhow::{Error, Result};
use halflight_engine::{Inspector, Spec};

use crate::input::SpecArgs;
use crate::output::print;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  halflight trace -f 'G(ask -> F grant)' --steps 'ask; ; ask, grant'
  halflight trace -f 'outputs x: 0..3; guarantee F(x == 2)' --steps 'x=0; x=2'")]
pub struct Trace {
    #[command(flatten)]
    spec: SpecArgs,
    /// The steps, between semicolons: the true propositions of each, and values such as x=2
    #[arg(long, allow_hyphen_values = true)]
    steps: String,
}

/// The names of the propositions that are true in a step.
fn true_names(spec: &Spec, step: &[bool]) -> Vec<String> {
    let true_ones = spec.propositions().iter().zip(step).filter(|&(_, &on)| on);
    true_ones.map(|(known, _)| known.name.clone()).collect()
}

impl Trace {
    pub fn run(&self) -> Result<u8> {
        let spec = self.spec.read()?.spec_for_traces()?;
        let trace = spec.read_steps(&self.steps).map_err(Error::msg)?;
        let steps: Vec<_> = trace.iter().map(|step| true_names(&spec, step)).collect();
        let table = Inspector::new(spec.clone(), None, &self.spec.limits.budget()).trace(&steps);
        if table.satisfied {
            return print("SATISFIES\n").map(|()| 0);
        }
        let mut text = String::from("VIOLATES\n");
        if let Some(breach) = table.breach {
            text += &format!(
                "It breaks `{}`.\n`{}` is false at step {} of {}: {}\n",
                breach.guarantee,
                breach.part,
                breach.position + 1,
                trace.len(),
                spec.describe_step(&trace[breach.position])
            );
        }
        print(text).map(|()| 1)
    }
}
