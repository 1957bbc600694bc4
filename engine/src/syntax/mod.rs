//! From text to formulas and back. Nothing here recurses, so no text can overflow the stack.

mod error;
mod expand;
mod lexer;
mod parser;
mod print;

pub use error::ReadError;
pub use lexer::{TokenKind, highlight};

pub(crate) use expand::Expander;
pub(crate) use parser::{Document, parse};

use serde::{Deserialize, Serialize};

/// How formulas are read. Tools disagree on `X` and on precedence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    #[default]
    Standard,
    /// Bare `X` is strong; `R`, `U` and `W` bind ever tighter and group to the left.
    Syft,
    /// Bare `X` is weak; `->` and `<->` share a level.
    Spot,
}

impl Dialect {
    pub fn from_name(name: &str) -> Option<Dialect> {
        match name {
            "standard" => Some(Dialect::Standard),
            "syft" => Some(Dialect::Syft),
            "spot" => Some(Dialect::Spot),
            _ => None,
        }
    }
}
