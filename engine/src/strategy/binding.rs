//! Matching a strategy's names with a specification's propositions.

use rustc_hash::FxHashMap;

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
        let find = |names: &[String], role, kind| {
            let id = |name: &String| {
                let spelled = |id: &usize| &spec.propositions[*id].name;
                let alike: Vec<_> = spec
                    .with_role(role)
                    .filter(|id| spelled(id).eq_ignore_ascii_case(name))
                    .collect();
                let is_unambiguous = alike.len() == 1 && !names.contains(spelled(&alike[0]));
                let found = alike
                    .into_iter()
                    .find(|id| is_unambiguous || spelled(id) == name);
                found.ok_or_else(|| format!("`{name}` is not {kind}"))
            };
            let ids = names.iter().map(id).collect::<Result<Vec<_>, _>>()?;
            let mut spellings = FxHashMap::default();
            match names
                .iter()
                .zip(&ids)
                .find(|&(name, id)| *spellings.entry(id).or_insert(name) != name)
            {
                Some((name, _)) => Err(format!("it spells `{name}` in two ways")),
                None => Ok(ids),
            }
        };
        let observable = find(
            &strategy.observable,
            Role::Observable,
            "an observable input",
        )?;
        let outputs = find(&strategy.outputs, Role::Output, "an output")?;
        match spec
            .with_role(Role::Output)
            .find(|output| !outputs.contains(output))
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
