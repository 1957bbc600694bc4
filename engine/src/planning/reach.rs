//! Which bindings of an action's parameters are worth grounding.
//!
//! If no atom ever became false, the true atoms would only grow. Each new one is matched against the
//! preconditions, and joined with the atoms found before it. So the cost follows the number of
//! actions that may apply, and not the number of ways to choose objects.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::meter::Meter;
use super::task::{Atom, Effect, Formula, Key, Task, Term, assignments};
use crate::syntax::ReadError;

/// Stands in a binding for a parameter that has no object yet.
const UNBOUND: usize = usize::MAX;

struct Reach<'a> {
    task: &'a Task,
    meter: &'a mut Meter,
    /// For each schema, the atoms among the conjuncts of its precondition.
    required: Vec<Vec<&'a Atom>>,
    /// The atoms that may be true, in the order found.
    atoms: IndexSet<Key, FxBuildHasher>,
    /// The atoms that have had their turn, by predicate.
    by_predicate: Vec<Vec<usize>>,
    /// The same atoms by predicate, position and the object there.
    by_argument: FxHashMap<[usize; 3], Vec<usize>>,
    /// The atoms that are true in every initial state.
    certain: FxHashSet<Key>,
    bindings: Vec<FxHashSet<Vec<usize>>>,
}

/// For each schema, in ascending order, all the bindings under which it may ever apply. `initial`
/// has the atoms that may be true at first, each with whether it surely is.
pub(super) fn bindings(
    task: &Task,
    initial: Vec<(Key, bool)>,
    meter: &mut Meter,
) -> Result<Vec<Vec<Vec<usize>>>, ReadError> {
    let mut triggers = vec![Vec::new(); task.predicates.len()];
    let mut required = vec![Vec::new(); task.schemas.len()];
    for (number, schema) in task.schemas.iter().enumerate() {
        for conjunct in schema.precondition.conjuncts() {
            if let Formula::Atom(atom) = conjunct {
                triggers[atom.predicate].push((number, atom));
                required[number].push(atom);
            }
        }
    }
    let mut reach = Reach {
        task,
        meter,
        required,
        atoms: initial.iter().map(|(key, _)| key.clone()).collect(),
        by_predicate: vec![Vec::new(); task.predicates.len()],
        by_argument: FxHashMap::default(),
        certain: (initial.into_iter())
            .filter_map(|(key, is_certain)| is_certain.then_some(key))
            .collect(),
        bindings: vec![FxHashSet::default(); task.schemas.len()],
    };
    let unbound = |schema: usize| vec![UNBOUND; task.schemas[schema].parameters.len()];
    for schema in 0..task.schemas.len() {
        if reach.required[schema].is_empty() {
            reach.complete(schema, unbound(schema))?;
        }
    }
    let mut next = 0;
    while let Some(key) = reach.atoms.get_index(next).cloned() {
        reach.by_predicate[key[0]].push(next);
        for (position, &object) in key[1..].iter().enumerate() {
            let alike = reach.by_argument.entry([key[0], position, object]);
            alike.or_default().push(next);
        }
        for &(schema, atom) in &triggers[key[0]] {
            reach.meter.spend(key.len())?;
            if let Some(binding) = reach.matched(schema, atom, next, unbound(schema)) {
                reach.complete(schema, binding)?;
            }
        }
        next += 1;
    }
    let sorted = |found: FxHashSet<Vec<usize>>| {
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        found
    };
    Ok(reach.bindings.into_iter().map(sorted).collect())
}

impl Reach<'_> {
    /// The binding, extended so that `atom` becomes the ground atom at `found`, if it can be.
    fn matched(
        &self,
        schema: usize,
        atom: &Atom,
        found: usize,
        mut binding: Vec<usize>,
    ) -> Option<Vec<usize>> {
        for (&term, &object) in atom.terms.iter().zip(&self.atoms[found][1..]) {
            match term {
                Term::Variable(at) if binding[at] == UNBOUND => {
                    let objects = &self.task.schemas[schema].parameters[at];
                    objects.binary_search(&object).ok()?;
                    binding[at] = object;
                }
                _ if term.object(&binding) == object => {}
                _ => return None,
            }
        }
        Some(binding)
    }

    /// The shortest list that has every atom so far which `atom` could become.
    fn candidates(&self, atom: &Atom, binding: &[usize]) -> &[usize] {
        let objects = atom.terms.iter().map(|term| term.object(binding));
        let bound = objects.enumerate().filter(|&(_, object)| object != UNBOUND);
        let lists = bound.map(|(position, object)| {
            let alike = self.by_argument.get(&[atom.predicate, position, object]);
            alike.map_or(&[][..], Vec::as_slice)
        });
        let shortest = lists.min_by_key(|list| list.len());
        shortest.unwrap_or(&self.by_predicate[atom.predicate])
    }

    /// Finds every way to bind the remaining parameters, and applies the action under each new one.
    fn complete(&mut self, number: usize, partial: Vec<usize>) -> Result<(), ReadError> {
        let schema = &self.task.schemas[number];
        let mut pending = vec![partial];
        while let Some(mut binding) = pending.pop() {
            self.meter.spend(1 + self.required[number].len())?;
            let is_open = |atom: &&Atom| atom.terms.iter().any(|it| it.object(&binding) == UNBOUND);
            let required = self.required[number].iter().copied();
            let mut closed = required.clone().filter(|atom| !is_open(atom));
            if !closed.all(|atom| self.atoms.contains(&atom.key(&binding)))
                || !self.may_be(&schema.precondition, true, &binding)
            {
                continue;
            }
            let open = required.filter(is_open);
            let choices = open.map(|atom| (atom, self.candidates(atom, &binding)));
            if let Some((atom, candidates)) = choices.min_by_key(|choice| choice.1.len()) {
                let extended = |&found: &usize| self.matched(number, atom, found, binding.clone());
                pending.extend(candidates.iter().filter_map(extended));
                self.meter
                    .spend(candidates.len() * (1 + binding.len() / 4))?;
            } else if let Some(free) = binding.iter().position(|&object| object == UNBOUND) {
                for &object in schema.parameters[free].iter() {
                    self.meter.spend(1 + binding.len() / 4)?;
                    binding[free] = object;
                    pending.push(binding.clone());
                }
            } else if self.bindings[number].insert(binding.clone()) {
                self.meter.keep(bytes_of(&binding))?;
                self.apply(&schema.effect, &binding)?;
            }
        }
        Ok(())
    }

    /// False only if equalities and the atoms that never change keep a formula from having `value`.
    fn may_be(&self, formula: &Formula, value: bool, binding: &[usize]) -> bool {
        match (formula, value) {
            (Formula::Atom(atom), _) if self.task.predicates[atom.predicate].is_static => {
                let key = atom.key(binding);
                match value {
                    true => key.contains(&UNBOUND) || self.atoms.contains(&key),
                    false => !self.certain.contains(&key),
                }
            }
            (Formula::Equal(left, right), _) => {
                let objects = [left, right].map(|term| term.object(binding));
                objects.contains(&UNBOUND) || (objects[0] == objects[1]) == value
            }
            (Formula::Not(inner), _) => self.may_be(inner, !value, binding),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => {
                parts.iter().all(|part| self.may_be(part, value, binding))
            }
            (Formula::And(parts) | Formula::Or(parts), _) => {
                parts.iter().any(|part| self.may_be(part, value, binding))
            }
            (Formula::Atom(_) | Formula::ForAll(..) | Formula::Exists(..), _) => true,
        }
    }

    /// Adds the atoms that an effect may make true.
    fn apply(&mut self, effect: &Effect, binding: &[usize]) -> Result<(), ReadError> {
        self.meter.spend(1)?;
        match effect {
            Effect::Set(atom, true) => {
                let key = atom.key(binding);
                let bytes = bytes_of(&key);
                if self.atoms.insert(key) {
                    self.meter.keep(2 * bytes)?;
                }
            }
            Effect::When(condition, inner) if self.may_be(condition, true, binding) => {
                self.apply(inner, binding)?
            }
            Effect::Set(_, false) | Effect::When(..) => {}
            Effect::And(parts) | Effect::OneOf(parts) => {
                for part in parts {
                    self.apply(part, binding)?;
                }
            }
            Effect::ForAll(variables, body) => {
                for objects in assignments(variables) {
                    self.meter.spend(1 + binding.len() + objects.len())?;
                    self.apply(body, &[binding, &objects].concat())?;
                }
            }
        }
        Ok(())
    }
}

/// About how much memory a list of objects takes in a hash table.
pub(super) fn bytes_of(objects: &[usize]) -> usize {
    2 * size_of::<Vec<usize>>() + size_of_val(objects)
}
