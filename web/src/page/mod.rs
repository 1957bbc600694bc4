//! The page. `App` owns the state and the workers; most other files draw one panel from it.

mod address;
mod automata;
mod autoplay;
mod board;
mod channel;
mod choices;
mod compare;
mod controls;
mod drawing;
mod editor;
mod export;
mod header;
mod knowledge;
mod lab;
mod lessons;
mod pipeline;
mod play;
mod plot;
mod session;
mod state_table;
mod sweep;
mod timeline;
mod trace;
mod transfer;
mod update;
mod verdict;
mod why;
mod widgets;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use halflight_engine::Verdict;
use yew::html::Scope;
use yew::prelude::*;

use crate::gallery::EXAMPLES;
use crate::state::{Panel, State, Switch};
use session::{Run, Session};
use update::Message;

pub fn start() {
    yew::Renderer::<App>::new().render();
}

struct App {
    state: State,
    session: Session,
    lab: lab::Lab,
    sweep: sweep::Sweep,
    autoplay: Option<autoplay::Autoplay>,
    lessons: Vec<lessons::Entry>,
    /// Whether the user has typed since something was last opened.
    edited: bool,
    /// Typed work that something opened has replaced.
    replaced: Option<State>,
    /// The propositions switched on for a move made by hand.
    draft: Vec<String>,
    exporting: bool,
    alert: Option<String>,
    notice: Option<String>,
    /// Runs out when the user stops typing.
    pause: Option<Timeout>,
    _listeners: (EventListener, [EventListener; 3]),
}

type Link = Scope<App>;

impl Component for App {
    type Message = Message;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        let link = context.link().clone();
        link.send_message(Message::Solve);
        lessons::list(&link);
        let (opened, files) = (address::read().transpose(), transfer::listen(&link));
        let address = EventListener::new(&gloo::utils::window(), "hashchange", move |_| {
            link.send_message(Message::AddressChanged)
        });
        App {
            alert: opened.as_ref().err().map(ToString::to_string),
            state: opened.ok().flatten().unwrap_or_else(|| EXAMPLES[0].state()),
            session: Session::new(),
            lab: lab::Lab::default(),
            sweep: sweep::Sweep::default(),
            autoplay: None,
            lessons: Vec::new(),
            edited: false,
            replaced: None,
            draft: Vec::new(),
            exporting: false,
            notice: None,
            pause: None,
            _listeners: (address, files),
        }
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        self.handle(message, context.link());
        self.start_wanted_jobs(context.link());
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let (link, embedded) = (context.link(), self.state.has(Switch::Embed));
        let shows_play = !matches!(self.state.panel, Some(Panel::Trace | Panel::Compare));
        let mut cards = [
            automata::view(self, link),
            shows_play.then(|| play::view(self, link)),
        ]
        .map(Option::unwrap_or_default);
        if lessons::is_about_playing(&self.state) {
            cards.reverse();
        }
        let stale = !matches!(self.session.run, Run::Done);
        html! {
            <>
                { header::view(self, link) }
                <main class={embedded.then_some("embedded")}>
                    { export::view(self, link) }
                    { lessons::view(self, link) }
                    <section class="card problem" aria-label="Specification">
                        { editor::view(self, link) }
                        if embedded {
                            <details><summary>{ "Roles and settings" }</summary>{ controls::view(self, link) }</details>
                        } else {
                            { controls::view(self, link) }
                        }
                    </section>
                    <div class="results">
                        { verdict::view(self, link) }
                        if self.session.verdict().is_some_and(|verdict| verdict != Verdict::Unknown) {
                            <div class={classes!("answers", stale.then_some("stale"))} inert={stale}>
                                { why::view(self, link) }
                                { for cards }
                            </div>
                        }
                    </div>
                </main>
            </>
        }
    }
}
