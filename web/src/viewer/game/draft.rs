//! The move being put together.

use halflight_engine::Player;
use halflight_engine::workbench::{Case, Prompt, Quantity, Referee};

use super::Moment;
use crate::protocol::Touch;
use crate::viewer::Inspected;

pub(super) struct Draft {
    /// With whatever the engine has set already.
    pub(super) letter: Vec<bool>,
    /// Whether it keeps the system's invariants, or the environment's assumptions.
    pub(super) is_allowed: bool,
    /// The quantities that the user has changed.
    touched: Vec<usize>,
}

fn set(letter: &mut [bool], quantity: &Quantity, position: usize) {
    for (bit, value) in quantity.encode(position.min(quantity.size() - 1)) {
        letter[bit] = value;
    }
}

impl Draft {
    /// A letter, with the user's changes to the variables that they set.
    pub(super) fn from(moment: Moment, mut letter: Vec<bool>) -> Draft {
        let mut touched = Vec::new();
        let changes = moment
            .request
            .touches
            .iter()
            .flat_map(|&touch| match touch {
                Touch::Set(at, position) => vec![(at, Some(position))],
                Touch::Cycle(at) => vec![(at, None)],
                Touch::Place(both) => both.map(|(at, position)| (at, Some(position))).into(),
            });
        for (at, position) in changes {
            let quantity = moment.board.vocabulary.quantities.get(at);
            let Some(quantity) = quantity.filter(|each| moment.roles.contains(&each.role)) else {
                continue;
            };
            let next = || Some((quantity.position_in(&letter)? + 1) % quantity.size());
            let position = position.or_else(next).unwrap_or(0);
            set(&mut letter, quantity, position);
            touched.push(at);
        }
        Draft {
            letter,
            is_allowed: true,
            touched,
        }
    }

    /// The system's variables start at their idle values, or else at those of its last move. The
    /// environment's start at the hardest observation, and any that the user has not changed give
    /// way, if need be, so that the move keeps the assumptions.
    pub(super) fn new(moment: Moment, prompt: &Prompt, referee: &mut Referee) -> Inspected<Draft> {
        let vocabulary = &moment.board.vocabulary;
        let given = prompt.given.as_deref().unwrap_or_default();
        let own = vocabulary
            .declared(true)
            .filter(|(_, each)| moment.roles.contains(&each.role));
        if moment.side() == Player::System {
            let mut letter = vocabulary.letter(given);
            for (_, quantity) in own {
                let last = || quantity.position_in(&moment.record.rounds.last()?.letter);
                set(
                    &mut letter,
                    quantity,
                    quantity.idle().or_else(last).unwrap_or(0),
                );
            }
            let mut draft = Draft::from(moment, letter);
            draft.is_allowed = referee.keeps_invariants(&draft.letter)?;
            return Ok(draft);
        }
        let hardest = prompt.best.as_deref().unwrap_or_default();
        let mut draft = Draft::from(moment, vocabulary.letter(&[given, hardest].concat()));
        if moment.request.any_move {
            draft.touched.extend(own.map(|(at, _)| at));
        }
        match referee.nearest_move(moment.record, &draft.letter, &draft.touched, moment.roles)? {
            Some(letter) => draft.letter = letter,
            None => draft.is_allowed = false,
        }
        Ok(draft)
    }
}

/// A random move, from the request's seed. It keeps the assumptions, if the moves that do are
/// known.
pub(super) fn random(moment: Moment, prompt: &Prompt) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(
        u64::from(moment.request.seed) + moment.record.rounds.len() as u64,
    );
    let (board, anything) = (moment.board, Case::new());
    let case = prompt
        .admissible
        .as_ref()
        .and_then(|admissible| random.choice(admissible))
        .unwrap_or(&anything);
    let mut letter = board.vocabulary.letter(&[]);
    for (at, quantity) in board.vocabulary.declared(true) {
        let ranges = board.values(case, at).0;
        let (low, high) = ranges[random.usize(..ranges.len())];
        set(&mut letter, quantity, random.usize(low..=high));
    }
    moment.own_items(&letter)
}
