//! The worker for everything after the verdict. The page runs one each for the play, the drawings,
//! long jobs and any hard solving, so that none holds up another.

use halflight_engine::workbench::export_strategy;
use halflight_engine::{
    Check, Proof, ProofCheck, ProveError, Spec, Strategy, check, check_proof, explain, generate,
    prove, solve, translate_pddl, warnings,
};

use super::{Share, budget, listen, post};
use crate::protocol::{Job, Measured, Proving, Report, Solved};
use crate::viewer::Viewer;
use halflight_course::feedback::Feedback;
use halflight_course::grade::grade;
use halflight_course::measure::Measurement;
use halflight_course::problem::Problem;

const JOB_SECONDS: u32 = 15;
const QUESTION_SECONDS: u32 = 20;
/// Nobody asked for warnings, so they may not hold up a job for long.
const WARNING_SECONDS: u32 = 2;

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

pub fn start() {
    let mut viewer = None;
    listen(move |job| match job {
        Job::Solve(request) => super::solver::answer(request),
        job => post(&work(job, &mut viewer).map_err(|error| error.to_string())),
    });
}

fn spec(problem: &Problem) -> Fallible<Spec> {
    Ok(problem.spec().map_err(|refusal| refusal.message)?)
}

fn opened(Solved { problem, strategy }: &Solved) -> Fallible<(Spec, Option<Strategy>)> {
    let strategy = strategy.as_deref().map(Strategy::from_json).transpose()?;
    Ok((spec(problem)?, strategy))
}

fn work(job: Job, viewer: &mut Option<Viewer>) -> Fallible<Report> {
    let allowed = budget(JOB_SECONDS);
    Ok(match job {
        Job::Solve(_) => unreachable!("solving has answers of its own"),
        Job::Load(solved) => {
            *viewer = None;
            let (spec, strategy) = opened(&solved)?;
            *viewer = Some(Viewer::new(
                spec,
                strategy,
                budget(QUESTION_SECONDS).with_memory(Share::Viewing.bytes()),
            ));
            Report::Loaded
        }
        Job::Ask(question) => {
            let viewer = viewer.as_mut().ok_or("the engine ran out of memory")?;
            viewer.answer(question)?
        }
        Job::Warn(solved) => {
            let (spec, strategy) = opened(&solved)?;
            Report::Warned(warnings(
                &spec,
                strategy.as_ref(),
                &budget(WARNING_SECONDS),
            )?)
        }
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
        Job::Export(problem, subject, format) => {
            let reading = problem.read().map_err(|refusal| refusal.message)?;
            Report::Exported(reading.export(subject, &format, problem.algorithm, &allowed)?)
        }
        Job::ExportStrategy(solved, format) => {
            let (spec, strategy) = opened(&solved)?;
            let strategy = strategy
                .ok_or("the specification is unrealizable, so there is no winning strategy")?;
            Report::Exported(export_strategy(&spec, strategy, &format, &allowed)?)
        }
        Job::Check(problem, strategy) => {
            let spec = spec(&problem)?;
            Report::Judged(feedback(
                &spec,
                check(&spec, &Strategy::from_json(&strategy)?, &allowed)?,
            ))
        }
        Job::Prove(problem, seconds) => {
            Report::Proved(match prove(&spec(&problem)?, &budget(seconds)) {
                Ok(proof) => Proving::Checked(proof.to_json()),
                Err(ProveError::Stopped(stop)) => Proving::GaveUp(stop.to_string()),
                Err(fault) => Proving::Fault(fault.to_string()),
            })
        }
        Job::CheckProof(problem, proof) => {
            let proof = Proof::from_json(&proof, &allowed)?;
            Report::Judged(match check_proof(&spec(&problem)?, &proof, &allowed)? {
                ProofCheck::Holds => {
                    Feedback::right("The proof file shows that this specification is unrealizable.")
                }
                ProofCheck::Fails(reason) => Feedback::wrong(format!(
                    "The proof file does not hold for this specification: {reason}."
                )),
            })
        }
        Job::Translate { domain, problem } => {
            let translation = translate_pddl(&domain, &problem, None)?;
            Report::Translated {
                text: translation.text,
                notes: translation.notes,
            }
        }
        Job::Grade(exercise, answer) => Report::Judged(grade(&exercise, &answer, &allowed)?),
        Job::Mark(request) => Report::Marked(request.mark(&|| budget(JOB_SECONDS))?),
        Job::Sheet(exercise) => Report::Sheet(exercise.sheet(&allowed)?),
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
        return Feedback::right("The strategy file wins.");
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
