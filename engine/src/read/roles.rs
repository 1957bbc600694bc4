//! Who sets each proposition: the text says, then the `.part` file, then the user.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Parsed;
use crate::formula::PropositionId;
use crate::spec::Role;
use crate::syntax::{MAX_NODES, Names, ReadError};

/// A name, the role that it is given, and where in the text.
pub(super) type Claim = (String, Role, Option<Range<usize>>);

pub(super) fn assign(
    parsed: &mut Parsed,
    part: Vec<Claim>,
    chosen: Vec<Claim>,
) -> Result<Vec<Option<Role>>, ReadError> {
    let mut roles = FxHashMap::default();
    let declared = std::mem::take(&mut parsed.declared);
    let mut assignments = 0;
    for (claims, ignore_case) in [
        (declared, false),
        (part, true),
        (chosen, parsed.ignores_case),
    ] {
        let mut layer = FxHashMap::default();
        for (name, role, span) in claims {
            for id in meant(&mut parsed.names, &name, ignore_case, span.as_ref())? {
                // A family's name stands for thousands, and may be repeated.
                assignments += 1;
                if assignments > 2 * MAX_NODES {
                    return Err(ReadError::new(
                        "the roles expand past the limit of 10,000,000 names",
                    ));
                }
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
    Ok((0..parsed.names.places.len())
        .map(|id| roles.get(&id).copied())
        .collect())
}

/// The propositions that a name stands for: itself, or else a family's members, or else a new one.
fn meant(
    names: &mut Names,
    name: &str,
    ignore_case: bool,
    span: Option<&Range<usize>>,
) -> Result<Vec<PropositionId>, ReadError> {
    let plain = name
        .strip_suffix(']')
        .filter(|member| member.contains('['))
        .map_or(name.into(), |member| member.replacen('[', "_", 1));
    if let Some(exact) = names.find(name).or_else(|| names.find(&plain)) {
        return Ok(vec![exact]);
    }
    let family = names.family(&plain, ignore_case);
    match names.alike(&plain) {
        [only] if ignore_case => Ok(vec![*only]),
        [_, _, ..] if ignore_case => Err(ReadError::new(format!(
            "`{name}` matches several propositions that differ only in case"
        ))),
        _ if family.is_empty() => Ok(vec![names.find_or_add(&plain, span)?]),
        _ => Ok(family),
    }
}
