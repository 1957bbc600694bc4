//! Strategy files may be typed by hand.

use crate::budget::{Budget, Budgeted};
use crate::syntax::comment_length;

/// JSON as a person may have typed it: comments and unusual blanks become spaces.
pub(super) fn without_comments(text: &str, budget: &Budget) -> Budgeted<String> {
    let (mut plain, mut rest, mut in_string) = (String::with_capacity(text.len()), text, false);
    loop {
        let is_ordinary = |byte: &u8| byte.is_ascii_graphic() && !b"#/\\\"".contains(byte);
        let (ordinary, after) = rest.split_at(rest.bytes().take_while(is_ordinary).count());
        budget.spend(1 + ordinary.len())?;
        plain += ordinary;
        rest = after;
        let Some(first) = rest.chars().next() else {
            return Ok(plain);
        };
        let blank = match first {
            _ if in_string => None,
            _ if first == '#' || rest.starts_with("//") => {
                Some(rest.find('\n').unwrap_or(rest.len()))
            }
            _ if rest.starts_with("/*") => Some(comment_length(rest, false).unwrap_or(rest.len())),
            _ => (first.is_whitespace() || first == '\u{feff}').then(|| first.len_utf8()),
        };
        let escaped = rest
            .strip_prefix('\\')
            .and_then(|after| after.chars().next())
            .map_or(0, char::len_utf8);
        let (piece, after) = rest.split_at(blank.unwrap_or(first.len_utf8() + escaped));
        plain.extend(piece.chars().map(|character| {
            if blank.is_some() && character != '\n' {
                ' '
            } else {
                character
            }
        }));
        (rest, in_string) = (after, in_string != (first == '"'));
    }
}
