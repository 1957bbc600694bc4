//! Grounding: each action for each choice of objects under which it may apply.
//!
//! Whatever cannot happen even if no atom ever lost a value is left out, and atoms that then never
//! change are replaced by their values.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::condition::Condition;
use super::initial::refuse_contradiction;
use super::lists::Place;
use super::meter::Meter;
use super::reach::{self, bytes_of};
use super::task::{self, Formula, Initially, Key, Schema, Task, assignments};
use crate::budget::Budget;
use crate::phase::Phase;
use crate::syntax::{MAX_PROPOSITIONS, ReadError};

/// The values of a type, less one for `done`.
const MAX_ACTIONS: usize = 65_535;
/// For each atom of a condition that is kept, with its copy in the text.
const BYTES_PER_ATOM: usize = 96;

pub(super) struct Ground {
    pub(super) atoms: Vec<GroundAtom>,
    pub(super) actions: Vec<Action>,
    /// What `:init` says of the open atoms.
    pub(super) constraints: Vec<Condition>,
    pub(super) goal: Condition,
    /// The goal's conjuncts that can never hold, if they are atoms or negated atoms.
    pub(super) out_of_reach: IndexSet<(usize, bool)>,
    /// For the first `oneof` of any action, the second and so on: the most alternatives that it has.
    /// That is 0 if its choice never matters.
    pub(super) oneofs: Vec<usize>,
}

pub(super) struct GroundAtom {
    /// Such as `at p1-1`.
    pub(super) name: String,
    /// `None` if it is open.
    pub(super) initially: Option<bool>,
    /// False if it has been replaced by its value everywhere.
    pub(super) is_variable: bool,
}

pub(super) struct Action {
    pub(super) name: String,
    pub(super) precondition: Condition,
    pub(super) effects: Vec<Effect>,
    pub(super) observed: Vec<Condition>,
}

pub(super) struct Effect {
    pub(super) when: Condition,
    pub(super) atom: usize,
    pub(super) value: bool,
}

type Grounded<T> = Result<T, ReadError>;

struct Grounder<'a> {
    task: &'a Task,
    atoms: IndexSet<Key, FxBuildHasher>,
    listed: FxHashMap<usize, bool>,
    open: FxHashSet<usize>,
    /// Whether an atom that no effect mentions is replaced by its value at once.
    folds_static_atoms: bool,
    oneofs_in_action: usize,
    meter: Meter,
}

/// `named` has the atoms of an LTLf goal, if there is one. They stay variables, even if they never
/// change.
pub(super) fn ground(task: &Task, named: Option<Vec<Key>>, budget: &Budget) -> Grounded<Ground> {
    budget.enter(Phase::Grounding);
    let mut grounder = Grounder {
        task,
        atoms: IndexSet::default(),
        listed: FxHashMap::default(),
        open: FxHashSet::default(),
        folds_static_atoms: false,
        oneofs_in_action: 0,
        meter: Meter::new(budget),
    };
    let constraints = grounder.read_init()?;
    let actions = grounder.actions()?;
    let goal = match (&task.goal, &named) {
        (_, Some(_)) => Condition::Constant(true),
        (Some(goal), None) => grounder.condition(goal, &[])?,
        (None, None) => return Err(ReadError::new("the problem has no `:goal`")),
    };
    let named = named.into_iter().flatten();
    let named = named.map(|key| grounder.atoms.insert_full(key).0).collect();
    grounder.without_constants(actions, constraints, goal, &named)
}

impl Grounder<'_> {
    /// Records the atoms that are listed and those that are open, and gives the constraints on them.
    fn read_init(&mut self) -> Grounded<Vec<Condition>> {
        let mut constraints = Vec::<(Condition, Place)>::new();
        for (entry, place) in &self.task.init {
            let parts = match entry {
                Initially::Listed(atom, value) => {
                    let atom = self.atom(atom.key(&[]))?;
                    if self.listed.insert(atom, *value) == Some(!value) {
                        return Err(place.error("`:init` lists this atom as both true and false"));
                    }
                    continue;
                }
                Initially::Unknown(parts) | Initially::OneOf(parts) | Initially::Or(parts) => {
                    self.conditions(parts, &[])?
                }
            };
            for part in &parts {
                part.for_each_atom(&mut |atom| _ = self.open.insert(atom));
            }
            match entry {
                // A common way to write `unknown`.
                _ if matches!(&parts[..], [one, other] if one.clone().negated() == *other) => {}
                Initially::OneOf(_) => constraints.push((Condition::ExactlyOne(parts), *place)),
                Initially::Or(_) => constraints.push((Condition::any(parts), *place)),
                _ => {}
            }
        }
        let value = |atom| {
            self.initially(atom)
                .map_or(Condition::Atom(atom), Condition::Constant)
        };
        let at_first = constraints.iter();
        let at_first = at_first.map(|(constraint, place)| (constraint.substituted(&value), *place));
        refuse_contradiction(&at_first.collect::<Vec<_>>(), self.meter.budget())?;
        Ok(constraints.into_iter().map(|(it, _)| it).collect())
    }

    fn initially(&self, atom: usize) -> Option<bool> {
        let listed = self.listed.get(&atom).copied();
        listed.or((!self.open.contains(&atom)).then_some(false))
    }

    fn actions(&mut self) -> Grounded<Vec<Action>> {
        let possible = (0..self.atoms.len()).filter(|&atom| self.initially(atom) != Some(false));
        let initial =
            possible.map(|atom| (self.atoms[atom].clone(), self.initially(atom).is_some()));
        let bindings = reach::bindings(self.task, initial.collect(), &mut self.meter)?;
        let mut actions = Vec::new();
        self.folds_static_atoms = true;
        for (schema, bindings) in self.task.schemas.iter().zip(bindings) {
            for binding in bindings {
                actions.push(self.action(schema, &binding)?);
            }
        }
        // The goal keeps its static atoms, so that a note can name one that is false.
        self.folds_static_atoms = false;
        Ok(actions)
    }

    fn action(&mut self, schema: &Schema, binding: &[usize]) -> Grounded<Action> {
        let mut action = Action {
            name: self.task.spelled(&schema.name, binding),
            precondition: self.condition(&schema.precondition, binding)?,
            effects: Vec::new(),
            observed: Vec::new(),
        };
        self.meter
            .keep(size_of::<Action>() + 2 * action.name.len())?;
        if let Some(observed) = &schema.observed {
            self.observe(observed, binding, &mut action.observed)?;
        }
        self.oneofs_in_action = 0;
        let always = Condition::Constant(true);
        self.effect(&schema.effect, binding, &always, &mut action.effects)?;
        Ok(action)
    }

    fn atom(&mut self, key: Key) -> Grounded<usize> {
        let bytes = bytes_of(&key);
        let (atom, is_new) = self.atoms.insert_full(key);
        self.meter
            .keep(BYTES_PER_ATOM + usize::from(is_new) * bytes)?;
        Ok(atom)
    }

    fn conditions(&mut self, parts: &[Formula], binding: &[usize]) -> Grounded<Vec<Condition>> {
        parts
            .iter()
            .map(|part| self.condition(part, binding))
            .collect()
    }

    fn condition(&mut self, formula: &Formula, binding: &[usize]) -> Grounded<Condition> {
        self.meter.spend(1)?;
        Ok(match formula {
            Formula::And(parts) => Condition::all(self.conditions(parts, binding)?),
            Formula::Or(parts) => Condition::any(self.conditions(parts, binding)?),
            Formula::Not(inner) => self.condition(inner, binding)?.negated(),
            Formula::Equal(left, right) => {
                Condition::Constant(left.object(binding) == right.object(binding))
            }
            Formula::ForAll(variables, body) | Formula::Exists(variables, body) => {
                let is_universal = matches!(formula, Formula::ForAll(..));
                let mut instances = Vec::new();
                for objects in assignments(variables) {
                    self.meter.spend(binding.len() + objects.len())?;
                    match self.condition(body, &[binding, &objects].concat())? {
                        Condition::Constant(value) if value == is_universal => {}
                        decisive @ Condition::Constant(_) => return Ok(decisive),
                        instance => instances.push(instance),
                    }
                }
                match is_universal {
                    true => Condition::all(instances),
                    false => Condition::any(instances),
                }
            }
            Formula::Atom(atom) => {
                let key = atom.key(binding);
                let is_folded =
                    self.folds_static_atoms && self.task.predicates[atom.predicate].is_static;
                let known = self.atoms.get_index_of(&key);
                match known.map_or(Some(false), |atom| self.initially(atom)) {
                    Some(value) if is_folded => Condition::Constant(value),
                    _ => Condition::Atom(self.atom(key)?),
                }
            }
        })
    }

    /// Adds each thing that is observed: the conjuncts of a formula, and the instances of a `forall`.
    fn observe(
        &mut self,
        formula: &Formula,
        binding: &[usize],
        observed: &mut Vec<Condition>,
    ) -> Grounded<()> {
        for conjunct in formula.conjuncts() {
            if let Formula::ForAll(variables, body) = conjunct {
                for objects in assignments(variables) {
                    self.meter.spend(1 + binding.len() + objects.len())?;
                    self.observe(body, &[binding, &objects].concat(), observed)?;
                }
            } else {
                self.meter.keep(size_of::<Condition>())?;
                observed.push(self.condition(conjunct, binding)?);
            }
        }
        Ok(())
    }

    fn effect(
        &mut self,
        effect: &task::Effect,
        binding: &[usize],
        when: &Condition,
        effects: &mut Vec<Effect>,
    ) -> Grounded<()> {
        self.meter.spend(when.size())?;
        let also = |more: Condition| Condition::all([when.clone(), more]);
        match effect {
            task::Effect::And(parts) => {
                for part in parts {
                    self.effect(part, binding, when, effects)?;
                }
            }
            task::Effect::When(condition, inner) => {
                let when = also(self.condition(condition, binding)?);
                self.effect(inner, binding, &when, effects)?;
            }
            task::Effect::ForAll(variables, body) => {
                for objects in assignments(variables) {
                    self.meter.spend(binding.len() + objects.len())?;
                    self.effect(body, &[binding, &objects].concat(), when, effects)?;
                }
            }
            task::Effect::OneOf(parts) => {
                let (oneof, among) = (self.oneofs_in_action, parts.len());
                self.oneofs_in_action += 1;
                for (choice, part) in parts.iter().enumerate() {
                    let picked = match among {
                        1 => Condition::Constant(true),
                        _ => Condition::Picks {
                            oneof,
                            choice,
                            among,
                        },
                    };
                    self.effect(part, binding, &also(picked), effects)?;
                }
            }
            task::Effect::Set(..) if *when == Condition::Constant(false) => {}
            task::Effect::Set(atom, value) => {
                self.meter.keep(BYTES_PER_ATOM * when.size())?;
                effects.push(Effect {
                    when: when.clone(),
                    atom: self.atom(atom.key(binding))?,
                    value: *value,
                });
            }
        }
        Ok(())
    }

    /// For each atom, whether it can ever be false and whether it can ever be true.
    fn reachable_values(&mut self, actions: &[Action]) -> Grounded<Vec<[bool; 2]>> {
        let initially = |atom| [false, true].map(|value| self.initially(atom) != Some(!value));
        let mut values: Vec<_> = (0..self.atoms.len()).map(initially).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for action in actions {
                self.meter.spend(1 + action.effects.len())?;
                if action.precondition.can_be(true, &values) {
                    for Effect { when, atom, value } in &action.effects {
                        if !values[*atom][usize::from(*value)] && when.can_be(true, &values) {
                            values[*atom][usize::from(*value)] = true;
                            has_grown = true;
                        }
                    }
                }
            }
        }
        Ok(values)
    }

    fn without_constants(
        mut self,
        mut actions: Vec<Action>,
        constraints: Vec<Condition>,
        goal: Condition,
        named: &FxHashSet<usize>,
    ) -> Grounded<Ground> {
        let values = self.reachable_values(&actions)?;
        let simplified = |condition: &Condition| {
            condition.substituted(&|atom| match values[atom] {
                [true, true] => Condition::Atom(atom),
                [_, can_be_true] => Condition::Constant(can_be_true),
            })
        };
        for action in &mut actions {
            action.precondition = simplified(&action.precondition);
            action.observed = action.observed.iter().map(simplified).collect();
            action.effects.retain_mut(|effect| {
                effect.when = simplified(&effect.when);
                values[effect.atom] == [true, true] && effect.when != Condition::Constant(false)
            });
        }
        actions.retain(|action| action.precondition != Condition::Constant(false));
        number_namesakes(&mut actions);
        let atom = |(atom, key): (usize, &Key)| GroundAtom {
            name: (self.task).spelled(&self.task.predicates.keys()[key[0]], &key[1..]),
            initially: self.initially(atom),
            is_variable: values[atom] == [true, true] || named.contains(&atom),
        };
        let atoms: Vec<_> = self.atoms.iter().enumerate().map(atom).collect();
        if actions.len() > MAX_ACTIONS {
            return Err(ReadError::new(
                "there are more ground actions than the limit of 65,535",
            ));
        }
        if atoms.iter().filter(|atom| atom.is_variable).count() > MAX_PROPOSITIONS {
            return Err(ReadError::new(
                "more ground atoms can change than the limit of 4,096",
            ));
        }
        let mut out_of_reach = IndexSet::<_>::from_iter(goal.literals());
        out_of_reach.retain(|&(atom, value)| !values[atom][usize::from(value)]);
        Ok(Ground {
            atoms,
            constraints: constraints.iter().map(simplified).collect(),
            goal: simplified(&goal),
            out_of_reach,
            oneofs: oneof_sizes(&actions),
            actions,
        })
    }
}

/// Two schemas may share a name. If their instances do too, the second is called `hop a (2)`.
fn number_namesakes(actions: &mut [Action]) {
    let mut counts = FxHashMap::<String, usize>::default();
    for action in actions {
        let count = counts.entry(action.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            action.name += &format!(" ({count})");
        }
    }
}

fn oneof_sizes(actions: &[Action]) -> Vec<usize> {
    let mut sizes = Vec::new();
    for effect in actions.iter().flat_map(|action| &action.effects) {
        for conjunct in effect.when.conjuncts() {
            if let &Condition::Picks { oneof, among, .. } = conjunct {
                sizes.resize(sizes.len().max(oneof + 1), 0);
                sizes[oneof] = sizes[oneof].max(among);
            }
        }
    }
    sizes
}
