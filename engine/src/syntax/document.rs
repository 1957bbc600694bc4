//! A text parsed but not yet expanded.

use std::ops::Range;

use indexmap::IndexMap;

use super::{Dialect, Grammar, ReadError, statements, tlsf};
use crate::spec::{Player, Role};

pub(super) type ExprId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    Name,
    /// `name[index]`.
    Member,
    /// `name(arguments)`.
    Call,
    Operator,
    /// An operator over ranges; the operands are the ranges and then the body.
    Big,
    /// `X[n]`, `F[a:b]` or `G[a:b]`; the operands are the bounds and then the body.
    Bounded {
        strong: bool,
    },
    /// `{a, b, c}`.
    Set,
    /// `{first, second .. last}`.
    Sequence,
    /// Guards and values in turn.
    Cases,
}

pub(super) struct Expr<'a> {
    pub(super) shape: Shape,
    pub(super) text: &'a str,
    pub(super) operands: Vec<ExprId>,
    pub(super) span: Range<usize>,
}

/// The parts of a TLSF specification. Ours has only the last two.
#[derive(Clone, Copy)]
pub(super) enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

pub(super) struct Declaration {
    pub(super) role: Role,
    pub(super) name: ExprId,
    /// The position of its enumeration, if it has one as its type.
    pub(super) kind: Option<usize>,
}

pub(super) struct Enumeration<'a> {
    pub(super) name: &'a str,
    /// Each value with its bit patterns, made of `0`, `1` and `*`.
    pub(super) values: Vec<(&'a str, Vec<&'a str>)>,
    pub(super) width: usize,
}

pub(crate) struct Document<'a> {
    pub(crate) grammar: Grammar,
    pub(crate) weak_x: bool,
    pub(crate) first: Option<Player>,
    pub(crate) notes: Vec<String>,
    /// The inputs that a TLSF file's comment marks as hidden.
    pub(crate) hidden: Vec<&'a str>,
    pub(super) expressions: Vec<Expr<'a>>,
    /// Each is a name, or a call on names, with what it stands for.
    pub(super) definitions: Vec<(ExprId, ExprId)>,
    pub(super) parameters: Vec<(&'a str, ExprId)>,
    pub(super) enumerations: IndexMap<&'a str, Enumeration<'a>>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) sections: [Vec<ExprId>; 6],
    /// Whether assertions must hold for as long as the requirements have.
    pub(super) strict: bool,
}

impl Document<'_> {
    pub(super) fn new(grammar: Grammar, weak_x: bool) -> Self {
        Document {
            grammar,
            weak_x,
            first: None,
            notes: Vec::new(),
            hidden: Vec::new(),
            expressions: Vec::new(),
            definitions: Vec::new(),
            parameters: Vec::new(),
            enumerations: IndexMap::new(),
            declarations: Vec::new(),
            sections: Default::default(),
            strict: false,
        }
    }
}

/// `last_has_role` makes `last` a name in the dialects of tools that have no such constant.
pub(crate) fn parse(
    text: &str,
    chosen: Option<Dialect>,
    last_has_role: bool,
) -> Result<Document<'_>, ReadError> {
    if tlsf::is_tlsf(text) {
        tlsf::parse(text, chosen)
    } else {
        statements::parse(text, chosen, last_has_role)
    }
}
