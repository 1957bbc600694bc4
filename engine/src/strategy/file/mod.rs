//! The strategy file: `halflight-strategy/1` over propositions, and version 2 over typed variables.

mod comments;
mod reader;

use std::collections::BTreeMap;

use serde::de::{IgnoredAny, IntoDeserializer};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Strategy, Transition, Values};
use crate::budget::{Budget, Stop};
use crate::phase::Phase;
use crate::variable::{Domain, Player, Value, Variable};

const PROPOSITIONAL: &str = "halflight-strategy/1";
const TYPED: &str = "halflight-strategy/2";

/// Why a text is not a strategy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct StrategyFileError {
    message: String,
    stop: Option<Stop>,
}

impl StrategyFileError {
    /// Set if the budget ran out. The file itself may then be sound.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl From<String> for StrategyFileError {
    fn from(message: String) -> Self {
        StrategyFileError {
            message,
            stop: None,
        }
    }
}

impl From<Stop> for StrategyFileError {
    fn from(stop: Stop) -> Self {
        StrategyFileError {
            message: stop.to_string(),
            stop: Some(stop),
        }
    }
}

/// The parts of a [`File`] that can take much memory. Reading this outline takes none.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct Outline<'a> {
    #[serde(borrow)]
    observable: Option<&'a RawValue>,
    outputs: Option<&'a RawValue>,
    types: Option<&'a RawValue>,
    #[serde(default)]
    states: Vec<IgnoredAny>,
}

impl Outline<'_> {
    fn room(&self) -> usize {
        let lists = [self.observable, self.outputs, self.types];
        let states = self.states.len() * size_of::<(&RawValue, Vec<Transition>)>();
        lists
            .into_iter()
            .flatten()
            .map(room_for)
            .fold(states, usize::saturating_add)
    }
}

/// About how much memory it takes to parse a piece of JSON. Commas separate its items.
fn room_for(json: &RawValue) -> usize {
    const BYTES_PER_ITEM: usize = 128;
    let items = json.get().bytes().filter(|&byte| byte == b',').count();
    items
        .saturating_mul(BYTES_PER_ITEM)
        .saturating_add(json.get().len())
}

#[derive(Serialize, Deserialize)]
struct File<State> {
    format: String,
    #[serde(deserialize_with = "player_in_any_case")]
    first: Player,
    observable: Vec<String>,
    outputs: Vec<String>,
    /// A name that is not here is a proposition.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    types: BTreeMap<String, Values>,
    initial: usize,
    states: Vec<State>,
}

fn player_in_any_case<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Player, D::Error> {
    let name = String::deserialize(input)?.trim().to_lowercase();
    Player::deserialize(name.into_deserializer())
}

#[derive(Serialize, Deserialize)]
struct FileState {
    edges: Vec<FileEdge>,
}

#[derive(Serialize, Deserialize)]
struct FileEdge {
    when: BTreeMap<String, Values>,
    set: BTreeMap<String, Value>,
    to: Option<usize>,
}

fn by_name<T>(values: Vec<(&Variable, T)>) -> BTreeMap<String, T> {
    let named = |(variable, value): (&Variable, T)| (variable.name.clone(), value);
    values.into_iter().map(named).collect()
}

fn type_of(variable: &Variable) -> Option<(String, Values)> {
    let values = match &variable.domain {
        Domain::Boolean => return None,
        &Domain::Range(from, to) => Values::Between { from, to },
        Domain::Numbers(numbers) => {
            Values::List(numbers.iter().copied().map(Value::Number).collect())
        }
        Domain::Named(names) => Values::List(names.iter().cloned().map(Value::Name).collect()),
    };
    Some((variable.name.clone(), values))
}

impl Strategy {
    /// The strategy file. It is version 1 unless the strategy reads or sets a typed variable.
    pub fn to_json(&self) -> String {
        let signature = self.signature();
        let edge = |edge: &Transition| {
            let edge = signature.valued(edge)?;
            Some(FileEdge {
                when: by_name(edge.when),
                set: by_name(edge.set),
                to: edge.to,
            })
        };
        // Each state is written out at once, as its maps take many times the room of its text.
        let state = |edges: &Vec<Transition>| {
            let edges = edges.iter().filter_map(edge).collect();
            serde_json::value::to_raw_value(&FileState { edges }).expect("a state is plain data")
        };
        let names =
            |variables: &[Variable]| variables.iter().map(|known| known.name.clone()).collect();
        let variables = signature.observable.iter().chain(&signature.outputs);
        let types: BTreeMap<_, _> = variables.filter_map(type_of).collect();
        let file = File {
            format: if types.is_empty() {
                PROPOSITIONAL
            } else {
                TYPED
            }
            .into(),
            first: self.first,
            observable: names(&signature.observable),
            outputs: names(&signature.outputs),
            types,
            initial: self.initial,
            states: self.states.iter().map(state).collect(),
        };
        serde_json::to_string(&file).expect("a strategy is plain data")
    }

    /// Reads a strategy file, and refuses one that is not a complete, deterministic machine.
    pub fn from_json(text: &str) -> Result<Strategy, StrategyFileError> {
        Strategy::from_json_within(text, &Budget::unlimited())
    }

    /// As [`Strategy::from_json`], but gives up with [`StrategyFileError::stop`] set if the budget
    /// runs out.
    pub fn from_json_within(text: &str, budget: &Budget) -> Result<Strategy, StrategyFileError> {
        budget.enter(Phase::Reading);
        let mut memory = budget.claim();
        memory.grow(2 * text.len())?;
        let text = comments::without_comments(text, budget)?;
        let malformed = |error| format!("not a strategy file: {error}");
        let outline: Outline = serde_json::from_str(&text).map_err(malformed)?;
        memory.grow(outline.room())?;
        let file: File<&RawValue> = serde_json::from_str(&text).map_err(malformed)?;
        match file.format.as_str() {
            PROPOSITIONAL | TYPED if file.initial >= file.states.len() => {
                Err(format!("the initial state {} does not exist", file.initial).into())
            }
            PROPOSITIONAL | TYPED => reader::read(&file, budget),
            other => {
                Err(format!("the format is `{other}`, not `{PROPOSITIONAL}` or `{TYPED}`").into())
            }
        }
    }
}
