//! The solver's worker, and everything that it has said about the last problem.

use halflight_engine::{
    Meaning, Player, Progress, Proposition, Replay, Stage, TraceTable, Verdict, Warning,
};

use super::channel::{Channel, Signal};
use super::pipeline::{self, Exhibit};
use super::{Link, Message, drawing};
use crate::problem::Refusal;
use crate::protocol::{Outcome, Picture, Reading, Request, Response};
use crate::state::{Panel, State, Switch};

const DEFAULT_SECONDS: u32 = 20;
const DEFAULT_MEBIBYTES: usize = 1024;
/// WebAssembly can address 4 GiB, and the allocator needs some slack.
const MOST_MEBIBYTES: usize = 2560;

pub enum Run {
    Running(Option<Progress>),
    Done,
    Cancelled,
    Refused(Refusal),
}

#[derive(Default)]
pub struct Answers {
    pub outcome: Option<Outcome>,
    pub checked: bool,
    pub warnings: Vec<Warning>,
    pub picture: Option<Result<Picture, String>>,
    pub formula: Option<String>,
    pub replay: Option<Result<Replay, String>>,
    pub trace: Option<TraceTable>,
    pub selected: Option<usize>,
    pub meaning: Option<(usize, Meaning)>,
    pub diagram: Option<Result<String, String>>,
    /// The DFA states of the belief last selected.
    pub members: Vec<usize>,
    /// What the table of states is narrowed to.
    pub query: String,
    /// The round of the winning region on show.
    pub round: usize,
}

pub struct Session {
    pub run: Run,
    pub reading: Reading,
    pub answers: Answers,
    /// How many times the user has allowed this problem more.
    pub raises: u32,
    channel: Option<Channel>,
    unanswered: usize,
}

impl Session {
    pub fn new() -> Session {
        Session {
            run: Run::Running(None),
            reading: Reading::default(),
            answers: Answers::default(),
            raises: 0,
            channel: None,
            unanswered: 0,
        }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        self.answers.outcome.as_ref().map(|outcome| outcome.verdict)
    }

    pub fn propositions(&self) -> &[Proposition] {
        self.answers
            .outcome
            .as_ref()
            .map_or(&[], |outcome| &outcome.propositions)
    }

    pub fn replay(&self) -> Option<&Replay> {
        self.answers.replay.as_ref()?.as_ref().ok()
    }

    /// With no winning strategy to play against, the user is the system.
    pub fn side(&self, state: &State) -> Player {
        if self.verdict() == Some(Verdict::Unrealizable) {
            Player::System
        } else {
            state.play.side
        }
    }

    pub fn exhibit(&self, state: &State) -> Option<Exhibit> {
        let outcome = self.answers.outcome.as_ref()?;
        Some(match (state.panel, state.view) {
            (Some(Panel::Compare), _) => return None,
            (Some(Panel::Trace), _) => Exhibit::Automaton(Stage::Dfa),
            (Some(Panel::Pipeline(at)), _) => pipeline::exhibit(outcome, at),
            (None, None | Some(Stage::Strategy)) if outcome.verdict == Verdict::Unrealizable => {
                Exhibit::Automaton(*Stage::built_by(outcome.algorithm).last()?)
            }
            (None, view) => Exhibit::Automaton(view.unwrap_or(Stage::Strategy)),
        })
    }

    /// Ends whatever the worker is doing. An idle one is kept, as the next run starts sooner in it.
    pub fn interrupt(&mut self, run: Run) {
        if std::mem::take(&mut self.unanswered) > 0 {
            self.channel = None;
        }
        self.run = run;
    }

    pub fn solve(&mut self, state: &State, link: &Link) {
        self.interrupt(Run::Running(None));
        self.channel = self
            .channel
            .take()
            .or_else(|| Channel::open("./worker_loader.js", link.callback(Message::Solver)));
        self.send(Request::Solve {
            problem: state.problem.clone(),
            seconds: (0..self.raises)
                .fold(state.seconds.unwrap_or(DEFAULT_SECONDS), |seconds, _| {
                    seconds.max(1).saturating_mul(5)
                }),
            mebibytes: if self.raises == 0 {
                DEFAULT_MEBIBYTES
            } else {
                MOST_MEBIBYTES
            },
        });
    }

    fn send(&mut self, request: Request) {
        let Some(channel) = &mut self.channel else {
            return self.crash();
        };
        channel.send(&request);
        self.unanswered += 1;
    }

    fn ask(&mut self, question: Request) {
        if matches!(self.run, Run::Done) && self.verdict() != Some(Verdict::Unknown) {
            self.send(question);
        }
    }

    fn crash(&mut self) {
        (self.channel, self.unanswered) = (None, 0);
        self.run = Run::Refused(Refusal::new(
            "The engine stopped unexpectedly, perhaps for lack of memory. Your text is safe, and the next edit starts it again.",
        ));
    }

    /// Asks for whatever has changed since `before`; with none, for everything.
    pub fn follow(&mut self, state: &State, before: Option<&State>) {
        let sets_hidden = state.has(Switch::SetHidden);
        if before.is_none_or(|before| {
            before.play != state.play || before.has(Switch::SetHidden) != sets_hidden
        }) {
            let mut play = state.play.clone();
            play.side = self.side(state);
            self.ask(Request::Play { play, sets_hidden });
        }
        if state.panel == Some(Panel::Trace)
            && before
                .is_none_or(|before| before.panel != state.panel || before.trace != state.trace)
        {
            self.ask(Request::Trace(state.trace.clone()));
        }
        if before.is_none_or(|before| self.exhibit(before) != self.exhibit(state)) {
            (
                self.answers.selected,
                self.answers.diagram,
                self.answers.formula,
                self.answers.round,
            ) = (None, None, None, 0);
            self.show(state);
        }
    }

    /// The state of the drawing that the play has reached.
    fn played_to(&self, state: &State) -> Option<usize> {
        let picture = self.answers.picture.as_ref()?.as_ref().ok()?;
        let follows_play =
            state.panel.is_none() && self.exhibit(state) == Some(Exhibit::Automaton(picture.stage));
        drawing::current(picture, self.replay()?)
            .first()
            .copied()
            .filter(|_| follows_play)
    }

    fn show(&mut self, state: &State) {
        let focus = self.answers.selected.or_else(|| self.played_to(state));
        match self.exhibit(state) {
            Some(Exhibit::Formula(notation)) => self.ask(Request::Write(notation)),
            Some(Exhibit::Automaton(stage)) => self.ask(Request::Draw {
                stage,
                focus,
                ranked: false,
            }),
            Some(Exhibit::Region(stage)) => self.ask(Request::Draw {
                stage,
                focus,
                ranked: true,
            }),
            None => {}
        }
    }

    pub fn select(&mut self, id: usize, state: &State) {
        self.answers.selected = Some(id);
        let Some(Ok(picture)) = &self.answers.picture else {
            return;
        };
        let (stage, partial) = (picture.stage, !picture.complete || picture.thinned);
        match (stage, picture.state(id)) {
            (Stage::Dfa, _) => self.ask(Request::Describe(id)),
            // A subset's members are states of the NFA, not of the DFA.
            (Stage::Beliefs | Stage::Strategy, Some(selected)) => {
                self.answers.members = selected.members.clone()
            }
            _ => {}
        }
        if matches!(state.panel, Some(Panel::Pipeline(_))) && pipeline::has_diagrams(stage) {
            self.ask(Request::Diagram(stage, id));
        }
        if partial {
            self.show(state);
        }
    }

    pub fn hear(&mut self, signal: Signal<Response>, state: &State) {
        let response = match signal {
            Signal::Ready => return self.channel.iter_mut().for_each(Channel::ready),
            Signal::Crashed => return self.crash(),
            Signal::Reply(Response::Read(reading)) => return self.reading = reading,
            Signal::Reply(Response::Progress(progress)) => {
                return self.run = Run::Running(Some(progress));
            }
            Signal::Reply(response) => response,
        };
        self.unanswered = self.unanswered.saturating_sub(1);
        let answers = &mut self.answers;
        match response {
            Response::Read(_) | Response::Progress(_) => {}
            Response::Refused(refusal) => self.run = Run::Refused(refusal),
            Response::Solved(outcome) => {
                (*answers, self.run) = (
                    Answers {
                        outcome: Some(outcome),
                        ..Answers::default()
                    },
                    Run::Done,
                );
                self.follow(state, None);
                self.ask(Request::Vet);
            }
            Response::Vetted { checked, warnings } => {
                (answers.checked, answers.warnings) = (checked, warnings)
            }
            Response::Drawn(picture) => answers.picture = Some(picture),
            Response::Described(state, meaning) => {
                answers.meaning = meaning.map(|meaning| (state, meaning))
            }
            Response::Diagram(dot) => answers.diagram = Some(dot),
            Response::Written(formula) => answers.formula = Some(formula),
            Response::Played(replay) => {
                answers.replay = Some(replay);
                let is_out_of_view = |id| {
                    self.answers.picture.iter().flatten().all(|picture| {
                        picture
                            .states
                            .iter()
                            .all(|drawn| drawn.id != id || drawn.frontier)
                    })
                };
                if self.answers.selected.is_none()
                    && self.played_to(state).is_some_and(is_out_of_view)
                {
                    self.show(state);
                }
            }
            Response::Traced(table) => answers.trace = Some(table),
        }
    }
}
