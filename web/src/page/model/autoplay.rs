//! Playing the user's side for them, a step at a time.

use gloo::timers::callback::Timeout;
use halflight_engine::{Player, Replay, Status};

use super::{Dispatch, Message};
use crate::state::Action;

const STEP_MS: u32 = 700;
const MAX_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Random,
    /// The move that is hardest for the other side.
    Hardest,
}

pub struct Autoplay {
    pub style: Style,
    timer: Option<Timeout>,
}

impl Autoplay {
    pub fn new(style: Style) -> Autoplay {
        Autoplay { style, timer: None }
    }

    pub fn schedule(&mut self, dispatch: &Dispatch) {
        let dispatch = dispatch.clone();
        self.timer = Some(Timeout::new(STEP_MS, move || {
            dispatch.emit(Message::AutoplayStep)
        }));
    }
}

impl Autoplay {
    /// `None` once the play has ended or is going round in a loop.
    pub fn next_action(&self, replay: &Replay, side: Player) -> Option<Action> {
        let style = self.style;
        let Status::Playing(turn) = &replay.status else {
            return None;
        };
        let is_system = side == Player::System;
        if is_system
            && replay
                .steps
                .last()
                .is_some_and(|step| step.belief.accepting)
        {
            return Some(Action::Stop);
        }
        if replay.steps.len() >= MAX_STEPS || (is_system && turn.repeats.is_some()) {
            return None;
        }
        // The choices that break an assumption come last, and end the game without playing it.
        let fair = turn
            .choices
            .iter()
            .filter(|choice| !choice.breaks_assumptions)
            .count();
        let at = if style == Style::Random {
            (js_sys::Math::random() * fair as f64) as usize
        } else {
            0
        };
        Some(Action::Move(turn.choices.get(at)?.play.clone()))
    }
}
