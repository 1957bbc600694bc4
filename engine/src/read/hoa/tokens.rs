//! HOA's tokens, read one at a time.

use std::ops::Range;

use crate::syntax::{ReadError, comment_length};

/// Files from version 0.1 have their roles in a comment that starts like this. We read through it.
const ROLES_COMMENT: &str = "/* halflight-roles";

/// These are tokens even with no blank before or after them, as in `1--END--`.
const MARKERS: [&str; 3] = ["--BODY--", "--END--", "--ABORT--"];

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    /// The place of the next token, which is empty at the end.
    pub(super) span: Range<usize>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Tokens { text, span: 0..0 };
        tokens.take();
        tokens
    }

    /// A heading keeps its colon, and a string its quotes.
    pub(super) fn peek(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    pub(super) fn take(&mut self) -> &'a str {
        let (taken, mut rest) = (self.peek(), &self.text[self.span.end..]);
        loop {
            rest =
                rest.trim_start_matches(|blank: char| blank.is_whitespace() || blank == '\u{feff}');
            let skipped = match rest.get(..2) {
                _ if rest.starts_with(ROLES_COMMENT) => Some(ROLES_COMMENT.len()),
                Some("/*") => comment_length(rest, true),
                Some("*/") => Some(2),
                _ => None,
            };
            let Some(length) = skipped else { break };
            rest = &rest[length..];
        }
        let start = self.text.len() - rest.len();
        self.span = start..start + length(rest);
        taken
    }

    pub(super) fn accept(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        if found {
            self.take();
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        if self.accept(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    pub(super) fn expected(&self, what: &str) -> ReadError {
        let found: String = self.peek().chars().take(40).collect();
        let found = if found.is_empty() {
            "the text ends".into()
        } else {
            format!("found `{found}`")
        };
        ReadError::at(&self.span, format!("expected {what}, but {found}"))
    }

    pub(super) fn at_number(&self) -> bool {
        self.peek()
            .starts_with(|first: char| first.is_ascii_digit())
    }

    /// A number below `limit`.
    pub(super) fn number(&mut self, what: &str, limit: usize) -> Result<usize, ReadError> {
        let number = self
            .peek()
            .parse()
            .ok()
            .filter(|&number| number < limit)
            .ok_or_else(|| self.expected(what))?;
        self.take();
        Ok(number)
    }

    pub(super) fn string(&mut self) -> Option<String> {
        let mut characters = self.peek().strip_prefix('"')?.strip_suffix('"')?.chars();
        self.take();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next(),
            plain => Some(plain),
        });
        Some(unescaped.collect())
    }
}

fn length(rest: &str) -> usize {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || "_-@.".contains(letter);
    let mut characters = rest.char_indices();
    match characters.next() {
        None => 0,
        Some((_, '"')) => loop {
            match characters.next() {
                Some((_, '\\')) => _ = characters.next(),
                Some((at, '"')) => return at + 1,
                Some(_) => {}
                None => return 1,
            }
        },
        Some(_) if let Some(marker) = MARKERS.iter().find(|&it| rest.starts_with(it)) => {
            marker.len()
        }
        Some((_, first)) if is_word(first) => {
            // A number ends where its digits do, so `1State:` is two tokens.
            let ends_word = |&(at, letter): &(usize, char)| match letter {
                _ if first.is_ascii_digit() => !letter.is_ascii_digit() && letter != '.',
                '-' => MARKERS.iter().any(|it| rest[at..].starts_with(it)),
                _ => !is_word(letter) || letter == '@',
            };
            let end = characters.find(ends_word).map_or(rest.len(), |(at, _)| at);
            end + usize::from(rest[end..].starts_with(':'))
        }
        Some((_, other)) => other.len_utf8(),
    }
}
