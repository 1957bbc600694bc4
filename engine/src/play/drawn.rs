//! What the drawings ask about a situation. They get the same answers as the play does.

use super::{Outlook, Position, Rank, Referee, Situation, Space};
use crate::automata::Alphabet;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::Fate;
use crate::variable::{Cube, Role};
use crate::vocabulary::Letters;

/// All that the referee remembers of a play. Plays with equal knowledge have equal futures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Knowledge(Position);

impl Situation {
    /// The strategy's state, for as long as the play has followed the strategy.
    pub(crate) fn plan(&self) -> Option<usize> {
        self.now.plan
    }
}

impl Referee {
    pub(crate) fn has_hidden_state(&self) -> bool {
        !self.state.hidden.is_empty()
    }

    /// The order in which sets of letters are cheapest to hand over.
    pub(crate) fn alphabet(&self) -> &Alphabet {
        &self.letters.alphabet
    }

    /// If `leaves_game_out`, the caller tells beliefs of the game itself apart by other means, such as the DFA.
    pub(crate) fn knowledge(&self, situation: &Situation, leaves_game_out: bool) -> Knowledge {
        let (now, start) = (situation.now, self.start().now);
        let game = if leaves_game_out {
            start.game
        } else {
            now.game
        };
        Knowledge(Position {
            game,
            without_rules: if self.without_rules.is_some() {
                now.without_rules
            } else {
                game
            },
            plan: None,
            ..now
        })
    }

    pub(crate) fn may_stop(&self, situation: &Situation) -> bool {
        self.game.may_stop(situation.now.game)
    }

    /// Whether every history satisfies the formula, whatever follows.
    pub(crate) fn is_settled(&self, situation: &Situation) -> bool {
        self.game.is_settled(situation.now.game)
    }

    /// What the play's board shows in a situation.
    pub(crate) fn outlook_of(&mut self, situation: &Situation) -> Budgeted<Outlook> {
        if let Some(known) = self.outlooks.get(&situation.last) {
            return Ok(known.clone());
        }
        let outlook = self.outlook(situation, false, &Cube::new())?;
        Ok(self
            .outlooks
            .entry(situation.last.clone())
            .or_insert(outlook)
            .clone())
    }

    pub(crate) fn rank_of(&mut self, situation: &Situation) -> Budgeted<Rank> {
        self.rank(situation.now)
    }

    /// Whether the system can force a win, which is quicker to tell than in how many steps.
    pub(crate) fn is_won(&mut self, situation: &Situation) -> Budgeted<bool> {
        Ok(situation.now.plan.is_some() || self.game.steps_to_win(situation.now.game)?.is_some())
    }

    /// The visible letters with these `outputs` that keep the assumptions, as a set in `into`. If no outputs
    /// are given, the moves that lose at once are left out, unless all do.
    pub(crate) fn possible_letters(
        &mut self,
        situation: &Situation,
        outputs: &Cube,
        into: &mut Letters,
    ) -> Budgeted<Bdd> {
        let kept = self.letters_in(
            Space::Assumed,
            situation.now.assumed,
            outputs,
            Fate::Unsettled,
        )?;
        let mut kept = self.letters.erase_role(kept, Role::Hidden)?;
        if outputs.is_empty() {
            let lawful = self.lawful_moves(situation.now, &Cube::new())?;
            let both = self.letters.bdd.and(kept, lawful)?;
            kept = if both == Bdd::FALSE { kept } else { both };
        }
        into.import(&self.letters.bdd, &self.letters.alphabet, kept)
    }
}
