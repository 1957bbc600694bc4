//! Conditions, effects and their atoms.

use super::typing::Access;
use super::{COSTS_NOTE, Read, Reader, refuse_unsupported};
use crate::planning::lists::Item;
use crate::planning::task::{Atom, Effect, Formula, Term};
use crate::planning::types::Objects;
use crate::syntax::nearest;

const KEYWORDS: [&str; 10] = [
    "and", "or", "not", "imply", "forall", "exists", "when", "oneof", "unknown", "=",
];
const NUMERIC_EFFECTS: [&str; 5] = ["increase", "decrease", "assign", "scale-up", "scale-down"];

impl<'a> Reader<'a> {
    pub(super) fn formulas(&mut self, items: &'a [Item]) -> Read<Vec<Formula>> {
        items.iter().map(|item| self.formula(item)).collect()
    }

    pub(super) fn formula(&mut self, item: &'a Item) -> Read<Formula> {
        self.formula_with(item, Access::Tests)
    }

    pub(super) fn formula_with(&mut self, item: &'a Item, access: Access) -> Read<Formula> {
        self.meter.spend(1)?;
        let part = |reader: &mut Self, item| reader.formula_with(item, access);
        let mut parts = || -> Read<_> { item.rest().iter().map(|it| part(self, it)).collect() };
        Ok(match item.head() {
            _ if item.is_empty_list() => Formula::And(Vec::new()),
            "and" => Formula::And(parts()?),
            "or" => Formula::Or(parts()?),
            "not" => Formula::Not(part(self, &item.operands::<1>()?[0])?.into()),
            "imply" => {
                let [premise, conclusion] = item.operands()?;
                let premise = Formula::Not(part(self, premise)?.into());
                Formula::Or(vec![premise, part(self, conclusion)?])
            }
            "=" => {
                refuse_unsupported(item)?;
                let [left, right] = item.operands()?;
                Formula::Equal(self.term(left)?, self.term(right)?)
            }
            "forall" => {
                let (variables, body) = self.quantified(item, "is always true", part)?;
                Formula::ForAll(variables, body.into())
            }
            "exists" => {
                let (variables, body) = self.quantified(item, "is always false", part)?;
                Formula::Exists(variables, body.into())
            }
            _ => {
                let allowed = "a condition is made of atoms, `=`, `not`, `and`, `or`, `imply`, `forall` and `exists`";
                Formula::Atom(self.atom(item, access, allowed)?)
            }
        })
    }

    pub(super) fn effects(&mut self, items: &'a [Item]) -> Read<Vec<Effect>> {
        items.iter().map(|item| self.effect(item)).collect()
    }

    fn effect(&mut self, item: &'a Item) -> Read<Effect> {
        self.meter.spend(1)?;
        Ok(match item.head() {
            _ if item.is_empty_list() => Effect::And(Vec::new()),
            "and" => Effect::And(self.effects(item.rest())?),
            "when" => {
                let [condition, effect] = item.operands()?;
                Effect::When(self.formula(condition)?, self.effect(effect)?.into())
            }
            "forall" => {
                let (variables, body) = self.quantified(item, "does nothing", Self::effect)?;
                Effect::ForAll(variables, body.into())
            }
            "oneof" if item.rest().is_empty() => {
                return Err(item.error("`oneof` needs an alternative"));
            }
            "oneof" => Effect::OneOf(self.effects(item.rest())?),
            head if NUMERIC_EFFECTS.contains(&head) && !self.task.predicates.contains_key(head) => {
                item.operands::<2>()?;
                self.note(COSTS_NOTE);
                Effect::And(Vec::new())
            }
            _ => {
                let allowed =
                    "an effect is made of atoms, `(not atom)`, `and`, `when`, `forall` and `oneof`";
                let (atom, value) = self.literal(item, allowed)?;
                self.task.predicates[atom.predicate].is_static = false;
                Effect::Set(atom, value)
            }
        })
    }

    /// Reads `(forall (variables) body)` or the same with `exists`. `if_empty` says what the list
    /// means if a variable has no objects.
    fn quantified<T>(
        &mut self,
        item: &'a Item,
        if_empty: &str,
        body: impl FnOnce(&mut Self, &'a Item) -> Read<T>,
    ) -> Read<(Vec<Objects>, T)> {
        let quantifier = item.head();
        if item.rest().first().is_some_and(|it| it.word().is_some()) {
            return Err(item.error(format!(
                "the variables of `{quantifier}` need brackets, as in `({quantifier} (?x - type) …)`"
            )));
        }
        let [variables, inner] = item.operands()?;
        let outer = self.scope.len();
        let consequence = format!("the `{quantifier}` on {} {if_empty}", item.place);
        let variables = self.bind(variables, &consequence)?;
        let inner = body(self, inner)?;
        self.scope.truncate(outer);
        Ok((variables, inner))
    }

    /// An atom or its negation, where it is made true or false.
    pub(super) fn literal(&mut self, item: &'a Item, allowed: &str) -> Read<(Atom, bool)> {
        let (atom, value) = match item.head() {
            "not" => (&item.operands::<1>()?[0], false),
            _ => (item, true),
        };
        Ok((self.atom(atom, Access::Sets, allowed)?, value))
    }

    /// `allowed` says what may stand here, for the error if the list starts with a keyword.
    fn atom(&mut self, item: &'a Item, access: Access, allowed: &str) -> Read<Atom> {
        let name = item.head();
        let Some((predicate, _, declared)) = self.task.predicates.get_full(name) else {
            refuse_unsupported(item)?;
            let known = self.task.predicates.keys().map(String::as_str);
            return Err(match name {
                "" => item.error("an atom such as `(at p1)` belongs here"),
                _ if KEYWORDS.contains(&name) || NUMERIC_EFFECTS.contains(&name) => item
                    .error(format!("`{name}` cannot stand here"))
                    .hint(allowed),
                _ => item
                    .error(format!("`{name}` is not a declared predicate"))
                    .suggest(nearest(name, known.chain(KEYWORDS))),
            });
        };
        let (arity, given) = (declared.arity, item.rest().len());
        if given != arity {
            let arguments = if arity == 1 { "argument" } else { "arguments" };
            return Err(item.error(format!(
                "`{name}` is declared with {arity} {arguments}, but has {given} here"
            )));
        }
        let mut terms = Vec::new();
        for (position, argument) in item.rest().iter().enumerate() {
            let term = self.term(argument)?;
            self.record_argument((predicate, position), argument, term, access)?;
            terms.push(term);
        }
        Ok(Atom { predicate, terms })
    }

    fn term(&mut self, item: &Item) -> Read<Term> {
        let name = item.name()?;
        self.meter.spend(1 + self.scope.len() / 4)?;
        if let Some(at) = self.scope.iter().rposition(|variable| variable.0 == name) {
            return Ok(Term::Variable(at));
        } else if let Some(object) = self.task.objects.get_index_of(name) {
            return Ok(Term::Object(object));
        }
        Err(match name.starts_with('?') {
            true => item
                .error(format!("`{name}` is not a parameter here"))
                .suggest(nearest(name, self.scope.iter().map(|variable| variable.0))),
            false => item
                .error(format!("`{name}` is not a declared object or constant"))
                .suggest(nearest(name, self.types.objects.keys().copied())),
        })
    }
}
