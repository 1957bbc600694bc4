//! Habits from other languages that stop the parser, each with what to write instead.

use super::error::ReadError;
use super::lexer::{Token, TokenKind};
use super::parser::Parser;

/// Each line is a keyword, and the words that other languages start such a statement with.
#[rustfmt::skip]
const SYNONYMS: &[(&str, &[&str])] = &[
    ("parameter", &["const", "constant", "param", "parameters"]),
    ("define", &["def", "let", "type", "enum", "macro", "function", "formula", "table"]),
    ("inputs", &["observable", "observables", "observe", "observed", "sensor", "sensors", "env", "environment", "uncontrollable"]),
    ("hidden", &["unobservable", "unobservables", "secret", "var", "vars", "variable", "state"]),
    ("outputs", &["action", "actions", "move", "moves", "control", "controllable", "sys", "system"]),
    ("assume", &["assumption", "assumptions", "given"]),
    ("guarantee", &["goal", "objective", "win", "spec", "assert", "ensure", "require"]),
    ("rule", &["constraint", "invariant"]),
    ("init", &["initially", "initial", "start"]),
    ("fixed", &["frozen", "static", "unchanged"]),
];

impl<'a> Parser<'a> {
    /// The token at an offset from the one at hand.
    fn near(&self, offset: isize) -> Option<&Token<'a>> {
        self.tokens.get(self.at.checked_add_signed(offset)?)
    }

    /// The spellings of the tokens from two before the one at hand to two after it.
    fn surroundings(&self) -> [&'a str; 5] {
        [-2, -1, 0, 1, 2].map(|offset| {
            self.near(offset)
                .filter(|token| !token.is_quoted)
                .map_or("", |token| token.text)
        })
    }

    /// The bytes from one token to another, by their offsets.
    fn between(&self, first: isize, last: isize) -> Option<std::ops::Range<usize>> {
        Some(self.near(first)?.span.start..self.near(last)?.span.end)
    }

    fn is_number(&self, offset: isize) -> bool {
        self.near(offset)
            .is_some_and(|token| token.kind == TokenKind::Number)
    }

    /// A better error than `plain`, for where an operand is missing.
    pub(super) fn slip_for_operand(&self, plain: &ReadError) -> Option<ReadError> {
        let (error, text) = (|hint: &str| plain.clone().hint(hint), self.document.text);
        let rest = &text[self.peek()?.span.start..];
        let line = rest.lines().next().unwrap_or_default();
        let whole = |length: usize| text.len() - rest.len()..text.len() - rest.len() + length;
        Some(match self.surroundings() {
            _ if let Some(comment) = self.foreign_comment(plain) => comment,
            [name, sign @ ("+" | "-" | "*"), "=", ..] if self.assigns => {
                error("an `update` gives the whole new value")
                    .fix(self.between(-1, 0)?, format!("= {name} {sign}"))
            }
            [_, "/", "=", ..] => plain.clone().fix(self.between(-1, 0)?, "!="),
            [_, "==" | "!=", "=", ..] => {
                plain.clone().fix(self.between(-1, 0)?, self.near(-1)?.text)
            }
            [_, "=", "<", ..] => plain.clone().fix(self.between(-1, 0)?, "<="),
            [_, "*", "*", ..] => {
                error("there are no powers; write the number out, or look it up in a table")
            }
            [_, "F" | "G", "<=", bound, _] => plain
                .clone()
                .fix(self.between(0, 1)?, format!("[0:{bound}]")),
            ["F" | "G" | "U", "[", "<=" | ":" | "..", ..] => {
                error("give both bounds, as in `F[0:3]`").fix(self.between(0, 0)?, "0:")
            }
            [_, _, "'", ..]
                if let Some((name, _)) =
                    line.strip_prefix('\'').and_then(|it| it.split_once('\'')) =>
            {
                error("a name or a letter goes in double quotes, and a prime after its variable")
                    .fix(whole(name.len() + 2), format!("\"{name}\""))
            }
            [_, _, "|", ..]
                if let Some((term, _)) =
                    line.strip_prefix('|').and_then(|it| it.split_once('|'))
                    && term.contains('-')
                    && !term.contains('>') =>
            {
                plain
                    .clone()
                    .fix(whole(term.len() + 2), format!("abs({term})"))
            }
            _ => return None,
        })
    }

    /// A better error than `plain`, for where something other than an operator follows an operand.
    pub(super) fn slip_for_operator(&self, plain: &ReadError) -> Option<ReadError> {
        let error = |hint: &str| plain.clone().hint(hint);
        Some(match self.surroundings() {
            _ if let Some(comment) = self.foreign_comment(plain) => comment,
            _ if let Some(keyword) = self.foreign_keyword() => keyword,
            [_, _, ".", ..] if self.is_number(-1) && self.is_number(1) => {
                ReadError::at(&self.between(-1, 1)?, "all numbers here are whole numbers").hint("count in smaller units, such as halves or tenths")
            }
            [_, "..", ".", ..] | [_, _, "to", ..] if self.is_number(-1) => plain.clone().fix(self.between(0, 0)?, ".."),
            [name, ")", ":=", ..] if matches!(self.near(-4)?.text, "X" | "N") => plain.clone().fix(self.between(-4, 0)?, format!("update {name} =")),
            [name, "'", ":=", ..] if self.near(-2)?.starts_line => plain.clone().fix(self.between(-2, 0)?, format!("update {name} =")),
            [_, _, ":=", ..] => error("`update x = t` gives `x` its next value, and `==` compares"),
            [_, _, "F", ..] if self.document.text[self.between(0, 0)?] == *"<>" => plain.clone().fix(self.between(0, 0)?, "!="),
            [_, _, "is", "not", _] | [_, _, "is", "!", _] => plain.clone().fix(self.between(0, 1)?, "!="),
            [_, _, "is" | "equals", ..] => plain.clone().fix(self.between(0, 0)?, "=="),
            [_, _, "elif" | "elsif" | "elseif", ..] => plain.clone().fix(self.between(0, 0)?, "else if"),
            [_, _, "endif" | "fi", ..] => error("an `if` needs no word at its end").fix(self.between(0, 0)?, ""),
            [_, "case" | "switch" | "match", ..] => {
                ReadError::at(&self.between(-1, -1)?, "there is no `case`").hint("write `if a then 1 else if b then 2 else 3`, or look the value up: `{up: 1, down: -1}[move]`")
            }
            [_, _, "for", ..] | [_, "for", ..] => error("a range comes first: `forall i in 0..n-1: a[i]`, `count[0 <= i < n] a[i]`, `update[0 <= i < n] a[i] = t`"),
            [_, _, "if" | "when", ..] if !self.peek()?.starts_line => error("the condition comes first: `if c then a else b`, or `c -> f`"),
            _ if self.peek()?.is_quoted && self.near(-1)?.is_quoted && self.computes => {
    let end = self.near(-1)?.span.end;
    error("commas separate the rows of a table").fix(end..end, ",")
}
[_, _, ",", ..] if !self.computes => error("join formulas with `&`").fix(self.between(0, 0)?, " &"),
            _ => return None,
        })
    }

    /// `{up down}`: two names or numbers side by side in a list that `closer` ends.
    pub(super) fn missing_comma(&self, closer: &str) -> Option<ReadError> {
        let is_item = |offset| {
            let kind = self.near(offset).map(|token| token.kind);
            matches!(kind, Some(TokenKind::Name | TokenKind::Number))
        };
        let error = self.expected(&format!("`,` or `{closer}`"));
        let end = self.near(-1)?.span.end;
        (is_item(-1) && is_item(0) && self.slip_for_operator(&error).is_none()).then(|| {
            let error = error.hint("a comma belongs between two items");
            error.fix(end..end, ",")
        })
    }

    /// A statement that starts with another language's keyword, at the token at hand or just before it.
    fn foreign_keyword(&self) -> Option<ReadError> {
        let is_on_one_line =
            |offset: isize| self.near(offset + 1).is_some_and(|next| !next.starts_line);
        let starts = |&offset: &isize| {
            self.near(offset)
                .is_some_and(|it| it.starts_line && !it.is_quoted)
                && is_on_one_line(offset)
        };
        let offset = [0, -1].into_iter().find(starts)?;
        let token = self.near(offset)?;
        let is_spelled = |words: &[&str]| {
            words
                .iter()
                .any(|word| word.eq_ignore_ascii_case(token.text))
        };
        let keyword = match SYNONYMS.iter().find(|(_, words)| is_spelled(words))?.0 {
            "parameter" if matches!(self.near(offset + 3)?.text, "[" | "{") => "define",
            keyword => keyword,
        };
        let error = ReadError::at(
            &token.span,
            format!("`{}` is not a keyword or an operator", token.text),
        );
        Some(error.suggest(Some(keyword)))
    }

    /// A comment that starts with `--` or `%`, on the line at hand. The fix mends all such lines.
    fn foreign_comment(&self, plain: &ReadError) -> Option<ReadError> {
        let (text, here) = (self.document.text, self.peek()?.span.start);
        let start = text[..here].rfind('\n').map_or(0, |end| end + 1);
        let mark = |line: &str| {
            let code = line.trim_start();
            let opener = ["--", "%"]
                .into_iter()
                .find(|opener| code.starts_with(opener) && !code.starts_with("-->"));
            opener
                .map(|opener| (line.len() - code.len(), opener.len()))
                .or_else(|| Some((line.find(" -- ")? + 1, 2)))
        };
        mark(text[start..].lines().next()?).filter(|(at, _)| start + at <= here)?;
        let mended = |line: &str| match mark(line) {
            Some((at, length)) => [&line[..at], "#", &line[at + length..]].concat(),
            None => line.to_owned(),
        };
        let mut error = plain.clone().hint("a comment starts with `#` or `//`").fix(
            0..text.len(),
            text.split_inclusive('\n').map(mended).collect::<String>(),
        );
        error.fix.as_mut()?.title = "Start the comments with `#`".into();
        Some(error)
    }
}
