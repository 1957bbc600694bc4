//! The game on beliefs, each of which is one BDD: the conjunction of what its histories owe.
//!
//! Knowing less means owing more, so one belief is harder than another exactly if it implies it.
//! Nothing here lists moves. Sets of visible letters are BDDs too, and one letter is picked at a time.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::capacity::Capacities;
use super::guide::{Guide, force};
use crate::automata::{Unfolder, View, kind};
use crate::bdd::{Bdd, Case, Kinds, Memo, Merge};
use crate::budget::Budgeted;
use crate::spec::{Player, Role, Spec};

/// Any finite weight is at most this.
const FINITE: Bdd = Bdd::weighing(f64::MAX);

pub(super) struct Game {
    pub(super) unfolder: Unfolder,
    pub(super) guide: Option<Guide>,
    capacities: Capacities,
    /// The letters in which no input with a type has a spare code.
    usual: Bdd,
    usual_hidden: Bdd,
    /// The hidden values that the first step allows. Wins are not widened beyond them.
    plausible: Bdd,
    has_backtracked: bool,
    /// What has been worked out about beliefs since the last sweep.
    cases: Memo<Rc<[Case]>>,
    appraisals: Memo<Appraisal>,
    viable: Memo,
    debts: Memo,
}

/// How a belief's visible letters look before any search.
#[derive(Clone, Copy)]
pub(super) struct Appraisal {
    /// The distances of the histories from a win, added up. It is infinite where the system surely
    /// loses, and zero exactly where it may stop.
    pub(super) cost: Bdd,
    /// Where the cost is finite.
    finite: Bdd,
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
    pub(super) fn new(spec: &Spec, mut unfolder: Unfolder, initial: Bdd) -> Budgeted<Game> {
        let mut plausible = Bdd::FALSE;
        for case in unfolder.cases(initial)? {
            if case.result != Bdd::FALSE && unfolder.is_pending(case.result) {
                let hidden = unfolder.bdd.for_some(kind::VISIBLE, case.condition)?;
                plausible = unfolder.bdd.or(plausible, hidden)?;
            }
        }
        let usual_hidden = without_spare_codes(spec, &mut unfolder, Role::Hidden)?;
        let usual_observable = without_spare_codes(spec, &mut unfolder, Role::Observable)?;
        Ok(Game {
            usual: unfolder.bdd.and(usual_hidden, usual_observable)?,
            usual_hidden,
            plausible,
            has_backtracked: false,
            unfolder,
            guide: None,
            capacities: Capacities::default(),
            cases: Memo::default(),
            appraisals: Memo::default(),
            viable: Memo::default(),
            debts: Memo::default(),
        })
    }

    pub(super) fn first(&self) -> Player {
        self.unfolder.alphabet.first
    }

    /// Whether the guide is finished and is the whole game, so that the search only follows it.
    pub(super) fn knows_the_way(&self) -> bool {
        self.guide.as_ref().is_some_and(Guide::is_exact)
    }

    pub(super) fn follow(&mut self, guide: Guide) {
        self.guide = Some(guide);
        self.viable.clear();
        self.appraisals.clear();
    }

    /// Whether some belief has had a letter fail, so that counting could help.
    pub(super) fn has_backtracked(&self) -> bool {
        self.has_backtracked
    }

    /// From now on, counting arguments rule out letters too.
    pub(super) fn count_worlds(&mut self) -> Budgeted<()> {
        if let Some(guide) = &self.guide {
            self.capacities = Capacities::new(&mut self.unfolder, guide, self.usual)?;
            self.viable.clear();
        }
        Ok(())
    }

    pub(super) fn cases(&mut self, belief: Bdd) -> Budgeted<Rc<[Case]>> {
        if let Some(known) = self.cases.get(&belief) {
            return Ok(known.clone());
        }
        let cases: Rc<[Case]> = self.unfolder.cases(belief)?.into();
        self.cases.insert(belief, cases.clone());
        Ok(cases)
    }

    /// What is owed after one of `letters`, whatever its `unknown` propositions are.
    pub(super) fn step(
        &mut self,
        belief: Bdd,
        view: View,
        letters: Bdd,
        unknown: Kinds,
    ) -> Budgeted<Bdd> {
        let cases = self.cases(belief)?;
        self.unfolder.step(&cases, view, letters, unknown)
    }

    /// The visible letters after which every history satisfies the formula.
    pub(super) fn stops(&mut self, belief: Bdd) -> Budgeted<Bdd> {
        self.step(belief, View::Last, Bdd::TRUE, kind::HIDDEN)
    }

    /// Whether the system can make sure that the visible letter is one of these.
    pub(super) fn can_force(&mut self, letters: Bdd) -> Budgeted<bool> {
        let first = self.first();
        Ok(force(&mut self.unfolder.bdd, first, kind::now, letters)? == Bdd::TRUE)
    }

    /// What is owed next, as a function of the visible letter.
    fn debts(&mut self, belief: Bdd) -> Budgeted<Bdd> {
        if let Some(&known) = self.debts.get(&belief) {
            return Ok(known);
        }
        let debts = self.step(belief, View::Now, Bdd::TRUE, kind::HIDDEN)?;
        self.debts.insert(belief, debts);
        Ok(debts)
    }

    /// What is owed next, as a function of the observation.
    fn debts_after(&mut self, belief: Bdd, outputs: Bdd) -> Budgeted<Bdd> {
        match self.debts.get(&belief) {
            Some(&debts) => self.unfolder.bdd.at(kind::OUTPUT, outputs, debts),
            None => self.step(belief, View::Now, outputs, kind::HIDDEN | kind::OUTPUT),
        }
    }

    pub(super) fn successor(&mut self, belief: Bdd, letter: Letter) -> Budgeted<Bdd> {
        let debts = self.debts_after(belief, letter.outputs)?;
        let bdd = &mut self.unfolder.bdd;
        let owed = bdd.at(kind::OBSERVABLE, letter.observation, debts)?;
        bdd.raise(kind::NEXT, owed)
    }

    /// The letters that lead from `belief` to one at least as hard as `other`. With `outputs`, only
    /// those that set them.
    pub(super) fn no_easier_than(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        self.compare(belief, other, outputs, |debts, other| [debts, other])
    }

    /// Likewise, those that lead to one at most as hard.
    pub(super) fn no_harder_than(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
    ) -> Budgeted<Bdd> {
        self.compare(belief, other, outputs, |debts, other| [other, debts])
    }

    fn compare(
        &mut self,
        belief: Bdd,
        other: Bdd,
        outputs: Option<Bdd>,
        harder_first: fn(Bdd, Bdd) -> [Bdd; 2],
    ) -> Budgeted<Bdd> {
        let debts = match outputs {
            Some(outputs) => self.debts_after(belief, outputs)?,
            None => self.debts(belief)?,
        };
        let bdd = &mut self.unfolder.bdd;
        let [harder, easier] = harder_first(debts, bdd.lower(kind::NOW, other)?);
        let letters = bdd.whenever(kind::FUTURE, harder, easier)?;
        bdd.and(letters, outputs.unwrap_or(Bdd::TRUE))
    }

    pub(super) fn appraise(&mut self, belief: Bdd) -> Budgeted<Appraisal> {
        if let Some(&known) = self.appraisals.get(&belief) {
            return Ok(known);
        }
        let (cases, stops) = (self.cases(belief)?, self.stops(belief)?);
        let mut cost = Bdd::ZERO;
        for case in cases.iter() {
            let distance = self.distance(case.result)?;
            let bdd = &mut self.unfolder.bdd;
            let worlds = bdd.and(case.condition, self.usual_hidden)?;
            let part = bdd.mean_where(kind::HIDDEN, worlds, distance)?;
            cost = bdd.merge(Merge::Sum, cost, part)?;
        }
        let [_, second] = turns(self.first());
        let bdd = &mut self.unfolder.bdd;
        let cost = bdd.merge(Merge::Greatest, cost, Bdd::TINY)?;
        let cost = bdd.ite(stops, Bdd::ZERO, cost)?;
        let appraisal = Appraisal {
            cost,
            finite: bdd.merge(Merge::AtMost, cost, FINITE)?,
            value: bdd.reduce(aim(second), kind::now(second), cost)?,
        };
        self.appraisals.insert(belief, appraisal);
        Ok(appraisal)
    }

    /// The letters that neither the guide nor counting rules out, unless the system stops.
    pub(super) fn viable(&mut self, belief: Bdd) -> Budgeted<Bdd> {
        if let Some(&known) = self.viable.get(&belief) {
            return Ok(known);
        }
        self.has_backtracked = true;
        let (cases, finite) = (self.cases(belief)?, self.appraise(belief)?.finite);
        let fits = self.capacities.respected(&mut self.unfolder.bdd, &cases)?;
        let viable = self.unfolder.bdd.and(finite, fits)?;
        self.viable.insert(belief, viable);
        Ok(viable)
    }

    /// Without a guide, a history that does not yet satisfy the formula is one step away.
    fn distance(&mut self, mode: Bdd) -> Budgeted<Bdd> {
        if let Some(guide) = &mut self.guide {
            return guide.distance(&mut self.unfolder.bdd, mode);
        }
        let accepts = self.unfolder.unroll(mode, View::Last)?;
        let bdd = &mut self.unfolder.bdd;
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
        let appraisal = self.appraise(belief)?;
        let [first, second] = turns(self.first());
        // Counting is dear, and only pays once the first choice has failed.
        let viable = match blocked {
            Bdd::FALSE => appraisal.finite,
            _ => self.viable(belief)?,
        };
        let bdd = &mut self.unfolder.bdd;
        let open = bdd.and_not(viable, blocked)?;
        let open = bdd.or(open, won)?;
        if !self.can_force(open)? {
            return Ok(None);
        }
        let bdd = &mut self.unfolder.bdd;
        let unsettled = bdd.not(won)?;
        let wanted = |role| {
            if role == Role::Output {
                open
            } else {
                unsettled
            }
        };
        let openings = bdd.for_every(kind::now(second), wanted(first))?;
        let (opening, _) = self.pick(first, openings, appraisal.value)?;
        let bdd = &mut self.unfolder.bdd;
        let replies = bdd.at(kind::now(first), opening, wanted(second))?;
        let costs = bdd.at(kind::now(first), opening, appraisal.cost)?;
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
        let costs = self.unfolder.bdd.ite(allowed, costs, worst)?;
        let (cost, path) = self.unfolder.bdd.extreme(aim(role), costs)?;
        Ok((self.unfolder.complete(role, &path)?, cost))
    }

    /// The values for `role` in one of some `letters`.
    pub(super) fn example(&mut self, role: Role, letters: Bdd) -> Budgeted<Bdd> {
        let path = self.unfolder.bdd.satisfy(letters);
        self.unfolder.complete(role, &path)
    }

    /// The hardest belief that is won by what wins `belief`, so that one win settles many: a world
    /// may owe one of its modes wherever these `ways` would meet that too. Each way has letters of its
    /// own, all with the same `outputs`, and leads to a won belief or to a stop.
    pub(super) fn hardest_like(
        &mut self,
        belief: Bdd,
        outputs: Bdd,
        ways: &[(Bdd, Option<Bdd>)],
    ) -> Budgeted<Bdd> {
        let mut hardest = outputs;
        for case in self.cases(belief)?.iter() {
            let bdd = &mut self.unfolder.bdd;
            let visible = bdd.for_some(kind::HIDDEN, case.condition)?;
            let alike = bdd.and(visible, self.plausible)?;
            let wanted = bdd.or(case.condition, alike)?;
            let mut served = Bdd::FALSE;
            for &(letters, next) in ways {
                let view = next.map_or(View::Last, |_| View::Now);
                let unrolled = self.unfolder.unroll(case.result, view)?;
                let bdd = &mut self.unfolder.bdd;
                let granted = bdd.lower(kind::NOW, next.unwrap_or(Bdd::TRUE))?;
                let letters = bdd.and(letters, wanted)?;
                let granted = bdd.and(letters, granted)?;
                let met = bdd.whenever(kind::FUTURE, granted, unrolled)?;
                served = bdd.ite(letters, met, served)?;
            }
            let owed = self.unfolder.bdd.ite(served, case.result, Bdd::TRUE)?;
            hardest = self.unfolder.bdd.and(hardest, owed)?;
        }
        Ok(hardest)
    }

    /// Frees the nodes that neither this nor `roots` use. It remembers only the `busy` beliefs.
    pub(super) fn sweep(&mut self, mut roots: Vec<Bdd>, busy: &FxHashSet<Bdd>) {
        self.cases.clear();
        self.appraisals.retain(|belief, _| busy.contains(belief));
        for known in self.appraisals.values() {
            roots.extend([known.cost, known.finite, known.value]);
        }
        for memo in [&mut self.viable, &mut self.debts] {
            memo.retain(|belief, _| busy.contains(belief));
            roots.extend(memo.values());
        }
        roots.extend([self.usual, self.usual_hidden, self.plausible]);
        self.capacities.keep(&mut roots);
        if let Some(guide) = &mut self.guide {
            guide.keep(&mut roots);
        }
        self.unfolder.sweep(roots);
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

/// Spare codes repeat a type's last value, which would then be counted several times.
fn without_spare_codes(spec: &Spec, unfolder: &mut Unfolder, role: Role) -> Budgeted<Bdd> {
    let mut all = Bdd::TRUE;
    let has_role = |bit: usize| spec.propositions[bit].role == role;
    for variable in spec.typed.iter().filter(|known| has_role(known.bits[0])) {
        let last = variable.encode(variable.domain.size() - 1);
        let mut at_most = Bdd::TRUE;
        for &(bit, digit) in last.iter().rev() {
            let [low, high] = match digit {
                true => [Bdd::TRUE, at_most],
                false => [at_most, Bdd::FALSE],
            };
            at_most = unfolder.bdd.select(unfolder.level(bit), low, high)?;
        }
        all = unfolder.bdd.and(all, at_most)?;
    }
    Ok(all)
}
