//! Turning a DFA state back into a formula.

use crate::automata::{Progression, State};
use crate::budget::Budgeted;
use crate::formula::kernel::{Literal, Term};
use crate::formula::{Arena, Binary, Formula, Node, NodeId, Unary};

const MAX_CUBES: usize = 6;

/// What the rest of the trace owes in a state of the progression, unless that has many cases.
pub(super) fn owed_formula(
    progression: &mut Progression,
    state: State,
) -> Budgeted<Option<Formula>> {
    let owed = progression.owed(state);
    let cover = progression.bdd.cover(owed, MAX_CUBES)?;
    if cover.truncated {
        return Ok(None);
    }
    let mut arena = Arena::default();
    // Each literal gets a form of its own, so that a negated `F !a` reads `G a`.
    let mut forms: Vec<NodeId> = Vec::new();
    for term in 0..progression.kernel.len() {
        let is = |literal: Literal| forms[literal.index()];
        let all = |operands: &[Literal], negate| {
            operands
                .iter()
                .map(|operand| is(operand.negated_if(negate)))
                .collect()
        };
        let both = match progression.kernel[Literal::positive(term)] {
            Term::Proposition(proposition) => [
                Node::Proposition(proposition),
                Node::Unary(Unary::Not, arena.add(Node::Proposition(proposition))),
            ],
            Term::And(ref operands) if operands.is_empty() => {
                [Node::Constant(true), Node::Constant(false)]
            }
            Term::And(ref operands) => [
                Node::And(all(operands, false)),
                Node::Or(all(operands, true)),
            ],
            Term::Iff([a, b]) => {
                [Binary::Iff, Binary::Xor].map(|operator| Node::Binary(operator, [is(a), is(b)]))
            }
            Term::State(_) => return Ok(None),
            Term::Next(a) => [
                Node::Unary(Unary::Next, is(a)),
                Node::Unary(Unary::WeakNext, is(!a)),
            ],
            Term::Until([Literal::TRUE, b]) => [
                Node::Unary(Unary::Eventually, is(b)),
                Node::Unary(Unary::Always, is(!b)),
            ],
            Term::Until([a, b]) => [
                Node::Binary(Binary::Until, [is(a), is(b)]),
                Node::Binary(Binary::Release, [is(!a), is(!b)]),
            ],
        };
        forms.extend(both.map(|node| arena.add(node)));
    }
    let mut cases = Vec::new();
    for cube in &cover.cubes {
        let mut conjuncts = Vec::new();
        for &(level, value) in cube {
            conjuncts.push(match progression.owed_at(level) {
                Ok(term) => forms[term.negated_if(!value).index()],
                Err(letter) => {
                    let proposition =
                        arena.add(Node::Proposition(progression.alphabet.proposition(letter)));
                    if value {
                        proposition
                    } else {
                        arena.add(Node::Unary(Unary::Not, proposition))
                    }
                }
            });
        }
        cases.push(arena.all(conjuncts));
    }
    let root = arena.any(cases);
    Ok(Some(Formula::new(arena, root)))
}
