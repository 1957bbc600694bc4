//! A text on its way to tokens: as typed, or rewritten if it was pasted.

use std::ops::Range;

use super::dialect::{Dialect, Grammar};
use super::document::{Document, Expr};
use super::error::ReadError;
use super::lexer::{Lexer, Token, TokenKind};
use super::parser::Parser;
use super::pasted::{Rewritten, rewrite};
use super::{statements, tlsf, words};
use crate::budget::{Budget, Budgeted, Claim};

/// A token is copied when its words are interpreted, and most tokens become an expression.
const BYTES_PER_TOKEN: usize = 2 * size_of::<Token>() + size_of::<Expr>();

pub(crate) struct Text<'a> {
    original: &'a str,
    rewritten: Option<Rewritten>,
}

/// The tokens of a TLSF file or of a text in the standard dialect, as byte ranges.
pub fn highlight(text: &str) -> Vec<(Range<usize>, TokenKind)> {
    let text = Text::as_pasted(text).unwrap_or(Text::as_typed(text));
    let (tokens, comments) = text.all_tokens(text.grammar(None));
    let mut coloured: Vec<_> = tokens
        .into_iter()
        .map(|token| (token.span, token.kind))
        .chain(comments.into_iter().map(|span| (span, TokenKind::Comment)))
        .collect();
    coloured.sort_by_key(|(span, _)| span.start);
    coloured.dedup_by(|later, earlier| later.0.start < earlier.0.end);
    coloured
}

impl<'a> Text<'a> {
    pub(crate) fn as_typed(original: &'a str) -> Self {
        Text {
            original,
            rewritten: None,
        }
    }

    /// `None` if it shows no sign of having come from LaTeX, a PDF or a slide.
    pub(crate) fn as_pasted(original: &'a str) -> Option<Self> {
        let rewritten = Some(rewrite(original).filter(|_| !tlsf::is_tlsf(original))?);
        Some(Text {
            original,
            rewritten,
        })
    }

    /// `has_role` tells the names that were given a role outside the text. The document's memory is
    /// added to `claim`.
    pub(super) fn parse(
        &self,
        chosen: Option<Dialect>,
        has_role: &dyn Fn(&str) -> bool,
        claim: &mut Claim,
    ) -> Result<Document<'_>, ReadError> {
        let grammar = self.grammar(chosen);
        let weak_x = grammar == Grammar::Tlsf || chosen.is_some_and(Dialect::has_weak_x);
        let mut document = Document::new(self.original, grammar, weak_x);
        let (tokens, comments) = self.tokens(grammar, has_role, claim)?;
        document.comments = comments;
        let note = self.rewritten.as_ref().and_then(|rewritten| rewritten.note);
        document.notes.extend(note.map(String::from));
        let parser = Parser::new(tokens, document, claim.budget());
        match grammar {
            Grammar::Tlsf => tlsf::parse(parser, chosen),
            Grammar::Plain(_) => statements::parse(parser, chosen),
        }
    }

    pub(super) fn grammar(&self, chosen: Option<Dialect>) -> Grammar {
        match tlsf::is_tlsf(self.original) {
            true => Grammar::Tlsf,
            false => Grammar::Plain(chosen.unwrap_or_default()),
        }
    }

    /// As [`Text::tokens`], with no budget and no roles from outside the text.
    pub(super) fn all_tokens(&self, grammar: Grammar) -> (Vec<Token<'_>>, Vec<Range<usize>>) {
        let tokens = self.tokens(grammar, &|_| false, &mut Budget::unlimited().claim());
        tokens.unwrap_or_default()
    }

    /// The tokens and the comments, placed in the original text.
    fn tokens(
        &self,
        grammar: Grammar,
        has_role: &dyn Fn(&str) -> bool,
        claim: &mut Claim,
    ) -> Budgeted<(Vec<Token<'_>>, Vec<Range<usize>>)> {
        let text = self
            .rewritten
            .as_ref()
            .map_or(self.original, |rewritten| &rewritten.text);
        let (mut tokens, mut comments) = (Vec::new(), Vec::new());
        for token in Lexer::new(text, grammar) {
            claim.budget().spend(1)?;
            claim.grow(BYTES_PER_TOKEN)?;
            match token.kind {
                TokenKind::Comment => comments.push(token.span),
                _ => tokens.push(token),
            }
        }
        let mut tokens = words::interpret(tokens, grammar, has_role);
        if let Some(rewritten) = &self.rewritten {
            for span in tokens
                .iter_mut()
                .map(|token| &mut token.span)
                .chain(&mut comments)
            {
                *span = rewritten.original_span(span);
            }
        }
        Ok((tokens, comments))
    }
}
