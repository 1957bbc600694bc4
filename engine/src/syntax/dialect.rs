//! Where tools disagree: the strength of `X`, precedence, and what counts as a name.

use serde::{Deserialize, Serialize};

/// How formulas are read.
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
    /// Bare `X` is weak; `U` and `R` bind more loosely than `|`.
    Lydia,
    /// Bare `X` is strong; `->` groups to the left, and a chain of `<->` says that all are equal.
    Ltlf2dfa,
}

impl Dialect {
    pub const ALL: &[Dialect] = &[
        Dialect::Standard,
        Dialect::Syft,
        Dialect::Spot,
        Dialect::Lydia,
        Dialect::Ltlf2dfa,
    ];

    /// The name used in flags and links.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Standard => "standard",
            Dialect::Syft => "syft",
            Dialect::Spot => "spot",
            Dialect::Lydia => "lydia",
            Dialect::Ltlf2dfa => "ltlf2dfa",
        }
    }

    pub fn from_name(name: &str) -> Option<Dialect> {
        Self::ALL
            .iter()
            .copied()
            .find(|dialect| dialect.name() == name)
    }

    pub(crate) fn has_weak_x(self) -> bool {
        matches!(self, Dialect::Spot | Dialect::Lydia)
    }
}

/// The rules of a text: those of a dialect, or those of TLSF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grammar {
    Plain(Dialect),
    Tlsf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    Left,
    Right,
    /// A chain is one operator with many operands.
    Flat,
}

/// How tightly `!`, `X` and the like bind; then big operators on sets; then those on numbers.
pub(super) const LOGICAL_PREFIX: u8 = 10;
pub(super) const SET_PREFIX: u8 = 16;
pub(super) const NUMERIC_PREFIX: u8 = 20;

impl Grammar {
    /// How tightly an infix operator binds, from 1 up, and how a chain of it groups.
    pub(super) fn infix(self, operator: &str) -> Option<(u8, Grouping)> {
        use Dialect::{Ltlf2dfa, Lydia, Spot, Syft};
        use Grammar::{Plain, Tlsf};
        use Grouping::{Flat, Left, Right};
        Some(match (self, operator) {
            (Tlsf, "~") => (1, Left),
            (Tlsf, "R") => (2, Left),
            (Tlsf, "U") => (3, Right),
            (Tlsf, "W") => (4, Right),
            (Tlsf, "->" | "<->") => (5, Right),
            (Tlsf, "|") => (6, Flat),
            (Tlsf, "&") => (7, Flat),
            (Tlsf, "IN") => (11, Left),
            (Tlsf, "CUP") => (13, Left),
            (Tlsf, "CAP") => (14, Left),
            (Tlsf, "SETMINUS") => (15, Right),
            (Tlsf, "/" | "%") => (18, Right),
            (Tlsf, "*") => (19, Left),
            (Tlsf | Plain(Lydia | Ltlf2dfa), "W" | "M" | "xor") => return None,
            (Plain(Lydia), "U") => (3, Left),
            (Plain(Lydia), "R") => (4, Left),
            (Plain(Ltlf2dfa), "<->") => (1, Flat),
            (Plain(Ltlf2dfa), "->") => (2, Left),
            (Plain(Ltlf2dfa), "R") => (9, Right),
            (Plain(Syft), "R") => (8, Left),
            (Plain(Syft), "U") => (9, Left),
            (Plain(Syft), "W") => (LOGICAL_PREFIX, Left),
            (Plain(Spot), "<->") | (_, "->") => (2, Right),
            (_, "<->") => (1, Left),
            (_, "|") => (5, Flat),
            (_, "xor") => (6, Left),
            (_, "&") => (7, Flat),
            (_, "U" | "R" | "W" | "M") => (8, Right),
            (_, "<" | "<=" | ">" | ">=" | "==" | "!=") => (12, Left),
            (_, "+" | "-") => (17, Left),
            (_, "*" | "/" | "%") => (18, Left),
            _ => return None,
        })
    }

    /// Whether `X[2]` and `F[1:3]` exist.
    pub(super) fn has_bounds(self) -> bool {
        matches!(self, Grammar::Tlsf | Grammar::Plain(Dialect::Spot))
    }
}
