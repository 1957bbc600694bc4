//! Who sets each proposition: the text says, then the `.part` file, then the user.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Source;
use crate::spec::Role;
use crate::syntax::{Document, Expander, ReadError};

type Claim = (String, Role, Option<Range<usize>>);

pub(super) fn assign(
    source: &Source,
    document: &Document,
    expander: &mut Expander,
) -> Result<Vec<Option<Role>>, ReadError> {
    let mut declared = Vec::new();
    for &(role, declaration) in &document.declarations {
        let (names, span) = expander.declared(declaration)?;
        for name in names {
            declared.push((name, role, Some(span.clone())));
        }
    }
    let lists = [
        (&source.ins, Role::Observable),
        (&source.hidden, Role::Hidden),
        (&source.outs, Role::Output),
    ];
    let chosen = lists
        .into_iter()
        .flat_map(|(names, role)| names.iter().map(move |name| (name.clone(), role, None)))
        .collect();
    let mut roles = FxHashMap::default();
    for (claims, ignore_case) in [
        (declared, false),
        (partition(source.part.as_deref().unwrap_or(""))?, true),
        (chosen, false),
    ] {
        let mut layer = FxHashMap::default();
        for (name, role, span) in claims {
            for id in meant(expander, &name, ignore_case, &span)? {
                let before = *layer.entry(id).or_insert(role);
                if (before == Role::Output) != (role == Role::Output) {
                    return Err(ReadError {
                        span,
                        ..ReadError::new(format!("`{name}` has two roles: input and output"))
                    });
                }
                if role == Role::Hidden {
                    layer.insert(id, role);
                }
            }
        }
        roles.extend(layer);
    }
    Ok((0..expander.names.len())
        .map(|id| roles.get(&id).copied())
        .collect())
}

/// The propositions that a name stands for: itself, or else a family's members, or else a new one.
fn meant(
    expander: &mut Expander,
    name: &str,
    ignore_case: bool,
    span: &Option<Range<usize>>,
) -> Result<Vec<usize>, ReadError> {
    if let Some(exact) = expander.names.get_index_of(name) {
        return Ok(vec![exact]);
    }
    let name = name
        .strip_suffix(']')
        .map_or(name.into(), |member| member.replacen('[', "_", 1));
    let matching = |fits: &dyn Fn(&str) -> bool| {
        expander
            .names
            .keys()
            .enumerate()
            .filter(|(_, known)| fits(known))
            .map(|(id, _)| id)
            .collect::<Vec<_>>()
    };
    let members = matching(&|known| {
        known
            .strip_prefix(&name)
            .and_then(|rest| rest.strip_prefix('_'))
            .is_some_and(|index| index.parse::<u64>().is_ok())
    });
    let alike =
        matching(&|known| known == name || (ignore_case && known.eq_ignore_ascii_case(&name)));
    match alike.len() {
        0 if members.is_empty() => Ok(vec![expander.proposition(&name, span.clone())?]),
        0 => Ok(members),
        1 => Ok(alike),
        _ => Err(ReadError::new(format!(
            "`{name}` in the .part file matches several propositions that differ only in case"
        ))),
    }
}

fn partition(part: &str) -> Result<Vec<Claim>, ReadError> {
    let mut claims = Vec::new();
    for (number, line) in part.lines().enumerate() {
        let separates =
            |character: char| character.is_whitespace() || ":,\u{feff}".contains(character);
        let mut words = line
            .split('#')
            .next()
            .unwrap_or("")
            .split(separates)
            .filter(|word| !word.is_empty());
        let role = match words
            .next()
            .map(|word| word.trim_start_matches('.').to_lowercase())
            .as_deref()
        {
            None => continue,
            Some("inputs") => Role::Observable,
            Some("unobservables") => Role::Hidden,
            Some("outputs") => Role::Output,
            Some(other) => {
                return Err(ReadError::new(format!(
                    "line {} of the .part file starts with `{other}`",
                    number + 1
                ))
                .hint("expected inputs, outputs or unobservables"));
            }
        };
        claims.extend(words.map(|name| (name.to_string(), role, None)));
    }
    Ok(claims)
}
