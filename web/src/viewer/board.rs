//! The game as a board, made from its variables: an array is a row or a grid of squares, and a hidden
//! number is a position on a track. Comments such as `# board pegs: code, guess` refine it.

use std::rc::Rc;

use halflight_engine::workbench::{Case, Kind, Quantity, Scenery, Values, Vocabulary, scenery};
use halflight_engine::{Budget, Domain, Role, Spec};

use super::facts::Facts;
use super::map::Map;
use super::words;
use crate::scene::{Cell, role_class};

pub const COIN_SIDES: [&str; 2] = ["T", "H"];
/// Each shape with its hint, and the names that the paper's games have for such things.
const SHAPES: [(&str, &str, &[&str]); 4] = [
    ("plain", "plain", &[]),
    ("peg", "pegs", &[]),
    ("coin", "coins", &["coin", "coins"]),
    (
        "plate",
        "plates",
        &["plate", "plates", "plate_env", "plate_sys"],
    ),
];
const MAX_SQUARES: usize = 64;
const MAX_TRACK: usize = 32;

/// A part of the board. Its numbers are the positions of its quantities in the vocabulary.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    /// One quantity, as a square for each value, in rows of so many.
    Track(usize, usize),
    /// An array, as rows of its members.
    Array(Vec<Vec<usize>>),
    Map(Map),
    Facts(Facts),
    Single(usize),
}

pub struct Board {
    pub vocabulary: Rc<Vocabulary>,
    pub pieces: Vec<Piece>,
    pub scenery: Scenery,
}

fn array_of(quantity: &Quantity) -> &str {
    quantity.variable.array().0
}

/// The members of an array in rows, if they fill a rectangle.
fn in_rows(vocabulary: &Vocabulary, members: &[usize]) -> Option<Vec<Vec<usize>>> {
    let index = |at: usize| vocabulary.quantities[at].variable.array().1;
    let mut members = members.to_vec();
    members.sort_by_key(|&at| index(at));
    let row_of = |at: usize| index(at).split_last().map(|(_, row)| row.to_vec());
    let rows: Vec<Vec<usize>> = members
        .chunk_by(|&a, &b| row_of(a) == row_of(b))
        .map(<[_]>::to_vec)
        .collect();
    let is_drawn = members.len() <= MAX_SQUARES && members.iter().all(|&at| row_of(at).is_some());
    (is_drawn && rows.iter().all(|row| row.len() == rows[0].len())).then_some(rows)
}

/// The pieces for some quantities.
pub fn pieces(vocabulary: &Vocabulary, quantities: impl Iterator<Item = usize>) -> Vec<Piece> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut places = std::collections::BTreeMap::new();
    for at in quantities {
        let quantity = &vocabulary.quantities[at];
        let key = (
            array_of(quantity),
            role_class(quantity.role),
            quantity.is_one_hot().then_some(at),
        );
        let place = *places.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(at);
    }
    let alone = |at: usize| {
        let quantity = &vocabulary.quantities[at];
        match (quantity.kind, &quantity.variable.domain) {
            (Kind::OneHot(Some(columns)), _) if quantity.size() <= MAX_SQUARES => {
                Piece::Track(at, columns)
            }
            (_, Domain::Range(..))
                if quantity.role == Role::Hidden && quantity.size() <= MAX_TRACK =>
            {
                Piece::Track(at, quantity.size())
            }
            _ => Piece::Single(at),
        }
    };
    let piece = |members: Vec<usize>| match in_rows(vocabulary, &members) {
        Some(rows) => vec![Piece::Array(rows)],
        None => members.into_iter().map(alone).collect(),
    };
    groups.into_iter().flat_map(piece).collect()
}

impl Piece {
    pub fn quantities(&self) -> Vec<usize> {
        match self {
            Piece::Track(at, _) | Piece::Single(at) => vec![*at],
            Piece::Array(rows) => rows.concat(),
            Piece::Map(map) => map.quantities(),
            Piece::Facts(facts) => facts.members.clone(),
        }
    }
}

impl Board {
    pub fn new(vocabulary: Rc<Vocabulary>, spec: &Spec, budget: &Budget) -> Board {
        let mut board = Board {
            pieces: Vec::new(),
            scenery: scenery(spec).clone(),
            vocabulary,
        };
        let map = Map::find(&board, spec, budget);
        let on_map = map.as_ref().map(Map::quantities).unwrap_or_default();
        let all = board.vocabulary.declared(true).map(|(at, _)| at);
        board.pieces = pieces(&board.vocabulary, all.filter(|at| !on_map.contains(at)));
        let facts = Facts::find(&board);
        let is_fact = |at: &usize| facts.iter().any(|line| line.members.contains(at));
        (board.pieces).retain(|piece| !matches!(piece, Piece::Single(at) if is_fact(at)));
        let first = map
            .map(Piece::Map)
            .into_iter()
            .chain(facts.into_iter().map(Piece::Facts));
        board.pieces.splice(..0, first);
        board
    }

    pub fn quantity(&self, at: usize) -> &Quantity {
        &self.vocabulary.quantities[at]
    }

    /// For each hint of this kind and each name in it, the quantities that the name stands for.
    pub fn hints(&self, kind: &str) -> Vec<Vec<Vec<usize>>> {
        let named = |name: &String| {
            let is_named = |each: &Quantity| array_of(each) == name || each.variable.name == *name;
            let own = self
                .vocabulary
                .declared(true)
                .filter(|(_, each)| is_named(each));
            own.map(|(at, _)| at).collect()
        };
        let own = self.scenery.hints.iter().filter(|hint| hint.kind == kind);
        own.map(|hint| hint.names.iter().map(named).collect())
            .collect()
    }

    /// As [`Board::hints`], with the names of all those hints in one list.
    pub fn hinted(&self, kind: &str) -> Vec<Vec<usize>> {
        self.hints(kind).concat()
    }

    pub fn is_hinted(&self, kind: &str, name: &str) -> bool {
        let mut hints = self.scenery.hints.iter();
        hints.any(|hint| hint.kind == kind && hint.names.iter().any(|each| each == name))
    }

    pub fn name(&self, piece: &Piece) -> String {
        match piece {
            Piece::Track(at, _) | Piece::Single(at) => words::name(self.quantity(*at)),
            Piece::Array(rows) => array_of(self.quantity(rows[0][0])).into(),
            Piece::Map(_) => "map".into(),
            Piece::Facts(facts) if facts.name.is_empty() => "facts".into(),
            Piece::Facts(facts) => facts.name.clone(),
        }
    }

    pub fn shape(&self, at: usize) -> &'static str {
        self.shape_of(self.quantity(at))
    }

    /// The shape of a quantity's squares.
    pub fn shape_of(&self, quantity: &Quantity) -> &'static str {
        let name = array_of(quantity);
        let hinted = SHAPES
            .iter()
            .find(|(_, hint, _)| self.is_hinted(hint, name));
        let named = || {
            let is_name = |usual: &&str| usual.eq_ignore_ascii_case(name);
            SHAPES.iter().find(|(.., names)| names.iter().any(is_name))
        };
        hinted.or_else(named).map_or("plain", |(shape, ..)| shape)
    }

    pub fn class(&self, piece: &Piece) -> String {
        let first = piece.quantities()[0];
        let shape = match piece {
            Piece::Map(_) => "map",
            Piece::Facts(_) => "facts",
            _ => self.shape(first),
        };
        format!("{shape} {}", role_class(self.quantity(first).role))
    }

    /// The values that a case allows a quantity.
    pub fn values(&self, case: &Case, at: usize) -> Values {
        let given = case
            .iter()
            .find(|fact| fact.0 == at)
            .map(|fact| fact.1.clone());
        given.unwrap_or_else(|| Values::default().complement(self.quantity(at).size()))
    }

    /// An array's member, with the values that it may have.
    pub fn member(&self, at: usize, values: &Values) -> Cell {
        let (quantity, shape) = (self.quantity(at), self.shape(at));
        let short = |position: usize| match &quantity.variable.domain {
            Domain::Named(names) => abbreviation(names, position),
            _ => words::value(quantity, position),
        };
        let (text, class) = match (values.only(), &quantity.variable.domain) {
            (Some(value), Domain::Boolean) => {
                let faces = match shape {
                    "coin" => COIN_SIDES,
                    "plate" => ["out", "in"],
                    _ => ["0", "1"],
                };
                (faces[value].into(), ["off", "on"][value].into())
            }
            (Some(position), Domain::Named(names)) if shape != "peg" => {
                // Neighbouring names, such as left and right, get different shades.
                let class = match &*names[position] {
                    "off" | "none" | "empty" => "off",
                    _ => ["set", "set pale"][position % 2],
                };
                (short(position), class.into())
            }
            (Some(position), _) => (short(position), format!("set v{}", position % 8)),
            (None, _) if values.count() == 2 && quantity.size() > 2 => (
                values.iter().map(short).collect::<Vec<_>>().join("|"),
                "maybe".into(),
            ),
            (None, _) => ("?".into(), "maybe".into()),
        };
        Cell { text, class }
    }

    /// A piece as it may be in any of some cases.
    pub fn cells(&self, piece: &Piece, cases: &[Case]) -> Vec<Vec<Cell>> {
        let case = &self.hull(cases);
        match piece {
            Piece::Array(rows) => {
                let member = |&at: &usize| self.member(at, &self.values(case, at));
                rows.iter()
                    .map(|row| row.iter().map(member).collect())
                    .collect()
            }
            &Piece::Single(at) => vec![vec![self.member(at, &self.values(case, at))]],
            &Piece::Track(at, columns) => {
                let (quantity, values) = (self.quantity(at), self.values(case, at));
                let square = |position: usize| Cell {
                    text: match values.contains(position) {
                        true if columns == quantity.size() => words::value(quantity, position),
                        _ => String::new(),
                    },
                    class: Cell::certainty(values.contains(position), values.count() == 1).into(),
                };
                let squares: Vec<_> = (0..quantity.size()).map(square).collect();
                squares.chunks(columns).map(<[_]>::to_vec).collect()
            }
            Piece::Map(map) => {
                let rows = map.squares(self, cases).into_iter();
                rows.map(|row| row.into_iter().map(|square| square.cell).collect())
                    .collect()
            }
            Piece::Facts(facts) => {
                let squares = facts.squares(self, case).into_iter();
                vec![squares.map(|(cell, _)| cell).collect()]
            }
        }
    }

    /// The smallest single case that contains all of these.
    pub fn hull(&self, cases: &[Case]) -> Case {
        let union = |at: usize| {
            cases.iter().fold(Values::default(), |all, case| {
                all.union(&self.values(case, at))
            })
        };
        let hull = cases[0].iter().map(|fact| (fact.0, union(fact.0)));
        hull.filter(|(at, values)| values.count() < self.quantity(*at).size())
            .collect()
    }
}

/// A value's initial, if the initials tell all the values apart.
fn abbreviation(names: &[String], position: usize) -> String {
    let initial = |name: &String| {
        name.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .collect::<String>()
    };
    let is_blank = |name: &String| matches!(name.as_str(), "off" | "none");
    let mut initials = std::collections::BTreeSet::new();
    let are_distinct =
        (names.iter().filter(|name| !is_blank(name))).all(|name| initials.insert(initial(name)));
    match &names[position] {
        name if is_blank(name) => "–".into(),
        name if are_distinct => initial(name),
        name => name.clone(),
    }
}
