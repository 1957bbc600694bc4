//! Recursion on diagrams, with only a bounded use of the call stack.

use std::borrow::Borrow;

use rustc_hash::FxHashMap;

use super::{Bdd, Level, Manager};
use crate::budget::Budgeted;

/// Calls are faster than a stack of our own, which takes over below this depth.
pub(super) const MAX_RECURSION: u32 = 160;

/// What is already known about some diagrams.
pub(crate) type Memo<V = Bdd> = FxHashMap<Bdd, V>;

/// A problem is either solved at once, or split on a variable into its false and true cases.
pub(crate) enum Visit<K, V> {
    Done(V),
    Split(Level, K, K),
}

/// Solves `problem` by divide and conquer: `visit` splits a problem and `join` combines the
/// answers of its two halves.
#[inline(always)]
pub(crate) fn walk<C, K: Copy, V: Copy>(
    context: &mut C,
    problem: K,
    mut visit: impl FnMut(&mut C, K) -> Budgeted<Visit<K, V>>,
    mut join: impl FnMut(&mut C, K, Level, V, V) -> Budgeted<V>,
) -> Budgeted<V> {
    descend(context, problem, &mut visit, &mut join, MAX_RECURSION)
}

#[inline(always)]
fn descend<C, K: Copy, V: Copy>(
    context: &mut C,
    problem: K,
    visit: &mut impl FnMut(&mut C, K) -> Budgeted<Visit<K, V>>,
    join: &mut impl FnMut(&mut C, K, Level, V, V) -> Budgeted<V>,
    depth: u32,
) -> Budgeted<V> {
    match visit(context, problem)? {
        Visit::Done(answer) => Ok(answer),
        Visit::Split(level, low, high) => {
            recurse(context, (problem, level, low, high), visit, join, depth)
        }
    }
}

fn recurse<C, K: Copy, V: Copy>(
    context: &mut C,
    (whole, level, low, high): (K, Level, K, K),
    visit: &mut impl FnMut(&mut C, K) -> Budgeted<Visit<K, V>>,
    join: &mut impl FnMut(&mut C, K, Level, V, V) -> Budgeted<V>,
    depth: u32,
) -> Budgeted<V> {
    if depth == 0 {
        return iterate(context, whole, visit, join);
    }
    let low = descend(context, low, visit, join, depth - 1)?;
    let high = descend(context, high, visit, join, depth - 1)?;
    join(context, whole, level, low, high)
}

#[inline(never)]
fn iterate<C, K: Copy, V: Copy>(
    context: &mut C,
    mut problem: K,
    visit: &mut impl FnMut(&mut C, K) -> Budgeted<Visit<K, V>>,
    join: &mut impl FnMut(&mut C, K, Level, V, V) -> Budgeted<V>,
) -> Budgeted<V> {
    enum Waiting<K, V> {
        ForLow { high: K },
        ForHigh { low: V },
    }
    let mut stack: Vec<(K, Level, Waiting<K, V>)> = Vec::new();
    loop {
        let mut answer = match visit(context, problem)? {
            Visit::Done(answer) => answer,
            Visit::Split(level, low, high) => {
                stack.push((problem, level, Waiting::ForLow { high }));
                problem = low;
                continue;
            }
        };
        loop {
            let Some((whole, level, waiting)) = stack.last_mut() else {
                return Ok(answer);
            };
            match *waiting {
                Waiting::ForLow { high } => {
                    *waiting = Waiting::ForHigh { low: answer };
                    problem = high;
                    break;
                }
                Waiting::ForHigh { low } => {
                    answer = join(context, *whole, *level, low, answer)?;
                    stack.pop();
                }
            }
        }
    }
}

/// What a fold sees of one node.
pub(crate) enum Part<V> {
    /// A leaf, or a whole diagram at or below the cut.
    Below(Bdd),
    /// A level, and what the fold made of the node's two children.
    Branch(Level, V, V),
}

fn fold<M: Borrow<Manager>, V: Copy>(
    manager: M,
    root: Bdd,
    cut: Level,
    memo: &mut Memo<V>,
    combine: impl FnMut(&mut M, Part<V>) -> Budgeted<V>,
) -> Budgeted<V> {
    walk(
        &mut (manager, memo, combine),
        root,
        #[inline(always)]
        |(manager, memo, combine), diagram| {
            if !diagram.is_leaf()
                && let Some(&known) = memo.get(&diagram)
            {
                return Ok(Visit::Done(known));
            }
            let node = Borrow::<Manager>::borrow(manager).node(diagram);
            Ok(if node.level >= cut {
                Visit::Done(combine(manager, Part::Below(diagram))?)
            } else {
                Visit::Split(node.level, node.low, node.high)
            })
        },
        |(manager, memo, combine), diagram, level, low, high| {
            Borrow::<Manager>::borrow(manager).budget().spend(1)?;
            let value = combine(manager, Part::Branch(level, low, high))?;
            memo.insert(diagram, value);
            Ok(value)
        },
    )
}

impl Manager {
    /// Computes a value for `root` from the bottom up, once for each node above the level `cut`.
    pub(crate) fn fold<V: Copy>(
        &self,
        root: Bdd,
        cut: Level,
        memo: &mut Memo<V>,
        mut combine: impl FnMut(Part<V>) -> Budgeted<V>,
    ) -> Budgeted<V> {
        fold(self, root, cut, memo, |_, part| combine(part))
    }

    /// As [`Manager::fold`], where combining makes new nodes in this same manager.
    pub(crate) fn rebuild<V: Copy>(
        &mut self,
        root: Bdd,
        cut: Level,
        memo: &mut Memo<V>,
        mut combine: impl FnMut(&mut Manager, Part<V>) -> Budgeted<V>,
    ) -> Budgeted<V> {
        fold(self, root, cut, memo, |manager, part| {
            combine(manager, part)
        })
    }

    /// Combines diagrams of two other managers leaf by leaf. `decide` must answer for two leaves.
    pub(crate) fn zip_from(
        &mut self,
        sources: [&Manager; 2],
        operands: [Bdd; 2],
        memo: &mut FxHashMap<[Bdd; 2], Bdd>,
        mut decide: impl FnMut([Bdd; 2]) -> Option<Bdd>,
    ) -> Budgeted<Bdd> {
        walk(
            memo,
            operands,
            |memo, pair| {
                Ok(match decide(pair).or_else(|| memo.get(&pair).copied()) {
                    Some(result) => Visit::Done(result),
                    None => split_pair(sources, pair),
                })
            },
            |memo, pair, level, low, high| {
                let result = self.branch(level, low, high)?;
                memo.insert(pair, result);
                Ok(result)
            },
        )
    }
}

#[inline]
pub(super) fn split_pair<V>([left, right]: [&Manager; 2], [a, b]: [Bdd; 2]) -> Visit<[Bdd; 2], V> {
    let level = left.level(a).min(right.level(b));
    let (a_low, a_high) = left.cofactors(a, level);
    let (b_low, b_high) = right.cofactors(b, level);
    Visit::Split(level, [a_low, b_low], [a_high, b_high])
}
