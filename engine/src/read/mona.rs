//! The DFA that `mona -xw` prints: a list of fields, the last of which is a shared diagram.

use super::Parsed;
use super::automaton::Builder;
use crate::bdd::{Visit, walk};
use crate::budget::Budget;
use crate::formula::Node;
use crate::syntax::ReadError;

/// `None` if the text is not MONA's.
pub(super) fn parse(text: &str, budget: &Budget) -> Option<Result<Parsed, ReadError>> {
    let starts = |heading| text.lines().any(|line| line.trim().starts_with(heading));
    if starts("MONA DFA") {
        Some(dfa(text, budget))
    } else if starts("DFA for formula with free variables") || starts("m2l-str;") {
        Some(Err(ReadError::new(
            "of MONA's formats, only the automaton that `mona -xw` prints can be read",
        )))
    } else {
        None
    }
}

fn damaged(problem: &str) -> ReadError {
    ReadError::new(format!("MONA's automaton is damaged: {problem}"))
}

/// The words after `name:`, up to the end of the line or, for the diagram, to `end`.
fn field<'a>(text: &'a str, name: &str) -> Result<Vec<&'a str>, ReadError> {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
    let mut words: Vec<_> = first
        .ok_or_else(|| damaged(&format!("it has no `{name}:` line")))?
        .split_whitespace()
        .collect();
    if name == "bdd" {
        words.extend(lines.flat_map(str::split_whitespace));
        if words.pop() != Some("end") {
            return Err(damaged("its last line is not `end`"));
        }
    }
    Ok(words)
}

fn numbers(text: &str, name: &str) -> Result<Vec<isize>, ReadError> {
    let number = |word: &str| {
        word.parse()
            .map_err(|_| damaged(&format!("`{name}:` holds `{word}`, which is no number")))
    };
    field(text, name)?.into_iter().map(number).collect()
}

fn entry<T: Copy>(list: &[T], at: isize) -> Option<T> {
    list.get(usize::try_from(at).ok()?).copied()
}

fn dfa(text: &str, budget: &Budget) -> Result<Parsed, ReadError> {
    let mut builder = Builder::new(budget);
    builder.charge(text.split_whitespace().count() * size_of::<(&str, isize)>())?;
    let mut variables = Vec::new();
    for name in field(text, "variables")? {
        variables.push(builder.names.find_or_add(name, None)?);
    }
    if numbers(text, "orders")?.iter().any(|&order| order != 2) {
        return Err(
            ReadError::new("MONA's automaton has a Boolean or first-order variable")
                .hint("a proposition is a var2"),
        );
    }
    let (finals, behaviour, diagram) = (
        numbers(text, "final")?,
        numbers(text, "behaviour")?,
        numbers(text, "bdd")?,
    );
    let (nodes, []) = diagram.as_chunks::<3>() else {
        return Err(damaged("a node does not have three numbers"));
    };
    let is_sound = |&[variable, low, high]: &[isize; 3]| {
        let is_below =
            |child| entry(nodes, child).is_some_and(|node| node[0] == -1 || node[0] > variable);
        match variable {
            -1 => entry(&finals, low).is_some(),
            _ => entry(&variables, variable).is_some() && is_below(low) && is_below(high),
        }
    };
    if finals.len() != behaviour.len()
        || !nodes.iter().all(is_sound)
        || !behaviour.iter().all(|&root| entry(nodes, root).is_some())
    {
        return Err(damaged(
            "it refers to a state, variable or node that is missing or out of order",
        ));
    }
    // MONA reads one extra letter first, for Boolean variables.
    let start = numbers(text, "initial")?
        .first()
        .and_then(|&initial| entry(nodes, entry(&behaviour, initial)?));
    let Some([-1, start, _]) = start else {
        return Err(damaged(
            "its initial state does not lead to one first state",
        ));
    };
    let mut context = (builder, vec![None; nodes.len()]);
    for (state, &root) in behaviour.iter().enumerate() {
        let formula = walk(
            &mut context,
            root as usize,
            |(builder, formulas), at| {
                Ok(
                    match (formulas[at], nodes[at].map(|number| number as usize)) {
                        (Some(known), _) => Visit::Done(known),
                        (None, [usize::MAX, next, _]) => {
                            Visit::Done(builder.enter(next, finals[next] == 1))
                        }
                        (None, [variable, low, high]) => Visit::Split(variable as u32, low, high),
                    },
                )
            },
            |(builder, formulas), at, variable, low, high| {
                builder.charge(0)?;
                let holds = builder
                    .arena
                    .add(Node::Proposition(variables[variable as usize]));
                let cases = [[holds, high], [builder.not(holds), low]]
                    .map(|case| builder.arena.all(case.into()));
                Ok(*formulas[at].insert(builder.arena.any(cases.into())))
            },
        );
        context.0.define(state, formula?);
    }
    let mut builder = context.0;
    let root = builder.formula_of(start as usize);
    Ok(Parsed {
        ignores_case: true,
        ..builder.finish(root, "MONA's format")
    })
}
