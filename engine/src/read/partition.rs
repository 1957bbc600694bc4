//! Partition files, which give a formula's propositions their roles.

use crate::spec::Role;
use crate::syntax::ReadError;

pub(super) fn parse(part: &str) -> Result<Vec<(String, Role)>, ReadError> {
    let mut claims = Vec::new();
    for (number, line) in part.lines().enumerate() {
        let refuse = |problem: String| {
            ReadError::new(format!("line {} of the .part file {problem}", number + 1))
        };
        let mut words = words(line)
            .ok_or_else(|| refuse("has a quote that is never closed".into()))?
            .into_iter();
        let Some(heading) = words.next() else {
            continue;
        };
        let role = role_of(&heading).ok_or_else(|| {
            refuse(format!("starts with `{heading}`"))
                .hint("expected inputs, outputs or unobservables")
        })?;
        for name in words {
            if name.starts_with('.') && role_of(&name).is_some() {
                return Err(
                    refuse(format!("holds a second list, `{name}`")).hint("start it on a new line")
                );
            }
            claims.push((name, role));
        }
    }
    Ok(claims)
}

fn role_of(heading: &str) -> Option<Role> {
    match heading
        .to_lowercase()
        .trim_start_matches('.')
        .trim_end_matches('s')
    {
        "input" => Some(Role::Observable),
        "unobservable" => Some(Role::Hidden),
        "output" => Some(Role::Output),
        _ => None,
    }
}

/// The words before any comment. As in a formula, a quote within quotes is written twice.
fn words(mut rest: &str) -> Option<Vec<String>> {
    let separates =
        |character: char| character.is_whitespace() || ":,;\u{feff}\u{200b}".contains(character);
    let mut words = Vec::new();
    loop {
        rest = rest.trim_start_matches(separates);
        if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
            return Some(words);
        }
        let mut pieces = Vec::new();
        while let Some(inside) = rest.strip_prefix('"') {
            let (piece, after) = inside.split_once('"')?;
            pieces.push(piece);
            rest = after;
        }
        if pieces.is_empty() {
            let (word, after) = rest.split_at(
                rest.find(|next| separates(next) || next == '#')
                    .unwrap_or(rest.len()),
            );
            pieces.push(word);
            rest = after;
        }
        words.push(pieces.join("\""));
    }
}
