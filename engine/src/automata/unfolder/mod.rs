//! One step of a formula, for all letters at once.
//!
//! What the rest of a trace *owes* is a BDD over its first letter and, below that, over temporal
//! subformulas. The lower part, which remains once the letter is known, is a *mode*. Reading a
//! letter unrolls each subformula once, as in `a U b = b | (a & X(a U b))`, and so turns a mode into
//! a function of this letter, the next letter and the next mode.
//!
//! Each proposition's value now lies just above its next value, which keeps "x stays as it is"
//! small. A game with millions of positions usually has a handful of modes.

pub(crate) mod kind;
mod trial;
mod views;

pub(crate) use views::View;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Alphabet;
use crate::bdd::{Bdd, Case, Junction, Kinds, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::spec::Role;

/// How deep into a formula its first letter is spelt out.
const MAX_SPELT: usize = 4;

pub(crate) struct Unfolder {
    /// The first levels are left free for a letter and one more variable: see `Progression`.
    pub(crate) bdd: Manager,
    pub(crate) alphabet: Alphabet,
    pub(crate) kernel: Rc<Kernel>,
    views: [Vec<Option<Bdd>>; 3],
    /// Modes unrolled in [`View::Now`] and [`View::Last`].
    unrolled: [Memo; 2],
    /// A long conjunction whose work was interrupted.
    unfinished: Option<(Literal, View, Junction)>,
    unmet: Vec<bool>,
    /// The first debt, and some of its modes unrolled.
    opening: Vec<Bdd>,
}

impl Unfolder {
    pub(crate) fn new(kernel: Rc<Kernel>, alphabet: Alphabet, budget: &Budget) -> Unfolder {
        let carried = carried(&kernel, alphabet.end() as usize);
        let mut kinds = vec![Kinds::NONE; alphabet.end() as usize + 1];
        for (proposition, role) in alphabet.propositions() {
            let next = match carried[proposition] {
                true => kind::carried(role),
                false => kind::uncarried(role),
            };
            kinds.extend([kind::now(role), next]);
        }
        let mut bdd = Manager::new(budget);
        bdd.classify(kinds);
        Unfolder {
            bdd,
            alphabet,
            unmet: unmet(&kernel),
            views: std::array::from_fn(|_| vec![None; kernel.len()]),
            kernel,
            unrolled: Default::default(),
            unfinished: None,
            opening: Vec::new(),
        }
    }

    /// The level of a proposition's value now. Its next value is one further down.
    pub(crate) fn level(&self, proposition: PropositionId) -> Level {
        self.first_level() + 2 * self.alphabet.level(proposition)
    }

    /// The place in the alphabet of the proposition whose value, now or next, is at `level`.
    pub(crate) fn place(&self, level: Level) -> Level {
        (level - self.first_level()) / 2
    }

    pub(crate) fn proposition(&self, level: Level) -> PropositionId {
        self.alphabet.proposition(self.place(level))
    }

    pub(crate) fn first_level(&self) -> Level {
        self.alphabet.end() + 1
    }

    /// The level at which modes start.
    pub(crate) fn modes(&self) -> Level {
        3 * self.alphabet.end() + 1
    }

    /// Outer terms lie above inner ones, so that the steps of a deadline share their tails.
    fn level_of_term(&self, term: usize) -> Level {
        self.modes() + (self.kernel.len() - 1 - term) as Level
    }

    /// What a level of a debt stands for: a term, or else a place in the alphabet.
    pub(crate) fn owed_at(&self, level: Level) -> Result<Literal, Level> {
        self.term_at(level).ok_or_else(|| self.place(level))
    }

    /// The term that a level stands for, unless it is a proposition's.
    pub(crate) fn term_at(&self, level: Level) -> Option<Literal> {
        let depth = level.checked_sub(self.modes())?;
        Some(Literal::positive(self.kernel.len() - 1 - depth as usize))
    }

    /// The mode that owes just this formula.
    pub(crate) fn owing(&mut self, formula: Literal) -> Budgeted<Bdd> {
        let term = self.bdd.variable(self.level_of_term(formula.term()))?;
        self.signed(term, formula)
    }

    /// What a formula asks of a whole trace, with its first letter spelt out.
    pub(crate) fn start(&mut self, formula: Literal) -> Budgeted<Bdd> {
        let owed = self.spell_out(formula, 0)?;
        self.bdd.raise(kind::NEXT, owed)
    }

    /// Only the Boolean structure around invariants is opened. More would multiply the modes.
    fn spell_out(&mut self, formula: Literal, depth: usize) -> Budgeted<Bdd> {
        let kernel = self.kernel.clone();
        let is_invariant = |&operand: &Literal| kernel.always_operand(operand).is_some();
        match &kernel[formula] {
            Term::And(parts)
                if depth == 0 || depth < MAX_SPELT && parts.iter().any(is_invariant) =>
            {
                let parts = parts.iter().map(|&part| self.spell_out(part, depth + 1));
                let parts = parts.collect::<Budgeted<Vec<_>>>()?;
                let all = self.bdd.and_all(&parts)?;
                self.signed(all, formula)
            }
            _ => self.view(formula, View::Owed),
        }
    }

    /// The conjunction of some propositions' values now.
    pub(crate) fn cube(&mut self, values: &[(PropositionId, bool)]) -> Budgeted<Bdd> {
        let literals = values.iter().map(|&(id, value)| (self.level(id), value));
        self.bdd.cube(&literals.collect::<Vec<_>>())
    }

    /// A path's values in terms of propositions. It may test only the letter being read.
    pub(crate) fn values(&self, path: &[(Level, bool)]) -> Vec<(PropositionId, bool)> {
        let value = |&(level, value)| (self.proposition(level), value);
        path.iter().map(value).collect()
    }

    /// The conjunction that sets every proposition of `role`: as `path` does, or else to false.
    pub(crate) fn complete(&mut self, role: Role, path: &[(Level, bool)]) -> Budgeted<Bdd> {
        let (mut cube, mut path) = (Bdd::TRUE, path.iter().rev().peekable());
        for (proposition, _) in self.alphabet.clone().propositions().rev() {
            let level = self.level(proposition);
            let literal = path.next_if(|literal| literal.0 == level);
            if self.bdd.is_of(level, kind::now(role)) {
                cube = match literal {
                    Some((_, true)) => self.bdd.branch(level, Bdd::FALSE, cube)?,
                    _ => self.bdd.branch(level, cube, Bdd::FALSE)?,
                };
            }
        }
        Ok(cube)
    }

    /// A debt's modes, each with the letters that lead to it.
    pub(crate) fn cases(&mut self, owed: Bdd) -> Budgeted<Vec<Case>> {
        let mut cases = self.bdd.cases(owed, self.modes())?;
        cases.retain(|case| case.result != Bdd::TRUE);
        Ok(cases)
    }

    /// What is still owed after a letter among `letters`, whatever its `unknown` variables are.
    pub(crate) fn step(
        &mut self,
        cases: &[Case],
        view: View,
        letters: Bdd,
        unknown: Kinds,
    ) -> Budgeted<Bdd> {
        let mut owed = Bdd::TRUE;
        for case in cases {
            let condition = self.bdd.and(case.condition, letters)?;
            if condition != Bdd::FALSE {
                let unrolled = self.unroll(case.result, view)?;
                let part = self.bdd.whenever(unknown, condition, unrolled)?;
                owed = self.bdd.and(owed, part)?;
            }
        }
        Ok(owed)
    }

    /// A mode with each subformula replaced by its [`View::Now`] or [`View::Last`].
    pub(crate) fn unroll(&mut self, mode: Bdd, view: View) -> Budgeted<Bdd> {
        if let Some(&known) = self.unrolled[view as usize].get(&mode) {
            return Ok(known);
        }
        let mut views = FxHashMap::default();
        for level in self.bdd.support(mode)? {
            if let Some(term) = self.term_at(level) {
                views.insert(level, self.view(self.kernel.unfold(term), view)?);
            }
        }
        let memo = &mut self.unrolled[view as usize];
        self.bdd.compose(mode, memo, |_, level| Ok(views[&level]))
    }

    /// The levels that are true of a trace's first step: its letter's and its subformulas'. `later`
    /// is the same for the rest of the trace, if there is any.
    pub(crate) fn truths(
        &mut self,
        root: Literal,
        letter: &[bool],
        later: Option<&[bool]>,
    ) -> Budgeted<Vec<bool>> {
        let mut reading = vec![false; self.modes() as usize + self.kernel.len()];
        if let Some(later) = later {
            reading.copy_from_slice(later);
        }
        let mut truths = vec![false; reading.len()];
        for (proposition, &value) in letter.iter().enumerate() {
            let level = self.level(proposition) as usize;
            (reading[level], truths[level + 1]) = (value, value);
        }
        let view = later.map_or(View::Last, |_| View::Now);
        for term in self.kernel.owed_terms(root) {
            let unrolled = self.view(self.kernel.unfold(term), view)?;
            let truth = self.bdd.evaluate(unrolled, |level| reading[level as usize]);
            truths[self.level_of_term(term.term()) as usize] = truth == 1;
        }
        Ok(truths)
    }

    /// Whether a mode asks more than to wait: it is violated if assumptions and invariants hold from
    /// here on and nothing that is awaited comes.
    pub(crate) fn is_pending(&self, mode: Bdd) -> bool {
        let unmet = |level| {
            self.term_at(level)
                .is_some_and(|term| self.unmet[term.term()])
        };
        self.bdd.evaluate(mode, unmet) == 0
    }

    /// Frees the nodes that neither this nor `roots` use.
    pub(crate) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        roots.extend(self.views.iter().flatten().flatten());
        let unrolled = self.unrolled.iter().flatten();
        roots.extend(unrolled.flat_map(|(&mode, &result)| [mode, result]));
        self.unfinished = None;
        roots.extend(&self.opening);
        self.bdd.sweep(roots);
    }
}

/// For each term, the truth at which it leaves a next unmet.
fn unmet(kernel: &Kernel) -> Vec<bool> {
    let mut unmet = vec![false; kernel.len()];
    for term in (0..kernel.len()).map(Literal::positive) {
        if let Term::Next(operand) = kernel[term] {
            unmet[operand.term()] = kernel.is_mixed(operand) && operand.is_negated();
        }
    }
    unmet
}

/// Which propositions stand in a propositional formula under a next.
fn carried(kernel: &Kernel, propositions: usize) -> Vec<bool> {
    let mut under_next = vec![false; kernel.len()];
    let mut carried = vec![false; propositions];
    for index in (0..kernel.len()).rev() {
        match &kernel[Literal::positive(index)] {
            &Term::Next(operand) => under_next[operand.term()] = kernel.is_propositional(operand),
            &Term::Proposition(proposition) => carried[proposition] = under_next[index],
            term if under_next[index] && !term.is_temporal() => {
                for operand in term.operands() {
                    under_next[operand.term()] = true;
                }
            }
            _ => {}
        }
    }
    carried
}
