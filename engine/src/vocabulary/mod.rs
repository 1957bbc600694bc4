//! The game's own words: the variables that drawings and plays speak of, and sets of letters put in
//! those words.

mod condition;
mod contract;
mod gist;
mod labels;
mod letters;
mod one_hot;
mod phrases;
mod places;
mod valuations;
pub mod words;

pub use condition::{Charset, condition, listed};
pub(crate) use contract::Contract;
pub use gist::gist;
pub(crate) use labels::Style;
pub use labels::{Atom, Label};
pub(crate) use letters::Letters;
pub(crate) use phrases::{is_about_one_step, is_propositional};
pub use places::{scenery, starting_places};

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::formula::NodeId;
use crate::spec::{Claim, Spec};
use crate::variable::{Domain, Role, Variable};

/// Some positions in a domain, as ascending ranges that include both ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Values(pub Vec<(usize, usize)>);

/// For some quantities, in ascending order, the values that each may have. The others are free.
pub type Case = Vec<(usize, Values)>;

/// A variable, or a one-hot group: propositions of which exactly one holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// For a one-hot group, its `bits` are its members, one for each value. Its name is empty if
    /// theirs have nothing in common.
    pub variable: Variable,
    pub role: Role,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Variable,
    /// With the number of columns, if its members form a grid.
    OneHot(Option<usize>),
    /// A proposition in a one-hot group. It is spoken of only where the one-hot group's invariant may be broken.
    Member,
}

#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// In the order of the text, but with the members of an array together and in their order.
    pub quantities: Vec<Quantity>,
    /// What the system can claim to know. Their outputs are quantities, but nobody chooses them.
    pub claims: Vec<Claim>,
    /// For each proposition other than the memories, whether it spells a claim.
    claim_bits: Vec<bool>,
    /// What the system must keep in every step, and can keep by its move alone.
    pub(crate) move_invariants: Vec<NodeId>,
}

/// Which step something is about.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tense {
    /// The one that has just ended.
    #[default]
    Past,
    /// The next, if there is one.
    Future,
}

impl Values {
    pub fn one(position: usize) -> Values {
        Values(vec![(position, position)])
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|(low, high)| high - low + 1).sum()
    }

    pub fn only(&self) -> Option<usize> {
        (self.count() == 1).then(|| self.0[0].0)
    }

    pub fn contains(&self, position: usize) -> bool {
        self.0
            .iter()
            .any(|&(low, high)| (low..=high).contains(&position))
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    /// Adds a range that starts no lower than any before it.
    pub fn push(&mut self, low: usize, high: usize) {
        match self.0.last_mut() {
            Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
            _ => self.0.push((low, high)),
        }
    }

    pub fn union(&self, other: &Values) -> Values {
        let mut ranges = [&self.0[..], &other.0].concat();
        ranges.sort_unstable();
        let mut union = Values::default();
        ranges
            .into_iter()
            .for_each(|(low, high)| union.push(low, high));
        union
    }

    /// The other positions below `size`.
    pub fn complement(&self, size: usize) -> Values {
        let starts = [0]
            .into_iter()
            .chain(self.0.iter().map(|range| range.1 + 1));
        let ends = self.0.iter().map(|range| range.0).chain([size]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end);
        Values(gaps.map(|(start, end)| (start, end - 1)).collect())
    }
}

impl Quantity {
    pub fn size(&self) -> usize {
        self.variable.domain.size()
    }

    pub fn is_one_hot(&self) -> bool {
        matches!(self.kind, Kind::OneHot(_))
    }

    /// The position of the value that stands for doing nothing, if it has one.
    pub fn idle(&self) -> Option<usize> {
        match &self.variable.domain {
            Domain::Boolean => Some(0),
            domain => ["off", "none", "wait", "stay", "idle"]
                .iter()
                .find_map(|name| domain.position(name)),
        }
    }

    /// The position of its value in a letter. A one-hot group has none unless exactly one member holds.
    pub fn position_in(&self, letter: &[bool]) -> Option<usize> {
        if !self.is_one_hot() {
            return Some(self.variable.position_in(letter));
        }
        let mut holding = (0..self.size()).filter(|&at| letter[self.variable.bits[at]]);
        holding.next().filter(|_| holding.next().is_none())
    }

    /// The (proposition, value) pairs that give it the value at `position`.
    pub fn encode(&self, position: usize) -> Vec<(usize, bool)> {
        if !self.is_one_hot() {
            return self.variable.encode(position);
        }
        let members = self.variable.bits.iter().enumerate();
        members.map(|(at, &bit)| (bit, at == position)).collect()
    }
}

fn claim_bits(spec: &Spec) -> Vec<bool> {
    (0..spec.propositions().len())
        .map(|id| spec.is_claim(id))
        .collect()
}

impl Vocabulary {
    /// Just the specification's variables, in their order, with no one-hot groups or invariants.
    pub fn plain(spec: &Spec) -> Vocabulary {
        let quantity = |variable: Variable| Quantity {
            role: spec.propositions[variable.bits[0]].role,
            kind: Kind::Variable,
            variable,
        };
        Vocabulary {
            quantities: spec.variables().into_iter().map(quantity).collect(),
            claims: spec.claims(),
            claim_bits: claim_bits(spec),
            move_invariants: Vec::new(),
        }
    }

    pub fn of(spec: &Spec, budget: &Budget) -> Vocabulary {
        let (variables, invariants) = (spec.variables(), contract::timeless_invariants(spec));
        let mut quantities = one_hot::find(spec, &variables, &invariants, budget);
        let mut is_member = vec![false; spec.propositions.len()];
        for &bit in quantities.iter().flat_map(|group| &group.variable.bits) {
            is_member[bit] = true;
        }
        quantities.extend(variables.into_iter().map(|variable| Quantity {
            role: spec.propositions[variable.bits[0]].role,
            kind: if is_member[variable.bits[0]] {
                Kind::Member
            } else {
                Kind::Variable
            },
            variable,
        }));
        quantities.sort_by_key(|quantity| quantity.variable.bits.iter().min().copied());
        let mut arrays = indexmap::IndexSet::new();
        quantities.sort_by_cached_key(|quantity| {
            let (array, indices) = quantity.variable.array();
            (arrays.insert_full(array.to_owned()).0, indices)
        });
        let is_chosen =
            |&id: &usize| spec.propositions[id].role == Role::Output && !spec.is_claim(id);
        Vocabulary {
            quantities,
            claims: spec.claims(),
            claim_bits: claim_bits(spec),
            move_invariants: (invariants.into_iter())
                .filter_map(|(formula, support)| support.iter().all(is_chosen).then_some(formula))
                .collect(),
        }
    }

    /// The quantities that spell a letter: with one-hot groups, or else with their members.
    pub fn spoken(&self, in_groups: bool) -> impl Iterator<Item = (usize, &Quantity)> {
        let quantities = self.quantities.iter().enumerate();
        quantities.filter(move |(_, quantity)| match quantity.kind {
            Kind::Variable => true,
            Kind::OneHot(_) => in_groups,
            Kind::Member => !in_groups,
        })
    }

    pub fn is_claim(&self, quantity: &Quantity) -> bool {
        self.is_claim_bit(quantity.variable.bits[0])
    }

    pub(crate) fn is_claim_bit(&self, proposition: usize) -> bool {
        self.claim_bits.get(proposition) == Some(&true)
    }

    /// As [`Vocabulary::spoken`], without the claims.
    pub fn declared(&self, in_groups: bool) -> impl Iterator<Item = (usize, &Quantity)> {
        self.spoken(in_groups)
            .filter(|(_, each)| !self.is_claim(each))
    }

    /// The positions of the quantities that spell one role's part of a letter.
    pub fn with_role(&self, role: Role) -> Vec<usize> {
        let own = self.spoken(true).filter(|(_, each)| each.role == role);
        own.map(|(at, _)| at).collect()
    }

    /// The letter in which these items hold: true propositions, and values such as `x=2`. Any other
    /// variable is false, or has its first value.
    pub fn letter(&self, items: &[String]) -> Vec<bool> {
        let mut letter = vec![false; self.claim_bits.len()];
        for (_, Quantity { variable, .. }) in self.spoken(false) {
            let position = |item: &String| match item.strip_prefix(&variable.name)? {
                "" if variable.domain == Domain::Boolean => Some(1),
                rest => variable
                    .domain
                    .position(rest.trim().strip_prefix('=')?.trim()),
            };
            for (bit, value) in variable.encode(items.iter().find_map(position).unwrap_or(0)) {
                letter[bit] = value;
            }
        }
        letter
    }

    /// The items that give a letter's values for some roles.
    pub fn items(&self, letter: &[bool], roles: &[Role]) -> Vec<String> {
        let own = self
            .spoken(false)
            .filter(|(_, each)| roles.contains(&each.role));
        let item = |(_, Quantity { variable, .. }): (usize, &Quantity)| match variable.domain {
            Domain::Boolean => letter[variable.bits[0]].then(|| variable.name.clone()),
            _ => Some(format!("{}={}", variable.name, variable.value_in(letter))),
        };
        own.filter_map(item).collect()
    }

    /// The items that are no part of a claim.
    pub fn without_claims(&self, items: &[String]) -> Vec<String> {
        let claimed: Vec<_> = self
            .quantities
            .iter()
            .filter(|each| self.is_claim(each))
            .collect();
        let is_claim = |item: &String| {
            claimed
                .iter()
                .any(|each| item.split('=').next() == Some(&each.variable.name))
        };
        items
            .iter()
            .filter(|item| !is_claim(item))
            .cloned()
            .collect()
    }

    /// A letter's values for some roles. A one-hot group whose invariant is broken gives way to its members.
    pub fn case(&self, letter: &[bool], roles: &[Role]) -> Case {
        let is_broken =
            |each: &Quantity| roles.contains(&each.role) && each.position_in(letter).is_none();
        let own = self.spoken(!self.quantities.iter().any(is_broken));
        own.filter(|(_, each)| roles.contains(&each.role))
            .filter_map(|(at, each)| Some((at, Values::one(each.position_in(letter)?))))
            .collect()
    }

    /// The letter in which each quantity has its first value among those of a case, or of all.
    pub fn example(&self, case: &Case) -> Vec<bool> {
        let mut letter = vec![false; self.claim_bits.len()];
        let firsts = self.spoken(true).map(|(at, _)| (at, 0));
        let chosen = case
            .iter()
            .filter_map(|(at, values)| Some((*at, values.iter().next()?)));
        for (bit, value) in firsts
            .chain(chosen)
            .flat_map(|(at, position)| self.quantities[at].encode(position))
        {
            letter[bit] = value;
        }
        letter
    }

    pub fn fits(&self, case: &Case, letter: &[bool]) -> bool {
        let allows = |(at, values): &(usize, Values)| {
            self.quantities[*at]
                .position_in(letter)
                .is_some_and(|position| values.contains(position))
        };
        case.iter().all(allows)
    }

    /// Fewer cases for the same letters: two that differ in one quantity become one.
    pub fn merged(&self, mut cases: Vec<Case>) -> Vec<Case> {
        let mut mentioned: Vec<usize> = cases.iter().flatten().map(|entry| entry.0).collect();
        mentioned.sort_unstable();
        mentioned.dedup();
        // Merging along the widest quantities first leaves the fewest cases.
        mentioned.sort_by_key(|&at| (self.quantities[at].size(), at));
        for at in mentioned.into_iter().rev() {
            let all = Values(vec![(0, self.quantities[at].size() - 1)]);
            let mut groups: indexmap::IndexMap<Case, Values> = Default::default();
            for mut case in cases {
                let own = case.iter().position(|entry| entry.0 == at);
                let values = own.map_or(all.clone(), |own| case.remove(own).1);
                let group = groups.entry(case).or_default();
                *group = group.union(&values);
            }
            let rejoined = groups.into_iter().map(|(mut case, values)| {
                if values != all {
                    case.insert(case.partition_point(|entry| entry.0 < at), (at, values));
                }
                case
            });
            cases = rejoined.collect();
        }
        cases
    }
}

/// A letter's literals for some roles.
pub(crate) fn literals(spec: &Spec, letter: &[bool], roles: &[Role]) -> Vec<(usize, bool)> {
    let known = spec.propositions().iter().zip(letter).enumerate();
    let own = known.filter(|(_, (proposition, _))| roles.contains(&proposition.role));
    own.map(|(id, (_, &value))| (id, value)).collect()
}

/// The letter that agrees with some literals and is false elsewhere.
pub(crate) fn letter_of(spec: &Spec, literals: &[(usize, bool)]) -> Vec<bool> {
    let mut letter = vec![false; spec.propositions.len()];
    literals.iter().for_each(|&(id, value)| letter[id] = value);
    letter
}

pub(crate) const VISIBLE: &[Role] = &[Role::Observable, Role::Output];
pub(crate) const ALL_ROLES: &[Role] = &[Role::Observable, Role::Hidden, Role::Output];
