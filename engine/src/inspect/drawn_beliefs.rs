//! The beliefs that a drawing shows. Each is a situation of the referee, so it says what the play says.
//!
//! The minimal DFA forgets hidden values that no longer matter: "the answer was right" is one state,
//! whichever coin was false. So two plays share a node only if the referee knows the same of both and
//! shows the same board. No DFA is needed, but if there is one, a node also has its states as members.

use rustc_hash::FxHashMap;

use super::{Edge, Inspected, Inspector, Stage, StateDescription};
use crate::automata::State;
use crate::budget::Budgeted;
use crate::play::{Knowledge, Outlook, Rank, Situation};
use crate::variable::Cube;
use crate::vocabulary::{VISIBLE, literals};

const RANK_ALLOWANCE: u64 = 10_000_000;
const VERDICT_ALLOWANCE: u64 = 4_000_000;

pub(super) struct DrawnBelief {
    /// One play that reaches the belief. It is one that follows the strategy, if any is known.
    pub(super) situation: Situation,
    /// The DFA's states, with the accepting sink if the belief holds that.
    pub(super) members: Option<Vec<State>>,
    /// There is none where the members say all that there is to say.
    pub(super) outlook: Option<Outlook>,
    rank: Option<Option<Rank>>,
    /// The strategy's edges from here, with the strategy's state that they belong to.
    pub(super) moves: Option<(usize, Vec<Edge>)>,
}

/// A belief's members if there is a DFA, and what the referee knows if the members do not say it all.
type Identity = (Option<Vec<State>>, Option<Knowledge>);

#[derive(Default)]
pub(super) struct DrawnBeliefs {
    pub(super) all: Vec<DrawnBelief>,
    /// The beliefs that differ at most in their boards.
    alike: FxHashMap<Identity, Vec<usize>>,
}

impl Inspector {
    /// Whether the beliefs with these members need the referee to tell them apart.
    pub(super) fn has_board(&mut self, members: Option<&[State]>) -> Budgeted<bool> {
        let Some(members) = members else {
            return Ok(true);
        };
        let dfa = self.labelled()?.dfa.clone();
        Ok(self.referee()?.has_hidden_state() && !members.iter().all(|&state| dfa.is_won(state)))
    }

    /// The number of the belief that a play has reached.
    fn number_of(&mut self, situation: Situation, members: Option<Vec<State>>) -> Budgeted<usize> {
        let has_board = self.has_board(members.as_deref())?;
        let referee = self.referee()?;
        let has_board = has_board && (members.is_some() || !referee.is_settled(&situation));
        let knowledge = has_board.then(|| referee.knowledge(&situation, members.is_some()));
        let outlook = has_board
            .then(|| referee.outlook_of(&situation))
            .transpose()?;
        let DrawnBeliefs { all, alike } = &mut self.drawn;
        let alike = alike.entry((members.clone(), knowledge)).or_default();
        let Some(&known) = alike.iter().find(|&&it| all[it].outlook == outlook) else {
            alike.push(all.len());
            all.push(DrawnBelief {
                situation,
                members,
                outlook,
                rank: None,
                moves: None,
            });
            return Ok(all.len() - 1);
        };
        if all[known].situation.plan().is_none() && situation.plan().is_some() {
            (all[known].situation, all[known].rank) = (situation, None);
        }
        Ok(known)
    }

    /// The belief after a visible letter, which leads the DFA to `members`.
    pub(super) fn belief_after(
        &mut self,
        belief: usize,
        visible: Cube,
        members: Option<Vec<State>>,
    ) -> Budgeted<usize> {
        let before = self.drawn.all[belief].situation.clone();
        let after = self.referee()?.step(&before, visible)?;
        self.number_of(after, members)
    }

    /// The states that the DFA may be in, at the start and after each letter, if the hidden inputs are not known.
    pub(super) fn follow_members(&mut self, letters: &[Vec<bool>]) -> Budgeted<Vec<Vec<State>>> {
        let mut all = vec![vec![0]];
        for letter in letters {
            let (visible, labelled) = (literals(&self.spec, letter, VISIBLE), self.labelled()?);
            let reach = labelled.reach(&all[all.len() - 1], &visible)?.into_iter();
            all.push(
                reach
                    .filter(|&(_, allowing)| labelled.letters.holds(allowing, letter))
                    .map(|edge| edge.0)
                    .collect(),
            );
        }
        Ok(all)
    }

    pub(super) fn follow_beliefs(&mut self, letters: &[Vec<bool>]) -> Budgeted<Vec<usize>> {
        let members = self
            .has_quick_dfa()
            .then(|| self.follow_members(letters))
            .transpose()?;
        let (mut situation, mut beliefs) = (self.referee()?.start(), Vec::new());
        for step in 0..=letters.len() {
            if let Some(last) = step.checked_sub(1) {
                let visible = literals(&self.spec, &letters[last], VISIBLE);
                situation = self.referee()?.step(&situation, visible)?;
            }
            let belief = self.number_of(
                situation.clone(),
                members.as_ref().map(|all| all[step].clone()),
            )?;
            // If the strategy has two states for one belief, the drawing shows the moves of the one that is being played.
            if situation.plan().is_some() {
                self.drawn.all[belief].situation = situation.clone();
            }
            beliefs.push(belief);
        }
        Ok(beliefs)
    }

    /// The DFA's states in a belief, with the accepting sink if it holds that. Without a DFA there are none.
    pub fn members(&self, belief: usize) -> Vec<State> {
        let known = self.drawn.all.get(belief);
        known
            .and_then(|belief| belief.members.clone())
            .unwrap_or_default()
    }

    pub(super) fn describe_belief(&mut self, belief: usize) -> Budgeted<StateDescription> {
        let initial = self.follow_beliefs(&[])? == [belief];
        let DrawnBelief {
            situation, members, ..
        } = &self.drawn.all[belief];
        let (situation, members) = (situation.clone(), members.clone());
        let description = match members {
            Some(members) => self.describe_set(&members)?,
            None => StateDescription {
                accepting: self.referee()?.may_stop(&situation),
                sink: self.referee()?.is_settled(&situation),
                ..StateDescription::default()
            },
        };
        Ok(StateDescription {
            initial,
            ..description
        })
    }

    pub(super) fn belief_rank(&mut self, belief: usize) -> Budgeted<Option<Rank>> {
        let DrawnBelief {
            situation, rank, ..
        } = &self.drawn.all[belief];
        if let Some(known) = *rank {
            return Ok(known);
        }
        let situation = situation.clone();
        let rank = self
            .budget
            .clone()
            .within(RANK_ALLOWANCE, || self.referee()?.rank_of(&situation))?;
        self.drawn.all[belief].rank = Some(rank);
        Ok(rank)
    }

    /// Whether the environment is known to win from a belief.
    pub fn is_lost(&mut self, belief: usize) -> Inspected<bool> {
        let DrawnBelief {
            situation, rank, ..
        } = &self.drawn.all[belief];
        if let Some(known) = *rank {
            return Ok(known == Some(Rank::Loses));
        }
        let situation = situation.clone();
        let is_won = self
            .budget
            .clone()
            .within(VERDICT_ALLOWANCE, || self.referee()?.is_won(&situation))?;
        if is_won != Some(true) {
            self.drawn.all[belief].rank = Some(is_won.map(|_| Rank::Loses));
        }
        Ok(is_won == Some(false))
    }

    /// A state's rank in the paper's fixpoint, which works out the whole winning region round by round.
    pub fn rank_in_region(&mut self, stage: Stage, id: usize) -> Inspected<Option<Rank>> {
        if stage != Stage::Beliefs {
            return self.rank(stage, id);
        }
        let description = self.describe(stage, id)?;
        Ok(match &self.drawn.all[id].members {
            _ if description.accepting => Some(Rank::WinsIn(0)),
            Some(_) => (self.subset_rank(stage, &description.members))
                .map(|rank| rank.map_or(Rank::Loses, Rank::WinsIn)),
            None => None,
        })
    }
}
