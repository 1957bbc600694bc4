//! From the page's text and controls to a specification.

use halflight_engine::Spec;

use crate::protocol::{Reading, Refusal};
use crate::state::Problem;

pub fn read(problem: &Problem, report: impl FnOnce(Reading)) -> Result<Spec, Refusal> {
    report(Reading {
        first: problem.first.unwrap_or_default(),
        ..Reading::default()
    });
    Err(Refusal::new(
        "This build of the engine cannot read formulas.",
    ))
}
