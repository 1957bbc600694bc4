//! An independent check of a strategy. It uses no automaton and no solving code, only BDDs.
//!
//! For each state of the strategy it keeps the *danger*: which truth values of subformulas, from here
//! on, would make the formula false after some history that reaches the state. The strategy wins if
//! it has no cycle and no stopping edge can bring a danger about.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::unrolling::{Unrolling, is_letter, next_level};
use super::{Binding, Edge, Strategy};
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted, Stop};
use crate::formula::Node;
use crate::phase::Phase;
use crate::spec::Spec;

/// Whether a strategy wins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Check {
    Wins,
    Loses(LosingPlay),
}

/// A play that follows the strategy and is not a win.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LosingPlay {
    /// Each step gives a value to every proposition of the specification, hidden ones included.
    pub trace: Vec<Vec<bool>>,
    /// The strategy's state before each step.
    pub states: Vec<usize>,
    /// If set, the strategy never stops: the steps from this one on repeat for ever. Otherwise it
    /// stops at the end of `trace`, which violates the specification.
    pub repeats_from: Option<usize>,
}

/// Why a strategy could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The strategy reads what it cannot see, sets the wrong outputs, or moves out of turn.
    #[error("the strategy does not fit the specification: {0}")]
    Mismatch(String),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Verifies a strategy against a specification, for every hidden history.
pub fn check(spec: &Spec, strategy: &Strategy, budget: &Budget) -> Result<Check, CheckError> {
    budget.enter(Phase::Check);
    let binding = Binding::new(spec, strategy).map_err(CheckError::Mismatch)?;
    let play = match strategy.successors_first() {
        Ok(order) => {
            let formula = &spec.formula;
            let subformulas = formula.subformulas();
            Unrolling {
                bdd: Manager::new(budget),
                formula,
                subformulas,
            }
            .violation(strategy, &binding, &order)?
        }
        Err(path) => {
            let edges: Vec<&Edge> = path
                .iter()
                .map(|&(state, edge)| &strategy.states[state][edge])
                .collect();
            Some(LosingPlay {
                trace: edges.iter().map(|edge| binding.letter(edge)).collect(),
                states: path.iter().map(|&(state, _)| state).collect(),
                repeats_from: path
                    .iter()
                    .position(|&(state, _)| Some(state) == edges[edges.len() - 1].to),
            })
        }
    };
    Ok(play.map_or(Check::Wins, |mut play| {
        // The memories of past operators are not the user's.
        let count = spec.propositions().len();
        play.trace.iter_mut().for_each(|step| step.truncate(count));
        Check::Loses(play)
    }))
}

/// A state of the strategy, and the outputs that it sets.
type Place<'a> = (usize, &'a [bool]);

/// An edge of the strategy: its source, itself, and the source's danger unrolled on it.
type Arrival<'a> = (usize, &'a Edge, Bdd);

impl Unrolling<'_> {
    /// `order` lists the strategy's states, successors first.
    fn violation(
        &mut self,
        strategy: &Strategy,
        binding: &Binding,
        order: &[usize],
    ) -> Budgeted<Option<LosingPlay>> {
        // Knowing the next step's outputs rules out most continuations, so a state's danger is kept
        // apart for each way in which its edges set them.
        let mut danger: FxHashMap<Place, Bdd> = FxHashMap::default();
        let violated = self.bdd.cube(&[(next_level(self.formula.root), false)])?;
        for edge in &strategy.states[strategy.initial] {
            danger.insert((strategy.initial, &edge.set), violated);
        }
        let mut arrivals: FxHashMap<Place, Vec<Arrival>> = FxHashMap::default();
        for &state in order.iter().rev() {
            for edge in &strategy.states[state] {
                let here = danger[&(state, &edge.set[..])];
                let values = self.settled(&[binding.when(edge), binding.set(edge)].concat());
                let Some(next) = edge.to else {
                    let unrolled = self.unroll(here, &values, None)?;
                    if unrolled != Bdd::FALSE {
                        return Ok(Some(self.retrace(
                            (state, edge, unrolled),
                            &arrivals,
                            binding,
                        )));
                    }
                    continue;
                };
                let mut seen = FxHashSet::default();
                for later in strategy.states[next]
                    .iter()
                    .filter(|later| seen.insert(&later.set))
                {
                    let next_values = self.settled(&binding.set(later));
                    let unrolled = self.unroll(here, &values, Some(&next_values))?;
                    let carried = self.bdd.exists(unrolled, is_letter)?;
                    let there = danger.entry((next, &later.set)).or_insert(Bdd::FALSE);
                    *there = self.bdd.or(*there, carried)?;
                    arrivals
                        .entry((next, &later.set))
                        .or_default()
                        .push((state, edge, unrolled));
                }
            }
        }
        Ok(None)
    }

    /// Walks back from a stopping edge, choosing letters that bring the danger about.
    fn retrace<'a>(
        &self,
        last: Arrival<'a>,
        arrivals: &FxHashMap<Place<'a>, Vec<Arrival<'a>>>,
        binding: &Binding,
    ) -> LosingPlay {
        let mut play = LosingPlay {
            trace: Vec::new(),
            states: Vec::new(),
            repeats_from: None,
        };
        let mut candidates = std::slice::from_ref(&last);
        loop {
            let later = self.formula.literal_truth_table(&play.trace);
            let known = |level| (!is_letter(level)).then(|| later[level as usize / 2][0]);
            let fits = |&(state, edge, unrolled)| {
                Some((
                    state,
                    edge,
                    self.bdd.path_within(unrolled, Bdd::TRUE, known)?,
                ))
            };
            let Some((state, edge, path)) = candidates.iter().find_map(fits) else {
                return play;
            };
            let mut letter = binding.letter(edge);
            for &id in &self.subformulas {
                if let Node::Proposition(proposition) = self.formula.arena[id] {
                    letter[proposition] |= path.contains(&(next_level(id) - 1, true));
                }
            }
            play.trace.insert(0, letter);
            play.states.insert(0, state);
            candidates = arrivals
                .get(&(state, &edge.set[..]))
                .map_or(&[], Vec::as_slice);
        }
    }
}
