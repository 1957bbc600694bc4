//! Sets of states, each split into the bits that are the same throughout and a BDD of the rest. An action
//! that touches only known bits then costs no BDD operation.

use std::rc::Rc;

use crate::bdd::{Bdd, Kinds, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted};
use crate::circuit::{Circuit, Step};
use crate::formula::PropositionId;
use crate::formula::kernel::Literal;
use crate::search::ids::PhaseId;
use crate::search::model::Model;

pub(super) const OBSERVED: Kinds = Kinds::one(0);
pub(super) const NOISE: Kinds = Kinds::one(1);
pub(super) const NOW: Kinds = Kinds::one(2);
pub(super) const NEXT: Kinds = Kinds::one(3);

/// Values for some bits of the state. For each 64 bits, it has those that are false and those that are true.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Facts(Box<[[u64; 2]]>);

impl Facts {
    pub(super) fn get(&self, bit: usize) -> Option<bool> {
        let [off, on] = self.0[bit / 64].map(|word| word >> (bit % 64) & 1 == 1);
        (off || on).then_some(on)
    }

    pub(super) fn set(&mut self, bit: usize, value: Option<bool>) {
        for (word, own) in self.0[bit / 64].iter_mut().zip([false, true]) {
            *word = *word & !(1 << (bit % 64)) | u64::from(value == Some(own)) << (bit % 64);
        }
    }

    pub(super) fn includes(&self, other: &Facts) -> bool {
        self.0
            .iter()
            .zip(&other.0)
            .all(|(own, theirs)| theirs[0] & !own[0] | theirs[1] & !own[1] == 0)
    }

    pub(super) fn len(&self) -> usize {
        self.0
            .iter()
            .map(|[off, on]| (off | on).count_ones() as usize)
            .sum()
    }

    /// The bits that have this value.
    pub(super) fn with(&self, value: bool) -> impl Iterator<Item = usize> + '_ {
        self.0
            .iter()
            .enumerate()
            .flat_map(move |(at, words)| ones(at, words[usize::from(value)]))
    }

    /// The facts that `other` lacks.
    pub(super) fn beyond<'a>(
        &'a self,
        other: &'a Facts,
    ) -> impl Iterator<Item = (usize, bool)> + 'a {
        let pairs = self.0.iter().zip(&other.0).enumerate();
        pairs.flat_map(|(at, (own, theirs))| {
            [0, 1].into_iter().flat_map(move |value| {
                ones(at, own[value] & !theirs[value]).map(move |bit| (bit, value == 1))
            })
        })
    }
}

fn ones(at: usize, word: u64) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
    rest.take_while(|&word| word != 0)
        .map(move |word| 64 * at + word.trailing_zeros() as usize)
}

/// A set of states that is not empty.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct States {
    /// All that holds throughout.
    pub(super) known: Facts,
    /// It tests no known bit.
    pub(super) rest: Bdd,
}

/// The levels: the observables, the noise, and then each bit of the state just above its next value. The
/// first bits spell the phase.
pub(super) struct Space {
    /// For each observable that is part of the state: its level as something seen, and in the state.
    pub(super) shown: Vec<(Level, Level)>,
    pub(super) bdd: Manager,
    /// Each input's level now.
    pub(super) levels: Rc<[Level]>,
    pub(super) first: Level,
    pub(super) phase_bits: usize,
    bits: usize,
    memo: Memo,
}

impl Space {
    pub(super) fn new(model: &Model, budget: &Budget) -> Budgeted<Space> {
        let violation = &model.violation;
        let phase_bits =
            (usize::BITS - (violation.automaton.phases.len() - 1).leading_zeros()) as usize;
        let mut levels = vec![0; model.owners.len()];
        let mut kinds = Vec::new();
        for (list, kind) in [(&model.observations.bits, OBSERVED), (&model.noise, NOISE)] {
            for &id in list {
                levels[id] = kinds.len() as Level;
                kinds.push(kind);
            }
        }
        let first = kinds.len() as Level;
        kinds.extend([NOW, NEXT].repeat(phase_bits));
        for id in model.ordered_state()? {
            levels[id] = kinds.len() as Level;
            kinds.extend([NOW, NEXT]);
        }
        let mut bdd = Manager::new(budget);
        bdd.classify(kinds);
        let observed = (0..).zip(&model.observations.bits);
        let shown = observed
            .map(|(seen, &id)| (seen, levels[id]))
            .filter(|pair| pair.0 != pair.1);
        Ok(Space {
            shown: shown.collect(),
            bdd,
            levels: levels.into(),
            first,
            phase_bits,
            bits: phase_bits + model.state.len(),
            memo: Memo::default(),
        })
    }

    pub(super) fn bits(&self) -> usize {
        self.bits
    }

    pub(super) fn level(&self, bit: usize) -> Level {
        self.first + 2 * bit as Level
    }

    /// The bit whose value, now or next, is at a level.
    pub(super) fn bit_at(&self, level: Level) -> usize {
        (level - self.first) as usize / 2
    }

    pub(super) fn place(&self, proposition: PropositionId) -> usize {
        self.bit_at(self.levels[proposition])
    }

    /// Formulas about the state alone.
    pub(super) fn evaluate(&mut self, model: &Model, formulas: &[Literal]) -> Budgeted<Vec<Bdd>> {
        Circuit::diagrams(
            &model.kernel,
            formulas,
            Step::Last,
            &|id, _| self.levels[id],
            &mut self.bdd,
        )
    }

    pub(super) fn in_phase(&mut self, phase: PhaseId) -> Budgeted<Bdd> {
        let literals: Vec<_> = (0..self.phase_bits)
            .map(|bit| (self.level(bit), phase.index() >> bit & 1 == 1))
            .collect();
        self.bdd.cube(&literals)
    }

    /// The phases in which the game is not yet decided.
    pub(super) fn in_play(&mut self, model: &Model) -> Budgeted<Bdd> {
        let (automaton, mut any) = (&model.violation.automaton, Bdd::FALSE);
        for phase in automaton
            .all_phases()
            .filter(|&phase| ![automaton.dead, automaton.failed()].contains(&Some(phase)))
        {
            let one = self.in_phase(phase)?;
            any = self.bdd.or(any, one)?;
        }
        Ok(any)
    }

    /// That these bits, which ascend, keep their values.
    pub(super) fn unchanged(&mut self, bits: &[usize]) -> Budgeted<Bdd> {
        bits.iter().rev().try_fold(Bdd::TRUE, |rest, &bit| {
            let level = self.level(bit);
            let low = self.bdd.branch(level + 1, rest, Bdd::FALSE)?;
            let high = self.bdd.branch(level + 1, Bdd::FALSE, rest)?;
            self.bdd.branch(level, low, high)
        })
    }

    pub(super) fn nothing_known(&self) -> Facts {
        Facts(vec![[0; 2]; self.bits.div_ceil(64)].into())
    }

    pub(super) fn implied_by(&self, states: Bdd) -> Budgeted<Facts> {
        let mut facts = self.nothing_known();
        for (level, value) in self.bdd.implied(states)? {
            facts.set(self.bit_at(level), Some(value));
        }
        Ok(facts)
    }

    /// The states in `rest` that agree with `known`, which `rest` does not test.
    pub(super) fn states(&mut self, mut known: Facts, rest: Bdd) -> Budgeted<States> {
        let implied = self.bdd.implied(rest)?;
        for &(level, value) in &implied {
            known.set(self.bit_at(level), Some(value));
        }
        let rest = if implied.is_empty() {
            rest
        } else {
            self.given(&known, rest)?
        };
        Ok(States { known, rest })
    }

    /// A diagram with the known bits' values now put in.
    pub(super) fn given(&mut self, known: &Facts, diagram: Bdd) -> Budgeted<Bdd> {
        let first = self.first;
        let value = |level: Level| {
            level
                .checked_sub(first)
                .filter(|at| at % 2 == 0)
                .and_then(|at| known.get(at as usize / 2))
        };
        // Emptying a table costs its capacity.
        if self.memo.capacity() > 64 {
            self.memo = Memo::default();
        }
        self.memo.clear();
        self.bdd.cofactor(diagram, &mut self.memo, value)
    }

    pub(super) fn whole(&mut self, states: &States) -> Budgeted<Bdd> {
        let nothing = self.nothing_known();
        let literals: Vec<_> = states
            .known
            .beyond(&nothing)
            .map(|(bit, value)| (self.level(bit), value))
            .collect();
        let known = self.bdd.cube(&literals)?;
        self.bdd.and(known, states.rest)
    }
}
