//! Section 4.3. "For all hidden traces, the formula holds" is "no hidden trace violates it", so its
//! DFA comes from complementing, projecting, determinising and complementing again. That DFA is
//! explicit and may be huge, but it is minimal and needs only log n state variables.

use crate::answer::{Answer, Goal};
use crate::automata::{Dfa, Nfa};
use crate::budget::Budgeted;
use crate::game::{self, BinaryGame, SymbolicGame};
use crate::log::Log;
use crate::phase::Phase;
use crate::spec::Spec;

pub(crate) fn solve(spec: &Spec, goal: Goal, log: &mut Log) -> Budgeted<Answer> {
    let dfa = super::minimal_dfa(spec, log)?;
    let quantified = quantify(spec, &dfa, log)?;
    let encoded = log.run(Phase::Encoding, BinaryGame::size, || {
        BinaryGame::new(quantified)
    })?;
    game::solve(spec, encoded, goal, log)
}

/// The minimal DFA of the visible traces that `dfa` accepts whatever the hidden inputs are.
pub(crate) fn quantify(spec: &Spec, dfa: &Dfa, log: &mut Log) -> Budgeted<Dfa> {
    let mut violations = log.run(Phase::Projection, Nfa::size, || {
        Nfa::of_violations(spec, dfa)
    })?;
    let violable = log.run(Phase::Determinisation, Dfa::size, move || {
        Ok(violations.determinise()?.0)
    })?;
    let minimal = log.run(Phase::Minimisation, Dfa::size, move || violable.minimise())?;
    Ok(minimal.complement())
}
