//! The solver's worker, and what it has said about the last problem.

use gloo::timers::callback::Timeout;
use halflight_engine::{Phase, Progress, Verdict};

use super::{Dispatch, Event, Message};
use crate::page::browser::channel::{Channel, Signal, allow_more_memory};
use crate::protocol::{Outcome, PlainStrategy, Reading, Request, Response, Solved, SolverJob};
use halflight_course::problem::Refusal;
use halflight_course::state::State;

/// A run that takes the small solver longer than this begins again in an analyser, which is faster
/// once it has warmed up.
const SMALL_SOLVER_MS: u32 = 1500;
const DEFAULT_SECONDS: u32 = 20;

pub enum Run {
    Running(Option<Progress>),
    Done,
    Cancelled,
    Refused(Refusal),
}

pub struct Solver {
    pub run: Run,
    /// These two stay on show while the next run goes on.
    pub reading: Reading,
    pub outcome: Option<Outcome>,
    /// Whether the independent checker has accepted the strategy.
    pub checked: bool,
    /// How many times the user has allowed this problem more.
    pub raises: u32,
    solved: Option<Solved>,
    /// Whether the strategy is final. To keep the first verdict quick, an analyser makes it plain afterwards.
    is_settled: bool,
    channel: Option<Channel>,
    dispatch: Dispatch,
    is_busy: bool,
    /// Whether `reading` is of the text being solved.
    has_read: bool,
    /// Whether `reading` and `outcome` are about a game that another has replaced.
    is_other_game: bool,
    /// Whether runs have moved to an analyser.
    is_promoted: bool,
    /// Runs out when the small solver has had its time.
    patience: Option<Timeout>,
}

impl Solver {
    pub fn new(dispatch: &Dispatch) -> Solver {
        Solver {
            run: Run::Running(None),
            reading: Reading::default(),
            outcome: None,
            checked: false,
            raises: 0,
            solved: None,
            is_settled: false,
            channel: None,
            dispatch: dispatch.clone(),
            is_promoted: false,
            patience: None,
            is_busy: false,
            has_read: false,
            is_other_game: false,
        }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.outcome.as_ref().map(|outcome| outcome.verdict)
    }

    pub fn refusal(&self) -> Option<&Refusal> {
        match &self.run {
            Run::Refused(refusal) => Some(refusal),
            _ => None,
        }
    }

    /// Whether `reading` is of an earlier text, because the present one cannot be read.
    pub fn is_reading_stale(&self) -> bool {
        self.refusal().is_some() && !self.has_read
    }

    pub fn expect_other_game(&mut self) {
        self.is_other_game = true;
    }

    /// What other workers need to look into the current problem, once it is decided.
    pub fn solved(&self) -> Option<&Solved> {
        self.solved.as_ref()
    }

    /// As [`Solver::solved`], once the strategy is the one that every view and export has to use.
    pub fn settled(&self) -> Option<&Solved> {
        self.solved().filter(|_| self.is_settled)
    }

    /// Makes the strategy final, with a plainer one in its place if there is one.
    pub fn settle(&mut self, plain: Option<PlainStrategy>) {
        self.is_settled = true;
        let (Some(plain), Some(solved), Some(outcome)) =
            (plain, &mut self.solved, &mut self.outcome)
        else {
            return;
        };
        (solved.strategy, self.checked) = (Some(plain.json), true);
        outcome.longest_play = plain.longest_play;
        for record in outcome
            .phases
            .iter_mut()
            .filter(|record| record.phase == Phase::Strategy)
        {
            record.size.states = Some(plain.states);
        }
    }

    /// Ends whatever the worker is doing. An idle one is kept if it is small, as the next run starts sooner in it.
    pub fn interrupt(&mut self, run: Run) {
        self.end_run();
        (self.run, self.solved, self.patience) = (run, None, None);
    }

    fn end_run(&mut self) {
        let was_busy = std::mem::take(&mut self.is_busy);
        self.channel
            .take_if(|channel| was_busy || channel.is_large());
    }

    pub fn solve(&mut self, state: &State) {
        self.interrupt(Run::Running(None));
        if self.channel.as_ref().is_some_and(Channel::is_ready) {
            self.time_small_solver();
        }
        let program = if self.is_promoted {
            "analyser"
        } else {
            "solver"
        };
        let start = || Channel::open(program, self.dispatch.hearing(Event::Solver));
        let channel = self.channel.get_or_insert_with(start);
        allow_more_memory(self.raises > 0);
        let seconds = state.seconds.unwrap_or(DEFAULT_SECONDS);
        channel.send(&SolverJob::Solve(Request {
            problem: state.problem.clone(),
            seconds: (0..self.raises).fold(seconds, |seconds, _| seconds.max(1).saturating_mul(5)),
        }));
        (self.is_busy, self.has_read) = (true, false);
    }

    fn time_small_solver(&mut self) {
        let promote = || self.dispatch.after(SMALL_SOLVER_MS, Message::Promote);
        self.patience = (!self.is_promoted).then(promote);
    }

    pub fn promote(&mut self, state: &State) {
        self.is_promoted = true;
        self.solve(state);
    }

    /// Whether there is nothing yet but the wait for the first verdict.
    pub fn is_starting(&self) -> bool {
        matches!(self.run, Run::Running(None)) && self.outcome.is_none() && !self.is_promoted
    }

    fn crash(&mut self) {
        self.is_busy = true;
        self.interrupt(Run::Refused(Refusal::new(
            "The engine stopped unexpectedly, perhaps for lack of memory. Your text is safe, and the next edit starts it again.",
        )));
    }

    pub fn hear(&mut self, signal: Signal<Response>, state: &State) {
        let response = match signal {
            Signal::Ready => {
                self.run = Run::Running(None);
                return self.time_small_solver();
            }
            Signal::Idle => return,
            Signal::Unreachable => {
                self.run = Run::Refused(Refusal::new(
                    "The engine could not be downloaded. Choose Try again, above.",
                ));
                return;
            }
            // As when time runs out during the check, the verdict stands.
            Signal::Crashed if self.is_busy && self.solved.is_some() => return self.end_run(),
            Signal::Crashed => return self.crash(),
            Signal::Reply(response) => response,
        };
        match response {
            Response::Read(reading) => (self.reading, self.has_read) = (reading, true),
            Response::Progress(progress) => self.run = Run::Running(Some(progress)),
            Response::Refused(refusal) => {
                if !self.has_read {
                    self.reading.notes.clear();
                }
                if std::mem::take(&mut self.is_other_game) {
                    self.outcome = None;
                    if !self.has_read {
                        self.reading = Reading::default();
                    }
                }
                self.is_busy = false;
                self.interrupt(Run::Refused(refusal));
            }
            Response::Solved(outcome, strategy) => {
                (self.patience, self.is_other_game) = (None, false);
                self.is_settled = strategy.is_none();
                let problem = state.problem.clone();
                self.solved =
                    (outcome.verdict != Verdict::Unknown).then_some(Solved { problem, strategy });
                (self.run, self.outcome, self.checked) = (Run::Done, Some(outcome), false);
            }
            Response::Checked(checked) => {
                self.checked |= checked;
                self.is_busy = false;
                self.end_run();
            }
        }
    }
}
