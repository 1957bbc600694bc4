//! Operations that remove or replace variables and leaves.

use super::{Bdd, LEAF_LEVEL, Level, Manager, Memo, Part, Visit, walk};
use crate::budget::Budgeted;

impl Manager {
    /// Quantifies the `bound` variables existentially.
    pub(crate) fn exists(&mut self, f: Bdd, bound: impl Fn(Level) -> bool) -> Budgeted<Bdd> {
        self.quantify(f, bound, Manager::or)
    }

    /// Quantifies the `bound` variables universally.
    pub(crate) fn for_all(&mut self, f: Bdd, bound: impl Fn(Level) -> bool) -> Budgeted<Bdd> {
        self.quantify(f, bound, Manager::and)
    }

    fn quantify(
        &mut self,
        f: Bdd,
        bound: impl Fn(Level) -> bool,
        join: fn(&mut Manager, Bdd, Bdd) -> Budgeted<Bdd>,
    ) -> Budgeted<Bdd> {
        self.rebuild(
            f,
            LEAF_LEVEL,
            &mut Memo::default(),
            |manager, part| match part {
                Part::Below(leaf) => Ok(leaf),
                Part::Branch(level, low, high) if bound(level) => join(manager, low, high),
                Part::Branch(level, low, high) => manager.branch(level, low, high),
            },
        )
    }

    /// Copies `source`'s diagram with the variables fixed for which `value` has an answer.
    pub(crate) fn restrict(
        &mut self,
        source: &Manager,
        diagram: Bdd,
        memo: &mut Memo,
        value: impl Fn(Level) -> Option<bool>,
    ) -> Budgeted<Bdd> {
        walk(
            memo,
            diagram,
            |memo, diagram| {
                let node = source.node(diagram);
                Ok(match memo.get(&diagram) {
                    _ if diagram.is_leaf() => Visit::Done(diagram),
                    Some(&known) => Visit::Done(known),
                    // A fixed variable has the same half twice, and so no node in the copy.
                    None => match value(node.level) {
                        Some(true) => Visit::Split(node.level, node.high, node.high),
                        Some(false) => Visit::Split(node.level, node.low, node.low),
                        None => Visit::Split(node.level, node.low, node.high),
                    },
                })
            },
            |memo, diagram, level, low, high| {
                let result = self.branch(level, low, high)?;
                memo.insert(diagram, result);
                Ok(result)
            },
        )
    }

    /// Vector composition: replaces every variable by a function, all at once.
    pub(crate) fn compose(
        &mut self,
        f: Bdd,
        memo: &mut Memo,
        mut replacement: impl FnMut(&mut Manager, Level) -> Budgeted<Bdd>,
    ) -> Budgeted<Bdd> {
        self.rebuild(f, LEAF_LEVEL, memo, |manager, part| match part {
            Part::Below(leaf) => Ok(leaf),
            Part::Branch(level, low, high) => {
                let condition = replacement(manager, level)?;
                manager.ite(condition, high, low)
            }
        })
    }

    /// Copies the part of `source`'s diagram above `cut`, replacing what hangs below it.
    pub(crate) fn import(
        &mut self,
        source: &Manager,
        diagram: Bdd,
        cut: Level,
        memo: &mut Memo,
        mut replacement: impl FnMut(Bdd) -> Budgeted<Bdd>,
    ) -> Budgeted<Bdd> {
        source.fold(diagram, cut, memo, |part| match part {
            Part::Below(below) => replacement(below),
            Part::Branch(level, low, high) => self.branch(level, low, high),
        })
    }
}
