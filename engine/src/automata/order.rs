//! Choosing the order of the propositions, which can decide between linear and exponential size.
//!
//! No rule suits every formula, so several orders compete at unrolling it, and the smallest result
//! wins. While none finishes, sifting what the leader has built makes one more competitor.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::affinity::by_affinity;
use super::{Alphabet, Unfolder};
use crate::bdd::{Bdd, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::ordering::sorted_by;
use crate::spec::Spec;

/// The work that each order is allowed in the first round, for each term of the formula and besides.
const FIRST_ALLOWANCE: [u64; 2] = [8, 4000];
/// Sifting costs more than most orders need in the rounds before this.
const FIRST_SIFTED_ROUND: u32 = 4;
const MAX_RUNNERS: usize = 7;

pub(crate) struct Tournament<'a> {
    spec: &'a Spec,
    kernel: Rc<Kernel>,
    root: Literal,
    budget: Budget,
    /// The furthest first.
    runners: Vec<Unfolder>,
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
        let furthest = self.runners.iter().map(|runner| runner.progress()[0]).max();
        let mut finished = Vec::new();
        for (place, runner) in self.runners.iter_mut().enumerate() {
            // How far an order is into one conjunction says little about when it will be through.
            let is_behind = (1..furthest.unwrap_or(0)).contains(&runner.progress()[0]);
            let share = allowance >> if is_behind { self.round / 2 + 1 } else { 0 };
            let prepared = self.budget.within(share, || runner.prepare(self.root))?;
            if prepared.is_some() {
                finished.push((runner.size()?, place));
            }
        }
        if let Some((_, best)) = finished.into_iter().min() {
            return Ok(Some(std::mem::take(&mut self.runners).swap_remove(best)));
        }
        self.runners = sorted_by(self.runners.drain(..), |runner| {
            let [terms, operands] = runner.progress().map(|count| usize::MAX - count);
            [terms, operands, 0]
        });
        self.runners.truncate(MAX_RUNNERS);
        self.round += 1;
        Ok(None)
    }

    /// Enters this round's new orders.
    fn admit(&mut self, allowance: u64) -> Budgeted<()> {
        let spec = self.spec;
        let orders = match self.round {
            0 => vec![Alphabet::by_appearance(spec)],
            1 => vec![
                by_affinity(spec, &self.kernel, &self.budget)?,
                by_index(spec, <[u64]>::first),
                by_index(spec, <[u64]>::last),
                Alphabet::hidden_first(spec),
                Alphabet::by_turn(spec),
            ],
            round if round < FIRST_SIFTED_ROUND => Vec::new(),
            _ => vec![sifted(spec, &self.runners[0], 2 * allowance)?.0],
        };
        for order in orders {
            if self.runners.iter().all(|runner| runner.alphabet != order) {
                self.runners.push(self.runner(order));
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
