//! The fully observable relaxation: the game with its hidden inputs revealed, solved backwards for
//! all positions at once.
//!
//! A position is a residual and the letter being read. A strategy that sees less is also a strategy
//! here, so a position that is lost here is lost in the real game. The steps that a win takes here
//! say which moves to try first. With no hidden inputs this is the game itself.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::automata::{Progression, View, kind};
use crate::bdd::{Bdd, Cofactor, Kinds, Manager, Memo, Merge};
use crate::budget::Budgeted;
use crate::phase::Size;
use crate::search::Decision;
use crate::variable::{Player, Role};

const BYTES_PER_RESIDUAL: usize = 160;
const BYTES_PER_EDGE: usize = 48;

/// How much of the game has to be solved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Until the first position is won, with no distances.
    Winner,
    /// Until the first position is won. Positions that take longer count as lost.
    Opening,
    Whole,
}

struct Residual {
    /// Conditions on this letter and the next, each with the number of the residual that follows.
    edges: Vec<(Bdd, usize)>,
    sources: Vec<usize>,
    /// The letters with which the system has won or can force a win.
    won: Bdd,
    /// `won` as a function of the next letter's carried propositions.
    won_next: Bdd,
    /// For each letter, the further steps that the system needs.
    distance: Bdd,
}

pub(super) struct Relaxation {
    residuals: IndexMap<Bdd, Residual, FxBuildHasher>,
    /// The first letter's conditions, each with the number of its residual. Those come first.
    opening: Vec<(Bdd, usize)>,
    extent: Extent,
    explored: usize,
    round: usize,
    /// The residuals that this round has yet to update, and those whose `won` has grown in it.
    stale: Vec<usize>,
    grown: Vec<usize>,
    /// The distances of conjunctions of residuals.
    mixtures: Memo,
}

impl Residual {
    fn new() -> Residual {
        Residual {
            edges: Vec::new(),
            sources: Vec::new(),
            won: Bdd::FALSE,
            won_next: Bdd::FALSE,
            distance: Bdd::INFINITE,
        }
    }
}

impl Relaxation {
    pub(super) fn new(initial: &[Cofactor], extent: Extent) -> Relaxation {
        Relaxation {
            residuals: initial
                .iter()
                .map(|case| (case.result, Residual::new()))
                .collect(),
            opening: initial.iter().map(|case| case.condition).zip(0..).collect(),
            extent,
            explored: 0,
            round: 0,
            stale: Vec::new(),
            grown: Vec::new(),
            mixtures: Memo::default(),
        }
    }

    /// Does a little work, and tells whether any is left. An interrupted call can be repeated.
    pub(super) fn advance(&mut self, progression: &mut Progression) -> Budgeted<bool> {
        progression.bdd.budget().spend(4)?;
        if self.explored < self.residuals.len() {
            self.explore(progression)?;
        } else if let Some(&residual) = self.stale.last() {
            self.extend_region(progression, residual)?;
            self.stale.pop();
        } else if self.round > 0 && self.grown.is_empty() || self.is_enough(progression)? {
            return Ok(false);
        } else {
            self.start_round(progression)?;
        }
        Ok(true)
    }

    /// Who wins from the start.
    pub(super) fn decision(&self, progression: &mut Progression) -> Budgeted<Decision> {
        Ok(if self.is_won(progression)? {
            Decision::Won(self.round + 1)
        } else {
            Decision::Lost
        })
    }

    fn is_won(&self, progression: &mut Progression) -> Budgeted<bool> {
        let (bdd, mut won) = (&mut progression.bdd, Bdd::TRUE);
        for &(condition, residual) in &self.opening {
            let part = bdd.whenever(kind::HIDDEN, condition, self.residuals[residual].won)?;
            won = bdd.and(won, part)?;
        }
        Ok(force(bdd, progression.alphabet.first, kind::now, won)? == Bdd::TRUE)
    }

    fn is_enough(&self, progression: &mut Progression) -> Budgeted<bool> {
        let may_be = self
            .grown
            .iter()
            .any(|&residual| residual < self.opening.len());
        Ok(self.extent != Extent::Whole && may_be && self.is_won(progression)?)
    }

    /// Finds the edges of the next unexplored residual, and the letters on which it accepts.
    fn explore(&mut self, progression: &mut Progression) -> Budgeted<()> {
        let (source, residual) = (self.explored, self.residual(self.explored));
        let accepts = progression.progress(residual, View::Last)?;
        let progressed = progression.progress(residual, View::Now)?;
        let cases = progression.cases(progressed)?;
        let bdd = &mut progression.bdd;
        bdd.charge(BYTES_PER_RESIDUAL + BYTES_PER_EDGE * cases.len())?;
        self.record_win(bdd, source, accepts)?;
        for case in cases {
            let entry = self.residuals.entry(case.result);
            let target = entry.index();
            entry.or_insert_with(Residual::new).sources.push(source);
            self.residuals[source].edges.push((case.condition, target));
        }
        self.explored += 1;
        Ok(())
    }

    fn start_round(&mut self, progression: &mut Progression) -> Budgeted<()> {
        for &residual in &self.grown {
            self.residuals[residual].won_next =
                look_ahead(progression, self.residuals[residual].won)?;
        }
        let sources = self
            .grown
            .drain(..)
            .map(|residual| &self.residuals[residual].sources);
        self.stale.extend(sources.flatten());
        // A step can meet a whole obligation, and so win with no residual to follow.
        if self.round == 0 {
            self.stale.extend(0..self.residuals.len());
        }
        self.stale.sort_unstable();
        self.stale.dedup();
        self.round += 1;
        progression.bdd.budget().report_count(self.round);
        Ok(())
    }

    /// Adds the letters after which the system can force a position won in an earlier round.
    fn extend_region(&mut self, progression: &mut Progression, residual: usize) -> Budgeted<()> {
        let (bdd, first) = (&mut progression.bdd, progression.alphabet.first);
        let unanswerable = match first {
            Player::System => kind::next(Role::Hidden) | kind::next(Role::Observable),
            Player::Environment => kind::next(Role::Hidden),
        };
        let mut safe = Bdd::TRUE;
        for &(condition, target) in &self.residuals[residual].edges {
            bdd.budget().spend(1)?;
            let part = bdd.whenever(unanswerable, condition, self.residuals[target].won_next)?;
            safe = bdd.and(safe, part)?;
        }
        let mut forced = bdd.for_some(kind::next(Role::Output), safe)?;
        if first == Player::Environment {
            forced = bdd.for_every(kind::next(Role::Observable), forced)?;
        }
        self.record_win(bdd, residual, forced)
    }

    fn record_win(&mut self, bdd: &mut Manager, number: usize, letters: Bdd) -> Budgeted<()> {
        let residual = &mut self.residuals[number];
        let won = bdd.or(residual.won, letters)?;
        if won != residual.won {
            if self.extent != Extent::Winner {
                let new = bdd.and_not(won, residual.won)?;
                residual.distance =
                    bdd.ite(new, Bdd::weighing(self.round as f64), residual.distance)?;
            }
            residual.won = won;
            self.grown.push(number);
        }
        Ok(())
    }

    pub(super) fn is_exact(&self) -> bool {
        self.extent != Extent::Whole
    }

    pub(super) fn size(&self) -> Size {
        Size {
            rounds: Some(self.round),
            ..Size::default()
        }
    }

    fn residual(&self, number: usize) -> Bdd {
        *self
            .residuals
            .get_index(number)
            .expect("a known residual")
            .0
    }

    /// For each letter, an estimate of the further steps that a residual needs. A belief may hold a
    /// conjunction of residuals, which gets the sum over the strongest ones that it implies.
    pub(super) fn distance(&mut self, bdd: &mut Manager, obligation: Bdd) -> Budgeted<Bdd> {
        let known = self
            .residuals
            .get(&obligation)
            .map(|residual| &residual.distance);
        if let Some(&distance) = known.or(self.mixtures.get(&obligation)) {
            return Ok(distance);
        }
        let mut strongest = Vec::new();
        for &residual in self.residuals.keys() {
            bdd.budget().spend(1)?;
            if bdd.implies(obligation, residual)? {
                keep_strongest(bdd, &mut strongest, residual)?;
            }
        }
        let mut sum = Bdd::ZERO;
        for residual in strongest {
            sum = bdd.merge(Merge::Sum, sum, self.residuals[&residual].distance)?;
        }
        self.mixtures.insert(obligation, sum);
        Ok(sum)
    }

    /// Adds the diagrams that must survive a sweep to `roots`, and empties the cache.
    pub(super) fn keep(&mut self, roots: &mut Vec<Bdd>) {
        self.mixtures.clear();
        roots.extend(self.opening.iter().map(|edge| edge.0));
        for (&obligation, residual) in &self.residuals {
            roots.extend([
                obligation,
                residual.won,
                residual.won_next,
                residual.distance,
            ]);
            roots.extend(residual.edges.iter().map(|edge| edge.0));
        }
    }
}

fn keep_strongest(bdd: &mut Manager, strongest: &mut Vec<Bdd>, residual: Bdd) -> Budgeted<()> {
    for at in (0..strongest.len()).rev() {
        if bdd.implies(strongest[at], residual)? {
            return Ok(());
        } else if bdd.implies(residual, strongest[at])? {
            strongest.swap_remove(at);
        }
    }
    strongest.push(residual);
    Ok(())
}

/// The roles from the last to move to the first.
fn backwards(first: Player) -> [Role; 3] {
    match first {
        Player::System => [Role::Hidden, Role::Observable, Role::Output],
        Player::Environment => [Role::Hidden, Role::Output, Role::Observable],
    }
}

fn quantify(bdd: &mut Manager, role: Role, kinds: Kinds, goal: Bdd) -> Budgeted<Bdd> {
    match role {
        Role::Output => bdd.for_some(kinds, goal),
        _ => bdd.for_every(kinds, goal),
    }
}

/// Where the system can force `goal`, if each role sets the variables of its `kinds`.
pub(super) fn force(
    bdd: &mut Manager,
    first: Player,
    kinds: fn(Role) -> Kinds,
    goal: Bdd,
) -> Budgeted<Bdd> {
    let mut roles = backwards(first).into_iter();
    roles.try_fold(goal, |goal, role| quantify(bdd, role, kinds(role), goal))
}

/// Restates `won` about the next letter, and quantifies the propositions that no edge tests. The
/// first mover's must wait if the second mover has carried ones, or they would be chosen out of
/// turn.
fn look_ahead(progression: &mut Progression, won: Bdd) -> Budgeted<Bdd> {
    let (bdd, roles) = (&mut progression.bdd, backwards(progression.alphabet.first));
    let settled = 3 - usize::from(bdd.has_any(kind::carried(roles[1])));
    let next = bdd.lower(kind::NOW, won)?;
    roles[..settled].iter().try_fold(next, |goal, &role| {
        quantify(bdd, role, kind::uncarried(role), goal)
    })
}
