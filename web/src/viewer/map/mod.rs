//! A grid with everything that stands on it. Each thing is a pair of numbers: its row and its column.

mod finding;

use halflight_engine::workbench::{Case, Quantity};
use halflight_engine::{Domain, Role};

use super::board::Board;
use super::words;
use crate::scene::{Cell, role_class};

const WALL: char = '#';
const FLOOR: char = '.';
/// The first token is a dot. Each of the others has two marks: where it is, and where it may be.
const MARKS: [[char; 2]; 3] = [['■', '□'], ['▲', '△'], ['◆', '◇']];
/// An observable token that may be in more places than this is only an observation still to come.
const MAX_FORESEEN_PLACES: usize = 4;

/// A row and a column, as the text counts them.
pub type Place = [i64; 2];

/// Something that stands on a grid. Its numbers are the positions of quantities in the vocabulary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// The inputs that stand on the map, with the hidden ones first. There is at least one.
    pub tokens: Vec<Token>,
    /// The outputs that stand on the map. They are outlined as the system's move.
    pub moves: Vec<Token>,
    /// For each upright wall, the row of its door.
    pub doors: Vec<usize>,
    /// A letter for each square, row by row.
    terrain: Vec<Vec<char>>,
    /// The place of the top left square.
    corner: Place,
}

/// The row or column that a quantity's first value stands for. Named values count from 0.
fn lowest(quantity: &Quantity) -> i64 {
    match quantity.variable.domain {
        Domain::Range(low, _) => low,
        _ => 0,
    }
}

impl Token {
    pub fn quantities(self) -> [usize; 2] {
        [self.row, self.column]
    }

    pub fn role(self, board: &Board) -> Role {
        board.quantity(self.row).role
    }

    /// `row, col`.
    pub fn name(self, board: &Board) -> String {
        self.quantities()
            .map(|at| words::name(board.quantity(at)))
            .join(", ")
    }

    /// The positions of the values that put the token in a place, if it has such values.
    pub fn positions_at(self, board: &Board, place: Place) -> Option<[usize; 2]> {
        let position = |at: usize, coordinate: i64| {
            let quantity = board.quantity(at);
            let position = usize::try_from(coordinate.checked_sub(lowest(quantity))?).ok()?;
            (position < quantity.size()).then_some(position)
        };
        Some([
            position(self.row, place[0])?,
            position(self.column, place[1])?,
        ])
    }

    /// The positions of the row's and the column's values that some case allows together.
    fn possible(self, board: &Board, cases: &[Case]) -> Vec<[usize; 2]> {
        let mut found = Vec::new();
        for case in cases {
            let [rows, columns] = self.quantities().map(|at| board.values(case, at));
            found.extend(
                rows.iter()
                    .flat_map(|y| columns.iter().map(move |x| [y, x])),
            );
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// `(row, col) ∈ {(1, 2), (1, 3)}`.
    pub fn in_words(self, board: &Board, cases: &[Case]) -> String {
        let [row, column] = self.quantities().map(|at| board.quantity(at));
        let place = |&[y, x]: &[usize; 2]| {
            format!("({}, {})", words::value(row, y), words::value(column, x))
        };
        let places: Vec<_> = self.possible(board, cases).iter().map(place).collect();
        match &places[..] {
            [only] => format!("({}) = {only}", self.name(board)),
            _ => format!("({}) ∈ {{{}}}", self.name(board), places.join(", ")),
        }
    }
}

/// One square of a map, or one piece of a wall between two squares.
pub struct Square {
    pub cell: Cell,
    /// What it shows, for those who cannot see it.
    pub label: String,
    /// A wall between squares has none.
    pub place: Option<Place>,
}

impl Map {
    pub fn quantities(&self) -> Vec<usize> {
        let tokens = self.tokens.iter().flat_map(|token| token.quantities());
        self.doors.iter().copied().chain(tokens).collect()
    }

    /// The tokens that are drawn for some cases, each with its number and where it may be. The first
    /// always is, and the others only if something is known of them.
    fn drawn(&self, board: &Board, cases: &[Case]) -> Vec<(usize, Vec<[usize; 2]>)> {
        let is_drawn = |(number, possible): &(usize, Vec<_>)| {
            let token = self.tokens[*number];
            let [rows, columns] = token.quantities().map(|at| board.quantity(at).size());
            match token.role(board) {
                _ if *number == 0 => true,
                Role::Hidden => possible.len() < rows * columns,
                _ => possible.len() <= MAX_FORESEEN_PLACES.min(rows * columns - 1),
            }
        };
        let all = self.tokens.iter().map(|token| token.possible(board, cases));
        all.enumerate().filter(is_drawn).collect()
    }

    pub fn in_words(&self, board: &Board, cases: &[Case]) -> String {
        let drawn = self.drawn(board, cases).into_iter();
        let said: Vec<_> = drawn
            .map(|(number, _)| self.tokens[number].in_words(board, cases))
            .collect();
        said.join(", ")
    }

    /// Each mark on the map with the variables that it stands for, and the CSS class of their role.
    pub fn key(&self, board: &Board) -> Vec<(String, String)> {
        let marks = ['●'].into_iter().chain(MARKS.map(|[sure, _]| sure));
        let token = |(token, mark): (&Token, char)| {
            (
                format!("{mark} {}", token.name(board)),
                role_class(token.role(board)).into(),
            )
        };
        let doors = self.doors.first().map(|&at| {
            let door = board.quantity(at);
            (
                format!("▮ {}", door.variable.array().0),
                role_class(door.role).into(),
            )
        });
        let outline = |token: &Token| (token.name(board), "mark move output".into());
        let tokens = self.tokens.iter().zip(marks).map(token);
        tokens
            .chain(doors)
            .chain(self.moves.iter().map(outline))
            .collect()
    }

    fn ground(
        &self,
        board: &Board,
        drawn: &[(usize, Vec<[usize; 2]>)],
        letter: char,
        place: Place,
    ) -> Square {
        let is_here = |(number, possible): &&(usize, Vec<[usize; 2]>)| {
            let positions = self.tokens[*number].positions_at(board, place);
            positions.is_some_and(|positions| possible.contains(&positions))
        };
        let certainty = |possible: &[_]| {
            if possible.len() == 1 {
                "certain"
            } else {
                "possible"
            }
        };
        let has_dot = is_here(&&drawn[0]);
        let is_rock = letter == WALL && !has_dot;
        let mut label = format!("row {}, square {}: ", place[0], place[1]);
        label += match (has_dot, is_rock) {
            (true, _) => certainty(&drawn[0].1),
            (_, true) => "wall",
            _ => "ruled out",
        };
        let mut text = String::from_iter((![WALL, FLOOR, ' '].contains(&letter)).then_some(letter));
        let mut class = String::from("floor");
        for (number, possible) in drawn[1..].iter().filter(is_here) {
            let token = self.tokens[*number];
            // A token covers the letter that it stands on.
            text.retain(|mark| mark != letter);
            text.push(MARKS[number - 1][usize::from(possible.len() > 1)]);
            class += &format!(" with-{}", role_class(token.role(board)));
            label += &format!("; {} here: {}", token.name(board), certainty(possible));
        }
        class += &match is_rock {
            true => " rock".into(),
            false => format!(
                " {} {}",
                role_class(self.tokens[0].role(board)),
                Cell::certainty(has_dot, drawn[0].1.len() == 1)
            ),
        };
        Square {
            cell: Cell { text, class },
            label,
            place: Some(place),
        }
    }

    /// The piece of the wall to the right of column `x` that is in row `y`, if the map has that wall.
    fn wall(&self, board: &Board, hull: &Case, [y, x]: [usize; 2]) -> Option<Square> {
        let door = board.values(hull, *self.doors.get(x)?);
        let state = match (door.contains(y), door.count()) {
            (false, _) => "ruled out",
            (true, 1) => "certain",
            (true, _) => "possible",
        };
        Some(Square {
            cell: Cell {
                text: String::new(),
                class: format!(
                    "wall {}",
                    Cell::certainty(door.contains(y), door.count() == 1)
                ),
            },
            label: format!("door {x} in row {y}: {state}"),
            place: None,
        })
    }

    /// The map as it may be in any of some cases.
    pub fn squares(&self, board: &Board, cases: &[Case]) -> Vec<Vec<Square>> {
        let (drawn, hull) = (self.drawn(board, cases), board.hull(cases));
        let line = |(y, letters): (usize, &Vec<char>)| {
            let squares = letters.iter().enumerate().flat_map(|(x, &letter)| {
                let place = [self.corner[0] + y as i64, self.corner[1] + x as i64];
                let ground = self.ground(board, &drawn, letter, place);
                [ground].into_iter().chain(self.wall(board, &hull, [y, x]))
            });
            squares.collect()
        };
        self.terrain.iter().enumerate().map(line).collect()
    }
}
