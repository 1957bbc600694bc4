//! The plain move: among those that win as fast, one that may meet the goal at once, and that does as
//! little as it can. The search takes any that wins, such as weighing ten coins to tell two apart.

use super::{Referee, Situation, Space};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::Fate;
use crate::variable::{Cube, Role};
use crate::vocabulary::{Tense, letter_of};

const ALLOWANCE: u64 = 3_000_000;
/// With up to this many worlds, only moves that split them as evenly as the first are tried.
const MAX_COUNTED_WORLDS: usize = 12;
/// How many moves are put to the search.
const MAX_TRIES: usize = 12;

/// What the moves of one situation do.
struct Effects {
    /// The moves that break no rule.
    lawful: Bdd,
    /// The letters that can happen in the worlds that are not yet won.
    possible: Bdd,
    /// Those among them that meet the goal.
    meeting: Bdd,
}

impl Referee {
    /// Outputs with which the system goes on to win, having `seen` some observables, and a bound on the
    /// steps that this takes, if one is known.
    pub(super) fn plain_move(
        &mut self,
        situation: &Situation,
        seen: &Cube,
    ) -> Budgeted<Option<(Cube, Option<usize>)>> {
        let Some((outputs, mut steps)) = self.fastest_move(situation.now, seen)? else {
            return Ok(None);
        };
        let (budget, mut best) = (self.budget.clone(), self.completed(&outputs, Role::Output));
        budget.within(ALLOWANCE, || {
            self.simplify(situation, seen, &mut best, &mut steps)
        })?;
        Ok(Some((best, steps)))
    }

    fn effects(&mut self, situation: &Situation, seen: &Cube) -> Budgeted<Effects> {
        let now = situation.now;
        let open = self.worlds(situation, Tense::Future)?.open;
        let open = self.letters.keep(open, &self.state.hidden)?;
        let kept = self.letters_in(Space::Assumed, now.assumed, seen, Fate::Unsettled)?;
        let possible = self.letters.bdd.and(kept, open)?;
        let accepted =
            self.letters_in(Space::WithoutRules, now.without_rules, seen, Fate::Accepted)?;
        Ok(Effects {
            lawful: self.lawful_moves(now, seen)?,
            meeting: self.letters.bdd.and(possible, accepted)?,
            possible,
        })
    }

    /// The moves that have the same observations as `outputs` in each world, and meet the goal in the same.
    fn alike(&mut self, effects: &Effects, outputs: &Cube) -> Budgeted<Bdd> {
        let (chosen, mut same) = (self.letters.cube(outputs)?, Bdd::TRUE);
        for set in [effects.possible, effects.meeting] {
            let own = self.letters.bdd.and(set, chosen)?;
            let own = self.letters.erase_role(own, Role::Output)?;
            let agreeing = self.letters.bdd.iff(set, own)?;
            let agreeing = self.whatever_the_inputs(agreeing)?;
            same = self.letters.bdd.and(same, agreeing)?;
        }
        Ok(same)
    }

    /// For each number from 0, the moves in which at most so many outputs are not idle.
    fn by_effort(&mut self) -> Budgeted<Vec<Bdd>> {
        let mut active = Vec::new();
        for at in self.vocabulary.with_role(Role::Output) {
            let quantity = &self.vocabulary.quantities[at];
            if let Some(idle) = quantity
                .idle()
                .filter(|_| !self.vocabulary.is_claim(quantity))
            {
                let idle = self.letters.cube(&quantity.encode(idle))?;
                active.push(self.letters.bdd.not(idle)?);
            }
        }
        let at_least = self.letters.at_least(&active)?;
        let more = at_least.into_iter().skip(1).chain([Bdd::FALSE]);
        more.map(|moves| self.letters.bdd.not(moves)).collect()
    }

    fn least(&mut self, moves: Bdd, by_effort: &[Bdd]) -> Budgeted<Option<Cube>> {
        for &within in by_effort {
            let moves = self.letters.bdd.and(moves, within)?;
            if let Some(letter) = self.letters.example(moves) {
                return Ok(Some(crate::vocabulary::literals(
                    &self.spec,
                    &letter,
                    &[Role::Output],
                )));
            }
        }
        Ok(None)
    }

    /// Replaces a winning move by plainer ones, so that any that is found outlasts the allowance.
    fn simplify(
        &mut self,
        situation: &Situation,
        seen: &Cube,
        best: &mut Cube,
        steps: &mut Option<usize>,
    ) -> Budgeted<()> {
        let (by_effort, sure) = (
            self.by_effort()?,
            self.finishing_moves(situation.now, seen)?,
        );
        if let Some(finishing) = self.least(sure, &by_effort)? {
            (*best, *steps) = (finishing, Some(1));
            return Ok(());
        }
        // Another move may not need more steps than this one is known to, or hints could lose ground.
        let bound = steps.map_or_else(|| self.any_bound(situation.now), |steps| Ok(Some(steps)))?;
        let Some(later) = bound.and_then(|bound| bound.checked_sub(1)) else {
            return Ok(());
        };
        let effects = self.effects(situation, seen)?;
        let hopeful = self
            .letters
            .keep(effects.meeting, &self.vocabulary.with_role(Role::Output))?;
        let hopeful = self.letters.bdd.and(hopeful, effects.lawful)?;
        let alike = self.alike(&effects, best)?;
        let alike = self.letters.bdd.and(alike, effects.lawful)?;
        let is_hopeful = self.letters.holds(hopeful, &letter_of(&self.spec, best));
        // Each set of moves to try, and whether a move of it has to take less effort to be better.
        let pools = [(alike, true), (hopeful, is_hopeful), (effects.lawful, true)];
        for (at, (mut pool, must_do_less)) in pools.into_iter().enumerate() {
            let letter = letter_of(&self.spec, best);
            if at == 2 {
                if self.letters.holds(hopeful, &letter) {
                    break;
                }
                let leaving = self.leaving(situation.now, MAX_COUNTED_WORLDS)?;
                let worse = leaving
                    .into_iter()
                    .find(|&moves| !self.letters.holds(moves, &letter));
                pool = self
                    .letters
                    .bdd
                    .and_not(pool, worse.unwrap_or(Bdd::FALSE))?;
            }
            let is_better = |&&within: &&Bdd| !must_do_less || !self.letters.holds(within, &letter);
            let efforts: Vec<_> = by_effort.iter().filter(is_better).copied().collect();
            for _ in 0..MAX_TRIES {
                let Some(tried) = self.least(pool, &efforts)? else {
                    break;
                };
                let claiming = self.with_claims(situation.now, seen, &tried)?;
                if self.wins_after(situation, seen, &claiming, later)? {
                    *best = claiming;
                    break;
                }
                let alike = self.alike(&effects, &tried)?;
                pool = self.letters.bdd.and_not(pool, alike)?;
            }
        }
        Ok(())
    }
}
