//! Finding counts, for a game in which the system has to tell secrets apart before a deadline.
//!
//! Each case of the start begins a group, which is followed step by step until the deadline. Then the
//! checker's own argument gives each step's capacity, from the last step back to the second.

use rustc_hash::FxHashSet;

use super::known::{Known, Standing};
use super::successors::{Sort, Successors};
use crate::bdd::{Bdd, Kinds, Merge};
use crate::budget::Budgeted;
use crate::proof::cases::OBSERVABLE;
use crate::proof::check::{capacity, fatal_moves, load_of};
use crate::proof::{CaseId, Claim, ClaimId, Count};
use crate::tuning::prover as tuning;
use crate::variable::{Player, Role};

pub(super) struct Counting {
    start: Vec<CaseId>,
    /// For each group that has been followed, its cases after each step.
    groups: Vec<Vec<Vec<CaseId>>>,
    grouped: FxHashSet<CaseId>,
    /// The doomed cases that the groups lead to, and how many of them have been searched.
    doomed: indexmap::IndexSet<CaseId, rustc_hash::FxBuildHasher>,
    searched: usize,
    /// The count that was made last, and for how many steps there is none yet.
    latest: Option<(ClaimId, usize)>,
}

impl Counting {
    /// `None` if counting cannot apply, or if the cases are so few that the search is quick without it.
    pub(super) fn new(successors: &Successors, start: &[CaseId]) -> Option<Counting> {
        let mut start = start.to_vec();
        start.retain(|&case| successors.sort(case) == Sort::World);
        let applies = successors.cases.spec.first == Player::System
            && start.len() >= tuning::MIN_COUNTED_CASES;
        applies.then(|| Counting {
            start,
            groups: Vec::new(),
            grouped: FxHashSet::default(),
            doomed: Default::default(),
            searched: 0,
            latest: None,
        })
    }

    /// A doomed case that has to be searched before any capacity can be worked out.
    pub(super) fn next_doomed_case(&mut self, known: &Known) -> Option<CaseId> {
        while let Some(&case) = self
            .doomed
            .get_index(self.searched)
            .filter(|_| self.groups.len() == self.start.len())
        {
            if known.claim_about(&[case]).0.is_none() && !known.is_won(&[case]) {
                return Some(case);
            }
            self.searched += 1;
        }
        None
    }

    /// Follows one more group or makes one more count, and tells whether that was of use.
    pub(super) fn advance(
        &mut self,
        successors: &mut Successors,
        known: &mut Known,
    ) -> Budgeted<bool> {
        if let Some(&case) = self.start.get(self.groups.len()) {
            return self.follow(case, successors);
        }
        let (next, steps) = match self.latest {
            Some((claim, steps)) => (Some(claim), steps),
            None => (None, self.groups.iter().map(Vec::len).max().unwrap_or(0)),
        };
        let Some(step) = steps.checked_sub(1) else {
            return Ok(false);
        };
        let cases_of = |group: &Vec<Vec<CaseId>>| {
            group
                .get(step)
                .into_iter()
                .flatten()
                .map(|&case| (case, 1))
                .collect()
        };
        let mut count = Count {
            groups: self.groups.iter().map(cases_of).collect(),
            capacity: 0,
            next,
            links: Vec::new(),
        };
        let mut counted: Vec<CaseId> = count.groups.iter().flatten().map(|it| it.0).collect();
        counted.sort_unstable();
        let reached = self
            .doomed
            .iter()
            .filter(|&&case| !successors.cases.sources(&counted, case).is_empty());
        count.links = reached
            .filter_map(|&case| known.claim_about(&[case]).0)
            .collect();
        let packed = match next {
            Some(next) => weigh(successors, &known.claims, next, &mut count).map(|()| None)?,
            None => Some(packing(successors, &known.claims, &count)?),
        };
        if let Some(packed) = &packed {
            count.groups = packed.iter().map(|&at| count.groups[at].clone()).collect();
        }
        let held = successors.roots();
        let Some(capacity) = capacity(&mut successors.cases, &known.claims, &count, &held)? else {
            return Ok(false);
        };
        if let Some(packed) = packed {
            self.start = packed.iter().map(|&at| self.start[at]).collect();
            self.groups = packed
                .iter()
                .map(|&at| std::mem::take(&mut self.groups[at]))
                .collect();
        }
        let heaviest = count
            .groups
            .iter()
            .filter_map(|group| group.iter().map(|it| it.1).max());
        if heaviest.sum::<u32>() <= capacity {
            return Ok(false);
        }
        let claim = known.add(Claim::Count(Count { capacity, ..count }));
        known.standings[claim.index()] = Standing::Proved;
        self.latest = Some((claim, step));
        Ok(true)
    }

    /// Adds the group of a case of the start. This fails if the group meets another one or goes round a cycle.
    fn follow(&mut self, start: CaseId, successors: &mut Successors) -> Budgeted<bool> {
        let (mut steps, mut own, mut latest) = (Vec::new(), FxHashSet::default(), vec![start]);
        loop {
            let mut next = Vec::new();
            for case in latest {
                for found in successors.after_any(case)? {
                    match successors.sort(found) {
                        Sort::Doomed => drop(self.doomed.insert(found)),
                        Sort::World => next.push(found),
                        Sort::Other => {}
                    }
                }
            }
            next.sort_unstable();
            next.dedup();
            if next.is_empty() {
                break;
            } else if next.len() > tuning::MAX_GROUP
                || next
                    .iter()
                    .any(|&it| self.grouped.contains(&it) || !own.insert(it))
            {
                return Ok(false);
            }
            steps.push(next.clone());
            latest = next;
        }
        self.grouped.extend(own);
        self.groups.push(steps);
        Ok(true)
    }
}

/// Gives each case the least weight that it passes on to the `next` count, under any move after which
/// it stays in that count. A liar with a lie left then weighs as much as all the answers that he can give.
fn weigh(
    successors: &mut Successors,
    claims: &[Claim],
    next: ClaimId,
    count: &mut Count,
) -> Budgeted<()> {
    let Claim::Count(next) = &claims[next.index()] else {
        return Ok(());
    };
    let cases = &mut successors.cases;
    let observations = cases.in_range(Role::Observable)?;
    for (group, later) in count.groups.iter_mut().zip(&next.groups) {
        if group.len() == 1 && matches!(later[..], [(_, 1)]) {
            continue;
        }
        for (case, weight) in group {
            let (load, bdd) = (load_of(cases, &[*case], later)?, cases.bdd());
            let load = bdd.ite(observations, load, Bdd::ZERO)?;
            let passed_on = bdd.total(OBSERVABLE, load)?;
            let stays = bdd.merge(Merge::AtMost, Bdd::TINY, passed_on)?;
            let passed_on = bdd.ite(stays, passed_on, Bdd::INFINITE)?;
            let least = bdd.reduce(Merge::Least, Kinds::ALL, passed_on)?;
            *weight = if least == Bdd::INFINITE {
                1
            } else {
                least.weight() as u32
            };
        }
    }
    Ok(())
}

/// Many groups of which no two survive the same move in the last step, such as battleships that do not overlap.
fn packing(successors: &mut Successors, claims: &[Claim], last: &Count) -> Budgeted<Vec<usize>> {
    let fatal = fatal_moves(&mut successors.cases, claims, last)?;
    let bdd = successors.cases.bdd();
    let mut survived = Vec::new();
    for group in &last.groups {
        let fatal: Vec<Bdd> = group
            .iter()
            .map(|it| fatal.get(&it.0).copied().unwrap_or(Bdd::FALSE))
            .collect();
        let always = bdd.and_all(&fatal)?;
        survived.push(bdd.not(always)?);
    }
    let (mut order, mut best): (Vec<usize>, _) = ((0..survived.len()).collect(), Vec::new());
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..(tuning::PACKING_WORK / survived.len().max(1)).max(1) {
        let (mut taken, mut packed, mut left_out) = (Bdd::FALSE, Vec::new(), Vec::new());
        for &at in &order {
            bdd.budget().spend(1)?;
            if bdd.and(taken, survived[at])? == Bdd::FALSE {
                taken = bdd.or(taken, survived[at])?;
                packed.push(at);
            } else {
                left_out.push(at);
            }
        }
        if packed.len() >= best.len() {
            best = packed;
        }
        if left_out.is_empty() {
            break;
        }
        // The next try puts one random group first, keeps as much of the best packing as fits, and fills up.
        random.shuffle(&mut left_out);
        let others = order
            .iter()
            .copied()
            .filter(|at| !best.contains(at) && *at != left_out[0]);
        let kept = best.iter().copied().filter(|&at| at != left_out[0]);
        let mut others: Vec<usize> = others.collect();
        random.shuffle(&mut others);
        order = [left_out[0]]
            .into_iter()
            .chain(kept)
            .chain(others)
            .collect();
    }
    best.sort_unstable();
    Ok(best)
}
