//! Counting arguments: two weighings cannot tell ten cases apart.
//!
//! A *world* is a value of the hidden inputs that the environment can keep from step to step. A
//! mode's *capacity* bounds how many worlds can owe it in a belief that is still won. A move sorts
//! the worlds by observation, and each sort must then be served by stopping or fit the capacity of
//! the next mode. Any move that leaves more worlds than that is lost, and needs no search.

use super::guide::Guide;
use crate::automata::{Unfolder, View, kind};
use crate::bdd::{Bdd, Case, Manager, Memo, Merge};
use crate::budget::Budgeted;
use crate::spec::{Player, Role};

/// Weights count exactly up to here.
const MAX_WORLDS: f64 = (1 << 20) as f64;
/// Keeps two to the number of propositions, and its reciprocal, within the range of a weight.
const MAX_INPUTS: usize = 900;
/// A capacity that keeps growing is taken to be unbounded.
const MAX_RAISES: usize = 4;

#[derive(Default)]
pub(super) struct Capacities {
    /// For each mode: sets of letters whose world goes on to one mode, with that mode's capacity.
    limits: Memo<Vec<(Bdd, Bdd)>>,
}

/// For one mode: the letters whose world stays in play, with the number of its next mode.
type Passages = Vec<(Bdd, usize)>;

impl Capacities {
    /// `usual` holds of the inputs that the environment is limited to, which can only help the system.
    pub(super) fn new(unfolder: &mut Unfolder, guide: &Guide, usual: Bdd) -> Budgeted<Capacities> {
        let [hidden, observable] =
            [kind::HIDDEN, kind::OBSERVABLE].map(|of| unfolder.bdd.variables(of));
        // An observation that comes before the outputs does not sort the worlds.
        let sorts = unfolder.alphabet.first == Player::System;
        if !sorts || hidden == 0 || hidden.max(observable) > MAX_INPUTS {
            return Ok(Capacities::default());
        }
        let unchanged = unchanged(unfolder)?;
        let mut worlds = Bdd::FALSE;
        for &(condition, mode) in &guide.opening {
            let within = unfolder.bdd.and(condition, usual)?;
            for (letters, _) in passages(unfolder, guide, mode, unchanged, within)? {
                let possible = unfolder.bdd.for_some(kind::VISIBLE, letters)?;
                worlds = unfolder.bdd.or(worlds, possible)?;
            }
        }
        let total = count(&mut unfolder.bdd, worlds)?;
        if total == Bdd::ZERO || total.weight() > MAX_WORLDS {
            return Ok(Capacities::default());
        }
        let within = unfolder.bdd.and(worlds, usual)?;
        let passages = (0..guide.modes.len())
            .map(|mode| passages(unfolder, guide, mode, unchanged, within))
            .collect::<Budgeted<Vec<_>>>()?;

        // The least fixpoint, because a win takes finitely many steps.
        let mut capacities = vec![Bdd::ZERO; passages.len()];
        let mut raises = vec![0; passages.len()];
        let mut is_target = vec![false; passages.len()];
        for &(_, target) in passages.iter().flatten() {
            is_target[target] = true;
        }
        let mut stale: std::collections::BTreeSet<usize> = (0..passages.len()).collect();
        while let Some(mode) = stale.pop_last() {
            if !is_target[mode] || capacities[mode] == Bdd::INFINITE {
                continue;
            }
            let step = Step {
                passages: &passages[mode],
                accepts: unfolder.unroll(guide.mode(mode), View::Last)?,
                won: guide.modes[mode].won,
                worlds,
            };
            let served = step.most_served(&mut unfolder.bdd, &capacities)?;
            if served > capacities[mode] {
                raises[mode] += 1;
                let is_unbounded = served >= total || raises[mode] > MAX_RAISES;
                capacities[mode] = if is_unbounded { Bdd::INFINITE } else { served };
                stale.extend(&guide.modes[mode].sources);
            }
        }
        let limits = passages.into_iter().enumerate().map(|(mode, passages)| {
            let limits = passages.into_iter().map(|(x, to)| (x, capacities[to]));
            let limits = limits.filter(|limit| limit.1 != Bdd::INFINITE);
            (guide.mode(mode), limits.collect())
        });
        Ok(Capacities {
            limits: limits.collect(),
        })
    }

    /// The visible letters after which a belief's worlds fit every capacity.
    pub(super) fn respected(&self, bdd: &mut Manager, belief: &[Case]) -> Budgeted<Bdd> {
        let mut respected = Bdd::TRUE;
        for case in belief {
            for &(letters, capacity) in self.limits.get(&case.result).into_iter().flatten() {
                let load = bdd.count_both(kind::HIDDEN, case.condition, letters)?;
                let fits = bdd.merge(Merge::AtMost, load, capacity)?;
                respected = bdd.and(respected, fits)?;
            }
        }
        Ok(respected)
    }

    pub(super) fn keep(&self, roots: &mut Vec<Bdd>) {
        roots.extend(self.limits.values().flatten().map(|limit| limit.0));
    }
}

/// One step in one mode.
struct Step<'a> {
    passages: &'a [(Bdd, usize)],
    accepts: Bdd,
    won: Bdd,
    worlds: Bdd,
}

impl Step<'_> {
    /// A bound on the worlds that any one move can serve.
    fn most_served(&self, bdd: &mut Manager, capacities: &[Bdd]) -> Budgeted<Bdd> {
        // A move serves no world in which some observation makes it lose.
        let hopeful = bdd.for_every(kind::OBSERVABLE, self.won)?;
        let hopeful = bdd.and(hopeful, self.worlds)?;
        let (mut in_play, mut by_going_on) = (Bdd::FALSE, Bdd::ZERO);
        for &(letters, next) in self.passages {
            let letters = bdd.and(letters, hopeful)?;
            let load = count(bdd, letters)?;
            let served = bdd.merge(Merge::Least, load, capacities[next])?;
            by_going_on = bdd.merge(Merge::Sum, by_going_on, served)?;
            in_play = bdd.or(in_play, letters)?;
        }
        let satisfied = bdd.and(in_play, self.accepts)?;
        let by_stopping = count(bdd, satisfied)?;
        let for_one = bdd.merge(Merge::Greatest, by_stopping, by_going_on)?;
        let for_all = bdd.total(kind::OBSERVABLE, for_one)?;
        let sorted = bdd.for_some(kind::OBSERVABLE, in_play)?;
        let finished = bdd.and_not(hopeful, sorted)?;
        let finished = count(bdd, finished)?;
        let served = bdd.merge(Merge::Sum, for_all, finished)?;
        bdd.reduce(Merge::Greatest, kind::OUTPUT, served)
    }
}

/// For each visible letter, how many values of the hidden inputs are among `letters`.
fn count(bdd: &mut Manager, letters: Bdd) -> Budgeted<Bdd> {
    bdd.count_both(kind::HIDDEN, Bdd::TRUE, letters)
}

/// "Every hidden input keeps its value."
fn unchanged(unfolder: &mut Unfolder) -> Budgeted<Bdd> {
    let mut all = Bdd::TRUE;
    for (proposition, role) in unfolder.alphabet.clone().propositions().rev() {
        let level = unfolder.level(proposition);
        if role == Role::Hidden {
            let low = unfolder.bdd.branch(level + 1, all, Bdd::FALSE)?;
            let high = unfolder.bdd.branch(level + 1, Bdd::FALSE, all)?;
            all = unfolder.bdd.branch(level, low, high)?;
        }
    }
    Ok(all)
}

/// Leaves out the next modes that ask nothing of the system, and those that it cannot win.
fn passages(
    unfolder: &mut Unfolder,
    guide: &Guide,
    mode: usize,
    unchanged: Bdd,
    within: Bdd,
) -> Budgeted<Passages> {
    let mut passages = Vec::new();
    for &(condition, next) in &guide.modes[mode].edges {
        if guide.modes[next].won != Bdd::FALSE && unfolder.is_pending(guide.mode(next)) {
            let letters = unfolder.bdd.whenever(kind::NEXT, unchanged, condition)?;
            let letters = unfolder.bdd.and(letters, within)?;
            passages.extend((letters != Bdd::FALSE).then_some((letters, next)));
        }
    }
    Ok(passages)
}
