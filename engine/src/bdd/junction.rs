//! A conjunction or disjunction of many operands, which can be interrupted and taken up again.
//!
//! Operands are joined in the order of their lowest variable. Whatever limits the upper variables,
//! such as "exactly one of these", is then in force before anything branches on them, whichever
//! order the operands were written in.

use std::cmp::Reverse;

use super::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::Budgeted;

pub(crate) struct Junction {
    /// True for a conjunction, false for a disjunction.
    neutral: Bdd,
    operands: Vec<Bdd>,
    /// How many operands `joined` holds.
    done: usize,
    pub(crate) joined: Bdd,
    /// The steps that it last took to add to `joined`.
    cost: u64,
}

impl Junction {
    pub(crate) fn new(bdd: &mut Manager, neutral: Bdd, operands: &[Bdd]) -> Budgeted<Junction> {
        let mut junction = Junction {
            neutral,
            operands: operands.iter().copied().filter(|&x| x != neutral).collect(),
            done: 0,
            joined: neutral,
            cost: 0,
        };
        if junction.operands.len() > 2 {
            junction.arrange(bdd)?;
        }
        Ok(junction)
    }

    fn arrange(&mut self, bdd: &mut Manager) -> Budgeted<()> {
        let (mut memo, mut spans) = (Memo::default(), Vec::new());
        for operand in std::mem::take(&mut self.operands) {
            let bottom = bdd.fold(operand, LEAF_LEVEL, &mut memo, |part: Part<Level>| {
                Ok(match part {
                    Part::Below(_) => 0,
                    Part::Branch(level, low, high) => level.max(low).max(high),
                })
            })?;
            spans.push((bottom, Reverse(bdd.level(operand)), operand));
        }
        spans.sort_unstable();
        // Operands that lie wholly below one another are cheapest to join from the bottom up.
        for stacked in spans.chunk_by(|&(bottom, ..), &(_, Reverse(top), _)| bottom < top) {
            let mut upwards = stacked.iter().rev();
            let joined = upwards.try_fold(self.neutral, |all, span| self.join(bdd, all, span.2))?;
            self.operands.push(joined);
        }
        Ok(())
    }

    fn join(&self, bdd: &mut Manager, f: Bdd, g: Bdd) -> Budgeted<Bdd> {
        match self.neutral {
            Bdd::TRUE => bdd.and(f, g),
            _ => bdd.or(f, g),
        }
    }

    /// Each pass over what has been joined adds a batch of operands, as many as are cheap beside it.
    pub(crate) fn finish(&mut self, bdd: &mut Manager) -> Budgeted<Bdd> {
        while let Some(&first) = self.operands.get(self.done) {
            let (mut batch, mut end, started) = (first, self.done + 1, bdd.budget().steps());
            while end < self.operands.len() && bdd.budget().steps() - started < self.cost / 4 {
                batch = self.join(bdd, batch, self.operands[end])?;
                end += 1;
            }
            let batched = bdd.budget().steps();
            self.joined = self.join(bdd, self.joined, batch)?;
            (self.done, self.cost) = (end, bdd.budget().steps() - batched);
        }
        Ok(self.joined)
    }

    /// How far it has got, out of a thousand.
    pub(crate) fn progress(&self) -> usize {
        1000 * self.done / self.operands.len().max(1)
    }
}
