//! Checks on types. A misspelt type has no objects, which silently empties a `forall` or removes an
//! action, so it must not pass.

use std::rc::Rc;

use super::{Read, Reader};
use crate::planning::lists::Item;
use crate::planning::task::Term;
use crate::planning::types::{Objects, Type, TypedName, typed_names};
use crate::syntax::nearest;

/// What the place of an atom does with it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    /// It stands in `:init` or in an effect.
    Sets,
    Tests,
}

/// The first argument of some type in one position of a predicate.
pub(super) struct Use<'a> {
    argument: &'a Item,
    given: Rc<Type<'a>>,
    access: Access,
}

impl<'a> Reader<'a> {
    /// `p1- parcel` would be read as two names without a type.
    pub(super) fn refuse_glued_dash(&self, names: &[TypedName]) -> Read<()> {
        for (glued, next) in names.iter().zip(names.iter().skip(1)) {
            let is_type =
                self.types.is_known(next.name) || self.predicate_types.contains(next.name);
            if let Some(name) = glued.name.strip_suffix('-').filter(|_| is_type) {
                let error = glued
                    .place
                    .error(format!("`{}` needs a space before its `-`", glued.name));
                return Err(error.hint(format!("write `{name} - {}`", next.name)));
            }
        }
        Ok(())
    }

    /// The type of an argument in the declaration of a predicate. Grounding never uses it, so an
    /// unknown one does no harm, and any object is accepted there.
    pub(super) fn type_of_argument(&mut self, argument: &TypedName<'a>) -> Read<Rc<Type<'a>>> {
        self.predicate_types.extend(&argument.types);
        match argument.types.iter().all(|name| self.types.is_known(name)) {
            true => self.types.either(&argument.types, &mut self.meter),
            false => self.types.anything(&mut self.meter),
        }
    }

    /// Brings a list of variables into scope, and gives each one's objects. `consequence` says what
    /// it means if a variable has none.
    pub(super) fn bind(&mut self, list: &'a Item, consequence: &str) -> Read<Vec<Objects>> {
        let variables = typed_names(&list.items)?;
        self.refuse_glued_dash(&variables)?;
        let mut objects = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            if at > 0 && variables[0].name.starts_with('?') && self.types.is_known(variable.name) {
                let error = format!("`{}` is a type, so it needs a `-` before it", variable.name);
                return Err(variable.place.error(error));
            }
            self.refuse_unknown_types(variable)?;
            self.variable_types.extend(&variable.types);
            let own = self.types.either(&variable.types, &mut self.meter)?;
            if own.objects.is_empty() {
                self.note(format!(
                    "No object has the type {}, so {consequence}.",
                    own.name
                ));
            }
            objects.push(own.objects.clone());
            self.scope.push((variable.name, own));
        }
        Ok(objects)
    }

    /// An undeclared type with no objects passes only if a predicate has it too, and no known type
    /// is spelled nearly the same.
    fn refuse_unknown_types(&mut self, variable: &TypedName) -> Read<()> {
        for &name in variable
            .types
            .iter()
            .filter(|name| !self.types.is_known(name))
        {
            self.meter.spend(self.types.known().count())?;
            let likely = nearest(name, self.types.known());
            if likely.is_some() || !self.predicate_types.contains(name) {
                let error = format!("`{name}` is not a declared type, and no object has it");
                return Err(variable.place.error(error).suggest(likely));
            }
        }
        Ok(())
    }

    /// An object of an undeclared type that nothing else names is left out of every typed variable.
    pub(super) fn check_types_of_objects(&mut self) -> Read<()> {
        let is_used = |reader: &Self, name: &str| {
            reader.types.is_declared(name)
                || reader.variable_types.contains(name)
                || reader.predicate_types.contains(name)
        };
        for (name, place) in self.types.of_objects.clone() {
            if is_used(self, name) {
                continue;
            }
            self.meter.spend(self.types.known().count())?;
            let used = self.types.known().filter(|other| is_used(self, other));
            if let likely @ Some(_) = nearest(name, used) {
                let error =
                    format!("`{name}` is not a declared type, and the domain never uses it");
                return Err(place.error(error).suggest(likely));
            } else if self.variable_types.iter().any(|&other| other != "object") {
                self.note(format!(
                    "The domain never names the type `{name}` ({place}), so its objects fit only variables that have no type."
                ));
            }
        }
        Ok(())
    }

    /// Remembers an argument if its type is not the one that the predicate has in that position.
    pub(super) fn record_argument(
        &mut self,
        (predicate, position): (usize, usize),
        argument: &'a Item,
        term: Term,
        access: Access,
    ) -> Read<()> {
        let given = match term {
            Term::Variable(at) => self.scope[at].1.clone(),
            Term::Object(object) => {
                let names = self.types.objects[object].clone();
                self.types.either(&names, &mut self.meter)?
            }
        };
        self.meter.spend(given.size())?;
        if !given.overlaps(&self.signatures[predicate][position]) {
            let uses = self.mistyped.entry((predicate, position)).or_default();
            self.meter.spend(uses.len())?;
            let is_alike = |other: &Use| other.access == access && Rc::ptr_eq(&other.given, &given);
            if !uses.iter().any(is_alike) {
                uses.push(Use {
                    argument,
                    given,
                    access,
                });
            }
        }
        Ok(())
    }

    /// If the files both set and test a predicate with the same wrong type, they agree with each
    /// other, and only the declaration is off. Any other wrong type is an error.
    pub(super) fn check_mistyped_arguments(&mut self) -> Read<()> {
        for ((predicate, position), uses) in std::mem::take(&mut self.mistyped) {
            self.meter.spend(uses.len().saturating_pow(2))?;
            for this in &uses {
                let fault = format!(
                    "`{}` has the type {}, but argument {} of `{}` is declared as {}",
                    this.argument.name()?,
                    this.given.name,
                    position + 1,
                    self.task.predicates.keys()[predicate],
                    self.signatures[predicate][position].name,
                );
                let agrees =
                    |other: &Use| other.access != this.access && other.given.overlaps(&this.given);
                if !uses.iter().any(agrees) {
                    return Err(this.argument.error(fault));
                } else if this.access == Access::Sets {
                    let place = this.argument.place;
                    self.note(format!(
                        "On {place}, {fault}. Its other uses agree, so it was accepted."
                    ));
                }
            }
        }
        Ok(())
    }
}
