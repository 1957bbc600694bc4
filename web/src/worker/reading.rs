//! What the page's controls show of a text.

use std::collections::BTreeMap;

use halflight_engine::Role;

use crate::problem::family;
use crate::protocol::Reading;

const MAX_BRACKETED_LENGTH: usize = 2_000;

pub fn summary(reading: &halflight_engine::Reading) -> Reading {
    Reading {
        names: by_family(&reading.propositions),
        parameters: reading.parameters.clone(),
        first: reading.first,
        language: reading.language.clone(),
        bracketed: reading.bracketed(MAX_BRACKETED_LENGTH),
        notes: reading.notes.clone(),
    }
}

/// A family whose members share a role gets one switch.
fn by_family(propositions: &[(String, Option<Role>)]) -> Vec<(String, Option<Role>)> {
    // Each family's first member, unless the family has to be listed member by member.
    let mut leaders: BTreeMap<&str, Option<usize>> = propositions
        .iter()
        .map(|(name, _)| (name.as_str(), None))
        .collect();
    for (id, (name, role)) in propositions.iter().enumerate() {
        if let Some(family) = family(name) {
            leaders
                .entry(family)
                .or_insert(Some(id))
                .take_if(|leader| propositions[*leader].1 != *role);
        }
    }
    let entry = |(id, (name, role)): (usize, &(String, Option<Role>))| match family(name)
        .and_then(|family| Some((family, leaders[family]?)))
    {
        Some((family, leader)) => (leader == id).then(|| (family.to_string(), *role)),
        None => Some((name.clone(), *role)),
    };
    propositions.iter().enumerate().filter_map(entry).collect()
}
