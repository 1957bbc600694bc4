//! Errors that point at their cause.

use std::fmt;
use std::ops::Range;

use crate::budget::Stop;
use crate::clause::Fix;

/// How much of each end is left of a message that quotes a huge name.
const KEPT_LENGTH: usize = 150;

/// Why a text is not a specification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    pub message: String,
    pub hint: Option<String>,
    /// The bytes of the text at fault, if any are.
    pub span: Option<Range<usize>>,
    /// Where `span` starts, counting from 1; 0 without one.
    pub line: usize,
    pub column: usize,
    /// An edit that is likely to mend it.
    pub fix: Option<Box<Fix>>,
    /// Set if the budget ran out. The text itself may then be sound.
    pub stop: Option<Stop>,
}

impl From<Stop> for ReadError {
    fn from(stop: Stop) -> ReadError {
        ReadError {
            stop: Some(stop),
            ..ReadError::new(stop.to_string())
        }
    }
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> ReadError {
        let mut message = message.into();
        if message.len() > 2 * KEPT_LENGTH {
            let middle = message.floor_char_boundary(KEPT_LENGTH)
                ..message.ceil_char_boundary(message.len() - KEPT_LENGTH);
            message.replace_range(middle, "…");
        }
        ReadError {
            message,
            hint: None,
            span: None,
            line: 0,
            column: 0,
            fix: None,
            stop: None,
        }
    }

    pub(crate) fn at(span: &Range<usize>, message: impl Into<String>) -> ReadError {
        ReadError {
            span: Some(span.clone()),
            ..ReadError::new(message)
        }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> ReadError {
        ReadError {
            hint: Some(hint.into()),
            ..self
        }
    }

    /// Suggests writing `likely` in place of the text at fault, if anything is likely.
    pub(crate) fn suggest(self, likely: Option<impl Into<String>>) -> ReadError {
        let Some(replacement) = likely.map(Into::into) else {
            return self;
        };

        ReadError {
            hint: Some(format!("did you mean `{replacement}`?")),
            fix: self
                .span
                .clone()
                .map(|span| Box::new(Fix::writing(span, replacement))),
            ..self
        }
    }

    /// Offers an edit, which may lie elsewhere than the fault, and shows it unless there is a hint.
    pub(crate) fn fix(self, span: Range<usize>, replacement: impl Into<String>) -> ReadError {
        let fix = Fix::writing(span, replacement.into());
        ReadError {
            hint: self.hint.or_else(|| Some(fix.title.replacen('W', "w", 1))),
            fix: Some(Box::new(fix)),
            ..self
        }
    }

    pub(crate) fn located_in(mut self, text: &str) -> ReadError {
        if let Some(before) = self.span.as_ref().and_then(|span| text.get(..span.start)) {
            self.line = 1 + before.matches('\n').count();
            self.column = 1 + before
                .chars()
                .rev()
                .take_while(|&character| character != '\n')
                .count();
        }
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.line > 0 {
            write!(out, "line {}, column {}: ", self.line, self.column)?;
        }
        write!(out, "{}", self.message)?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(out, " ({hint})"))
    }
}

impl std::error::Error for ReadError {}
