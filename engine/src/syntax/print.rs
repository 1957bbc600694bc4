//! Writing a formula in any grammar, with every binary operator bracketed.

use super::lexer::{Lexer, TokenKind};
use super::{Dialect, Grammar};
use crate::formula::{Arena, Binary, Formula, Node, NodeId, Unary};

#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    Subformula(NodeId),
}

/// Always safe to read back in the standard dialect.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

impl Grammar {
    /// A name as this grammar writes it, unless it cannot.
    pub(crate) fn spell(self, name: &str) -> Option<String> {
        let mut tokens = Lexer::new(name, self);
        let is_word = tokens
            .next()
            .is_some_and(|token| token.kind == TokenKind::Name && token.text == name);
        let is_portable =
            name.is_ascii() && !name.starts_with(|first: char| first.is_ascii_digit());
        match self {
            Grammar::Plain(Dialect::Standard) if is_word => Some(name.into()),
            _ if is_word && is_portable => Some(name.into()),
            Grammar::Plain(Dialect::Standard | Dialect::Spot | Dialect::Lydia) => {
                Some(quoted(name))
            }
            _ => None,
        }
    }
}

pub(crate) struct Printer<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) grammar: Grammar,
    /// Each proposition's name, already spelled.
    pub(crate) names: Vec<String>,
}

impl Formula {
    pub(crate) fn printer<'a>(&self, names: impl Iterator<Item = &'a str>) -> Printer<'_> {
        let grammar = Grammar::Plain(Dialect::Standard);
        Printer {
            arena: &self.arena,
            grammar,
            names: names.filter_map(|name| grammar.spell(name)).collect(),
        }
    }
}

impl Printer<'_> {
    /// The text, cut short with `…` past `max_length` bytes.
    pub(crate) fn text(&self, root: NodeId, max_length: usize) -> String {
        let (mut text, mut pending) = (String::new(), vec![Piece::Subformula(root)]);
        while let Some(piece) = pending.pop() {
            if text.len() > max_length {
                return text + "…";
            }
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Subformula(id) => match self.arena[id] {
                    Node::Proposition(proposition) => text += &self.names[proposition],
                    Node::NextState(state) => text += &format!("X state_{state}"),
                    ref node => {
                        let brackets = usize::from(id != root && node.operands().len() > 1);
                        pending.extend(std::iter::repeat_n(Piece::Text(")"), brackets));
                        pending.extend(self.pieces(node).into_iter().rev());
                        text.extend(std::iter::repeat_n('(', brackets));
                    }
                },
            }
        }
        text
    }

    /// An operator that the grammar lacks is written with those that it has.
    fn pieces(&self, node: &Node) -> Vec<Piece> {
        use Dialect::{Ltlf2dfa, Lydia, Spot, Standard, Syft};
        use Grammar::{Plain, Tlsf};
        let (and, or) = if matches!(self.grammar, Tlsf | Plain(Syft)) {
            (" && ", " || ")
        } else {
            (" & ", " | ")
        };
        let (strong, weak) = match self.grammar {
            Plain(Standard | Syft) => ("X ", "N "),
            Plain(Ltlf2dfa) => ("X ", "WX "),
            _ => ("X[!] ", "X "),
        };
        let (t, f) = (Piece::Text, Piece::Subformula);
        let chain = |operands: &[NodeId], operator| {
            operands
                .iter()
                .flat_map(|&operand| [t(operator), f(operand)])
                .skip(1)
                .collect()
        };
        match (node, self.grammar) {
            (Node::Proposition(_) | Node::NextState(_), _) => Vec::new(),
            (Node::Constant(value), _) => vec![t(if *value { "true" } else { "false" })],
            (Node::Last, Plain(Standard | Ltlf2dfa)) => vec![t("last")],
            (Node::Last, _) => vec![t(weak), t("false")],
            (Node::And(operands), _) => chain(operands, and),
            (Node::Or(operands), _) => chain(operands, or),
            (&Node::Unary(operator, a), _) => {
                let symbol = match operator {
                    Unary::Not => "!",
                    Unary::Next => strong,
                    Unary::WeakNext => weak,
                    Unary::Eventually => "F ",
                    Unary::Always => "G ",
                };
                vec![t(symbol), f(a)]
            }
            (&Node::Binary(operator, [a, b]), grammar) => match (operator, grammar) {
                (Binary::Implies, _) => chain(&[a, b], " -> "),
                (Binary::Iff, _) => chain(&[a, b], " <-> "),
                (Binary::Until, _) => chain(&[a, b], " U "),
                (Binary::Release, _) => chain(&[a, b], " R "),
                (Binary::Xor, Plain(Standard | Spot)) => chain(&[a, b], " xor "),
                (Binary::Xor, _) => chain(&[a, b], " <-> !"),
                (Binary::WeakUntil, Plain(Lydia | Ltlf2dfa)) => {
                    vec![f(b), t(" R ("), f(a), t(or), f(b), t(")")]
                }
                (Binary::WeakUntil, _) => chain(&[a, b], " W "),
                (Binary::StrongRelease, Plain(Standard | Spot)) => chain(&[a, b], " M "),
                (Binary::StrongRelease, _) => vec![f(b), t(" U ("), f(a), t(and), f(b), t(")")],
            },
        }
    }
}
