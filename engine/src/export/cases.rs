//! A guard over bits, said in variables and their values.

use std::collections::{BTreeMap, BTreeSet};

use crate::inspect::Graph;
use crate::spec::Cube;
use crate::spec::{Domain, Role, Variable, all_variables};

/// The values of a larger type are not gone through, and its bits are shown instead.
const MAX_LISTED_VALUES: usize = 1 << 16;
/// Merging compares every case with every other.
const MAX_MERGED_CASES: usize = 500;

/// A conjunction.
#[derive(PartialEq)]
struct Case {
    literals: Cube,
    /// By a variable's place among the graph's: the positions that its value may have.
    values: BTreeMap<usize, BTreeSet<usize>>,
}

impl Graph {
    /// Conjunctions, each a list of conditions such as `!ask` and `x = 2`, that cover the same steps.
    pub(super) fn cases(&self, guard: &[Cube]) -> Vec<Vec<String>> {
        let mut cases: Vec<Case> = Vec::new();
        for mut case in guard.iter().filter_map(|cube| self.case(cube)) {
            while guard.len() <= MAX_MERGED_CASES
                && let Some(at) = cases.iter().position(|other| is_next_to(other, &case))
            {
                for (variable, values) in cases.remove(at).values {
                    case.values.entry(variable).or_default().extend(values);
                }
            }
            cases.push(case);
        }
        cases.iter().map(|case| self.conditions(case)).collect()
    }

    /// What a cube that gives every output sets each one to.
    pub(super) fn settings(&self, set: &Cube) -> Vec<String> {
        let mut step = vec![false; self.propositions.len()];
        set.iter().for_each(|&(id, value)| step[id] = value);
        let names = self.propositions.iter().map(|known| known.name.as_str());
        let is_output = |each: &Variable| self.propositions[each.bits[0]].role == Role::Output;
        let outputs = all_variables(names, &self.typed)
            .into_iter()
            .filter(is_output);
        outputs.map(|output| output.describe(&step)).collect()
    }

    /// `None` if the cube holds only for numbers past the end of a type.
    fn case(&self, cube: &Cube) -> Option<Case> {
        let (mut literals, mut values) = (cube.clone(), BTreeMap::new());
        for (at, variable) in self.typed.iter().enumerate() {
            if variable.domain.size() <= MAX_LISTED_VALUES {
                literals.retain(|literal| !variable.bits.contains(&literal.0));
                let positions = variable.positions_within(cube);
                positions.first()?;
                values.insert(at, positions.into_iter().collect());
            }
        }
        Some(Case { literals, values })
    }

    fn conditions(&self, case: &Case) -> Vec<String> {
        let literal = |&(id, value): &(usize, bool)| {
            format!(
                "{}{}",
                if value { "" } else { "!" },
                self.propositions[id].name
            )
        };
        let values = case
            .values
            .iter()
            .filter_map(|(&at, positions)| among(&self.typed[at], positions));
        values.chain(case.literals.iter().map(literal)).collect()
    }
}

/// Whether two cases differ in the values of at most one variable, so that their union is a case.
fn is_next_to(one: &Case, other: &Case) -> bool {
    let pairs = one.values.values().zip(other.values.values());
    one.literals == other.literals && pairs.filter(|(a, b)| a != b).count() <= 1
}

/// `None` if any value will do.
fn among(Variable { name, domain, .. }: &Variable, positions: &BTreeSet<usize>) -> Option<String> {
    let missing = (0..domain.size()).find(|position| !positions.contains(position))?;
    let listed = Vec::from_iter(positions.iter().copied());
    let run = |run: &[usize]| match (run, domain) {
        (&[first, _, .., last], Domain::Range(..)) => {
            format!("{}..{}", domain.value(first), domain.value(last))
        }
        _ => {
            let values: Vec<_> = run.iter().map(|&at| domain.value(at).to_string()).collect();
            values.join(", ")
        }
    };
    Some(match listed[..] {
        [only] => format!("{name} = {}", domain.value(only)),
        _ if listed.len() + 1 == domain.size() => format!("{name} != {}", domain.value(missing)),
        _ => {
            let runs: Vec<_> = listed.chunk_by(|a, b| a + 1 == *b).map(run).collect();
            format!("{name} in {{{}}}", runs.join(", "))
        }
    })
}
