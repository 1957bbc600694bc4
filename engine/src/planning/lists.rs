//! PDDL's nested lists. Letter case does not matter, so words are kept in lower case.

use std::fmt;

use super::PddlFile;
use crate::budget::Claim;
use crate::read::MAX_TEXT;
use crate::syntax::ReadError;

/// Everything that walks the lists is recursive, and a worker's stack is small.
const MAX_DEPTH: usize = 100;

/// A line of one of the two files.
#[derive(Clone, Copy)]
pub(super) struct Place {
    file: PddlFile,
    line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "line {} of the {}", self.line, self.file.name())
    }
}

impl Place {
    pub(super) fn error(self, message: impl fmt::Display) -> ReadError {
        ReadError::new(format!("{self}: {message}"))
    }
}

/// What a `?` means in the middle of a word.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InnerMark {
    /// `(at?p)` is `(at ?p)`, as in PDDL's grammar.
    StartsVariable,
    /// `at?p` is one name.
    IsLetter,
}

/// A word, or a list.
pub(super) struct Item {
    word: Option<String>,
    /// Empty for a word.
    pub(super) items: Vec<Item>,
    pub(super) place: Place,
}

/// Brackets and words, each with its line.
pub(super) fn tokens(text: &str, mark: InnerMark) -> impl Iterator<Item = (usize, &str)> {
    let lines = text
        .split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'));
    (1..).zip(lines).flat_map(move |(number, line)| {
        let is_space =
            |letter: char| letter.is_whitespace() || "\u{feff}\u{1a}\u{200b}".contains(letter);
        let mut rest = line.split(';').next().unwrap_or_default();
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(is_space);
            let ends_word = |&(at, letter): &(usize, char)| match letter {
                '?' if at > 0 && mark == InnerMark::StartsVariable => {
                    rest[at + 1..].starts_with(char::is_alphanumeric)
                }
                _ => is_space(letter) || "()".contains(letter),
            };
            let end = rest.char_indices().find(ends_word).map(|(at, _)| at);
            let (token, after) = rest.split_at(end.map_or(rest.len(), |end| end.max(1)));
            rest = after;
            (!token.is_empty()).then_some((number, token))
        })
    })
}

/// The sections of `(define (domain name) …)`, or of the same for a problem.
pub(super) fn sections(
    text: &str,
    file: PddlFile,
    mark: InnerMark,
    memory: &mut Claim,
) -> Result<Vec<Item>, ReadError> {
    let item = |word: Option<&str>, line| Item {
        word: word.map(str::to_lowercase),
        items: Vec::new(),
        place: Place { file, line },
    };
    if text.len() > MAX_TEXT {
        return Err(item(None, 1).error("the text is longer than the limit of 8 MiB"));
    }
    let mut open = vec![item(None, 1)];
    for (line, token) in tokens(text, mark) {
        memory.budget().spend(1)?;
        // Each item also becomes a node of the task.
        memory.grow(2 * size_of::<Item>() + token.len())?;
        let finished = match token {
            "(" if open.len() > MAX_DEPTH => {
                return Err(item(None, line).error(format!(
                    "brackets nest deeper than the limit of {MAX_DEPTH}"
                )));
            }
            "(" => {
                open.push(item(None, line));
                continue;
            }
            ")" if open.len() == 1 => return Err(item(None, line).error("this `)` closes nothing")),
            ")" => open.pop(),
            word if word.contains(char::is_control) => {
                return Err(item(None, line).error("a name on this line holds a control character"));
            }
            word => Some(item(Some(word), line)),
        };
        if let Some(list) = open.last_mut() {
            list.items.extend(finished);
        }
    }
    if let [_, .., innermost] = &open[..] {
        return Err(innermost.error("a `(` on this line is never closed"));
    }
    let is_wanted = |list: &Item| {
        list.head() == "define" && list.rest().first().map(Item::head) == Some(file.name())
    };
    let mut definitions = open.swap_remove(0).items;
    // What stands outside a definition would be ignored, and a bracket too many puts it there.
    if let Some(stray) = definitions
        .iter()
        .find(|list| !["define", "in-package"].contains(&list.head()))
    {
        return Err(stray.error("this stands outside `(define …)`"));
    }
    definitions.retain(is_wanted);
    match &mut definitions[..] {
        [only] => Ok(only.items.drain(1..).collect()),
        [] => Err(item(None, 1).error(format!("there is no `(define ({} …)`", file.name()))),
        [_, second, ..] => Err(second.error(format!("this is a second {}", file.name()))),
    }
}

impl Item {
    pub(super) fn word(&self) -> Option<&str> {
        self.word.as_deref()
    }

    pub(super) fn name(&self) -> Result<&str, ReadError> {
        self.word()
            .ok_or_else(|| self.error("a name belongs here, not a list"))
    }

    /// The word that starts a list, or nothing.
    pub(super) fn head(&self) -> &str {
        self.items.first().and_then(Item::word).unwrap_or_default()
    }

    pub(super) fn rest(&self) -> &[Item] {
        self.items.get(1..).unwrap_or_default()
    }

    pub(super) fn is_empty_list(&self) -> bool {
        self.word.is_none() && self.items.is_empty()
    }

    /// What follows the head, which has to be exactly `N` items.
    pub(super) fn operands<const N: usize>(&self) -> Result<&[Item; N], ReadError> {
        let count = self.rest().len();
        let items = if N == 1 { "item" } else { "items" };
        let wrong = |_| {
            self.error(format!(
                "`{}` takes {N} {items}, but has {count} here",
                self.head()
            ))
        };
        self.rest().try_into().map_err(wrong)
    }

    pub(super) fn error(&self, message: impl fmt::Display) -> ReadError {
        self.place.error(message)
    }
}
