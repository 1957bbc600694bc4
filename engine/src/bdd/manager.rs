//! Where nodes live: the arena, the unique table and the operation cache.

use super::kinds::Classification;
use super::{Bdd, BddNode, LEAF_LEVEL, Level};
use crate::budget::{Budget, Budgeted, Claim, Limit};

const FIRST_CAPACITY: usize = 256;
/// Beyond this many entries the cache misses in hardware more than it saves.
const LARGEST_CACHE: usize = 1 << 18;
/// The node, two slots of the unique table, and room for the memos that callers keep about it.
const BYTES_PER_NODE: usize = 12 + 8 + 16;
const FIRST_SWEEP: usize = 3 << 15;
const VACANT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct CacheEntry {
    operands: [Bdd; 3],
    result: Bdd,
}

/// Never looked up: an `ite` on a constant is answered before the cache is asked.
const NO_ENTRY: CacheEntry = CacheEntry {
    operands: [Bdd::FALSE; 3],
    result: Bdd::FALSE,
};

pub(crate) struct Manager {
    /// Children come before their parents, until [`Manager::sweep`] frees some for reuse.
    nodes: Vec<BddNode>,
    free: Vec<u32>,
    /// How many nodes may be in use before a sweep is worth its cost.
    sweep_at: usize,
    pub(super) classification: Classification,
    /// Positions in `nodes`, by open addressing. Its size is a power of two, and it is at most half
    /// full. The bits above a position hold the node's hash, which saves looking at most wrong nodes.
    unique: Vec<u32>,
    /// Recent results of `ite`. A collision overwrites.
    cache: Vec<CacheEntry>,
    claim: Claim,
}

#[inline]
fn hash(a: u32, b: u32, c: u32) -> usize {
    let pair = (u64::from(b) << 32 | u64::from(c)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((pair ^ (pair >> 32) ^ u64::from(a)).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize
}

impl Manager {
    pub(crate) fn new(budget: &Budget) -> Manager {
        Manager {
            nodes: Vec::with_capacity(FIRST_CAPACITY),
            free: Vec::new(),
            sweep_at: FIRST_SWEEP,
            classification: Classification::default(),
            unique: vec![VACANT; 2 * FIRST_CAPACITY],
            cache: vec![NO_ENTRY; FIRST_CAPACITY],
            claim: budget.claim(),
        }
    }

    #[inline]
    pub(crate) fn budget(&self) -> &Budget {
        self.claim.budget()
    }

    /// Accounts for memory that lives as long as these diagrams do.
    pub(crate) fn charge(&mut self, bytes: usize) -> Budgeted<()> {
        self.claim.grow(bytes)
    }

    /// Every node made so far, dead ones included, children first.
    pub(crate) fn nodes(&self) -> &[BddNode] {
        &self.nodes
    }

    #[inline]
    pub(crate) fn node(&self, diagram: Bdd) -> BddNode {
        if diagram.is_leaf() {
            BddNode {
                level: LEAF_LEVEL,
                low: diagram,
                high: diagram,
            }
        } else {
            self.nodes[diagram.0 as usize]
        }
    }

    #[inline]
    pub(crate) fn level(&self, diagram: Bdd) -> Level {
        self.node(diagram).level
    }

    /// The diagram with the variable at `level` false, and with it true. Nothing may lie above it.
    #[inline]
    pub(crate) fn cofactors(&self, diagram: Bdd, level: Level) -> (Bdd, Bdd) {
        let node = self.node(diagram);
        if node.level == level {
            (node.low, node.high)
        } else {
            (diagram, diagram)
        }
    }

    /// The one node with these parts. `low` and `high` must lie below `level`.
    #[inline(always)]
    pub(crate) fn branch(&mut self, level: Level, low: Bdd, high: Bdd) -> Budgeted<Bdd> {
        debug_assert!(level < self.level(low) && level < self.level(high));
        self.budget().spend(1)?;
        if low == high {
            return Ok(low);
        }
        if 2 * self.nodes.len() == self.unique.len() && self.free.is_empty() {
            self.grow()?;
        }
        let node = BddNode { level, low, high };
        let mask = self.unique.len() - 1;
        let hash = hash(level, low.0, high.0);
        let (mut slot, tag) = (hash & mask, hash & !mask);
        while self.unique[slot] != VACANT {
            let found = self.unique[slot] as usize ^ tag;
            if found <= mask && self.nodes[found] == node {
                return Ok(Bdd(found as u32));
            }
            slot = (slot + 1) & mask;
        }
        let id = self.free.pop().unwrap_or(self.nodes.len() as u32);
        self.unique[slot] = tag as u32 | id;
        match self.nodes.get_mut(id as usize) {
            Some(freed) => *freed = node,
            None => self.nodes.push(node),
        }
        Ok(Bdd(id))
    }

    #[cold]
    fn grow(&mut self) -> Budgeted<()> {
        let count = self.nodes.len();
        // Small tables grow faster, because rehashing them is most of a small run's time.
        let capacity = count * if count < 1 << 16 { 4 } else { 2 };
        if capacity >= Bdd::LEAF_BIT as usize {
            return Err(self.budget().stop(Limit::Memory));
        }
        let cache_size = (capacity / 2).min(LARGEST_CACHE);
        let cache_growth = (cache_size - self.cache.len()) * size_of::<CacheEntry>();
        self.claim.grow(
            (capacity - count)
                .saturating_mul(BYTES_PER_NODE)
                .saturating_add(cache_growth),
        )?;
        self.unique = Vec::new();
        self.nodes.reserve_exact(capacity - count);
        self.unique = vec![VACANT; 2 * capacity];
        (0..count).for_each(|id| self.file(id));
        if cache_growth > 0 {
            let old = std::mem::replace(&mut self.cache, vec![NO_ENTRY; cache_size]);
            for entry in old {
                self.remember(entry.operands, entry.result);
            }
        }
        Ok(())
    }

    /// Enters a node in the unique table.
    #[inline]
    fn file(&mut self, id: usize) {
        let (node, mask) = (self.nodes[id], self.unique.len() - 1);
        let hash = hash(node.level, node.low.0, node.high.0);
        let mut slot = hash & mask;
        while self.unique[slot] != VACANT {
            slot = (slot + 1) & mask;
        }
        self.unique[slot] = (hash & !mask | id) as u32;
    }

    /// Whether so many nodes may have died that it is time to [`Manager::sweep`].
    pub(crate) fn is_cluttered(&self) -> bool {
        self.nodes.len() - self.free.len() >= self.sweep_at
    }

    /// As [`Manager::is_cluttered`]. Under stress a small manager always is, so that tests find the
    /// diagrams that a sweep would wrongly free.
    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.is_cluttered() || self.budget().techniques().is_stressed() && self.nodes.len() < 300
    }

    /// Frees every node that `roots` do not use. The others keep their ids.
    pub(crate) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        let mut used = vec![false; self.nodes.len()];
        while let Some(diagram) = roots.pop() {
            if !diagram.is_leaf() && !std::mem::replace(&mut used[diagram.index()], true) {
                let node = self.node(diagram);
                roots.extend([node.low, node.high]);
            }
        }
        self.unique.fill(VACANT);
        self.free.clear();
        for id in (0..used.len()).rev() {
            match used[id] {
                true => self.file(id),
                false => self.free.push(id as u32),
            }
        }
        let is_used = |diagram: &Bdd| diagram.is_leaf() || used[diagram.index()];
        for entry in &mut self.cache {
            if !(is_used(&entry.result) && entry.operands.iter().all(is_used)) {
                *entry = NO_ENTRY;
            }
        }
        let room = self.unique.len() / 2;
        self.sweep_at = (2 * (used.len() - self.free.len())).max(room - room / 4);
    }

    #[inline]
    fn cache_slot(&self, [f, g, h]: [Bdd; 3]) -> usize {
        hash(f.0, g.0, h.0) & (self.cache.len() - 1)
    }

    #[inline]
    pub(super) fn recall(&self, operands: [Bdd; 3]) -> Option<Bdd> {
        let entry = &self.cache[self.cache_slot(operands)];
        let ([a, b, c], [f, g, h]) = (entry.operands, operands);
        (a == f && b == g && c == h).then_some(entry.result)
    }

    #[inline]
    pub(super) fn remember(&mut self, operands: [Bdd; 3], result: Bdd) {
        let slot = self.cache_slot(operands);
        self.cache[slot] = CacheEntry { operands, result };
    }

    /// Reclaims every node that `roots` do not use, and renumbers the roots. All other ids into
    /// this manager become meaningless.
    pub(crate) fn collect<'a>(
        &mut self,
        roots: impl IntoIterator<Item = &'a mut Bdd>,
    ) -> Budgeted<()> {
        let roots: Vec<&mut Bdd> = roots.into_iter().collect();
        let mut moved = vec![Bdd::FALSE; self.nodes.len()];
        let mark = |moved: &mut [Bdd], diagram: Bdd| {
            if !diagram.is_leaf() {
                moved[diagram.index()] = Bdd::TRUE;
            }
        };
        for root in &roots {
            mark(&mut moved, **root);
        }
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if moved[id] == Bdd::TRUE {
                mark(&mut moved, node.low);
                mark(&mut moved, node.high);
            }
        }
        let new_id = |moved: &[Bdd], old: Bdd| {
            if old.is_leaf() {
                old
            } else {
                moved[old.index()]
            }
        };
        let mut kept = Manager::new(self.budget());
        for (id, node) in self.nodes.iter().enumerate() {
            if moved[id] == Bdd::TRUE {
                moved[id] = kept.branch(
                    node.level,
                    new_id(&moved, node.low),
                    new_id(&moved, node.high),
                )?;
            }
        }
        for root in roots {
            *root = new_id(&moved, *root);
        }
        *self = kept;
        Ok(())
    }
}
