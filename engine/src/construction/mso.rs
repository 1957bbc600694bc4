//! Section 4.3. "For all hidden traces, the formula holds" is "no hidden trace violates it", so its
//! DFA comes from complementing, projecting, determinising and complementing again. That DFA is
//! explicit and may be huge, but it is minimal and needs only log n state variables.

use crate::answer::{Answer, Goal};
use crate::automata::{Dfa, Nfa};
use crate::budget::Budgeted;
use crate::game::{self, BinaryGame, SymbolicGame};
use crate::phase::{Log, Phase};
use crate::spec::Spec;

pub(crate) fn solve(spec: &Spec, goal: Goal, log: &mut Log) -> Budgeted<Answer> {
    let dfa = super::minimal_dfa(spec, log)?;
    let mut violations = log.run(Phase::Projection, Nfa::size, || {
        Nfa::of_violations(spec, &dfa)
    })?;
    let violable = log.run(Phase::Determinisation, Dfa::size, move || {
        Ok(violations.determinise()?.0)
    })?;
    let quantified = log
        .run(Phase::Minimisation, Dfa::size, move || violable.minimise())?
        .complement();
    let encoded = log.run(Phase::Encoding, BinaryGame::size, || {
        BinaryGame::new(quantified)
    })?;
    game::solve(spec, encoded, goal, log)
}
