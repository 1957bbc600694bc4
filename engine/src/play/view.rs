//! A play as plain data: what the players chose, and everything that follows from it.

use serde::{Deserialize, Serialize};

use super::{Capacity, GameState, Situation};
use crate::spec::Breach;
use crate::variable::Player;
use crate::vocabulary::{Case, Tense};

/// The user's side and choices.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Play {
    pub side: Player,
    pub moves: Vec<Move>,
}

/// One player's part of one step.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Move {
    /// The names of the player's propositions that are true, and values such as `x=2`. Any other
    /// variable is false, or has its first value.
    pub on: Vec<String>,
    /// As the system: stop after this step.
    pub stop: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Script {
    pub play: Play,
    /// The engine's answers to the first of those moves. It chooses the rest afresh.
    pub replies: Vec<Move>,
    /// As the environment: the moves give the hidden inputs too.
    pub has_hidden: bool,
    /// Whether the moves come from a `#v1=` link, and so were made against a strategy that may
    /// differ.
    pub lacks_replies: bool,
    /// As the system: work out good moves, and notice bad ones at once.
    pub gives_hints: bool,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub rounds: Vec<Round>,
    pub outlook: Outlook,
    /// There is one until the system stops, and then an ending.
    pub prompt: Option<Prompt>,
    pub ending: Option<Ending>,
    pub mistake: Option<Mistake>,
    /// Why the script's last moves were not played, if they were not.
    pub divergence: Option<Divergence>,
    pub(super) situation: Situation,
}

#[derive(Clone, Debug)]
pub struct Round {
    /// Unless the user sets them, the hidden inputs come from one history that fits the whole play,
    /// so they may change as it goes on. If the system has lost, that history violates the formula.
    pub letter: Vec<bool>,
    pub reply: Move,
    /// What the system could tell of this step's hidden inputs as it ended, if the assumptions hold.
    pub known: Case,
    /// Whether every history so far satisfies the formula.
    pub may_stop: bool,
    /// Whether every history satisfies the formula whatever follows.
    pub is_settled: bool,
    /// Whether every history so far has broken the assumptions.
    pub breaks_assumptions: bool,
}

/// What the system can tell about the inputs of one step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outlook {
    pub tense: Tense,
    pub state: GameState,
    /// On the histories that keep the assumptions, if any do.
    pub assumed: Option<Possible>,
    /// On those among them that are not won already, if there are any.
    pub open: Option<Possible>,
    /// Whether some history that keeps the assumptions is won already.
    pub may_have_won: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Possible {
    /// The values that each input can have, taken by itself.
    pub facts: Case,
    /// The worlds, or else the values that the hidden inputs can have together.
    pub cases: Vec<Case>,
    /// Whether there are further cases.
    pub is_cut: bool,
    /// How many worlds there are, if the game has a hidden state.
    pub count: Option<u64>,
}

/// What a move leads to.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// Whether it keeps the rules, in this step at least.
    pub is_lawful: bool,
    /// For the observations that keep the assumptions.
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// The observations that lead to it.
    pub observations: Vec<Case>,
    pub outlook: Outlook,
    /// `None` if it takes too long to tell.
    pub rank: Option<Rank>,
    /// Why it is lost, if counting shows that.
    pub shortfall: Option<Capacity>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rank {
    /// In this many steps, and no fewer.
    WinsIn(usize),
    /// The strategy takes at most this many steps. Another one may be faster.
    WinsWithin(usize),
    /// No number of steps is known that would be worth showing.
    Wins,
    Loses,
}

impl Rank {
    /// The round in which the state joins the winning region, if it does and that is known.
    pub fn exactly(self) -> Option<usize> {
        match self {
            Rank::WinsIn(steps) => Some(steps),
            _ => None,
        }
    }
}

/// The step that the user is about to play.
#[derive(Clone, Debug)]
pub struct Prompt {
    /// What the engine has already set, if its side moves first.
    pub given: Option<Vec<String>>,
    /// As the system: what this step will claim to know, in words.
    pub claims: Vec<String>,
    /// As the environment: the moves that keep the assumptions, unless there are too many to list.
    pub admissible: Option<Vec<Case>>,
    /// As the environment: the move that keeps the assumptions and delays the system most. As the
    /// system with hints: a move that wins.
    pub best: Option<Vec<String>>,
    /// With hints: the most steps that the system then needs, this one included, if that is known.
    pub steps_to_win: Option<usize>,
    /// If the system has held this belief before: after how many steps. It is going round in a loop.
    pub repeats: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Won,
    /// With the part of the formula that the history breaks.
    Lost(Option<Breach>),
}

/// How the user, as the system, threw away a won game.
#[derive(Clone, Debug, PartialEq)]
pub enum Mistake {
    /// At the step with this position, these outputs would have kept the win.
    Move(usize, Vec<String>),
    /// The game was won only by stopping after the step with this position.
    PlayedOn(usize),
    StoppedEarly,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Divergence {
    /// The system had stopped.
    EndedSooner,
    /// With the system's outputs as they now are, the next observation would break the assumptions.
    Impossible,
}

impl Script {
    pub(super) fn sets_hidden(&self) -> bool {
        self.has_hidden && self.play.side == Player::Environment
    }
}
