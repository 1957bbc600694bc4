//! Asking for an invariant one step early: `G(p & t)` is `p & G(N p & t)` for a propositional `p`.
//!
//! This is sound because both sides say that `p` holds in the first step and in every step that
//! follows another. Where `t` speaks of the next letter, `N p` rules out most of the next letters
//! that a step's diagram would have to tell apart. In `G p -> g`, the value of `g` matters only on
//! traces where `G p` holds, so `p` is used in the same way inside `g`.

use crate::budget::Budgeted;
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::tuning::order::INVARIANT_DEPTH;

/// An equivalent formula.
pub(crate) fn anticipate(kernel: &mut Kernel, formula: Literal) -> Budgeted<Literal> {
    rewrite(kernel, formula, &[], INVARIANT_DEPTH)
}

/// Equivalent on the traces on which the propositional formulas `known` always hold.
fn rewrite(
    kernel: &mut Kernel,
    formula: Literal,
    known: &[Literal],
    depth: usize,
) -> Budgeted<Literal> {
    let positive = Literal::positive(formula.term());
    if let Some(invariant) = kernel.always_operand(!positive) {
        return Ok(advance(kernel, invariant, known)?.negated_if(!formula.is_negated()));
    }
    let Term::And(operands) = kernel[formula].clone() else {
        return Ok(formula);
    };
    if depth == 0 || kernel.is_propositional(formula) {
        return Ok(formula);
    }
    kernel.budget().spend(operands.len() + known.len())?;
    let mut also_known = known.to_vec();
    for invariant in operands.iter().filter_map(|&x| kernel.always_operand(x)) {
        let parts = kernel.conjuncts(&invariant).iter();
        also_known.extend(parts.filter(|&&part| kernel.is_propositional(part)));
    }
    let mut rewritten = Vec::new();
    for operand in operands {
        // An invariant must not be simplified on the assumption that it holds itself.
        let known = kernel
            .always_operand(operand)
            .map_or(&*also_known, |_| known);
        rewritten.push(rewrite(kernel, operand, known, depth - 1)?);
    }
    Ok(kernel.and(rewritten)?.negated_if(formula.is_negated()))
}

/// `G invariant`, with each propositional conjunct also required of the next letter if the temporal
/// conjuncts read its propositions there.
fn advance(kernel: &mut Kernel, invariant: Literal, known: &[Literal]) -> Budgeted<Literal> {
    let parts = kernel.conjuncts(&invariant).iter();
    let (own, mut always): (Vec<_>, Vec<_>) = parts.partition(|&&x| kernel.is_propositional(x));
    let [read_now, read_next] = kernel.mentions(&always)?;
    let mut at_first = Vec::new();
    if read_next.is_empty() {
        return kernel.always(invariant);
    }
    for (at, &part) in own.iter().chain(known).enumerate() {
        let [propositions, _] = kernel.mentions(&[part])?;
        let is_early = propositions.is_subset(&read_next);
        if is_early {
            always.push(!kernel.next(!part)?);
        }
        if propositions.is_subset(&read_now) || (at < own.len() && !is_early) {
            always.push(part);
        } else if at < own.len() {
            at_first.push(part);
        }
    }
    let invariant = kernel.and(always)?;
    at_first.push(kernel.always(invariant)?);
    kernel.and(at_first)
}
