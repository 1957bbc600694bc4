//! The strategy file, `halflight-strategy/1`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Edge, Strategy};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::Budget;
use crate::spec::Player;

const FORMAT: &str = "halflight-strategy/1";

/// Why a text is not a strategy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StrategyFileError(String);

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    first: Player,
    observable: Vec<String>,
    outputs: Vec<String>,
    initial: usize,
    states: Vec<FileState>,
}

#[derive(Serialize, Deserialize)]
struct FileState {
    edges: Vec<FileEdge>,
}

#[derive(Serialize, Deserialize)]
struct FileEdge {
    when: BTreeMap<String, bool>,
    set: BTreeMap<String, bool>,
    to: Option<usize>,
}

impl Strategy {
    pub fn to_json(&self) -> String {
        let edge = |edge: &Edge| FileEdge {
            when: edge
                .when
                .iter()
                .map(|&(at, value)| (self.observable[at].clone(), value))
                .collect(),
            set: self
                .outputs
                .iter()
                .cloned()
                .zip(edge.set.iter().copied())
                .collect(),
            to: edge.to,
        };
        let states = self
            .states
            .iter()
            .map(|edges| FileState {
                edges: edges.iter().map(edge).collect(),
            })
            .collect();
        let file = File {
            format: FORMAT.into(),
            first: self.first,
            observable: self.observable.clone(),
            outputs: self.outputs.clone(),
            initial: self.initial,
            states,
        };
        serde_json::to_string(&file).expect("a strategy is plain data")
    }

    /// Reads a strategy file, and refuses one that is not a complete, deterministic machine.
    pub fn from_json(text: &str) -> Result<Strategy, StrategyFileError> {
        let file: File = serde_json::from_str(text)
            .map_err(|error| StrategyFileError(format!("not a strategy file: {error}")))?;
        if file.format != FORMAT {
            return Err(StrategyFileError(format!(
                "the format is `{}`, not `{FORMAT}`",
                file.format
            )));
        }
        if file.initial >= file.states.len() {
            return Err(StrategyFileError(format!(
                "the initial state {} does not exist",
                file.initial
            )));
        }
        let state = |(number, state)| {
            file.edges(state)
                .map_err(|problem| StrategyFileError(format!("state {number}: {problem}")))
        };
        let states = file
            .states
            .iter()
            .enumerate()
            .map(state)
            .collect::<Result<_, _>>()?;
        Ok(Strategy {
            first: file.first,
            observable: file.observable,
            outputs: file.outputs,
            initial: file.initial,
            states,
        })
    }
}

impl File {
    fn edges(&self, state: &FileState) -> Result<Vec<Edge>, Box<dyn std::error::Error>> {
        let (mut bdd, mut covered, mut edges) =
            (Manager::new(&Budget::new()), Bdd::FALSE, Vec::<Edge>::new());
        for FileEdge { when, set, to } in &state.edges {
            let observed = |(name, &value): (&String, &bool)| {
                self.observable
                    .iter()
                    .position(|known| known == name)
                    .map(|at| (at, value))
                    .ok_or_else(|| format!("`{name}` is not observable"))
            };
            let mut when: Vec<_> = when.iter().map(observed).collect::<Result<_, _>>()?;
            when.sort_unstable();
            if let Some(stranger) = set.keys().find(|name| !self.outputs.contains(name)) {
                return Err(format!("`{stranger}` is not an output").into());
            }
            let set: Vec<bool> = self
                .outputs
                .iter()
                .map(|name| {
                    set.get(name)
                        .copied()
                        .ok_or_else(|| format!("an edge does not set `{name}`"))
                })
                .collect::<Result<_, _>>()?;
            if to.is_some_and(|to| to >= self.states.len()) {
                return Err("an edge leads to a state that does not exist".into());
            }
            if self.first == Player::System && edges.first().is_some_and(|first| first.set != set) {
                return Err(
                    "the system moves first, so all edges must set the same outputs".into(),
                );
            }
            let cube = bdd.cube(
                &when
                    .iter()
                    .map(|&(at, value)| (at as Level, value))
                    .collect::<Vec<_>>(),
            )?;
            if bdd.and(covered, cube)? != Bdd::FALSE {
                return Err("two edges match the same observation".into());
            }
            covered = bdd.or(covered, cube)?;
            edges.push(Edge { when, set, to: *to });
        }
        if covered == Bdd::TRUE {
            Ok(edges)
        } else {
            Err("some observation has no edge".into())
        }
    }
}
