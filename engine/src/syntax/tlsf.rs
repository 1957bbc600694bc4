//! TLSF, the format of the synthesis competition, with finite semantics.

use super::document::{Declaration, Document, Enumeration, Expr, ExprId, Section, Shape};
use super::expression::Parser;
use super::lexer::{Lexer, TokenKind};
use super::{Dialect, Grammar, ReadError};
use crate::spec::{Player, Role};

/// TLSF has no hidden inputs, so our exports list them after this, where other tools see a comment.
pub(crate) const HIDDEN_COMMENT: &str = "//#unobservable:";

pub(super) fn is_tlsf(text: &str) -> bool {
    let mut tokens =
        Lexer::new(text, Grammar::Tlsf).filter(|token| token.kind != TokenKind::Comment);
    let opens = |word: &str| {
        ["INFO", "GLOBAL", "MAIN"]
            .iter()
            .any(|block| block.eq_ignore_ascii_case(word))
    };
    tokens.next().is_some_and(|token| opens(token.text))
        && tokens.next().is_some_and(|token| token.text == "{")
}

/// A chosen dialect decides the strength of bare `X`, and nothing else.
pub(super) fn parse(text: &str, chosen: Option<Dialect>) -> Result<Document<'_>, ReadError> {
    let mut parser = Parser::new(text, Document::new(Grammar::Tlsf, true));
    parser.info(chosen)?;
    if parser.accept_word("GLOBAL") {
        parser.block(Parser::global)?;
    }
    if !parser.accept_word("MAIN") {
        return Err(parser.expected("`MAIN`"));
    }
    parser.block(Parser::main)?;
    if parser.peek().is_some() {
        return Err(parser.expected("the end of the file"));
    }
    let mut document = parser.document;
    for names in text
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix(HIDDEN_COMMENT))
    {
        document.hidden.extend(names.split_whitespace());
    }
    Ok(document)
}

impl<'a> Parser<'a> {
    fn block(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.expect("{")?;
        while !self.accept("}") {
            if self.peek().is_none() {
                return Err(self.expected("`}`"));
            }
            item(self)?;
        }
        Ok(())
    }

    /// A block whose items end in semicolons, though the last need not.
    fn list(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.block(|parser| {
            if parser.symbol() != ";" {
                item(parser)?;
            }
            if parser.symbol() == "}" {
                Ok(())
            } else {
                parser.expect(";")
            }
        })
    }

    fn info(&mut self, chosen: Option<Dialect>) -> Result<(), ReadError> {
        let header = self.tokens[0].span.clone();
        if !self.accept_word("INFO") {
            return Err(self.expected("`INFO`"));
        }
        let (mut semantics, mut target, mut finite) = (None, None, false);
        self.block(|parser| {
            let field = ["TITLE", "DESCRIPTION", "TAGS", "SEMANTICS", "TARGET"]
                .into_iter()
                .find(|field| parser.accept_word(field))
                .ok_or_else(|| parser.expected("TITLE, DESCRIPTION, SEMANTICS, TARGET or TAGS"))?;
            parser.expect(":")?;
            while parser.symbol() != "}" {
                match field {
                    "SEMANTICS" if parser.accept_word("Finite") => finite = true,
                    "SEMANTICS" if parser.accept_word("Strict") => parser.document.strict = true,
                    "SEMANTICS" => {
                        semantics = Some(parser.first_mover("Mealy, Moore, Finite or Strict")?)
                    }
                    "TARGET" => target = Some(parser.first_mover("Mealy or Moore")?),
                    _ => _ = parser.name()?,
                }
                if !parser.accept(",") {
                    break;
                }
            }
            Ok(())
        })?;
        let document = &mut self.document;
        match chosen {
            None if !finite => {
                return Err(ReadError::at(&header, "this TLSF file is not marked Finite, so it speaks of infinite traces")
                    .hint("add Finite to SEMANTICS; or, if it means finite traces with a strong X, choose the syft dialect"));
            }
            Some(dialect) if !finite => document.weak_x = dialect.has_weak_x(),
            Some(dialect) if !dialect.has_weak_x() => {
                let name = dialect.name();
                document.notes.push(format!(
                    "The file is marked Finite, so bare X stays weak despite the {name} dialect."
                ));
            }
            _ => {}
        }
        document.first = semantics.or(target);
        match (semantics, target) {
            (None, None) => {
                return Err(ReadError::at(&header, "SEMANTICS must say Mealy or Moore"));
            }
            (Some(taken), Some(other)) if taken != other => {
                let taken = if taken == Player::System {
                    "Moore, the system first"
                } else {
                    "Mealy, the environment first"
                };
                document.notes.push(format!(
                    "SEMANTICS and TARGET disagree; SEMANTICS was taken: {taken}."
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn first_mover(&mut self, allowed: &str) -> Result<Player, ReadError> {
        [("Moore", Player::System), ("Mealy", Player::Environment)]
            .into_iter()
            .find_map(|(word, player)| self.accept_word(word).then_some(player))
            .ok_or_else(|| self.expected(allowed))
    }

    fn global(&mut self) -> Result<(), ReadError> {
        if self.accept_word("PARAMETERS") {
            self.list(Parser::parameter)
        } else if self.accept_word("DEFINITIONS") {
            self.list(Parser::definition)
        } else {
            Err(self.expected("PARAMETERS or DEFINITIONS"))
        }
    }

    fn definition(&mut self) -> Result<(), ReadError> {
        if self.accept_word("enum") {
            return self.enumeration();
        }
        let head = self.expression()?;
        self.expect("=")?;
        let mut body = self.expression()?;
        if self.symbol() == ":" {
            body = self.cases(head, body)?;
        }
        self.document.definitions.push((head, body));
        Ok(())
    }

    fn cases(&mut self, head: ExprId, first_guard: ExprId) -> Result<ExprId, ReadError> {
        let mut operands = vec![first_guard];
        loop {
            self.expect(":")?;
            operands.push(self.expression()?);
            if matches!(self.symbol(), ";" | "}") {
                let Expr { text, ref span, .. } = self.document.expressions[head];
                return Ok(self.add(Expr {
                    shape: Shape::Cases,
                    text,
                    operands,
                    span: span.clone(),
                }));
            }
            operands.push(self.expression()?);
        }
    }

    fn enumeration(&mut self) -> Result<(), ReadError> {
        let mut enumeration = Enumeration {
            name: self.name()?,
            values: Vec::new(),
            width: 0,
        };
        self.expect("=")?;
        while enumeration.values.is_empty() || !matches!(self.symbol(), ";" | "}") {
            let (value, mut patterns) = (self.name()?, Vec::new());
            self.expect(":")?;
            while patterns.is_empty() || self.accept(",") {
                patterns.push(self.bits(&mut enumeration.width)?);
            }
            enumeration.values.push((value, patterns));
        }
        match self
            .document
            .enumerations
            .insert(enumeration.name, enumeration)
        {
            Some(earlier) => Err(ReadError::new(format!(
                "`{}` is declared twice",
                earlier.name
            ))),
            None => Ok(()),
        }
    }

    /// A pattern such as `1*0`, which the lexer has cut into pieces.
    fn bits(&mut self, width: &mut usize) -> Result<&'a str, ReadError> {
        let start = self
            .peek()
            .map_or(self.text.len(), |token| token.span.start);
        let length = self.text[start..]
            .bytes()
            .take_while(|bit| b"01*".contains(bit))
            .count();
        if length == 0 {
            return Err(self.expected("a pattern of 0, 1 and *"));
        }
        let span = start..start + length;
        while self.peek().is_some_and(|token| token.span.end <= span.end) {
            self.at += 1;
        }
        if ![0, length].contains(&std::mem::replace(width, length)) {
            return Err(ReadError::at(
                &span,
                "the patterns of an enumeration must be equally long",
            ));
        }
        Ok(&self.text[span])
    }

    fn main(&mut self) -> Result<(), ReadError> {
        for (word, role) in [("INPUTS", Role::Observable), ("OUTPUTS", Role::Output)] {
            if self.accept_word(word) {
                return self.list(|parser| parser.signal(role));
            }
        }
        for (words, section) in [
            (&["INITIALLY"][..], Section::Initially),
            (&["PRESET"], Section::Preset),
            (&["REQUIRE", "REQUIREMENTS"], Section::Require),
            (&["ASSERT", "INVARIANTS"], Section::Assert),
            (&["ASSUME", "ASSUMPTIONS"], Section::Assume),
            (&["GUARANTEE", "GUARANTEES"], Section::Guarantee),
        ] {
            if words.iter().any(|word| self.accept_word(word)) {
                return self.list(|parser| parser.formula_in(section));
            }
        }
        Err(self
            .expected("INPUTS, OUTPUTS, INITIALLY, PRESET, REQUIRE, ASSERT, ASSUME or GUARANTEE"))
    }

    fn signal(&mut self, role: Role) -> Result<(), ReadError> {
        let typed = self
            .peek()
            .and_then(|token| self.document.enumerations.get_index_of(token.text));
        self.at += usize::from(typed.is_some());
        let name = self.expression()?;
        self.document.declarations.push(Declaration {
            role,
            name,
            kind: typed,
        });
        Ok(())
    }
}
