//! Finding the beliefs that imply a given one, or that it implies, without asking each.
//!
//! Every belief is evaluated at some sample points. An implication must hold at each of them, which
//! rules out nearly all candidates, 64 at a time. When one passes and is still no implication, the
//! counterexample becomes a new sample. The samples only filter: every answer is confirmed on the
//! BDDs.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part};
use crate::budget::Budgeted;
use crate::ordering::sorted_by;
use crate::search::ids::BeliefId;

const WORDS: usize = 8;
const MAX_SAMPLES: usize = 64 * WORDS;
/// A question is given up after this many candidates have failed.
const MAX_FAILURES: usize = 16;
/// Only about this many candidates are looked at, the newest first.
const MAX_CANDIDATES: usize = 256;

/// A function's value at each sample.
type Signature = [u64; WORDS];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relative {
    /// A won belief that is at least as hard.
    HarderAndWon,
    /// A belief that is at most as hard, and not won.
    EasierAndOpen,
}

/// Sixty-four beliefs, one to a bit.
#[derive(Default)]
struct Block {
    present: u64,
    won: u64,
    /// For each sample, those known to fail there and those known to hold.
    values: Vec<[u64; 2]>,
}

/// Beliefs, numbered from 0.
#[derive(Default)]
pub(super) struct Subsumption {
    /// Each with the number of samples at which it has been evaluated.
    beliefs: Vec<(Bdd, usize)>,
    blocks: Vec<Block>,
    samples: usize,
    variables: FxHashMap<Level, Signature>,
    /// The signatures of nodes, until there is a new sample.
    signatures: Memo<Signature>,
}

fn holds(signature: &Signature, sample: usize) -> bool {
    signature[sample / 64] >> (sample % 64) & 1 == 1
}

impl Subsumption {
    pub(super) fn add(&mut self, bdd: &Manager, belief: Bdd) -> Budgeted<()> {
        let (signature, number) = (self.signature(bdd, belief)?, self.beliefs.len());
        self.blocks.resize_with(number / 64 + 1, Block::default);
        self.blocks[number / 64].present |= 1 << (number % 64);
        self.beliefs.push((belief, 0));
        self.file(number, &signature);
        Ok(())
    }

    pub(super) fn mark_won(&mut self, id: BeliefId) {
        self.blocks[id.index() / 64].won |= 1 << (id.index() % 64);
    }

    /// Call when nodes are freed.
    pub(super) fn forget_nodes(&mut self) {
        self.signatures = Memo::default();
    }

    /// A relative of `belief`, the one with the least `key` if there are several.
    pub(super) fn find(
        &mut self,
        bdd: &mut Manager,
        belief: Bdd,
        relative: Relative,
        key: impl Fn(BeliefId) -> usize,
    ) -> Budgeted<Option<BeliefId>> {
        let candidates = self.candidates(bdd, belief, relative)?;
        let mut failures = 0;
        for number in sorted_by(candidates, |&number| key(BeliefId::at(number))) {
            let (other, evaluated) = self.beliefs[number];
            let [harder, easier] = match relative {
                Relative::HarderAndWon => [other, belief],
                Relative::EasierAndOpen => [belief, other],
            };
            bdd.budget().spend(4)?;
            if evaluated < self.samples {
                let signature = self.signature(bdd, other)?;
                self.file(number, &signature);
            }
            let pairs = self.signature(bdd, harder)?.into_iter();
            if pairs
                .zip(self.signature(bdd, easier)?)
                .any(|(a, b)| a & !b != 0)
            {
                continue;
            } else if bdd.implies(harder, easier)? {
                return Ok(Some(BeliefId::at(number)));
            }
            failures += 1;
            if failures == MAX_FAILURES {
                break;
            } else if self.samples < MAX_SAMPLES {
                let counterexample = bdd.and_not(harder, easier)?;
                self.learn(&bdd.satisfy(counterexample));
            }
        }
        Ok(None)
    }

    fn signature(&mut self, bdd: &Manager, belief: Bdd) -> Budgeted<Signature> {
        if self.signatures.len() > 1 << 14 {
            self.signatures.clear();
        }
        bdd.fold(belief, LEAF_LEVEL, &mut self.signatures, |part| {
            Ok(match part {
                Part::Below(leaf) => [u64::MAX * leaf.index() as u64; WORDS],
                Part::Branch(level, low, high) => self.variables.get(&level).map_or(low, |on| {
                    std::array::from_fn(|at| on[at] & high[at] | !on[at] & low[at])
                }),
            })
        })
    }

    fn file(&mut self, number: usize, signature: &Signature) {
        let values = &mut self.blocks[number / 64].values;
        values.resize(self.samples, [0; 2]);
        for sample in std::mem::replace(&mut self.beliefs[number].1, self.samples)..self.samples {
            values[sample][usize::from(holds(signature, sample))] |= 1 << (number % 64);
        }
    }

    fn candidates(
        &mut self,
        bdd: &Manager,
        belief: Bdd,
        relative: Relative,
    ) -> Budgeted<Vec<usize>> {
        // An easier belief holds wherever this one does; a harder one fails wherever it does.
        let (signature, value) = (
            self.signature(bdd, belief)?,
            relative == Relative::EasierAndOpen,
        );
        let telling = (0..self.samples).filter(|&sample| holds(&signature, sample) == value);
        let telling: Vec<usize> = telling.collect();
        let (mut candidates, mut work) = (Vec::new(), self.samples);
        for (at, block) in self.blocks.iter().enumerate().rev() {
            if candidates.len() >= MAX_CANDIDATES {
                break;
            }
            let mut left = if value {
                block.present & !block.won
            } else {
                block.won
            };
            for values in telling.iter().map_while(|&sample| block.values.get(sample)) {
                if left == 0 {
                    break;
                }
                left &= !values[usize::from(!value)];
                work += 1;
            }
            while left != 0 {
                candidates.push(64 * at + left.trailing_zeros() as usize);
                left &= left - 1;
            }
        }
        bdd.budget().spend(work / 32)?;
        Ok(candidates)
    }

    /// Variables that the path does not give are false in the new sample.
    fn learn(&mut self, path: &[(Level, bool)]) {
        for &(level, _) in path.iter().filter(|literal| literal.1) {
            self.variables.entry(level).or_default()[self.samples / 64] |= 1 << (self.samples % 64);
        }
        self.samples += 1;
        self.signatures.clear();
    }
}
