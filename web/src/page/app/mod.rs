//! The one component that owns the state and the workers.

mod layout;
mod update;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use yew::{Component, Context, Html, html};

use super::browser::{address, transfer};
use super::model::arrangement::Arrangement;
use super::model::jobs::Jobs;
use super::model::keeper::Keeper;
use super::model::seat::Seat;
use super::model::solver::Solver;
use super::model::sweep::Sweep;
use super::model::views::{Slot, Views};
use super::model::{Dispatch, Event, HandIns, Message};
use super::{course, menus};
use crate::files::Planning;
use crate::work::Work;
use halflight_course::overrides::Override;
use halflight_course::state::State;

/// Painting the wait for a step would only hold the step up, so a wait as short as this is not shown.
const UNSEEN_WAIT_MS: u32 = 100;

pub struct App {
    work: Work,
    /// The controls that differ from the text. Finding them reads the whole text, so they are kept.
    overrides: Vec<Override>,
    keeper: Keeper,
    solver: Solver,
    views: Views,
    jobs: Jobs,
    sweep: Sweep,
    seat: Seat,
    arrangement: Arrangement,
    planning: Planning,
    alert: Option<String>,
    notice: Option<String>,
    /// A file that the notice is about, which the user may still open as a specification.
    offer: Option<State>,
    /// A link to be copied by hand, with the reason why.
    link: Option<(&'static str, String)>,
    /// Set while hand-ins are being marked.
    hand_ins: Option<HandIns>,
    /// Runs out when the user stops typing.
    pause: Option<Timeout>,
    /// Runs out when a move has gone unanswered for long enough to say so.
    wait: Option<Timeout>,
    dispatch: Dispatch,
    _listeners: (EventListener, EventListener, [EventListener; 3]),
}

impl Component for App {
    type Message = Event;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        let dispatch = Dispatch::new(context.link().callback(|event| event));
        dispatch.emit(Message::Solve);
        let opened = address::read().transpose();
        let files = transfer::listen(&dispatch.on(|files| Some(Message::OpenFiles(files))));
        let moved = dispatch.clone();
        let address = EventListener::new(&gloo::utils::window(), "popstate", move |_| {
            moved.emit(Message::AddressChanged)
        });
        let leaving = dispatch.clone();
        let unload = EventListener::new(&gloo::utils::window(), "pagehide", move |_| {
            leaving.emit(Message::Leave)
        });
        let mut app = App {
            alert: opened.as_ref().err().map(ToString::to_string),
            work: opened.ok().flatten().unwrap_or_default(),
            overrides: Vec::new(),
            keeper: Keeper::default(),
            solver: Solver::new(&dispatch),
            views: Views::new(&dispatch),
            jobs: Jobs::new(&dispatch),
            sweep: Sweep::default(),
            seat: Seat::default(),
            arrangement: Arrangement::default(),
            planning: Planning::default(),
            notice: None,
            offer: None,
            link: None,
            hand_ins: None,
            pause: None,
            wait: None,
            dispatch,
            _listeners: (address, unload, files),
        };
        if let Some(work) = address::take_unwritten() {
            (app.work, app.alert) = (work, None);
            app.keeper.write(&app.work);
        }
        app.overrides = app.work.state.problem.overrides();
        app.adopt_progress();
        app
    }

    fn update(&mut self, _: &Context<Self>, event: Event) -> bool {
        let moves_before = self.work.state.play.moves.len();
        self.handle(event);
        let request = self.seat.request(&self.work.state, &self.solver);
        self.views.follow(&self.work.state, &self.solver, request);
        self.jobs.follow(&self.work.state, &self.solver);
        let has_moved = self.work.state.play.moves.len() > moves_before
            && self.solver.solved().is_some()
            && self.views.is_pending(Slot::Play);
        self.wait = has_moved.then(|| self.dispatch.after(UNSEEN_WAIT_MS, Message::Repaint));
        !has_moved
    }

    fn view(&self, _: &Context<Self>) -> Html {
        let lesson = self.work.state.lesson.as_ref().map(|(lesson, _)| lesson);
        let marking = |files| course::marking(files, lesson, self.alert.as_deref(), &self.dispatch);
        html! {
            <>
                { self.link.as_ref().map(|(reason, url)| menus::header::link(reason, url, &self.dispatch)) }
                { self.layout() }
                { self.hand_ins.as_ref().map(marking) }
            </>
        }
    }
}
