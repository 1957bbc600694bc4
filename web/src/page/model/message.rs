//! Everything that can happen to the page, and the handle with which a panel makes it happen.

use std::rc::Rc;

use gloo::timers::callback::Timeout;
use halflight_engine::Subject;
use yew::{Callback, MouseEvent};

use super::queue::Heard;
use super::{arrangement, seat, sweep, views};
use crate::page::browser::channel::Signal;
use crate::page::browser::transfer::Files;
use crate::protocol::{Job, Report, Response, Touch};
use halflight_course::state::Action;

/// The name and bytes of each file that is being marked.
pub type HandIns = Rc<Vec<(String, Vec<u8>)>>;

#[derive(Clone)]
pub enum Message {
    Act(Action),
    Solve,
    SolveWithMore,
    ProveWithMore,
    SaveProof,
    /// The small solver is taking too long.
    Promote,
    Cancel,
    Look(views::Look),
    /// Changes the move being put together, and perhaps plays it.
    Touch(Touch, bool),
    /// Plays that move.
    Commit,
    Autoplay(Option<seat::Style>),
    AutoplayStep,
    Sweep(sweep::Command),
    Arrange(arrangement::Change),
    OpenFiles(Files),
    Export(Subject, &'static str),
    /// Opens the marking of these files, or closes it.
    Mark(Option<HandIns>),
    Share,
    /// Leaves a frame for a tab of its own.
    OpenInFull,
    /// Shows a link to be copied by hand, with the reason why, or takes it away.
    ShowLink(Option<(&'static str, String)>),
    /// Goes back to what a frame's author embedded.
    Restart,
    Keep,
    /// The page is being closed or reloaded.
    Leave,
    /// Changes nothing, but shows what has changed.
    Repaint,
    Notice(String),
    Alert(String),
    AddressChanged,
}

/// What comes once, and so needs no copy.
pub enum Event {
    Message(Message),
    Ask(Job, Callback<Result<Report, String>>),
    Withdraw(Callback<Result<Report, String>>),
    Solver(Signal<Response>),
    Drawings(Heard),
    Player(Heard),
    Jobs(Heard),
}

#[derive(Clone, PartialEq)]
pub struct Dispatch(Callback<Event>);

impl Dispatch {
    pub fn new(deliver: Callback<Event>) -> Dispatch {
        Dispatch(deliver)
    }

    pub fn emit(&self, message: Message) {
        self.0.emit(Event::Message(message));
    }

    /// Sends a message later, unless the timer is dropped first.
    pub fn after(&self, ms: u32, message: Message) -> Timeout {
        let dispatch = self.clone();
        Timeout::new(ms, move || dispatch.emit(message))
    }

    pub fn perform(&self, action: Action) {
        self.emit(Message::Act(action));
    }

    pub fn alert(&self, text: String) {
        self.emit(Message::Alert(text));
    }

    pub fn notice(&self, text: String) {
        self.emit(Message::Notice(text));
    }

    /// Queues a job whose result a panel keeps for itself.
    pub fn ask(&self, job: Job, answer: Callback<Result<Report, String>>) {
        self.0.emit(Event::Ask(job, answer));
    }

    /// Cancels the job that was asked for with this `answer`.
    pub fn withdraw(&self, answer: Callback<Result<Report, String>>) {
        self.0.emit(Event::Withdraw(answer));
    }

    /// A listener that sends one message.
    pub fn send(&self, message: Message) -> Callback<MouseEvent> {
        self.on(move |_| Some(message.clone()))
    }

    /// A listener that performs one action.
    pub fn act(&self, action: Action) -> Callback<MouseEvent> {
        self.send(Message::Act(action))
    }

    /// A listener that may make a message of what it hears.
    pub fn on<T>(&self, message: impl Fn(T) -> Option<Message> + 'static) -> Callback<T> {
        let dispatch = self.clone();
        Callback::from(move |heard| {
            if let Some(message) = message(heard) {
                dispatch.emit(message);
            }
        })
    }

    pub(super) fn hearing<T: 'static>(&self, event: fn(T) -> Event) -> Callback<T> {
        self.0.reform(event)
    }
}
