//! The system's move, marked on the board, where the user can also make it.

use halflight_engine::workbench::{Grid, Quantity, Values};
use halflight_engine::{Domain, Role};

use super::Moment;
use super::controls::own_pieces;
use super::draft::Draft;
use crate::protocol::{Square, Strip, Touch};
use crate::viewer::board::{Piece, pieces};
use crate::viewer::map::{Place, Token};

impl Moment<'_> {
    /// Whether the draft says what this role does in the coming step.
    fn has_drafted(self, role: Role) -> bool {
        let is_given = self
            .record
            .prompt
            .as_ref()
            .is_some_and(|prompt| prompt.given.is_some());
        self.roles.contains(&role) || (role == Role::Output && is_given)
    }
}

/// Outlines the squares on which some tokens stand. If the user moves just one of those tokens, a click
/// on a square moves it there.
fn mark_tokens<'a>(
    moment: Moment,
    tokens: &[Token],
    squares: impl Iterator<Item = (&'a mut Square, Place)>,
    draft: &Draft,
) {
    let board = moment.board;
    let marked: Vec<_> = tokens
        .iter()
        .filter(|token| moment.has_drafted(token.role(board)))
        .collect();
    let own: Vec<_> = tokens
        .iter()
        .filter(|token| moment.roles.contains(&token.role(board)))
        .collect();
    let is_whole_move = own_pieces(moment)
        .iter()
        .flat_map(Piece::quantities)
        .count()
        == 2;
    for (square, place) in squares {
        for token in &marked {
            let drafted = token
                .quantities()
                .map(|at| board.quantity(at).position_in(&draft.letter));
            if token
                .positions_at(board, place)
                .is_some_and(|positions| positions.map(Some) == drafted)
            {
                square.badge = Some(String::new());
                square.label += &format!("; {} set here", token.name(board));
            }
        }
        if let [token] = own[..]
            && let Some([y, x]) = token.positions_at(board, place)
        {
            square.touch = Some(Touch::Place([(token.row, y), (token.column, x)]));
            square.plays = is_whole_move;
        }
    }
}

/// For each square of a piece, the position of the value of `moved` that picks it.
fn positions(
    moment: Moment,
    piece: &Piece,
    squares: usize,
    moved: &Quantity,
) -> Vec<Option<usize>> {
    match *piece {
        // On a row of values, a move goes by its value, even if its type starts elsewhere.
        Piece::Track(at, columns) if columns == squares => {
            let value = |position| {
                moment
                    .board
                    .quantity(at)
                    .variable
                    .domain
                    .value(position)
                    .to_string()
            };
            (0..squares)
                .map(|square| moved.variable.domain.position(&value(square)))
                .collect()
        }
        _ => (0..squares).map(Some).collect(),
    }
}

/// The one output that belongs on a piece: the one that the formula compares with it, or else, on a piece
/// that is alone on the board, the one that has its shape.
fn output_on(
    moment: Moment,
    piece: &Piece,
    shape: (usize, usize),
    is_alone: bool,
) -> Option<Piece> {
    let board = moment.board;
    if let Piece::Track(at, _) = *piece {
        let mut compared = board.compared_with(at);
        compared.retain(|&other| board.quantity(other).role == Role::Output);
        match compared[..] {
            _ if board.quantity(at).variable.domain == Domain::Boolean => return None,
            [only] => return Some(Piece::Single(only)),
            _ => {}
        }
    }
    let is_alike = |other: &Piece| match other {
        Piece::Array(members) => {
            (members.len(), members[0].len()) == shape
                && board.quantity(members[0][0]).idle().is_some()
        }
        other => {
            let quantity = board.quantity(other.quantities()[0]);
            quantity.size() == shape.0 * shape.1
                && (quantity.is_one_hot() || matches!(quantity.variable.domain, Domain::Range(..)))
        }
    };
    let outputs = board
        .vocabulary
        .declared(!moment.request.any_move)
        .filter(|(_, each)| each.role == Role::Output);
    let mut alike = pieces(&board.vocabulary, outputs.map(|(at, _)| at));
    alike.retain(|other| is_alike(other) && board.shape(other.quantities()[0]) != "plate");
    // Among several pieces, a likeness of shape is too often an accident.
    alike.pop().filter(|_| alike.is_empty() && is_alone)
}

fn mark_piece(moment: Moment, piece: &Piece, moved: &Piece, strip: &mut Strip, draft: &Draft) {
    let (board, own, quantities) = (moment.board, own_pieces(moment), moved.quantities());
    let is_own = own
        .iter()
        .any(|own| own.quantities().contains(&quantities[0]));
    if !moment.has_drafted(board.quantity(quantities[0]).role) {
        return;
    }
    let squares: Vec<_> = strip.rows.iter_mut().flatten().collect();
    if let Piece::Array(_) = moved {
        for (square, at) in squares.into_iter().zip(quantities) {
            let quantity = board.quantity(at);
            let position = quantity
                .position_in(&draft.letter)
                .filter(|&position| quantity.idle() != Some(position));
            square.badge = position.map(|position| match quantity.variable.domain {
                Domain::Boolean => String::new(),
                _ => board.member(at, &Values::one(position)).text,
            });
            square.touch = is_own.then_some(Touch::Cycle(at));
        }
        return;
    }
    let (at, quantity) = (quantities[0], board.quantity(quantities[0]));
    let positions = positions(moment, piece, squares.len(), quantity);
    for (square, position) in squares.into_iter().zip(positions) {
        let Some(position) = position else { continue };
        square.badge = (quantity.position_in(&draft.letter) == Some(position)).then(String::new);
        square.touch = is_own.then_some(Touch::Set(at, position));
        square.plays = own.iter().flat_map(Piece::quantities).count() == 1;
    }
}

/// The pairs of outputs that index an array, as in `mine[row][col]`.
fn tokens_on_array(moment: Moment, piece: &Piece) -> Vec<Token> {
    let (board, name) = (moment.board, moment.board.name(piece));
    let lookups = board
        .scenery
        .lookups
        .iter()
        .filter(|lookup| lookup.grid == Grid::Array && lookup.name == name);
    let tokens = lookups.filter_map(|lookup| board.token_of(lookup));
    tokens
        .filter(|token| token.role(board) == Role::Output)
        .collect()
}

pub(super) fn mark(
    moment: Moment,
    piece: &Piece,
    strip: &mut Strip,
    draft: &Draft,
    is_alone: bool,
) {
    let board = moment.board;
    match piece {
        Piece::Facts(_) => {}
        Piece::Map(map) => {
            // Whoever picks a secret puts it on the map.
            let secrets = map
                .tokens
                .iter()
                .filter(|token| token.role(board) == Role::Hidden);
            let tokens: Vec<_> = map
                .moves
                .iter()
                .chain(secrets.filter(|_| moment.record.rounds.is_empty()))
                .copied()
                .collect();
            let places = map.squares(board, &[Vec::new()]).into_iter().flatten();
            let squares = strip.rows.iter_mut().flatten().zip(places);
            mark_tokens(
                moment,
                &tokens,
                squares.filter_map(|(square, own)| Some((square, own.place?))),
                draft,
            );
        }
        _ if own_pieces(moment).contains(piece) => mark_piece(moment, piece, piece, strip, draft),
        Piece::Array(_) if let tokens @ [_, ..] = &tokens_on_array(moment, piece)[..] => {
            let rows = strip.rows.iter_mut().zip(0..);
            let squares = rows.flat_map(|(row, y)| {
                row.iter_mut()
                    .zip(0..)
                    .map(move |(square, x)| (square, [y, x]))
            });
            mark_tokens(moment, tokens, squares, draft);
        }
        _ => {
            if let Some(moved) = output_on(
                moment,
                piece,
                (strip.rows.len(), strip.rows[0].len()),
                is_alone,
            ) {
                mark_piece(moment, piece, &moved, strip, draft);
            }
        }
    }
}
