//! Halflight's own format: a list of statements, of which a bare formula is the simplest.

use super::document::{Declaration, Document, Section};
use super::expression::Parser;
use super::lexer::TokenKind;
use super::{Dialect, Grammar, ReadError};
use crate::spec::{Player, Role};

pub(super) fn parse(
    text: &str,
    chosen: Option<Dialect>,
    last_has_role: bool,
) -> Result<Document<'_>, ReadError> {
    let dialect = chosen.unwrap_or_default();
    let mut parser = Parser::new(
        text,
        Document::new(Grammar::Plain(dialect), dialect.has_weak_x()),
    );
    let has = |operator| {
        parser
            .tokens
            .iter()
            .any(|token| token.kind == TokenKind::Temporal && &text[token.span.clone()] == operator)
    };
    if chosen.is_none() && has("X[!]") && has("X") {
        parser.document.weak_x = true;
        parser
            .document
            .notes
            .push("The text has both X[!] and bare X, so bare X is read as the weak next.".into());
    }
    if last_has_role && !matches!(dialect, Dialect::Standard | Dialect::Ltlf2dfa) {
        for token in parser
            .tokens
            .iter_mut()
            .filter(|token| token.text == "last")
        {
            token.kind = TokenKind::Name;
        }
    }
    while parser.peek().is_some() {
        parser.statement()?;
        if !parser.accept(";")
            && parser
                .peek()
                .is_some_and(|token| token.kind != TokenKind::Keyword)
        {
            return Err(parser.missing_operator());
        }
    }
    if parser.document.sections[Section::Guarantee as usize].is_empty() {
        return Err(ReadError::new("there is no formula").hint("try F(i <-> o)"));
    }
    Ok(parser.document)
}

impl Parser<'_> {
    fn statement(&mut self) -> Result<(), ReadError> {
        let keyword = self
            .peek()
            .filter(|token| token.kind == TokenKind::Keyword)
            .map(|token| token.text);
        self.at += usize::from(keyword.is_some());
        self.computes = matches!(keyword, Some("parameter" | "define"));
        match keyword {
            Some("halflight") if self.accept("1") => {}
            Some("halflight") => return Err(self.expected("format version 1")),
            Some("parameter") => self.parameter()?,
            Some("define") => {
                let head = self.expression()?;
                self.expect("=")?;
                let body = self.expression()?;
                self.document.definitions.push((head, body));
            }
            Some("first") if self.accept_word("system") => {
                self.document.first = Some(Player::System)
            }
            Some("first") if self.accept_word("environment") => {
                self.document.first = Some(Player::Environment)
            }
            Some("first") => return Err(self.expected("`system` or `environment`")),
            Some("inputs") => self.declare(Role::Observable)?,
            Some("hidden") => self.declare(Role::Hidden)?,
            Some("outputs") => self.declare(Role::Output)?,
            Some("assume") => self.formula_in(Section::Assume)?,
            _ => self.formula_in(Section::Guarantee)?,
        }
        Ok(())
    }

    fn declare(&mut self, role: Role) -> Result<(), ReadError> {
        loop {
            let name = self.expression()?;
            self.document.declarations.push(Declaration {
                role,
                name,
                kind: None,
            });
            if !self.accept(",") {
                return Ok(());
            }
        }
    }

    fn missing_operator(&self) -> ReadError {
        let (before, token) = (&self.tokens[self.at - 1], &self.tokens[self.at]);
        let expected = self.expected("an operator");
        match self.symbol() {
            ")" | "]" => {
                ReadError::at(&token.span, format!("this `{}` closes nothing", token.text))
                    .hint("remove it, or add the opening bracket")
            }
            "W" | "M" | "xor" => expected.hint("this dialect does not have it"),
            _ if token.kind == TokenKind::Invalid && expected.hint.is_some() => expected,
            _ if self.text[before.span.end..token.span.start].contains('\n') => {
                expected.hint("two formulas on two lines need `&` or `guarantee` between them")
            }
            _ => expected.hint("the operators are & | -> <-> xor U R W M"),
        }
    }
}
