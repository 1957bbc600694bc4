//! Progression: what a formula still requires after one step, for all letters at once.
//!
//! An *obligation* is what the rest of a trace must satisfy. It is a BDD over that trace's first
//! letter and, below that, over temporal subformulas. The lower part, which remains once the letter
//! is known, is a *residual*. Reading a letter expands each subformula once, as in `a U b = b | (a
//! & X(a U b))`, and so turns a residual into a function of this letter, the next letter and the
//! next residual.
//!
//! Each proposition's value now lies just above its next value, which keeps "x stays as it is"
//! small. A game with millions of positions usually has a handful of residuals.

pub(crate) mod kind;
mod trial;
mod views;

pub(crate) use views::View;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Alphabet;
use crate::bdd::{Bdd, Cofactor, Junction, Kinds, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::variable::Role;

/// How deep into the formula's Boolean structure the initial obligation is expanded.
const MAX_EXPANSION_DEPTH: usize = 4;

pub(crate) struct Progression {
    /// The first levels are left free for a letter and one more variable: see `DfaBuilder`.
    pub(crate) bdd: Manager,
    pub(crate) alphabet: Alphabet,
    pub(crate) kernel: Rc<Kernel>,
    views: [Vec<Option<Bdd>>; 3],
    /// The residuals that have been progressed, in [`View::Now`] and in [`View::Last`].
    progressed: [Memo; 2],
    /// A long conjunction whose work was interrupted.
    unfinished: Option<(Literal, View, Junction)>,
    /// The initial obligation, and the progressions of a few of its residuals.
    opening: Vec<Bdd>,
}

impl Progression {
    pub(crate) fn new(kernel: Rc<Kernel>, alphabet: Alphabet, budget: &Budget) -> Progression {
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
        Progression {
            bdd,
            alphabet,
            views: std::array::from_fn(|_| vec![None; kernel.len()]),
            kernel,
            progressed: Default::default(),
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

    /// The first level below the letters, at which residuals start.
    pub(crate) fn residuals(&self) -> Level {
        3 * self.alphabet.end() + 1
    }

    /// Outer terms lie above inner ones, so that the steps of a deadline share their tails.
    fn level_of_term(&self, term: usize) -> Level {
        self.residuals() + (self.kernel.len() - 1 - term) as Level
    }

    /// What a level of an obligation stands for: a term, or else a place in the alphabet.
    pub(crate) fn meaning_of_level(&self, level: Level) -> Result<Literal, Level> {
        self.term_at(level).ok_or_else(|| self.place(level))
    }

    /// The term that a level stands for, unless it is a proposition's.
    pub(crate) fn term_at(&self, level: Level) -> Option<Literal> {
        let depth = level.checked_sub(self.residuals())?;
        Some(Literal::positive(self.kernel.len() - 1 - depth as usize))
    }

    /// The residual that requires just this formula.
    pub(crate) fn requiring(&mut self, formula: Literal) -> Budgeted<Bdd> {
        let term = self.bdd.variable(self.level_of_term(formula.term()))?;
        self.signed(term, formula)
    }

    /// The initial obligation: the formula, with its first letter on top.
    pub(crate) fn start(&mut self, formula: Literal) -> Budgeted<Bdd> {
        let obligation = self.expand(formula, 0)?;
        self.bdd.raise(kind::NEXT, obligation)
    }

    /// Expands only the Boolean structure around invariants. More would multiply the residuals.
    fn expand(&mut self, formula: Literal, depth: usize) -> Budgeted<Bdd> {
        let kernel = self.kernel.clone();
        let is_invariant = |&operand: &Literal| kernel.always_operand(operand).is_some();
        match &kernel[formula] {
            Term::And(parts)
                if depth == 0 || depth < MAX_EXPANSION_DEPTH && parts.iter().any(is_invariant) =>
            {
                let parts = parts.iter().map(|&part| self.expand(part, depth + 1));
                let parts = parts.collect::<Budgeted<Vec<_>>>()?;
                let all = self.bdd.and_all(&parts)?;
                self.signed(all, formula)
            }
            _ => self.view(formula, View::Obligation),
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

    /// An obligation's residuals, other than `true`, each with the letters that lead to it.
    pub(crate) fn cases(&mut self, obligation: Bdd) -> Budgeted<Vec<Cofactor>> {
        let mut cases = self.bdd.cases(obligation, self.residuals())?;
        cases.retain(|case| case.result != Bdd::TRUE);
        Ok(cases)
    }

    /// The obligation after a letter among `letters`. It is the conjunction over all values of the
    /// `unknown` variables, so it holds whatever they were.
    pub(crate) fn step(
        &mut self,
        cases: &[Cofactor],
        view: View,
        letters: Bdd,
        unknown: Kinds,
    ) -> Budgeted<Bdd> {
        let mut obligation = Bdd::TRUE;
        for case in cases {
            let condition = self.bdd.and(case.condition, letters)?;
            if condition != Bdd::FALSE {
                let progressed = self.progress(case.result, view)?;
                let part = self.bdd.whenever(unknown, condition, progressed)?;
                obligation = self.bdd.and(obligation, part)?;
            }
        }
        Ok(obligation)
    }

    /// A residual with each subformula replaced by its [`View::Now`] or [`View::Last`].
    pub(crate) fn progress(&mut self, residual: Bdd, view: View) -> Budgeted<Bdd> {
        if let Some(&known) = self.progressed[view as usize].get(&residual) {
            return Ok(known);
        }
        let mut views = FxHashMap::default();
        for level in self.bdd.support(residual)? {
            if let Some(term) = self.term_at(level) {
                views.insert(level, self.view(self.kernel.definition(term), view)?);
            }
        }
        let memo = &mut self.progressed[view as usize];
        self.bdd
            .compose(residual, memo, |_, level| Ok(views[&level]))
    }

    /// The value of each BDD variable on a trace that starts with `letter`, as the step before that
    /// trace sees them. `later` is the same for the trace without its first letter, if any is left.
    pub(crate) fn truths(
        &mut self,
        root: Literal,
        letter: &[bool],
        later: Option<&[bool]>,
    ) -> Budgeted<Vec<bool>> {
        let mut reading = vec![false; self.residuals() as usize + self.kernel.len()];
        if let Some(later) = later {
            reading.copy_from_slice(later);
        }
        let mut truths = vec![false; reading.len()];
        for (proposition, &value) in letter.iter().enumerate() {
            let level = self.level(proposition) as usize;
            (reading[level], truths[level + 1]) = (value, value);
        }
        let view = later.map_or(View::Last, |_| View::Now);
        for term in self.kernel.obligation_terms(root) {
            let progressed = self.view(self.kernel.definition(term), view)?;
            let truth = self
                .bdd
                .evaluate(progressed, |level| reading[level as usize]);
            truths[self.level_of_term(term.term()) as usize] = truth == 1;
        }
        Ok(truths)
    }

    /// Frees the nodes that neither this nor `roots` use.
    pub(crate) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        roots.extend(self.views.iter().flatten().flatten());
        let progressed = self.progressed.iter().flatten();
        roots.extend(progressed.flat_map(|(&residual, &result)| [residual, result]));
        self.unfinished = None;
        roots.extend(&self.opening);
        self.bdd.sweep(roots);
    }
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
