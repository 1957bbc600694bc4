//! What a move leads to: the observations that can follow it, and how fast each is won.

use super::{Analysis, Outcome, Position, Rank, Record, Referee, Situation, Space};
use crate::bdd::Bdd;
use crate::budget::{Budgeted, Stop};
use crate::phase::Phase;
use crate::search::Fate;
use crate::variable::{Cube, Player, Role};
use crate::vocabulary::letter_of;

pub(super) const MAX_OBSERVATIONS: usize = 32;
/// For a whole move. Each outcome gets a part of it.
const ALLOWANCE: u64 = 40_000_000;

impl Referee {
    /// The moves that are in a set of letters whatever the inputs are.
    pub(super) fn whatever_the_inputs(&mut self, set: Bdd) -> Budgeted<Bdd> {
        let others = self.letters.bdd.not(set)?;
        let others = self
            .letters
            .keep(others, &self.vocabulary.with_role(Role::Output))?;
        self.letters.bdd.not(others)
    }

    /// The moves after which the system may stop, whatever else it observes.
    pub(super) fn finishing_moves(&mut self, position: Position, seen: &Cube) -> Budgeted<Bdd> {
        let accepted = self.letters_in(Space::Game, position.game, seen, Fate::Accepted)?;
        self.whatever_the_inputs(accepted)
    }

    /// The moves that do not lose at once, with the right claims. The set itself leaves the claims out.
    pub(super) fn lawful_moves(&mut self, position: Position, seen: &Cube) -> Budgeted<Bdd> {
        let alive = self.letters_in(Space::Game, position.game, seen, Fate::Alive)?;
        let lawful = self.whatever_the_inputs(alive)?;
        let lawful = self
            .letters
            .erase(lawful, &|id| self.vocabulary.is_claim_bit(id))?;
        let (valid, unclaimed) = (self.letters.valid_for(&[Role::Output])?, self.unclaimed()?);
        self.letters.bdd.and_all(&[lawful, valid, unclaimed])
    }

    /// The observations that keep the assumptions after some outputs, unless there are more than
    /// `limit`; and one that does not, if there is any.
    pub(super) fn observations(
        &mut self,
        position: Position,
        outputs: &Cube,
        limit: usize,
    ) -> Budgeted<Option<(Vec<Cube>, Option<Cube>)>> {
        let observable = self.vocabulary.with_role(Role::Observable);
        let kept = self.letters_in(Space::Assumed, position.assumed, outputs, Fate::Unsettled)?;
        let kept = self.letters.keep(kept, &observable)?;
        let breaking = self.letters.bdd.not(kept)?;
        let breaking = self
            .letters
            .example(breaking)
            .map(|letter| crate::vocabulary::literals(&self.spec, &letter, &[Role::Observable]));
        Ok(self
            .letters
            .valuations(kept, &observable, limit)?
            .map(|kept| (kept, breaking)))
    }

    /// Whether a move is known to win within `limit` more steps, whatever is observed.
    pub(super) fn wins_after(
        &mut self,
        situation: &Situation,
        seen: &Cube,
        outputs: &Cube,
        limit: usize,
    ) -> Budgeted<bool> {
        let observations = match self.spec.first {
            Player::System => self.observations(situation.now, outputs, MAX_OBSERVATIONS)?,
            Player::Environment => Some((vec![seen.clone()], None)),
        };
        let Some((kept, breaking)) = observations else {
            return Ok(false);
        };
        for observed in kept.into_iter().chain(breaking) {
            let next = self.step(situation, [&observed[..], outputs].concat())?;
            if !self.wins_within(next.now, limit)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The move that hints give, and a bound on its steps if one is known. While a play follows the strategy,
    /// that is the strategy's move, unless the strategy is known to lose time here.
    pub(super) fn advice(
        &mut self,
        situation: &Situation,
        seen: &Cube,
    ) -> Budgeted<Option<(Cube, Option<usize>)>> {
        let planned = self
            .planned(situation.now, seen)
            .map(|(outputs, _)| outputs);
        match self.fastest_move(situation.now, seen)? {
            Some((outputs, steps)) if Some(&outputs) == planned.as_ref() => {
                Ok(Some((outputs, steps)))
            }
            _ => self.plain_move(situation, seen),
        }
    }

    /// The move that the engine makes as the system, or that it advises a user who is the system to make.
    pub fn advised_move(
        &mut self,
        record: &Record,
        seen: &[String],
        side: Player,
    ) -> Result<Option<Vec<String>>, Stop> {
        let seen = self.seen_first(&self.literals(seen, &[Role::Observable]));
        let situation = &record.situation;
        let outputs = match self.planned(situation.now, &seen) {
            Some((outputs, _)) if side == Player::Environment => Some(outputs),
            None if self.strategy.is_none() && situation.last.is_none() => None,
            _ => (self
                .budget
                .clone()
                .within(ALLOWANCE, || self.advice(situation, &seen))?
                .flatten())
            .map(|(outputs, _)| outputs),
        };
        Ok(outputs.map(|outputs| self.items(&outputs, &[Role::Output])))
    }

    /// What each observation would leave after the outputs among `items`. With the environment
    /// first, they hold this step's observation too, and there is one outcome. `None` if it takes too long.
    pub fn analyse(&mut self, record: &Record, items: &[String]) -> Result<Option<Analysis>, Stop> {
        self.budget.enter(Phase::Inspection);
        let chosen = self.literals(&self.vocabulary.without_claims(items), &[Role::Output]);
        let seen = self.seen_first(&self.literals(items, &[Role::Observable]));
        let situation = &record.situation;
        let outputs = self.with_claims(situation.now, &seen, &chosen)?;
        let found = self.budget.clone().within(2 * ALLOWANCE, || {
            let observations = match self.spec.first {
                Player::System => self.observations(situation.now, &outputs, MAX_OBSERVATIONS)?,
                Player::Environment => Some((vec![seen.clone()], None)),
            };
            let Some((observations, _)) = observations else {
                return Ok(None);
            };
            let lawful = self.lawful_moves(situation.now, &seen)?;
            let (share, mut outcomes) = (
                ALLOWANCE / observations.len().max(1) as u64,
                Vec::<(Position, Outcome)>::new(),
            );
            for observed in observations {
                let next = self.step(situation, [&observed[..], &outputs].concat())?;
                let case = self
                    .vocabulary
                    .case(&letter_of(&self.spec, &observed), &[Role::Observable]);
                let is_same = |known: &Position| {
                    (known.game, known.assumed) == (next.now.game, next.now.assumed)
                };
                match outcomes.iter_mut().find(|known| is_same(&known.0)) {
                    Some((_, known)) => known.observations.push(case),
                    None => outcomes.push((
                        next.now,
                        Outcome {
                            observations: vec![case],
                            ..self.outcome(&next, share)?
                        },
                    )),
                }
            }
            let merged = |(_, outcome): (Position, Outcome)| Outcome {
                observations: self.vocabulary.merged(outcome.observations),
                ..outcome
            };
            Ok(Some(Analysis {
                is_lawful: self.letters.holds(lawful, &letter_of(&self.spec, &chosen)),
                outcomes: outcomes.into_iter().map(merged).collect(),
            }))
        })?;
        Ok(found.flatten())
    }

    fn outcome(&mut self, situation: &Situation, allowance: u64) -> Budgeted<Outcome> {
        let outlook = self.outlook_of(situation)?;
        let capacity = self.capacity(situation)?;
        let rank = self
            .budget
            .clone()
            .within(allowance, || self.rank(situation.now))?;
        Ok(Outcome {
            observations: Vec::new(),
            shortfall: capacity.filter(|it| rank == Some(Rank::Loses) && it.worlds > it.most()),
            outlook,
            rank,
        })
    }
}
