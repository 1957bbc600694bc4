//! From the lists of a domain and a problem to a [`Task`].
//!
//! Every action is checked here, whether or not it has a ground instance. A slip that would change
//! the problem's meaning is an error, and a looseness that is common in published files is accepted.

mod formulas;
mod typing;

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::PddlFile;
use super::lists::{InnerMark, Item, sections};
use super::meter::Meter;
use super::task::{Effect, Formula, Initially, Predicate, Schema, Task};
use super::types::{Type, Types, typed_names};
use crate::budget::Budget;
use crate::syntax::ReadError;
use typing::{Access, Use};

type Read<T> = Result<T, ReadError>;

const MAX_NOTES: usize = 10;
const COSTS_NOTE: &str =
    "Action costs are ignored: a plan reaches the goal, but may not be the cheapest.";

struct Reader<'a> {
    task: Task,
    types: Types<'a>,
    /// For each predicate, the types of its arguments.
    signatures: Vec<Vec<Rc<Type<'a>>>>,
    /// The types that the declaration of a predicate names.
    predicate_types: FxHashSet<&'a str>,
    /// The types that a parameter or a quantified variable has.
    variable_types: FxHashSet<&'a str>,
    /// The variables in scope, the innermost last.
    scope: Vec<(&'a str, Rc<Type<'a>>)>,
    /// The arguments whose types are not those of their predicates, by predicate and position.
    mistyped: IndexMap<(usize, usize), Vec<Use<'a>>>,
    meter: Meter,
}

pub(super) fn read(domain: &str, problem: &str, budget: &Budget) -> Read<Task> {
    let attempt = |mark| {
        let mut memory = budget.claim();
        let mut all = sections(domain, PddlFile::Domain, mark, &mut memory)?;
        all.extend(sections(problem, PddlFile::Problem, mark, &mut memory)?);
        Reader::new(budget).read(&all)
    };
    // PDDL has no name such as `is?open`, but a file that needs one is understood.
    attempt(InnerMark::StartsVariable).or_else(|error| match error.stop {
        Some(_) => Err(error),
        None => attempt(InnerMark::IsLetter).map_err(|_| error),
    })
}

/// An error if a list starts with a word from a part of PDDL that has no translation.
fn refuse_unsupported(list: &Item) -> Read<()> {
    let feature = match list.head() {
        "<" | "<=" | ">" | ">=" => "conditions on numbers",
        "=" if list.rest().iter().any(|operand| operand.word().is_none()) => {
            "conditions on numbers"
        }
        ":durative-action" | ":process" | ":event" => "durations",
        ":derived" | ":axiom" => "derived predicates",
        "probabilistic" => "probabilities",
        _ => return Ok(()),
    };
    Err(list.error(format!(
        "Halflight does not read {feature}, which `{}` needs",
        list.head()
    )))
}

impl<'a> Reader<'a> {
    fn new(budget: &Budget) -> Self {
        Reader {
            task: Task::default(),
            types: Types::default(),
            signatures: Vec::new(),
            predicate_types: FxHashSet::default(),
            variable_types: FxHashSet::default(),
            scope: Vec::new(),
            mistyped: IndexMap::new(),
            meter: Meter::new(budget),
        }
    }

    /// Sections may come in any order, so the declarations are read first.
    fn read(mut self, sections: &'a [Item]) -> Read<Task> {
        let headed = |heads: &'static [&str]| {
            let sections = sections.iter();
            sections.filter(|section| heads.contains(&section.head()))
        };
        let mut declared = Vec::new();
        for section in headed(&[":types", ":constants", ":objects"]) {
            let names = typed_names(section.rest())?;
            for name in &names {
                match section.head() {
                    ":types" => self.types.declare_type(name),
                    _ => self.types.declare_object(name),
                }
            }
            declared.push(names);
        }
        self.task.objects = self.types.objects.keys().map(|&name| name.into()).collect();
        for predicate in headed(&[":predicates"]).flat_map(Item::rest) {
            self.declare_predicate(predicate)?;
        }
        for names in &declared {
            self.refuse_glued_dash(names)?;
        }
        for section in sections {
            self.section(section)?;
        }
        self.check_types_of_objects()?;
        self.check_mistyped_arguments()?;
        Ok(self.task)
    }

    fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.task.notes.len() < MAX_NOTES && !self.task.notes.contains(&note) {
            self.task.notes.push(note);
        }
    }

    fn declare_predicate(&mut self, declaration: &'a Item) -> Read<()> {
        let name = declaration.head();
        if name.is_empty() {
            return Err(declaration.error("a predicate is declared as `(name ?argument …)`"));
        }
        let arguments = typed_names(declaration.rest())?;
        self.refuse_glued_dash(&arguments)?;
        let mut signature = Vec::new();
        for argument in &arguments {
            signature.push(self.type_of_argument(argument)?);
        }
        match self.task.predicates.get_full(name) {
            None => {
                let predicate = Predicate {
                    arity: signature.len(),
                    is_static: true,
                };
                self.task.predicates.insert(name.into(), predicate);
                self.signatures.push(signature);
            }
            // Declared for two types, as `at` may be for trucks and for parcels, it takes any object.
            Some((at, _, earlier)) if earlier.arity == signature.len() => {
                self.signatures[at].fill(self.types.anything(&mut self.meter)?)
            }
            Some(_) => return Err(declaration.error(format!("`{name}` is declared twice"))),
        }
        Ok(())
    }

    fn section(&mut self, section: &'a Item) -> Read<()> {
        refuse_unsupported(section)?;
        match section.head() {
            "domain" | ":domain" | ":requirements" | ":length" => {}
            ":types" | ":constants" | ":objects" | ":predicates" => {}
            // No condition may read a number, so numbers cannot decide whether there is a plan.
            ":functions" | ":metric" => self.note(COSTS_NOTE),
            ":hidden" => self.note(
                "`:hidden` names a true state for a simulator, so it is ignored: a plan has to work from every initial state.",
            ),
            "problem" => self.task.title = section.operands::<1>()?[0].name()?.into(),
            ":action" => self.schema(section)?,
            ":sensor" => {
                self.note("Each `:sensor` is read as an action that changes nothing: its `:condition` is the precondition, and it observes what `:sense` names.");
                self.schema(section)?
            }
            ":init" => self.init(section.rest())?,
            ":goal" if self.task.goal.is_some() => {
                return Err(section.error("this is a second goal"));
            }
            ":goal" => self.task.goal = Some(self.formula(&section.operands::<1>()?[0])?),
            other => {
                let name = section.word().unwrap_or(other);
                return Err(section.error(format!("Halflight does not read a section `{name}`")));
            }
        }
        Ok(())
    }

    /// Reads an `:action` or a `:sensor`.
    fn schema(&mut self, section: &'a Item) -> Read<()> {
        let [name, entries @ ..] = section.rest() else {
            return Err(section.error("this action has no name"));
        };
        let name = name.name()?;
        let keys: &[&str] = match section.head() {
            ":sensor" => &[":parameters", ":condition", ":sense"],
            _ => &[":parameters", ":precondition", ":observe", ":effect"],
        };
        let mut values: [&[Item]; 4] = [&[]; 4];
        for entry in entries.chunk_by(|_, next| next.word().is_none()) {
            let (key, lists) = (&entry[0], &entry[1..]);
            let word = key.name()?;
            let Some(at) = keys.iter().position(|&known| known == word) else {
                let error = key.error(format!("Halflight does not read `{word}` in an action"));
                return Err(error.suggest(crate::syntax::nearest(word, keys.iter().copied())));
            };
            match lists {
                [] => return Err(key.error(format!("a list has to follow `{word}`"))),
                [_, second, ..] if !matches!(word, ":observe" | ":sense") => {
                    return Err(
                        second.error(format!("`{word}` takes one list, and this is a second"))
                    );
                }
                _ if !values[at].is_empty() => {
                    return Err(key.error(format!("this action has `{word}` twice")));
                }
                _ => values[at] = lists,
            }
        }
        let [parameters, precondition, observed, effect] = values;
        let schema = Schema {
            name: name.into(),
            parameters: match parameters.first() {
                Some(list) => self.bind(list, &format!("the action `{name}` never applies"))?,
                None => Vec::new(),
            },
            precondition: Formula::And(self.formulas(precondition)?),
            observed: match observed {
                [] => None,
                _ => Some(Formula::And(self.formulas(observed)?)),
            },
            effect: Effect::And(self.effects(effect)?),
        };
        self.scope.clear();
        self.task.schemas.push(schema);
        Ok(())
    }

    fn init(&mut self, items: &'a [Item]) -> Read<()> {
        for item in items {
            let mut parts = || -> Read<Vec<Formula>> {
                let parts = item.rest().iter();
                parts
                    .map(|part| self.formula_with(part, Access::Sets))
                    .collect()
            };
            let entry = match item.head() {
                "and" => {
                    self.init(item.rest())?;
                    continue;
                }
                "=" if item.rest().first().is_some_and(|it| it.word().is_none()) => {
                    self.note(COSTS_NOTE);
                    continue;
                }
                "unknown" => Initially::Unknown(parts()?),
                "oneof" => Initially::OneOf(parts()?),
                "or" => Initially::Or(parts()?),
                _ => {
                    let allowed = "`:init` lists atoms, `(not atom)`, `unknown`, `oneof` and `or`";
                    let (atom, value) = self.literal(item, allowed)?;
                    Initially::Listed(atom, value)
                }
            };
            self.task.init.push((entry, item.place));
        }
        Ok(())
    }
}
