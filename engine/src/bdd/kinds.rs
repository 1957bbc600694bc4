//! Operations on every variable of some kind, such as "the hidden inputs of the next step".
//!
//! A manager is told each level's kind once. Results can then be cached from one call to the next.

use std::ops::BitOr;

use super::apply::{Operation, tag};
use super::{Bdd, LEAF_LEVEL, Level, Manager};
use crate::budget::Budgeted;

/// A set of up to sixteen kinds of variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kinds(u16);

impl Kinds {
    pub(crate) const NONE: Kinds = Kinds(0);
    pub(crate) const ALL: Kinds = Kinds(u16::MAX);
    /// The kind of every level past those that the manager was told about.
    pub(crate) const REST: Kinds = Kinds::one(15);

    pub(crate) const fn one(number: u32) -> Kinds {
        Kinds(1 << number)
    }

    pub(crate) const fn with(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(crate) fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn bits(self) -> u16 {
        self.0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        self.with(other)
    }
}

/// The kind of each level.
#[derive(Clone, Default)]
pub(super) struct Classification {
    kinds: Vec<Kinds>,
    /// For each kind, the level below its last variable.
    ends: [Level; 16],
}

/// Some kinds, and the level below their last variable.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub(super) kinds: Kinds,
    pub(super) end: Level,
}

impl Manager {
    /// Call once, before any operation on kinds.
    pub(crate) fn classify(&mut self, kinds: Vec<Kinds>) {
        let ends = std::array::from_fn(|number| {
            let kind = Kinds::one(number as u32);
            match kinds.iter().rposition(|other| other.meets(kind)) {
                _ if kind == Kinds::REST => LEAF_LEVEL,
                Some(last) => last as Level + 1,
                None => 0,
            }
        });
        self.classification = Classification { kinds, ends };
    }

    #[inline]
    pub(crate) fn is_of(&self, level: Level, kinds: Kinds) -> bool {
        let kind = self.classification.kinds.get(level as usize);
        kind.unwrap_or(&Kinds::REST).meets(kinds)
    }

    /// Whether any variable is of these kinds.
    pub(crate) fn has_any(&self, kinds: Kinds) -> bool {
        self.bound(kinds).end > 0
    }

    /// How many of the classified variables are of these kinds.
    pub(crate) fn variables(&self, kinds: Kinds) -> usize {
        let all = self.classification.kinds.iter();
        all.filter(|kind| kind.meets(kinds)).count()
    }

    #[inline]
    pub(super) fn bound(&self, kinds: Kinds) -> Bound {
        let (mut left, mut end) = (kinds.0, 0);
        while left != 0 {
            end = end.max(self.classification.ends[left.trailing_zeros() as usize]);
            left &= left - 1;
        }
        Bound { kinds, end }
    }

    /// "For all variables of these kinds, `f` implies `g`", without building the implication.
    pub(crate) fn whenever(&mut self, kinds: Kinds, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        self.apply(Whenever(self.bound(kinds)), f, g)
    }

    pub(crate) fn for_every(&mut self, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        self.whenever(kinds, Bdd::TRUE, f)
    }

    pub(crate) fn for_some(&mut self, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        self.apply(ForSome(self.bound(kinds)), f, Bdd::FALSE)
    }

    pub(crate) fn implies(&mut self, f: Bdd, g: Bdd) -> Budgeted<bool> {
        Ok(self.whenever(Kinds::ALL, f, g)? == Bdd::TRUE)
    }

    /// Moves each variable of these kinds to the level below it, which `f` must not test.
    pub(crate) fn lower(&mut self, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        self.apply(Shift(self.bound(kinds), 1), f, Bdd::FALSE)
    }

    /// Moves each variable of these kinds to the level above it, which `f` must not test.
    pub(crate) fn raise(&mut self, kinds: Kinds, f: Bdd) -> Budgeted<Bdd> {
        self.apply(Shift(self.bound(kinds), -1), f, Bdd::FALSE)
    }
}

#[derive(Clone, Copy)]
struct Whenever(Bound);

impl Operation for Whenever {
    fn tag(self) -> Bdd {
        tag(1, self.0.kinds.0)
    }

    #[inline(always)]
    fn known(self, manager: &Manager, f: Bdd, g: Bdd) -> Option<Bdd> {
        if f == Bdd::FALSE || g == Bdd::TRUE || f == g {
            Some(Bdd::TRUE)
        } else if f == Bdd::TRUE && manager.level(g) >= self.0.end {
            Some(g)
        } else if self.0.kinds == Kinds::ALL && (f == Bdd::TRUE || g == Bdd::FALSE) {
            Some(Bdd::FALSE)
        } else {
            None
        }
    }

    #[inline(always)]
    fn is_decided_by(self, manager: &Manager, level: Level, low: Bdd) -> bool {
        low == Bdd::FALSE && manager.is_of(level, self.0.kinds)
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        if manager.is_of(level, self.0.kinds) {
            manager.budget().spend(1)?;
            manager.and(low, high)
        } else {
            manager.branch(level, low, high)
        }
    }
}

#[derive(Clone, Copy)]
struct ForSome(Bound);

impl Operation for ForSome {
    fn tag(self) -> Bdd {
        tag(2, self.0.kinds.0)
    }

    #[inline(always)]
    fn known(self, manager: &Manager, f: Bdd, _: Bdd) -> Option<Bdd> {
        (manager.level(f) >= self.0.end).then_some(f)
    }

    #[inline(always)]
    fn is_decided_by(self, manager: &Manager, level: Level, low: Bdd) -> bool {
        low == Bdd::TRUE && manager.is_of(level, self.0.kinds)
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        if manager.is_of(level, self.0.kinds) {
            manager.budget().spend(1)?;
            manager.or(low, high)
        } else {
            manager.branch(level, low, high)
        }
    }
}

#[derive(Clone, Copy)]
struct Shift(Bound, i32);

impl Operation for Shift {
    fn tag(self) -> Bdd {
        tag(if self.1 > 0 { 3 } else { 4 }, self.0.kinds.0)
    }

    #[inline(always)]
    fn known(self, manager: &Manager, f: Bdd, _: Bdd) -> Option<Bdd> {
        (manager.level(f) >= self.0.end).then_some(f)
    }

    #[inline(always)]
    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        let offset = i32::from(manager.is_of(level, self.0.kinds)) * self.1;
        manager.branch(level.wrapping_add_signed(offset), low, high)
    }
}
