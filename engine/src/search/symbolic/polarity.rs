//! Fixing the propositions that occur with one polarity only.
//!
//! If `p` occurs only positively, turning it on in any step keeps a satisfying trace satisfying. So
//! a system that sets `p` loses nothing by always setting it, and an environment loses nothing by
//! never setting it, which also tells the system nothing. The same holds for `!p`.

use crate::budget::{Budget, Budgeted};
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::spec::Spec;
use crate::variable::Role;

/// Fixing some propositions can leave others with one polarity, but seldom for long.
const MAX_PASSES: usize = 4;

/// The formula with such propositions fixed. The same player wins it, in as many steps.
pub(super) struct Simplified {
    pub(super) kernel: Kernel,
    pub(super) root: Literal,
    pub(super) constants: Vec<Option<bool>>,
}

impl Simplified {
    /// A formula with fewer than `at_least` propositions, and fewer than twice as many temporal
    /// operators, is left alone, so that the strategy of a small example reacts to all its inputs.
    pub(super) fn new(spec: &Spec, at_least: usize, budget: &Budget) -> Budgeted<Simplified> {
        let mut simplified = Simplified::with(spec, vec![None; spec.propositions.len()], budget)?;
        let kernel = &simplified.kernel;
        let temporal = (0..kernel.len())
            .filter(|&term| kernel[Literal::positive(term)].is_temporal())
            .count();
        if spec.propositions.len().max(temporal / 2) < at_least {
            return Ok(simplified);
        }
        for _ in 0..MAX_PASSES {
            let occurs = occurrences(&simplified.kernel, simplified.root);
            let mut constants = simplified.constants.clone();
            for (proposition, term) in simplified.kernel.propositions() {
                let helps = occurs[term.index()];
                if helps != occurs[(!term).index()] {
                    let is_output = spec.propositions[proposition].role == Role::Output;
                    constants[proposition] = Some(helps == is_output);
                }
            }
            if constants == simplified.constants {
                break;
            }
            drop(simplified);
            simplified = Simplified::with(spec, constants, budget)?;
        }
        Ok(simplified)
    }

    fn with(spec: &Spec, constants: Vec<Option<bool>>, budget: &Budget) -> Budgeted<Simplified> {
        let mut kernel = Kernel::new(budget);
        let root = kernel.add_specialised(&spec.formula, |id| constants[id])?;
        Ok(Simplified {
            kernel,
            root,
            constants,
        })
    }
}

/// For each literal, whether it occurs once negations are pushed inwards.
fn occurrences(kernel: &Kernel, root: Literal) -> Vec<bool> {
    let (mut occurs, mut pending) = (vec![false; 2 * kernel.len()], vec![root]);
    while let Some(literal) = pending.pop() {
        if std::mem::replace(&mut occurs[literal.index()], true) {
            continue;
        }
        let alike = |operand: &Literal| operand.negated_if(literal.is_negated());
        match &kernel[literal] {
            &Term::Iff([a, b]) => pending.extend([a, !a, b, !b]),
            Term::State(_) => pending.push(alike(&kernel.definition(literal))),
            term => pending.extend(term.operands().iter().map(alike)),
        }
    }
    occurs
}
