//! The strategy file, `halflight-strategy/1`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Edge, Strategy};
use crate::bdd::{Bdd, Level, Manager};
use crate::budget::Budget;
use crate::phase::Phase;
use crate::spec::Player;
use crate::syntax::comment_length;

const FORMAT: &str = "halflight-strategy/1";
/// The work allowed for telling whether a state's edges cover every observation.
const ALLOWANCE: u64 = 20_000_000;

/// Why a text is not a strategy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StrategyFileError(String);

#[derive(Serialize, Deserialize)]
struct File<State> {
    format: String,
    #[serde(deserialize_with = "player_in_any_case")]
    first: Player,
    observable: Vec<String>,
    outputs: Vec<String>,
    initial: usize,
    states: Vec<State>,
}

fn player_in_any_case<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Player, D::Error> {
    Player::deserialize(
        String::deserialize(input)?
            .trim()
            .to_lowercase()
            .into_deserializer(),
    )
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
            .collect::<Vec<_>>();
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
        let text = without_comments(text);
        let file: File<&RawValue> = serde_json::from_str(&text)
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
        let (budget, mut states) = (Budget::new(), Vec::new());
        budget.enter(Phase::Check);
        let mut reader = Reader {
            file: &file,
            observable: positions(&file.observable),
            outputs: positions(&file.outputs),
            bdd: Manager::new(&budget),
        };
        let finished = budget.within(ALLOWANCE, || {
            Ok(file
                .states
                .iter()
                .try_for_each(|state| reader.edges(state).map(|edges| states.push(edges))))
        });
        if let Ok(Some(Err(problem))) = finished {
            return Err(StrategyFileError(format!(
                "state {}: {problem}",
                states.len()
            )));
        }
        Ok(Strategy {
            first: file.first,
            observable: file.observable,
            outputs: file.outputs,
            initial: file.initial,
            states,
        })
    }
}

/// JSON as a person may have typed it: comments and unusual blanks become spaces.
fn without_comments(text: &str) -> String {
    let (mut plain, mut rest, mut in_string) = (String::new(), text, false);
    while let Some(first) = rest.chars().next() {
        let blank = match first {
            _ if in_string => None,
            _ if first == '#' || rest.starts_with("//") => {
                Some(rest.find('\n').unwrap_or(rest.len()))
            }
            _ if rest.starts_with("/*") => Some(comment_length(rest, false).unwrap_or(rest.len())),
            _ => (first.is_whitespace() || first == '\u{feff}').then(|| first.len_utf8()),
        };
        let escaped = rest
            .strip_prefix('\\')
            .and_then(|after| after.chars().next())
            .map_or(0, char::len_utf8);
        let (piece, after) = rest.split_at(blank.unwrap_or(first.len_utf8() + escaped));
        plain.extend(piece.chars().map(|character| {
            if blank.is_some() && character != '\n' {
                ' '
            } else {
                character
            }
        }));
        (rest, in_string) = (after, in_string != (first == '"'));
    }
    plain
}

fn positions(names: &[String]) -> FxHashMap<&str, usize> {
    names
        .iter()
        .enumerate()
        .rev()
        .map(|(at, name)| (name.as_str(), at))
        .collect()
}

type Problem = Box<dyn std::error::Error>;

struct Reader<'a> {
    file: &'a File<&'a RawValue>,
    observable: FxHashMap<&'a str, usize>,
    outputs: FxHashMap<&'a str, usize>,
    bdd: Manager,
}

impl Reader<'_> {
    fn edges(&mut self, state: &RawValue) -> Result<Vec<Edge>, Problem> {
        // The position in serde's message counts from the state, not from the start of the file.
        let unplaced = |error: serde_json::Error| {
            error
                .to_string()
                .split(" at line ")
                .next()
                .unwrap_or_default()
                .to_owned()
        };
        let state: FileState = serde_json::from_str(state.get()).map_err(unplaced)?;
        let (mut covered, mut edges) = (Bdd::FALSE, Vec::<Edge>::new());
        for edge in &state.edges {
            let edge = self.edge(edge)?;
            if self.file.first == Player::System
                && edges.first().is_some_and(|first| first.set != edge.set)
            {
                return Err(
                    "the system moves first, so all edges must set the same outputs".into(),
                );
            }
            let cube = self.bdd.cube(
                &edge
                    .when
                    .iter()
                    .map(|&(at, value)| (at as Level, value))
                    .collect::<Vec<_>>(),
            )?;
            let overlap = self.bdd.and(covered, cube)?;
            if let Some(observation) = self.example(overlap, Bdd::TRUE) {
                return Err(format!("two edges match {observation}").into());
            }
            covered = self.bdd.or(covered, cube)?;
            edges.push(edge);
        }
        self.example(covered, Bdd::FALSE)
            .map_or(Ok(edges), |observation| {
                Err(format!("no edge matches {observation}").into())
            })
    }

    fn edge(&self, FileEdge { when, set, to }: &FileEdge) -> Result<Edge, Problem> {
        let observed = |(name, &value): (&String, &bool)| {
            self.observable
                .get(name.as_str())
                .map(|&at| (at, value))
                .ok_or_else(|| format!("`{name}` is not observable"))
        };
        let mut when: Vec<_> = when.iter().map(observed).collect::<Result<_, _>>()?;
        when.sort_unstable();
        if let Some(stranger) = set
            .keys()
            .find(|name| !self.outputs.contains_key(name.as_str()))
        {
            return Err(format!("`{stranger}` is not an output").into());
        }
        if let Some(to) = to.filter(|&to| to >= self.file.states.len()) {
            return Err(format!("an edge leads to state {to}, which does not exist").into());
        }
        let value = |name| {
            set.get(name)
                .copied()
                .ok_or_else(|| format!("an edge does not set `{name}`"))
        };
        Ok(Edge {
            when,
            set: self
                .file
                .outputs
                .iter()
                .map(value)
                .collect::<Result<_, _>>()?,
            to: *to,
        })
    }

    /// An observation for which `function` has this `value`, in words.
    fn example(&self, function: Bdd, value: Bdd) -> Option<String> {
        let literal = |&(level, value): &(Level, bool)| {
            format!(
                "{}{}",
                if value { "" } else { "!" },
                self.file.observable[level as usize]
            )
        };
        let literals: Vec<_> = self
            .bdd
            .path_to(function, value)?
            .iter()
            .map(literal)
            .collect();
        Some(if literals.is_empty() {
            "any observation".into()
        } else {
            format!("the observation {}", literals.join(" & "))
        })
    }
}
