//! Choosing the order of the propositions, which can decide between linear and exponential size.
//!
//! No rule suits every formula, so several orders take turns at building its progression, and the
//! smallest result wins. While none finishes, sifting the leader's diagrams makes one more order.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::affinity::{bonds, by_affinity, estimated_size};
use super::{Alphabet, Progression};
use crate::bdd::{Bdd, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::ordering::sorted_by;
use crate::schedule::Schedule;
use crate::spec::Spec;
use crate::tuning::{DOUBLING, order as tuning};

pub(crate) struct Tournament {
    kernel: Rc<Kernel>,
    root: Literal,
    budget: Budget,
    /// One progression for each order, the most advanced first.
    runners: Vec<Progression>,
    /// The order with the lowest estimated size. It is never dropped.
    favourite: Option<Alphabet>,
    schedule: Schedule,
}

impl Tournament {
    pub(crate) fn new(kernel: Rc<Kernel>, root: Literal, budget: &Budget) -> Self {
        let first_turn = tuning::FIRST_TURN + tuning::FIRST_TURN_PER_TERM * kernel.len() as u64;
        Tournament {
            kernel,
            root,
            budget: budget.clone(),
            runners: Vec::new(),
            favourite: None,
            schedule: Schedule::new(first_turn, DOUBLING),
        }
    }

    /// The progression of the formula in the best order found.
    pub(crate) fn winner(&mut self, spec: &Spec) -> Budgeted<Progression> {
        self.schedule
            .run(|schedule| self.play_round(spec, schedule))
    }

    /// As [`Tournament::winner`], if about `steps` more are enough.
    pub(crate) fn winner_within(
        &mut self,
        spec: &Spec,
        steps: u64,
    ) -> Budgeted<Option<Progression>> {
        let mut schedule = self.schedule;
        let winner = schedule.run_for(&self.budget.clone(), steps, |schedule| {
            self.play_round(spec, schedule)
        });
        self.schedule = schedule;
        winner
    }

    /// Gives each order one turn, and returns the winner if one finishes. The order of the text has
    /// the first round to itself.
    fn play_round(
        &mut self,
        spec: &Spec,
        &mut Schedule { turn, round, .. }: &mut Schedule,
    ) -> Budgeted<Option<Progression>> {
        self.admit(spec, round, turn)?;
        let mut finished = Vec::new();
        for (place, runner) in self.runners.iter_mut().enumerate() {
            let share = match place {
                _ if Some(&runner.alphabet) == self.favourite.as_ref() => turn,
                0 if round != 1 => turn,
                _ => tuning::TRAILING_SHARE.of(turn),
            };
            let prepared = self.budget.within(share, || runner.prepare(self.root))?;
            if prepared.is_some() {
                finished.push((runner.size()?, place));
            }
        }
        if let Some((nodes, best)) = finished.into_iter().min() {
            let first = self.runners.swap_remove(best);
            return Ok(Some(self.last_turn(nodes)?.unwrap_or(first)));
        }
        self.runners = sorted_by(self.runners.drain(..), |runner| {
            runner.work_done().map(|count| usize::MAX - count)
        });
        if let Some(last) = self.runners.get(tuning::MAX_ORDERS) {
            let is_favourite = Some(&last.alphabet) == self.favourite.as_ref();
            self.runners
                .remove(tuning::MAX_ORDERS - usize::from(is_favourite));
        }

        Ok(None)
    }

    /// Gives the unfinished order with the smallest diagrams a last turn. Solving will cost several
    /// steps for each of the winner's `nodes`, so as much is worth spending on a smaller result.
    fn last_turn(&mut self, nodes: usize) -> Budgeted<Option<Progression>> {
        let runners = std::mem::take(&mut self.runners);
        let furthest = runners.iter().map(|runner| runner.work_done()[0]).max();
        let mut best = (tuning::WORTHWHILE_SIZE.of(nodes as u64) as usize, None);
        for runner in runners {
            let size = runner.size()?;
            let is_close = runner.work_done()[0] as u64
                >= tuning::CLOSE_BEHIND.of(furthest.unwrap_or(0) as u64);
            if is_close && size < best.0 {
                best = (size, Some(runner));
            }
        }
        let Some(mut runner) = best.1 else {
            return Ok(None);
        };
        let prepared = self
            .budget
            .within(tuning::LAST_TURN_PER_NODE * nodes as u64, || {
                runner.prepare(self.root)
            })?;
        Ok((prepared.is_some() && runner.size()? < nodes).then_some(runner))
    }

    /// Enters this round's new orders.
    fn admit(&mut self, spec: &Spec, round: u32, turn: u64) -> Budgeted<()> {
        let orders = match round {
            0 => vec![Alphabet::by_appearance(spec)],
            1 => {
                let bonds = bonds(&self.kernel, spec.propositions.len());
                let orders = likely_orders(spec, &self.kernel, &self.budget)?;
                self.favourite = orders
                    .iter()
                    .min_by_key(|order| estimated_size(&bonds, order))
                    .cloned();
                orders
            }
            round if round < tuning::FIRST_SIFTED_ROUND => Vec::new(),
            _ => vec![sifted(
                spec,
                &self.runners[0],
                tuning::SIFTING_SHARE.of(turn),
            )?],
        };
        for order in orders {
            if self.runners.iter().all(|runner| runner.alphabet != order) {
                // A sifted order starts as the leader.
                let place = if round > 1 { 0 } else { self.runners.len() };
                self.runners.insert(place, self.runner(order));
            }
        }
        Ok(())
    }

    fn runner(&self, order: Alphabet) -> Progression {
        Progression::new(self.kernel.clone(), order, &self.budget)
    }
}

/// The orders that suit most formulas, with the order of the text first.
pub(crate) fn likely_orders(
    spec: &Spec,
    kernel: &Kernel,
    budget: &Budget,
) -> Budgeted<Vec<Alphabet>> {
    Ok(vec![
        Alphabet::by_appearance(spec),
        by_affinity(spec, bonds(kernel, spec.propositions.len()), budget)?,
        by_index(spec, <[u64]>::first),
        by_index(spec, <[u64]>::last),
        Alphabet::hidden_first(spec),
        Alphabet::by_turn(spec),
    ])
}

/// Variables without an index first, then the members of all arrays by one of their indices.
fn by_index(spec: &Spec, index: fn(&[u64]) -> Option<&u64>) -> Alphabet {
    let mut keys = vec![[0; 2]; spec.propositions.len()];
    for (number, variable) in spec.variables().iter().enumerate() {
        let index = index(&variable.array().1).map_or(0, |&index| index.saturating_add(1));
        for &bit in &variable.bits {
            keys[bit] = [index as usize, number];
        }
    }
    Alphabet::sorted(spec, &|id| keys[id])
}

/// The order that sifting finds for the diagrams built so far.
fn sifted(spec: &Spec, progression: &Progression, steps: u64) -> Budgeted<Alphabet> {
    let (mut bdd, mut memo) = (Manager::new(progression.bdd.budget()), Memo::default());
    let mut residuals = IndexSet::<Bdd, FxBuildHasher>::default();
    let mut copy = |root| {
        let copy = |part| match part {
            Part::Below(residual) => Ok(Bdd::leaf(residuals.insert_full(residual).0)),
            Part::Branch(level, low, high) => {
                bdd.branch(level - progression.first_level(), low, high)
            }
        };
        progression
            .bdd
            .fold(root, progression.residuals(), &mut memo, copy)
    };
    let roots = progression.relation().into_iter().map(&mut copy);
    let roots = roots.collect::<Budgeted<Vec<_>>>()?;
    let (order, _) = bdd.better_order(&roots, 0..2 * progression.alphabet.end(), 2, steps)?;
    let proposition = |level: &Level| progression.alphabet.proposition(level / 2);
    Ok(Alphabet::new(
        spec,
        order.iter().step_by(2).map(proposition),
    ))
}
