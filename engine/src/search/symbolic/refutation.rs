//! Refuting a specification by one of its conjuncts.
//!
//! A strategy for a conjunction wins each conjunct, so if one is lost, the whole is. A conjunct's
//! game is often tiny where that of the whole is out of reach.

use std::rc::Rc;

use super::solver::Solver;
use crate::bdd::Bdd;
use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::Kernel;
use crate::spec::Spec;

pub(super) struct Refutation {
    solver: Solver,
    /// One belief for each conjunct that has not been found to be won.
    undecided: Vec<Bdd>,
}

impl Refutation {
    pub(super) fn new(spec: &Spec, budget: &Budget) -> Budgeted<Refutation> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_formula(&spec.formula)?;
        let mut conjuncts = Vec::new();
        for conjunct in kernel.conjuncts(&root).to_vec() {
            let Some(invariant) = kernel.always_operand(conjunct) else {
                conjuncts.push(conjunct);
                continue;
            };
            for part in kernel.conjuncts(&invariant).to_vec() {
                conjuncts.push(kernel.always(part)?);
            }
        }
        conjuncts.retain(|&conjunct| conjunct != root);
        let mut solver = Solver::unguided(spec, Rc::new(kernel), root)?;
        let requiring = conjuncts
            .into_iter()
            .map(|part| solver.game.progression.requiring(part));
        let undecided = requiring.collect::<Budgeted<Vec<_>>>()?;
        solver.held.extend(&undecided);
        Ok(Refutation { solver, undecided })
    }

    /// Shares `steps` among the conjuncts, and tells whether one of them is lost.
    pub(super) fn finds_a_loss(&mut self, steps: u64) -> Budgeted<bool> {
        let share = steps / self.undecided.len().max(1) as u64;
        for at in (0..self.undecided.len()).rev() {
            if let Some(decided) = self.solver.search(self.undecided[at], share)? {
                if self.solver.explorer.steps(decided).is_none() {
                    return Ok(true);
                }
                self.undecided.swap_remove(at);
            }
        }
        Ok(false)
    }

    pub(super) fn beliefs(&self) -> usize {
        self.solver.explorer.len()
    }
}
