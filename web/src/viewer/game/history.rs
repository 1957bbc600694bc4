//! The steps so far: a row for each, and a column for each piece.

use halflight_engine::workbench::{Case, Round, Values};
use halflight_engine::{Domain, Role};

use super::Moment;
use crate::protocol::Strip;
use crate::viewer::board::{Piece, pieces};
use crate::viewer::words;

const MAX_COLUMNS: usize = 40;
const MAX_ROWS: usize = 60;

fn cell(moment: Moment, piece: &Piece, round: &Round) -> Strip {
    let (board, first) = (moment.board, piece.quantities()[0]);
    let (quantity, plain) = (board.quantity(first), Strip::empty(board, piece));
    let is_seen = quantity.role != Role::Hidden || moment.request.shows_hidden;
    let value = |at| {
        Some((
            at,
            Values::one(board.quantity(at).position_in(&round.letter)?),
        ))
    };
    let case: Case = match is_seen {
        true => piece.quantities().into_iter().filter_map(value).collect(),
        false => round.known.clone(),
    };
    if let Piece::Facts(facts) = piece {
        let holding = facts
            .possible(board, &case)
            .into_iter()
            .filter(|fact| fact.1);
        let values: Vec<_> = holding.map(|(at, _)| facts.value(board, at)).collect();
        let text = match values.is_empty() {
            true if is_seen => "none".into(),
            true => "?".into(),
            false => values.join(", "),
        };
        return Strip::saying(text, "hidden");
    }
    if let Piece::Array(rows) = piece {
        if rows.len() > 1 && quantity.variable.domain == Domain::Boolean && is_seen {
            let holding = rows
                .concat()
                .into_iter()
                .map(|at| &board.quantity(at).variable)
                .filter(|each| round.letter[each.bits[0]]);
            let places: Vec<_> = holding
                .map(|each| format!("{:?}", each.array().1).replace(' ', ""))
                .collect();
            return Strip {
                text: places.join(" ").replace('[', "(").replace(']', ")"),
                ..plain
            };
        }
        let mut strip = Strip::of(board, piece, &case);
        for (square, at) in strip.rows.iter_mut().flatten().zip(piece.quantities()) {
            if board
                .values(&case, at)
                .only()
                .is_some_and(|only| board.quantity(at).idle() == Some(only))
            {
                square.class = "off".into();
            }
        }
        return strip;
    }
    let holding = || {
        let members = (0..quantity.size()).filter(|&at| round.letter[quantity.variable.bits[at]]);
        format!(
            "{{{}}}",
            members
                .map(|at| words::value(quantity, at))
                .collect::<Vec<_>>()
                .join(", ")
        )
    };
    let text = match case
        .iter()
        .find(|fact| fact.0 == first)
        .and_then(|fact| fact.1.only())
    {
        Some(position) => words::value(quantity, position),
        None if is_seen => holding(),
        None => "?".into(),
    };
    Strip { text, ..plain }
}

/// The columns' headings, and the latest rows.
pub(super) fn table(moment: Moment) -> (Vec<Strip>, Vec<Vec<Strip>>) {
    let (vocabulary, rounds) = (&moment.board.vocabulary, &moment.record.rounds);
    let with = |role| {
        vocabulary
            .declared(true)
            .filter(move |&(at, each)| each.role == role && !moment.board.is_fact(at))
            .map(|(at, _)| at)
    };
    let mut columns = pieces(
        vocabulary,
        [Role::Output, Role::Observable, Role::Hidden]
            .into_iter()
            .flat_map(with),
    );
    let groups = moment.board.facts().filter(|facts| facts.is_exclusive);
    columns.extend(groups.cloned().map(Piece::Facts));
    columns.truncate(MAX_COLUMNS);
    let claims_in = |round: &Round| {
        words::claims(
            moment.board,
            &vocabulary.case(&round.letter, &[Role::Output]),
        )
    };
    let has_claims = rounds.iter().any(|round| !claims_in(round).is_empty());
    let row = |round: &Round| {
        let claimed = has_claims.then(|| Strip::saying(claims_in(round).join(", "), "output"));
        columns
            .iter()
            .map(|piece| cell(moment, piece, round))
            .chain(claimed)
            .collect()
    };
    let claims = has_claims.then(|| Strip {
        name: "claim".into(),
        ..Strip::saying(String::new(), "output")
    });
    let headings = columns
        .iter()
        .map(|piece| Strip::empty(moment.board, piece))
        .chain(claims)
        .collect();
    (
        headings,
        rounds[rounds.len().saturating_sub(MAX_ROWS)..]
            .iter()
            .map(row)
            .collect(),
    )
}
