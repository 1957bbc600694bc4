//! Section 4.1. An NFA for the negated formula, with hidden inputs erased, accepts whatever some
//! hidden history would turn into a violation; the system must reach its complement. The NFA is
//! singly exponential, so the game is doubly exponential, which is optimal. No forward DFA is built.

use crate::answer::{Answer, Goal};
use crate::automata::{Dfa, Nfa, reverse_dfa_of_negation};
use crate::budget::Budgeted;
use crate::game::{self, SubsetGame, SymbolicGame};
use crate::log::Log;
use crate::phase::Phase;
use crate::spec::Spec;

pub(crate) fn solve(spec: &Spec, goal: Goal, log: &mut Log) -> Budgeted<Answer> {
    let budget = log.budget;
    let backwards = log.run(Phase::ReverseDfa, Dfa::size, || {
        reverse_dfa_of_negation(spec, budget)
    })?;
    let violations = log.run(Phase::Reversal, Nfa::size, || {
        Nfa::reversing(spec, &backwards)
    })?;
    let complement = log.run(Phase::Encoding, SubsetGame::size, || {
        SubsetGame::new(violations)
    })?;
    game::solve(spec, complement, goal, log)
}
