//! Declarations: propositions, typed variables, and arrays of either.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::names::{MAX_DIMENSIONS, MAX_PROPOSITIONS};
use super::value::{Array, Value};
use super::{Expanded, Expander};
use crate::formula::NodeId;
use crate::syntax::dialect::Grammar;
use crate::syntax::document::{Declaration, Expr, ExprId, Section, Shape, Type};
use crate::syntax::error::ReadError;
use crate::syntax::lexer::unquoted;
use crate::syntax::near_miss::{did_you_mean, nearest};
use crate::variable::{Domain, Role};

/// A name, its role, and where it is declared.
pub(super) type Declared = (String, Role, Option<Range<usize>>);
/// What a TLSF signal's enumeration demands of it, in every step.
pub(super) type Constraint = (Section, NodeId, ExprId);

/// A declaration's own name, and those of its members in order.
struct Members {
    name: String,
    array: Array,
    names: Vec<String>,
}

impl<'a> Expander<'a> {
    pub(super) fn declare(&mut self) -> Expanded<(Vec<Declared>, Vec<Constraint>)> {
        let (document, mut declared, mut constraints) = (self.document, Vec::new(), Vec::new());
        let is_tlsf = document.grammar == Grammar::Tlsf;
        // Otherwise propositions come in the order in which the formula names them.
        let keeps_order = is_tlsf
            || document
                .declarations
                .iter()
                .any(|declaration| matches!(declaration.kind, Type::Written(_)));
        self.declare_enumerations()?;
        let mut scalars = FxHashSet::default();
        for declaration in &document.declarations {
            let (expr, members) = (self.expr(declaration.name), self.members_of(declaration)?);
            if is_tlsf {
                self.refuse_if_taken(members.names.iter().chain([&members.name]), expr)?;
            }
            let domain = match declaration.kind {
                Type::Written(kind) => self.domain(kind)?,
                _ => Domain::Boolean,
            };
            for name in &members.names {
                match &domain {
                    Domain::Boolean if self.is_bit(name) => {
                        self.refuse_if_taken([name].into_iter(), expr)?
                    }
                    Domain::Boolean
                        if keeps_order && self.names.family(name, false).is_empty() | is_tlsf =>
                    {
                        _ = self.names.find_or_add(name, Some(&expr.span))?
                    }
                    Domain::Boolean => {}
                    _ => self.declare_variable(name, &members.name, &domain, expr)?,
                }
            }
            if members.array.sizes.is_empty() {
                scalars.insert(members.name);
            } else {
                let is_closed = is_tlsf
                    || domain != Domain::Boolean
                    || members.array.sizes.len() > 1
                    || !members.array.keys[0].is_empty();
                let array = self.declare_array(
                    members.name,
                    Array {
                        is_closed,
                        ..members.array
                    },
                    expr,
                )?;
                constraints.extend(self.constraint(declaration, array)?);
            }
            declared.extend(
                members
                    .names
                    .into_iter()
                    .map(|name| (name, declaration.role, Some(expr.span.clone()))),
            );
        }
        self.shadowed_arrays = scalars;
        self.refuse_ambiguous_values(&declared)?;
        Ok((declared, constraints))
    }

    fn members_of(&mut self, declaration: &Declaration) -> Expanded<Members> {
        let expr = self.expr(declaration.name);
        let (mut sizes, mut keys) = (Vec::new(), Vec::new());
        match (expr.shape, declaration.kind) {
            (Shape::Name, Type::Enumeration(kind)) => {
                sizes.push(self.document.enumerations[kind].width)
            }
            (Shape::Name, _) => {}
            (Shape::Member, Type::Proposition | Type::Written(_))
                if expr.operands.len() <= MAX_DIMENSIONS =>
            {
                for &size in &expr.operands {
                    let (size, own) = self.dimension(size)?;
                    sizes.push(size);
                    keys.push(own);
                }
            }
            _ if let Some(error) = self.hyphenated(expr) => return Err(error),
            _ => {
                return Err(ReadError::at(
                    &expr.extent,
                    "expected a name, or an array such as `coin[3]`",
                ));
            }
        }
        let count = sizes
            .iter()
            .fold(1, |count: usize, &size| count.saturating_mul(size));
        if count > MAX_PROPOSITIONS {
            return Err(ReadError::at(
                &expr.extent,
                "there are more propositions than the limit of 4,096",
            ));
        }
        let longest = keys.iter().map(|keys: &Vec<(usize, String)>| {
            keys.iter().map(|key| key.1.len()).max().unwrap_or(0)
        });
        self.spend(
            count.saturating_mul(expr.text.len() + longest.sum::<usize>()),
            count,
            expr,
        )?;
        let name = unquoted(expr.text, self.document.grammar);
        keys.resize(sizes.len(), Vec::new());
        let array = Array {
            sizes,
            keys,
            is_closed: false,
        };
        Ok(Members {
            names: array.member_names(&name),
            name,
            array,
        })
    }

    /// The size that a number, a range from 0 or a type gives an array, and the values of that type.
    fn dimension(&mut self, written: ExprId) -> Expanded<(usize, Vec<(usize, String)>)> {
        let (value, source) = (self.evaluate(written)?, self.expr(written));
        let members = match value {
            Value::Set(set) if self.document.grammar != Grammar::Tlsf => &self.lists[set],
            _ => {
                return Ok((
                    self.number(value, source)?
                        .clamp(0, MAX_PROPOSITIONS as i64 + 1) as usize,
                    Vec::new(),
                ));
            }
        };
        let key = |&member: &Value| {
            let name = self
                .choice(member)
                .filter(|_| self.is_constant(member))?
                .cases[0]
                .0;
            Some((
                name,
                unquoted(self.value_names[name], self.document.grammar),
            ))
        };
        match members.iter().map(key).collect::<Option<Vec<_>>>() {
            Some(keys) => Ok((keys.len(), keys)),
            None if members
                .iter()
                .zip(0..)
                .all(|(&member, at)| member == Value::Number(at)) =>
            {
                Ok((members.len(), Vec::new()))
            }
            None => Err(ReadError::at(
                &source.extent,
                "the indices of an array start at 0, or are the values of a defined type",
            )
            .hint("`door[3]` has the members `door[0]`, `door[1]` and `door[2]`")),
        }
    }

    fn is_bit(&self, name: &str) -> bool {
        let id = self.names.places.get_index_of(name);
        id.is_some_and(|id| self.names.owner(id).is_some())
    }

    pub(super) fn refuse_if_taken<'n>(
        &self,
        mut names: impl Iterator<Item = &'n String>,
        expr: &Expr,
    ) -> Expanded<()> {
        let is_taken = |name: &str| {
            self.names.find(name).is_some()
                || self.globals.contains_key(name)
                || self.definitions.contains_key(name)
                || self.arrays.contains_key(name)
        };
        match names.find(|name| is_taken(name)) {
            Some(name) => Err(ReadError::at(
                &expr.span,
                format!("`{name}` is declared twice"),
            )),
            None => Ok(()),
        }
    }

    /// An array may be declared again, to hide an input or some of its members.
    fn declare_array(&mut self, name: String, array: Array, expr: &Expr) -> Expanded<usize> {
        let entry = self.arrays.entry(name.clone());
        let (index, known) = (entry.index(), entry.or_insert(array.clone()));
        if known.keys != array.keys {
            return Err(ReadError::at(
                &expr.extent,
                format!("`{name}` is declared twice, with different dimensions"),
            ));
        }
        known.sizes = array.sizes.max(known.sizes.clone());
        self.names.arrays.insert(name, known.sizes.clone());
        Ok(index)
    }

    fn constraint(
        &mut self,
        declaration: &Declaration,
        bus: usize,
    ) -> Expanded<Option<Constraint>> {
        let Type::Enumeration(kind) = declaration.kind else {
            return Ok(None);
        };
        let expr = self.expr(declaration.name);
        let signals = self.signals(Value::Array(bus), expr)?;
        let patterns = self.document.enumerations[kind]
            .values
            .iter()
            .flat_map(|value| &value.1);
        let section = if declaration.role == Role::Output {
            Section::Assert
        } else {
            Section::Require
        };
        Ok(Some((
            section,
            self.fits(&signals, patterns, expr)?,
            declaration.name,
        )))
    }

    /// A role for a name that the formula never uses is often a slip.
    pub(super) fn note_idle_declarations(&mut self) {
        let document = self.document;
        if document.grammar == Grammar::Tlsf || document.declarations.is_empty() {
            return;
        }
        let declarations: FxHashSet<ExprId> = document
            .declarations
            .iter()
            .map(|declaration| declaration.name)
            .collect();
        let mentioned: FxHashSet<&str> = (document.expressions.iter().enumerate())
            .filter(|(id, expr)| {
                matches!(expr.shape, Shape::Name | Shape::Member) && !declarations.contains(id)
            })
            .filter(|(_, expr)| {
                expr.shape == Shape::Member
                    || !(self.globals.contains_key(expr.text)
                        || self.definitions.contains_key(expr.text))
            })
            .map(|(_, expr)| expr.text)
            .chain(self.names.in_use())
            .collect();
        let is_used = |name: &str| {
            mentioned.contains(name)
                || self
                    .names
                    .find(&unquoted(name, document.grammar))
                    .is_some_and(|id| self.names.used.contains(&id))
        };
        let mut idle: Vec<&Declaration> = document
            .declarations
            .iter()
            .filter(|declaration| !is_used(self.expr(declaration.name).text))
            .collect();
        idle.sort_by_key(|declaration| declaration.role != Role::Hidden);
        let notes: Vec<String> = (idle.iter().take(super::MAX_NOTES))
            .map(|declaration| {
                let name = self.expr(declaration.name).text;
                let likely = did_you_mean(nearest(name, self.names.in_use()));
                format!("`{name}` is declared, but no formula uses it, so its role has no effect.{likely}")
            })
            .collect();
        notes.into_iter().for_each(|note| self.note(note));
    }
}

pub(super) fn spelled(name: &str) -> String {
    Grammar::STANDARD.spell(name).unwrap_or_default()
}

/// A number among a type's names needs no quotes.
pub(super) fn spelled_value(name: &str) -> String {
    match name.parse::<i64>() {
        Ok(number) if number.to_string() == name => name.into(),
        _ => spelled(name),
    }
}
