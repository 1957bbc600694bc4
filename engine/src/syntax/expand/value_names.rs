//! The named values that no variable's type lists: those of defined types, tables and relations, and
//! the letters of quoted words.

use rustc_hash::FxHashSet;

use super::declarations::spelled_value;
use super::value::{Choice, Value, Values, text};
use super::{Expanded, Expander};
use crate::formula::Form;
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, Shape};
use crate::syntax::lexer::unquoted;
use crate::variable::family_member;

impl<'a> Expander<'a> {
    /// The constant for a name, as it is written between any quotes.
    pub(super) fn named_value(&mut self, written: &'a str) -> Value {
        let name = self.value_names.insert_full(written).0;
        let choice = Choice {
            cases: vec![(name, self.gates.constant(true))],
            written: vec![name],
        };
        let shown = spelled_value(&unquoted(written, self.document.grammar));
        self.computed(Values::Names(choice), Form::Closed, vec![text(shown)])
    }

    /// In a type such as `{none, 0, 1}` the numbers are named values. This gives a number, or a term
    /// that is one, as such a value, if some type has every number that it can be.
    pub(super) fn as_named(&mut self, value: Value, source: &Expr) -> Expanded<Value> {
        let (low, high) = match value {
            Value::Number(number) => (number, number),
            Value::Term(term) if let Values::Numbers(integer) = &self.term(term).values => {
                (integer.low, integer.high)
            }
            _ => return Ok(value),
        };
        let name = |number: i64| self.value_names.get_index_of(number.to_string().as_str());
        let Some(names) = (low..=high).map(name).collect::<Option<Vec<_>>>() else {
            return Ok(value);
        };
        if let Value::Number(_) = value {
            return Ok(self.named_value(self.value_names[names[0]]));
        }
        self.spend(names.len(), 0, source)?;
        let mut cases = Vec::new();
        for (name, number) in names.into_iter().zip(low..=high) {
            cases.push((name, self.has_number(value, number, source)?));
        }
        cases.sort_unstable();
        let choice = Choice {
            cases,
            written: Vec::new(),
        };
        let words = vec![self.piece(value)];
        Ok(self.computed(Values::Names(choice), Form::Closed, words))
    }

    /// Makes values of the names in defined sets and tables that stand for nothing else.
    pub(super) fn declare_listed_values(
        &mut self,
        has_role: &dyn Fn(&str) -> bool,
    ) -> Expanded<()> {
        let document = self.document;
        if document.grammar == Grammar::Tlsf {
            return Ok(());
        }
        let declared = document
            .declarations
            .iter()
            .map(|it| self.expr(it.name).text);
        let taken: FxHashSet<&str> = declared
            .chain(document.parameters.iter().map(|parameter| parameter.0))
            .chain(self.definitions.keys().copied())
            .collect();
        let is_free = |name: &str| {
            let mut families =
                std::iter::successors(Some(name), |name| Some(family_member(name)?.0));
            !families.any(|name| taken.contains(name) || has_role(name))
        };
        for &(head, body) in &document.definitions {
            let names = self.listed_names_in(self.expr(body));
            // A set may also hold propositions, whose roles need not be in the text.
            let is_type = self.expr(body).shape == Shape::Table
                || ((self.has_tables || !document.declarations.is_empty())
                    && names.iter().all(|name| is_free(name)));
            if is_type && self.expr(head).operands.is_empty() {
                for name in names.into_iter().filter(|name| is_free(name)) {
                    let value = self.named_value(name);
                    self.globals.insert(name, value);
                }
            }
        }
        if !self.has_tables {
            return Ok(());
        }
        let tables = document
            .expressions
            .iter()
            .filter(|expr| expr.shape == Shape::Table);
        for word in tables
            .flat_map(|table| &table.operands)
            .map(|&id| &document.expressions[id])
        {
            if word.shape == Shape::Word {
                self.declare_letters(word, &is_free)?;
            }
        }
        Ok(())
    }

    /// The names in a set, a table or a tuple, and in those that it holds.
    fn listed_names_in(&self, list: &'a Expr<'a>) -> Vec<&'a str> {
        let (mut names, mut pending) = (Vec::new(), vec![list]);
        while let Some(expr) = pending.pop() {
            match expr.shape {
                Shape::Set | Shape::Table | Shape::Tuple => {
                    pending.extend(expr.operands.iter().rev().map(|&id| self.expr(id)))
                }
                Shape::Name if list.shape != Shape::Name => names.push(expr.text),
                _ => {}
            }
        }
        names
    }

    /// A letter needs its quotes only if the bare name is taken.
    fn declare_letters(
        &mut self,
        word: &'a Expr<'a>,
        is_free: &dyn Fn(&str) -> bool,
    ) -> Expanded<()> {
        self.spend(word.text.len(), 0, word)?;
        for letter in letters(word.text) {
            if !self.letters.contains_key(letter) {
                let value = self.named_value(letter);
                self.letters.insert(letter, value);
                self.globals
                    .extend(is_free(letter).then_some((letter, value)));
            }
        }
        Ok(())
    }

    pub(super) fn quoted_letter(&self, name: &Expr) -> Option<Value> {
        let is_quoted = name.span.len() > name.text.len() && !self.letters.is_empty();
        is_quoted.then(|| self.letters.get(name.text).copied())?
    }

    /// A quoted word in a table: the row of its letters, or its only one.
    pub(super) fn word(&mut self, word: &Expr) -> Expanded<Value> {
        let row: Vec<Value> = letters(word.text)
            .map(|letter| self.letters[letter])
            .collect();
        self.spend(row.len(), 0, word)?;
        match row[..] {
            [only] => Ok(only),
            _ => Ok(Value::Table(self.list(row, word)?)),
        }
    }
}

/// Each as it would be written between quotes, where a quote is doubled.
fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = word.chars().next()?;
        let length = if word.starts_with("\"\"") {
            2
        } else {
            first.len_utf8()
        };
        let letter;
        (letter, word) = word.split_at(length);
        Some(letter)
    })
}
