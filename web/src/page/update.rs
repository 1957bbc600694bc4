//! What each message does to the page.

use gloo::timers::callback::Timeout;
use halflight_engine::{Subject, Verdict};

use super::autoplay::{self, Autoplay, Style};
use super::channel::Signal;
use super::lab::Purpose;
use super::session::Run;
use super::{App, Link, address, lessons, sweep};
use crate::files;
use crate::gallery::EXAMPLES;
use crate::measure::COMPARED;
use crate::protocol::{Job, Measured, Report, Response};
use crate::state::{Action, Panel, State, Switch, toggle};

const TYPING_PAUSE_MS: u32 = 250;
const COMPARISON_SECONDS: u32 = 5;
/// Packing a longer text into the address after every click would be felt.
const MAX_PACKED_OFTEN: usize = 100_000;

pub enum Message {
    Act(Action),
    Solve,
    SolveWithMore,
    Cancel,
    Select(usize),
    Find(String),
    Round(usize),
    Draft(String),
    Autoplay(Option<Style>),
    AutoplayStep,
    Sweep(sweep::Message),
    Lessons(Vec<lessons::Entry>),
    Grade,
    OpenFiles(Vec<(String, Vec<u8>)>),
    ToggleExport,
    Export(Subject, &'static str),
    Share,
    Notice(String),
    Alert(String),
    AddressChanged,
    Solver(Signal<Response>),
    Lab(Signal<Result<Report, String>>),
}

impl App {
    pub(super) fn handle(&mut self, message: Message, link: &Link) {
        match message {
            Message::Act(action) => {
                self.autoplay.take_if(|_| {
                    !matches!(action, Action::Toggle(Switch::Curtain) | Action::Show(_))
                });
                self.perform(action, link);
            }
            Message::Solve => {
                if self.pause.take().is_some() {
                    address::replace(&self.state);
                }
                self.session.solve(&self.state, link);
            }
            Message::SolveWithMore => {
                self.session.raises += 1;
                self.session.solve(&self.state, link);
            }
            Message::Cancel => {
                self.pause = None;
                self.session.interrupt(Run::Cancelled);
            }
            Message::Select(id) => self.session.select(id, &self.state),
            Message::Find(query) => self.session.answers.query = query,
            Message::Round(round) => self.session.answers.round = round,
            Message::Draft(name) => toggle(&mut self.draft, name),
            Message::Autoplay(style) => {
                self.autoplay = style.map(Autoplay::new);
                link.send_message(Message::AutoplayStep);
            }
            Message::AutoplayStep => match autoplay::next_action(self) {
                Some(action) => self.perform(action, link),
                None => self.autoplay = None,
            },
            Message::Sweep(message) => sweep::handle(self, message, link),
            Message::Lessons(entries) => self.lessons = entries,
            Message::Grade => self.lab.submit(
                Purpose::Answer,
                Job::Grade(Box::new(self.state.clone())),
                link,
            ),
            Message::OpenFiles(contents) => self.open_files(&contents, link),
            Message::ToggleExport => self.exporting ^= true,
            Message::Export(subject, format) => {
                self.lab.results.export = None;
                self.lab.submit(
                    Purpose::Download(subject.name()),
                    Job::Export(self.state.problem.clone(), subject, format.into()),
                    link,
                );
            }
            Message::Share => address::share(&self.state, link),
            Message::Notice(notice) => self.notice = Some(notice),
            Message::Alert(alert) => self.alert = Some(alert),
            Message::AddressChanged => {
                match address::read().unwrap_or_else(|| Ok(EXAMPLES[0].state())) {
                    Ok(state) => self.change_to(state, true, link),
                    Err(error) => self.alert = Some(error.to_string()),
                }
            }
            Message::Solver(signal) => {
                if let (Signal::Reply(Response::Played(_)), Some(autoplay)) =
                    (&signal, &mut self.autoplay)
                {
                    autoplay.schedule(link);
                }
                self.session.hear(signal, &self.state);
            }
            Message::Lab(signal) => self.lab.hear(signal, link),
        }
    }

    fn perform(&mut self, action: Action, link: &Link) {
        let (opens, types) = (
            matches!(action, Action::Open(_)),
            matches!(action, Action::Edit(_)),
        );
        let state = self.state.clone().apply(action);
        if opens {
            // What was typed in the last moment is not in the address yet.
            address::replace(&self.state);
            address::push(&state);
        } else if state.problem == self.state.problem
            && state.problem.text.len() <= MAX_PACKED_OFTEN
        {
            address::replace(&state);
        }
        self.change_to(state, opens, link);
        if types {
            self.edited = true;
            self.solve_after(TYPING_PAUSE_MS, link);
        }
    }

    fn change_to(&mut self, state: State, opens: bool, link: &Link) {
        let before = std::mem::replace(&mut self.state, state);
        (self.alert, self.notice, self.lab.results.answer) = (None, None, None);
        self.lab.cancel(|purpose| *purpose == Purpose::Answer, link);
        if self.state.problem == before.problem {
            return self.session.follow(&self.state, Some(&before));
        }
        (self.session.raises, self.autoplay, self.draft) = (0, None, Vec::new());
        self.lab.forget_problem(link);
        self.solve_after(0, link);
        if opens && self.state.problem.text != before.problem.text {
            // Restoring makes it the user's own work again.
            let restored = self
                .replaced
                .take_if(|work| work.problem == self.state.problem)
                .is_some();
            if std::mem::replace(&mut self.edited, restored) && before.lesson.is_none() {
                self.replaced = Some(before);
            }
        }
    }

    fn solve_after(&mut self, delay_ms: u32, link: &Link) {
        self.session.interrupt(Run::Running(None));
        let link = link.clone();
        self.pause = Some(Timeout::new(delay_ms, move || {
            link.send_message(Message::Solve)
        }));
    }

    fn open_files(&mut self, contents: &[(String, Vec<u8>)], link: &Link) {
        let opened = match files::open(contents, &self.state) {
            Ok(opened) => opened,
            Err(error) => return self.alert = Some(error),
        };
        if let Some(state) = opened.state {
            self.perform(Action::Open(Box::new(state)), link);
        }
        if let Some(strategy) = opened.strategy {
            self.lab.submit(
                Purpose::StrategyFile,
                Job::Check(self.state.problem.clone(), strategy),
                link,
            );
        }
        self.notice = Some(opened.notes.join(" "));
    }

    /// Starts the long jobs whose results the open panels show.
    pub(super) fn start_wanted_jobs(&mut self, link: &Link) {
        let (lab, problem) = (&mut self.lab, &self.state.problem);
        if !matches!(self.session.run, Run::Done) {
            return;
        }
        let asks_why =
            self.state.has(Switch::Why) && self.session.verdict() == Some(Verdict::Unrealizable);
        if asks_why && lab.results.why.is_none() && !lab.is_at(&Purpose::Why) {
            lab.submit(Purpose::Why, Job::Explain(problem.clone()), link);
        }
        for algorithm in COMPARED
            .into_iter()
            .filter(|_| self.state.panel == Some(Panel::Compare))
        {
            if !lab.is_at(&Purpose::Column(algorithm))
                && lab
                    .results
                    .columns
                    .iter()
                    .all(|column| column.0 != algorithm)
            {
                let job = Job::Measure {
                    subject: Measured::Problem(problem.clone()),
                    algorithm,
                    seconds: COMPARISON_SECONDS,
                };
                lab.submit(Purpose::Column(algorithm), job, link);
            }
        }
    }
}
