//! Beliefs built only as a forward search needs them.
//!
//! With the whole DFA at hand, the game with everything observable guides the search: a belief that
//! holds a state lost there is lost, and the others are tried in order of their members' ranks. When
//! the DFA is the obstacle, the search builds its states on demand and goes by size alone. Which case
//! holds cannot be known beforehand, so the two take turns.

mod explorer;
mod moves;
mod refutation;
mod subsumption;
mod worlds;

pub(crate) use explorer::Explorer;
pub(crate) use worlds::Guided;

use std::rc::Rc;

use crate::automata::{Dfa, Progression, race};
use crate::budget::Budgeted;
use crate::phase::{Log, Phase, Size};
use crate::solve::Answer;
use crate::spec::Spec;
use crate::strategy::extract;
use refutation::Refutation;
use worlds::{OnDemand, Worlds};

/// A DFA this small costs next to nothing, and its ranks make for shorter strategies.
const SMALL_DFA: usize = 18;
/// Conjuncts are tried alone only once the whole has proved this hard.
const STEPS_BEFORE_REFUTATION: u64 = 50_000;

/// What ended the turns.
enum Finish {
    /// The search needed no whole DFA.
    Searched,
    /// One conjunct is lost; this many beliefs showed it.
    Refuted(usize),
    DfaBuilt,
}

pub(crate) fn solve(spec: &Spec, log: &mut Log) -> Budgeted<Answer> {
    let budget = log.budget;
    let started_ms = budget.elapsed_ms();
    let start = |alphabet| {
        let worlds = OnDemand::new(Progression::new(spec, alphabet, budget)?);
        Ok(Explorer::new(spec, worlds, budget))
    };
    let progress = |explorer: &mut Explorer<OnDemand>| explorer.worlds().progression.progress();
    let mut refutation = None;
    let (mut explorer, finish) = race(spec, budget, start, progress, |explorer, steps| {
        budget.enter(Phase::Search);
        let finish = budget.within(steps, || {
            let worlds = explorer.worlds();
            if !worlds.wins_at_once()? && worlds.progression.explore(SMALL_DFA)? {
                return Ok(Finish::DfaBuilt);
            }
            let initial = explorer.belief(&[0])?;
            explorer.wins(initial).map(|_| Finish::Searched)
        })?;
        if finish.is_some() {
            return Ok(finish);
        }
        if steps >= STEPS_BEFORE_REFUTATION {
            let parts = match &mut refutation {
                Some(parts) => parts,
                None => refutation.insert(Refutation::new(spec, budget)?),
            };
            if parts.finds_a_loss(steps / 2, budget)? {
                return Ok(Some(Finish::Refuted(parts.expanded())));
            }
        }
        budget.enter(Phase::Dfa);
        let built = budget.within(steps, || explorer.worlds().progression.explore(usize::MAX))?;
        Ok(built.map(|_| Finish::DfaBuilt))
    })?;
    drop(refutation);
    log.charge_next_phase_from(started_ms);
    match finish {
        Finish::Searched => conclude(spec, explorer, log),
        Finish::Refuted(beliefs) => log.run(
            Phase::Search,
            |_| Size::of_states(beliefs),
            || Ok(Answer::Unrealizable),
        ),
        Finish::DfaBuilt => {
            let dfa = log.run(Phase::Dfa, Dfa::size, move || {
                explorer.worlds().progression.dfa()
            })?;
            guided(spec, dfa, log)
        }
    }
}

fn guided(spec: &Spec, dfa: Dfa, log: &mut Log) -> Budgeted<Answer> {
    let dfa = log.run(Phase::Minimisation, Dfa::size, move || dfa.minimise())?;
    let rounds = |ranks: &Vec<Option<usize>>| Size {
        rounds: ranks.iter().flatten().max().copied(),
        ..Size::default()
    };
    let ranks = log.run(Phase::ObservableGame, rounds, || dfa.ranks())?;
    conclude(
        spec,
        Explorer::new(spec, Guided::new(Rc::new(dfa), ranks), log.budget),
        log,
    )
}

#[cfg(test)]
pub(crate) fn unguided(spec: &Spec, progression: Progression, log: &mut Log) -> Budgeted<Answer> {
    conclude(
        spec,
        Explorer::new(spec, OnDemand::new(progression), log.budget),
        log,
    )
}

#[cfg(test)]
pub(crate) fn refutes(spec: &Spec, budget: &crate::Budget) -> Budgeted<bool> {
    Refutation::new(spec, budget)?.finds_a_loss(u64::MAX, budget)
}

/// Runs a search to its end, and writes out the strategy if there is one.
fn conclude(spec: &Spec, mut explorer: Explorer<impl Worlds>, log: &mut Log) -> Budgeted<Answer> {
    let initial = explorer.belief(&[0])?;
    let expanded = |&(_, beliefs): &(bool, usize)| Size::of_states(beliefs);
    let (won, _) = log.run(Phase::Search, expanded, || {
        Ok((explorer.wins(initial)?, explorer.expanded()))
    })?;
    Ok(if won {
        Answer::Realizable(extract(spec, &mut explorer, initial, log))
    } else {
        Answer::Unrealizable
    })
}
