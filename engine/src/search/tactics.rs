//! When the search brings in each of its techniques. Tests turn each on from the start.

use crate::answer::Goal;

#[derive(Clone, Copy)]
pub(crate) struct Tactics {
    pub(crate) guided: bool,
    /// The length of turn from which worlds are counted.
    pub(crate) counting_from: u64,
    /// How many quarters of a turn each order has: depth first, then breadth first.
    pub(crate) quarters: [u64; 2],
    /// The length of turn from which the second order takes its share.
    pub(crate) shallow_from: u64,
    /// The number of propositions from which those of one polarity are fixed.
    pub(crate) polarity_from: usize,
    /// Whether to free nodes at every chance.
    pub(crate) always_sweeps: bool,
}

impl Tactics {
    pub(crate) const USUAL: Tactics = Tactics {
        guided: true,
        counting_from: 40_000,
        quarters: [4, 1],
        shallow_from: 1_000_000,
        polarity_from: 7,
        always_sweeps: false,
    };

    pub(crate) fn for_goal(goal: Goal) -> Tactics {
        match goal {
            Goal::Shortest => Tactics {
                quarters: [2, 4],
                shallow_from: 0,
                ..Tactics::USUAL
            },
            _ => Tactics::USUAL,
        }
    }
}
