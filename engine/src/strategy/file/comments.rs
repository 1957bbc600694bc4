//! Strategy files may be typed by hand.

use crate::syntax::comment_length;

/// JSON as a person may have typed it: comments and unusual blanks become spaces.
pub(super) fn without_comments(text: &str) -> String {
    let (mut plain, mut rest, mut in_string) = (String::new(), text, false);
    while let Some(first) = rest.chars().next() {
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
    plain
}
