//! Types, and the objects that have them.
//!
//! Many published files leave types undeclared, so a type is also known by being given to an object.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::lists::{Item, Place};
use super::meter::Meter;
use crate::syntax::ReadError;

/// The type of everything.
const OBJECT: &str = "object";

/// One entry of a list such as `a b - t c`.
pub(super) struct TypedName<'a> {
    pub(super) name: &'a str,
    /// There are several for `(either a b)`. A name with no type is an `object`.
    pub(super) types: Vec<&'a str>,
    pub(super) place: Place,
}

pub(super) fn typed_names(items: &[Item]) -> Result<Vec<TypedName<'_>>, ReadError> {
    let mut names = Vec::<TypedName>::new();
    let mut untyped_from = 0;
    let mut items = items.iter();
    while let Some(item) = items.next() {
        let types = match item.name()?.strip_prefix('-') {
            None => {
                names.push(TypedName {
                    name: item.name()?,
                    types: vec![OBJECT],
                    place: item.place,
                });
                continue;
            }
            Some("") => match items.next() {
                None => return Err(item.error("a type has to follow `-`")),
                Some(either) if either.head() == "either" => {
                    let alternatives = either.rest().iter().map(Item::name);
                    alternatives.collect::<Result<_, _>>()?
                }
                Some(only) => vec![only.name()?],
            },
            Some(joined) => vec![joined],
        };
        for name in &mut names[untyped_from..] {
            name.types.clone_from(&types);
        }
        untyped_from = names.len();
    }
    Ok(names)
}

/// The positions of some objects, in ascending order.
pub(super) type Objects = Rc<[usize]>;

/// A type, or an `either` of several.
pub(super) struct Type<'a> {
    /// As a message shows it.
    pub(super) name: String,
    /// The type and all those below it.
    subtypes: IndexSet<&'a str>,
    pub(super) objects: Objects,
}

impl Type<'_> {
    /// Whether one object could have both types.
    pub(super) fn overlaps(&self, other: &Type) -> bool {
        self.subtypes.contains(OBJECT)
            || other.subtypes.contains(OBJECT)
            || !self.subtypes.is_disjoint(&other.subtypes)
    }

    pub(super) fn size(&self) -> usize {
        self.subtypes.len()
    }
}

#[derive(Default)]
pub(super) struct Types<'a> {
    /// Every type that `:types` names, with the types directly below it.
    children: IndexMap<&'a str, Vec<&'a str>>,
    /// The constants and the objects, each with its types.
    pub(super) objects: IndexMap<&'a str, Vec<&'a str>>,
    /// The types that objects have, each with the place of its first object.
    pub(super) of_objects: IndexMap<&'a str, Place>,
    made: FxHashMap<Vec<&'a str>, Rc<Type<'a>>>,
}

impl<'a> Types<'a> {
    pub(super) fn declare_type(&mut self, declared: &TypedName<'a>) {
        self.children.entry(declared.name).or_default();
        for parent in &declared.types {
            self.children.entry(parent).or_default().push(declared.name);
        }
    }

    pub(super) fn declare_object(&mut self, declared: &TypedName<'a>) {
        let types = self.objects.entry(declared.name).or_default();
        for &name in &declared.types {
            types.push(name);
            self.of_objects.entry(name).or_insert(declared.place);
        }
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        name == OBJECT || self.children.contains_key(name)
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.is_declared(name) || self.of_objects.contains_key(name)
    }

    pub(super) fn known(&self) -> impl Iterator<Item = &'a str> {
        self.children.keys().chain(self.of_objects.keys()).copied()
    }

    pub(super) fn anything(&mut self, meter: &mut Meter) -> Result<Rc<Type<'a>>, ReadError> {
        self.either(&[OBJECT], meter)
    }

    /// The type of the objects that have any of these types, or a type below one of them.
    pub(super) fn either(
        &mut self,
        names: &[&'a str],
        meter: &mut Meter,
    ) -> Result<Rc<Type<'a>>, ReadError> {
        if let Some(known) = self.made.get(names) {
            return Ok(known.clone());
        }
        let mut subtypes: IndexSet<&str> = names.iter().copied().collect();
        let mut done = 0;
        while let Some(parent) = subtypes.get_index(done) {
            subtypes.extend(self.children.get(parent).into_iter().flatten());
            done += 1;
        }
        let fits = |&at: &usize| {
            subtypes.contains(OBJECT) || self.objects[at].iter().any(|own| subtypes.contains(own))
        };
        let objects: Objects = (0..self.objects.len()).filter(fits).collect();
        meter.spend(self.objects.len())?;
        meter.keep(size_of::<usize>() * (4 * subtypes.len() + objects.len()))?;
        let made = Rc::new(Type {
            name: format!("`{}`", names.join("` or `")),
            subtypes,
            objects,
        });
        self.made.insert(names.into(), made.clone());
        Ok(made)
    }
}
