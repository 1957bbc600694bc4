//! A state's transitions made from a truth table, for when the moves are few. The circuit is evaluated for
//! every move that the rules allow, 64 at a time. The diagram says nothing true about any other move.

use std::ops::Range;

use super::layout::{Layout, Wiring};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted};
use crate::circuit::{Input, Lanes, Solutions, Step, Values, Wire};
use crate::formula::kernel::Literal;
use crate::search::model::{Model, Observation};
use crate::tuning::listing::MAX_TABULATED_CASES;

const LANES: usize = Lanes::BITS as usize;

/// The decision tree that tells the moves apart, children first.
#[derive(Clone, Copy)]
enum Decision {
    /// The next move in the list.
    Move,
    Branch(Level),
}

/// One way in which a step can go.
pub(super) struct Solution<'a> {
    pub(super) the_move: usize,
    /// The observation, without the observables that are part of the state.
    pub(super) seen: Observation,
    /// The values of the atoms, in the order of their levels.
    pub(super) atoms: u64,
    pub(super) next: &'a [u64],
}

pub(super) struct TruthTable {
    solutions: Solutions,
    atoms: Vec<Wire>,
    observed: Range<Level>,
    next: Range<Level>,
    tree: Vec<Decision>,
    pub(super) moves: usize,
    /// A case is a move and a value of the noise, which has this many bits.
    noise_bits: usize,
    /// The levels that a case sets, and for each 64 cases a word for each of those.
    set: Vec<Level>,
    words: Vec<Vec<Lanes>>,
}

/// Appends each valuation of `levels` that satisfies `allowed`, which tests no others.
fn list_moves(
    bdd: &Manager,
    allowed: Bdd,
    levels: &[Level],
    values: &mut Vec<bool>,
    (moves, tree): (&mut Vec<Vec<bool>>, &mut Vec<Decision>),
) {
    let Some(&level) = levels.get(values.len()) else {
        moves.push(values.clone());
        return tree.push(Decision::Move);
    };
    let (low, high) = bdd.cofactors(allowed, level);
    for (value, part) in [(false, low), (true, high)] {
        if part != Bdd::FALSE {
            values.push(value);
            list_moves(bdd, part, levels, values, (moves, tree));
            values.pop();
        }
    }
    if low != Bdd::FALSE && high != Bdd::FALSE {
        tree.push(Decision::Branch(level));
    }
}

/// The levels of the inputs that a step chooses. The bits of a small variable are tried together,
/// because a conjunct may speak only of its whole value.
fn groups(model: &Model, layout: &Layout, step: Step) -> Vec<Vec<Level>> {
    let state = if step == Step::GoesOn {
        &model.state[..]
    } else {
        &[]
    };
    let mut groups = Vec::new();
    for (list, is_next) in [(&model.observations.bits[..], false), (state, true)] {
        for variable in list.chunk_by(|&a, &b| model.owners[a] == model.owners[b]) {
            let level = |&id| match layout.input(id, is_next) {
                Input::Variable(level) => Some(level),
                Input::Given(_) => None,
            };
            let levels: Vec<Level> = variable.iter().filter_map(level).collect();
            let size = if levels.len() <= Solutions::MAX_GROUP {
                Solutions::MAX_GROUP
            } else {
                1
            };
            groups.extend(levels.chunks(size).map(<[Level]>::to_vec));
        }
    }
    groups
}

/// Turns one word of lanes for each bit into `width` words of bits for each lane.
fn transpose(words: impl Iterator<Item = Lanes>, lanes: Lanes, width: usize, bits: &mut [u64]) {
    let mut words = words.fuse();
    for at in 0..width {
        let (mut common, mut exceptions) = (0, [0; LANES]);
        for (place, word) in words.by_ref().take(64).enumerate() {
            // Most bits of a state are the same in most cases, so only the exceptions are visited.
            let is_common = 2 * (word & lanes).count_ones() > lanes.count_ones();
            common |= u64::from(is_common) << place;
            for lane in ones((if is_common { !word } else { word }) & lanes) {
                exceptions[lane] |= 1 << place;
            }
        }
        for lane in ones(lanes) {
            bits[lane * width + at] = exceptions[lane] ^ common;
        }
    }
}

fn ones(lanes: Lanes) -> impl Iterator<Item = usize> {
    let rest = |&lanes: &Lanes| Some(lanes & lanes.wrapping_sub(1));
    std::iter::successors(Some(lanes), rest)
        .take_while(|&lanes| lanes != 0)
        .map(|lanes| lanes.trailing_zeros() as usize)
}

impl TruthTable {
    /// `None` if there are too many cases among the `allowed` outputs, or none.
    pub(super) fn new(
        model: &Model,
        layout: &Layout,
        (step, atoms): (Step, &[Literal]),
        allowed: Bdd,
        bdd: &mut Manager,
    ) -> Budgeted<Option<TruthTable>> {
        let invariants = &model.violation.invariants;
        let mut set = layout.levels_read(model, &[invariants, atoms].concat());
        set.retain(|&level| level < layout.observed.start);
        let allowed = bdd.exists(allowed, |level| !set.contains(&level))?;
        let noise_bits = layout.noise.len();
        let log_cases = bdd.log_density(allowed)? + (set.len() + noise_bits) as f64;
        if allowed == Bdd::FALSE || log_cases > (MAX_TABULATED_CASES as f64).log2() {
            return Ok(None);
        }
        let (mut moves, mut tree) = (Vec::new(), Vec::new());
        list_moves(bdd, allowed, &set, &mut Vec::new(), (&mut moves, &mut tree));
        set.extend(layout.noise.clone());
        let cases = moves.len() << noise_bits;
        bdd.budget().spend(cases * set.len() / 16)?;
        let mut words = vec![vec![0; set.len()]; cases.div_ceil(LANES)];
        for case in 0..cases {
            let noise = (0..noise_bits).map(|place| case >> place & 1 == 1);
            let values = moves[case >> noise_bits].iter().copied().chain(noise);
            for (word, value) in words[case / LANES].iter_mut().zip(values) {
                *word |= Lanes::from(value) << (case % LANES);
            }
        }
        let Wiring {
            circuit,
            invariants,
            atoms,
        } = layout.wiring(model, step, invariants, atoms)?;
        let groups = groups(model, layout, step);
        Ok(Some(TruthTable {
            solutions: Solutions::new(circuit, &invariants, groups, layout.next.end),
            atoms,
            observed: layout.observed.clone(),
            next: if step == Step::GoesOn {
                layout.next.clone()
            } else {
                0..0
            },
            tree,
            moves: moves.len(),
            noise_bits,
            set,
            words,
        }))
    }

    /// Calls `found` with every way in which a step can go from the `given` state, maybe repeatedly.
    pub(super) fn list(
        &mut self,
        given: &impl Fn(usize) -> bool,
        budget: &Budget,
        mut found: impl FnMut(Solution) -> Budgeted<()>,
    ) -> Budgeted<()> {
        let (cases, width) = (self.moves << self.noise_bits, self.next.len().div_ceil(64));
        let (mut seen, mut atoms, mut next) = ([0; LANES], [0; LANES], vec![0; LANES * width]);
        for (first, words) in (0..).step_by(LANES).zip(&self.words) {
            for (&level, &word) in self.set.iter().zip(words) {
                self.solutions.values.variables[level as usize] = word;
            }
            let lanes = Lanes::MAX >> LANES.saturating_sub(cases - first);
            let mut read = |lanes: Lanes, values: &Values| {
                budget.spend(2 + lanes.count_ones() as usize / 2 + self.next.len() / 8)?;
                let variable = |level: Level| values.variables[level as usize];
                transpose(self.observed.clone().map(variable), lanes, 1, &mut seen);
                transpose(
                    self.atoms.iter().map(|&atom| values.of(atom)),
                    lanes,
                    1,
                    &mut atoms,
                );
                transpose(self.next.clone().map(variable), lanes, width, &mut next);
                ones(lanes).try_for_each(|lane| {
                    found(Solution {
                        the_move: (first + lane) >> self.noise_bits,
                        seen: seen[lane],
                        atoms: atoms[lane],
                        next: &next[lane * width..][..width],
                    })
                })
            };
            self.solutions.list(lanes, given, budget, &mut read)?;
        }
        Ok(())
    }

    /// The diagram that leads from each move to its entry in `results`.
    pub(super) fn diagram(&self, results: &[Bdd], bdd: &mut Manager) -> Budgeted<Bdd> {
        let (mut results, mut stack) = (results.iter(), Vec::with_capacity(self.set.len() + 1));
        for &decision in &self.tree {
            match decision {
                Decision::Move => stack.extend(results.next()),
                Decision::Branch(level) => {
                    let low = stack.len() - 2;
                    stack[low] = bdd.branch(level, stack[low], stack[low + 1])?;
                    stack.pop();
                }
            }
        }
        Ok(stack[0])
    }
}
