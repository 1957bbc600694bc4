//! Operator-precedence parsing, shared by every grammar.

use super::dialect::{Grouping, LOGICAL_PREFIX, NUMERIC_PREFIX, SET_PREFIX};
use super::document::{Document, Expr, ExprId, Section, Shape};
use super::lexer::{Lexer, Token, TokenKind};
use super::{Dialect, Grammar, ReadError};

pub(crate) const MAX_NESTING: usize = 5000;

/// An operator or bracket that waits for what follows it.
struct Pending<'a> {
    expr: Expr<'a>,
    /// How tightly an operator binds; 0 for a bracket.
    level: u8,
    is_prefix: bool,
}

#[derive(Default)]
struct Stack<'a> {
    pending: Vec<Pending<'a>>,
    /// What closes each open bracket.
    closers: Vec<&'static str>,
    square_brackets: usize,
    prefixes: usize,
}

impl<'a> Stack<'a> {
    fn open(&mut self, expr: Expr<'a>, closer: &'static str) -> Result<(), ReadError> {
        self.closers.push(closer);
        self.square_brackets += usize::from(closer == "]");
        self.nest(expr, 0)
    }

    fn prefix(&mut self, expr: Expr<'a>, level: u8) -> Result<(), ReadError> {
        self.prefixes += 1;
        self.nest(expr, level)
    }

    fn nest(&mut self, expr: Expr<'a>, level: u8) -> Result<(), ReadError> {
        if self.closers.len().max(self.prefixes) > MAX_NESTING {
            return Err(ReadError::at(
                &expr.span,
                "the nesting here is deeper than the limit of 5,000",
            ));
        }
        self.pending.push(Pending {
            expr,
            level,
            is_prefix: level > 0,
        });
        Ok(())
    }
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) at: usize,
    /// Whether the statement may be arithmetic. Elsewhere Spot's `+` and `*` are "or" and "and".
    pub(super) computes: bool,
    pub(super) document: Document<'a>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, document: Document<'a>) -> Self {
        let tokens =
            Lexer::new(text, document.grammar).filter(|token| token.kind != TokenKind::Comment);
        Parser {
            text,
            tokens: tokens.collect(),
            at: 0,
            computes: false,
            document,
        }
    }

    pub(super) fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.at)
    }

    /// The next token's spelling, unless it is a name, which may be spelled like anything.
    pub(super) fn symbol(&self) -> &'a str {
        self.peek()
            .filter(|token| !matches!(token.kind, TokenKind::Name | TokenKind::Invalid))
            .map_or("", |token| token.text)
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
        let found: String = self.text[token.span.clone()].chars().take(40).collect();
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
            (TokenKind::Invalid, word) if word.starts_with(char::is_alphabetic) => {
                error.hint("names are lower case in this dialect")
            }
            _ => error,
        }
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

    pub(super) fn formula_in(&mut self, section: Section) -> Result<(), ReadError> {
        let formula = self.expression()?;
        self.document.sections[section as usize].push(formula);
        Ok(())
    }

    pub(super) fn add(&mut self, expr: Expr<'a>) -> ExprId {
        self.document.expressions.push(expr);
        self.document.expressions.len() - 1
    }

    pub(super) fn expression(&mut self) -> Result<ExprId, ReadError> {
        let mut stack = Stack::default();
        let mut operand = self.operand(&mut stack)?;
        loop {
            let symbol = self.operator(&stack);
            let (level, grouping) = self
                .document
                .grammar
                .infix(symbol)
                .unwrap_or((0, Grouping::Right));
            let binds_first = |top: &mut Pending| {
                top.level > level || (top.level == level && grouping == Grouping::Left)
            };
            while let Some(mut top) = stack.pending.pop_if(binds_first) {
                stack.prefixes -= usize::from(top.is_prefix);
                top.expr.operands.push(operand);
                operand = self.add(top.expr);
            }
            match stack.pending.last_mut() {
                Some(top) if top.level == level && grouping == Grouping::Flat => {
                    top.expr.operands.push(operand)
                }
                _ if level > 0 => {
                    let span = self.tokens[self.at].span.clone();
                    let expr = Expr {
                        shape: Shape::Operator,
                        text: symbol,
                        operands: vec![operand],
                        span,
                    };
                    stack.pending.push(Pending {
                        expr,
                        level,
                        is_prefix: false,
                    });
                }
                None => return Ok(operand),
                Some(bracket) => {
                    bracket.expr.operands.push(operand);
                    if !separates(symbol, &mut bracket.expr) {
                        operand = self.close(&mut stack)?;
                        continue;
                    }
                }
            }
            self.at += 1;
            operand = self.operand(&mut stack)?;
        }
    }

    /// The next symbol, as it reads after an operand.
    fn operator(&self, stack: &Stack) -> &'a str {
        let logical = self.document.grammar == Grammar::Plain(Dialect::Spot)
            && !self.computes
            && stack.square_brackets == 0;
        match self.symbol() {
            "+" if logical => "|",
            "*" if logical => "&",
            "bar" if stack.closers.last() != Some(&"bar") => "|",
            symbol => symbol,
        }
    }

    /// Closes the innermost bracket, and returns the operand that then stands last.
    fn close(&mut self, stack: &mut Stack<'a>) -> Result<ExprId, ReadError> {
        let (Some(Pending { mut expr, .. }), Some(closer)) =
            (stack.pending.pop(), stack.closers.pop())
        else {
            return Err(self.expected("an operator"));
        };
        stack.square_brackets -= usize::from(closer == "]");
        if let Shape::Bounded { strong } = &mut expr.shape {
            *strong |= self.accept("!");
        }
        if !self.accept(closer) {
            let closer = if closer == "bar" { "|" } else { closer };
            return Err(match self.peek() {
                Some(token) if token.kind != TokenKind::Keyword => {
                    self.expected(&format!("an operator or `{closer}`"))
                }
                _ => ReadError::at(&expr.span, "a bracket opened here is never closed")
                    .hint(format!("add `{closer}`")),
            });
        }
        let level = match (expr.shape, expr.text) {
            (Shape::Operator, "(") => return Ok(expr.operands[0]),
            (Shape::Big, "+" | "*") => NUMERIC_PREFIX,
            (Shape::Big, "CUP" | "CAP") => SET_PREFIX,
            (Shape::Big | Shape::Bounded { .. }, _) => LOGICAL_PREFIX,
            _ => return Ok(self.add(expr)),
        };
        stack.prefix(expr, level)?;
        self.operand(stack)
    }

    /// Reads prefix operators and opening brackets up to and including an atom.
    fn operand(&mut self, stack: &mut Stack<'a>) -> Result<ExprId, ReadError> {
        let (grammar, weak_x) = (self.document.grammar, self.document.weak_x);
        loop {
            let Some(Token { kind, text, span }) = self
                .peek()
                .cloned()
                .filter(|token| token.kind != TokenKind::Invalid)
            else {
                return Err(self.missing_operand());
            };
            self.at += 1;
            let expr = |shape, text| Expr {
                shape,
                text,
                operands: Vec::new(),
                span: span.clone(),
            };
            match (kind, text) {
                (TokenKind::Name, _) if self.accept("[") => {
                    stack.open(expr(Shape::Member, text), "]")?
                }
                (TokenKind::Name, _) | (_, "exactly_one" | "at_most_one")
                    if self.calls(span.end) =>
                {
                    stack.open(expr(Shape::Call, text), ")")?
                }
                (TokenKind::Name, _) => return Ok(self.add(expr(Shape::Name, text))),
                (TokenKind::Number, _) => return Ok(self.add(expr(Shape::Number, text))),
                (_, "true" | "false" | "last") => return Ok(self.add(expr(Shape::Operator, text))),
                (_, "&" | "|" | "+" | "*" | "CUP" | "CAP" | "exactly_one" | "at_most_one")
                    if self.accept("[") =>
                {
                    stack.open(expr(Shape::Big, text), "]")?
                }
                (_, "X" | "F" | "G") if grammar.has_bounds() && self.accept("[") => {
                    let strong = self.accept("!") || !weak_x;
                    stack.open(expr(Shape::Bounded { strong }, text), "]")?;
                }
                (_, "X") if weak_x => stack.prefix(expr(Shape::Operator, "N"), LOGICAL_PREFIX)?,
                (_, "X[!]") => stack.prefix(expr(Shape::Operator, "X"), LOGICAL_PREFIX)?,
                (_, "!" | "X" | "N" | "F" | "G") => {
                    stack.prefix(expr(Shape::Operator, text), LOGICAL_PREFIX)?
                }
                (_, "SIZEOF" | "SIZE" | "MIN" | "MAX") => {
                    stack.prefix(expr(Shape::Operator, text), NUMERIC_PREFIX)?
                }
                (_, "(") => stack.open(expr(Shape::Operator, text), ")")?,
                (_, "bar") => stack.open(expr(Shape::Operator, "SIZE"), "bar")?,
                (_, "{") if self.accept("}") => return Ok(self.add(expr(Shape::Set, text))),
                (_, "{") => stack.open(expr(Shape::Set, text), "}")?,
                _ => {
                    self.at -= 1;
                    return Err(self.missing_operand());
                }
            }
        }
    }

    fn missing_operand(&self) -> ReadError {
        let error = self.expected("a formula");
        match self.symbol() {
            _ if error.hint.is_some() => error,
            "[" => error.hint("bounds such as X[2] need the spot dialect"),
            _ => error.hint("an operator needs an operand on its right"),
        }
    }

    /// Takes a `(` that touches the name before it or, in TLSF, is on its line.
    fn calls(&mut self, name_end: usize) -> bool {
        let near = |next: &Token| match self.document.grammar {
            Grammar::Tlsf => !self.text[name_end..next.span.start].contains('\n'),
            Grammar::Plain(_) => next.span.start == name_end,
        };
        self.peek().is_some_and(near) && self.accept("(")
    }
}

/// Whether `symbol` brings one more operand into a bracket.
fn separates(symbol: &str, bracket: &mut Expr) -> bool {
    match (bracket.shape, symbol, bracket.operands.len()) {
        (Shape::Call | Shape::Big | Shape::Set, ",", _) => true,
        (Shape::Bounded { .. }, ":" | "..", 1) => bracket.text != "X",
        (Shape::Set, "..", 2) => {
            bracket.shape = Shape::Sequence;
            true
        }
        _ => false,
    }
}
