//! TLSF's enumerations, whose values are patterns that a bus can fit.

use super::value::Value;
use super::{Expanded, Expander};
use crate::formula::{Node, NodeId, Unary};
use crate::syntax::document::Expr;
use crate::syntax::error::ReadError;

impl<'a> Expander<'a> {
    pub(super) fn declare_enumerations(&mut self) -> Expanded<()> {
        for (kind, enumeration) in self.document.enumerations.values().enumerate() {
            for (at, (name, _)) in enumeration.values.iter().enumerate() {
                if self
                    .globals
                    .insert(name, Value::Pattern(kind as u32, at as u32))
                    .is_some()
                {
                    return Err(ReadError::new(format!("`{name}` is declared twice")));
                }
            }
        }
        Ok(())
    }

    /// A bus's signals. A single signal is a bus of one.
    pub(super) fn signals(&mut self, bus: Value, expr: &'a Expr<'a>) -> Expanded<Vec<NodeId>> {
        let members = self.members(bus, expr)?;
        members
            .into_iter()
            .map(|member| self.formula(member, expr))
            .collect()
    }

    pub(super) fn has_pattern(
        &mut self,
        bus: Value,
        (kind, at): (u32, u32),
        expr: &'a Expr<'a>,
    ) -> Expanded<NodeId> {
        let (signals, enumeration) = (
            self.signals(bus, expr)?,
            &self.document.enumerations[kind as usize],
        );
        if signals.len() != enumeration.width {
            let message = format!(
                "`{}` is not as wide as `{}`",
                self.source(expr),
                enumeration.name
            );
            return Err(ReadError::at(&expr.extent, message));
        }
        self.fits(&signals, enumeration.values[at as usize].1.iter(), expr)
    }

    /// "The bus fits one of the patterns", whose first bit is the signal with index 0.
    pub(super) fn fits<'p>(
        &mut self,
        bus: &[NodeId],
        patterns: impl Iterator<Item = &'p &'p str>,
        expr: &Expr,
    ) -> Expanded<NodeId> {
        let mut cases = Vec::new();
        for pattern in patterns {
            self.spend(0, pattern.len(), expr)?;
            let mut literals = Vec::new();
            for (index, bit) in pattern.chars().enumerate().filter(|&(_, bit)| bit != '*') {
                let signal = bus[index];
                literals.push(if bit == '1' {
                    signal
                } else {
                    self.gates.add(Node::Unary(Unary::Not, signal))
                });
            }
            cases.push(self.join("&", literals));
        }
        Ok(self.join("|", cases))
    }
}
