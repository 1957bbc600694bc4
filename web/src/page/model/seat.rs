//! The user's side of the play: the move being put together, or autoplay in their place.

use gloo::timers::callback::Timeout;
use halflight_engine::workbench::Script;
use halflight_engine::{Move, Play, Player, Verdict};

use super::solver::Solver;
use super::{Dispatch, Message};
use crate::protocol::{Game, PlayRequest, Touch};
use halflight_course::lesson::Part;
use halflight_course::state::shows;
use halflight_course::state::{Action, State};
use halflight_course::view::Switch;

const AUTOPLAY_STEP_MS: u32 = 900;
const MAX_AUTOPLAY_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Random,
    /// The move that is hardest for the other side.
    Hardest,
}

#[derive(Default)]
pub struct Seat {
    pub touches: Vec<Touch>,
    /// Whether the move is to be played as soon as the worker has said what it is.
    pub is_committed: bool,
    pub autoplay: Option<Style>,
    seed: u32,
    timer: Option<Timeout>,
}

/// With no winning strategy to play against, the user is the system.
pub fn side(state: &State, solver: &Solver) -> Player {
    match solver.verdict() {
        Some(Verdict::Unrealizable) => Player::System,
        _ => state.play.side,
    }
}

/// The switch that moves the curtain from where it starts: closed for the system, open for the environment.
pub fn curtain_switch(side: Player) -> Switch {
    match side {
        Player::System => Switch::Peek,
        Player::Environment => Switch::Curtain,
    }
}

pub fn is_curtain_closed(state: &State, side: Player) -> bool {
    state.has(curtain_switch(side)) == (side == Player::Environment)
}

/// Explaining a move gives a good one away, as a hint does.
pub fn may_explain(state: &State, side: Player) -> bool {
    side == Player::Environment || shows(state, Part::Hints)
}

/// Whether the user, as the system, is working out for themselves what is still possible.
pub fn hides_cases(state: &State, side: Player) -> bool {
    side == Player::System && state.has(Switch::HideCases)
}

pub fn shows_hints(state: &State) -> bool {
    state.has(Switch::Hints) && shows(state, Part::Hints)
}

impl Seat {
    pub fn request(&self, state: &State, solver: &Solver) -> PlayRequest {
        let side = side(state, solver);
        let has_stopped = state.play.moves.last().is_some_and(|last| last.stop);
        PlayRequest {
            script: Script {
                play: Play {
                    side,
                    moves: state.play.moves.clone(),
                },
                replies: state.replies.clone(),
                has_hidden: state.has(Switch::SetHidden),
                lacks_replies: state.lacks_replies,
                gives_hints: shows_hints(state) || self.autoplay == Some(Style::Hardest),
            },
            touches: self.touches.clone(),
            // The end of a play as the system lifts the curtain, to show how it went.
            shows_hidden: !is_curtain_closed(state, side)
                || (side == Player::System && has_stopped),
            any_move: state.has(Switch::AnyMove),
            explains: state.has(Switch::WhyMove) && may_explain(state, side),
            seed: self.seed,
        }
    }

    pub fn set_autoplay(&mut self, style: Option<Style>, dispatch: &Dispatch) {
        (self.autoplay, self.seed) = (style, (js_sys::Math::random() * 1e9) as u32);
        self.schedule(dispatch);
    }

    pub fn schedule(&mut self, dispatch: &Dispatch) {
        let step = |_| dispatch.after(AUTOPLAY_STEP_MS, Message::AutoplayStep);
        self.timer = self.autoplay.map(step);
    }

    /// Whether autoplay is asked to start from values that the user has set, and that no play can have.
    pub fn has_impossible_pick(&self, game: &Game, side: Player) -> bool {
        let is_picked = self.autoplay == Some(Style::Hardest)
            && side == Player::Environment
            && !self.touches.is_empty();
        is_picked && game.turn.as_ref().is_some_and(|turn| turn.best.is_none())
    }

    /// Autoplay's next action. It has none once the play has ended or is going round in a loop.
    pub fn next_action(&self, game: &Game, side: Player) -> Option<Action> {
        let (style, turn) = (self.autoplay?, game.turn.as_ref()?);
        let on = match (style, &turn.best) {
            _ if side == Player::System && turn.may_stop => return Some(Action::Stop),
            _ if turn.is_looping || game.replies.len() >= MAX_AUTOPLAY_STEPS => return None,
            (Style::Hardest, Some(best)) => best,
            _ => &turn.random,
        };
        Some(Action::Move(Move {
            on: on.clone(),
            stop: false,
        }))
    }
}
