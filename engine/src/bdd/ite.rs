//! If-then-else, where most of a run is spent.
//!
//! Its first levels of recursion are written out instead of left to [`walk`], because WebAssembly
//! passes plain numbers in registers but tuples through memory.

use super::walk::MAX_RECURSION;
use super::{Bdd, Level, Manager, Visit, walk};
use crate::budget::Budgeted;

type Operands = [Bdd; 3];

impl Manager {
    /// "If `f` then `g` else `h`". `f` is Boolean; `g` and `h` may have any leaves.
    pub(crate) fn ite(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Budgeted<Bdd> {
        descend(self, [f, g, h], MAX_RECURSION)
    }
}

#[inline(always)]
fn descend(manager: &mut Manager, [f, g, h]: Operands, depth: u32) -> Budgeted<Bdd> {
    match known(manager, [f, g, h]) {
        Some(result) => Ok(result),
        None => recurse(manager, f, g, h, depth),
    }
}

fn recurse(manager: &mut Manager, f: Bdd, g: Bdd, h: Bdd, depth: u32) -> Budgeted<Bdd> {
    if depth == 0 {
        return go_deep(manager, f, g, h);
    }
    let (level, low, high) = split(manager, [f, g, h]);
    let low = descend(manager, low, depth - 1)?;
    let high = descend(manager, high, depth - 1)?;
    join(manager, [f, g, h], level, low, high)
}

#[inline(never)]
fn go_deep(manager: &mut Manager, f: Bdd, g: Bdd, h: Bdd) -> Budgeted<Bdd> {
    let visit = |manager: &mut Manager, operands| {
        if let Some(result) = known(manager, operands) {
            return Ok(Visit::Done(result));
        }
        let (level, low, high) = split(manager, operands);
        Ok(Visit::Split(level, low, high))
    };
    walk(manager, [f, g, h], visit, join)
}

/// The result, if it is plain or in the cache.
#[inline(always)]
fn known(manager: &Manager, [f, g, h]: Operands) -> Option<Bdd> {
    if f.is_leaf() {
        Some(if f == Bdd::TRUE { g } else { h })
    } else if g == h {
        Some(g)
    } else if (g == Bdd::TRUE || g == f) && (h == Bdd::FALSE || h == f) {
        Some(f)
    } else {
        manager.recall([f, g, h])
    }
}

/// The top variable, and the operands with it false and with it true.
#[inline(always)]
fn split(manager: &Manager, [f, g, h]: Operands) -> (Level, Operands, Operands) {
    let level = manager.level(f).min(manager.level(g)).min(manager.level(h));
    let (f, g, h) = (
        manager.cofactors(f, level),
        manager.cofactors(g, level),
        manager.cofactors(h, level),
    );
    (level, [f.0, g.0, h.0], [f.1, g.1, h.1])
}

#[inline(always)]
fn join(
    manager: &mut Manager,
    operands: Operands,
    level: Level,
    low: Bdd,
    high: Bdd,
) -> Budgeted<Bdd> {
    let result = manager.branch(level, low, high)?;
    manager.remember(operands, result);
    Ok(result)
}
