//! One action applied to a set of states: forwards to the beliefs that follow, and backwards to all the
//! states from which a plan works.

use super::facts::{NEXT, NOISE, NOW, OBSERVED, Space, States};
use super::operators::Operator;
use crate::bdd::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::Budgeted;
use crate::search::model::Observation;

/// What an action can do with one observation.
pub(super) struct Outcome {
    pub(super) observation: Observation,
    /// There are none if no history can go on.
    pub(super) states: Option<States>,
    pub(super) may_stop: bool,
}

impl Space {
    /// That each observable of the state is seen as it is.
    fn shown(&mut self, states: &States) -> Budgeted<Bdd> {
        let mut all = Bdd::TRUE;
        for at in (0..self.shown.len()).rev() {
            let (seen, own) = self.shown[at];
            let value = match states.known.get(self.bit_at(own)) {
                Some(value) => Bdd::constant(value),
                None => self.bdd.variable(own)?,
            };
            let seen = self.bdd.variable(seen)?;
            let same = self.bdd.iff(seen, value)?;
            all = self.bdd.and(all, same)?;
        }
        Ok(all)
    }

    /// An outcome for each observation that is possible. There are `seen` observable bits.
    pub(super) fn image(
        &mut self,
        states: &States,
        operator: &Operator,
        seen: usize,
    ) -> Budgeted<Vec<Outcome>> {
        let shown = self.shown(states)?;
        let sensor = self.given(&states.known, operator.sensor)?;
        let sensor = self.bdd.and(sensor, shown)?;
        let mut joint = self.bdd.and(states.rest, sensor)?;
        let mut known = states.known.clone();
        let (mut forgotten, mut has_next) = (Vec::new(), false);
        for effect in &operator.effects {
            let mut relation = self.given(&states.known, effect.relation)?;
            for &bit in effect.bits.iter() {
                forgotten.extend(states.known.get(bit).is_none().then_some(self.level(bit)));
                known.set(bit, None);
            }
            // Next values that depend on nothing are simply known.
            while self.bdd.is_of(self.bdd.level(relation), NEXT) {
                let node = self.bdd.node(relation);
                if node.low != Bdd::FALSE && node.high != Bdd::FALSE {
                    break;
                }
                known.set(self.bit_at(node.level), Some(node.low == Bdd::FALSE));
                relation = if node.low == Bdd::FALSE {
                    node.high
                } else {
                    node.low
                };
            }
            has_next |= !relation.is_leaf();
            joint = self.bdd.and(joint, relation)?;
        }
        joint = self.bdd.for_some(NOISE, joint)?;
        if !forgotten.is_empty() {
            forgotten.sort_unstable();
            joint = self
                .bdd
                .exists(joint, |level| forgotten.binary_search(&level).is_ok())?;
        }
        if has_next {
            joint = self.bdd.raise(NEXT, joint)?;
        }
        let violates = self.given(&states.known, operator.violates)?;
        let violates = self.bdd.and(violates, shown)?;
        let violates = self.bdd.and(violates, states.rest)?;

        let (mut outcomes, mut pending) = (Vec::new(), vec![(0, 0, joint, violates)]);
        while let Some((level, observation, after, violates)) = pending.pop() {
            self.bdd.budget().spend(2)?;
            // If the rules forbid a stop, `violates` holds even for spare codes, which are no observations.
            if after == Bdd::FALSE && (violates == Bdd::FALSE || !operator.may_end) {
                continue;
            } else if level < seen as Level {
                let [after, violates] = [after, violates].map(|set| self.bdd.cofactors(set, level));
                pending.push((level + 1, observation, after.0, violates.0));
                pending.push((level + 1, observation | 1 << level, after.1, violates.1));
                continue;
            }
            let states = match after {
                Bdd::FALSE => None,
                rest if rest == states.rest => Some(States {
                    known: known.clone(),
                    rest,
                }),
                rest => Some(self.states(known.clone(), rest)?),
            };
            outcomes.push(Outcome {
                observation,
                states,
                may_stop: violates == Bdd::FALSE,
            });
        }
        Ok(outcomes)
    }

    /// The states from which an action, if it gives one of the observations `seen`, leads into `target`.
    /// With no target, they are those in which a stop then violates nothing.
    pub(super) fn preimage(
        &mut self,
        operator: &Operator,
        seen: Bdd,
        target: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        let in_state = |bdd: &mut Manager, level: Level| {
            let own = self.shown.iter().find(|pair| pair.0 == level);
            bdd.variable(own.map_or(level, |pair| pair.1))
        };
        let seen = self.bdd.compose(seen, &mut Memo::default(), in_state)?;
        let Some(target) = target else {
            let violated = self.bdd.and(seen, operator.violates)?;
            return self.bdd.whenever(OBSERVED, violated, Bdd::FALSE);
        };
        let mut changes = vec![false; self.bits()];
        operator
            .effects
            .iter()
            .flat_map(|effect| effect.bits.iter())
            .for_each(|&bit| changes[bit] = true);
        let first = self.first;
        let mut after = self.bdd.rebuild(
            target,
            LEAF_LEVEL,
            &mut Memo::default(),
            |bdd, part| match part {
                Part::Below(leaf) => Ok(leaf),
                Part::Branch(level, low, high) => bdd.branch(
                    level + Level::from(changes[(level - first) as usize / 2]),
                    low,
                    high,
                ),
            },
        )?;
        let mut relation = self.bdd.and(operator.sensor, seen)?;
        for effect in operator.effects.iter().rev() {
            relation = self.bdd.and(relation, effect.relation)?;
        }
        after = self
            .bdd
            .whenever(OBSERVED | NOISE | NEXT, relation, after)?;
        Ok(after)
    }

    /// Whether an action can give more than one observation, as far as is plain from what is known. There are `seen` observable bits.
    pub(super) fn may_branch(
        &mut self,
        states: &States,
        operator: &Operator,
        seen: usize,
    ) -> Budgeted<bool> {
        let shown = self.shown(states)?;
        let sensor = self.given(&states.known, operator.sensor)?;
        let sensor = self.bdd.and(sensor, shown)?;
        let possible = self.bdd.for_some(NOISE | NOW, sensor)?;
        Ok(possible != Bdd::FALSE && self.bdd.implied(possible)?.len() < seen)
    }
}
