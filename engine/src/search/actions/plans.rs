//! Sharing plans. Each plan found is stored with all the states from which it works, by regression, and
//! then wins every belief within them. So beliefs that differ only in what a plan never reads share it.
//!
//! Muise, Belle and McIlraith share plans in a like way, in "Computing Contingent Plans via Fully
//! Observable Non-Deterministic Planning" (2014).

use rustc_hash::FxHashMap;

use super::facts::{Space, States};
use crate::bdd::{Bdd, Memo};
use crate::budget::Budgeted;
use crate::search::ids::{ActionId, BeliefId};

/// How many states of a belief are tried before all of them are.
const SAMPLES: usize = 3;

#[derive(Default)]
pub(super) struct Plans {
    /// By a won belief: the states that its plan wins.
    pub(super) regions: FxHashMap<BeliefId, Bdd>,
    pub(super) first_actions: FxHashMap<BeliefId, ActionId>,
    /// The regions again, each filed under one bit that it needs to be true, or under `None`.
    index: FxHashMap<Option<usize>, Vec<(BeliefId, States)>>,
    /// For the unknown part of a belief, some of its states.
    samples: Memo<[Vec<bool>; SAMPLES]>,
}

impl Plans {
    /// `varying` says which bits some action changes. They tell plans apart best.
    pub(super) fn add(
        &mut self,
        belief: BeliefId,
        region: Bdd,
        varying: &[bool],
        space: &mut Space,
    ) -> Budgeted<()> {
        let states = space.states(space.nothing_known(), region)?;
        space.bdd.charge(128 + space.bits() / 4)?;
        let crowd = |bit: &usize| {
            (
                !varying[*bit],
                self.index.get(&Some(*bit)).map_or(0, Vec::len),
            )
        };
        let key = states
            .known
            .with(true)
            .filter(|&bit| bit >= space.phase_bits)
            .min_by_key(crowd);
        self.index.entry(key).or_default().push((belief, states));
        self.regions.insert(belief, region);
        Ok(())
    }

    /// A won belief whose plan wins these states too.
    pub(super) fn find(
        &mut self,
        states: &States,
        space: &mut Space,
    ) -> Budgeted<Option<BeliefId>> {
        let keys = states.known.with(true).map(Some).chain([None]);
        for (belief, region) in keys.filter_map(|key| self.index.get(&key)).flatten() {
            space.bdd.budget().spend(1)?;
            if !states.known.includes(&region.known) {
                continue;
            }
            let samples = self
                .samples
                .entry(states.rest)
                .or_insert_with(|| samples(states.rest, space));
            let is_inside = |sample: &Vec<bool>| {
                let value = |level| {
                    states
                        .known
                        .get(space.bit_at(level))
                        .unwrap_or(sample[space.bit_at(level)])
                };
                space.bdd.evaluate(region.rest, value) == 1
            };
            space.bdd.budget().spend(8)?;
            if samples.iter().all(is_inside) {
                let allowed = space.given(&states.known, region.rest)?;
                if space.bdd.implies(states.rest, allowed)? {
                    return Ok(Some(*belief));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn keep(&mut self, roots: &mut Vec<Bdd>) {
        self.samples.clear();
        roots.extend(self.regions.values());
        roots.extend(self.index.values().flatten().map(|plan| plan.1.rest));
    }
}

/// One state with as many bits false as come easily, one with as many true, and one at random.
fn samples(set: Bdd, space: &Space) -> [Vec<bool>; SAMPLES] {
    let mut random = fastrand::Rng::with_seed(0);
    std::array::from_fn(|kind| {
        let mut values: Vec<bool> = (0..space.bits())
            .map(|_| if kind < 2 { kind == 1 } else { random.bool() })
            .collect();
        let mut rest = set;
        while !rest.is_leaf() {
            let node = space.bdd.node(rest);
            let value = &mut values[space.bit_at(node.level)];
            *value = node.low == Bdd::FALSE || *value && node.high != Bdd::FALSE;
            rest = if *value { node.high } else { node.low };
        }
        values
    })
}
