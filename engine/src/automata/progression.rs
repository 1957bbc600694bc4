//! From a formula to a DFA, one state at a time.
//!
//! A state is what the rest of the trace still owes: a Boolean function of propositions and temporal
//! subformulas, kept as a BDD so that equal debts are one state. Reading a letter unrolls each
//! subformula once, as in `a U b = b | (a & X(a U b))`. The levels are, from the top: the letter,
//! whether another letter follows, and what is owed then. So cutting the unrolled BDD below the
//! letter gives the successor states. There can be doubly exponentially many.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Alphabet, Dfa, State, race};
use crate::bdd::{Bdd, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::spec::Spec;

/// The ways to read a subformula as a BDD.
#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    /// Unrolled at the letter being read.
    Now,
    /// Owed from the next letter on.
    Owed,
    /// At the letter being read, if that is the last.
    Last,
}

pub(crate) struct Progression {
    pub(crate) bdd: Manager,
    pub(crate) alphabet: Alphabet,
    pub(crate) kernel: Kernel,
    root: Literal,
    views: [Vec<Option<Bdd>>; 3],
    unrolled: Memo,
    /// "If another letter follows then what is owed, else whether we accept." The initial state
    /// comes first and stands for itself, as [`Bdd::leaf`] of 2.
    states: IndexSet<Bdd, FxBuildHasher>,
    /// The first state whose transitions [`Progression::dfa`] has yet to find, and the parts of
    /// diagrams whose successors it has seen.
    explored: (State, Memo<()>),
}

impl Progression {
    pub(crate) fn new(spec: &Spec, alphabet: Alphabet, budget: &Budget) -> Budgeted<Progression> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_formula(&spec.formula)?;
        Ok(Progression {
            bdd: Manager::new(budget),
            alphabet,
            views: std::array::from_fn(|_| vec![None; kernel.len()]),
            kernel,
            root,
            unrolled: Memo::default(),
            states: IndexSet::from_iter([Bdd::leaf(2)]),
            explored: Default::default(),
        })
    }

    /// The whole DFA, not yet minimal, in whichever order of propositions builds it first.
    pub(crate) fn build(spec: &Spec, budget: &Budget) -> Budgeted<(Progression, Dfa)> {
        let start = |alphabet| Progression::new(spec, alphabet, budget);
        let (mut progression, _) = race(
            spec,
            budget,
            start,
            |progression| progression.progress(),
            |progression, steps| budget.within(steps, || progression.explore(usize::MAX)),
        )?;
        let dfa = progression.dfa()?;
        Ok((progression, dfa))
    }

    /// Grows with every subformula translated and every state explored.
    pub(crate) fn progress(&self) -> usize {
        self.views.iter().flatten().flatten().count() + self.explored.0
    }

    /// If the formula is a conjunction: for each conjunct a new state, which owes only that.
    pub(crate) fn conjunct_states(&mut self) -> Budgeted<Vec<State>> {
        let conjuncts = self.kernel.conjuncts(&self.root).to_vec();
        let mut states = Vec::new();
        for &conjunct in conjuncts.iter().filter(|_| conjuncts.len() > 1) {
            let state = self.postpone(conjunct)?;
            states.push(self.states.insert_full(state).0);
        }
        Ok(states)
    }

    /// Finds every state, or gives up with `false` past `limit` of them. It resumes where it stopped.
    pub(crate) fn explore(&mut self, limit: usize) -> Budgeted<bool> {
        while self.explored.0 < self.states.len() {
            if self.states.len() > limit {
                return Ok(false);
            }
            let transition = self.transition(self.explored.0)?;
            self.bdd.fold(
                transition,
                self.alphabet.end(),
                &mut self.explored.1,
                |part| {
                    if let crate::bdd::Part::Below(successor) = part {
                        self.states.insert(successor);
                    }
                    Ok(())
                },
            )?;
            self.explored.0 += 1;
            self.bdd.budget().report_count(self.explored.0);
        }
        Ok(true)
    }

    pub(crate) fn dfa(&mut self) -> Budgeted<Dfa> {
        let (mut bdd, mut memo, mut transitions) =
            (Manager::new(self.bdd.budget()), Memo::default(), Vec::new());
        while transitions.len() < self.states.len() {
            let transition = self.transition(transitions.len())?;
            let number = |successor| Ok(Bdd::leaf(self.states.insert_full(successor).0));
            transitions.push(bdd.import(
                &self.bdd,
                transition,
                self.alphabet.end(),
                &mut memo,
                number,
            )?);
        }
        let accepting = (0..transitions.len())
            .map(|state| self.accepts(state))
            .collect();
        Ok(Dfa {
            bdd,
            alphabet: self.alphabet.clone(),
            transitions,
            accepting,
        })
    }

    pub(crate) fn accepts(&self, state: State) -> bool {
        self.bdd.cofactors(self.states[state], self.more()).0 == Bdd::TRUE
    }

    pub(crate) fn owed(&self, state: State) -> Bdd {
        self.bdd.cofactors(self.states[state], self.more()).1
    }

    /// The diagrams, and the numbering of the states that hang below their letters.
    pub(crate) fn parts(&mut self) -> (&Manager, &Alphabet, &mut IndexSet<Bdd, FxBuildHasher>) {
        (&self.bdd, &self.alphabet, &mut self.states)
    }

    /// A diagram with the letter on top and successors below it.
    pub(crate) fn transition(&mut self, state: State) -> Budgeted<Bdd> {
        if state == 0 {
            return self.view(self.root, View::Now);
        }
        let owed = self.owed(state);
        if let Some(&known) = self.unrolled.get(&owed) {
            return Ok(known);
        }
        let mut unrolled = rustc_hash::FxHashMap::default();
        for level in self.bdd.support(owed)? {
            let now = match self.owed_at(level) {
                Ok(term) => self.view(self.kernel.unfold(term), View::Now)?,
                Err(letter) => self.bdd.variable(letter)?,
            };
            unrolled.insert(level, now);
        }
        self.bdd
            .compose(owed, &mut self.unrolled, |_, level| Ok(unrolled[&level]))
    }

    /// The letters that satisfy the formula all by themselves.
    pub(crate) fn one_letter_traces(&mut self) -> Budgeted<Bdd> {
        self.view(self.root, View::Last)
    }

    fn more(&self) -> Level {
        self.alphabet.end()
    }

    fn level_of_owed_term(&self, term: usize) -> Level {
        2 * self.more() + 1 + term as Level
    }

    /// What a level of a state stands for: a temporal term, or else the level of a proposition.
    pub(crate) fn owed_at(&self, level: Level) -> Result<Literal, Level> {
        match level.checked_sub(self.level_of_owed_term(0)) {
            Some(term) => Ok(Literal::positive(term as usize)),
            None => Err(level - self.more() - 1),
        }
    }

    fn view(&mut self, literal: Literal, view: View) -> Budgeted<Bdd> {
        let mut missing = FxHashSet::default();
        let mut pending = vec![literal];
        while let Some(next) = pending.pop() {
            if self.views[view as usize][next.term()].is_none() && missing.insert(next.term()) {
                match &self.kernel[next] {
                    term if term.is_temporal() && view == View::Owed => {
                        pending.extend(self.kernel.sufficient(next));
                        pending.extend(self.kernel.necessary(next));
                    }
                    Term::Next(_) => {}
                    term => pending.extend(term.operands()),
                }
            }
        }
        let mut missing: Vec<usize> = missing.into_iter().collect();
        missing.sort_unstable();
        for term in missing {
            self.views[view as usize][term] = Some(self.translate(term, view)?);
        }
        self.known_view(literal, view)
    }

    fn known_view(&mut self, literal: Literal, view: View) -> Budgeted<Bdd> {
        let positive =
            self.views[view as usize][literal.term()].expect("operands are translated first");
        if literal.is_negated() {
            self.bdd.not(positive)
        } else {
            Ok(positive)
        }
    }

    fn translate(&mut self, term: usize, view: View) -> Budgeted<Bdd> {
        match (self.kernel[Literal::positive(term)].clone(), view) {
            (Term::Proposition(proposition), View::Owed) => self
                .bdd
                .variable(self.more() + 1 + self.alphabet.level(proposition)),
            (Term::Proposition(proposition), _) => {
                self.bdd.variable(self.alphabet.level(proposition))
            }
            (Term::And(operands), _) => {
                let operands = operands
                    .iter()
                    .map(|&operand| self.known_view(operand, view))
                    .collect::<Budgeted<Vec<_>>>()?;
                self.bdd.and_all(&operands)
            }
            (Term::Iff([a, b]), _) => {
                let (a, b) = (self.known_view(a, view)?, self.known_view(b, view)?);
                self.bdd.iff(a, b)
            }
            (_, View::Owed) | (Term::State(_), _) => self.owe(term),
            (Term::Next(_), View::Last) => Ok(Bdd::FALSE),
            (Term::Until([_, goal]), View::Last) => self.known_view(goal, view),
            (Term::Next(operand), View::Now) => self.postpone(operand),
            (Term::Until([hold, goal]), View::Now) => {
                let (hold, goal) = (self.known_view(hold, view)?, self.known_view(goal, view)?);
                let again = self.postpone(Literal::positive(term))?;
                let waiting = self.bdd.and(hold, again)?;
                self.bdd.or(goal, waiting)
            }
        }
    }

    /// A temporal term's variable, joined with what implies it and what it implies. That changes no
    /// meaning, but lets `a U (b U c)` absorb `b U c`, so that debts which are equal look equal.
    fn owe(&mut self, term: usize) -> Budgeted<Bdd> {
        let mut owed = self.bdd.variable(self.level_of_owed_term(term))?;
        if let Some(consequence) = self.kernel.necessary(Literal::positive(term)) {
            let consequence = self.known_view(consequence, View::Owed)?;
            owed = self.bdd.and(owed, consequence)?;
        } else if let Some(cause) = self.kernel.sufficient(Literal::positive(term)) {
            let cause = self.known_view(cause, View::Owed)?;
            owed = self.bdd.or(owed, cause)?;
        }
        Ok(owed)
    }

    /// "Another letter follows, and `literal` holds there."
    fn postpone(&mut self, literal: Literal) -> Budgeted<Bdd> {
        let owed = self.view(literal, View::Owed)?;
        self.bdd.branch(self.more(), Bdd::FALSE, owed)
    }
}
