//! Splitting text into tokens. It never fails: what it cannot read becomes an invalid token.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Dialect;

/// How an editor should colour a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TokenKind {
    Name,
    Number,
    Keyword,
    Temporal,
    Operator,
    Comment,
    Invalid,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: TokenKind,
    /// The usual spelling of an operator or keyword; a name without its quotes.
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
}

/// Each operator's spellings, the usual one first. A longer spelling precedes its prefixes.
const SYMBOLS: &[&[&str]] = &[
    &["<->", "<=>", "↔"],
    &["->", "=>", "→"],
    &["X[!]", "○"],
    &["F", "<>", "◇"],
    &["G", "[]", "□"],
    &["&", "&&", "/\\", "∧"],
    &["|", "||", "\\/", "∨"],
    &["xor", "^", "⊕"],
    &["<="],
    &[">="],
    &["=="],
    &["!="],
    &["!", "~", "¬"],
    &["true", "⊤"],
    &["false", "⊥"],
    &["<"],
    &[">"],
    &["="],
    &["+"],
    &["-"],
    &["*"],
    &["/"],
    &["%"],
    &["("],
    &[")"],
    &["["],
    &["]"],
    &[","],
    &[";"],
];
const TEMPORAL: &[&str] = &["X", "X[!]", "N", "F", "G", "U", "R", "W", "M", "last"];
const KEYWORDS: &[&str] = &[
    "halflight",
    "parameter",
    "define",
    "inputs",
    "hidden",
    "outputs",
    "first",
    "assume",
    "guarantee",
];

/// The tokens of a text in the standard dialect, as byte ranges.
pub fn highlight(text: &str) -> Vec<(Range<usize>, TokenKind)> {
    tokens(text, Dialect::Standard)
        .into_iter()
        .map(|token| (token.span, token.kind))
        .collect()
}

pub(super) fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(super) fn tokens(text: &str, dialect: Dialect) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let (mut at, mut starts_statement) = (0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() || first == '\u{feff}' {
            starts_statement |= first == '\n';
            at += first.len_utf8();
            continue;
        }
        let (kind, spelling, length) = if first == '#' || rest.starts_with("//") {
            (
                TokenKind::Comment,
                "",
                rest.find('\n').unwrap_or(rest.len()),
            )
        } else if let Some(inside) = rest.strip_prefix("/*") {
            inside
                .find("*/")
                .map_or((TokenKind::Invalid, "/*", rest.len()), |end| {
                    (TokenKind::Comment, "", end + 4)
                })
        } else if let Some(inside) = rest.strip_prefix('"') {
            match inside
                .find(['"', '\n'])
                .filter(|&end| end > 0 && inside[end..].starts_with('"'))
            {
                Some(end) => (TokenKind::Name, &inside[..end], end + 2),
                None => (TokenKind::Invalid, "\"", 1),
            }
        } else if is_word(first) && !rest.starts_with("X[!]") {
            word(rest, dialect, starts_statement)
        } else {
            let spelled = SYMBOLS.iter().find_map(|spellings| {
                let longest = spellings
                    .iter()
                    .filter(|spelling| rest.starts_with(**spelling))
                    .map(|spelling| spelling.len())
                    .max()?;
                Some((operator_kind(spellings[0]), spellings[0], longest))
            });
            spelled.unwrap_or((
                TokenKind::Invalid,
                &rest[..first.len_utf8()],
                first.len_utf8(),
            ))
        };
        if kind != TokenKind::Comment {
            starts_statement = spelling == ";";
        }
        tokens.push(Token {
            kind,
            text: spelling,
            span: at..at + length,
        });
        at += length;
    }
    tokens
}

fn operator_kind(spelling: &str) -> TokenKind {
    if TEMPORAL.contains(&spelling) {
        TokenKind::Temporal
    } else {
        TokenKind::Operator
    }
}

fn word(rest: &str, dialect: Dialect, starts_statement: bool) -> (TokenKind, &str, usize) {
    // A long run of F, G and X is split one letter at a time, so look no further than needed.
    let prefix = rest
        .bytes()
        .take(64)
        .take_while(|letter| b"FGX".contains(letter))
        .count();
    let splits = match rest[prefix..].chars().next().filter(|&next| is_word(next)) {
        Some(next) if prefix < 64 => {
            dialect == Dialect::Spot && (prefix > 1 || !next.is_ascii_digit()) && !is_constant(rest)
        }
        _ => true,
    };
    if prefix > 0 && splits {
        return (TokenKind::Temporal, &rest[..1], 1);
    }
    let word = &rest[..rest
        .find(|character| !is_word(character))
        .unwrap_or(rest.len())];
    // A keyword is one only where no formula could go on, so `hidden & x` still names a proposition.
    let after = rest[word.len()..].trim_start_matches([' ', '\t', '\u{a0}']);
    let opens = after.starts_with(|next| is_word(next) || "\"(!~¬◇□○".contains(next))
        || ["&&[", "||[", "<>", "[]"]
            .iter()
            .any(|start| after.starts_with(start));
    let infix = ["U ", "R ", "W ", "M ", "xor "]
        .iter()
        .any(|operator| after.starts_with(operator));
    let (kind, spelling) = match word {
        _ if starts_statement && KEYWORDS.contains(&word) && opens && !infix => {
            (TokenKind::Keyword, word)
        }
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => (TokenKind::Number, word),
        _ if word.eq_ignore_ascii_case("true") => (TokenKind::Operator, "true"),
        _ if word.eq_ignore_ascii_case("false") => (TokenKind::Operator, "false"),
        "WX" => (TokenKind::Temporal, "N"),
        "V" if dialect != Dialect::Standard => (TokenKind::Temporal, "R"),
        "N" if dialect == Dialect::Spot => (TokenKind::Name, word),
        "xor" | "exactly_one" | "at_most_one" => (TokenKind::Operator, word),
        _ if TEMPORAL.contains(&word) => (TokenKind::Temporal, word),
        _ => (TokenKind::Name, word),
    };
    (kind, spelling, word.len())
}

fn is_constant(rest: &str) -> bool {
    rest.split(|character| !is_word(character))
        .next()
        .is_some_and(|word| word.eq_ignore_ascii_case("false"))
}
