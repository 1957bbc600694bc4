//! Which parts of a specification cannot be kept together.

use super::is_realizable;
use crate::budget::{Budget, Budgeted};
use crate::spec::{Part, Spec};

/// Rules and guarantees that cannot all be kept, though without any one of them the rest can.
pub(super) fn of_obligations(spec: &Spec, budget: &Budget) -> Budgeted<Vec<Part>> {
    if spec.formula.is_automaton() {
        return Ok(Vec::new());
    }
    smallest(spec.obligations().cloned().collect(), |kept| {
        let parts = spec.assumptions().chain(kept).cloned().collect();
        Ok(!is_realizable(&spec.with_parts(|_, _| parts), budget)?)
    })
}

/// Drops items, many at a time and then ever fewer, while those that are left still `suffice`.
pub(super) fn smallest<T: Clone>(
    mut kept: Vec<T>,
    mut suffice: impl FnMut(&[T]) -> Budgeted<bool>,
) -> Budgeted<Vec<T>> {
    let mut at_once = kept.len();
    while at_once > 1 {
        at_once = at_once.div_ceil(2);
        let mut from = 0;
        while from < kept.len() {
            let rest = [&kept[..from], &kept[kept.len().min(from + at_once)..]].concat();
            if !rest.is_empty() && suffice(&rest)? {
                kept = rest;
            } else {
                from += at_once;
            }
        }
    }
    Ok(kept)
}
