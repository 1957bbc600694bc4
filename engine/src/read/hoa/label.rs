//! The Boolean expressions on HOA's edges.

use super::Reader;
use crate::formula::{Node, NodeId};
use crate::syntax::{MAX_NESTING, ReadError};

/// What has been read inside one pair of brackets.
#[derive(Default)]
struct Group {
    disjuncts: Vec<NodeId>,
    conjuncts: Vec<NodeId>,
    negates_next: bool,
}

impl Reader<'_> {
    pub(super) fn label(&mut self) -> Result<Option<NodeId>, ReadError> {
        if !self.tokens.accept("[") {
            return Ok(None);
        }
        let label = self.expression()?;
        self.tokens.expect("]").map(|()| Some(label))
    }

    pub(super) fn expression(&mut self) -> Result<NodeId, ReadError> {
        let (mut outer, mut group) = (Vec::new(), Group::default());
        loop {
            if self.tokens.accept("!") {
                group.negates_next ^= true;
                continue;
            }
            if self.tokens.accept("(") {
                outer.push(std::mem::take(&mut group));
                if outer.len() > MAX_NESTING {
                    return Err(ReadError::at(
                        &self.tokens.span,
                        "the nesting here is deeper than the limit of 5,000",
                    ));
                }
                continue;
            }
            let mut operand = self.atom()?;
            loop {
                let negated = std::mem::take(&mut group.negates_next);
                group.conjuncts.push(if negated {
                    self.builder.not(operand)
                } else {
                    operand
                });
                if self.tokens.accept("&") {
                    break;
                }
                group
                    .disjuncts
                    .push(self.builder.arena.all(std::mem::take(&mut group.conjuncts)));
                if self.tokens.accept("|") {
                    break;
                }
                operand = self.builder.arena.any(group.disjuncts);
                let Some(enclosing) = outer.pop() else {
                    return Ok(operand);
                };
                self.tokens.expect(")")?;
                group = enclosing;
            }
        }
    }

    fn atom(&mut self) -> Result<NodeId, ReadError> {
        self.builder.charge(size_of::<NodeId>())?;
        let node = match self.tokens.peek() {
            "t" | "f" => Node::Constant(self.tokens.take() == "t"),
            alias if let Some(&known) = self.aliases.get(alias) => {
                self.tokens.take();
                return Ok(known);
            }
            alias if alias.starts_with('@') => {
                let message = format!("the alias `{alias}` is not defined before this");
                return Err(ReadError::at(&self.tokens.span, message));
            }
            _ => Node::Proposition(self.proposition()?),
        };
        Ok(self.builder.arena.add(node))
    }

    /// The label of a state's edge number `position`, if its edges have none: the bits of that number.
    pub(super) fn implicit_label(&mut self, position: usize) -> NodeId {
        let literal = |(bit, &proposition)| {
            let holds = self.builder.arena.add(Node::Proposition(proposition));
            if position >> bit & 1 == 1 {
                holds
            } else {
                self.builder.not(holds)
            }
        };
        let literals = self.propositions.iter().enumerate().map(literal).collect();
        self.builder.arena.all(literals)
    }
}
