//! Operations on two diagrams at once that share the manager's cache with if-then-else.

use super::walk::MAX_RECURSION;
use super::{Bdd, Level, Manager, Visit, walk};
use crate::budget::Budgeted;

/// A function of two diagrams that is computed by splitting both on their top variable.
pub(super) trait Operation: Copy {
    /// A leaf above 1 that no other operation uses. If-then-else caches nothing under a leaf.
    fn tag(self) -> Bdd;

    /// The result, if it is plain. It must be for two leaves.
    fn known(self, manager: &Manager, f: Bdd, g: Bdd) -> Option<Bdd>;

    /// Whether `low` is the result, whatever the other half would give.
    fn is_decided_by(self, _manager: &Manager, _level: Level, _low: Bdd) -> bool {
        false
    }

    fn join(self, manager: &mut Manager, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd>;
}

/// The tag of the operation numbered `code`, which is at least 1, with a parameter.
pub(super) fn tag(code: usize, parameter: u16) -> Bdd {
    Bdd::leaf(code << 16 | usize::from(parameter))
}

impl Manager {
    pub(super) fn apply(&mut self, operation: impl Operation, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        descend(self, operation, f, g, MAX_RECURSION)
    }
}

#[inline(always)]
fn recall(manager: &Manager, operation: impl Operation, f: Bdd, g: Bdd) -> Option<Bdd> {
    operation
        .known(manager, f, g)
        .or_else(|| manager.recall([operation.tag(), f, g]))
}

#[inline(always)]
fn descend(
    manager: &mut Manager,
    operation: impl Operation,
    f: Bdd,
    g: Bdd,
    depth: u32,
) -> Budgeted<Bdd> {
    match recall(manager, operation, f, g) {
        Some(result) => Ok(result),
        None => recurse(manager, operation, f, g, depth),
    }
}

fn recurse(
    manager: &mut Manager,
    operation: impl Operation,
    f: Bdd,
    g: Bdd,
    depth: u32,
) -> Budgeted<Bdd> {
    if depth == 0 {
        return go_deep(manager, &operation, f, g);
    }
    let level = manager.level(f).min(manager.level(g));
    let ((f_low, f_high), (g_low, g_high)) =
        (manager.cofactors(f, level), manager.cofactors(g, level));
    let mut result = descend(manager, operation, f_low, g_low, depth - 1)?;
    if operation.is_decided_by(manager, level, result) {
        manager.budget().spend(1)?;
    } else {
        let high = descend(manager, operation, f_high, g_high, depth - 1)?;
        result = operation.join(manager, level, result, high)?;
    }
    manager.remember([operation.tag(), f, g], result);
    Ok(result)
}

#[inline(never)]
fn go_deep(manager: &mut Manager, operation: &impl Operation, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
    walk(
        manager,
        [f, g],
        |manager, [f, g]| {
            Ok(match recall(manager, *operation, f, g) {
                Some(result) => Visit::Done(result),
                None => super::walk::split_pair([manager; 2], [f, g]),
            })
        },
        |manager, [f, g], level, low, high| {
            let result = operation.join(manager, level, low, high)?;
            manager.remember([operation.tag(), f, g], result);
            Ok(result)
        },
    )
}
