//! Statements, and operator-precedence parsing of the expressions in them.

use std::ops::Range;

use super::lexer::{Token, TokenKind, tokens};
use super::{Dialect, ReadError};
use crate::spec::{Player, Role};

const MAX_NESTING: usize = 5000;
const PREFIX_LEVEL: u8 = 10;

pub(crate) type ExprId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    Name,
    /// `name[index]`.
    Member,
    /// `name(arguments)`.
    Call,
    Operator,
    /// An operator over a range; the operands are the range and the body.
    Big,
}

pub(super) struct Expr<'a> {
    pub(super) shape: Shape,
    pub(super) text: &'a str,
    pub(super) operands: Vec<ExprId>,
    pub(super) span: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Document<'a> {
    pub(super) expressions: Vec<Expr<'a>>,
    /// Each is a name, or a call on names, with what it stands for.
    pub(super) definitions: Vec<(ExprId, ExprId)>,
    pub(super) parameters: Vec<(&'a str, ExprId)>,
    pub(crate) declarations: Vec<(Role, ExprId)>,
    pub(crate) first: Option<Player>,
    pub(crate) assumptions: Vec<ExprId>,
    pub(crate) guarantees: Vec<ExprId>,
    pub(crate) notes: Vec<String>,
}

/// An operator or bracket that waits for what follows it.
struct Pending<'a> {
    expr: Expr<'a>,
    /// How tightly an operator binds; 0 for a bracket.
    level: u8,
    closer: &'static str,
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    at: usize,
    dialect: Dialect,
    weak_x: bool,
    document: Document<'a>,
}

pub(crate) fn parse(text: &str, chosen: Option<Dialect>) -> Result<Document<'_>, ReadError> {
    let dialect = chosen.unwrap_or_default();
    let mut tokens = tokens(text, dialect);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let has = |operator| {
        tokens
            .iter()
            .any(|token| token.kind == TokenKind::Temporal && &text[token.span.clone()] == operator)
    };
    let mixed = chosen.is_none() && has("X[!]") && has("X");
    let mut parser = Parser {
        text,
        tokens,
        at: 0,
        dialect,
        weak_x: mixed || dialect == Dialect::Spot,
        document: Document::default(),
    };
    if mixed {
        parser
            .document
            .notes
            .push("The text has both X[!] and bare X, so bare X is read as the weak next.".into());
    }
    parser.statements()?;
    Ok(parser.document)
}

/// An infix operator's level, and whether a chain of it groups to the right.
fn infix(operator: &str, dialect: Dialect) -> Option<(u8, bool)> {
    Some(match (operator, dialect) {
        ("<->", Dialect::Spot) | ("->", _) => (2, true),
        ("<->", _) => (1, false),
        ("|", _) => (3, false),
        ("xor", _) => (4, false),
        ("&", _) => (5, false),
        ("R", Dialect::Syft) => (6, false),
        ("U", Dialect::Syft) => (7, false),
        ("W", Dialect::Syft) => (8, false),
        ("U" | "R" | "W" | "M", _) => (6, true),
        ("<" | "<=" | ">" | ">=" | "==" | "!=", _) => (11, false),
        ("+" | "-", _) => (12, false),
        ("*" | "/" | "%", _) => (13, false),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// The next token's spelling, unless it is a name, which may be spelled like anything.
    fn symbol(&self) -> &'a str {
        self.tokens
            .get(self.at)
            .filter(|token| token.kind != TokenKind::Name)
            .map_or("", |token| token.text)
    }

    fn accept(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == symbol;
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> ReadError {
        match self.tokens.get(self.at) {
            Some(Token {
                kind: TokenKind::Invalid,
                text: text @ ("/*" | "\""),
                span,
            }) => ReadError::at(span, format!("this `{text}` is never closed")),
            Some(token) => ReadError::at(
                &token.span,
                format!(
                    "expected {what}, but found `{}`",
                    &self.text[token.span.clone()]
                ),
            ),
            None => ReadError::at(
                &self.tokens[self.at - 1].span,
                format!("expected {what} after this, but the text ends"),
            ),
        }
    }

    fn name(&mut self) -> Result<&'a str, ReadError> {
        let name = self
            .tokens
            .get(self.at)
            .filter(|token| token.kind == TokenKind::Name)
            .ok_or_else(|| self.expected("a name"))?
            .text;
        self.at += 1;
        Ok(name)
    }

    fn value(&mut self) -> Result<ExprId, ReadError> {
        if self.accept("=") {
            self.expression()
        } else {
            Err(self.expected("`=`"))
        }
    }

    fn statements(&mut self) -> Result<(), ReadError> {
        while let Some(token) = self.tokens.get(self.at) {
            let keyword = if token.kind == TokenKind::Keyword {
                token.text
            } else {
                ""
            };
            self.at += usize::from(!keyword.is_empty());
            match keyword {
                "halflight" if self.accept("1") => {}
                "halflight" => return Err(self.expected("format version 1")),
                "parameter" => {
                    let parameter = (self.name()?, self.value()?);
                    self.document.parameters.push(parameter);
                }
                "define" => {
                    let definition = (self.expression()?, self.value()?);
                    self.document.definitions.push(definition);
                }
                "first" => {
                    self.document.first =
                        Some(match self.tokens.get(self.at).map(|token| token.text) {
                            Some("system") => Player::System,
                            Some("environment") => Player::Environment,
                            _ => return Err(self.expected("`system` or `environment`")),
                        });
                    self.at += 1;
                }
                "inputs" => self.declare(Role::Observable)?,
                "hidden" => self.declare(Role::Hidden)?,
                "outputs" => self.declare(Role::Output)?,
                "assume" => self
                    .expression()
                    .map(|formula| self.document.assumptions.push(formula))?,
                _ => self
                    .expression()
                    .map(|formula| self.document.guarantees.push(formula))?,
            }
            if !self.accept(";")
                && self
                    .tokens
                    .get(self.at)
                    .is_some_and(|token| token.kind != TokenKind::Keyword)
            {
                return Err(self.missing_operator());
            }
        }
        if self.document.guarantees.is_empty() {
            return Err(ReadError::new("there is no formula").hint("try F(i <-> o)"));
        }
        Ok(())
    }

    fn missing_operator(&self) -> ReadError {
        let (before, token) = (&self.tokens[self.at - 1], &self.tokens[self.at]);
        match self.symbol() {
            ")" | "]" => {
                ReadError::at(&token.span, format!("this `{}` closes nothing", token.text))
                    .hint("remove it, or add the opening bracket")
            }
            _ if self.text[before.span.end..token.span.start].contains('\n') => self
                .expected("an operator")
                .hint("two formulas on two lines need `&` or `guarantee` between them"),
            _ => self
                .expected("an operator")
                .hint("the operators are & | -> <-> xor U R W M"),
        }
    }

    fn declare(&mut self, role: Role) -> Result<(), ReadError> {
        loop {
            let declared = self.expression()?;
            self.document.declarations.push((role, declared));
            if !self.accept(",") {
                return Ok(());
            }
        }
    }

    fn add(&mut self, expr: Expr<'a>) -> ExprId {
        self.document.expressions.push(expr);
        self.document.expressions.len() - 1
    }

    /// Reads prefix operators and opening brackets up to and including an atom.
    fn operand(
        &mut self,
        pending: &mut Vec<Pending<'a>>,
        depth: &mut usize,
    ) -> Result<ExprId, ReadError> {
        loop {
            let missing = |parser: &Self| {
                parser
                    .expected("a formula")
                    .hint("an operator needs an operand on its right")
            };
            let token = self
                .tokens
                .get(self.at)
                .cloned()
                .ok_or_else(|| missing(self))?;
            self.at += 1;
            let text = match (token.kind, token.text) {
                (TokenKind::Temporal, "X") if self.weak_x => "N",
                (TokenKind::Temporal, "X[!]") => "X",
                (_, text) => text,
            };
            let (shape, level, closer) = match (token.kind, text) {
                (TokenKind::Name, _) if self.accept("[") => (Shape::Member, 0, "]"),
                (TokenKind::Name, _) | (_, "exactly_one" | "at_most_one")
                    if self.touches_bracket(&token) =>
                {
                    (Shape::Call, 0, ")")
                }
                (TokenKind::Name, _) => (Shape::Name, 0, ""),
                (TokenKind::Number, _) => (Shape::Number, 0, ""),
                (_, "true" | "false" | "last") => (Shape::Operator, 0, ""),
                (_, "&" | "|" | "exactly_one" | "at_most_one") if self.accept("[") => {
                    (Shape::Big, 0, "]")
                }
                (_, "!" | "X" | "N" | "F" | "G") => (Shape::Operator, PREFIX_LEVEL, ""),
                (_, "(") => (Shape::Operator, 0, ")"),
                _ => {
                    self.at -= 1;
                    return Err(missing(self));
                }
            };
            let expr = Expr {
                shape,
                text,
                operands: Vec::new(),
                span: token.span,
            };
            if level == 0 && closer.is_empty() {
                return Ok(self.add(expr));
            }
            *depth += usize::from(!closer.is_empty());
            if *depth > MAX_NESTING {
                return Err(ReadError::at(
                    &expr.span,
                    "brackets nest deeper than the limit of 5,000",
                ));
            }
            pending.push(Pending {
                expr,
                level,
                closer,
            });
        }
    }

    fn touches_bracket(&mut self, name: &Token) -> bool {
        self.tokens
            .get(self.at)
            .is_some_and(|next| next.span.start == name.span.end)
            && self.accept("(")
    }

    fn expression(&mut self) -> Result<ExprId, ReadError> {
        let (mut pending, mut depth) = (Vec::<Pending>::new(), 0);
        let mut operand = self.operand(&mut pending, &mut depth)?;
        loop {
            let symbol = self.symbol();
            let (level, groups_right) = infix(symbol, self.dialect).unwrap_or((0, true));
            let extends = |top: &Pending| {
                top.level == level && top.expr.text == symbol && matches!(symbol, "&" | "|")
            };
            while let Some(mut top) = pending.pop_if(|top| {
                !extends(top) && (top.level > level || (top.level == level && !groups_right))
            }) {
                top.expr.operands.push(operand);
                operand = self.add(top.expr);
            }
            match pending.last_mut() {
                Some(top) if extends(top) || (symbol == "," && top.expr.shape == Shape::Call) => {
                    top.expr.operands.push(operand)
                }
                _ if level > 0 => {
                    let expr = Expr {
                        shape: Shape::Operator,
                        text: symbol,
                        operands: vec![operand],
                        span: self.tokens[self.at].span.clone(),
                    };
                    pending.push(Pending {
                        expr,
                        level,
                        closer: "",
                    });
                }
                None => return Ok(operand),
                Some(top) if top.closer != symbol => {
                    return Err(match self.tokens.get(self.at) {
                        Some(token) if token.kind != TokenKind::Keyword => {
                            self.expected(&format!("an operator or `{}`", top.closer))
                        }
                        _ => ReadError::at(&top.expr.span, "a bracket opened here is never closed")
                            .hint(format!("add `{}`", top.closer)),
                    });
                }
                Some(top) if top.expr.shape == Shape::Big => {
                    top.expr.operands.push(operand);
                    (top.level, top.closer, depth) = (PREFIX_LEVEL, "", depth - 1);
                }
                Some(_) => {
                    if let Some(mut top) = pending
                        .pop()
                        .filter(|top| top.expr.shape != Shape::Operator)
                    {
                        top.expr.operands.push(operand);
                        operand = self.add(top.expr);
                    }
                    (self.at, depth) = (self.at + 1, depth - 1);
                    continue;
                }
            }
            self.at += 1;
            operand = self.operand(&mut pending, &mut depth)?;
        }
    }
}
