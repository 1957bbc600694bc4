//! Choosing the order of the propositions, which can decide between linear and exponential size.
//!
//! No rule suits every formula, so several orders compete at unrolling it, and the smallest result
//! wins. While none finishes, sifting what the leader has built makes one more competitor.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::affinity::{bonds, by_affinity, tangle};
use super::{Alphabet, Unfolder};
use crate::bdd::{Bdd, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::ordering::sorted_by;
use crate::spec::Spec;

/// The work that each order is allowed in the first round, for each term of the formula and besides.
const FIRST_ALLOWANCE: [u64; 2] = [8, 4000];
/// Sifting costs more than most orders need in the rounds before this.
const FIRST_SIFTED_ROUND: u32 = 5;
const MAX_RUNNERS: usize = 6;

pub(crate) struct Tournament<'a> {
    spec: &'a Spec,
    kernel: Rc<Kernel>,
    root: Literal,
    budget: Budget,
    /// The furthest first.
    runners: Vec<Unfolder>,
    /// The order that looks best on paper.
    favourite: Option<Alphabet>,
    round: u32,
}

impl<'a> Tournament<'a> {
    pub(crate) fn new(spec: &'a Spec, kernel: Rc<Kernel>, root: Literal, budget: &Budget) -> Self {
        Tournament {
            spec,
            kernel,
            root,
            budget: budget.clone(),
            runners: Vec::new(),
            favourite: None,
            round: 0,
        }
    }

    /// The formula unrolled in the best order found.
    pub(crate) fn winner(&mut self) -> Budgeted<Unfolder> {
        loop {
            if let Some(winner) = self.play_round()? {
                return Ok(winner);
            }
        }
    }

    /// The order of the text has the first round to itself. Each later one is twice as long.
    pub(crate) fn play_round(&mut self) -> Budgeted<Option<Unfolder>> {
        let [per_term, besides] = FIRST_ALLOWANCE;
        let allowance = (per_term * self.kernel.len() as u64 + besides) << self.round.min(32);
        self.admit(allowance)?;
        let mut finished = Vec::new();
        for (place, runner) in self.runners.iter_mut().enumerate() {
            let share = match place {
                _ if Some(&runner.alphabet) == self.favourite.as_ref() => allowance,
                0 if self.round != 1 => allowance,
                _ => allowance / 4,
            };
            let prepared = self.budget.within(share, || runner.prepare(self.root))?;
            if prepared.is_some() {
                finished.push((runner.size()?, place));
            }
        }
        if let Some((nodes, best)) = finished.into_iter().min() {
            let first = self.runners.swap_remove(best);
            return Ok(Some(self.overtime(nodes)?.unwrap_or(first)));
        }
        self.runners = sorted_by(self.runners.drain(..), |runner| {
            runner.progress().map(|count| usize::MAX - count)
        });
        if let Some(last) = self.runners.get(MAX_RUNNERS) {
            let is_favourite = Some(&last.alphabet) == self.favourite.as_ref();
            self.runners.remove(MAX_RUNNERS - usize::from(is_favourite));
        }
        self.round += 1;
        Ok(None)
    }

    /// Whatever follows costs several steps for each of the winner's `nodes`. So the order that has
    /// built least may spend as much on showing that it would be smaller.
    fn overtime(&mut self, nodes: usize) -> Budgeted<Option<Unfolder>> {
        let runners = std::mem::take(&mut self.runners);
        let furthest = runners.iter().map(|runner| runner.progress()[0]).max();
        let mut best = (nodes / 2, None);
        for runner in runners {
            let (size, is_close) = (
                runner.size()?,
                runner.progress()[0] >= furthest.unwrap_or(0) * 9 / 10,
            );
            if is_close && size < best.0 {
                best = (size, Some(runner));
            }
        }
        let Some(mut runner) = best.1 else {
            return Ok(None);
        };
        let prepared = self
            .budget
            .within(6 * nodes as u64, || runner.prepare(self.root))?;
        Ok((prepared.is_some() && runner.size()? < nodes).then_some(runner))
    }

    /// Enters this round's new orders.
    fn admit(&mut self, allowance: u64) -> Budgeted<()> {
        let spec = self.spec;
        let orders = match self.round {
            0 => vec![Alphabet::by_appearance(spec)],
            1 => {
                let bonds = bonds(&self.kernel, spec.propositions.len());
                let orders = vec![
                    Alphabet::by_appearance(spec),
                    by_affinity(spec, bonds.clone(), &self.budget)?,
                    by_index(spec, <[u64]>::first),
                    by_index(spec, <[u64]>::last),
                    Alphabet::hidden_first(spec),
                    Alphabet::by_turn(spec),
                ];
                self.favourite = orders
                    .iter()
                    .min_by_key(|order| tangle(&bonds, order))
                    .cloned();
                orders
            }
            round if round < FIRST_SIFTED_ROUND => Vec::new(),
            _ => vec![sifted(spec, &self.runners[0], 2 * allowance)?.0],
        };
        for order in orders {
            if self.runners.iter().all(|runner| runner.alphabet != order) {
                // A sifted order starts as the leader.
                let place = if self.round > 1 {
                    0
                } else {
                    self.runners.len()
                };
                self.runners.insert(place, self.runner(order));
            }
        }
        Ok(())
    }

    /// The formula unrolled afresh, if about `steps` of sifting find it a far better order.
    pub(crate) fn improve(&self, winner: &Unfolder, steps: u64) -> Budgeted<Option<Unfolder>> {
        let before = winner.size()?;
        let (order, after) = sifted(self.spec, winner, steps)?;
        if 2 * after > before {
            return Ok(None);
        }
        let mut better = self.runner(order);
        let prepared = self.budget.within(steps, || better.prepare(self.root))?;
        Ok(prepared.map(|()| better))
    }

    fn runner(&self, order: Alphabet) -> Unfolder {
        Unfolder::new(self.kernel.clone(), order, &self.budget)
    }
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

/// The order that sifting finds for what has been unrolled, and about how large that is in it.
fn sifted(spec: &Spec, unfolder: &Unfolder, steps: u64) -> Budgeted<(Alphabet, usize)> {
    let (mut bdd, mut memo) = (Manager::new(unfolder.bdd.budget()), Memo::default());
    let mut modes = IndexSet::<Bdd, FxBuildHasher>::default();
    let mut copy = |root| {
        let copy = |part| match part {
            Part::Below(mode) => Ok(Bdd::leaf(modes.insert_full(mode).0)),
            Part::Branch(level, low, high) => bdd.branch(level - unfolder.first_level(), low, high),
        };
        unfolder.bdd.fold(root, unfolder.modes(), &mut memo, copy)
    };
    let roots = unfolder.relation().into_iter().map(&mut copy);
    let roots = roots.collect::<Budgeted<Vec<_>>>()?;
    let (order, nodes) = bdd.better_order(&roots, 0..2 * unfolder.alphabet.end(), 2, steps)?;
    let proposition = |level: &Level| unfolder.alphabet.proposition(level / 2);
    let order = Alphabet::new(spec, order.iter().step_by(2).map(proposition));
    Ok((
        order,
        nodes
            + unfolder.bdd.size(
                modes
                    .as_slice()
                    .iter()
                    .copied()
                    .collect::<Vec<_>>()
                    .as_slice(),
            )?,
    ))
}
