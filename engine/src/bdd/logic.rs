//! Boolean connectives, all by way of if-then-else.

use std::cmp::Reverse;

use super::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::Budgeted;

impl Manager {
    pub(crate) fn variable(&mut self, level: Level) -> Budgeted<Bdd> {
        self.branch(level, Bdd::FALSE, Bdd::TRUE)
    }

    /// As [`Manager::branch`], but `level` may lie anywhere among the levels of `low` and `high`.
    #[inline]
    pub(crate) fn select(&mut self, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        if level < self.level(low) && level < self.level(high) {
            return self.branch(level, low, high);
        }
        let variable = self.variable(level)?;
        self.ite(variable, high, low)
    }

    pub(crate) fn not(&mut self, f: Bdd) -> Budgeted<Bdd> {
        self.ite(f, Bdd::FALSE, Bdd::TRUE)
    }

    pub(crate) fn and(&mut self, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        self.ite(f.max(g), f.min(g), Bdd::FALSE)
    }

    pub(crate) fn or(&mut self, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        self.ite(f.max(g), Bdd::TRUE, f.min(g))
    }

    pub(crate) fn and_not(&mut self, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        self.ite(g, Bdd::FALSE, f)
    }

    pub(crate) fn iff(&mut self, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        let not_g = self.not(g)?;
        self.ite(f, g, not_g)
    }

    /// The conjunction of a path's literals, which may come in any order.
    pub(crate) fn cube(&mut self, path: &[(Level, bool)]) -> Budgeted<Bdd> {
        let mut path = path.to_vec();
        path.sort_unstable();
        path.iter()
            .rev()
            .try_fold(Bdd::TRUE, |rest, &(level, value)| {
                if value {
                    self.select(level, Bdd::FALSE, rest)
                } else {
                    self.select(level, rest, Bdd::FALSE)
                }
            })
    }

    pub(crate) fn and_all(&mut self, conjuncts: &[Bdd]) -> Budgeted<Bdd> {
        self.join_all(conjuncts, Bdd::TRUE, Manager::and)
    }

    pub(crate) fn or_all(&mut self, disjuncts: &[Bdd]) -> Budgeted<Bdd> {
        self.join_all(disjuncts, Bdd::FALSE, Manager::or)
    }

    /// Joins operands in the order of their lowest variable. Whatever limits the upper variables,
    /// such as "exactly one of these", is then in force before anything branches on them, whichever
    /// order the operands were written in.
    fn join_all(
        &mut self,
        operands: &[Bdd],
        neutral: Bdd,
        join: fn(&mut Manager, Bdd, Bdd) -> Budgeted<Bdd>,
    ) -> Budgeted<Bdd> {
        if operands.len() <= 2 {
            return operands
                .iter()
                .try_fold(neutral, |all, &operand| join(self, all, operand));
        }
        let mut memo = Memo::default();
        let mut spans = Vec::with_capacity(operands.len());
        for &operand in operands {
            let bottom = self.fold(operand, LEAF_LEVEL, &mut memo, |part: Part<Level>| {
                Ok(match part {
                    Part::Below(_) => 0,
                    Part::Branch(level, low, high) => level.max(low).max(high),
                })
            })?;
            spans.push((bottom, Reverse(self.level(operand)), operand));
        }
        spans.sort_unstable();
        let mut all = neutral;
        // Operands that lie wholly below one another are cheapest to join from the bottom up.
        for stacked in spans.chunk_by(|&(bottom, ..), &(_, Reverse(top), _)| bottom < top) {
            let joined = stacked
                .iter()
                .rev()
                .try_fold(neutral, |below, span| join(self, below, span.2))?;
            all = join(self, all, joined)?;
        }
        Ok(all)
    }
}
