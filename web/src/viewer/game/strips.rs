//! From a piece of the board to the strip of squares that the page shows.

use halflight_engine::workbench::Case;

use crate::protocol::{Square, Strip};
use crate::scene::{Cell, Item, Row};
use crate::viewer::board::{Board, Piece};
use crate::viewer::{map, words};

impl Square {
    pub(super) fn of(Cell { text, class }: Cell, label: String) -> Square {
        Square {
            text,
            class,
            label,
            ..Square::default()
        }
    }
}

impl Strip {
    pub(super) fn empty(board: &Board, piece: &Piece) -> Strip {
        Strip {
            name: board.name(piece),
            class: board.class(piece),
            ..Strip::default()
        }
    }

    /// A row of a small board.
    pub(in crate::viewer) fn line(row: Row) -> Vec<Strip> {
        let strip = |item| match item {
            Item::Text { text, class, .. } => Strip::saying(text, &class),
            Item::Grid {
                cells,
                class,
                words,
            } => {
                let squares = |row: Vec<Cell>| {
                    row.into_iter()
                        .map(|cell| Square::of(cell, String::new()))
                        .collect()
                };
                Strip {
                    rows: cells.into_iter().map(squares).collect(),
                    class,
                    words,
                    ..Strip::default()
                }
            }
        };
        row.into_iter().map(strip).collect()
    }

    pub(super) fn of(board: &Board, piece: &Piece, case: &Case) -> Strip {
        Strip::among(board, piece, std::slice::from_ref(case))
    }

    /// A piece as it may be in some cases, with each square put in words for those who cannot see it.
    pub(super) fn among(board: &Board, piece: &Piece, cases: &[Case]) -> Strip {
        let case = &board.hull(cases);
        match piece {
            Piece::Map(map) => {
                let line = |row: Vec<map::Square>| {
                    row.into_iter()
                        .map(|each| Square::of(each.cell, each.label))
                        .collect()
                };
                return Strip {
                    rows: map.squares(board, cases).into_iter().map(line).collect(),
                    key: map.key(board),
                    ..Strip::empty(board, piece)
                };
            }
            Piece::Facts(facts) => {
                let squares = facts.squares(board, case).into_iter();
                return Strip {
                    rows: vec![
                        squares
                            .map(|(cell, label)| Square::of(cell, label))
                            .collect(),
                    ],
                    ..Strip::empty(board, piece)
                };
            }
            _ => {}
        }
        let label = |row: usize, column: usize, cell: &Cell| match piece {
            Piece::Array(rows) => {
                let (quantity, values) = (
                    board.quantity(rows[row][column]),
                    board.values(case, rows[row][column]),
                );
                let value = values.only().map_or("not known".into(), |position| {
                    words::value(quantity, position)
                });
                format!("{}: {value}", words::name(quantity))
            }
            _ => {
                let place = match *piece {
                    Piece::Track(at, columns) => format!(
                        "{} = {}",
                        board.name(piece),
                        words::value(board.quantity(at), row * columns + column)
                    ),
                    _ => board.name(piece),
                };
                let states = [
                    ("on", "certain"),
                    ("maybe", "possible"),
                    ("off", "ruled out"),
                ];
                let state = states.iter().find(|state| cell.class.ends_with(state.0));
                format!("{place}: {}", state.map_or("", |state| state.1))
            }
        };
        let line = |(row, cells): (usize, Vec<Cell>)| {
            let square = |(column, cell)| {
                let label = label(row, column, &cell);
                Square::of(cell, label)
            };
            cells.into_iter().enumerate().map(square).collect()
        };
        Strip {
            rows: board
                .cells(piece, cases)
                .into_iter()
                .enumerate()
                .map(line)
                .collect(),
            ..Strip::empty(board, piece)
        }
    }

    /// Words in place of squares.
    pub(super) fn saying(text: String, class: &str) -> Strip {
        Strip {
            text,
            class: class.into(),
            ..Strip::default()
        }
    }
}
