//! Beliefs built only as a forward search needs them.
//!
//! With the whole DFA at hand, the game with everything observable guides the search: a belief that
//! holds a state lost there is lost, and the others are tried in order of their worst rank. When the
//! DFA is the obstacle, the search builds its states on demand and goes by size alone. Which case
//! holds cannot be known beforehand, so the two take turns.

mod explorer;
mod worlds;

pub(crate) use explorer::Explorer;
pub(crate) use worlds::Guided;

use crate::automata::{Dfa, Progression, race};
use crate::budget::Budgeted;
use crate::phase::{Log, Phase, Size};
use crate::solve::Answer;
use crate::spec::Spec;
use crate::strategy::extract;
use worlds::{OnDemand, Worlds};

/// A DFA this small costs next to nothing, and its ranks make for shorter strategies.
const SMALL_DFA: usize = 48;

pub(crate) fn solve(spec: &Spec, log: &mut Log) -> Budgeted<Answer> {
    let budget = log.budget;
    let start = |alphabet| Progression::new(spec, alphabet, budget);
    let started_ms = budget.elapsed_ms();
    let (mut progression, answer) = race(spec, budget, start, |progression, steps| {
        let mut attempt = Log::new(budget);
        let unguided = budget.within(steps / 2, || {
            if !OnDemand::wins_at_once(progression)? && progression.explore(SMALL_DFA)? {
                return Ok(None);
            }
            match unguided(spec, progression, &mut attempt)? {
                Answer::Realizable(Err(stop)) if stop.limit == crate::Limit::Work => Err(stop),
                answer => Ok(Some((answer, attempt.records))),
            }
        })?;
        if unguided.is_some() {
            return Ok(unguided);
        }
        budget.enter(Phase::Dfa);
        Ok(budget
            .within(steps, || progression.explore(usize::MAX))?
            .map(|_| None))
    })?;
    if let Some((answer, records)) = answer {
        log.records.extend(records);
        return Ok(answer);
    }
    let dfa = log.run(Phase::Dfa, Dfa::size, move || progression.dfa())?;
    if let Some(record) = log.records.last_mut() {
        record.ms = budget.elapsed_ms() - started_ms;
    }
    let dfa = log.run(Phase::Minimisation, Dfa::size, move || dfa.minimise())?;
    let rounds = |ranks: &Vec<Option<usize>>| Size {
        rounds: ranks.iter().flatten().max().copied(),
        ..Size::default()
    };
    let ranks = log.run(Phase::ObservableGame, rounds, || dfa.ranks())?;
    run(spec, Guided::new(std::rc::Rc::new(dfa), ranks), log)
}

pub(crate) fn unguided(
    spec: &Spec,
    progression: &mut Progression,
    log: &mut Log,
) -> Budgeted<Answer> {
    run(spec, OnDemand::new(progression), log)
}

fn run(spec: &Spec, worlds: impl Worlds, log: &mut Log) -> Budgeted<Answer> {
    let mut explorer = Explorer::new(spec, worlds, log.budget);
    let initial = explorer.subsets.sets.of([0])?;
    let expanded = |&(_, beliefs): &(bool, usize)| Size {
        states: Some(beliefs),
        ..Size::default()
    };
    let (won, _) = log.run(Phase::Search, expanded, || {
        Ok((explorer.wins(initial)?, explorer.expanded()))
    })?;
    Ok(if won {
        Answer::Realizable(extract(spec, &mut explorer, initial, log))
    } else {
        Answer::Unrealizable
    })
}
