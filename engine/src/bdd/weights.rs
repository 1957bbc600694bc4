//! Diagrams whose leaves are numbers: how many worlds a move leaves, or how far a win is.

use super::apply::{Operation, tag};
use super::kinds::Bound;
use super::{Bdd, Kinds, Level, Manager, Path};
use crate::budget::Budgeted;

/// A weight is the upper half of an `f64` that is not negative. So weights compare as their leaves
/// do, 0 is [`Bdd::FALSE`], and whole numbers up to 2^21 are exact, times any power of two.
impl Bdd {
    pub(crate) const ZERO: Bdd = Bdd::FALSE;
    /// The least weight above zero.
    pub(crate) const TINY: Bdd = Bdd::TRUE;
    pub(crate) const INFINITE: Bdd = Bdd::weighing(f64::INFINITY);

    pub(crate) const fn weighing(weight: f64) -> Bdd {
        Bdd::leaf((weight.to_bits() >> 32) as usize)
    }

    pub(crate) fn weight(self) -> f64 {
        f64::from_bits((self.index() as u64) << 32)
    }
}

/// What to make of two weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merge {
    Least,
    Greatest,
    Mean,
    Sum,
    /// Neither may be infinite.
    Product,
    /// The Boolean "the first is at most the second".
    AtMost,
}

impl Manager {
    /// Merges two diagrams leaf by leaf.
    pub(crate) fn merge(&mut self, merge: Merge, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        self.apply(merge, f, g)
    }

    /// Removes the variables of some kinds by taking the least, greatest or mean weight over them.
    pub(crate) fn reduce(&mut self, merge: Merge, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        self.apply(Reduce(merge, self.bound(kinds)), f, Bdd::ZERO)
    }

    /// The sum over all values of the variables of some kinds. There must be under 1,000 of them.
    pub(crate) fn total(&mut self, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        let mean = self.reduce(Merge::Mean, kinds, f)?;
        self.scale(kinds, mean)
    }

    fn scale(&mut self, kinds: Kinds, mean: Bdd) -> Budgeted<Bdd> {
        let values = Bdd::weighing(2f64.powi(self.variables(kinds) as i32));
        self.merge(Merge::Product, mean, values)
    }

    /// The mean over some kinds of `f` where `condition` holds, and of zero elsewhere.
    pub(crate) fn mean_where(&mut self, kinds: Kinds, condition: Bdd, f: Bdd) -> Budgeted<Bdd> {
        self.apply(MeanWhere(self.bound(kinds)), condition, f)
    }

    /// `f` with its variables of these kinds set as in `cube`, which must give them all.
    pub(crate) fn at(&mut self, kinds: Kinds, cube: Bdd, f: Bdd) -> Budgeted<Bdd> {
        self.apply(At(self.bound(kinds)), cube, f)
    }

    /// The least or greatest weight, and a path to it that takes false branches where it can.
    pub(crate) fn extreme(&mut self, merge: Merge, mut f: Bdd) -> Budgeted<(Bdd, Path)> {
        let (extreme, mut path) = (self.reduce(merge, Kinds::ALL, f)?, Path::new());
        while !f.is_leaf() {
            let node = self.node(f);
            let value = self.reduce(merge, Kinds::ALL, node.low)? != extreme;
            path.push((node.level, value));
            f = if value { node.high } else { node.low };
        }
        Ok((extreme, path))
    }
}

impl Operation for Merge {
    fn tag(self) -> Bdd {
        tag(5, self as u16)
    }

    #[inline(always)]
    fn known(self, _: &Manager, f: Bdd, g: Bdd) -> Option<Bdd> {
        let leaves = f.is_leaf() && g.is_leaf();
        let is_either = |leaf| f == leaf || g == leaf;
        let other_than = |leaf| if f == leaf { g } else { f };
        Some(match self {
            Merge::Least | Merge::Greatest | Merge::Mean if f == g => f,
            Merge::Least | Merge::Product if is_either(Bdd::ZERO) => Bdd::ZERO,
            Merge::Greatest | Merge::Mean | Merge::Sum if is_either(Bdd::INFINITE) => Bdd::INFINITE,
            Merge::Least if is_either(Bdd::INFINITE) => other_than(Bdd::INFINITE),
            Merge::Greatest | Merge::Sum if is_either(Bdd::ZERO) => other_than(Bdd::ZERO),
            _ if !leaves => return None,
            Merge::Least => f.min(g),
            Merge::Greatest => f.max(g),
            Merge::Mean => Bdd::weighing((f.weight() + g.weight()) / 2.0),
            Merge::Sum => Bdd::weighing(f.weight() + g.weight()),
            Merge::Product => Bdd::weighing(f.weight() * g.weight()),
            Merge::AtMost => Bdd::constant(f <= g),
        })
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        manager.branch(level, low, high)
    }
}

#[derive(Clone, Copy)]
struct Reduce(Merge, Bound);

impl Operation for Reduce {
    fn tag(self) -> Bdd {
        tag(8 + self.0 as usize, self.1.kinds.bits())
    }

    #[inline(always)]
    fn known(self, manager: &Manager, f: Bdd, _: Bdd) -> Option<Bdd> {
        (manager.level(f) >= self.1.end).then_some(f)
    }

    #[inline(always)]
    fn is_decided_by(self, manager: &Manager, level: Level, low: Bdd) -> bool {
        let decisive = match self.0 {
            Merge::Least => Bdd::ZERO,
            _ => Bdd::INFINITE,
        };
        low == decisive && manager.is_of(level, self.1.kinds)
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        if manager.is_of(level, self.1.kinds) {
            manager.budget().spend(1)?;
            manager.merge(self.0, low, high)
        } else {
            manager.branch(level, low, high)
        }
    }
}

#[derive(Clone, Copy)]
struct MeanWhere(Bound);

impl Operation for MeanWhere {
    fn tag(self) -> Bdd {
        tag(7, self.0.kinds.bits())
    }

    #[inline(always)]
    fn known(self, manager: &Manager, condition: Bdd, f: Bdd) -> Option<Bdd> {
        match condition == Bdd::FALSE || f == Bdd::ZERO {
            true => Some(Bdd::ZERO),
            false => (condition == Bdd::TRUE && manager.level(f) >= self.0.end).then_some(f),
        }
    }

    #[inline(always)]
    fn is_decided_by(self, manager: &Manager, level: Level, low: Bdd) -> bool {
        Reduce(Merge::Mean, self.0).is_decided_by(manager, level, low)
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        Reduce(Merge::Mean, self.0).join(manager, level, low, high)
    }
}

/// Off the cube everything weighs nothing, so a bound variable keeps its half that is on it.
#[derive(Clone, Copy)]
struct At(Bound);

impl Operation for At {
    fn tag(self) -> Bdd {
        tag(6, self.0.kinds.bits())
    }

    #[inline(always)]
    fn known(self, _: &Manager, cube: Bdd, f: Bdd) -> Option<Bdd> {
        match cube {
            Bdd::FALSE => Some(Bdd::ZERO),
            _ => (cube == Bdd::TRUE || f.is_leaf()).then_some(f),
        }
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        if manager.is_of(level, self.0.kinds) {
            manager.budget().spend(1)?;
            Ok(if low == Bdd::ZERO { high } else { low })
        } else {
            manager.branch(level, low, high)
        }
    }
}
