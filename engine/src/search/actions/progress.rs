//! Which belief to look at next. The search is breadth first until it makes *progress*: until it knows
//! more, or is likelier to have met the goal, than ever on its way. It then goes on from there.
//!
//! Between two such steps, a belief is *novel* if it is the first to have some pair of facts. Those that
//! are not wait until nothing else is left, which keeps independent parts from multiplying.
//!
//! Novelty is from Lipovetzky and Geffner, "Width and Serialization of Classical Planning Problems"
//! (2012). It only orders the search, so it cannot change a verdict.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::facts::{Space, States};
use crate::bdd::Memo;
use crate::budget::Budgeted;
use crate::search::graph::Priority;
use crate::technique::Technique;

/// A change smaller than this is taken for a rounding error.
const NOTICEABLE: f64 = 1e-9;

/// The goal as a sum of parts.
#[derive(Default)]
pub(super) struct Goal {
    /// The facts that any stop needs.
    pub(super) facts: Vec<(usize, bool)>,
    /// For each phase, the fewest steps to one in which the system may stop.
    pub(super) distances: Vec<usize>,
    /// For the unknown part of a belief: its density's logarithm, and the sum of the facts' probabilities.
    measured: Memo<(f64, f64)>,
}

/// How a belief was reached, within one scope.
#[derive(Clone)]
pub(super) struct Trail {
    /// The logarithm of the number of states, and the share of the goal that is met: now, and at best so far.
    now: (f64, f64),
    best: (f64, f64),
    progress: u32,
    /// The steps since the last progress.
    depth: u32,
    is_novel: bool,
    /// The pairs of facts seen in the scope, each with the progress at which it was.
    seen: Rc<RefCell<FxHashSet<(u32, u32, u32)>>>,
}

impl Goal {
    fn measure(&mut self, states: &States, space: &mut Space) -> Budgeted<(f64, f64)> {
        let (density, mut met) = match self.measured.get(&states.rest) {
            Some(&known) => known,
            None => {
                let likelihoods = space.bdd.likelihoods(states.rest)?;
                let likelihood = |&(bit, value): &(usize, bool)| {
                    let on = likelihoods.get(&space.level(bit)).copied().unwrap_or(0.5);
                    if value { on } else { 1.0 - on }
                };
                let measured = (
                    space.bdd.log_density(states.rest)?,
                    self.facts.iter().map(likelihood).sum(),
                );
                *self.measured.entry(states.rest).or_insert(measured)
            }
        };
        for &(bit, value) in &self.facts {
            met += states
                .known
                .get(bit)
                .map_or(0.0, |known| if known == value { 0.5 } else { -0.5 });
        }
        let fits = |phase: &usize| {
            (0..space.phase_bits).all(|bit| states.known.get(bit) != Some(phase >> bit & 1 == 0))
        };
        let distance = (0..self.distances.len())
            .filter(fits)
            .map(|phase| self.distances[phase])
            .max();
        Ok((
            density + (space.bits() - states.known.len()) as f64,
            met - distance.unwrap_or(0) as f64,
        ))
    }

    pub(super) fn forget_nodes(&mut self) {
        self.measured.clear();
    }
}

impl Trail {
    pub(super) fn new(
        states: &States,
        parent: Option<(&Trail, &States)>,
        goal: &mut Goal,
        space: &mut Space,
    ) -> Budgeted<Trail> {
        let now = goal.measure(states, space)?;
        let Some((before, earlier)) = parent else {
            return Ok(Trail {
                now,
                best: now,
                progress: 0,
                depth: 0,
                is_novel: true,
                seen: Rc::default(),
            });
        };
        let has_progressed =
            now.0 < before.best.0 - NOTICEABLE || now.1 > before.best.1 + NOTICEABLE;
        let progress = before.progress + u32::from(has_progressed);
        // The unknown part counts as one fact.
        let unknown = !states.rest.to_bits() << 1 | 1;
        let fact = |(bit, value): (usize, bool)| (2 * bit as u32 + u32::from(value)) << 1;
        let changed = states
            .known
            .beyond(&earlier.known)
            .map(fact)
            .chain((states.rest != earlier.rest).then_some(unknown));
        let holding: Vec<u32> = states
            .known
            .with(true)
            .map(|bit| fact((bit, true)))
            .chain([unknown])
            .collect();
        let is_exempt = has_progressed || !space.bdd.budget().allows(Technique::Novelty);
        let (mut seen, mut is_novel) = (before.seen.borrow_mut(), is_exempt);
        for new in changed.filter(|_| !is_exempt) {
            space.bdd.budget().spend(holding.len())?;
            for &other in &holding {
                is_novel |= seen.insert((progress, new.min(other), new.max(other)));
            }
        }
        space.bdd.budget().count_if(Technique::Novelty, !is_novel);
        Ok(Trail {
            now,
            best: (now.0.min(before.best.0), now.1.max(before.best.1)),
            progress,
            depth: if has_progressed { 0 } else { before.depth + 1 },
            is_novel,
            seen: before.seen.clone(),
        })
    }

    /// Actions that branch wait until the others have led nowhere, since each branch needs a plan.
    pub(super) fn priority(&self, branches: bool) -> Priority {
        let stage = u64::from(!self.is_novel) << 63
            | u64::from(u32::MAX >> 2 ^ self.progress) << 33
            | u64::from(branches) << 32;
        let scaled = |value: f64| (value * 4096.0 + (1u64 << 31) as f64) as u32;
        (
            stage | u64::from(self.depth),
            u64::from(scaled(self.now.0)) << 32 | u64::from(scaled(-self.now.1)),
        )
    }
}
