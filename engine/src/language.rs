//! Comparing what two specifications mean.

use serde::{Deserialize, Serialize};

use crate::automata::Progression;
use crate::budget::{Budget, Stop};
use crate::formula::{Binary, Node};
use crate::spec::Spec;

/// A trace that satisfies exactly one of two specifications.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    /// The propositions of both, matched by name: the left one's first.
    pub names: Vec<String>,
    /// Each step gives a value to each of `names`.
    pub trace: Vec<Vec<bool>>,
    pub satisfies_left: bool,
}

/// A shortest trace on which two specifications disagree, or `None` if they are equivalent.
pub fn distinguish(left: &Spec, right: &Spec, budget: &Budget) -> Result<Option<Difference>, Stop> {
    let mut both = left.clone();
    let mut shared_id = |proposition: &crate::Proposition| {
        both.propositions
            .iter()
            .position(|known| known.name == proposition.name)
            .unwrap_or_else(|| {
                both.propositions.push(proposition.clone());
                both.propositions.len() - 1
            })
    };
    let propositions: Vec<usize> = right.propositions.iter().map(&mut shared_id).collect();
    let copy = both.formula.adopt(&right.formula, &propositions);
    both.formula.root = both
        .formula
        .arena
        .add(Node::Binary(Binary::Xor, [left.formula.root, copy]));

    let (_, dfa) = Progression::build(&both, budget)?;
    let Some(word) = dfa.shortest_word(|state| dfa.accepting[state])? else {
        return Ok(None);
    };
    let is_on =
        |path: &[(u32, bool)], proposition| path.contains(&(dfa.alphabet.level(proposition), true));
    let trace: Vec<Vec<bool>> = word
        .iter()
        .map(|path| {
            (0..both.propositions.len())
                .map(|proposition| is_on(path, proposition))
                .collect()
        })
        .collect();
    let names = both
        .propositions
        .into_iter()
        .map(|proposition| proposition.name)
        .collect();
    Ok(Some(Difference {
        names,
        satisfies_left: left.formula.holds_on(&trace),
        trace,
    }))
}
