//! Whether `:init` allows any state. If it allowed none, every plan would reach the goal.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::condition::Condition;
use super::lists::Place;
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted};
use crate::syntax::ReadError;

/// The steps of work for the question. A contradiction that takes more is left to the warnings.
const ALLOWANCE: u64 = 20_000;

/// `constraints` mention only the atoms that `:init` leaves open.
pub(super) fn refuse_contradiction(
    constraints: &[(Condition, Place)],
    budget: &Budget,
) -> Result<(), ReadError> {
    let mut open = IndexSet::new();
    for (constraint, _) in constraints {
        constraint.for_each_atom(&mut |atom| _ = open.insert(atom));
    }
    // Later atoms lie higher, so that adding a constraint on new atoms takes few steps.
    let levels: FxHashMap<usize, Level> = open.into_iter().rev().zip(0..).collect();
    let mut bdd = Manager::new(budget);
    let first_impossible = budget.within(ALLOWANCE, || {
        // Most slips lie within one constraint, and these are looked for first, which takes few steps.
        let mut each = Vec::new();
        for (constraint, place) in constraints {
            match diagram(&mut bdd, &levels, constraint)? {
                Bdd::FALSE => return Ok(Some(*place)),
                allowed => each.push((allowed, *place)),
            }
        }
        let mut states = Bdd::TRUE;
        for (allowed, place) in each {
            states = bdd.and(states, allowed)?;
            if states == Bdd::FALSE {
                return Ok(Some(place));
            }
        }
        Ok(None)
    })?;
    match first_impossible.flatten() {
        Some(place) => Err(place
            .error("`:init` allows no state, because this `oneof` or `or` cannot hold together with the rest")
            .hint("a listed atom is true, and exactly one part of a `oneof` is")),
        None => Ok(()),
    }
}

fn diagram(
    bdd: &mut Manager,
    levels: &FxHashMap<usize, Level>,
    condition: &Condition,
) -> Budgeted<Bdd> {
    let mut each = |parts: &[Condition]| -> Budgeted<Vec<Bdd>> {
        parts
            .iter()
            .map(|part| diagram(bdd, levels, part))
            .collect()
    };
    match condition {
        Condition::Constant(false) => Ok(Bdd::FALSE),
        Condition::Constant(true) | Condition::Picks { .. } => Ok(Bdd::TRUE),
        Condition::Atom(atom) => bdd.variable(levels[atom]),
        Condition::Not(inner) => diagram(bdd, levels, inner).and_then(|inner| bdd.not(inner)),
        Condition::All(parts) => each(parts).and_then(|parts| bdd.and_all(&parts)),
        Condition::Any(parts) => each(parts).and_then(|parts| bdd.or_all(&parts)),
        Condition::ExactlyOne(parts) => {
            let (mut none, mut one) = (Bdd::TRUE, Bdd::FALSE);
            for part in each(parts)? {
                one = bdd.ite(part, none, one)?;
                none = bdd.and_not(none, part)?;
            }
            Ok(one)
        }
    }
}
