//! Propositions: declared names, families, and TLSF's buses and enumerations.

use std::ops::Range;

use super::names::MAX_PROPOSITIONS;
use super::{BYTES_PER_STEP, Expanded, Expander, Scope, Value};
use crate::formula::{Node, NodeId, Unary};
use crate::spec::Role;
use crate::syntax::document::{Declaration, Expr, Section, Shape};
use crate::syntax::{Grammar, ReadError};

#[derive(Clone, Copy)]
pub(super) struct Bus<'a> {
    name: &'a str,
    pub(super) width: usize,
}

impl<'a> Expander<'a> {
    /// Every declared proposition, with its role and its place.
    pub(crate) fn declared(&mut self) -> Expanded<Vec<(String, Role, Range<usize>)>> {
        let mut declared = Vec::new();
        for declaration in &self.document.declarations {
            let span = &self.expr(declaration.name).span;
            let names = self.members(declaration)?.0;
            self.spend(0, names.len(), self.expr(declaration.name))?;
            declared.extend(
                names
                    .into_iter()
                    .map(|name| (name, declaration.role, span.clone())),
            );
        }
        Ok(declared)
    }

    /// The propositions of a declaration, where `coin[3]` declares three, and their bus.
    fn members(&mut self, declaration: &Declaration) -> Expanded<(Vec<String>, Option<Bus<'a>>)> {
        let expr = self.expr(declaration.name);
        let width = match (expr.shape, declaration.kind) {
            (Shape::Name, None) => return Ok((vec![unquoted(expr.text)], None)),
            (Shape::Name, Some(kind)) => self.document.enumerations[kind].width,
            (Shape::Member, None) => {
                self.evaluate(expr.operands[0])?
                    .number(expr)?
                    .clamp(0, MAX_PROPOSITIONS as i64 + 1) as usize
            }
            _ => {
                return Err(ReadError::at(
                    &expr.span,
                    "expected a name, or a family such as coin[3]",
                ));
            }
        };
        let count = width.min(MAX_PROPOSITIONS + 1);
        self.spend(count.saturating_mul(expr.text.len()), 0, expr)?;
        let names = (0..count).map(|index| format!("{}_{index}", expr.text));
        Ok((
            names.collect(),
            Some(Bus {
                name: expr.text,
                width,
            }),
        ))
    }

    /// TLSF declares signals before it uses them. The result starts off each section: a signal of an
    /// enumeration always has one of its values.
    pub(super) fn declare_signals(&mut self) -> Expanded<[Vec<NodeId>; 6]> {
        let mut sections: [Vec<NodeId>; 6] = Default::default();
        if self.document.grammar != Grammar::Tlsf {
            return Ok(sections);
        }
        for (kind, enumeration) in self.document.enumerations.values().enumerate() {
            for (at, (name, _)) in enumeration.values.iter().enumerate() {
                if self
                    .globals
                    .insert(name, Value::Constant(kind as u32, at as u32))
                    .is_some()
                {
                    return Err(ReadError::new(format!("`{name}` is declared twice")));
                }
            }
        }
        for declaration in &self.document.declarations {
            let (expr, (names, bus)) = (self.expr(declaration.name), self.members(declaration)?);
            let taken = |name: &str| {
                self.names.find(name).is_some()
                    || self.globals.contains_key(name)
                    || self.definitions.contains_key(name)
            };
            if let Some(name) = names
                .iter()
                .map(String::as_str)
                .chain([expr.text])
                .find(|name| taken(name))
            {
                return Err(ReadError::at(
                    &expr.span,
                    format!("`{name}` is declared twice"),
                ));
            }
            for name in &names {
                self.names.find_or_add(name, Some(&expr.span))?;
            }
            let Some(bus) = bus else { continue };
            self.globals.insert(bus.name, Value::Bus(self.buses.len()));
            self.buses.push(bus);
            if let Some(kind) = declaration.kind {
                let patterns = self.document.enumerations[kind]
                    .values
                    .iter()
                    .flat_map(|value| &value.1);
                let section = if declaration.role == Role::Output {
                    Section::Assert
                } else {
                    Section::Require
                };
                sections[section as usize].push(self.fits(bus, patterns, expr)?);
            }
        }
        Ok(sections)
    }

    fn proposition(&mut self, name: &str, expr: &Expr) -> Expanded<NodeId> {
        let known = self.names.places.len();
        let id = self.names.find_or_add(name, Some(&expr.span))?;
        self.spend(
            if id == known {
                name.len()
            } else {
                name.len() / BYTES_PER_STEP
            },
            0,
            expr,
        )?;
        Ok(self.add(Node::Proposition(id)))
    }

    pub(super) fn signal(&mut self, expr: &Expr) -> Expanded<NodeId> {
        if self.document.grammar == Grammar::Tlsf && self.names.find(expr.text).is_none() {
            return Err(ReadError::at(
                &expr.span,
                format!("`{}` is not declared", expr.text),
            ));
        }
        self.proposition(&unquoted(expr.text), expr)
    }

    pub(super) fn member(&mut self, expr: &Expr, index: i64, scope: Scope) -> Expanded<NodeId> {
        let refusal = match (self.lookup(expr.text, scope), self.document.grammar) {
            _ if index < 0 => "is given a negative index".into(),
            (Some(Value::Bus(bus)), _) => match self.buses[bus] {
                Bus { name, width } if index < width as i64 => {
                    return self.proposition(&format!("{name}_{index}"), expr);
                }
                Bus { width, .. } => format!("has {width} signals, so none has the index {index}"),
            },
            (_, Grammar::Tlsf) => "is not a bus".into(),
            _ => return self.proposition(&format!("{}_{index}", expr.text), expr),
        };
        Err(ReadError::at(
            &expr.span,
            format!("`{}` {refusal}", expr.text),
        ))
    }

    pub(super) fn compare_bus(&mut self, expr: &Expr, operands: &[Value]) -> Expanded<NodeId> {
        let ([Value::Bus(bus), Value::Constant(kind, at)]
        | [Value::Constant(kind, at), Value::Bus(bus)]) = *operands
        else {
            return Err(ReadError::at(
                &expr.span,
                "a bus can be compared only with a value of an enumeration",
            ));
        };
        let (bus, enumeration) = (self.buses[bus], &self.document.enumerations[kind as usize]);
        if bus.width != enumeration.width {
            return Err(ReadError::at(
                &expr.span,
                format!("`{}` is not as wide as `{}`", bus.name, enumeration.name),
            ));
        }
        let equal = self.fits(bus, enumeration.values[at as usize].1.iter(), expr)?;
        Ok(if expr.text == "==" {
            equal
        } else {
            self.add(Node::Unary(Unary::Not, equal))
        })
    }

    /// "The bus fits one of the patterns", whose first bit is the signal with index 0.
    fn fits<'p>(
        &mut self,
        bus: Bus,
        patterns: impl Iterator<Item = &'p &'p str>,
        expr: &Expr,
    ) -> Expanded<NodeId> {
        let mut cases = Vec::new();
        for pattern in patterns {
            self.spend(0, pattern.len(), expr)?;
            let mut literals = Vec::new();
            for (index, bit) in pattern.chars().enumerate().filter(|&(_, bit)| bit != '*') {
                let signal = self.proposition(&format!("{}_{index}", bus.name), expr)?;
                literals.push(if bit == '1' {
                    signal
                } else {
                    self.add(Node::Unary(Unary::Not, signal))
                });
            }
            cases.push(self.join("&", literals));
        }
        Ok(self.join("|", cases))
    }
}

fn unquoted(name: &str) -> String {
    name.replace("\"\"", "\"")
}
