//! Which guarantees cannot be kept together.

use super::is_realizable;
use crate::budget::{Budget, Budgeted};
use crate::formula::{Binary, Node, NodeId};
use crate::spec::Spec;

const MAX_LENGTH: usize = 300;

/// Drops guarantees, many at a time and then ever fewer, while what is left stays unrealizable.
pub(super) fn smallest(spec: &Spec, budget: &Budget) -> Budgeted<Vec<String>> {
    if spec.formula.is_automaton() {
        return Ok(Vec::new());
    }
    let (assumed, guaranteed) = spec.formula.assumptions_and_guarantees();
    let mut kept = spec.formula.arena.conjuncts(guaranteed);
    let mut at_once = kept.len();
    while at_once > 1 {
        at_once = at_once.div_ceil(2);
        let mut from = 0;
        while from < kept.len() {
            let rest = [&kept[..from], &kept[kept.len().min(from + at_once)..]].concat();
            if rest.is_empty()
                || is_realizable(&with_guarantees(spec, assumed, rest.clone()), budget)?
            {
                from += at_once;
            } else {
                kept = rest;
            }
        }
    }
    let printer = spec.printer();
    Ok(kept
        .into_iter()
        .map(|guarantee| printer.text(guarantee, MAX_LENGTH))
        .collect())
}

fn with_guarantees(spec: &Spec, assumed: Option<NodeId>, guarantees: Vec<NodeId>) -> Spec {
    spec.rewritten(|arena| {
        let guaranteed = arena.all(guarantees);
        assumed.map_or(guaranteed, |assumed| {
            arena.add(Node::Binary(Binary::Implies, [assumed, guaranteed]))
        })
    })
}
