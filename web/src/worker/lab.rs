//! The worker for long jobs. It is loaded only when one is asked for, and never holds up a play.

use halflight_engine::{Check, Spec, Strategy, check, explain, export, generate, solve};

use super::{budget, listen, post};
use crate::lesson::{Feedback, grade};
use crate::measure::Measurement;
use crate::problem::Problem;
use crate::protocol::{Job, Measured, Report};

const JOB_SECONDS: u32 = 15;

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

pub fn start() {
    listen(|job| post(&work(job).map_err(|error| error.to_string())));
}

fn spec(problem: &Problem) -> Fallible<Spec> {
    Ok(problem.spec().map_err(|refusal| refusal.message)?)
}

fn work(job: Job) -> Fallible<Report> {
    let allowed = budget(JOB_SECONDS);
    Ok(match job {
        Job::Explain(problem) => Report::Explained(explain(&spec(&problem)?, &allowed)),
        Job::Measure {
            subject,
            algorithm,
            seconds,
        } => Report::Measured(Measurement::of(&solve(
            &spec(&problem_of(subject)?)?,
            algorithm,
            &budget(seconds),
        )?)),
        Job::Export(problem, subject, format) => Report::Exported(export(
            &spec(&problem)?,
            subject,
            &format,
            problem.algorithm,
            &allowed,
        )?),
        Job::Check(problem, strategy) => {
            let spec = spec(&problem)?;
            Report::Judged(feedback(
                &spec,
                check(&spec, &Strategy::from_json(&strategy)?, &allowed)?,
            ))
        }
        Job::Grade(state) => Report::Judged(grade(&state, &allowed)?),
    })
}

fn problem_of(subject: Measured) -> Fallible<Problem> {
    Ok(match subject {
        Measured::Problem(problem) => problem,
        Measured::Family(family, size) => {
            let names = if family == "private-peek" {
                &["n", "m"][..]
            } else {
                &["n"]
            };
            let sizes: Vec<_> = names.iter().map(|&name| (name.into(), size)).collect();
            Problem::from_text(&generate(&family, &sizes, 1)?)
        }
    })
}

fn feedback(spec: &Spec, outcome: Check) -> Feedback {
    let Check::Loses(play) = outcome else {
        return Feedback {
            right: true,
            message: "The strategy file wins.".into(),
            counterexample: None,
        };
    };
    let message = match play.repeats_from {
        Some(step) => format!(
            "The strategy file loses: this play repeats from step {} and never stops.",
            step + 1
        ),
        None => {
            "The strategy file loses: it stops after this play, which breaks the formula.".into()
        }
    };
    Feedback::against(message, spec, &play.trace)
}
