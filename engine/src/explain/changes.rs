//! Changes to a lost game that make it realizable. Each has been solved, and its strategy has been
//! looked at, since a change that wins only by cheating is bad advice.

use serde::{Deserialize, Serialize};

use super::reveal::Reveals;
use super::worlds::Worlds;
use super::{cheating, decided, is_realizable, is_satisfiable, parameters};
use crate::answer::Goal;
use crate::budget::{Budget, Budgeted};
use crate::spec::Spec;
use crate::variable::{Player, Role};

/// The steps of work for looking at how one changed game is won.
const JUDGING_ALLOWANCE: u64 = 30_000_000;
/// The steps of work for each kind of pair.
const PAIR_ALLOWANCE: u64 = 30_000_000;
/// The most sets of hidden inputs that are offered together with another change.
const MAX_PAIRED_SETS: usize = 4;

/// One or two changes that together make a lost game realizable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// The hidden inputs that become observable.
    pub reveal: Vec<String>,
    /// The player who moves first instead, if that changes.
    pub first: Option<Player>,
    /// Parameters with their new values.
    pub parameters: Vec<(String, i64)>,
    /// Whether the strategy found for the changed game wins by breaking an assumption, or the
    /// changed game leaves nothing to win. It is `None` if that took too long to tell.
    pub cheats: Option<bool>,
}

impl Change {
    /// Whether it changes two things at once.
    pub fn is_pair(&self) -> bool {
        let others = usize::from(!self.reveal.is_empty()) + usize::from(self.first.is_some());
        others + self.parameters.len() > 1
    }

    /// Whether it is worth suggesting: it is not known to win by cheating.
    pub fn is_advisable(&self) -> bool {
        self.cheats != Some(true)
    }

    /// The game as changed. `None` if the text cannot be read with the new parameters.
    pub(super) fn applied_to(&self, spec: &Spec, budget: &Budget) -> Budgeted<Option<Spec>> {
        let changed = match &self.parameters[..] {
            [] => Some(spec.clone()),
            values => parameters::resized(spec, values, budget)?,
        };
        Ok(changed.map(|mut changed| {
            changed.first = self.first.unwrap_or(changed.first);
            let mut revealed = changed.variables();
            revealed.retain(|variable| self.reveal.contains(&variable.name));
            for bit in revealed.into_iter().flat_map(|variable| variable.bits) {
                changed.propositions[bit].role = Role::Observable;
            }
            changed
        }))
    }

    /// Fills in `cheats`. The change must make `spec` realizable.
    pub(super) fn judged(self, spec: &Spec, budget: &Budget) -> Budgeted<Change> {
        let cheats = budget.within(JUDGING_ALLOWANCE, || {
            let changed = self.applied_to(spec, budget)?;
            let is_honest = changed.map(|it| is_won_honestly(&it, budget));
            Ok(is_honest.transpose()?.map(|is_honest| !is_honest))
        })?;
        Ok(Change {
            cheats: cheats.flatten(),
            ..self
        })
    }
}

pub(super) fn other_player(player: Player) -> Player {
    match player {
        Player::System => Player::Environment,
        Player::Environment => Player::System,
    }
}

/// Whether a game is won, by a strategy that does not cheat, and some trace would have lost it.
pub(super) fn is_won_honestly(spec: &Spec, budget: &Budget) -> Budgeted<bool> {
    let Some(strategy) = decided(spec, Goal::Strategy, budget)?.strategy else {
        return Ok(false);
    };
    if let Some(mut worlds) = Worlds::of(spec, budget)?
        && (!worlds.exist() || cheating::find(spec, &strategy, &mut worlds, budget)?.is_some())
    {
        return Ok(false);
    }
    Ok(!is_valid(spec, budget)?)
}

/// Whether every trace satisfies the formula.
pub(super) fn is_valid(spec: &Spec, budget: &Budget) -> Budgeted<bool> {
    let negation = spec.rewritten(|arena| arena.not(spec.formula.body()));
    Ok(!is_satisfiable(
        &negation,
        vec![negation.formula.body()],
        budget,
    )?)
}

/// Adds pairs of changes that win, for a game in which no single change does. Half of a pair
/// is the other order of play, or a parameter that is one more or one less.
pub(super) fn add_pairs(spec: &Spec, budget: &Budget, found: &mut Vec<Change>) -> Budgeted<()> {
    // Moving first never helps the system.
    if spec.first == Player::System && found.iter().all(|change| change.first.is_none()) {
        let swapped = Change {
            first: Some(Player::Environment),
            ..Change::default()
        };
        budget.within(PAIR_ALLOWANCE, || {
            add_reveals(spec, &swapped, budget, found)
        })?;
        budget.within(PAIR_ALLOWANCE, || {
            parameters::add_nearest(spec, &swapped, budget, found)
        })?;
    }
    for (name, value) in parameters::values(spec) {
        for value in parameters::neighbours(value).take_while(|near| near.abs_diff(value) == 1) {
            let resized = Change {
                parameters: vec![(name.clone(), value)],
                ..Change::default()
            };
            budget.within(PAIR_ALLOWANCE / 4, || {
                add_reveals(spec, &resized, budget, found)
            })?;
            if !found.iter().any(|it| it.parameters.len() > 1) {
                budget.within(PAIR_ALLOWANCE / 4, || {
                    parameters::add_nearest(spec, &resized, budget, found)
                })?;
            }
        }
    }
    Ok(())
}

/// Adds `half` together with each of the first few smallest sets of hidden inputs that then win.
fn add_reveals(
    spec: &Spec,
    half: &Change,
    budget: &Budget,
    found: &mut Vec<Change>,
) -> Budgeted<()> {
    let Some(changed) = half.applied_to(spec, budget)? else {
        return Ok(());
    };
    if is_realizable(&changed, budget)? {
        return Ok(());
    }
    let mut reveals = Reveals::new(&changed, budget)?;
    for _ in 0..MAX_PAIRED_SETS {
        let Some(reveal) = reveals.next()? else { break };
        let pair = Change {
            reveal,
            ..half.clone()
        };
        found.push(pair.judged(spec, budget)?);
    }
    Ok(())
}
