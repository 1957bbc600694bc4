//! What a text says about how its game looks: its `# board` comments, the tables that serve as maps, and
//! which variables belong together. The page draws boards from this. It has no effect on the game.

use rustc_hash::FxHashMap;

use super::Expander;
use super::value::Value;
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, Shape};
use crate::syntax::lexer::{Lexer, Token, TokenKind, unquoted};

/// No board is large enough to need more pairs of variables than this.
const MAX_PAIRS: usize = 256;
const MAX_SQUARES: usize = 256;

/// The names of a row's variable and a column's, or of any two variables.
pub type Pair = [String; 2];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenery {
    pub hints: Vec<Hint>,
    /// Each table or array that two variables index, once for each such pair.
    pub lookups: Vec<Lookup>,
    /// Variables that are compared, as in `x > ask`, or whose distance is taken, as in `abs(x - ask)`.
    pub compared: Vec<Pair>,
}

/// A comment such as `# board pegs: code, guess`.
#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub kind: String,
    pub names: Vec<String>,
}

/// `map[row][col]`, or a neighbouring entry such as `map[row + 1][col]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Lookup {
    pub name: String,
    pub indices: Pair,
    pub grid: Grid,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Grid {
    /// A declared array of variables.
    Array,
    /// A table of quoted words.
    Letters(Vec<Vec<char>>),
    /// A table of 0 and 1, or of `false` and `true`.
    Bits(Vec<Vec<bool>>),
}

/// What has been noticed so far. Variables are known by their positions among the typed ones.
#[derive(Default)]
pub(super) struct Survey {
    lookups: Vec<(String, Option<usize>, [usize; 2])>,
    compared: Vec<[usize; 2]>,
    /// For a term such as `row + 1`, the variable that it starts from.
    origins: FxHashMap<Value, usize>,
    /// The operands of the latest subtraction, if both are variables.
    difference: Option<[usize; 2]>,
}

fn add<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if items.len() < MAX_PAIRS && !items.contains(&item) {
        items.push(item);
    }
}

fn hint(comment: &str) -> Option<Hint> {
    let words = comment.trim_start_matches(['#', '/', ' ']);
    let (kind, names) = words.strip_prefix("board ")?.split_once(':')?;
    let tokens: Vec<_> = Lexer::new(names, Grammar::STANDARD).collect();
    let items = tokens.split(|token| token.text == "," && token.kind != TokenKind::Name);
    let name = |token: &Token| match token.is_quoted {
        true => unquoted(token.text, Grammar::STANDARD),
        false => names[token.span.clone()].into(),
    };
    Some(Hint {
        kind: kind.trim().into(),
        names: items.filter_map(<[_]>::first).map(name).collect(),
    })
}

impl Expander<'_> {
    fn as_variable(&self, value: Value) -> Option<usize> {
        match self.unshifted(value).0 {
            Value::Term(term) => self.term(term).variable,
            _ => None,
        }
    }

    fn as_variables(&self, one: Value, other: Value) -> Option<[usize; 2]> {
        Some([self.as_variable(one)?, self.as_variable(other)?]).filter(|[a, b]| a != b)
    }

    fn origin_of(&self, value: Value) -> Option<usize> {
        let origin = || self.survey.origins.get(&value).copied();
        self.as_variable(value).or_else(origin)
    }

    /// Takes note of an operator that has just made `value` of its operands.
    pub(super) fn survey_operator(&mut self, expr: &Expr, operands: &[Value], value: Value) {
        match *operands {
            [row, column] if expr.shape == Shape::Member => {
                self.survey_lookup(expr, None, [row, column])
            }
            [Value::Tuple(left), Value::Tuple(right)] if expr.is_comparison() => {
                let members = self.lists[left].iter().zip(&self.lists[right]);
                let pairs: Vec<_> = members
                    .filter_map(|(&a, &b)| self.as_variables(a, b))
                    .collect();
                pairs
                    .into_iter()
                    .for_each(|pair| add(&mut self.survey.compared, pair));
            }
            [left, right] if expr.is_comparison() => {
                if let Some(pair) = self.as_variables(left, right) {
                    add(&mut self.survey.compared, pair);
                }
            }
            [left, right] if expr.is_operator("+") || expr.is_operator("-") => {
                self.survey.difference = self.as_variables(left, right);
                if let (Value::Term(_), Some(origin)) = (value, self.origin_of(left)) {
                    self.survey.origins.insert(value, origin);
                }
            }
            [_] if expr.text == "abs" && self.expr(expr.operands[0]).is_operator("-") => {
                if let Some(pair) = self.survey.difference {
                    add(&mut self.survey.compared, pair);
                }
            }
            _ => {}
        }
    }

    /// `table` is the position of a table among the lists. An array has none.
    pub(super) fn survey_lookup(&mut self, expr: &Expr, table: Option<usize>, indices: [Value; 2]) {
        if let [Some(row), Some(column)] = indices.map(|index| self.origin_of(index))
            && row != column
        {
            add(
                &mut self.survey.lookups,
                (expr.text.into(), table, [row, column]),
            );
        }
    }

    /// The entries of a table, if it is a small rectangle and `entry` knows each of them.
    fn rectangle<T>(
        &self,
        table: usize,
        entry: impl Fn(Value) -> Option<T>,
    ) -> Option<Vec<Vec<T>>> {
        let row = |row: &Value| match *row {
            Value::Table(row) if self.lists[row].len() * self.lists[table].len() <= MAX_SQUARES => {
                self.lists[row].iter().map(|&value| entry(value)).collect()
            }
            _ => None,
        };
        let rows: Vec<Vec<T>> = self.lists[table].iter().map(row).collect::<Option<_>>()?;
        let is_wide = |row: &Vec<T>| row.len() > 1 && row.len() == rows[0].len();
        (rows.len() > 1 && rows.iter().all(is_wide)).then_some(rows)
    }

    fn grid(&self, table: usize) -> Option<Grid> {
        let letters: FxHashMap<Value, &str> = self
            .letters
            .iter()
            .map(|(&letter, &value)| (value, letter))
            .collect();
        let letter = |value| letters.get(&value)?.chars().next();
        let bit = |value| match value {
            Value::Number(number @ 0..=1) => Some(number == 1),
            Value::Truth(truth) => Some(truth),
            Value::Formula(formula) => self.gates.truth(formula),
            _ => None,
        };
        let of_bits = || self.rectangle(table, bit).map(Grid::Bits);
        self.rectangle(table, letter)
            .map(Grid::Letters)
            .or_else(of_bits)
    }

    pub(super) fn scenery(&self) -> Scenery {
        let named =
            |pair: &[usize; 2]| pair.map(|variable| self.names.typed[variable].name.clone());
        let lookup = |(name, table, indices): &(String, Option<usize>, [usize; 2])| {
            Some(Lookup {
                name: name.clone(),
                indices: named(indices),
                grid: table.map_or(Some(Grid::Array), |table| self.grid(table))?,
            })
        };
        let comments = self.document.comments.iter();
        Scenery {
            hints: comments
                .filter_map(|span| hint(&self.document.text[span.clone()]))
                .collect(),
            lookups: self.survey.lookups.iter().filter_map(lookup).collect(),
            compared: self.survey.compared.iter().map(named).collect(),
        }
    }
}
