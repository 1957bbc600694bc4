//! Section 4.2. The system cannot tell which state the formula's DFA is in, so it plays on the set
//! of states it may be in, and wins once all of them accept. The DFA can be doubly exponential and
//! its subsets add a third exponential, which the symbolic encoding often avoids.

use crate::answer::{Answer, Goal};
use crate::automata::Nfa;
use crate::budget::Budgeted;
use crate::game::{self, SubsetGame, SymbolicGame};
use crate::log::Log;
use crate::phase::Phase;
use crate::spec::Spec;

pub(crate) fn solve(spec: &Spec, goal: Goal, log: &mut Log) -> Budgeted<Answer> {
    let dfa = super::minimal_dfa(spec, log)?;
    let violations = log.run(Phase::Projection, Nfa::size, || {
        Nfa::of_violations(spec, &dfa)
    })?;
    let beliefs = log.run(Phase::Encoding, SubsetGame::size, || {
        SubsetGame::new(violations)
    })?;
    game::solve(spec, beliefs, goal, log)
}
