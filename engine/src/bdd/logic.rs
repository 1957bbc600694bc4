//! Boolean connectives, all by way of if-then-else.

use super::{Bdd, Junction, Level, Manager};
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
        Junction::new(self, Bdd::TRUE, conjuncts)?.finish(self)
    }

    pub(crate) fn or_all(&mut self, disjuncts: &[Bdd]) -> Budgeted<Bdd> {
        Junction::new(self, Bdd::FALSE, disjuncts)?.finish(self)
    }
}
