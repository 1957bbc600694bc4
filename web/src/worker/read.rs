//! From the page's text and controls to a specification.

use halflight_engine::{Dialect, ReadError, Role, Source, Spec};

use crate::protocol::{Reading, Refusal};
use crate::state::{Problem, family};

const MAX_BRACKETED_LENGTH: usize = 2_000;

fn refusal(error: ReadError) -> Refusal {
    Refusal {
        message: error.to_string(),
        span: error.span,
    }
}

/// `report` hears of the names even if one lacks a role, so that the user can give it one.
pub fn read(problem: &Problem, report: impl FnOnce(Reading)) -> Result<Spec, Refusal> {
    let dialect = problem
        .dialect
        .as_deref()
        .map(|name| {
            Dialect::from_name(name)
                .ok_or_else(|| Refusal::new(format!("There is no dialect `{name}`.")))
        })
        .transpose()?;
    let mut source = Source {
        text: problem.text.clone(),
        dialect,
        first: problem.first,
        ..Source::default()
    };
    // Controls outlive the names they were set for, so only those that the text still has count.
    let read = |source: &Source| halflight_engine::read(source).map_err(refusal);
    source.parameters = read(&source)?
        .parameters
        .into_iter()
        .filter_map(|(name, _)| problem.parameters.get(&name).map(|&value| (name, value)))
        .collect();
    for (name, _) in read(&source)?.propositions {
        match problem
            .roles
            .get(&name)
            .or_else(|| problem.roles.get(family(&name)?))
        {
            Some(Role::Observable) => source.ins.push(name),
            Some(Role::Hidden) => source.hidden.push(name),
            Some(Role::Output) => source.outs.push(name),
            None => {}
        }
    }
    let reading = read(&source)?;
    report(Reading {
        names: by_family(&reading.propositions),
        parameters: reading.parameters.clone(),
        first: reading.first,
        bracketed: reading.bracketed(MAX_BRACKETED_LENGTH),
        notes: reading.notes.clone(),
    });
    reading.spec().map_err(refusal)
}

/// A family whose members share a role gets one switch.
fn by_family(propositions: &[(String, Option<Role>)]) -> Vec<(String, Option<Role>)> {
    let mut entries = Vec::new();
    for (name, role) in propositions {
        let is_uniform = |shared: &&str| {
            propositions.iter().all(|(other, its_role)| {
                other != shared && (its_role == role || family(other) != Some(shared))
            })
        };
        let entry = (
            family(name).filter(is_uniform).unwrap_or(name).to_string(),
            *role,
        );
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    entries
}
