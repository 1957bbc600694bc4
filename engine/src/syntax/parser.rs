//! A cursor over tokens, which builds a document and says what it expected.

use std::ops::Range;

use super::document::{Document, Expr, ExprId, Section, Statement};
use super::error::ReadError;
use super::foreign::foreign_operator;
use super::lexer::{KEYWORDS, Token, TokenKind};
use super::near_miss::nearest;
use super::print::quoted;
use super::words::{STATEMENTS, operator_words};
use crate::budget::Budget;

pub(super) struct Parser<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) at: usize,
    /// Whether the statement may be arithmetic. Elsewhere Spot's `+` and `*` are "or" and "and".
    pub(super) computes: bool,
    /// Whether the statement gives something a value, so that `:=` may stand for `=`.
    pub(super) assigns: bool,
    pub(super) document: Document<'a>,
    pub(super) budget: Budget,
}

impl<'a> Parser<'a> {
    pub(super) fn new(tokens: Vec<Token<'a>>, document: Document<'a>, budget: &Budget) -> Self {
        Parser {
            tokens,
            at: 0,
            computes: false,
            assigns: false,
            document,
            budget: budget.clone(),
        }
    }

    pub(super) fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.at)
    }

    /// The next token's spelling, unless it is a name, which may be spelled like anything.
    pub(super) fn symbol(&self) -> &'a str {
        self.peek()
            .filter(|token| !matches!(token.kind, TokenKind::Name | TokenKind::Invalid))
            .map_or("", |token| match token.text {
                ":=" if self.assigns => "=",
                symbol => symbol,
            })
    }

    pub(super) fn accept(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == symbol;
        self.at += usize::from(found);
        found
    }

    /// Takes the next token if it is this word, in any case.
    pub(super) fn accept_word(&mut self, word: &str) -> bool {
        let found = self
            .peek()
            .is_some_and(|token| token.text.eq_ignore_ascii_case(word));
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Result<(), ReadError> {
        if self.accept(symbol) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{symbol}`")))
        }
    }

    pub(super) fn expected(&self, what: &str) -> ReadError {
        let Some(token) = self.peek() else {
            return ReadError::at(
                &self.tokens[self.at - 1].span,
                format!("expected {what} after this, but the text ends"),
            );
        };
        let found: String = self.document.text[token.span.clone()]
            .chars()
            .take(40)
            .collect();
        let error = ReadError::at(
            &token.span,
            format!(
                "expected {what}, but found `{}`",
                found.replace(char::is_control, "\u{fffd}")
            ),
        );
        match (token.kind, token.text) {
            (TokenKind::Invalid, opener @ ("/*" | "\"")) => {
                ReadError::at(&token.span, format!("this `{opener}` is never closed"))
            }
            (TokenKind::Invalid, "\\") => error.hint("Halflight does not know this LaTeX command"),

            (TokenKind::Invalid, word) if word.starts_with(char::is_alphabetic) => {
                error.hint("names are lower case in this dialect")
            }
            _ => error,
        }
    }

    /// As [`Parser::expected`], suggesting whichever of the words the next token resembles.
    pub(super) fn expected_among<'w>(
        &self,
        what: &str,
        words: impl IntoIterator<Item = &'w str>,
    ) -> ReadError {
        let likely = self.peek().and_then(|token| nearest(token.text, words));
        self.expected(what).suggest(likely)
    }

    pub(super) fn missing_operand(&self) -> ReadError {
        let error = self.expected("a formula");
        if let Some(slip) = self.slip_for_operand(&error) {
            return slip;
        }
        let before = self.tokens[..self.at].last();
        let follows_temporal = before.is_some_and(|token| token.kind == TokenKind::Temporal);
        match self.peek() {
            _ if error.hint.is_some() => error,
            Some(token) if token.text == "[" && token.touches && follows_temporal => {
                error.hint("only prefix operators, `U` and `S` take bounds, as in `F[0:2] a`")
            }
            Some(token) if let Some(logic) = foreign_operator(token.text) => error.hint(logic),
            _ => error.hint("an operator needs an operand on its right"),
        }
    }

    /// Something else follows an operand. The fault is often in the word before it.
    pub(super) fn missing_operator(&self, what: &str) -> ReadError {
        let (before, token) = (&self.tokens[self.at - 1], &self.tokens[self.at]);
        let expected = self.expected(what);
        if let Some(slip) = self.slip_for_operator(&expected) {
            return slip;
        }
        if let Some(slip) = self.keyword_after_quantifier(token) {
            return slip;
        }
        let unknown_word = |likely| {
            ReadError::at(
                &before.span,
                format!("`{}` is not a keyword or an operator", before.text),
            )
            .suggest(Some(likely))
        };
        let keywords = KEYWORDS
            .iter()
            .chain(&STATEMENTS)
            .copied()
            .filter(|_| before.starts_line);
        let is_word = |token: &Token| token.kind == TokenKind::Name && !token.is_quoted;
        match self.symbol() {
            _ if is_word(before)
                && !token.starts_line
                && let Some(likely) = nearest(before.text, keywords.chain(operator_words())) =>
            {
                unknown_word(likely)
            }
            _ if is_word(token)
                && let Some(likely) = nearest(
                    token.text,
                    KEYWORDS
                        .iter()
                        .chain(&STATEMENTS)
                        .copied()
                        .filter(|_| token.starts_line)
                        .chain(operator_words()),
                ) =>
            {
                expected.suggest(Some(likely))
            }
            "W" | "M" | "xor" => expected.hint("this dialect does not have it"),
            "else" | "then" => expected.hint("it needs an `if` before it"),
            _ if token.kind == TokenKind::Invalid && expected.hint.is_some() => expected,
            _ if token.touches && is_word(before) && token.kind == TokenKind::Invalid => {
                let rest = &self.document.text[before.span.start..];
                let name = rest
                    .split(|mark: char| mark.is_whitespace() || "(),;&|".contains(mark))
                    .next()
                    .unwrap_or_default();
                expected.hint(format!(
                    "if this is part of a name, write it in quotes: `{}`",
                    quoted(&name.chars().take(40).collect::<String>())
                ))
            }
            _ if token.starts_line => {
                expected.hint("two formulas on two lines: join them with `&`, or start the second with `assume`, `guarantee` or `rule`")
            }
            _ => expected.hint("the operators are `&` `|` `->` `<->` `xor` `U` `R` `W` `M` `S`"),
        }
    }

    /// `forall i in 0..2: assume f`, where the statement's keyword belongs in front.
    fn keyword_after_quantifier(&self, token: &Token) -> Option<ReadError> {
        let start = token.span.start;
        let line = self.document.text[start..]
            .lines()
            .next()
            .filter(|line| token.starts_line && line.starts_with("forall "))?;
        let (keyword, at) = ["assume", "guarantee", "rule"]
            .into_iter()
            .find_map(|word| Some((word, line.find(&format!(": {word} "))?)))?;
        let word = start + at + 2..start + at + 2 + keyword.len();
        let error = ReadError::at(
            &word,
            format!("`{keyword}` starts a statement, so it comes before `forall`"),
        );
        Some(error.fix(start..word.end, format!("{keyword} {}:", &line[..at])))
    }

    pub(super) fn name(&mut self) -> Result<&'a str, ReadError> {
        let name = self
            .peek()
            .filter(|token| token.kind == TokenKind::Name)
            .ok_or_else(|| self.expected("a name"))?
            .text;
        self.at += 1;
        Ok(name)
    }

    pub(super) fn parameter(&mut self) -> Result<(), ReadError> {
        let name = self.name()?;
        self.expect("=")?;
        let value = self.expression()?;
        self.document.parameters.push((name, value));
        Ok(())
    }

    pub(super) fn formula_in(
        &mut self,
        section: Section,
        keyword: Option<Range<usize>>,
    ) -> Result<(), ReadError> {
        let formula = self.expression()?;
        self.document.statements.push(Statement {
            section,
            formula,
            keyword,
        });
        Ok(())
    }

    pub(super) fn add(&mut self, mut expr: Expr<'a>) -> ExprId {
        for &operand in expr
            .operands
            .first()
            .into_iter()
            .chain(expr.operands.last())
        {
            let inner = &self.document.expressions[operand].extent;
            expr.extent = expr.extent.start.min(inner.start)..expr.extent.end.max(inner.end);
        }
        self.document.expressions.push(expr);
        self.document.expressions.len() - 1
    }
}
