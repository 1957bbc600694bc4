//! Pictures as plain data. The workers make them, and static/drawing lays them out.

use halflight_engine::Role;
pub use halflight_engine::workbench::words::subscripted;
use serde::Serialize;

/// Up to this many hidden propositions each have a line of the board to themselves.
pub const MAX_SEPARATE_FACTS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Scene {
    pub nodes: Vec<SceneNode>,
    pub edges: Vec<SceneEdge>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct SceneNode {
    pub id: String,
    pub rows: Vec<Row>,
    pub initial: bool,
    pub accepting: bool,
    /// CSS classes. With `aside` it is not a state, and with `inert` it cannot be clicked. With
    /// `open` it has edges that are not in the scene.
    pub class: String,
    /// Where there is not room for all, the highest tiers are left out.
    pub tier: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct SceneEdge {
    pub from: String,
    pub to: String,
    pub rows: Vec<Row>,
    /// CSS classes. With `brief`, a long label shows only its first cases until it is pointed at.
    pub class: String,
    /// No lower than those of its ends.
    pub tier: usize,
}

/// One line of a state or a label.
pub type Row = Vec<Item>;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Item {
    Text {
        text: String,
        class: String,
        /// What a click on it sends.
        #[serde(skip_serializing_if = "Option::is_none")]
        key: Option<String>,
    },
    Grid {
        cells: Vec<Vec<Cell>>,
        class: String,
        /// What it shows, for those who cannot see it.
        words: String,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Cell {
    pub text: String,
    pub class: String,
}

impl Cell {
    /// The class of a square that stands for one value.
    pub fn certainty(is_possible: bool, is_sure: bool) -> &'static str {
        match (is_possible, is_sure) {
            (false, _) => "off",
            (true, true) => "on",
            (true, false) => "maybe",
        }
    }
}

impl Item {
    pub fn text(text: impl Into<String>, class: &str) -> Item {
        Item::Text {
            text: text.into(),
            class: class.into(),
            key: None,
        }
    }
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the page's maps have string keys")
}

pub fn role_class(role: Role) -> &'static str {
    match role {
        Role::Observable => "observable",
        Role::Hidden => "hidden",
        Role::Output => "output",
    }
}

/// The CSS classes whose conditions hold.
pub fn classes(conditional: &[(bool, &str)]) -> String {
    let holding = conditional.iter().filter(|each| each.0);
    holding.map(|each| each.1).collect::<Vec<_>>().join(" ")
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
