//! How many steps the system needs. Hints, drawings and "Why this move?" all get their numbers here.
//!
//! A search finds some winning strategy, and its bound on the steps depends on the moves that it happened
//! to try first. Such bounds cannot be compared: a move and its mirror image may get 10 and 21. So the
//! game is solved again under deadlines until the fewest steps are known, and no other number is given
//! except that of the strategy on show.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Position, Rank, Referee};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::{BeliefId, BeliefSpace};
use crate::variable::{Cube, Player, Role};

/// The most work spent on the fewest steps from one belief: some tenths of a second.
const ALLOWANCE: u64 = 5_000_000;
/// Each deadline costs as much to set up as the game did, so a game that took more than this is not tried.
const MAX_SET_UP: u64 = ALLOWANCE / 3;
const FINISHING_ALLOWANCE: u64 = 1_000_000;
/// How many games with a deadline are kept.
const MAX_DEADLINES: usize = 16;

#[derive(Default)]
pub(super) struct Deadlines {
    /// For a number of steps, the game in which a longer play is lost.
    games: IndexMap<usize, BeliefSpace>,
    /// The shortest known sequence of letters that leads to each belief of the game itself.
    words: FxHashMap<BeliefId, Rc<[Cube]>>,
    fewest: FxHashMap<BeliefId, usize>,
    /// Whether the fewest steps have once taken too long to find. They are then not looked for again.
    is_too_slow: bool,
}

impl Deadlines {
    /// `set_up` is the work that making the game's own beliefs has taken.
    pub(super) fn new(start: BeliefId, set_up: u64) -> Deadlines {
        Deadlines {
            words: FxHashMap::from_iter([(start, Rc::from([]))]),
            is_too_slow: set_up > MAX_SET_UP,
            ..Deadlines::default()
        }
    }
}

impl Rank {
    /// Makes some ranks fit to stand side by side. Beside the fewest steps, a mere bound would look worse
    /// than it may be, so it gives way to "wins".
    pub fn make_comparable(ranks: &mut [&mut Option<Rank>]) {
        if ranks
            .iter()
            .any(|rank| matches!(rank, Some(Rank::WinsIn(1..))))
        {
            for rank in ranks
                .iter_mut()
                .filter(|rank| matches!(rank, Some(Rank::WinsWithin(_))))
            {
                **rank = Some(Rank::Wins);
            }
        }
    }
}

impl Referee {
    /// Remembers how a belief was reached, so that it can be found again in the games with a deadline.
    pub(super) fn note_step(&mut self, from: BeliefId, visible: &Cube, to: BeliefId) {
        let hidden = self.spec.with_role(Role::Hidden).count();
        let words = &mut self.deadlines.words;
        if let Some(word) = words
            .get(&from)
            .filter(|_| visible.len() + hidden == self.spec.propositions.len())
            && words
                .get(&to)
                .is_none_or(|known| known.len() > word.len() + 1)
        {
            words.insert(to, word.iter().chain([visible]).cloned().collect());
        }
    }

    /// A belief in the game that has to be won within `steps` more, unless the way to it is not known.
    fn under_deadline(
        &mut self,
        belief: BeliefId,
        steps: usize,
    ) -> Budgeted<Option<(&mut BeliefSpace, BeliefId)>> {
        let Deadlines { games, words, .. } = &mut self.deadlines;
        let Some(word) = words.get(&belief) else {
            return Ok(None);
        };
        let deadline = word.len() + steps;
        if !games.contains_key(&deadline) {
            let game = BeliefSpace::new(&self.spec.with_deadline(deadline), &self.budget)?;
            if games.len() == MAX_DEADLINES {
                games.shift_remove_index(0);
            }
            games.insert(deadline, game);
        }
        let game = &mut games[&deadline];
        let belief = word
            .iter()
            .try_fold(game.initial(), |belief, letter| game.after(belief, letter))?;
        Ok(Some((game, belief)))
    }

    /// A bound of at most `steps` on what the system still needs, if there is one. The system may not stop yet.
    fn bound_within(&mut self, belief: BeliefId, steps: usize) -> Budgeted<Option<usize>> {
        if let Some(&fewest) = self.deadlines.fewest.get(&belief) {
            return Ok((fewest <= steps).then_some(fewest));
        }
        Ok(match self.under_deadline(belief, steps)? {
            Some((game, belief)) => game
                .steps_to_win(belief)?
                .map(|bound| bound.clamp(1, steps)),
            None => None,
        })
    }

    /// The steps that the strategy takes from a position, if the play is following it.
    fn planned_steps(&self, position: Position) -> Option<usize> {
        *self.steps_left.get(position.plan?)?
    }

    /// The fewest steps from a belief that is won within `bound`, if they can be found quickly.
    fn fewest_steps(&mut self, belief: BeliefId, mut bound: usize) -> Budgeted<Option<usize>> {
        let deadlines = &self.deadlines;
        if deadlines.is_too_slow
            || deadlines.fewest.contains_key(&belief)
            || !deadlines.words.contains_key(&belief)
        {
            return Ok(deadlines.fewest.get(&belief).copied());
        }
        let fewest = self.budget.clone().within(ALLOWANCE, || {
            // Every other deadline is just one step less, as most bounds cannot be bettered. The rest halve what is in doubt.
            let (mut too_few, mut halves) = (0, true);
            while bound > too_few + 1 {
                halves = !halves;
                let steps = if halves {
                    bound.midpoint(too_few)
                } else {
                    bound - 1
                };
                match self.bound_within(belief, steps)? {
                    Some(better) => bound = better,
                    None => too_few = steps,
                }
            }
            Ok(bound)
        })?;
        match fewest {
            Some(fewest) => _ = self.deadlines.fewest.insert(belief, fewest),
            None => (self.deadlines.is_too_slow, self.deadlines.games) = (true, IndexMap::new()),
        }
        Ok(fewest)
    }

    /// Some bound on the steps that the system still needs, if it can force a win. It is not for show.
    pub(super) fn any_bound(&mut self, position: Position) -> Budgeted<Option<usize>> {
        match self.planned_steps(position) {
            Some(steps) if !self.game.may_stop(position.game) => Ok(Some(steps)),
            _ => self.game.steps_to_win(position.game),
        }
    }

    pub(super) fn rank(&mut self, position: Position) -> Budgeted<Rank> {
        let bound = match self.any_bound(position)? {
            None => return Ok(Rank::Loses),
            Some(0) => return Ok(Rank::WinsIn(0)),
            Some(bound) => bound,
        };
        if let Some(fewest) = self.fewest_steps(position.game, bound)? {
            return Ok(Rank::WinsIn(fewest));
        }
        Ok(match self.planned_steps(position) {
            Some(steps) => Rank::WinsWithin(steps),
            None => Rank::Wins,
        })
    }

    /// Whether the system is known to win from a position within so many steps.
    pub(super) fn wins_within(&mut self, position: Position, steps: usize) -> Budgeted<bool> {
        if self.game.may_stop(position.game) || steps == 0 {
            return Ok(self.game.may_stop(position.game));
        } else if self
            .planned_steps(position)
            .is_some_and(|planned| planned <= steps)
        {
            return Ok(true);
        } else if !self.deadlines.is_too_slow {
            return Ok(self.bound_within(position.game, steps)?.is_some());
        }
        // A search may have won this belief along with a harder one, and so count too many steps.
        let finishing = self.budget.clone().within(FINISHING_ALLOWANCE, || {
            self.finishing_moves(position, &Cube::new())
        })?;
        Ok(finishing.is_some_and(|moves| moves != Bdd::FALSE)
            || self
                .any_bound(position)?
                .is_some_and(|bound| bound <= steps))
    }

    /// A winning move, after the observation `seen` if that comes first, and a bound on the steps that it
    /// takes, if one is known. The move is among the fastest if those can be found, and is the strategy's if it can be.
    pub(super) fn fastest_move(
        &mut self,
        position: Position,
        seen: &Cube,
    ) -> Budgeted<Option<(Cube, Option<usize>)>> {
        let mut found = match self.planned(position, seen) {
            Some((outputs, _)) if self.spec.first == Player::System => {
                (outputs, self.planned_steps(position))
            }
            Some((outputs, next)) => (
                outputs,
                next.map_or(Some(0), |plan| *self.steps_left.get(plan)?)
                    .map(|later| later + 1),
            ),
            None => match self.game.winning_outputs(position.game, seen)? {
                Some(outputs) => (outputs, None),
                None => return Ok(None),
            },
        };
        let Rank::WinsIn(fewest @ 1..) = self.rank(position)? else {
            return Ok(Some(found));
        };
        // If the environment moves first, this observation may leave less to do than the worst one.
        let least = if self.spec.first == Player::System {
            fewest
        } else {
            1
        };
        self.budget.clone().within(ALLOWANCE, || {
            for steps in (least..found.1.unwrap_or(usize::MAX).min(fewest + 1)).rev() {
                let Some((game, belief)) = self.under_deadline(position.game, steps)? else {
                    break;
                };
                match game.winning_outputs(belief, seen)? {
                    Some(outputs) => found = (outputs, Some(steps)),
                    None => break,
                }
            }
            Ok(())
        })?;
        Ok(Some(found))
    }
}
