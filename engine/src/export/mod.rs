//! Other tools' formats.

mod dot;
mod mona;
