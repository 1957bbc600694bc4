//! Operator-precedence parsing, shared by every grammar.

use super::dialect::{
    CONDITIONAL, Dialect, Grammar, Grouping, LOGICAL_PREFIX, MAPS_TO, MEMBERSHIP, NUMERIC_PREFIX,
    SET_PREFIX,
};
use super::document::{Expr, ExprId, Shape};
use super::error::ReadError;
use super::foreign::foreign_operator;
use super::lexer::{Token, TokenKind};
use super::parser::Parser;
use super::words::{FOR_ALL, FOR_SOME};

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
    /// What closes each open bracket, and what it belongs to.
    closers: Vec<(&'static str, Shape)>,
    square_brackets: usize,
    prefixes: usize,
    /// Whether a `=` outside all brackets ends the expression. Elsewhere it compares.
    ends_at_equals: bool,
}

impl Pending<'_> {
    /// Whether it takes the operand that stands between it and `symbol`.
    fn binds_before(&self, symbol: &str, level: u8, grouping: Grouping) -> bool {
        match (self.expr.shape, self.expr.text, symbol) {
            (Shape::Conditional, _, "else") if self.expr.operands.len() == 1 => false,
            // As on paper, a sum of products needs no brackets.
            (Shape::Big, "sum", "*") => false,
            _ => self.level > level || (self.level == level && grouping == Grouping::Left),
        }
    }
}

impl<'a> Stack<'a> {
    fn open(&mut self, expr: Expr<'a>, closer: &'static str) -> Result<(), ReadError> {
        self.closers.push((closer, expr.shape));
        self.square_brackets += usize::from(closer == "]");
        self.nest(expr, 0)
    }

    fn prefix(&mut self, expr: Expr<'a>, level: u8) -> Result<(), ReadError> {
        self.prefixes += 1;
        // In `count[…] !a <= 2`, the negation cannot reach further than the count does.
        let is_counted = self.pending.last().is_some_and(|top| {
            top.is_prefix && top.level == NUMERIC_PREFIX && top.expr.text != "-"
        });
        self.nest(
            expr,
            if is_counted && level == LOGICAL_PREFIX {
                NUMERIC_PREFIX
            } else {
                level
            },
        )
    }

    fn infix(&mut self, expr: Expr<'a>, level: u8) {
        self.pending.push(Pending {
            expr,
            level,
            is_prefix: false,
        });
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

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<ExprId, ReadError> {
        self.expression_on(Stack::default())
    }

    /// What stands before the `=` of a definition, or the `=` or `in` of an update.
    pub(super) fn head(&mut self) -> Result<ExprId, ReadError> {
        self.expression_on(Stack {
            ends_at_equals: true,
            ..Stack::default()
        })
    }

    fn expression_on(&mut self, mut stack: Stack<'a>) -> Result<ExprId, ReadError> {
        let mut operand = self.operand(&mut stack)?;
        loop {
            self.budget.spend(1)?;
            let symbol = self.operator(&stack);
            if let Some(longer) = self.postfix(symbol, operand, &mut stack)? {
                operand = longer;
                continue;
            }
            let (level, grouping) = self
                .document
                .grammar
                .infix(symbol)
                .unwrap_or((0, Grouping::Right));
            while let Some(mut top) = stack
                .pending
                .pop_if(|top| top.binds_before(symbol, level, grouping))
            {
                stack.prefixes -= usize::from(top.is_prefix);
                top.expr.operands.push(operand);
                operand = self.add_operator(top.expr);
            }
            match stack.pending.last_mut() {
                Some(top) if top.level == level && grouping == Grouping::Flat => {
                    top.expr.operands.push(operand)
                }
                _ if level > 0 => {
                    let mut expr = Expr::new(Shape::Operator, symbol, &self.tokens[self.at].span);
                    expr.operands.push(operand);
                    match symbol {
                        "?" => stack.open(
                            Expr {
                                shape: Shape::Conditional,
                                ..expr
                            },
                            ":",
                        )?,
                        "U" | "S" if self.has_bounds() => {
                            self.at += 1;
                            let shape = Shape::Bounded {
                                strong: true,
                                endless: false,
                            };
                            stack.open(Expr { shape, ..expr }, "]")?
                        }
                        _ => stack.infix(expr, level),
                    }
                }
                None => return Ok(operand),
                Some(awaits_else) if awaits_else.level == CONDITIONAL => {
                    awaits_else.expr.operands.push(operand)
                }
                Some(bracket) => {
                    bracket.expr.operands.push(operand);
                    if !self.separates(&mut bracket.expr) {
                        operand = self.close(&mut stack)?;
                        continue;
                    }
                }
            }
            self.at += 1;
            operand = self.operand(&mut stack)?;
        }
    }

    /// Reads a prime, or opens an index on something other than a name.
    fn postfix(
        &mut self,
        symbol: &str,
        operand: ExprId,
        stack: &mut Stack<'a>,
    ) -> Result<Option<ExprId>, ReadError> {
        let shape = match symbol {
            "'" => Shape::Shift,
            "[" if self.tokens[self.at].touches
                && matches!(
                    self.document.expressions[operand].shape,
                    Shape::Table | Shape::Set | Shape::Shift | Shape::Call
                ) =>
            {
                Shape::Entry
            }
            _ => return Ok(None),
        };
        if self.document.grammar == Grammar::Tlsf {
            return Ok(None);
        }
        let token = &self.tokens[self.at];
        let expr = Expr {
            operands: vec![operand],
            ..Expr::new(shape, token.text, &token.span)
        };
        self.at += 1;
        if shape == Shape::Shift {
            return Ok(Some(self.add(expr)));
        }
        stack.open(expr, "]")?;
        self.operand(stack).map(Some)
    }

    /// Whether bounds follow the infix operator at hand.
    fn has_bounds(&self) -> bool {
        let next = self.tokens.get(self.at + 1);
        self.document.grammar != Grammar::Tlsf
            && next.is_some_and(|it| it.text == "[" && !it.is_quoted)
    }

    /// The next symbol, as it reads after an operand.
    fn operator(&self, stack: &Stack) -> &'a str {
        let grammar = self.document.grammar;
        let logical = grammar == Grammar::Plain(Dialect::Spot)
            && !self.computes
            && stack.square_brackets == 0;
        match self.symbol() {
            "+" if logical => "|",
            "*" if logical => "&",
            "bar" if !matches!(stack.closers.last(), Some(("bar", _))) => "|",
            "=" | "IN" if stack.ends_at_equals && stack.closers.is_empty() => "",
            "=" if grammar != Grammar::Tlsf => "==",
            ".." if matches!(stack.closers.last(), Some((_, Shape::Bounded { .. }))) => "",
            ":" if grammar != Grammar::Tlsf
                && matches!(stack.closers.last(), Some((_, Shape::Set))) =>
            {
                MAPS_TO
            }
            symbol => symbol,
        }
    }

    /// Whether the next token brings one more operand into a bracket.
    fn separates(&mut self, bracket: &mut Expr) -> bool {
        let after = self.tokens.get(self.at + 1).map_or("", |token| token.text);
        let is_to = self.peek().is_some_and(|token| token.text == "to");
        let is_tlsf = self.document.grammar == Grammar::Tlsf;
        let left_sides = usize::from(matches!(bracket.text, "U" | "S"));
        match (&mut bracket.shape, self.symbol(), bracket.operands.len()) {
            (Shape::Set | Shape::Table, ",", _)
                if matches!(after, "}" | "]") && !self.tokens[self.at + 1].is_quoted =>
            {
                self.at += 1;
                false
            }
            (
                Shape::Call
                | Shape::Big
                | Shape::Set
                | Shape::Member
                | Shape::Table
                | Shape::Tuple
                | Shape::Entry,
                ",",
                _,
            ) => true,
            (shape @ Shape::Operator, ",", _) if !is_tlsf => {
                *shape = Shape::Tuple;
                true
            }
            (Shape::Member | Shape::Entry, "]", _)
                if after == "[" && !self.tokens[self.at + 1].is_quoted =>
            {
                self.at += 1;
                true
            }
            (Shape::Bounded { endless, .. }, symbol, count)
                if count == 1 + left_sides
                    && (is_to || matches!(symbol, ":" | ".." | ","))
                    && matches!(bracket.text, "F" | "G" | "O" | "H" | "U" | "S") =>
            {
                *endless = matches!(after, "]" | "!" | "$" | "inf");
                self.at += usize::from(*endless) + usize::from(matches!(after, "$" | "inf"));
                !*endless
            }
            (shape @ Shape::Set, "..", 2) => {
                *shape = Shape::Sequence;
                true
            }
            _ => false,
        }
    }

    /// Closes the innermost bracket, and returns the operand that then stands last.
    fn close(&mut self, stack: &mut Stack<'a>) -> Result<ExprId, ReadError> {
        let (Some(Pending { mut expr, .. }), Some((closer, _))) =
            (stack.pending.pop(), stack.closers.pop())
        else {
            return Err(self.expected("an operator"));
        };
        stack.square_brackets -= usize::from(closer == "]");
        if let Shape::Bounded { strong, .. } = &mut expr.shape {
            *strong |= self.accept("!");
        }
        // As in `forall i in 0..3. f`.
        let is_quantifier = (expr.shape, closer) == (Shape::Big, ":");
        if !(self.accept(closer) || (is_quantifier && self.accept_word("."))) {
            return Err(self.unclosed(&expr, closer));
        }
        expr.extent.end = self.tokens[self.at - 1].span.end;
        let level = match (expr.shape, expr.text) {
            (Shape::Operator, "(") => {
                let inner = &mut self.document.expressions[expr.operands[0]];
                (inner.extent, inner.is_bracketed) = (expr.extent, true);
                return Ok(self.shifted_if_compared(expr.operands[0], stack));
            }
            (Shape::Tuple, _) => {
                let tuple = self.add(Expr {
                    is_bracketed: true,
                    ..expr
                });
                return Ok(self.shifted_if_compared(tuple, stack));
            }
            // `[0..3]` is `0..3`.
            (Shape::Table, _)
                if let [only] = expr.operands[..]
                    && self.document.expressions[only].is_operator("..") =>
            {
                self.document.expressions[only].extent = expr.extent;
                return Ok(only);
            }
            (Shape::Bounded { .. }, "U" | "S") => {
                let level = self.document.grammar.infix(expr.text).map_or(0, |it| it.0);
                stack.infix(expr, level);
                return self.operand(stack);
            }
            (Shape::Conditional, _) => CONDITIONAL,
            _ if is_quantifier => CONDITIONAL,
            (Shape::Big, "+" | "*" | "count" | "sum" | "min" | "max" | "abs") => NUMERIC_PREFIX,
            (Shape::Big, "CUP" | "CAP") => SET_PREFIX,
            (Shape::Big | Shape::Bounded { .. }, _) => LOGICAL_PREFIX,
            _ => return Ok(self.add(expr)),
        };
        if expr.shape == Shape::Big {
            expr.operands = self.unchained(expr.operands);
        }
        stack.prefix(expr, level)?;
        self.operand(stack)
    }

    /// In `X(x) == y` and `y == X(x)`, the bracket that has just closed ends the reach of the `X`.
    fn shifted_if_compared(&mut self, bracketed: ExprId, stack: &mut Stack<'a>) -> ExprId {
        let (grammar, symbol) = (self.document.grammar, self.operator(stack));
        let is_followed = symbol == "["
            || grammar
                .infix(symbol)
                .is_some_and(|(level, _)| level >= MEMBERSHIP);
        let is_preceded =
            matches!(&stack.pending[..], [.., before, _] if before.expr.is_comparison());
        let shift = stack.pending.pop_if(|top| {
            (is_followed || is_preceded)
                && grammar != Grammar::Tlsf
                && top.level == LOGICAL_PREFIX
                && top.expr.looks_one_step()
        });
        let Some(Pending { expr, .. }) = shift else {
            return bracketed;
        };
        stack.prefixes -= 1;
        self.add(Expr {
            shape: Shape::Shift,
            operands: vec![bracketed],
            ..expr
        })
    }

    fn unclosed(&self, bracket: &Expr, closer: &str) -> ReadError {
        let closer = if closer == "bar" { "|" } else { closer };
        match self.peek() {
            _ if bracket.shape == Shape::Set && self.symbol() == ";" => self
                .expected("`,` or `}`")
                .hint(foreign_operator("{").unwrap_or_default()),
            _ if matches!(bracket.shape, Shape::Set | Shape::Table | Shape::Call)
                && let Some(error) = self.missing_comma(closer) =>
            {
                error
            }
            Some(token) if token.kind != TokenKind::Keyword => {
                self.missing_operator(&format!("an operator or `{closer}`"))
            }
            _ if closer == ":" && bracket.shape == Shape::Big => self.expected("`:`"),
            _ if closer == ":" => ReadError::at(&bracket.span, "this `?` has no `:`"),
            _ if closer == "then" => ReadError::at(&bracket.span, "this `if` has no `then`"),
            _ => ReadError::at(&bracket.span, "a bracket opened here is never closed")
                .hint(format!("add `{closer}`")),
        }
    }

    /// Reads prefix operators and opening brackets up to and including an atom.
    fn operand(&mut self, stack: &mut Stack<'a>) -> Result<ExprId, ReadError> {
        let (grammar, weak_x) = (self.document.grammar, self.document.weak_x);
        loop {
            let Some(Token {
                kind,
                text,
                span,
                is_quoted,
                ..
            }) = self
                .peek()
                .cloned()
                .filter(|token| !matches!(token.kind, TokenKind::Invalid | TokenKind::Keyword))
            else {
                return Err(self.missing_operand());
            };
            self.at += 1;
            let expr = |shape, text| Expr::new(shape, text, &span);
            match (kind, text) {
                (TokenKind::Name, _) if self.accept("[") => {
                    stack.open(expr(Shape::Member, text), "]")?
                }
                (TokenKind::Name, _) | (_, "exactly_one" | "at_most_one") if self.calls() => {
                    stack.open(expr(Shape::Call, text), ")")?
                }
                (TokenKind::Name, _)
                    if is_quoted
                        && matches!(stack.pending.last(), Some(top) if top.expr.shape == Shape::Table)
                        && matches!(self.symbol(), "," | "]") =>
                {
                    return Ok(self.add(expr(Shape::Word, text)));
                }
                (TokenKind::Name, _) => return Ok(self.add(expr(Shape::Name, text))),
                (TokenKind::Number, _) => return Ok(self.add(expr(Shape::Number, text))),
                (_, "true" | "false" | "last" | "start" | "otherwise") => {
                    return Ok(self.add(expr(Shape::Operator, text)));
                }
                (
                    _,
                    "&" | "|" | "+" | "*" | "CUP" | "CAP" | "exactly_one" | "at_most_one" | "count"
                    | "sum" | "min" | "max" | "distinct" | "all" | "any",
                ) if self.accept("[") => stack.open(expr(Shape::Big, text), "]")?,
                (_, "X" | "N" | "F" | "G" | "Y" | "Z" | "O" | "H") if self.accept("[") => {
                    let strong = self.accept("!")
                        || match text {
                            "F" | "G" if grammar.bounds_follow_x() => !weak_x,
                            "H" => grammar == Grammar::Tlsf,
                            "X" => !weak_x,
                            _ => matches!(text, "F" | "Y" | "O"),
                        };
                    stack.open(
                        expr(
                            Shape::Bounded {
                                strong,
                                endless: false,
                            },
                            text,
                        ),
                        "]",
                    )?;
                }
                (_, FOR_ALL | FOR_SOME) => stack.open(expr(Shape::Big, &text[..1]), ":")?,
                (_, "K") if self.accept_before_operand("whether") => {
                    stack.prefix(expr(Shape::Operator, text), LOGICAL_PREFIX)?;
                    stack.prefix(expr(Shape::Tuple, "whether"), LOGICAL_PREFIX)?
                }
                (_, "K") if self.accept_before_operand("that") => {
                    stack.prefix(expr(Shape::Operator, text), LOGICAL_PREFIX)?
                }
                (_, "X") if weak_x => stack.prefix(expr(Shape::Operator, "N"), LOGICAL_PREFIX)?,
                (_, "X[!]") => stack.prefix(expr(Shape::Operator, "X"), LOGICAL_PREFIX)?,
                (_, "!" | "X" | "N" | "F" | "G" | "Y" | "Z" | "O" | "H" | "K") => {
                    stack.prefix(expr(Shape::Operator, text), LOGICAL_PREFIX)?
                }
                (_, "SIZEOF" | "SIZE" | "MIN" | "MAX" | "-") => {
                    stack.prefix(expr(Shape::Operator, text), NUMERIC_PREFIX)?
                }
                (_, "if") => stack.open(expr(Shape::Conditional, text), "then")?,
                (_, "(") => stack.open(expr(Shape::Operator, text), ")")?,
                (_, "bar") => stack.open(expr(Shape::Operator, "SIZE"), "bar")?,
                (_, "[") if self.may_open_table(stack) => {
                    stack.open(expr(Shape::Table, text), "]")?
                }
                (_, "{") if self.accept("}") => return Ok(self.add(expr(Shape::Set, text))),
                (_, "{") => stack.open(expr(Shape::Set, text), "}")?,
                _ => {
                    self.at -= 1;
                    return Err(self.missing_operand());
                }
            }
        }
    }

    /// Where a formula starts, `[a*]b` is more likely to be LDLf.
    fn may_open_table(&self, stack: &Stack) -> bool {
        let is_in_term = stack.pending.last().is_some_and(|top| {
            top.level >= MEMBERSHIP
                || (top.level <= CONDITIONAL && top.expr.shape != Shape::Operator)
        });
        let has_constant = self.peek().is_some_and(|next| {
            next.kind == TokenKind::Number || next.is_quoted || next.text == "["
        });
        self.document.grammar != Grammar::Tlsf && (self.computes || is_in_term || has_constant)
    }

    /// Takes a word where it cannot be a name.
    fn accept_before_operand(&mut self, word: &str) -> bool {
        let opens = self
            .tokens
            .get(self.at + 1)
            .is_some_and(|next| match next.kind {
                TokenKind::Name | TokenKind::Number => true,
                TokenKind::Temporal => self.document.grammar.infix(next.text).is_none(),
                _ => matches!(next.text, "(" | "!"),
            });
        opens && self.accept_word(word)
    }

    fn calls(&mut self) -> bool {
        self.peek().is_some_and(|next| next.touches) && self.accept("(")
    }
}
