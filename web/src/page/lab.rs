//! The lab's worker, its queue of jobs, and their results.

use std::collections::VecDeque;

use halflight_engine::{Algorithm, Explanation, Verdict};

use super::channel::{Channel, Signal};
use super::{Link, Message, transfer};
use crate::lesson::Feedback;
use crate::measure::Measurement;
use crate::protocol::{Job, Report};

/// Where a job's result belongs.
#[derive(Clone, PartialEq)]
pub enum Purpose {
    Why,
    Column(Algorithm),
    Point(i64, Algorithm),
    /// With the file's name, less its extension.
    Download(&'static str),
    StrategyFile,
    Answer,
}

#[derive(Default)]
pub struct Results {
    pub why: Option<Result<Explanation, String>>,
    pub columns: Vec<(Algorithm, Result<Measurement, String>)>,
    pub export: Option<Result<String, String>>,
    pub strategy_file: Option<Result<Feedback, String>>,
    pub answer: Option<Result<Feedback, String>>,
}

#[derive(Default)]
pub struct Lab {
    /// About the current problem.
    pub results: Results,
    /// The sweep, which outlives it.
    pub points: Vec<(i64, Algorithm, Measurement)>,
    pub sweep_error: Option<String>,
    channel: Option<Channel>,
    running: Option<Purpose>,
    queue: VecDeque<(Purpose, Job)>,
}

impl Lab {
    /// The running job, and then the waiting ones.
    pub fn jobs(&self) -> impl Iterator<Item = &Purpose> {
        self.running
            .iter()
            .chain(self.queue.iter().map(|(purpose, _)| purpose))
    }

    pub fn is_at(&self, purpose: &Purpose) -> bool {
        self.jobs().any(|job| job == purpose)
    }

    /// A job goes ahead of a sweep, which can be long.
    pub fn submit(&mut self, purpose: Purpose, job: Job, link: &Link) {
        let is_point = |purpose: &Purpose| matches!(purpose, Purpose::Point(..));
        let before = self
            .queue
            .iter()
            .position(|(waiting, _)| is_point(waiting) && !is_point(&purpose));
        self.queue
            .insert(before.unwrap_or(self.queue.len()), (purpose, job));
        self.advance(link);
    }

    pub fn cancel(&mut self, unwanted: impl Fn(&Purpose) -> bool, link: &Link) {
        self.queue.retain(|(purpose, _)| !unwanted(purpose));
        if self.running.take_if(|purpose| unwanted(purpose)).is_some() {
            self.channel = None;
        }
        self.advance(link);
    }

    pub fn forget_problem(&mut self, link: &Link) {
        self.cancel(|purpose| !matches!(purpose, Purpose::Point(..)), link);
        self.results = Results::default();
    }

    fn advance(&mut self, link: &Link) {
        if self.running.is_none()
            && let Some((purpose, job)) = self.queue.pop_front()
        {
            self.running = Some(purpose);
            self.channel = self
                .channel
                .take()
                .or_else(|| Channel::open("./lab_loader.js", link.callback(Message::Lab)));
            match &mut self.channel {
                Some(channel) => channel.send(&job),
                None => link.send_message(Message::Lab(Signal::Crashed)),
            }
        }
    }

    pub fn hear(&mut self, signal: Signal<Result<Report, String>>, link: &Link) {
        let report = match signal {
            Signal::Ready => return self.channel.iter_mut().for_each(Channel::ready),
            Signal::Reply(report) => report,
            Signal::Crashed => {
                self.channel = None;
                Err("the engine stopped unexpectedly, perhaps for lack of memory".into())
            }
        };
        if let Some(purpose) = self.running.take() {
            self.file(purpose, report);
        }
        self.advance(link);
    }

    fn file(&mut self, purpose: Purpose, report: Result<Report, String>) {
        let results = &mut self.results;
        match (purpose, report) {
            (Purpose::Why, Ok(Report::Explained(explanation))) => {
                results.why = Some(Ok(explanation))
            }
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
                let is_beaten = |purpose: &Purpose| matches!(purpose, Purpose::Point(_, other) if *other == algorithm);
                self.queue.retain(|(purpose, _)| {
                    figures.verdict != Verdict::Unknown || !is_beaten(purpose)
                });
            }
            (Purpose::Point(size, _), Err(error)) => {
                self.sweep_error = Some(format!("At size {size}: {error}."))
            }
            (Purpose::Download(stem), Ok(Report::Exported(file))) => {
                let name = format!("{stem}.{}", file.extension);
                transfer::download(&name, &file.bytes);
                results.export = Some(Ok(format!(
                    "Saved {name}. {}",
                    file.note.unwrap_or_default()
                )));
            }
            (Purpose::Download(_), Err(error)) => results.export = Some(Err(error)),
            (Purpose::StrategyFile, Ok(Report::Judged(feedback))) => {
                results.strategy_file = Some(Ok(feedback))
            }
            (Purpose::StrategyFile, Err(error)) => results.strategy_file = Some(Err(error)),
            (Purpose::Answer, Ok(Report::Judged(feedback))) => results.answer = Some(Ok(feedback)),
            (Purpose::Answer, Err(error)) => results.answer = Some(Err(error)),
            (_, Ok(_)) => {}
        }
    }
}
