//! Keeping copies of many diagrams up to date while the labels of their leaves change.
//!
//! Minimising an automaton and solving a game both relabel its states round after round. A round
//! here costs only the nodes above the leaves that changed, so ten thousand small rounds are cheap.

use super::{Bdd, Level, Manager};
use crate::budget::{Budgeted, Claim};

/// For each key a list of numbers, all in one allocation.
struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    fn new(keys: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Lists {
        let mut starts = vec![0; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key] += 1);
        for key in 0..keys {
            starts[key + 1] += starts[key];
        }
        let mut items = vec![0; starts[keys] as usize];
        for (key, item) in pairs {
            starts[key] -= 1;
            items[starts[key] as usize] = item as u32;
        }
        Lists { starts, items }
    }

    fn get(&self, key: usize) -> impl Iterator<Item = usize> {
        self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
            .iter()
            .map(|&item| item as usize)
    }
}

/// Leaves and nodes share one numbering here, the leaves first: a *part*.
pub(crate) struct Relabelling<'a> {
    source: &'a Manager,
    roots: &'a [Bdd],
    /// Where the copies live.
    target: Manager,
    copies: Vec<Bdd>,
    parents: Lists,
    roots_at: Lists,
    /// The parts whose copy must be made again, with a mark on each.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
    _claim: Claim,
}

impl<'a> Relabelling<'a> {
    /// Starts with every leaf labelled 0. The leaves' values are positions in `roots`.
    pub(crate) fn new(source: &'a Manager, roots: &'a [Bdd]) -> Budgeted<Self> {
        let leaves = roots.len();
        let parts = leaves + source.nodes().len();
        let mut claim = source.budget().claim();
        claim.grow(parts * 32)?;
        source.budget().spend(parts)?;
        let edges = source.nodes().iter().enumerate().flat_map(|(id, node)| {
            [node.low, node.high].map(|child| (part(leaves, child), leaves + id))
        });
        Ok(Relabelling {
            source,
            roots,
            target: Manager::new(source.budget()),
            copies: vec![Bdd::leaf(0); parts],
            parents: Lists::new(parts, edges),
            roots_at: Lists::new(
                parts,
                roots
                    .iter()
                    .enumerate()
                    .map(|(at, &root)| (part(leaves, root), at)),
            ),
            stale: Vec::new(),
            is_stale: vec![false; parts],
            _claim: claim,
        })
    }

    pub(crate) fn set_label(&mut self, leaf: usize, label: usize) {
        self.copies[leaf] = Bdd::leaf(label);
        self.mark_stale(leaf);
    }

    fn mark_stale(&mut self, part: usize) {
        if !std::mem::replace(&mut self.is_stale[part], true) {
            self.stale.push(part);
        }
    }

    /// Brings the copies up to date, and lists the roots that can reach a relabelled leaf. `join`
    /// makes a node's copy from its children's; it must keep 0 where both are 0.
    pub(crate) fn update(
        &mut self,
        join: impl Fn(&mut Manager, Level, Bdd, Bdd) -> Budgeted<Bdd>,
    ) -> Budgeted<Vec<usize>> {
        let mut next = 0;
        while let Some(&part) = self.stale.get(next) {
            for parent in self.parents.get(part) {
                if !std::mem::replace(&mut self.is_stale[parent], true) {
                    self.stale.push(parent);
                }
            }
            next += 1;
        }
        // Children have lower numbers, so they are copied before their parents.
        if self.stale.len() > self.is_stale.len() / 16 {
            self.stale.clear();
            self.stale
                .extend((0..self.is_stale.len()).filter(|&part| self.is_stale[part]));
        } else {
            self.stale.sort_unstable();
        }
        let leaves = self.roots.len();
        let mut touched = Vec::new();
        for at in self.stale.drain(..) {
            self.is_stale[at] = false;
            if at >= leaves {
                let node = self.source.nodes()[at - leaves];
                let [low, high] =
                    [node.low, node.high].map(|child| self.copies[part(leaves, child)]);
                self.copies[at] = join(&mut self.target, node.level, low, high)?;
            }
            touched.extend(self.roots_at.get(at));
        }
        if self.target.nodes().len() > 2 * self.copies.len() + 4096 {
            self.target.collect(&mut self.copies)?;
        }
        Ok(touched)
    }

    /// The relabelled copy of a root, valid until the next update.
    pub(crate) fn copy_of(&self, root: usize) -> Bdd {
        self.copies[part(self.roots.len(), self.roots[root])]
    }
}

fn part(leaves: usize, diagram: Bdd) -> usize {
    if diagram.is_leaf() {
        diagram.index()
    } else {
        leaves + diagram.index()
    }
}
