//! From a formula to a DFA, one state at a time.
//!
//! A state is "if another letter follows then what is owed, else whether we accept", kept as a BDD
//! so that equal debts are one state. To find its successors, the [`Unfolder`] takes a step, and the
//! letter is lifted to the top of the result. Cutting below the letter then gives the successor
//! states. There can be doubly exponentially many.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Alphabet, BYTES_PER_STATE, Dfa, State, Tournament, Unfolder, View, anticipate, kind};
use crate::bdd::{Bdd, Kinds, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::spec::Spec;

/// A smaller formula is quick anyway, and its debts read better as they were written.
const MIN_ANTICIPATED: usize = 200;

pub(crate) struct Progression {
    unfolder: Unfolder,
    states: IndexSet<Bdd, FxBuildHasher>,
}

impl std::ops::Deref for Progression {
    type Target = Unfolder;

    fn deref(&self) -> &Unfolder {
        &self.unfolder
    }
}

impl std::ops::DerefMut for Progression {
    fn deref_mut(&mut self) -> &mut Unfolder {
        &mut self.unfolder
    }
}

impl Progression {
    /// The whole DFA, not yet minimal.
    pub(crate) fn build(spec: &Spec, budget: &Budget) -> Budgeted<(Progression, Dfa)> {
        let mut kernel = Kernel::new(budget);
        let mut root = kernel.add_formula(&spec.formula)?;
        if kernel.len() >= MIN_ANTICIPATED {
            root = anticipate(&mut kernel, root)?;
        }
        let unfolder = Tournament::new(spec, Rc::new(kernel), root, budget).winner()?;
        Progression::explored(unfolder, root)
    }

    /// As [`Progression::build`], in a given order.
    pub(crate) fn build_in(
        spec: &Spec,
        order: Alphabet,
        budget: &Budget,
    ) -> Budgeted<(Progression, Dfa)> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_formula(&spec.formula)?;
        Progression::explored(Unfolder::new(Rc::new(kernel), order, budget), root)
    }

    fn explored(unfolder: Unfolder, root: Literal) -> Budgeted<(Progression, Dfa)> {
        let mut progression = Progression {
            unfolder,
            states: IndexSet::default(),
        };
        let dfa = progression.explore(root)?;
        Ok((progression, dfa))
    }

    pub(crate) fn owed(&self, state: State) -> Bdd {
        self.bdd.cofactors(self.states[state], self.more()).1
    }

    fn accepts(&self, state: State) -> bool {
        self.bdd.cofactors(self.states[state], self.more()).0 == Bdd::TRUE
    }

    /// The level that says whether another letter follows.
    fn more(&self) -> Level {
        self.alphabet.end()
    }

    fn explore(&mut self, root: Literal) -> Budgeted<Dfa> {
        let (owed, more) = (self.start(root)?, self.more());
        let initial = self.bdd.branch(more, Bdd::FALSE, owed)?;
        self.states.insert(initial);
        let (mut bdd, mut transitions) = (Manager::new(self.bdd.budget()), Vec::new());
        let (mut lifted, mut copied) = (Memo::default(), Memo::default());
        while transitions.len() < self.states.len() {
            bdd.charge(BYTES_PER_STATE)?;
            bdd.budget().report_count(transitions.len());
            if self.bdd.is_cluttered() {
                self.unfolder.sweep(self.states.iter().copied().collect());
                lifted.clear();
                copied.clear();
            }
            let transition = self.transition(transitions.len(), &mut lifted)?;
            let number = |successor| Ok(Bdd::leaf(self.states.insert_full(successor).0));
            let source = &self.unfolder.bdd;
            transitions.push(bdd.import(source, transition, more, &mut copied, number)?);
        }
        let accepting = (0..transitions.len()).map(|state| self.accepts(state));
        Ok(Dfa {
            bdd,
            alphabet: self.alphabet.clone(),
            accepting: accepting.collect(),
            transitions,
        })
    }

    /// A diagram with the letter on top and successors below it.
    fn transition(&mut self, state: State, lifted: &mut Memo) -> Budgeted<Bdd> {
        let (owed, more) = (self.owed(state), self.more());
        let cases = self.cases(owed)?;
        let accepts = self.step(&cases, View::Last, Bdd::TRUE, Kinds::NONE)?;
        let owes = self.step(&cases, View::Now, Bdd::TRUE, Kinds::NONE)?;
        let (first, modes) = (self.first_level(), self.modes());
        let successor = self.bdd.branch(more, accepts, owes)?;
        self.bdd.rebuild(successor, modes, lifted, |bdd, part| {
            match part {
                Part::Below(mode) => Ok(mode),
                Part::Branch(level, low, high) if bdd.is_of(level, kind::NOW) => {
                    bdd.select((level - first) / 2, low, high)
                }
                // The next letter becomes the successor's own.
                Part::Branch(level, low, high) if level > more => bdd.select(level - 1, low, high),
                Part::Branch(_, low, high) => bdd.select(more, low, high),
            }
        })
    }
}
