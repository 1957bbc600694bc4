//! What is asked and said about a play.

use halflight_engine::workbench::Script;
use halflight_engine::{Breach, Move};
use serde::{Deserialize, Serialize};

/// A play, and how the user is looking at it.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PlayRequest {
    pub script: Script,
    /// What the user has done to the next move so far.
    pub touches: Vec<Touch>,
    pub shows_hidden: bool,
    /// Whether a one-hot group's members are set one by one, and nothing is changed to keep the
    /// assumptions.
    pub any_move: bool,
    /// Whether to say what the next move leads to.
    pub explains: bool,
    pub seed: u32,
}

/// By the position of a quantity in the vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Touch {
    /// With the position of the value.
    Set(usize, usize),
    /// On to its next value.
    Cycle(usize),
    /// Sets a row and a column at once.
    Place([(usize, usize); 2]),
}

#[derive(Serialize, Deserialize)]
pub struct Game {
    /// One for each move that was played.
    pub replies: Vec<Move>,
    /// Why the play is not as its link had it.
    pub notice: Option<String>,
    /// There is none once the system has stopped.
    pub turn: Option<Turn>,
    pub is_won: bool,
    pub breach: Option<Breach>,
    pub mistake: Option<String>,
    pub knowledge: Knowledge,
    pub why: Option<Why>,
    /// These two are SVG.
    pub balance: Option<String>,
    pub network: Option<String>,
    /// The headings of `history`, which has a row for each of the latest steps.
    pub columns: Vec<Strip>,
    pub history: Vec<Vec<Strip>>,
    pub has_hidden: bool,
    /// Whether some hidden input lasts from step to step.
    pub has_secret: bool,
    pub has_groups: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Turn {
    pub prompt: String,
    pub controls: Vec<Strip>,
    /// The move that the controls show.
    pub draft: Vec<String>,
    pub caution: Option<String>,
    pub hint: Option<Hint>,
    /// Whether stopping now would win.
    pub may_stop: bool,
    pub is_looping: bool,
    /// These two are for autoplay.
    pub best: Option<Vec<String>>,
    pub random: Vec<String>,
}

impl Turn {
    pub fn chosen(&self) -> Move {
        Move {
            on: self.draft.clone(),
            stop: false,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Hint {
    pub text: String,
    pub items: Option<Vec<String>>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Knowledge {
    /// Which step the board is about.
    pub title: String,
    /// How many worlds it shows, in words.
    pub count: Option<String>,
    pub board: Vec<Strip>,
    /// The combinations that are possible, where the board alone would not tell.
    pub cases: Vec<Vec<Strip>>,
    /// The variables that those are about.
    pub cases_of: String,
    pub has_more_cases: bool,
    pub sentences: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Why {
    /// For proposing a move of the system, where the user plays the environment.
    pub controls: Vec<Strip>,
    pub moves: Vec<ExaminedMove>,
}

#[derive(Serialize, Deserialize)]
pub struct ExaminedMove {
    /// Whose move it is.
    pub title: String,
    pub outputs: String,
    pub wins: Option<bool>,
    pub reason: String,
    pub outcomes: Vec<Consequence>,
}

/// What one observation leaves.
#[derive(Serialize, Deserialize)]
pub struct Consequence {
    pub observation: String,
    pub count: String,
    pub board: Vec<Vec<Strip>>,
    /// Whether and how fast it is won, and the CSS class for that.
    pub prospect: String,
    pub class: String,
}

/// A variable or an array: as squares, as a number to type, or as text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Strip {
    pub name: String,
    pub class: String,
    pub rows: Vec<Vec<Square>>,
    pub dial: Option<Dial>,
    pub text: String,
    /// What its squares show, if they do not say so one by one.
    pub words: String,
    /// What the marks on a map stand for, each with its CSS classes.
    pub key: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Square {
    pub text: String,
    pub class: String,
    /// For those who cannot see it; if empty, its text serves.
    pub label: String,
    /// Written beneath it.
    pub index: String,
    /// Marks the system's move, perhaps with its value.
    pub badge: Option<String>,
    pub touch: Option<Touch>,
    /// Whether that touch is a whole move.
    pub plays: bool,
    pub is_pressed: Option<bool>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dial {
    pub quantity: usize,
    pub low: i64,
    pub high: i64,
    pub value: i64,
}
