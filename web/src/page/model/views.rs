//! The drawings and the play of a solved problem. Each has a worker of its own, so that a move never
//! waits for an automaton to be built.

use gloo::timers::callback::Timeout;
use halflight_engine::workbench::Judged;
use halflight_engine::{Player, Stage, TraceTable};

use super::exhibit::{Exhibit, companion, exhibit, has_diagrams};
use super::queue::{Heard, Purpose, Queue};
use super::solver::Solver;
use super::{Dispatch, Event, Message};
use crate::protocol::{
    Construction, DrawRequest, Game, Job, Listing, Picture, PlayRequest, Question, Report,
};
use halflight_course::lesson::Part;
use halflight_course::state::State;
use halflight_course::state::shows;
use halflight_course::view::{Panel, Switch};

/// One of the two drawings.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Main,
    /// The automaton whose states the main drawing's sets are made of.
    Companion,
}

/// Something that the page keeps up to date.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Play,
    /// The play as it would be after the move that the controls show.
    Ahead,
    Main,
    Companion,
    Construction,
    Formula,
    Diagram,
    Listing,
    Trace,
}

const LULL_MS: u32 = 30;
const SLOTS: usize = Slot::Trace as usize + 1;

#[derive(Clone)]
pub enum Look {
    /// Selects a state, and unfolds what follows it.
    Select(Side, usize),
    Deselect,
    /// Opens the table of a drawing's states, narrowed to a query, or closes it.
    Find(Option<(Side, String)>),
    Round(usize),
    /// The last stage of the subset construction to show, counting from 0.
    Construct(usize),
    /// The drawings may follow the step that was played.
    Resume,
}

pub struct Views {
    pub selected: Option<(Side, usize)>,
    pub query: Option<(Side, String)>,
    /// The round of the winning region on show.
    pub round: usize,
    pub construction_stage: usize,
    unfolded: Vec<(Side, usize)>,
    /// Whether the user sets the hidden inputs and may see them.
    shows_truth: bool,
    /// What all of the above is about.
    exhibit: Option<Exhibit>,
    asked: [Option<Question>; SLOTS],
    /// An old answer stays on show until the new one comes.
    answers: [Option<Result<Report, String>>; SLOTS],
    /// Whether each answer is about an earlier problem.
    outdated: [bool; SLOTS],
    scenes: Queue,
    player: Queue,
    /// Whether the workers have been given the present problem.
    pub is_loaded: bool,
    /// Runs out when a step has had time to be painted. Drawing any sooner would slow it.
    lull: Option<Timeout>,
}

impl Side {
    pub fn slot(self) -> Slot {
        match self {
            Side::Main => Slot::Main,
            Side::Companion => Slot::Companion,
        }
    }
}

impl Views {
    pub fn new(dispatch: &Dispatch) -> Views {
        Views {
            selected: None,
            query: None,
            round: 0,
            construction_stage: 0,
            unfolded: Vec::new(),
            shows_truth: false,
            exhibit: None,
            asked: Default::default(),
            answers: Default::default(),
            outdated: [false; SLOTS],
            scenes: Queue::new(dispatch.hearing(Event::Drawings)),
            player: Queue::new(dispatch.hearing(Event::Player)),
            is_loaded: false,
            lull: None,
        }
    }

    fn answer<T: ?Sized>(
        &self,
        slot: Slot,
        part: fn(&Report) -> Option<&T>,
    ) -> Option<Result<&T, &str>> {
        match self.answers[slot as usize].as_ref()? {
            Ok(report) => part(report).map(Ok),
            Err(reason) => Some(Err(reason)),
        }
    }

    pub fn picture(&self, side: Side) -> Option<Result<&Picture, &str>> {
        self.answer(side.slot(), |report| match report {
            Report::Drawn(picture) => Some(picture),
            _ => None,
        })
    }

    pub fn game(&self) -> Option<Result<&Game, &str>> {
        self.answer(Slot::Play, |report| match report {
            Report::Played(game) => Some(&**game),
            _ => None,
        })
    }

    pub fn construction(&self) -> Option<Result<&Construction, &str>> {
        self.answer(Slot::Construction, |report| match report {
            Report::Constructed(construction) => Some(construction),
            _ => None,
        })
    }

    fn text(&self, slot: Slot) -> Option<Result<&str, &str>> {
        self.answer(slot, |report| match report {
            Report::Written(text) => Some(text.as_str()),
            _ => None,
        })
    }

    pub fn formula(&self) -> Option<&str> {
        self.text(Slot::Formula)?.ok()
    }

    /// A scene, in JSON.
    pub fn diagram(&self) -> Option<Result<&str, &str>> {
        self.text(Slot::Diagram)
    }

    pub fn listing(&self) -> Option<&Listing> {
        match &self.answers[Slot::Listing as usize] {
            Some(Ok(Report::Listed(listing))) => Some(listing),
            _ => None,
        }
    }

    /// Why one trace cannot be judged, if it cannot.
    pub fn refusal_to_trace(&self) -> Option<&str> {
        self.text(Slot::Trace)?.ok()
    }

    pub fn trace(&self) -> Option<(&TraceTable, &[Judged])> {
        match &self.answers[Slot::Trace as usize] {
            Some(Ok(Report::Traced(table, statements))) => Some((table, statements)),
            _ => None,
        }
    }

    /// Whether the answer on show is about to be replaced.
    pub fn is_pending(&self, slot: Slot) -> bool {
        let purpose = Purpose::View(slot);
        let is_held = self.lull.is_some() && slot != Slot::Play;
        let is_unsettled = self.player.is_at(&Purpose::MakePlain);
        !self.is_loaded
            || is_unsettled
            || is_held
            || self.scenes.is_at(&purpose)
            || self.player.is_at(&purpose)
    }

    /// Whether the answer on show is about an earlier problem. Its successor can take seconds to draw.
    pub fn is_outdated(&self, slot: Slot) -> bool {
        self.outdated[slot as usize] && self.answers[slot as usize].is_some()
    }

    /// The members of the set that is selected in the main drawing, or else the states that the
    /// subset construction is speaking of.
    pub fn members(&self) -> &[usize] {
        let members = || {
            let (_, id) = self.selected.filter(|(side, _)| *side == Side::Main)?;
            Some(&self.picture(Side::Main)?.ok()?.state(id)?.members[..])
        };
        let constructed = || {
            let construction = self.construction()?.ok()?;
            match self.construction_stage {
                0 => Some(&construction.before[..]),
                1 => Some(&construction.union.states[..]),
                _ => None,
            }
        };
        members().or_else(constructed).unwrap_or_default()
    }

    pub fn look(&mut self, look: Look) {
        match look {
            Look::Select(side, id) => {
                // Each further click unfolds more of its successors.
                self.unfolded.push((side, id));
                (self.selected, self.query) = (Some((side, id)), None);
            }
            Look::Deselect => (self.selected, self.unfolded) = (None, Vec::new()),
            Look::Find(query) => self.query = query,
            Look::Round(round) => self.round = round,
            Look::Construct(stage) => self.construction_stage = stage,
            Look::Resume => self.lull = None,
        }
    }

    pub fn forget_problem(&mut self) {
        for queue in [&mut self.scenes, &mut self.player] {
            queue.cancel(&|_| true);
        }
        (self.is_loaded, self.exhibit, self.asked) = (false, None, Default::default());
        self.outdated.fill(true);
    }

    /// Asks again whatever the state, or an earlier answer, has put out of date.
    pub fn follow(&mut self, state: &State, solver: &Solver, request: PlayRequest) {
        let Some((solved, outcome)) = solver.solved().zip(solver.outcome.as_ref()) else {
            return;
        };
        if !std::mem::replace(&mut self.is_loaded, true) {
            for queue in [&mut self.player, &mut self.scenes] {
                queue.submit(Purpose::Load, Job::Load(solved.clone()));
            }
            if solver.settled().is_none() {
                self.player
                    .submit(Purpose::MakePlain, Job::Ask(Question::MakePlain));
            }
        }
        let script = &request.script;
        self.shows_truth =
            request.shows_hidden && script.has_hidden && script.play.side == Player::Environment;
        let shown = exhibit(outcome, state).filter(|_| shows(state, Part::Automata));
        if std::mem::replace(&mut self.exhibit, shown) != shown {
            self.look(Look::Deselect);
            (self.query, self.round) = (None, 0);
        }
        let is_played = shows(state, Part::Play);
        self.keep(
            Slot::Play,
            is_played.then(|| Question::Play(request.clone())),
        );
        let is_tracing = state.panel == Some(Panel::Trace);
        self.keep(
            Slot::Trace,
            is_tracing.then(|| Question::Trace(state.trace.clone())),
        );
        if !self.is_pending(Slot::Play) && self.lull.is_none() {
            self.follow_exhibit(state);
            self.look_ahead(request);
        }
    }

    /// Asks about the next step while the user is still choosing it. Only the strategy's answers are
    /// sure to be quick, so the environment's are not asked for.
    fn look_ahead(&mut self, mut request: PlayRequest) {
        let turn = self.game().and_then(|game| game.ok()?.turn.as_ref());
        let turn = turn.filter(|_| request.script.play.side == Player::Environment);
        let question = turn.map(|turn| {
            request.script.play.moves.push(turn.chosen());
            request.touches.clear();
            Question::Play(request)
        });
        self.keep(Slot::Ahead, question);
    }

    /// Shows the answer that was asked for ahead, if the play has come to that. Tells whether it has.
    pub fn catch_up(&mut self, request: PlayRequest) -> bool {
        let (play, ahead) = (Slot::Play as usize, Slot::Ahead as usize);
        let has_come = self.asked[ahead] == Some(Question::Play(request))
            && !self.is_pending(Slot::Play)
            && !self.player.is_at(&Purpose::View(Slot::Ahead));
        if has_come {
            self.asked[play] = self.asked[ahead].take();
            self.answers[play] = self.answers[ahead].take();
        }
        has_come
    }

    fn follow_exhibit(&mut self, state: &State) {
        let (formula, main) = match self.exhibit {
            Some(Exhibit::Formula(notation)) => (Some(Question::Write(notation)), None),
            Some(Exhibit::Automaton(stage) | Exhibit::Region(stage)) => (None, Some(stage)),
            None => (None, None),
        };
        self.keep(Slot::Formula, formula);
        let is_constructing = state.has(Switch::Construction) && state.panel.is_none();
        self.keep(
            Slot::Construction,
            is_constructing.then(|| Question::Construct(state.steps())),
        );
        let beside = main.and_then(|stage| companion(stage, state));
        for (side, stage) in [(Side::Companion, beside), (Side::Main, main)] {
            let request = stage.map(|stage| self.request(side, stage, state));
            self.keep(side.slot(), request.map(Question::Draw));
        }
        let listing = self.query.clone().and_then(|(side, query)| {
            let stage = if side == Side::Main { main } else { beside };
            Some(Question::List(stage?, query))
        });
        self.keep(Slot::Listing, listing);
        let in_pipeline = matches!(state.panel, Some(Panel::Pipeline(_)));
        let diagram = main.filter(|&stage| in_pipeline && has_diagrams(stage));
        let diagram = diagram.zip(self.selected);
        self.keep(
            Slot::Diagram,
            diagram.map(|(stage, (_, id))| Question::Diagram(stage, id)),
        );
    }

    fn request(&self, side: Side, stage: Stage, state: &State) -> DrawRequest {
        let own = |&(of, id): &(Side, usize)| (of == side).then_some(id);
        let is_tracing = state.panel == Some(Panel::Trace);
        DrawRequest {
            stage,
            steps: match is_tracing {
                true => state.trace.clone(),
                false => state.steps(),
            },
            sees_hidden: is_tracing,
            shows_truth: self.shows_truth && !is_tracing,
            selected: self.selected.as_ref().and_then(own),
            unfolded: self.unfolded.iter().filter_map(own).collect(),
            linked: match side {
                Side::Main if stage != Stage::Dfa => Vec::new(),
                _ => self.members().to_vec(),
            },
            is_whole: state.has(Switch::Unfold),
            is_cramped: side == Side::Companion || companion(stage, state).is_some(),
            shows_ranks: shows(state, Part::Ranks),
            shows_region: matches!(self.exhibit, Some(Exhibit::Region(_))),
        }
    }

    /// Notes that the answer about the play is also the answer about it with the replies recorded.
    pub fn note_recorded(&mut self, request: PlayRequest, dispatch: &Dispatch) {
        self.asked[Slot::Play as usize] = Some(Question::Play(request));
        self.lull = Some(dispatch.after(LULL_MS, Message::Look(Look::Resume)));
    }

    /// The drawings' worker was ended to give its memory back. No state's number means anything to
    /// the next, so all is asked afresh.
    fn start_drawings_again(&mut self) {
        self.look(Look::Deselect);
        self.asked[Slot::Main as usize..].fill(None);
        self.scenes.reload();
    }

    fn keep(&mut self, slot: Slot, wanted: Option<Question>) {
        let at = slot as usize;
        match &wanted {
            None => self.answers[at] = None,
            _ if wanted == self.asked[at] => {}
            _ if at >= Slot::Main as usize && self.scenes.is_unloaded() => {
                return self.start_drawings_again();
            }
            Some(question) => {
                let queue = match slot {
                    Slot::Play | Slot::Ahead => &mut self.player,
                    _ => &mut self.scenes,
                };
                queue.submit(Purpose::View(slot), Job::Ask(question.clone()));
            }
        }
        self.asked[at] = wanted;
    }

    pub fn hear_artist(&mut self, signal: Heard) {
        let ended = self.scenes.hear(signal);
        self.file(ended);
    }

    /// Tells whether the answer on show is now up to date, and was not before.
    pub fn hear_player(&mut self, signal: Heard, solver: &mut Solver) -> bool {
        let was_pending = self.is_pending(Slot::Play);
        match self.player.hear(signal) {
            Some((_, Ok(Report::MadePlain(plain @ Some(_))))) => {
                solver.settle(plain);
                if let Some(solved) = solver.settled() {
                    self.player.note_loaded(solved);
                    self.scenes.submit(Purpose::Load, Job::Load(solved.clone()));
                }
            }
            Some((Purpose::MakePlain, _)) => solver.settle(None),
            ended => self.file(ended),
        }
        was_pending && !self.is_pending(Slot::Play)
    }

    fn file(&mut self, ended: Option<(Purpose, Result<Report, String>)>) {
        if let Some((Purpose::View(slot), report)) = ended {
            self.answers[slot as usize] = Some(report);
            self.outdated[slot as usize] = false;
        }
    }
}
