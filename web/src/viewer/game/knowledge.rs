//! What the system knows, as a board and in words.

use halflight_engine::workbench::{Case, Possible, Tense, Values};
use halflight_engine::{Domain, Player, Role};

use super::Moment;
use super::draft::Draft;
use super::overlay;
use crate::protocol::{Knowledge, Strip};
use crate::scene::count;
use crate::viewer::board::Piece;
use crate::viewer::sketch::whole_cases;
use crate::viewer::words;

const MAX_STRIPS: usize = 8;
const MAX_LINES_OF_FACTS: usize = 40;
const MAX_LISTED_CASES: usize = 12;
/// A variable with up to this many values gives a position one strip for each.
const MAX_LAYERS: usize = 3;
const MAX_NAMED_VALUES: usize = 8;
const MAX_SAID_FACTS: usize = 4;

/// The pieces that the board shows: the hidden state, or else whatever is hidden; and whatever has a
/// look of its own.
fn shown(moment: Moment) -> Vec<Piece> {
    let (board, state) = (moment.board, &moment.record.outlook.state.hidden);
    let is_shown = |piece: &&Piece| {
        let first = piece.quantities()[0];
        let is_past = moment.record.outlook.tense == Tense::Past;
        matches!(piece, Piece::Map(_))
            || piece.quantities().iter().any(|at| state.contains(at))
            || (state.is_empty() && board.quantity(first).role == Role::Hidden)
            || (is_past && board.shape(first) == "plate")
    };
    let spread = |piece: &Piece| match *piece {
        Piece::Single(at) if board.quantity(at).size() <= MAX_NAMED_VALUES => {
            Piece::Track(at, board.quantity(at).size())
        }
        _ => piece.clone(),
    };
    board
        .pieces
        .iter()
        .filter(is_shown)
        .map(spread)
        .take(MAX_STRIPS + board.facts().count().min(MAX_LINES_OF_FACTS))
        .collect()
}

/// The second variable of a board that has only a position and a variable with few values, such as
/// which coin is false and whether it is heavy.
fn layered(moment: Moment, all: &[Piece], possible: &Possible) -> Option<usize> {
    let size = |at: usize| moment.board.quantity(at).size();
    match *all {
        [Piece::Track(place, _), Piece::Track(layer, _)]
            if size(layer) <= MAX_LAYERS && size(place) > size(layer) && !possible.is_cut =>
        {
            Some(layer)
        }
        _ => None,
    }
}

/// The position, among the cases in which the other variable has this value.
fn layer(moment: Moment, piece: &Piece, cases: &[Case], (at, value): (usize, usize)) -> Strip {
    let (board, place) = (moment.board, piece.quantities()[0]);
    let fitting = cases
        .iter()
        .filter(|case| board.values(case, at).contains(value));
    let places = fitting.fold(Values::default(), |all, case| {
        all.union(&board.values(case, place))
    });
    let is_unsure = board.values(&board.hull(cases), at).count() > 1;
    let mut strip = Strip::of(board, piece, &vec![(place, places)]);
    let condition = words::phrases(board, &[(at, Values::one(value))])
        .remove(0)
        .0;
    for square in strip.rows.iter_mut().flatten() {
        square.label = format!("{condition}, {}", square.label);
        if is_unsure && square.class == "on" {
            (square.class, square.label) =
                ("maybe".into(), square.label.replace("certain", "possible"));
        }
    }
    Strip {
        name: format!("{}, {condition}", strip.name),
        ..strip
    }
}

fn strip(moment: Moment, piece: &Piece, cases: &[Case]) -> Strip {
    let (board, &Piece::Single(at)) = (moment.board, piece) else {
        return Strip::among(moment.board, piece, cases);
    };
    let known: Case = board
        .hull(cases)
        .into_iter()
        .filter(|fact| fact.0 == at)
        .collect();
    let said = words::phrases(board, &known).pop();
    Strip {
        text: said.map_or("anything".into(), |said| said.0),
        ..Strip::empty(board, piece)
    }
}

/// Shows the true values, which the system cannot tell, on a piece's strip.
fn reveal(moment: Moment, piece: &Piece, strip: &mut Strip, letter: &[bool]) {
    let truth = moment
        .board
        .vocabulary
        .case(letter, &[Role::Hidden, Role::Observable, Role::Output]);
    let truly = Strip::of(moment.board, piece, &truth).rows;
    if let Piece::Facts(_) = piece {
        let holds = |text: &str| {
            truly[0]
                .iter()
                .any(|each| each.class == "on" && each.text == text)
        };
        for square in strip.rows[0]
            .iter_mut()
            .filter(|each| each.class == "maybe" && holds(&each.text))
        {
            square.class += " truth";
            square.label += ", really true";
        }
        return;
    }
    for (square, truly) in strip
        .rows
        .iter_mut()
        .flatten()
        .zip(truly.into_iter().flatten())
    {
        let is_array = matches!(piece, Piece::Array(_));
        if square.class.ends_with("maybe") && (is_array || truly.class.ends_with("on")) {
            square.class += " truth";
            square.label += &format!(
                ", really {}",
                if is_array {
                    truly.label.rsplit(": ").next().unwrap_or_default()
                } else {
                    "so"
                }
            );
            if !matches!(piece, Piece::Map(_)) {
                square.text = truly.text;
            }
        }
    }
}

fn board(moment: Moment, possible: &Possible, draft: Option<&Draft>) -> Vec<Strip> {
    let (record, request, board) = (moment.record, moment.request, moment.board);
    let last = record
        .rounds
        .last()
        .filter(|_| record.outlook.tense == Tense::Past);
    let mut cases = whole_cases(possible, &|_| true);
    for (round, case) in last.into_iter().cycle().zip(&mut cases) {
        case.extend(board.vocabulary.case(&round.letter, &[Role::Output]));
    }
    let truth = match (last, draft) {
        _ if !request.shows_hidden => None,
        (Some(round), _) => Some(&round.letter),
        (None, draft) => draft
            .filter(|_| moment.roles.contains(&Role::Hidden))
            .map(|draft| &draft.letter),
    };
    // Each strip, with its piece and whether the true world is on it.
    let all = shown(moment);
    let strips: Vec<(&Piece, Strip, bool)> = match layered(moment, &all, possible) {
        Some(at) => {
            let quantity = board.quantity(at);
            let mut values: Vec<_> = (0..quantity.size()).collect();
            if quantity.variable.domain == Domain::Boolean {
                values.reverse();
            }
            let is_true =
                |value| truth.is_some_and(|letter| quantity.position_in(letter) == Some(value));
            let one = |value| {
                (
                    &all[0],
                    layer(moment, &all[0], &cases, (at, value)),
                    is_true(value),
                )
            };
            values.into_iter().map(one).collect()
        }
        None => all
            .iter()
            .map(|piece| (piece, strip(moment, piece, &cases), true))
            .collect(),
    };
    let is_alone = strips.iter().all(|each| *each.0 == all[0]);
    let finish = |(piece, mut strip, has_truth): (&Piece, Strip, bool)| {
        if let Some(letter) = truth.filter(|_| has_truth) {
            reveal(moment, piece, &mut strip, letter);
        }
        if let Piece::Track(at, columns) = *piece
            && columns == board.quantity(at).size()
        {
            for (position, square) in strip.rows[0].iter_mut().enumerate() {
                square.text = words::value(board.quantity(at), position);
            }
        }
        if let Some(draft) = draft.filter(|_| !strip.rows.is_empty()) {
            overlay::mark(moment, piece, &mut strip, draft, is_alone);
        }
        strip
    };
    strips.into_iter().map(finish).collect()
}

/// The pieces in which the possible cases differ.
fn undecided<'a>(moment: Moment<'a>, cases: &[Case]) -> Vec<&'a Piece> {
    let varying = moment.board.varying(cases);
    let varies = |piece: &&Piece| piece.quantities().iter().any(|at| varying.contains(at));
    moment.board.pieces.iter().filter(varies).collect()
}

/// The combinations that are possible, as far as the `told` pieces go.
fn cases(moment: Moment, possible: &Possible, told: &[&Piece]) -> Vec<Vec<Strip>> {
    let board = moment.board;
    let strip = |piece: &Piece, case: &Case| {
        if board.is_sketched(piece, case) && !matches!(piece, Piece::Map(_)) {
            return Some(Strip::of(board, piece, case));
        }
        let own: Case = case
            .iter()
            .filter(|fact| piece.quantities().contains(&fact.0))
            .cloned()
            .collect();
        let said: Vec<_> = words::phrases(board, &own)
            .into_iter()
            .map(|phrase| phrase.0)
            .collect();
        (!said.is_empty()).then(|| Strip::saying(said.join(", "), "hidden"))
    };
    let cases = possible.cases.iter().take(MAX_LISTED_CASES);
    cases
        .map(|case| told.iter().filter_map(|piece| strip(piece, case)).collect())
        .collect()
}

fn situation(moment: Moment) -> Option<&'static str> {
    let (last, is_system) = (
        moment.record.rounds.last()?,
        moment.side() == Player::System,
    );
    Some(match () {
        _ if last.breaks_assumptions && last.may_stop => {
            "The system knows that an **assumption** has been broken, so it may stop and win."
        }
        _ if last.is_settled => "The system knows that it has won.",
        _ if last.may_stop => {
            "Every **history** that fits satisfies the formula, so the system may stop and win."
        }
        _ if moment.record.ending.is_some() => return None,
        _ if is_system => "You cannot be sure yet that the formula holds.",
        _ => "The system cannot be sure yet that the formula holds.",
    })
}

/// Some facts for a sentence. Of many, the most telling are said, and the board shows the rest.
fn briefly(moment: Moment, facts: &Case) -> String {
    let mut phrases = words::phrases(moment.board, facts);
    if phrases.len() <= MAX_SAID_FACTS + 1 {
        return words::listed_as_code(phrases);
    }
    phrases.sort_by_key(|phrase| phrase.0.contains(['≠', '¬']));
    let more = phrases.split_off(MAX_SAID_FACTS).len();
    format!(
        "{}, and {more} more such facts",
        words::listed_as_code(phrases)
    )
}

/// What the system has deduced, and what more it can tell of the histories that are not yet won.
fn deductions(moment: Moment, step: usize) -> Vec<String> {
    let (vocabulary, outlook) = (&moment.board.vocabulary, &moment.record.outlook);
    let hidden = |possible: &Possible| -> Case {
        let is_told = |at: &usize| match &outlook.state.hidden[..] {
            [] => vocabulary.quantities[*at].role == Role::Hidden,
            state => state.contains(at),
        };
        possible
            .facts
            .iter()
            // Of many facts, only the true ones are worth saying.
            .filter(|(at, values)| {
                is_told(at) && (values.contains(1) || !moment.board.is_fact(*at))
            })
            .cloned()
            .collect()
    };
    let Some(assumed) = &outlook.assumed else {
        return Vec::new();
    };
    let (known, mut sentences) = (hidden(assumed), Vec::new());
    let knows = match moment.side() {
        Player::System => "You know",
        Player::Environment => "The system knows",
    };
    let had = match outlook.tense {
        Tense::Past => "had",
        Tense::Future => "will have",
    };
    let mut earlier = moment.record.rounds.iter().enumerate().rev();
    if !known.is_empty() {
        let known = briefly(moment, &known);
        sentences.push(format!("{knows} that step {step} {had} {known}."));
    } else if let Some((at, round)) = earlier.find(|(_, round)| !round.known.is_empty())
        && outlook.state.hidden.is_empty()
    {
        let known = briefly(moment, &round.known);
        sentences.push(format!("{knows} that step {} had {known}.", at + 1));
    }
    let further: Case = outlook
        .open
        .iter()
        .flat_map(hidden)
        .filter(|fact| !known.contains(fact))
        .collect();
    if !further.is_empty() {
        sentences.push(format!(
            "Unless the game is won already, step {step} {had} {}.",
            briefly(moment, &further)
        ));
    }
    sentences
}

pub(super) fn of(moment: Moment, draft: Option<&Draft>) -> Knowledge {
    let outlook = &moment.record.outlook;
    let step = moment.record.rounds.len() + usize::from(outlook.tense == Tense::Future);
    let mut knowledge = Knowledge {
        sentences: Vec::from_iter(situation(moment).map(str::to_owned)),
        ..Knowledge::default()
    };
    let possible = outlook.open.as_ref().or(outlook.assumed.as_ref());
    let Some(possible) = possible.filter(|_| !shown(moment).is_empty()) else {
        return knowledge;
    };
    let unless = if outlook.may_have_won && outlook.open.is_some() {
        ", unless already won"
    } else {
        ""
    };
    let tense = if outlook.tense == Tense::Future {
        "may hold in"
    } else {
        "may have held in"
    };
    knowledge.title = format!("What {tense} step {step}{unless}");
    knowledge.count = possible.count.map(|cases| count(cases as usize, "case"));
    knowledge.board = board(moment, possible, draft);
    if !moment.board.shows_exactly(&possible.cases)
        && layered(moment, &shown(moment), possible).is_none()
        && moment.board.facts().next().is_none()
    {
        let told = undecided(moment, &possible.cases);
        let name = |piece: &&Piece| match piece {
            Piece::Map(_) => "position".into(),
            _ => moment.board.name(piece),
        };
        let names: Vec<_> = told.iter().map(name).collect();
        knowledge.cases_of = match names.len() {
            ..=MAX_SAID_FACTS => names.join(", "),
            many => format!("{many} variables"),
        };
        knowledge.cases = cases(moment, possible, &told);
        knowledge.has_more_cases = possible.is_cut || possible.cases.len() > MAX_LISTED_CASES;
    }
    knowledge.sentences.extend(deductions(moment, step));
    knowledge
}
