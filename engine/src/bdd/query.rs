//! Questions about a diagram that make no new nodes.

use rustc_hash::FxHashSet;

use super::{Bdd, LEAF_LEVEL, Level, Manager, Path};
use crate::budget::Budgeted;
use crate::ordering::sorted_by;

impl Manager {
    /// The leaf's value that a valuation leads to.
    pub(crate) fn evaluate(&self, mut diagram: Bdd, value: impl Fn(Level) -> bool) -> usize {
        while !diagram.is_leaf() {
            let node = self.node(diagram);
            diagram = if value(node.level) {
                node.high
            } else {
                node.low
            };
        }
        diagram.index()
    }

    /// Calls `found` once for each part of `roots` down to and including the first at or below
    /// `cut`, false branches first.
    fn explore(
        &self,
        roots: &[Bdd],
        cut: Level,
        mut found: impl FnMut(Bdd, Level),
    ) -> Budgeted<()> {
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(diagram) = pending.pop() {
            if seen.insert(diagram) {
                let node = self.node(diagram);
                found(diagram, node.level);
                if node.level < cut {
                    pending.extend([node.high, node.low]);
                }
            }
        }
        self.budget().spend(seen.len())
    }

    /// The different diagrams that remain once every variable above `cut` is fixed.
    pub(crate) fn below(&self, diagram: Bdd, cut: Level) -> Budgeted<Vec<Bdd>> {
        if self.level(diagram) >= cut {
            return Ok(vec![diagram]);
        }
        let mut parts = Vec::new();
        self.explore(&[diagram], cut, |part, level| {
            if level >= cut {
                parts.push(part);
            }
        })?;
        Ok(parts)
    }

    /// The values of a diagram's leaves.
    pub(crate) fn leaves(&self, diagram: Bdd) -> Budgeted<Vec<usize>> {
        Ok(self
            .below(diagram, LEAF_LEVEL)?
            .into_iter()
            .map(Bdd::index)
            .collect())
    }

    /// The leaves that some diagrams can reach when `fixed` has its way, in ascending order.
    pub(crate) fn leaves_within(
        &self,
        roots: impl Iterator<Item = Bdd>,
        fixed: impl Fn(Level) -> Option<bool>,
    ) -> Budgeted<Vec<usize>> {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Bdd> = roots.collect();
        while let Some(part) = pending.pop() {
            if seen.insert(part) && !part.is_leaf() {
                let node = self.node(part);
                match fixed(node.level) {
                    Some(value) => pending.push(if value { node.high } else { node.low }),
                    None => pending.extend([node.low, node.high]),
                }
            }
        }
        self.budget().spend(seen.len())?;
        let mut leaves: Vec<usize> = seen
            .into_iter()
            .filter(|part| part.is_leaf())
            .map(Bdd::index)
            .collect();
        leaves.sort_unstable();
        Ok(leaves)
    }

    /// The levels that a diagram tests, from the top.
    pub(crate) fn support(&self, diagram: Bdd) -> Budgeted<Vec<Level>> {
        let mut levels = Vec::new();
        self.explore(&[diagram], LEAF_LEVEL, |_, level| levels.push(level))?;
        levels.retain(|&level| level != LEAF_LEVEL);
        levels.sort_unstable();
        levels.dedup();
        Ok(levels)
    }

    /// The literals that a satisfiable `f` implies, from the top.
    pub(crate) fn implied(&self, f: Bdd) -> Budgeted<Path> {
        let mut edges = Vec::new();
        self.explore(&[f], LEAF_LEVEL, |part, level| {
            let node = self.node(part);
            let children = [(node.low, false), (node.high, true)]
                .into_iter()
                .filter(|&(child, _)| !part.is_leaf() && child != Bdd::FALSE);
            edges.extend(children.map(|(child, value)| ((level, value), self.level(child))));
        })?;
        let edges = sorted_by(edges, |&((level, _), _)| level as usize);
        // A variable is implied if no path to true skips it, and all leave it the same way.
        let (mut implied, mut skipped_to) = (Path::new(), 0);
        for leaving in edges.chunk_by(|a, b| a.0.0 == b.0.0) {
            let literal = leaving[0].0;
            implied.extend(
                (skipped_to <= literal.0 && leaving.iter().all(|edge| edge.0 == literal))
                    .then_some(literal),
            );
            skipped_to = leaving
                .iter()
                .fold(skipped_to, |furthest, edge| furthest.max(edge.1));
        }
        Ok(implied)
    }

    /// How many nodes some diagrams have together.
    pub(crate) fn size(&self, roots: &[Bdd]) -> Budgeted<usize> {
        let mut count = 0;
        self.explore(roots, LEAF_LEVEL, |part, _| {
            count += usize::from(!part.is_leaf())
        })?;
        Ok(count)
    }

    /// A path on which a satisfiable `f` holds, taking false branches where it can.
    pub(crate) fn satisfy(&self, mut f: Bdd) -> Path {
        let mut path = Path::new();
        while !f.is_leaf() {
            let node = self.node(f);
            path.push((node.level, node.low == Bdd::FALSE));
            f = if node.low == Bdd::FALSE {
                node.high
            } else {
                node.low
            };
        }
        path
    }

    /// A path from `diagram` to the leaf `target`, taking false branches where it can.
    pub(crate) fn path_to(&self, diagram: Bdd, target: Bdd) -> Option<Path> {
        self.path_above(diagram, target, LEAF_LEVEL, |_| None)
    }

    /// As [`Manager::path_to`], agreeing with `fixed` wherever that has an answer.
    pub(crate) fn path_within(
        &self,
        diagram: Bdd,
        target: Bdd,
        fixed: impl Fn(Level) -> Option<bool>,
    ) -> Option<Path> {
        self.path_above(diagram, target, LEAF_LEVEL, fixed)
    }

    /// A path to any part `target` that tests only variables above `cut`.
    pub(crate) fn path_above(
        &self,
        diagram: Bdd,
        target: Bdd,
        cut: Level,
        fixed: impl Fn(Level) -> Option<bool>,
    ) -> Option<Path> {
        let mut seen = FxHashSet::default();
        let mut path = Path::new();
        let mut pending = vec![(diagram, 0, None)];
        while let Some((part, depth, literal)) = pending.pop() {
            path.truncate(depth);
            path.extend(literal);
            if part == target {
                return Some(path);
            }
            let node = self.node(part);
            if node.level < cut && seen.insert(part) {
                for (child, value) in [(node.high, true), (node.low, false)] {
                    if fixed(node.level) != Some(!value) {
                        pending.push((child, path.len(), Some((node.level, value))));
                    }
                }
            }
        }
        None
    }

    /// Calls `found` with every path and its leaf's value. There may be exponentially many.
    pub(crate) fn for_each_path(
        &self,
        diagram: Bdd,
        mut found: impl FnMut(&Path, usize) -> Budgeted<()>,
    ) -> Budgeted<()> {
        let mut path = Path::new();
        let mut pending = vec![(diagram, 0, None)];
        while let Some((part, depth, literal)) = pending.pop() {
            self.budget().spend(1)?;
            path.truncate(depth);
            path.extend(literal);
            if part.is_leaf() {
                found(&path, part.index())?;
            } else {
                let node = self.node(part);
                pending.push((node.high, path.len(), Some((node.level, true))));
                pending.push((node.low, path.len(), Some((node.level, false))));
            }
        }
        Ok(())
    }
}
