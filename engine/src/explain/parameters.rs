//! The nearest value of each parameter that makes a lost game realizable.

use indexmap::IndexSet;

use super::changes::Change;
use super::is_realizable;
use crate::budget::{Budget, Budgeted};
use crate::read::{Source, read_within};
use crate::spec::Spec;
use crate::variable::{Role, Variable};

/// For one parameter, and for one of its values.
const ALLOWANCE: u64 = 90_000_000;
const ALLOWANCE_FOR_ONE: u64 = 30_000_000;
const MAX_DISTANCE: i64 = 64;
const MAX_PARAMETERS: usize = 6;
/// A longer text is left alone, since each value that is tried means reading it again.
const MAX_TEXT: usize = 100_000;
/// Making a node takes far longer than a step of a search does.
const WORK_PER_NODE_READ: usize = 200;

/// The parameters that are worth changing, with their values. A deadline, which is the likeliest to
/// help, tends to be declared last, so the last comes first.
pub(super) fn values(spec: &Spec) -> Vec<(String, i64)> {
    let declared = spec.origin.values.iter().take(MAX_PARAMETERS).rev();
    let is_short = spec.origin.text.len() <= MAX_TEXT;
    declared.filter(|_| is_short).cloned().collect()
}

/// The numbers around a value, the nearest first. They are negative only if the value is.
pub(super) fn neighbours(value: i64) -> impl Iterator<Item = i64> {
    let offsets = (1..=MAX_DISTANCE).flat_map(|distance| [distance, -distance]);
    let near = offsets.filter_map(move |offset| value.checked_add(offset));
    near.filter(move |&other| other >= 0 || value < 0)
}

/// The text, read with the same choices but for some parameters. An array's members may come and go,
/// so it keeps its role as a whole where it can.
pub(super) fn resized(
    spec: &Spec,
    changed: &[(String, i64)],
    budget: &Budget,
) -> Budgeted<Option<Spec>> {
    let variables = spec.variables();
    let role_of = |variable: &Variable| spec.propositions[variable.bits[0]].role;
    let names = |role| {
        let name = |variable: &Variable| {
            let array = variable.array().0;
            let is_whole = variables
                .iter()
                .all(|other| role_of(other) == role || other.array().0 != array);
            if is_whole {
                array.to_owned()
            } else {
                variable.name.clone()
            }
        };
        let own = variables
            .iter()
            .filter(|variable| role_of(variable) == role);
        own.map(name).collect::<IndexSet<_>>().into_iter().collect()
    };
    let mut parameters = spec.origin.parameters.clone();
    parameters.retain(|given| changed.iter().all(|other| other.0 != given.0));
    parameters.extend_from_slice(changed);
    let source = Source {
        text: spec.origin.text.clone(),
        part: None,
        dialect: spec.origin.dialect,
        parameters,
        ins: names(Role::Observable),
        hidden: names(Role::Hidden),
        outs: names(Role::Output),
        first: Some(spec.first),
    };
    match read_within(&source, budget).and_then(|reading| reading.spec()) {
        Ok(resized) => {
            budget.spend(WORK_PER_NODE_READ * resized.formula.arena.len())?;
            Ok(Some(resized))
        }
        Err(error) => error.stop.map_or(Ok(None), Err),
    }
}

/// `base` with the nearest value of one more parameter that wins without cheating. A direction is
/// given up at the first value that cannot be read or decided.
fn nearest_value(
    spec: &Spec,
    base: &Change,
    (name, value): &(String, i64),
    budget: &Budget,
) -> Budgeted<Option<Change>> {
    let mut given_up = Vec::new();
    for tried in neighbours(*value) {
        let direction = tried.cmp(value);
        if given_up.contains(&direction) {
            continue;
        }
        let mut change = base.clone();
        change.parameters.push((name.clone(), tried));
        let wins = budget.within(ALLOWANCE_FOR_ONE, || {
            let changed = change.applied_to(spec, budget)?;
            changed.map(|it| is_realizable(&it, budget)).transpose()
        })?;
        match wins.flatten() {
            Some(true) => match change.judged(spec, budget)? {
                change if change.is_advisable() => return Ok(Some(change)),
                _ => {}
            },
            Some(false) => {}
            None => given_up.push(direction),
        }
    }
    Ok(None)
}

/// For each parameter that `base` leaves alone, adds `base` with the nearest value that wins. It
/// adds what it finds as it goes, and leaves a parameter out if no value helps within its allowance.
pub(super) fn add_nearest(
    spec: &Spec,
    base: &Change,
    budget: &Budget,
    found: &mut Vec<Change>,
) -> Budgeted<()> {
    let start = found.len();
    for parameter in values(spec) {
        if base.parameters.iter().all(|other| other.0 != parameter.0)
            && let Some(Some(change)) =
                budget.within(ALLOWANCE, || nearest_value(spec, base, &parameter, budget))?
        {
            found.insert(start, change);
        }
    }
    Ok(())
}
