//! Whether a game has a map, and what stands on it.

use halflight_engine::workbench::{Grid, Lookup, starting_places};
use halflight_engine::{Budget, Domain, Role, Spec};

use super::{FLOOR, MARKS, Map, Place, Token, WALL, lowest};
use crate::viewer::board::Board;

const MAX_SQUARES: usize = 256;
const MAX_MOVES: usize = 8;
/// The usual names of two coordinates, the row's first.
const AXES: [[&str; 2]; 3] = [["row", "col"], ["row", "column"], ["y", "x"]];

impl Board {
    /// The position of the number that has this name.
    fn number_named(&self, name: &str) -> Option<usize> {
        let mut all = self.vocabulary.declared(true);
        let (at, quantity) = all.find(|(_, each)| each.variable.name == name)?;
        matches!(quantity.variable.domain, Domain::Range(..)).then_some(at)
    }

    /// The token that a lookup's two indices make, unless one is an input and the other an output.
    pub fn token_of(&self, lookup: &Lookup) -> Option<Token> {
        let [row, column] = lookup
            .indices
            .each_ref()
            .map(|name| self.number_named(name));
        let token = Token {
            row: row?,
            column: column?,
        };
        let [one, other] = token
            .quantities()
            .map(|at| self.quantity(at).role == Role::Output);
        (one == other).then_some(token)
    }

    /// The numbers that the formula compares with this quantity, in their order.
    pub fn compared_with(&self, at: usize) -> Vec<usize> {
        let own = &self.quantity(at).variable.name;
        let pairs = self
            .scenery
            .compared
            .iter()
            .filter(|pair| pair.contains(own));
        let others = pairs.flatten().filter(|name| *name != own);
        let mut found: Vec<_> = others.filter_map(|name| self.number_named(name)).collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// Two hidden numbers that are called what coordinates are: `row` and `col`, `pit_y` and `pit_x`, or
/// `ry` and `rx`.
fn named_as_coordinates(board: &Board) -> Option<Token> {
    let hidden = board.vocabulary.with_role(Role::Hidden);
    hidden.into_iter().find_map(|at| {
        let name = &board.quantity(at).variable.name;
        let partner = |[own, other]: &[&str; 2]| {
            let owner = name.strip_suffix(own)?;
            let is_whole_word =
                owner.is_empty() || owner.ends_with('_') || (owner.len() == 1 && own.len() == 1);
            board
                .number_named(&format!("{owner}{other}"))
                .filter(|_| is_whole_word)
        };
        let column = AXES
            .iter()
            .find_map(partner)
            .filter(|&at| board.quantity(at).role != Role::Output)?;
        Some(Token {
            row: board.number_named(name)?,
            column,
        })
    })
}

/// Adds each pair of numbers that is compared with a token's row and with its column, as a shot is with
/// its target. If there are several, they pair up in the order of their declarations.
fn add_compared(board: &Board, tokens: &mut Vec<Token>) {
    let mut done = 0;
    while let Some(&token) = tokens.get(done) {
        done += 1;
        let [rows, columns] = token.quantities().map(|at| board.compared_with(at));
        for role in [Role::Hidden, Role::Observable, Role::Output] {
            let free = |own: &[usize], other: &[usize]| -> Vec<usize> {
                let is_placed =
                    |at: &usize| tokens.iter().any(|token| token.quantities().contains(at));
                let is_free = |at: &usize| {
                    board.quantity(*at).role == role && !is_placed(at) && !other.contains(at)
                };
                own.iter().copied().filter(is_free).collect()
            };
            let (rows, columns) = (free(&rows, &columns), free(&columns, &rows));
            if rows.len() == columns.len() {
                tokens.extend(
                    rows.into_iter()
                        .zip(columns)
                        .map(|(row, column)| Token { row, column }),
                );
            }
        }
    }
}

fn size(board: &Board, token: Token) -> [usize; 2] {
    token.quantities().map(|at| board.quantity(at).size())
}

fn is_small(board: &Board, token: Token) -> bool {
    let [rows, columns] = size(board, token);
    rows.saturating_mul(columns) <= MAX_SQUARES
}

/// A table is indexed from 0. A token whose values run past its end is counted from its own first value.
fn corner_of_table(board: &Board, token: Token, extent: [usize; 2]) -> Place {
    [0, 1].map(|axis| {
        let quantity = board.quantity(token.quantities()[axis]);
        let runs_past =
            lowest(quantity).saturating_add(quantity.size() as i64) > extent[axis] as i64;
        if runs_past && quantity.size() <= extent[axis] {
            lowest(quantity)
        } else {
            0
        }
    })
}

/// The terrain of a table and the place of its top left square. In a table of 0 and 1, the ones are
/// walls, unless the token has to start on them or a hint calls them the floor.
fn terrain(
    board: &Board,
    spec: &Spec,
    lookup: &Lookup,
    token: Token,
    budget: &Budget,
) -> Option<(Vec<Vec<char>>, Place)> {
    let bits = match &lookup.grid {
        Grid::Array => return None,
        Grid::Letters(rows) => {
            return Some((
                rows.clone(),
                corner_of_table(board, token, [rows.len(), rows[0].len()]),
            ));
        }
        Grid::Bits(bits) => bits,
    };
    let corner = corner_of_table(board, token, [bits.len(), bits[0].len()]);
    let quantities = token.quantities().map(|at| board.quantity(at));
    let bit_at = |positions: &[usize; 2]| {
        let [y, x] = [0, 1].map(|axis| {
            usize::try_from(lowest(quantities[axis]) + positions[axis] as i64 - corner[axis]).ok()
        });
        bits.get(y?)?.get(x?).copied()
    };
    let starts =
        starting_places(spec, quantities.map(|each| &each.variable), budget).unwrap_or_default();
    let underfoot: Vec<bool> = starts.iter().filter_map(bit_at).collect();
    let floor = board.is_hinted("floor", &lookup.name)
        || (underfoot.contains(&true) && !underfoot.contains(&false));
    let line = |row: &Vec<bool>| {
        row.iter()
            .map(|&bit| if bit == floor { FLOOR } else { WALL })
            .collect()
    };
    Some((bits.iter().map(line).collect(), corner))
}

/// The smallest floor that has room for every token, or only for the first if that is too large.
fn open_floor(board: &Board, tokens: &[Token]) -> (Vec<Vec<char>>, Place) {
    let span = |axis: usize| {
        let quantities = tokens
            .iter()
            .map(|token| board.quantity(token.quantities()[axis]));
        let low = quantities.clone().map(lowest).min().unwrap_or(0);
        let lengths = quantities.map(|each| {
            (lowest(each).abs_diff(low).min(MAX_SQUARES as u64)) as usize + each.size()
        });
        (low, lengths.max().unwrap_or(0))
    };
    let ((top, height), (left, width)) = (span(0), span(1));
    match height * width > MAX_SQUARES && tokens.len() > 1 {
        true => open_floor(board, &tokens[..1]),
        false => (vec![vec![FLOOR; width]; height], [top, left]),
    }
}

impl Map {
    /// A map starts from a hint, from a table that two inputs index, or else from two hidden numbers
    /// that are named as coordinates.
    pub fn find(board: &Board, spec: &Spec, budget: &Budget) -> Option<Map> {
        let hints = board.hints("map");
        let hinted = hints.iter().filter_map(|names| {
            Some(Token {
                row: *names.first()?.first()?,
                column: *names.get(1)?.first()?,
            })
        });
        let is_input = |token: &Token| token.role(board) != Role::Output;
        let mut tokens: Vec<Token> = hinted.filter(|&token| is_small(board, token)).collect();
        let lookups = board.scenery.lookups.iter();
        let lookups: Vec<_> = lookups
            .filter_map(|lookup| Some((lookup, board.token_of(lookup)?)))
            .filter(|&(_, token)| is_small(board, token))
            .collect();
        let mut candidates = lookups
            .iter()
            .filter(|(_, token)| is_input(token) && (tokens.is_empty() || tokens.contains(token)));
        let table = candidates.find_map(|&(lookup, token)| {
            Some((lookup, terrain(board, spec, lookup, token, budget)?))
        });
        if let Some((table, _)) = table {
            for &(_, token) in lookups
                .iter()
                .filter(|(lookup, _)| lookup.grid == table.grid)
            {
                let is_new =
                    |at: &usize| tokens.iter().all(|other| !other.quantities().contains(at));
                if token.quantities().iter().all(is_new) {
                    tokens.push(token);
                }
            }
        }
        if tokens.is_empty() {
            tokens.extend(named_as_coordinates(board));
        }
        add_compared(board, &mut tokens);
        tokens.retain(|&token| is_small(board, token));
        let (mut tokens, mut moves): (Vec<_>, Vec<_>) = tokens.into_iter().partition(is_input);
        tokens.first()?;
        let doors = hints
            .iter()
            .find_map(|names| names.get(2))
            .cloned()
            .unwrap_or_default();
        let (terrain, corner) = match table {
            Some((_, terrain)) => terrain,
            // The doors are numbered from the first token's corner.
            None if !doors.is_empty() => open_floor(board, &tokens[..1]),
            None => open_floor(board, &[&tokens[..], &moves].concat()),
        };
        tokens.sort_by_key(|token| token.role(board) != Role::Hidden);
        tokens.truncate(1 + MARKS.len());
        moves.truncate(MAX_MOVES);
        Some(Map {
            tokens,
            moves,
            doors,
            terrain,
            corner,
        })
    }
}
