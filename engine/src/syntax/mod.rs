//! From text to formulas and back. Nothing here recurses, so no text can overflow the stack.

mod dialect;
mod document;
mod error;
mod expand;
mod expression;
mod lexer;
mod print;
mod statements;
mod tlsf;

pub use dialect::Dialect;
pub use error::ReadError;
pub use lexer::{TokenKind, highlight};

pub(crate) use dialect::Grammar;
pub(crate) use document::{Document, parse};
pub(crate) use expand::{Expander, MAX_NODES, Names};
pub(crate) use expression::MAX_NESTING;
pub(crate) use lexer::comment_length;
pub(crate) use print::{Printer, quoted};
pub(crate) use tlsf::HIDDEN_COMMENT;
