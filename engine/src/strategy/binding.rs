//! Matching a strategy's names with a specification's propositions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edge, Strategy};
use crate::formula::PropositionId;
use crate::spec::{Player, Role, Spec};

/// Names match exactly, or else in any case where that is unambiguous.
pub(crate) struct Binding {
    observable: Vec<PropositionId>,
    outputs: Vec<PropositionId>,
    propositions: usize,
}

impl Binding {
    pub(crate) fn new(spec: &Spec, strategy: &Strategy) -> Result<Binding, String> {
        if spec.first == Player::System && strategy.first == Player::Environment {
            return Err("it waits for the environment, but the system moves first".into());
        }
        let observable = find(
            spec,
            &strategy.observable,
            Role::Observable,
            "an observable input",
        )?;
        let outputs = find(spec, &strategy.outputs, Role::Output, "an output")?;
        let set: FxHashSet<_> = outputs.iter().copied().collect();
        match spec
            .with_role(Role::Output)
            .find(|output| !set.contains(output))
        {
            Some(unset) => Err(format!(
                "it never sets the output `{}`",
                spec.propositions[unset].name
            )),
            None => Ok(Binding {
                observable,
                outputs,
                propositions: spec.propositions.len(),
            }),
        }
    }

    pub(crate) fn when(&self, edge: &Edge) -> Vec<(PropositionId, bool)> {
        edge.when
            .iter()
            .map(|&(at, value)| (self.observable[at], value))
            .collect()
    }

    pub(crate) fn set(&self, edge: &Edge) -> Vec<(PropositionId, bool)> {
        self.outputs
            .iter()
            .copied()
            .zip(edge.set.iter().copied())
            .collect()
    }

    pub(super) fn letter(&self, edge: &Edge) -> Vec<bool> {
        let mut letter = vec![false; self.propositions];
        for (proposition, value) in [self.when(edge), self.set(edge)].concat() {
            letter[proposition] = value;
        }
        letter
    }
}

fn find(
    spec: &Spec,
    names: &[String],
    role: Role,
    kind: &str,
) -> Result<Vec<PropositionId>, String> {
    let exact: FxHashMap<_, _> = spec
        .with_role(role)
        .map(|id| (&spec.propositions[id].name, id))
        .collect();
    let mut spellings = FxHashMap::default();
    let id = |name: &String| {
        let in_another_case = || {
            let mut alike = exact
                .iter()
                .filter(|(known, _)| known.eq_ignore_ascii_case(name));
            alike
                .next()
                .filter(|_| alike.next().is_none())
                .map(|(_, id)| id)
        };
        let &id = exact
            .get(name)
            .or_else(in_another_case)
            .ok_or_else(|| format!("`{name}` is not {kind}"))?;
        match spellings.entry(id).or_insert(name.clone()) == name {
            true => Ok(id),
            false => Err(format!("it spells `{name}` in two ways")),
        }
    };
    names.iter().map(id).collect()
}
