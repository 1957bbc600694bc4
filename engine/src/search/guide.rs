//! The game in which hidden inputs are revealed, solved backwards for all positions at once.
//!
//! A position is a mode and the letter being read. Whoever cannot win it with everything in view
//! cannot win it in the dark, and the steps that it takes say which moves to try first. With no
//! hidden inputs this is the game itself.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::automata::{Unfolder, View, kind};
use crate::bdd::{Bdd, Case, Kinds, Manager, Memo, Merge};
use crate::budget::Budgeted;
use crate::phase::Size;
use crate::spec::{Player, Role};

const BYTES_PER_MODE: usize = 160;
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

pub(super) struct Mode {
    /// Conditions on this letter and the next, each with the number of the mode that follows.
    pub(super) edges: Vec<(Bdd, usize)>,
    pub(super) sources: Vec<usize>,
    /// The letters with which the system has won or can force a win.
    pub(super) won: Bdd,
    /// `won` as a function of the next letter's carried propositions.
    won_next: Bdd,
    /// For each letter, the further steps that the system needs.
    distance: Bdd,
}

pub(super) struct Guide {
    pub(super) modes: IndexMap<Bdd, Mode, FxBuildHasher>,
    /// The first letter's conditions, each with the number of its mode. Those modes come first.
    pub(super) opening: Vec<(Bdd, usize)>,
    extent: Extent,
    explored: usize,
    round: usize,
    /// The modes that this round has yet to look at, and those in which it has won more.
    stale: Vec<usize>,
    grown: Vec<usize>,
    /// The distances of conjunctions of modes.
    mixtures: Memo,
}

impl Mode {
    fn new() -> Mode {
        Mode {
            edges: Vec::new(),
            sources: Vec::new(),
            won: Bdd::FALSE,
            won_next: Bdd::FALSE,
            distance: Bdd::INFINITE,
        }
    }
}

impl Guide {
    pub(super) fn new(initial: &[Case], extent: Extent) -> Guide {
        Guide {
            modes: initial
                .iter()
                .map(|case| (case.result, Mode::new()))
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
    pub(super) fn advance(&mut self, unfolder: &mut Unfolder) -> Budgeted<bool> {
        unfolder.bdd.budget().spend(4)?;
        if self.explored < self.modes.len() {
            self.explore(unfolder)?;
        } else if let Some(&mode) = self.stale.last() {
            self.widen(unfolder, mode)?;
            self.stale.pop();
        } else if self.round > 0 && self.grown.is_empty() || self.is_enough(unfolder)? {
            return Ok(false);
        } else {
            self.start_round(unfolder)?;
        }
        Ok(true)
    }

    /// Whether the system wins from the start.
    pub(super) fn is_won(&self, unfolder: &mut Unfolder) -> Budgeted<bool> {
        let (bdd, mut won) = (&mut unfolder.bdd, Bdd::TRUE);
        for &(condition, mode) in &self.opening {
            let part = bdd.whenever(kind::HIDDEN, condition, self.modes[mode].won)?;
            won = bdd.and(won, part)?;
        }
        Ok(force(bdd, unfolder.alphabet.first, kind::now, won)? == Bdd::TRUE)
    }

    fn is_enough(&self, unfolder: &mut Unfolder) -> Budgeted<bool> {
        let may_be = self.grown.iter().any(|&mode| mode < self.opening.len());
        Ok(self.extent != Extent::Whole && may_be && self.is_won(unfolder)?)
    }

    /// Finds the next mode's edges, and where it may stop.
    fn explore(&mut self, unfolder: &mut Unfolder) -> Budgeted<()> {
        let (source, mode) = (self.explored, self.mode(self.explored));
        let accepts = unfolder.unroll(mode, View::Last)?;
        let unrolled = unfolder.unroll(mode, View::Now)?;
        let cases = unfolder.cases(unrolled)?;
        let bdd = &mut unfolder.bdd;
        bdd.charge(BYTES_PER_MODE + BYTES_PER_EDGE * cases.len())?;
        self.record_win(bdd, source, accepts)?;
        for case in cases {
            let entry = self.modes.entry(case.result);
            let target = entry.index();
            entry.or_insert_with(Mode::new).sources.push(source);
            self.modes[source].edges.push((case.condition, target));
        }
        self.explored += 1;
        Ok(())
    }

    fn start_round(&mut self, unfolder: &mut Unfolder) -> Budgeted<()> {
        for &mode in &self.grown {
            self.modes[mode].won_next = look_ahead(unfolder, self.modes[mode].won)?;
        }
        let sources = self.grown.drain(..).map(|mode| &self.modes[mode].sources);
        self.stale.extend(sources.flatten());
        // A step can settle everything, and so win with no mode to follow.
        if self.round == 0 {
            self.stale.extend(0..self.modes.len());
        }
        self.stale.sort_unstable();
        self.stale.dedup();
        self.round += 1;
        unfolder.bdd.budget().report_count(self.round);
        Ok(())
    }

    /// Adds the letters after which the system can force a position won in an earlier round.
    fn widen(&mut self, unfolder: &mut Unfolder, mode: usize) -> Budgeted<()> {
        let (bdd, first) = (&mut unfolder.bdd, unfolder.alphabet.first);
        let unanswerable = match first {
            Player::System => kind::next(Role::Hidden) | kind::next(Role::Observable),
            Player::Environment => kind::next(Role::Hidden),
        };
        let mut safe = Bdd::TRUE;
        for &(condition, target) in &self.modes[mode].edges {
            bdd.budget().spend(1)?;
            let part = bdd.whenever(unanswerable, condition, self.modes[target].won_next)?;
            safe = bdd.and(safe, part)?;
        }
        let mut forced = bdd.for_some(kind::next(Role::Output), safe)?;
        if first == Player::Environment {
            forced = bdd.for_every(kind::next(Role::Observable), forced)?;
        }
        self.record_win(bdd, mode, forced)
    }

    fn record_win(&mut self, bdd: &mut Manager, number: usize, letters: Bdd) -> Budgeted<()> {
        let mode = &mut self.modes[number];
        let won = bdd.or(mode.won, letters)?;
        if won != mode.won {
            if self.extent != Extent::Winner {
                let new = bdd.and_not(won, mode.won)?;
                mode.distance = bdd.ite(new, Bdd::weighing(self.round as f64), mode.distance)?;
            }
            mode.won = won;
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

    pub(super) fn mode(&self, number: usize) -> Bdd {
        *self.modes.get_index(number).expect("a known mode").0
    }

    /// For each letter read in a mode, the further steps needed. Histories that differ in their
    /// modes owe a conjunction, whose distance is the sum over the strongest modes in it.
    pub(super) fn distance(&mut self, bdd: &mut Manager, owed: Bdd) -> Budgeted<Bdd> {
        let known = self.modes.get(&owed).map(|mode| &mode.distance);
        if let Some(&distance) = known.or(self.mixtures.get(&owed)) {
            return Ok(distance);
        }
        let mut strongest = Vec::new();
        for &mode in self.modes.keys() {
            bdd.budget().spend(1)?;
            if bdd.implies(owed, mode)? {
                keep_strongest(bdd, &mut strongest, mode)?;
            }
        }
        let mut sum = Bdd::ZERO;
        for mode in strongest {
            sum = bdd.merge(Merge::Sum, sum, self.modes[&mode].distance)?;
        }
        self.mixtures.insert(owed, sum);
        Ok(sum)
    }

    /// The diagrams to keep. It forgets whatever it can work out again.
    pub(super) fn keep(&mut self, roots: &mut Vec<Bdd>) {
        self.mixtures.clear();
        roots.extend(self.opening.iter().map(|edge| edge.0));
        for (&owed, mode) in &self.modes {
            roots.extend([owed, mode.won, mode.won_next, mode.distance]);
            roots.extend(mode.edges.iter().map(|edge| edge.0));
        }
    }
}

fn keep_strongest(bdd: &mut Manager, strongest: &mut Vec<Bdd>, mode: Bdd) -> Budgeted<()> {
    for at in (0..strongest.len()).rev() {
        if bdd.implies(strongest[at], mode)? {
            return Ok(());
        } else if bdd.implies(mode, strongest[at])? {
            strongest.swap_remove(at);
        }
    }
    strongest.push(mode);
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

/// Moves `won` to the next letter, and settles the propositions that no edge tests. The first
/// mover's must wait if the second mover has carried ones, or they would be chosen out of turn.
fn look_ahead(unfolder: &mut Unfolder, won: Bdd) -> Budgeted<Bdd> {
    let (bdd, roles) = (&mut unfolder.bdd, backwards(unfolder.alphabet.first));
    let settled = 3 - usize::from(bdd.has_any(kind::carried(roles[1])));
    let next = bdd.lower(kind::NOW, won)?;
    roles[..settled].iter().try_fold(next, |goal, &role| {
        quantify(bdd, role, kind::uncarried(role), goal)
    })
}
