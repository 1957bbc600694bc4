//! The long jobs, and their results.

use halflight_engine::{Algorithm, Explanation, Subject, Verdict, Warning};
use yew::Callback;

use super::queue::{Heard, Purpose, Queue};
use super::solver::{Run, Solver};
use super::{Dispatch, Event};
use crate::files::Evidence;
use crate::page::browser::transfer;
use crate::protocol::{Job, Measured, Proving, Report};
use halflight_course::feedback::Feedback;
use halflight_course::measure::{COMPARED, Measurement};
use halflight_course::problem::Problem;
use halflight_course::state::State;
use halflight_course::view::{Panel, Switch};

const COMPARISON_SECONDS: u32 = 5;
/// Nobody asked for the proof, so at first it may hold up other jobs only this long. Each raise multiplies the time.
const PROOF_SECONDS: u32 = 4;
const PROOF_RAISE: u32 = 5;

/// What is known about the current problem.
#[derive(Default)]
pub struct Results {
    pub warnings: Option<Vec<Warning>>,
    pub why: Option<Result<Explanation, String>>,
    pub columns: Vec<(Algorithm, Result<Measurement, String>)>,
    pub export: Option<Result<String, String>>,
    /// What the checker says of a strategy or a proof that the user has opened.
    pub checked_file: Option<Result<Feedback, String>>,
    pub proof: Option<Proving>,
    /// How many times the user has allowed the proof more time.
    proof_raises: u32,
}

pub struct Jobs {
    pub results: Results,
    /// The sweep, which outlives the problem.
    pub points: Vec<(i64, Algorithm, Measurement)>,
    pub sweep_error: Option<String>,
    /// The format of a strategy that is to be exported as soon as the run has settled on one.
    awaited_export: Option<String>,
    pub(super) queue: Queue,
}

impl Jobs {
    pub fn new(dispatch: &Dispatch) -> Jobs {
        Jobs {
            results: Results::default(),
            points: Vec::new(),
            sweep_error: None,
            awaited_export: None,
            queue: Queue::new(dispatch.hearing(Event::Jobs)),
        }
    }

    pub fn forget_problem(&mut self) {
        let outlives = |job: &Purpose| matches!(job, Purpose::Point(..) | Purpose::Asked(_));
        self.queue.cancel(&|job| !outlives(job));
        (self.results, self.awaited_export) = (Results::default(), None);
    }

    pub fn ask(&mut self, job: Job, answer: Callback<Result<Report, String>>) {
        self.queue.submit(Purpose::Asked(answer), job);
    }

    pub fn withdraw(&mut self, answer: Callback<Result<Report, String>>) {
        let asked = Purpose::Asked(answer);
        self.queue.cancel(&|job| *job == asked);
    }

    pub fn export(&mut self, problem: &Problem, subject: Subject, format: &str) {
        self.results.export = None;
        if subject == Subject::Strategy {
            self.awaited_export = Some(format.into());
        } else {
            let job = Job::Export(problem.clone(), subject, format.into());
            self.queue.submit(Purpose::Download(subject.name()), job);
        }
    }

    /// The strategy in the file is the one on show, so this waits for the run and never solves again.
    fn export_strategy(&mut self, solver: &Solver) {
        let is_coming = matches!(solver.run, Run::Running(_)) || solver.solved().is_some();
        let can_answer = solver.settled().is_some() || !is_coming;
        let Some(format) = self.awaited_export.take_if(|_| can_answer) else {
            return;
        };
        match solver.settled() {
            Some(solved) => {
                let job = Job::ExportStrategy(solved.clone(), format);
                self.queue
                    .submit(Purpose::Download(Subject::Strategy.name()), job);
            }
            None => {
                let reason = solver.refusal().map_or(
                    "the run ended without a verdict, so there is no strategy yet",
                    |refusal| &refusal.message,
                );
                self.results.export = Some(Err(reason.trim_end_matches('.').into()));
            }
        }
    }

    pub fn is_exporting(&self) -> bool {
        let mut jobs = self.queue.jobs();
        self.awaited_export.is_some() || jobs.any(|job| matches!(job, Purpose::Download(_)))
    }

    pub fn check(&mut self, problem: &Problem, evidence: Evidence) {
        let job = match evidence {
            Evidence::Strategy(text) => Job::Check(problem.clone(), text),
            Evidence::Proof(text) => Job::CheckProof(problem.clone(), text),
        };
        self.queue.submit(Purpose::CheckedFile, job);
    }

    pub fn prove_with_more(&mut self) {
        self.results.proof = None;
        self.results.proof_raises += 1;
    }

    pub fn save_proof(&mut self) {
        if let Some(Proving::Checked(proof)) = &self.results.proof {
            self.results.export = Some(Ok(save("proof.json", proof.as_bytes(), "")));
        }
    }

    /// The sweep's runs that have not ended, each with its size.
    pub fn points_left(&self) -> impl Iterator<Item = (i64, Algorithm)> {
        self.queue.jobs().filter_map(|job| match *job {
            Purpose::Point(size, algorithm) => Some((size, algorithm)),
            _ => None,
        })
    }

    /// Starts the jobs whose results the open panels show.
    pub fn follow(&mut self, state: &State, solver: &Solver) {
        self.export_strategy(solver);
        let Some(solved) = solver.settled() else {
            return;
        };
        let (results, queue) = (&self.results, &mut self.queue);
        let mut want = |purpose, job: &dyn Fn() -> Job| {
            if !queue.is_at(&purpose) {
                queue.submit(purpose, job());
            }
        };
        if results.warnings.is_none() {
            want(Purpose::Warnings, &|| Job::Warn(solved.clone()));
        }
        if state.has(Switch::Why) && solved.strategy.is_none() && results.why.is_none() {
            want(Purpose::Why, &|| Job::Explain(state.problem.clone()));
        }
        if solver.verdict() == Some(Verdict::Unrealizable) && results.proof.is_none() {
            let seconds =
                PROOF_SECONDS.saturating_mul(PROOF_RAISE.saturating_pow(results.proof_raises));
            want(Purpose::Proof, &|| {
                Job::Prove(solved.problem.clone(), seconds)
            });
        }
        for algorithm in COMPARED {
            let is_known = results.columns.iter().any(|column| column.0 == algorithm);
            if state.panel == Some(Panel::Compare) && !is_known {
                want(Purpose::Column(algorithm), &|| Job::Measure {
                    subject: Measured::Problem(state.problem.clone()),
                    algorithm,
                    seconds: COMPARISON_SECONDS,
                });
            }
        }
    }

    pub fn hear(&mut self, signal: Heard) {
        let Some(ended) = self.queue.hear(signal) else {
            return;
        };
        let results = &mut self.results;
        match ended {
            (Purpose::Asked(answer), report) => answer.emit(report),
            (_, Ok(Report::Warned(warnings))) => results.warnings = Some(warnings),
            (Purpose::Warnings, _) => results.warnings = Some(Vec::new()),
            (_, Ok(Report::Explained(explanation))) => results.why = Some(Ok(explanation)),
            (_, Ok(Report::Proved(proof))) => results.proof = Some(proof),
            (Purpose::Proof, Err(error)) => results.proof = Some(Proving::GaveUp(error)),
            (Purpose::Why, Err(error)) => results.why = Some(Err(error)),
            (Purpose::Column(algorithm), Ok(Report::Measured(figures))) => {
                results.columns.push((algorithm, Ok(figures)))
            }
            (Purpose::Column(algorithm), Err(error)) => {
                results.columns.push((algorithm, Err(error)))
            }
            (Purpose::Point(size, algorithm), Ok(Report::Measured(figures))) => {
                self.points.push((size, algorithm, figures));
                // What cannot finish one size will not finish a larger one.
                if figures.verdict == Verdict::Unknown {
                    self.queue
                        .cancel(&|job| matches!(job, Purpose::Point(_, of) if *of == algorithm));
                }
            }
            (Purpose::Point(size, _), Err(error)) => {
                self.sweep_error = Some(format!("At size {size}: {error}."))
            }
            (Purpose::Download(stem), Ok(Report::Exported(file))) => {
                let name = format!("{stem}.{}", file.extension);
                let note = file.note.unwrap_or_default();
                results.export = Some(Ok(save(&name, &file.bytes, &note)));
            }
            (Purpose::Download(_), Err(error)) => results.export = Some(Err(error)),
            (_, Ok(Report::Judged(feedback))) => results.checked_file = Some(Ok(feedback)),
            (Purpose::CheckedFile, Err(error)) => results.checked_file = Some(Err(error)),
            _ => {}
        }
    }
}

/// Downloads a file, and gives what to tell the user.
fn save(name: &str, bytes: &[u8], note: &str) -> String {
    match transfer::download(name, bytes) {
        true => format!("Saved {name}. {note}"),
        false => note.into(),
    }
}
