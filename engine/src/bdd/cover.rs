//! Writing a function as a short disjunction of conjunctions, for people to read.

use super::{Bdd, Manager, Path};
use crate::budget::Budgeted;

pub(crate) struct Cover {
    pub(crate) cubes: Vec<Path>,
    /// Whether the cubes cover only part of the function.
    pub(crate) truncated: bool,
}

impl Manager {
    /// Where a diagram of another manager leads to the leaf `target`, as a Boolean function in this one.
    pub(crate) fn guard(&mut self, source: &Manager, diagram: Bdd, target: Bdd) -> Budgeted<Bdd> {
        self.import(
            source,
            diagram,
            super::LEAF_LEVEL,
            &mut super::Memo::default(),
            |part| Ok(Bdd::constant(part == target)),
        )
    }

    /// At most `limit` cubes that imply `f`. No cube has a literal to spare, and none is covered
    /// by the others.
    pub(crate) fn cover(&mut self, f: Bdd, limit: usize) -> Budgeted<Cover> {
        let mut primes = Vec::new();
        let mut uncovered = f;
        while primes.len() < limit
            && let Some(path) = self.path_to(uncovered, Bdd::TRUE)
        {
            let prime = self.widen(path, f)?;
            let cube = self.cube(&prime)?;
            primes.push((prime, cube, uncovered));
            uncovered = self.and_not(uncovered, cube)?;
        }
        let mut cubes = Vec::new();
        let mut later = Bdd::FALSE;
        for (prime, cube, left_by_earlier) in primes.into_iter().rev() {
            let contribution = self.and(cube, left_by_earlier)?;
            if self.and_not(contribution, later)? != Bdd::FALSE {
                later = self.or(later, cube)?;
                cubes.push(prime);
            }
        }
        cubes.reverse();
        Ok(Cover {
            cubes,
            truncated: uncovered != Bdd::FALSE,
        })
    }

    /// Drops every literal that the path can lose and still imply `f`.
    fn widen(&self, mut path: Path, f: Bdd) -> Budgeted<Path> {
        for at in (0..path.len()).rev() {
            self.budget().spend(path.len())?;
            path[at].1 ^= true;
            let fixed = |level| {
                path.binary_search_by_key(&level, |literal| literal.0)
                    .ok()
                    .map(|found| path[found].1)
            };
            if self.path_within(f, Bdd::FALSE, fixed).is_some() {
                path[at].1 ^= true;
            } else {
                path.remove(at);
            }
        }
        Ok(path)
    }
}
