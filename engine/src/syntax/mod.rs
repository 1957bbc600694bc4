//! From text to formulas and back. Nothing here recurses, so no text can overflow the stack.

mod comparisons;
mod dialect;
mod document;
mod error;
mod expand;
mod expression;
mod foreign;
mod hiding;
mod lexer;
mod near_miss;
mod outline;
mod parser;
mod pasted;
mod print;
mod slips;
mod statements;
mod text;
mod tlsf;
mod words;

pub use dialect::Dialect;
pub use error::ReadError;
pub use expand::{Grid, Lookup, Scenery};
pub use lexer::TokenKind;
pub use outline::{Declaration, Declared, outline};
pub use text::highlight;

pub(crate) use dialect::Grammar;
pub(crate) use expand::{MAX_NODES, MAX_PROPOSITIONS, Names, expand};
pub(crate) use expression::MAX_NESTING;
pub(crate) use foreign::foreign_format;
pub(crate) use hiding::HIDDEN_COMMENT;
pub(crate) use lexer::comment_length;
pub(crate) use near_miss::{did_you_mean, nearest};
pub(crate) use pasted::plain_letters;
pub(crate) use print::{Printer, quoted};
pub(crate) use text::Text;
