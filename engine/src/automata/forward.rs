//! From a formula to a DFA, one state at a time.
//!
//! A state is one BDD: "if another letter follows, this obligation; otherwise, accept or not".
//! Equal obligations are therefore one state. To find its successors, the [`Progression`] takes a
//! step, and the letter is lifted to the top of the result. Cutting below the letter then gives the
//! successor states. There can be doubly exponentially many.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{
    Alphabet, BYTES_PER_STATE, Dfa, Progression, State, Tournament, View, anticipate, kind,
    strengthen,
};
use crate::bdd::{Bdd, Kinds, Level, Manager, Memo, Part};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal};
use crate::spec::Spec;
use crate::tuning::order::MIN_ANTICIPATED_TERMS;

pub(crate) struct DfaBuilder {
    progression: Progression,
    states: IndexSet<Bdd, FxBuildHasher>,
}

impl std::ops::Deref for DfaBuilder {
    type Target = Progression;

    fn deref(&self) -> &Progression {
        &self.progression
    }
}

impl std::ops::DerefMut for DfaBuilder {
    fn deref_mut(&mut self) -> &mut Progression {
        &mut self.progression
    }
}

impl DfaBuilder {
    /// The whole DFA, not yet minimal.
    pub(crate) fn build(spec: &Spec, budget: &Budget) -> Budgeted<(DfaBuilder, Dfa)> {
        let mut kernel = Kernel::new(budget);
        let mut root = kernel.add_formula(&spec.formula)?;
        if kernel.len() >= MIN_ANTICIPATED_TERMS {
            root = strengthen(&mut kernel, root)?;
            root = anticipate(&mut kernel, root)?;
        }
        let progression = Tournament::new(Rc::new(kernel), root, budget).winner(spec)?;
        DfaBuilder::explored(progression, root)
    }

    /// As [`DfaBuilder::build`], in a given order.
    pub(crate) fn build_in(
        spec: &Spec,
        order: Alphabet,
        budget: &Budget,
    ) -> Budgeted<(DfaBuilder, Dfa)> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_formula(&spec.formula)?;
        let root = strengthen(&mut kernel, root)?;
        DfaBuilder::explored(Progression::new(Rc::new(kernel), order, budget), root)
    }

    fn explored(progression: Progression, root: Literal) -> Budgeted<(DfaBuilder, Dfa)> {
        let mut builder = DfaBuilder {
            progression,
            states: IndexSet::default(),
        };
        let dfa = builder.explore(root)?;
        Ok((builder, dfa))
    }

    pub(crate) fn obligation(&self, state: State) -> Bdd {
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
        let (obligation, more) = (self.start(root)?, self.more());
        let initial = self.bdd.branch(more, Bdd::FALSE, obligation)?;
        self.states.insert(initial);
        let (mut bdd, mut transitions) = (Manager::new(self.bdd.budget()), Vec::new());
        let (mut lifted, mut copied) = (Memo::default(), Memo::default());
        while transitions.len() < self.states.len() {
            bdd.charge(BYTES_PER_STATE)?;
            bdd.budget().report_count(transitions.len());
            if self.bdd.is_cluttered() {
                self.progression
                    .sweep(self.states.iter().copied().collect());
                lifted.clear();
                copied.clear();
            }
            let transition = self.transition(transitions.len(), &mut lifted)?;
            let number = |successor| Ok(Bdd::leaf(self.states.insert_full(successor).0));
            let source = &self.progression.bdd;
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
        let (obligation, more) = (self.obligation(state), self.more());
        let cases = self.cases(obligation)?;
        let accepts = self.step(&cases, View::Last, Bdd::TRUE, Kinds::NONE)?;
        let goes_on = self.step(&cases, View::Now, Bdd::TRUE, Kinds::NONE)?;
        let (first, residuals) = (self.first_level(), self.residuals());
        let successor = self.bdd.branch(more, accepts, goes_on)?;
        self.bdd.rebuild(successor, residuals, lifted, |bdd, part| {
            match part {
                Part::Below(residual) => Ok(residual),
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
