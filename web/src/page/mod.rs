//! The page. `App` owns the state and the worker; each other file draws one panel from it.

mod address;
mod controls;
mod editor;
mod engine;
mod graphs;
mod header;
mod state_table;
mod stepper;
mod timeline;
mod verdict;

use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use halflight_engine::{Meaning, Player, Progress, Replay, Role, Stage, Verdict};
use yew::html::Scope;
use yew::prelude::*;

use crate::protocol::{Outcome, Picture, Reading, Refusal, Request, Response};
use crate::state::{Action, State};
use engine::Engine;

const TYPING_PAUSE_MS: u32 = 250;
const DEFAULT_SECONDS: u32 = 20;

pub fn start() {
    yew::Renderer::<App>::new().render();
}

enum Run {
    Running(Option<Progress>),
    Done,
    Cancelled,
    Refused(Refusal),
}

enum Message {
    Act(Action),
    Solve,
    SolveLonger,
    Cancel,
    Select(usize),
    Find(String),
    Curtain,
    Share,
    Notice(String),
    AddressChanged,
    Engine(Option<Response>),
}

/// Everything the engine has said about the last problem it solved.
#[derive(Default)]
struct Answers {
    outcome: Option<Outcome>,
    checked: bool,
    picture: Option<Result<Picture, String>>,
    replay: Option<Result<Replay, String>>,
    selected: Option<usize>,
    meaning: Option<(usize, Meaning)>,
    /// The DFA states of the belief last selected.
    members: Vec<usize>,
    /// What the table of states is narrowed to.
    query: String,
}

struct App {
    state: State,
    run: Run,
    reading: Reading,
    answers: Answers,
    seconds: u32,
    curtain: bool,
    link_error: Option<String>,
    notice: Option<String>,
    engine: Option<Engine>,
    /// Requests that the worker has not finished, as far as the page knows.
    busy: bool,
    pause: Option<Timeout>,
    _address: EventListener,
}

type Link = Scope<App>;

/// A listener that performs one action.
fn act<E>(link: &Link, action: impl Fn() -> Action + 'static) -> Callback<E> {
    link.callback(move |_| Message::Act(action()))
}

fn role_class(role: Role) -> &'static str {
    match role {
        Role::Observable => "observable",
        Role::Hidden => "hidden",
        Role::Output => "output",
    }
}

impl App {
    fn send(&mut self, request: Request) {
        if let (Some(engine), Run::Done) = (&mut self.engine, &self.run) {
            engine.send(request);
        }
    }

    fn verdict(&self) -> Option<Verdict> {
        self.answers.outcome.as_ref().map(|outcome| outcome.verdict)
    }

    /// The automaton on which the algorithm solved the game.
    fn game_stage(&self) -> Stage {
        let outcome = self.answers.outcome.as_ref();
        outcome
            .and_then(|outcome| Stage::built_by(outcome.algorithm).last().copied())
            .unwrap_or(Stage::Beliefs)
    }

    fn winning_stage(&self) -> Stage {
        match self.verdict() {
            Some(Verdict::Unrealizable) => self.game_stage(),
            _ => Stage::Strategy,
        }
    }

    fn stage(&self) -> Stage {
        match self.state.view {
            None | Some(Stage::Strategy) => self.winning_stage(),
            Some(stage) => stage,
        }
    }

    /// With no winning strategy to play against, the user is the system.
    fn side(&self) -> Player {
        match self.verdict() {
            Some(Verdict::Unrealizable) => Player::System,
            _ => self.state.play.side,
        }
    }

    fn replay(&mut self) {
        let mut play = self.state.play.clone();
        play.side = self.side();
        self.send(Request::Play(play));
    }

    fn draw(&mut self) {
        self.send(Request::Draw {
            stage: self.stage(),
            focus: self.answers.selected,
        });
    }

    fn perform(&mut self, action: Action, link: &Link) {
        let delay = if matches!(action, Action::Edit(_)) {
            TYPING_PAUSE_MS
        } else {
            0
        };
        let opens = matches!(action, Action::Open(_));
        let before = self.state.clone();
        self.state = before.clone().apply(action);
        (self.link_error, self.notice) = (None, None);
        if opens {
            address::push(&self.state);
        } else if delay == 0 {
            address::replace(&self.state);
        }
        self.follow(&before, delay, link);
    }

    /// Asks the engine for whatever has changed since `before`.
    fn follow(&mut self, before: &State, delay: u32, link: &Link) {
        if self.state.problem != before.problem {
            if self.busy {
                self.engine = None;
            }
            self.run = Run::Running(None);
            self.seconds = DEFAULT_SECONDS;
            let link = link.clone();
            self.pause = Some(Timeout::new(delay, move || {
                link.send_message(Message::Solve)
            }));
            return;
        }
        if self.state.play != before.play {
            self.replay();
        }
        if self.state.view != before.view {
            self.answers.selected = None;
            self.draw();
        }
    }

    fn solve(&mut self, link: &Link) {
        if self.pause.take().is_some() {
            address::replace(&self.state);
        }
        if self.busy || self.engine.is_none() {
            self.engine = Engine::spawn(link.callback(Message::Engine));
        }
        let Some(engine) = &mut self.engine else {
            return self.crash();
        };
        engine.send(Request::Solve {
            problem: self.state.problem.clone(),
            seconds: self.seconds,
        });
        (self.run, self.busy) = (Run::Running(None), true);
    }

    fn crash(&mut self) {
        self.engine = None;
        self.run = Run::Refused(Refusal::new(
            "The engine stopped unexpectedly, perhaps for lack of memory. Your text is safe, and the next edit starts it again.",
        ));
    }

    fn receive(&mut self, response: Response) {
        match response {
            Response::Ready => self.engine.iter_mut().for_each(Engine::ready),
            Response::Read(reading) => self.reading = reading,
            Response::Progress(progress) => self.run = Run::Running(Some(progress)),
            Response::Refused(refusal) => (self.run, self.busy) = (Run::Refused(refusal), false),
            Response::Solved(outcome) => {
                let known = outcome.verdict != Verdict::Unknown;
                self.answers = Answers {
                    outcome: Some(outcome),
                    ..Answers::default()
                };
                (self.run, self.busy) = (Run::Done, known);
                if known {
                    self.replay();
                    self.draw();
                }
            }
            Response::Checked => self.answers.checked = true,
            Response::Drawn(picture) => {
                self.answers.picture = Some(picture);
                self.busy &= !matches!(self.run, Run::Done);
            }
            Response::Described(state, meaning) => self.answers.meaning = Some((state, meaning)),
            Response::Played(replay) => self.answers.replay = Some(replay),
        }
    }

    fn select(&mut self, id: usize) {
        self.answers.selected = Some(id);
        let Some(Ok(picture)) = &self.answers.picture else {
            return;
        };
        let partial = !picture.complete;
        if picture.stage == Stage::Dfa {
            self.send(Request::Describe(id));
        } else if let Some(state) = picture.state(id) {
            // A subset's members are states of the NFA, not of the DFA.
            if matches!(picture.stage, Stage::Beliefs | Stage::Strategy) {
                self.answers.members = state.members.clone();
            }
        }
        if partial {
            self.draw();
        }
    }
}

impl Component for App {
    type Message = Message;
    type Properties = ();

    fn create(context: &Context<Self>) -> Self {
        let link = context.link().clone();
        link.send_message(Message::Solve);
        let opened = address::read().transpose();
        App {
            link_error: opened.as_ref().err().map(ToString::to_string),
            state: opened.ok().flatten().unwrap_or_else(header::first_example),
            run: Run::Running(None),
            reading: Reading::default(),
            answers: Answers::default(),
            seconds: DEFAULT_SECONDS,
            curtain: false,
            notice: None,
            engine: None,
            busy: false,
            pause: None,
            _address: EventListener::new(&gloo::utils::window(), "hashchange", move |_| {
                link.send_message(Message::AddressChanged)
            }),
        }
    }

    fn update(&mut self, context: &Context<Self>, message: Message) -> bool {
        let link = context.link();
        match message {
            Message::Act(action) => self.perform(action, link),
            Message::Solve => self.solve(link),
            Message::SolveLonger => {
                self.seconds = self.seconds.saturating_mul(5);
                self.solve(link);
            }
            Message::Cancel => (self.engine, self.pause, self.run) = (None, None, Run::Cancelled),
            Message::Select(id) => self.select(id),
            Message::Find(query) => self.answers.query = query,
            Message::Curtain => self.curtain ^= true,
            Message::Share => address::share(&self.state, link.callback(Message::Notice)),
            Message::Notice(notice) => self.notice = Some(notice),
            Message::AddressChanged => {
                match address::read().unwrap_or_else(|| Ok(header::first_example())) {
                    Ok(state) => {
                        let before = std::mem::replace(&mut self.state, state);
                        self.link_error = None;
                        self.follow(&before, 0, link);
                    }
                    Err(error) => self.link_error = Some(error.to_string()),
                }
            }
            Message::Engine(Some(response)) => self.receive(response),
            Message::Engine(None) => self.crash(),
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let link = context.link();
        let stale = !matches!(self.run, Run::Done);
        let decided = self
            .verdict()
            .is_some_and(|verdict| verdict != Verdict::Unknown);
        html! {
            <>
                { header::view(self, link) }
                <main>
                    <section class="card problem" aria-label="Specification">
                        { editor::view(self, link) }
                        { controls::view(self, link) }
                    </section>
                    <div class="results">
                        { verdict::view(self, link) }
                        if decided {
                            <div class={classes!("answers", stale.then_some("stale"))} inert={stale}>
                                { graphs::view(self, link) }
                                { stepper::view(self, link) }
                            </div>
                        }
                    </div>
                </main>
            </>
        }
    }
}
