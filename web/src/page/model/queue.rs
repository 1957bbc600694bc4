//! A worker that takes jobs one at a time. It is started when the first one comes, and ended when it holds
//! much memory to no purpose.

use std::collections::VecDeque;

use halflight_engine::Algorithm;
use yew::Callback;

use crate::page::browser::channel::{Channel, Signal};
use crate::protocol::{Job, Report, Solved};

pub type Heard = Signal<Result<Report, String>>;

/// Where a job's result belongs.
#[derive(Clone, PartialEq)]
pub enum Purpose {
    /// One of the questions that [`Views`](super::views::Views) keeps the answer to.
    View(super::views::Slot),
    Load,
    MakePlain,
    Warnings,
    Why,
    Column(Algorithm),
    Point(i64, Algorithm),
    /// With the file's name, less its extension.
    Download(&'static str),
    CheckedFile,
    Proof,
    Asked(Callback<Result<Report, String>>),
}

pub struct Queue {
    channel: Option<Channel>,
    hear: Callback<Heard>,
    running: Option<Purpose>,
    waiting: VecDeque<(Purpose, Job)>,
    /// The problem that questions are about, which a new worker has to be given again.
    loaded: Option<Solved>,
}

impl Purpose {
    pub fn is_point(&self) -> bool {
        matches!(self, Purpose::Point(..))
    }
}

impl Queue {
    pub fn new(hear: Callback<Heard>) -> Queue {
        Queue {
            channel: None,
            hear,
            running: None,
            waiting: VecDeque::new(),
            loaded: None,
        }
    }

    /// The running job, and then the waiting ones.
    pub fn jobs(&self) -> impl Iterator<Item = &Purpose> {
        let waiting = self.waiting.iter().map(|(purpose, _)| purpose);
        self.running.iter().chain(waiting)
    }

    pub fn is_at(&self, purpose: &Purpose) -> bool {
        self.jobs().any(|job| job == purpose)
    }

    /// A job takes the place of a waiting one with its purpose, and goes ahead of a sweep.
    pub fn submit(&mut self, purpose: Purpose, job: Job) {
        self.waiting.retain(|(other, _)| *other != purpose);
        let mut ahead = self.waiting.iter();
        let at = ahead.position(|(other, _)| other.is_point() && !purpose.is_point());
        let at = at.unwrap_or(self.waiting.len());
        self.waiting.insert(at, (purpose, job));
        self.advance();
    }

    /// Cancelling the running job ends the worker, with all that it has built.
    pub fn cancel(&mut self, unwanted: &dyn Fn(&Purpose) -> bool) {
        self.waiting.retain(|(purpose, _)| !unwanted(purpose));
        if self.running.take_if(|purpose| unwanted(purpose)).is_some() {
            self.channel = None;
        }
        self.loaded.take_if(|_| unwanted(&Purpose::Load));
        if self.running.is_none() && self.loaded.is_none() {
            self.give_memory_back();
        }
        self.advance();
    }

    fn give_memory_back(&mut self) {
        self.channel.take_if(|channel| channel.is_large());
    }

    /// Whether the worker that held the problem has ended. The next numbers its states anew.
    pub fn is_unloaded(&self) -> bool {
        self.channel.is_none() && self.loaded.is_some()
    }

    /// Notes that the worker has changed its problem's strategy, so that a new worker gets that one.
    pub fn note_loaded(&mut self, solved: &Solved) {
        if let Some(loaded) = &mut self.loaded {
            loaded.clone_from(solved);
        }
    }

    /// Starts a new worker on the problem, if the last has ended.
    pub fn reload(&mut self) {
        if let Some(solved) = self.loaded.take_if(|_| self.channel.is_none()) {
            self.waiting.push_front((Purpose::Load, Job::Load(solved)));
            self.advance();
        }
    }

    fn advance(&mut self) {
        if matches!(self.waiting.front(), Some((_, Job::Ask(_)))) {
            self.reload();
        }
        if self.running.is_none()
            && let Some((purpose, job)) = self.waiting.pop_front()
        {
            let start = || Channel::open("analyser", self.hear.clone());
            self.channel.get_or_insert_with(start).send(&job);
            self.running = Some(purpose);
            if let Job::Load(solved) = job {
                self.loaded = Some(solved);
            }
        }
    }

    /// The job that has ended, if one has, with its result.
    pub fn hear(&mut self, signal: Heard) -> Option<(Purpose, Result<Report, String>)> {
        let report = match signal {
            Signal::Ready | Signal::Unreachable => return None,
            Signal::Idle => {
                if self.running.is_none() {
                    self.give_memory_back();
                }
                return None;
            }
            Signal::Reply(report) => report,
            Signal::Crashed => {
                self.channel = None;
                Err("the engine stopped unexpectedly, perhaps for lack of memory".into())
            }
        };
        let ended = self.running.take();
        // A problem that cannot be loaded would be tried for ever.
        self.loaded
            .take_if(|_| report.is_err() && ended == Some(Purpose::Load));
        if self.loaded.is_none() {
            self.give_memory_back();
        }
        self.advance();
        Some((ended?, report))
    }
}
