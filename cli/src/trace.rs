//! `halflight trace`.

use anyhow::{Error, Result};
use halflight_engine::Inspector;

use crate::input::SpecArgs;
use crate::output::{print, report};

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

impl Trace {
    pub fn run(&self) -> Result<u8> {
        let budget = self.spec.limits.budget();
        let spec = self.spec.read(&budget)?.spec_for_traces()?;
        if let Some(refusal) = spec.refusal_to_judge_traces() {
            return Err(Error::msg(refusal));
        }
        let (trace, note) = spec.read_log(&self.steps).map_err(Error::msg)?;
        note.iter().for_each(|note| report("note", note));
        let variables = spec.variables();
        let items = |step: &Vec<bool>| variables.iter().map(|each| each.describe(step)).collect();
        let steps: Vec<_> = trace.iter().map(items).collect();
        let table = Inspector::new(spec.clone(), None, &budget).trace(&steps);
        if table.satisfied {
            return print("SATISFIES\n").map(|()| 0);
        }
        let mut text = String::from("VIOLATES\n");
        if let Some(breach) = table.breach {
            let place = breach
                .source
                .map_or(String::new(), |source| format!(" on line {}", source.line));
            text += &format!(
                "It breaks `{}`{place}.\n`{}` is false at step {} of {}: {}\n",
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
