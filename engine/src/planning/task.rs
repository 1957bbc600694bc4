//! A planning problem before grounding, with every name looked up and every use checked.

use indexmap::{IndexMap, IndexSet};

use super::lists::Place;
use super::types::Objects;

#[derive(Default)]
pub(super) struct Task {
    pub(super) title: String,
    /// The constants and the objects.
    pub(super) objects: IndexSet<String>,
    pub(super) predicates: IndexMap<String, Predicate>,
    pub(super) schemas: Vec<Schema>,
    pub(super) init: Vec<(Initially, Place)>,
    pub(super) goal: Option<Formula>,
    /// What the user should know about how the files were read.
    pub(super) notes: Vec<String>,
}

pub(super) struct Predicate {
    pub(super) arity: usize,
    /// Whether no effect mentions the predicate.
    pub(super) is_static: bool,
}

/// An action with parameters.
pub(super) struct Schema {
    pub(super) name: String,
    /// For each parameter, the objects that it can stand for.
    pub(super) parameters: Vec<Objects>,
    pub(super) precondition: Formula,
    pub(super) effect: Effect,
    /// Each conjunct is observed by itself, and so is each instance of a `forall`.
    pub(super) observed: Option<Formula>,
}

/// One entry of `:init`.
pub(super) enum Initially {
    Listed(Atom, bool),
    Unknown(Vec<Formula>),
    OneOf(Vec<Formula>),
    Or(Vec<Formula>),
}

#[derive(Clone, Copy)]
pub(super) enum Term {
    Object(usize),
    /// A position among the variables in scope: the parameters, and then those of each quantifier.
    Variable(usize),
}

pub(super) struct Atom {
    pub(super) predicate: usize,
    pub(super) terms: Vec<Term>,
}

/// A ground atom: its predicate's position, and then those of its objects.
pub(super) type Key = Vec<usize>;

pub(super) enum Formula {
    Atom(Atom),
    Equal(Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    ForAll(Vec<Objects>, Box<Formula>),
    Exists(Vec<Objects>, Box<Formula>),
}

pub(super) enum Effect {
    Set(Atom, bool),
    And(Vec<Effect>),
    When(Formula, Box<Effect>),
    ForAll(Vec<Objects>, Box<Effect>),
    OneOf(Vec<Effect>),
}

impl Term {
    /// `binding` has an object for each variable in scope.
    pub(super) fn object(self, binding: &[usize]) -> usize {
        match self {
            Term::Object(object) => object,
            Term::Variable(at) => binding[at],
        }
    }
}

impl Atom {
    pub(super) fn key(&self, binding: &[usize]) -> Key {
        let objects = self.terms.iter().map(|term| term.object(binding));
        [self.predicate].into_iter().chain(objects).collect()
    }
}

impl Formula {
    pub(super) fn conjuncts(&self) -> Vec<&Formula> {
        match self {
            Formula::And(parts) => parts.iter().flat_map(Formula::conjuncts).collect(),
            other => vec![other],
        }
    }
}

impl Task {
    /// A ground atom or action as the translation spells it, such as `at p1-1`.
    pub(super) fn spelled(&self, head: &str, objects: &[usize]) -> String {
        let names = objects.iter().map(|&object| self.objects[object].as_str());
        let words: Vec<&str> = [head].into_iter().chain(names).collect();
        words.join(" ")
    }

    /// The ground atom that is spelled like `at p1-1`, if there is one.
    pub(super) fn atom_named(&self, name: &str) -> Option<Key> {
        let mut words = name.split(' ');
        let (position, _, predicate) = self.predicates.get_full(words.next()?)?;
        let objects = words.map(|word| self.objects.get_index_of(word));
        let key: Key = [Some(position)]
            .into_iter()
            .chain(objects)
            .collect::<Option<_>>()?;
        (key.len() == 1 + predicate.arity).then_some(key)
    }
}

/// Every way to give each of some variables one of its objects, the last variable changing fastest.
pub(super) fn assignments(variables: &[Objects]) -> impl Iterator<Item = Vec<usize>> {
    let is_possible = variables.iter().all(|objects| !objects.is_empty());
    let first = is_possible.then(|| vec![0; variables.len()]);
    let places = std::iter::successors(first, |places| {
        let has_more = |&at: &usize| places[at] + 1 < variables[at].len();
        let moving = (0..places.len()).rfind(has_more)?;
        let mut next = places.clone();
        next[moving] += 1;
        next[moving + 1..].fill(0);
        Some(next)
    });
    places.map(|places| {
        let objects = variables.iter().zip(places);
        objects.map(|(objects, place)| objects[place]).collect()
    })
}
