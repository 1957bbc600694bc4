//! A synthesis problem: what must hold, who controls each proposition, and who moves first.

mod breach;
mod claims;
mod joined_claims;
mod part;
mod steps;

pub use breach::Breach;
pub use claims::Claim;
pub use part::Excerpt;
pub(crate) use part::{Part, assemble};

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::clause::Suspect;
use crate::formula::{Arena, Formula, Node, NodeId, PropositionId, Unary};
use crate::syntax::{Dialect, Printer, Scenery};
use crate::variable::{Player, Proposition, Role, Variable, all_variables};

/// A synthesis problem, ready to solve.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The user's, and then a hidden one for each of the formula's memories.
    pub(crate) propositions: Vec<Proposition>,
    pub(crate) first: Player,
    pub(crate) formula: Formula,
    /// The variables that were declared with a type.
    pub(crate) typed: Vec<Variable>,
    /// In the order of the text.
    pub(crate) parts: Arc<[Part]>,
    pub(crate) origin: Arc<Origin>,
    /// Whether formulas are printed with `door[1][2]` for `door_1_2`.
    pub(crate) has_subscripts: bool,
}

/// The same specification, but quoting the members of arrays as the user writes them. That is not the
/// default, because programs that use the library may rely on the names of the propositions.
pub fn with_subscripts(spec: Spec) -> Spec {
    Spec {
        has_subscripts: true,
        ..spec
    }
}

/// The text that a specification was read from, and what it takes to read an edit of it alike.
#[derive(Debug, Default)]
pub(crate) struct Origin {
    pub(crate) text: String,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) parameters: Vec<(String, i64)>,
    /// Every parameter with its value, whether that was given or written.
    pub(crate) values: Vec<(String, i64)>,
    /// The first bit of each variable in a `hidden` statement, with the name that declares it.
    pub(crate) declared_hidden: Vec<(PropositionId, Range<usize>)>,
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) scenery: Scenery,
    /// The sizes of each declared array.
    pub(crate) arrays: FxHashMap<String, Vec<usize>>,
    /// As [`Reading::language`](crate::Reading::language).
    pub(crate) language: String,
    /// Where each line of the text ends, once that is needed.
    pub(crate) line_ends: OnceLock<Vec<usize>>,
}

impl Origin {
    /// `door[1][2]` for `door_1_2`, if the text declares that array.
    fn subscripted(&self, name: &str) -> Option<String> {
        name.match_indices('_').find_map(|(end, _)| {
            let (array, indices) = (&name[..end], name[end + 1..].split('_'));
            let sizes = self.arrays.get(array)?;
            let fits = indices.clone().count() == sizes.len()
                && indices.clone().all(|index| index.parse::<usize>().is_ok());
            fits.then(|| format!("{array}[{}]", indices.collect::<Vec<_>>().join("][")))
        })
    }

    /// The line of a byte of the text, counted from 1.
    fn line_of(&self, offset: usize) -> usize {
        let find = || self.text.match_indices('\n').map(|found| found.0).collect();
        1 + self
            .line_ends
            .get_or_init(find)
            .partition_point(|&end| end < offset)
    }
}

impl Spec {
    /// A specification with no text behind it.
    pub(crate) fn new(propositions: Vec<Proposition>, first: Player, formula: Formula) -> Spec {
        Spec {
            propositions,
            first,
            parts: part::unplaced_parts(&formula).into(),
            formula,
            typed: Vec::new(),
            origin: Arc::default(),
            has_subscripts: false,
        }
    }

    /// Every proposition. A step of a trace lists their values in this order.
    pub fn propositions(&self) -> &[Proposition] {
        &self.propositions[..self.propositions.len() - self.formula.memories.len()]
    }

    /// What the user speaks of. Each proposition is a Boolean variable, or a bit of a typed one.
    pub fn variables(&self) -> Vec<Variable> {
        let names = self.propositions().iter().map(|known| known.name.as_str());
        all_variables(names, &self.typed)
    }

    /// Who moves first within each step.
    pub fn first(&self) -> Player {
        self.first
    }

    /// The same game with another formula, which may reuse this one's parts.
    pub(crate) fn rewritten(&self, formula: impl FnOnce(&mut Arena) -> NodeId) -> Spec {
        let mut spec = self.clone();
        let body = formula(&mut spec.formula.arena);
        spec.formula.set_body(body);
        spec.parts = part::unplaced_parts(&spec.formula).into();
        spec
    }

    /// The same game, in which a play of more than `steps` steps is lost.
    pub(crate) fn with_deadline(&self, steps: usize) -> Spec {
        self.rewritten(|arena| {
            let never = arena.add(Node::Constant(false));
            let deadline = (0..steps).fold(never, |rest, _| {
                arena.add(Node::Unary(Unary::WeakNext, rest))
            });
            arena.all(vec![self.formula.body(), deadline])
        })
    }

    /// It writes in the user's own words, the text's definitions among them.
    pub(crate) fn printer(&self) -> Printer<'_> {
        let names = self.propositions.iter().map(|known| known.name.as_str());
        let mut printer = self.formula.printer(names);
        for name in printer.names.iter_mut().filter(|_| self.has_subscripts) {
            *name = self
                .origin
                .subscripted(name)
                .unwrap_or_else(|| std::mem::take(name));
        }
        printer.calls = true;
        printer
    }

    pub(crate) fn with_role(&self, role: Role) -> impl Iterator<Item = PropositionId> + '_ {
        (0..self.propositions.len()).filter(move |&id| self.propositions[id].role == role)
    }
}
