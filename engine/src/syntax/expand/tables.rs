//! Tables and tuples, and looking things up in them.
//!
//! Lists nest only so deep, so that what works on them may recurse.

use rustc_hash::FxHashSet;

use super::comparisons::Sourced;
use super::declarations::spelled;
use super::names::MAX_DIMENSIONS;
use super::value::{Value, text};
use super::{Expanded, Expander, Scope};
use crate::formula::{Form, Fragment, NodeId};
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Expr, ExprId, Shape};
use crate::syntax::error::ReadError;

impl<'a> Expander<'a> {
    pub(super) fn list(&mut self, members: Vec<Value>, expr: &Expr) -> Expanded<usize> {
        let inner = members.iter().filter_map(|member| member.list());
        let depth = inner
            .map(|list| self.depths.get(&list).map_or(1, |depth| depth + 1))
            .max();
        if depth > Some(MAX_DIMENSIONS) && self.document.grammar != Grammar::Tlsf {
            return Err(ReadError::at(
                &expr.span,
                "tables and tuples nest deeper here than the limit of 12",
            ));
        }
        let list = self.lists.insert_full(members).0;
        self.depths.extend(depth.map(|depth| (list, depth)));
        Ok(list)
    }

    /// An array as a table of its members or its rows. Anything else stays as it is.
    pub(super) fn as_table(&mut self, value: Value, source: &Expr) -> Expanded<Value> {
        let Value::Array(array) = value else {
            return Ok(value);
        };
        let (sizes, mut rows) = (
            self.array(array).1.sizes.clone(),
            self.members(value, source)?,
        );
        for &size in sizes[1..].iter().rev() {
            let row = |row: &[Value]| Ok(Value::Table(self.list(row.into(), source)?));
            rows = rows.chunks(size.max(1)).map(row).collect::<Expanded<_>>()?;
        }
        Ok(Value::Table(self.list(rows, source)?))
    }

    /// The body of the definition that `name[…]` may be an entry of.
    pub(super) fn table_definition(&mut self, name: &str, scope: Scope) -> Option<ExprId> {
        let &(head, body) = self.definitions.get(name).filter(|_| self.has_tables)?;
        let is_array = self.arrays.contains_key(name) || self.lookup(name, scope).is_some();
        (!is_array && self.expr(head).operands.is_empty()).then_some(body)
    }

    /// `operands` are a table and its indices.
    pub(super) fn entry(&mut self, expr: &'a Expr<'a>, operands: &[Value]) -> Expanded<Value> {
        if let [Value::Table(table), row, column] = *operands {
            self.survey_lookup(expr, Some(table), [row, column]);
        }
        let (mut value, indices) = (operands[0], &operands[1..]);
        let mut fragments = vec![match expr.shape {
            Shape::Member => text(spelled(expr.text)),
            _ => self.piece(value),
        }];
        let sources = &expr.operands[expr.operands.len() - indices.len()..];
        for (&index, &source) in indices.iter().zip(sources) {
            fragments.extend(self.listed("[", &[index], "]"));
            let mut cases = Vec::new();
            for (guard, row) in self.cases(value) {
                // One of several rows has no name of its own.
                let mut words = fragments.clone();
                if row != value {
                    words = vec![self.piece(row)];
                    words.extend(self.listed("[", &[index], "]"));
                }
                let earlier = self.strays.fresh.len();
                let entry = self.entry_of_row(expr, row, (index, self.expr(source)), &words)?;
                for (outside, _) in &mut self.strays.fresh[earlier..] {
                    *outside = self.gates.all(&[guard, *outside]);
                }
                cases.push((guard, entry, expr));
            }
            value = self.chosen(&cases, &fragments)?;
        }
        Ok(value)
    }

    fn entry_of_row(
        &mut self,
        expr: &'a Expr<'a>,
        row: Value,
        index: Sourced<'a>,
        fragments: &[Fragment],
    ) -> Expanded<Value> {
        let list = match self.as_table(row, expr)? {
            Value::Table(list) | Value::Tuple(list) => list,
            Value::Set(pairs) => return self.image(expr, pairs, index, fragments),
            // A word of one letter is that letter.
            _ if self.choice(row).is_some() && self.is_constant(row) => {
                self.list(vec![row], expr)?
            }
            _ => {
                let message = format!(
                    "`{}` has an index too many, or is not a table",
                    self.source(expr)
                );
                return Err(ReadError::at(&index.1.extent, message));
            }
        };
        let picks = self.index_cases(expr, index, Some((self.lists[list].len(), true)))?;
        self.spend(4 * picks.len(), 0, expr)?;
        let entry = |(guard, at): (NodeId, i64)| (guard, self.lists[list][at as usize], expr);
        let cases: Vec<_> = picks.into_iter().map(entry).collect();
        self.chosen(&cases, fragments)
    }

    /// What a set of pairs, such as `{tea: 2, coffee: 3}`, pairs a key with.
    fn image(
        &mut self,
        expr: &'a Expr<'a>,
        pairs: usize,
        key: Sourced<'a>,
        fragments: &[Fragment],
    ) -> Expanded<Value> {
        let (mut cases, mut keys) = (Vec::new(), FxHashSet::default());
        for pair in self.lists[pairs].clone() {
            self.spend(4, 0, expr)?;
            let (own, value) = match pair {
                Value::Tuple(list)
                    if let [own, value] = self.lists[list][..]
                        && self.is_constant(own)
                        && keys.insert(own) =>
                {
                    (own, value)
                }
                _ => {
                    let message = format!(
                        "`{}` looks in a set, which must then give one value for each key",
                        self.source(expr)
                    );
                    return Err(ReadError::at(&expr.extent, message).hint("as in `{tea: 2, coffee: 3}`; a table, as in `[2, 3]`, is indexed by position"));
                }
            };
            // It may have keys that the type of this one lacks.
            let is_foreign = self
                .choice(key.0)
                .zip(self.choice(own))
                .is_some_and(|(key, own)| key.guard(own.cases[0].0).is_none());
            if !is_foreign {
                let guard = self.equality(key, (own, expr))?;
                cases.extend(
                    (self.gates.truth(guard) != Some(false)).then_some((guard, value, expr)),
                );
            }
        }
        let is_missing = |name: &usize| {
            !keys.iter().any(|&own| {
                self.choice(own)
                    .is_some_and(|own| own.guard(*name).is_some())
            })
        };
        let missing = self
            .choice(key.0)
            .filter(|choice| choice.cases.len() > cases.len())
            .and_then(|choice| {
                choice
                    .cases
                    .iter()
                    .map(|case| case.0)
                    .take(64)
                    .find(is_missing)
            });
        let missing = missing.map_or("some of its values".into(), |name| {
            format!("`{}`", self.value_names[name])
        });
        let error = ReadError::at(
            &key.1.extent,
            format!("`{}` has no entry for {missing}", self.source(expr)),
        );
        if cases.is_empty() {
            return Err(error);
        }
        if self
            .choice(key.0)
            .is_none_or(|choice| choice.cases.len() > cases.len())
            && !self.is_constant(key.0)
        {
            let found = self
                .gates
                .any(&cases.iter().map(|case| case.0).collect::<Vec<_>>());
            let outside = self.gates.not(found);
            self.stray(outside, error, expr)?;
        }
        self.chosen(&cases, fragments)
    }

    fn chosen(
        &mut self,
        cases: &[(NodeId, Value, &Expr)],
        fragments: &[Fragment],
    ) -> Expanded<Value> {
        match cases {
            [(_, only, _)] => Ok(*only),
            _ => self.select(cases, Form::Closed, fragments.into()),
        }
    }

    /// The set, table or tuple whose guard holds.
    pub(super) fn either(
        &mut self,
        cases: &[(NodeId, Value, &Expr)],
        form: Form,
        fragments: Vec<Fragment>,
    ) -> Expanded<Value> {
        let mut members = Vec::new();
        for &(guard, value, source) in cases {
            for (inner, value) in self.cases(value) {
                self.spend(2, 0, source)?;
                members.extend([Value::Formula(self.gates.all(&[guard, inner])), value]);
            }
        }
        let either = Value::Either(self.list(members, cases[0].2)?);
        self.list_phrases
            .entry(either)
            .or_insert_with(|| self.wording.add(form, fragments));
        Ok(either)
    }

    /// What a value may be, each with the formula "it is this".
    pub(super) fn cases(&mut self, value: Value) -> Vec<(NodeId, Value)> {
        let Value::Either(list) = value else {
            return vec![(self.gates.constant(true), value)];
        };
        self.steps += self.lists[list].len();
        let pairs = self.lists[list].as_chunks().0.iter();
        let case = |pair: &[Value; 2]| match *pair {
            [Value::Formula(guard), value] => Some((guard, value)),
            _ => None,
        };
        pairs.filter_map(case).collect()
    }

    /// All the entries of a table or a tuple, row after row.
    pub(super) fn entries(&mut self, value: Value, source: &Expr) -> Expanded<Vec<Value>> {
        if let Value::Table(list) | Value::Tuple(list) = value {
            self.spend(self.lists[list].len(), 0, source)?;
            let mut entries = Vec::new();
            for member in self.lists[list].clone() {
                match member.is_sequence() {
                    true => entries.extend(self.members(member, source)?),
                    false => entries.push(member),
                }
            }
            return Ok(entries);
        }
        let mut rows = Vec::new();
        for (guard, row) in self.cases(value) {
            rows.push((guard, self.members(row, source)?));
        }
        let is_plain = |row: &[Value]| row.iter().all(|entry| entry.list().is_none());
        if rows
            .iter()
            .any(|(_, row)| row.len() != rows[0].1.len() || !is_plain(row))
        {
            let message = format!(
                "`{}` is not always a row of one length",
                self.source(source)
            );
            return Err(ReadError::at(&source.extent, message));
        }
        let column = |at: usize| {
            let cases: Vec<_> = rows
                .iter()
                .map(|(guard, row)| (*guard, row[at], source))
                .collect();
            let fragments = [self.piece(value), text(format!("[{at}]"))];
            self.chosen(&cases, &fragments)
        };
        (0..rows[0].1.len()).map(column).collect()
    }

    pub(super) fn size(&mut self, expr: &'a Expr<'a>, value: Value) -> Expanded<Value> {
        let mut sizes = Vec::new();
        for (guard, value) in self.cases(value) {
            let size = match value {
                Value::Set(list) | Value::Table(list) | Value::Tuple(list) => {
                    self.lists[list].len()
                }
                Value::Array(array) => self.array(array).1.sizes[0],
                _ => {
                    return Err(self.mismatch(
                        value,
                        "a table, an array or a set",
                        self.operand(expr, 0),
                    ));
                }
            };
            sizes.push((guard, Value::Number(size as i64), expr));
        }
        let fragments = self.listed("size(", &[value], ")");
        self.chosen(&sizes, &fragments)
    }
}
