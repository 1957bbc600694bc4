//! A ground planning problem in Halflight's language, written to be read and edited.
//!
//! In each step the atoms hold the state before that step's action.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::condition::Condition;
use super::exclusive;
use super::ground::{Action, Ground};
use super::{Origin, PddlOptions};

const LINE_WIDTH: usize = 100;

/// What the plan sees.
#[derive(Clone, Copy, PartialEq)]
enum Sight {
    /// Only what its actions observe.
    Observations,
    /// Which way each `oneof` goes. From a known initial state that tells the whole state, and it
    /// is far quicker to solve than a game in which every atom is an input.
    Choices,
    /// Every atom, before each action.
    State,
}

struct Writer<'a> {
    ground: &'a Ground,
    /// The atoms' and the actions' names, quoted.
    atoms: Vec<String>,
    actions: Vec<String>,
    /// The inputs that tell what an action has observed.
    observations: &'a [String],
}

/// Conditions, each with the actions under which it matters.
type ByCondition = IndexMap<Condition, Vec<usize>>;

fn quoted(name: &str, is_taken: bool) -> String {
    let name = name.replace('"', "\"\"");
    if is_taken {
        format!("\"({name})\"")
    } else {
        format!("\"{name}\"")
    }
}

/// Joins items, and starts an indented line wherever one would be too long.
fn wrapped(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut text = String::new();
    let mut width = 0;
    for item in items {
        if !text.is_empty() {
            text += separator;
            if width + item.len() > LINE_WIDTH {
                text += "\n   ";
                width = 0;
            }
            text += " ";
        }
        width += item.len() + separator.len() + 1;
        text += &item;
    }
    text
}

/// What holds of an atom after an action. An add beats a delete.
fn after(action: &Action, atom: usize) -> Condition {
    let sets = |value| {
        let effects = action
            .effects
            .iter()
            .filter(|effect| (effect.atom, effect.value) == (atom, value));
        Condition::any(effects.map(|effect| effect.when.clone()))
    };
    Condition::any([
        sets(true),
        Condition::all([Condition::Atom(atom), sets(false).negated()]),
    ])
}

/// The input that tells the first thing that an action observes is `observed`. The second is
/// `observed2`, and so on.
fn observation_name(position: usize) -> String {
    match position {
        0 => "observed".into(),
        _ => format!("observed{}", position + 1),
    }
}

/// The text in pieces, each with the part of the problem that it stands for.
pub(super) fn write(title: &str, ground: &Ground, options: &PddlOptions) -> Vec<(Origin, String)> {
    let most_observed = ground.actions.iter().map(|action| action.observed.len());
    let sight = match options.fully_observable {
        false => Sight::Observations,
        true if ground.atoms.iter().all(|atom| atom.initially.is_some()) => Sight::Choices,
        true => Sight::State,
    };
    let observations: Vec<_> = match sight {
        Sight::Observations => (0..most_observed.fold(1, usize::max))
            .map(observation_name)
            .collect(),
        Sight::Choices | Sight::State => Vec::new(),
    };
    let is_reserved = |name: &str| {
        ["action", "done", "observed", "choice"].contains(&name)
            || name.starts_with("choice_")
            || name.starts_with("action_bit")
            || name.starts_with("observed") && observations.iter().any(|it| it == name)
    };
    let actions: FxHashSet<&str> = ground
        .actions
        .iter()
        .map(|action| action.name.as_str())
        .collect();
    let writer = Writer {
        ground,
        atoms: (ground.atoms.iter())
            .map(|atom| match actions.contains(atom.name.as_str()) {
                true => quoted(&format!("{} holds", atom.name), true),
                false => quoted(&atom.name, is_reserved(&atom.name)),
            })
            .collect(),
        actions: (ground.actions.iter())
            .map(|action| quoted(&action.name, is_reserved(&action.name)))
            .collect(),
        observations: &observations,
    };
    let declarations = writer.declarations(sight);
    let mut pieces = vec![(
        Origin::Model,
        format!(
            "halflight 1\n# The planning problem {title}, from PDDL.\n{declarations}\n# The goal, which has to be known when the plan ends.\n"
        ),
    )];
    match &options.goal {
        Some(formula) => pieces.extend([
            (Origin::End, "guarantee F(last & action == done)\n".into()),
            (Origin::GoalFormula, format!("guarantee {formula}\n")),
        ]),
        None => {
            let goal = writer.operand(&ground.goal);
            let statement = format!("guarantee F(last & action == done & {goal})\n");
            pieces.push((Origin::Goal, statement));
        }
    }
    let mut model = format!(
        "\n# The initial states.\n{}\n# Effects. An add beats a delete.\n{}",
        writer.initial_states(),
        writer.effects()
    );
    if sight == Sight::Observations {
        model += "\n# What each action observes, once its effects have happened.\n";
        model.extend((0..observations.len()).map(|position| writer.observation(position)));
    }
    let preconditions = format!("\n# Preconditions.\n{}", writer.preconditions());
    pieces.extend([
        (Origin::Model, model),
        (Origin::Preconditions, preconditions),
    ]);
    if !options.fully_observable {
        pieces.push((Origin::Model, writer.board_hints()));
    }
    pieces
}

impl Writer<'_> {
    fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.atoms.len()).filter(|&atom| self.ground.atoms[atom].is_variable)
    }

    /// A statement, unless it has no items.
    fn statement(
        keyword: &str,
        items: impl IntoIterator<Item = String>,
        separator: &str,
    ) -> String {
        match wrapped(items, separator) {
            nothing if nothing.is_empty() => nothing,
            items => format!("{keyword} {items}\n"),
        }
    }

    fn declarations(&self, sight: Sight) -> String {
        let actions = wrapped(["done".into()].into_iter().chain(self.actions.clone()), ",");
        let atoms = self.variables().map(|atom| self.atoms[atom].clone());
        let choices = (0..)
            .zip(&self.ground.oneofs)
            .filter(|&(_, &among)| among > 0)
            .map(|(oneof, among)| format!("choice_{oneof}: 0..{}", among - 1));
        let inputs = match sight {
            Sight::Choices => [
                "# The plan knows the state, as it sees which alternative each `oneof` takes.\n"
                    .into(),
                Writer::statement("inputs", choices, ","),
                Writer::statement("hidden", atoms, ","),
            ]
            .concat(),
            Sight::State => [
                Writer::statement("inputs", atoms, ","),
                Writer::statement("hidden", choices, ","),
                "# The plan sees the state before it chooses an action.\nfirst environment\n"
                    .into(),
            ]
            .concat(),
            Sight::Observations => [
                Writer::statement("inputs", self.observations.to_vec(), ","),
                Writer::statement("hidden", atoms.chain(choices), ","),
            ]
            .concat(),
        };
        format!("outputs action: {{{actions}}}\n{inputs}")
    }

    fn initial_states(&self) -> String {
        let literal = |atom: usize| {
            let sign = if self.ground.atoms[atom].initially? {
                ""
            } else {
                "!"
            };
            Some(format!("{sign}{}", self.atoms[atom]))
        };
        let constraints = self
            .ground
            .constraints
            .iter()
            .filter(|&each| *each != Condition::Constant(true));
        let constraints = constraints.map(|each| format!("assume {}\n", self.condition(each)));
        Writer::statement("assume", self.variables().filter_map(literal), " &")
            + &constraints.collect::<String>()
    }

    fn effects(&self) -> String {
        // For each atom: what deletes it, and what adds it.
        let mut changes = vec![[ByCondition::new(), ByCondition::new()]; self.atoms.len()];
        for (number, action) in self.ground.actions.iter().enumerate() {
            for effect in &action.effects {
                let actions = changes[effect.atom][usize::from(effect.value)]
                    .entry(effect.when.clone())
                    .or_default();
                actions.extend((actions.last() != Some(&number)).then_some(number));
            }
        }
        let (mut updates, mut fixed) = (String::new(), Vec::new());
        for atom in self.variables() {
            let name = &self.atoms[atom];
            let [deleted, added] = changes[atom].each_ref().map(|changes| self.cases(changes));
            match (deleted, added) {
                (None, None) => fixed.push(name.clone()),
                (None, Some(added)) => updates += &format!("update {name} = {name} | {added}\n"),
                (Some(deleted), None) => {
                    updates += &format!("update {name} = {name} & !({deleted})\n")
                }
                (Some(deleted), Some(added)) => {
                    updates += &format!("update {name} = {name} & !({deleted}) |\n    {added}\n")
                }
            }
        }
        updates + &Writer::statement("fixed", fixed, ",")
    }

    fn observation(&self, position: usize) -> String {
        let mut observed = ByCondition::new();
        for (number, action) in self.ground.actions.iter().enumerate() {
            if let Some(condition) = action.observed.get(position) {
                observed
                    .entry(condition.substituted(&|atom| after(action, atom)))
                    .or_default()
                    .push(number);
            }
        }
        observed.shift_remove(&Condition::Constant(false));
        let name = &self.observations[position];
        match self.cases(&observed) {
            Some(cases) => format!("assume G({name} <-> {cases})\n"),
            None => format!("assume G !{name}\n"),
        }
    }

    fn preconditions(&self) -> String {
        let mut required = ByCondition::new();
        for (number, action) in self.ground.actions.iter().enumerate() {
            required
                .entry(action.precondition.clone())
                .or_default()
                .push(number);
        }
        required.shift_remove(&Condition::Constant(true));
        let line = |(condition, actions): (&Condition, &Vec<usize>)| {
            format!(
                "({} -> {})",
                self.is_one_of(actions),
                self.condition(condition)
            )
        };
        match required
            .iter()
            .map(line)
            .collect::<Vec<_>>()
            .join(" &\n    ")
        {
            nothing if nothing.is_empty() => "# There are none.\n".into(),
            lines => format!("guarantee G(\n    {lines})\n"),
        }
    }

    fn board_hints(&self) -> String {
        let hint = |group: Vec<usize>| {
            let names: Vec<_> = group.iter().map(|&atom| &*self.atoms[atom]).collect();
            format!("# board one of: {}\n", names.join(", "))
        };
        match exclusive::groups(self.ground)
            .into_iter()
            .map(hint)
            .collect::<String>()
        {
            nothing if nothing.is_empty() => nothing,
            hints => format!(
                "\n# For the page: exactly one atom of each of these groups holds.\n{hints}"
            ),
        }
    }

    fn is_one_of(&self, actions: &[usize]) -> String {
        match actions {
            &[only] => format!("action == {}", self.actions[only]),
            _ => format!(
                "action in {{{}}}",
                wrapped(
                    actions.iter().map(|&action| self.actions[action].clone()),
                    ","
                )
            ),
        }
    }

    /// "One of the actions is taken, and its condition holds", unless there are none.
    fn cases(&self, cases: &ByCondition) -> Option<String> {
        let case = |(condition, actions): (&Condition, &Vec<usize>)| match condition {
            Condition::Constant(true) => self.is_one_of(actions),
            _ => format!("{} & {}", self.is_one_of(actions), self.operand(condition)),
        };
        (!cases.is_empty()).then(|| wrapped(cases.iter().map(case), " |"))
    }

    /// A condition that can stand in a conjunction.
    fn operand(&self, condition: &Condition) -> String {
        match condition {
            Condition::Any(_) => format!("({})", self.condition(condition)),
            _ => self.condition(condition),
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        let operands = |parts: &[Condition], separator| {
            wrapped(parts.iter().map(|part| self.operand(part)), separator)
        };
        match condition {
            Condition::Constant(value) => value.to_string(),
            Condition::Atom(atom) => self.atoms[*atom].clone(),
            // A variable may have more values than this `oneof` has alternatives.
            Condition::Picks {
                oneof,
                choice,
                among,
            } => {
                let is_shared = choice + 1 == *among && *among < self.ground.oneofs[*oneof];
                format!(
                    "choice_{oneof} {} {choice}",
                    if is_shared { ">=" } else { "==" }
                )
            }
            Condition::Not(inner) if matches!(**inner, Condition::Atom(_)) => {
                format!("!{}", self.condition(inner))
            }
            Condition::Not(inner) => format!("!({})", self.condition(inner)),
            Condition::All(parts) => operands(parts, " &"),
            Condition::Any(parts) => operands(parts, " |"),
            Condition::ExactlyOne(parts) if parts.is_empty() => "false".into(),
            Condition::ExactlyOne(parts) => format!("exactly_one({})", operands(parts, ",")),
        }
    }
}
