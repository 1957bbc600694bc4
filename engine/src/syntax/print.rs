//! Writing a formula in the standard dialect, with every binary operator bracketed.

use super::lexer::{TokenKind, highlight};
use crate::formula::{Binary, Formula, Node, NodeId, Unary};

enum Piece<'a> {
    Text(&'a str),
    Subformula(NodeId),
}

impl Formula {
    /// The text, cut short with `…` past `max_length` bytes.
    pub(crate) fn to_text<'a>(&self, name: impl Fn(usize) -> &'a str, max_length: usize) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Subformula(self.root)]);
        while let Some(piece) = pending.pop() {
            if text.len() > max_length {
                return text + "…";
            }
            let id = match piece {
                Piece::Text(piece) => {
                    text += piece;
                    continue;
                }
                Piece::Subformula(id) => id,
            };
            let node = &self.arena[id];
            match *node {
                Node::Proposition(proposition) => match name(proposition) {
                    plain if highlight(plain) == [(0..plain.len(), TokenKind::Name)] => {
                        text += plain
                    }
                    other => text += &format!("\"{other}\""),
                },
                _ if node.operands().len() < 2 => {
                    text += symbol(node);
                    pending.extend(node.operands().iter().copied().map(Piece::Subformula));
                }
                _ => {
                    let (open, close) = if id == self.root {
                        ("", "")
                    } else {
                        ("(", ")")
                    };
                    pending.push(Piece::Text(close));
                    for (at, &operand) in node.operands().iter().enumerate().rev() {
                        pending.extend([
                            Piece::Subformula(operand),
                            Piece::Text(if at == 0 { open } else { symbol(node) }),
                        ]);
                    }
                }
            }
        }
        text
    }
}

fn symbol(node: &Node) -> &'static str {
    match node {
        Node::Proposition(_) => "",
        Node::Constant(true) => "true",
        Node::Constant(false) => "false",
        Node::Last => "last",
        Node::And(_) => " & ",
        Node::Or(_) => " | ",
        Node::Unary(Unary::Not, _) => "!",
        Node::Unary(Unary::Next, _) => "X ",
        Node::Unary(Unary::WeakNext, _) => "N ",
        Node::Unary(Unary::Eventually, _) => "F ",
        Node::Unary(Unary::Always, _) => "G ",
        Node::Binary(Binary::Implies, _) => " -> ",
        Node::Binary(Binary::Iff, _) => " <-> ",
        Node::Binary(Binary::Xor, _) => " xor ",
        Node::Binary(Binary::Until, _) => " U ",
        Node::Binary(Binary::Release, _) => " R ",
        Node::Binary(Binary::WeakUntil, _) => " W ",
        Node::Binary(Binary::StrongRelease, _) => " M ",
    }
}
