//! The game on beliefs, each of which is one BDD: the conjunction of its histories' obligations.
//!
//! More histories make a stronger conjunction, so one belief is harder than another exactly if it
//! implies it. Nothing here lists moves. Sets of visible letters are BDDs too, and one letter is
//! picked at a time.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::relaxation::{Relaxation, force};
use crate::automata::{Progression, View, kind};
use crate::bdd::{Bdd, Cofactor, Kinds, Memo, Merge};
use crate::budget::Budgeted;
use crate::spec::Spec;
use crate::variable::{Player, Role};

/// Any finite weight is at most this.
const FINITE: Bdd = Bdd::weighing(f64::MAX);

pub(super) struct Game {
    pub(super) progression: Progression,
    pub(super) relaxation: Option<Relaxation>,
    /// The letters in which the bits of each typed hidden input spell a number within its type.
    usual_hidden: Bdd,
    /// What has been worked out about beliefs since the last sweep.
    cases: Memo<Rc<[Cofactor]>>,
    estimates: Memo<Estimate>,
    successors: Memo,
}

/// The estimated cost of a belief's visible letters, before any search.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// The distances of the histories from a win, added up. It is infinite where the system surely
    /// loses, and zero exactly where it may stop.
    pub(super) cost: Bdd,
    /// Where the cost is finite.
    pub(super) finite: Bdd,
    /// For each move of the first mover, the cost after the second mover's best reply.
    value: Bdd,
}

/// One visible letter.
#[derive(Clone, Copy)]
pub(super) struct Letter {
    pub(super) outputs: Bdd,
    pub(super) observation: Bdd,
}

impl Game {
    pub(super) fn new(spec: &Spec, mut progression: Progression) -> Budgeted<Game> {
        Ok(Game {
            usual_hidden: without_spare_codes(spec, &mut progression)?,
            progression,
            relaxation: None,
            cases: Memo::default(),
            estimates: Memo::default(),
            successors: Memo::default(),
        })
    }

    pub(super) fn first(&self) -> Player {
        self.progression.alphabet.first
    }

    /// Whether the relaxation is solved and is the game itself, so that the search only follows it.
    pub(super) fn is_solved_exactly(&self) -> bool {
        self.relaxation.as_ref().is_some_and(Relaxation::is_exact)
    }

    pub(super) fn follow(&mut self, relaxation: Relaxation) {
        self.relaxation = Some(relaxation);
        self.estimates.clear();
    }

    pub(super) fn cases(&mut self, belief: Bdd) -> Budgeted<Rc<[Cofactor]>> {
        if let Some(known) = self.cases.get(&belief) {
            return Ok(known.clone());
        }
        let cases: Rc<[Cofactor]> = self.progression.cases(belief)?.into();
        self.cases.insert(belief, cases.clone());
        Ok(cases)
    }

    /// The obligation after one of `letters`, whatever its `unknown` propositions are.
    pub(super) fn step(
        &mut self,
        belief: Bdd,
        view: View,
        letters: Bdd,
        unknown: Kinds,
    ) -> Budgeted<Bdd> {
        let cases = self.cases(belief)?;
        self.progression.step(&cases, view, letters, unknown)
    }

    /// The visible letters after which every history satisfies the formula.
    pub(super) fn stops(&mut self, belief: Bdd) -> Budgeted<Bdd> {
        self.step(belief, View::Last, Bdd::TRUE, kind::HIDDEN)
    }

    /// Whether the system can make sure that the visible letter is one of these.
    pub(super) fn can_force(&mut self, letters: Bdd) -> Budgeted<bool> {
        let first = self.first();
        Ok(force(&mut self.progression.bdd, first, kind::now, letters)? == Bdd::TRUE)
    }

    /// The next belief, as a function of the visible letter.
    fn successors(&mut self, belief: Bdd) -> Budgeted<Bdd> {
        if let Some(&known) = self.successors.get(&belief) {
            return Ok(known);
        }
        let successors = self.step(belief, View::Now, Bdd::TRUE, kind::HIDDEN)?;
        self.successors.insert(belief, successors);
        Ok(successors)
    }

    /// The next belief after these outputs, as a function of the observation.
    fn successors_after(&mut self, belief: Bdd, outputs: Bdd) -> Budgeted<Bdd> {
        match self.successors.get(&belief) {
            Some(&successors) => self.progression.bdd.at(kind::OUTPUT, outputs, successors),
            None => self.step(belief, View::Now, outputs, kind::HIDDEN | kind::OUTPUT),
        }
    }

    pub(super) fn successor(&mut self, belief: Bdd, letter: Letter) -> Budgeted<Bdd> {
        let successors = self.successors_after(belief, letter.outputs)?;
        let bdd = &mut self.progression.bdd;
        let obligation = bdd.at(kind::OBSERVABLE, letter.observation, successors)?;
        bdd.raise(kind::NEXT, obligation)
    }

    /// The letters that lead from `belief` to one at least as hard as `other`. With `outputs`, only
    /// those that set them.
    pub(super) fn no_easier_than(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        self.compare(belief, other, outputs, |successors, other| {
            [successors, other]
        })
    }

    /// Likewise, those that lead to one at most as hard.
    pub(super) fn no_harder_than(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        self.compare(belief, other, outputs, |successors, other| {
            [other, successors]
        })
    }

    fn compare(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
        harder_first: fn(Bdd, Bdd) -> [Bdd; 2],
    ) -> Budgeted<Bdd> {
        let successors = match outputs {
            Some(outputs) => self.successors_after(belief, outputs)?,
            None => self.successors(belief)?,
        };
        let bdd = &mut self.progression.bdd;
        let [harder, easier] = harder_first(successors, bdd.lower(kind::NOW, other)?);
        let letters = bdd.whenever(kind::FUTURE, harder, easier)?;
        bdd.and(letters, outputs.unwrap_or(Bdd::TRUE))
    }

    pub(super) fn estimate(&mut self, belief: Bdd) -> Budgeted<Estimate> {
        if let Some(&known) = self.estimates.get(&belief) {
            return Ok(known);
        }
        let (cases, stops) = (self.cases(belief)?, self.stops(belief)?);
        let mut cost = Bdd::ZERO;
        for case in cases.iter() {
            let distance = self.distance(case.result)?;
            let bdd = &mut self.progression.bdd;
            let worlds = bdd.and(case.condition, self.usual_hidden)?;
            let part = bdd.mean_where(kind::HIDDEN, worlds, distance)?;
            cost = bdd.merge(Merge::Sum, cost, part)?;
        }
        let [_, second] = turns(self.first());
        let bdd = &mut self.progression.bdd;
        let cost = bdd.merge(Merge::Greatest, cost, Bdd::TINY)?;
        let cost = bdd.ite(stops, Bdd::ZERO, cost)?;
        let estimate = Estimate {
            cost,
            finite: bdd.merge(Merge::AtMost, cost, FINITE)?,
            value: bdd.reduce(aim(second), kind::now(second), cost)?,
        };
        self.estimates.insert(belief, estimate);
        Ok(estimate)
    }

    /// The steps from a residual to a win in the relaxation. Until that is solved, a history that
    /// does not yet satisfy the formula counts as one step away.
    fn distance(&mut self, residual: Bdd) -> Budgeted<Bdd> {
        if let Some(relaxation) = &mut self.relaxation {
            return relaxation.distance(&mut self.progression.bdd, residual);
        }
        let accepts = self.progression.progress(residual, View::Last)?;
        let bdd = &mut self.progression.bdd;
        bdd.ite(accepts, Bdd::ZERO, Bdd::weighing(1.0))
    }

    /// The letter to look into next, with its cost: the system's most promising move that is not
    /// `blocked`, against the environment's hardest that is not `won`. There is none if the
    /// environment can force a blocked letter. The system must not be able to force a won one.
    pub(super) fn choose(
        &mut self,
        belief: Bdd,
        won: Bdd,
        blocked: Bdd,
    ) -> Budgeted<Option<(Letter, Bdd)>> {
        let estimate = self.estimate(belief)?;
        let [first, second] = turns(self.first());
        let bdd = &mut self.progression.bdd;
        let open = bdd.and_not(estimate.finite, blocked)?;
        let open = bdd.or(open, won)?;
        if !self.can_force(open)? {
            return Ok(None);
        }
        let bdd = &mut self.progression.bdd;
        let unsettled = bdd.not(won)?;
        let wanted = |role| {
            if role == Role::Output {
                open
            } else {
                unsettled
            }
        };
        let openings = bdd.for_every(kind::now(second), wanted(first))?;
        let (opening, _) = self.pick(first, openings, estimate.value)?;
        let bdd = &mut self.progression.bdd;
        let replies = bdd.at(kind::now(first), opening, wanted(second))?;
        let costs = bdd.at(kind::now(first), opening, estimate.cost)?;
        let (reply, cost) = self.pick(second, replies, costs)?;
        let [outputs, observation] = match first {
            Role::Output => [opening, reply],
            _ => [reply, opening],
        };
        let letter = Letter {
            outputs,
            observation,
        };
        Ok(Some((letter, cost)))
    }

    /// The values for `role`, among some `allowed` ones, that suit its player best. They come with
    /// their cost, which must be finite for the system and above zero for the environment.
    pub(super) fn pick(&mut self, role: Role, allowed: Bdd, costs: Bdd) -> Budgeted<(Bdd, Bdd)> {
        let worst = match role {
            Role::Output => Bdd::INFINITE,
            _ => Bdd::ZERO,
        };
        let costs = self.progression.bdd.ite(allowed, costs, worst)?;
        let (cost, path) = self.progression.bdd.extreme(aim(role), costs)?;
        Ok((self.progression.complete(role, &path)?, cost))
    }

    /// The values for `role` in one of some `letters`.
    pub(super) fn example(&mut self, role: Role, letters: Bdd) -> Budgeted<Bdd> {
        let path = self.progression.bdd.satisfy(letters);
        self.progression.complete(role, &path)
    }

    /// Frees the nodes that neither this nor `roots` use. Caches are kept only for `busy` beliefs.
    pub(super) fn sweep(&mut self, mut roots: Vec<Bdd>, busy: &FxHashSet<Bdd>) {
        self.cases.clear();
        self.estimates.retain(|belief, _| busy.contains(belief));
        for known in self.estimates.values() {
            roots.extend([known.cost, known.finite, known.value]);
        }
        self.successors.retain(|belief, _| busy.contains(belief));
        roots.extend(self.successors.values().chain([&self.usual_hidden]));
        if let Some(relaxation) = &mut self.relaxation {
            relaxation.keep(&mut roots);
        }
        self.progression.sweep(roots);
    }
}

/// The visible roles in the order of play.
fn turns(first: Player) -> [Role; 2] {
    match first {
        Player::System => [Role::Output, Role::Observable],
        Player::Environment => [Role::Observable, Role::Output],
    }
}

fn aim(role: Role) -> Merge {
    match role {
        Role::Output => Merge::Least,
        _ => Merge::Greatest,
    }
}

/// The letters in which no hidden variable spells a number past the end of its type. Those
/// numbers all mean the last value, which would be counted several times.
fn without_spare_codes(spec: &Spec, progression: &mut Progression) -> Budgeted<Bdd> {
    let mut all = Bdd::TRUE;
    let is_hidden = |bit: usize| spec.propositions[bit].role == Role::Hidden;
    for variable in spec.typed.iter().filter(|known| is_hidden(known.bits[0])) {
        let last = variable.encode(variable.domain.size() - 1);
        let mut at_most = Bdd::TRUE;
        for &(bit, digit) in last.iter().rev() {
            let [low, high] = match digit {
                true => [Bdd::TRUE, at_most],
                false => [at_most, Bdd::FALSE],
            };
            at_most = progression.bdd.select(progression.level(bit), low, high)?;
        }
        all = progression.bdd.and(all, at_most)?;
    }
    Ok(all)
}
