//! Where on a map a position can be. On a table of 0 and 1, this tells the floor from the walls.

use super::Contract;
use super::phrases::{letters, support, timeless};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::{Budget, Budgeted};
use crate::formula::{Node, Unary};
use crate::spec::Spec;
use crate::syntax::Scenery;
use crate::variable::Variable;

pub fn scenery(spec: &Spec) -> &Scenery {
    &spec.origin.scenery
}

/// The values, by their positions, that two variables can have together in the first step, going only
/// by the statements that are about those two alone.
pub fn starting_places(
    spec: &Spec,
    [row, column]: [&Variable; 2],
    budget: &Budget,
) -> Budgeted<Vec<[usize; 2]>> {
    let (arena, timeless) = (&spec.formula.arena, timeless(spec));
    let Contract {
        assumptions,
        rules,
        guarantees,
    } = Contract::of(spec);
    let promises = assumptions
        .into_iter()
        .chain(rules)
        .chain(guarantees.iter().map(|part| part.formula));
    let in_first_step = promises
        .flat_map(|promise| arena.conjuncts(promise))
        .flat_map(|conjunct| match arena[conjunct] {
            Node::Unary(Unary::Always, body) => arena.conjuncts(body),
            _ => vec![conjunct],
        });
    let is_own = |bit: &usize| row.bits.contains(bit) || column.bits.contains(bit);
    let (mut bdd, mut allowed) = (Manager::new(budget), Bdd::TRUE);
    for formula in in_first_step.filter(|formula| timeless[formula.index()]) {
        if support(arena, formula).iter().all(is_own) {
            let own = letters(arena, formula, &mut bdd, &|bit| bit as Level)?;
            allowed = bdd.and(allowed, own)?;
        }
    }
    let mut places = Vec::new();
    for y in 0..row.domain.size() {
        for x in 0..column.domain.size() {
            let mut here = allowed;
            for (bit, value) in [row.encode(y), column.encode(x)].concat() {
                let literal = bdd.cube(&[(bit as Level, value)])?;
                here = bdd.and(here, literal)?;
            }
            places.extend((here != Bdd::FALSE).then_some([y, x]));
        }
    }
    Ok(places)
}
