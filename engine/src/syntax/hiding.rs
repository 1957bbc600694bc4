//! The comment that hides inputs of a TLSF file. Overlooking one would flip a verdict in silence, so
//! whatever resembles it either takes effect or is reported.

use super::dialect::Grammar;
use super::document::Document;
use super::near_miss::nearest;

/// TLSF has no hidden inputs, so our exports list them after this, where other tools see a comment.
pub(crate) const HIDDEN_COMMENT: &str = "//#unobservable:";

/// The names that comments hide. `is_known` tells whether the text has such a name.
pub(super) fn hidden_by_comments<'a>(
    document: &Document<'a>,
    is_known: impl Fn(&str) -> bool,
    notes: &mut Vec<String>,
) -> Vec<&'a str> {
    let mut hidden = Vec::new();
    let comments = document.comments.iter();
    for line in comments.flat_map(|span| document.text[span.clone()].lines().map(str::trim)) {
        let Some((is_directive, names)) = resembling(line) else {
            continue;
        };
        let is_marked = line.starts_with(HIDDEN_COMMENT)
            || (is_directive && line.contains('#') && !line.starts_with("# "));
        let all_known = !names.is_empty() && names.iter().all(|name| is_known(name));
        let shown: String = line.chars().take(80).collect();
        if document.grammar != Grammar::Tlsf {
            if is_marked || (is_directive && all_known) {
                notes.push(format!(
                    "The comment `{shown}` hides nothing outside a TLSF file. Write `hidden {}`.",
                    names.join(", ")
                ));
            }
        } else if is_marked || (is_directive && all_known) {
            if !line.starts_with(HIDDEN_COMMENT) {
                notes.push(format!(
                    "The comment `{shown}` was read as `{HIDDEN_COMMENT}`, and hides those inputs."
                ));
            }
            hidden.extend(names);
        } else if all_known || (line.contains(':') && names.len() <= 3) || line.contains('#') {
            notes.push(format!(
                "The comment `{shown}` hides nothing. To hide inputs, list them after `{HIDDEN_COMMENT}`."
            ));
        }
    }
    hidden
}

/// If a comment starts with a word for hiding: whether that is meant for a tool, and what follows it.
fn resembling(line: &str) -> Option<(bool, Vec<&str>)> {
    let body = line
        .trim_end_matches("*/")
        .trim_start_matches(|mark: char| mark.is_whitespace() || "/*#.@".contains(mark));
    let length = body
        .find(|letter: char| !letter.is_alphabetic())
        .unwrap_or(body.len());
    let (word, mut rest) = (body[..length].to_lowercase(), &body[length..]);
    let is_unobservable = word == "unobservable" || nearest(&word, ["unobservable"]).is_some();
    if word.starts_with("obs") || !(is_unobservable || ["hidden", "hide"].contains(&&*word)) {
        return None;
    }
    // As in "unobservable inputs:".
    if let Some((noun, names)) = rest.split_once(':')
        && ["in", "var", "sig"].iter().any(|start| {
            noun.trim_matches([' ', '-', '_'])
                .to_lowercase()
                .starts_with(start)
        })
    {
        rest = names;
    }
    let names = rest.split(|mark: char| mark.is_whitespace() || ":=,;".contains(mark));
    let is_directive = is_unobservable || line.contains('#') && line.starts_with('/');
    Some((
        is_directive,
        names.filter(|name| !name.is_empty()).collect(),
    ))
}
