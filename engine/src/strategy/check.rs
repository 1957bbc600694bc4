//! An independent check of a strategy. It uses no automaton and no solving code, only BDDs.
//!
//! For each state of the strategy it keeps the *danger*: which truth values of subformulas, from here
//! on, would make the formula false after some history that reaches the state. The strategy wins if
//! it has no cycle and no stopping edge can bring a danger about.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Binding, Edge, Strategy};
use crate::bdd::{Bdd, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted, Stop};
use crate::formula::{Binary, Formula, Node, NodeId, PropositionId, Unary};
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
    Ok(play.map_or(Check::Wins, Check::Loses))
}

/// Subformula k has level 2k + 1 for its truth at the next step and, if it is a proposition, level
/// 2k for its value now.
struct Unrolling<'a> {
    bdd: Manager,
    formula: &'a Formula,
    subformulas: Vec<NodeId>,
}

/// A state of the strategy, and the outputs that it sets.
type Place<'a> = (usize, &'a [bool]);

/// An edge of the strategy: its source, itself, and the source's danger unrolled on it.
type Arrival<'a> = (usize, &'a Edge, Bdd);

fn next_level(id: NodeId) -> Level {
    2 * id.index() as Level + 1
}

fn is_letter(level: Level) -> bool {
    level.is_multiple_of(2)
}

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

    /// A danger in terms of this step's letter and the next step's subformulas.
    fn unroll(
        &mut self,
        danger: Bdd,
        values: &[Option<bool>],
        next_values: Option<&[Option<bool>]>,
    ) -> Budgeted<Bdd> {
        let wanted = self.bdd.support(danger)?;
        let now = self.truth_now(&wanted, values, next_values)?;
        self.bdd.compose(danger, &mut Memo::default(), |_, level| {
            Ok(now[level as usize / 2])
        })
    }

    /// The subformulas whose truth at a step plainly follows from some of that step's values.
    fn settled(&self, given: &[(PropositionId, bool)]) -> Vec<Option<bool>> {
        let mut settled = vec![None; self.formula.arena.len()];
        for &id in &self.subformulas {
            let any = |operands: &[NodeId], value| {
                operands
                    .iter()
                    .any(|operand| settled[operand.index()] == Some(value))
                    .then_some(value)
            };
            settled[id.index()] = match &self.formula.arena[id] {
                Node::Proposition(proposition) => given
                    .iter()
                    .find(|literal| literal.0 == *proposition)
                    .map(|literal| literal.1),
                Node::Unary(Unary::Not, operand) => {
                    settled[operand.index()].map(|value: bool| !value)
                }
                Node::And(operands) => any(operands, false),
                Node::Or(operands) => any(operands, true),
                _ => None,
            };
        }
        settled
    }

    /// The truth at this step of the subformulas at the `wanted` levels. There is a next step
    /// exactly if `next_values` is given.
    fn truth_now(
        &mut self,
        wanted: &[Level],
        values: &[Option<bool>],
        next_values: Option<&[Option<bool>]>,
    ) -> Budgeted<Vec<Bdd>> {
        let (arena, bdd) = (&self.formula.arena, &mut self.bdd);
        bdd.budget().spend(arena.len())?;
        let mut needed = vec![false; arena.len()];
        wanted
            .iter()
            .for_each(|&level| needed[level as usize / 2] = true);
        for &id in self.subformulas.iter().rev() {
            if needed[id.index()]
                && !matches!(arena[id], Node::Unary(Unary::Next | Unary::WeakNext, _))
            {
                arena[id]
                    .operands()
                    .iter()
                    .for_each(|operand| needed[operand.index()] = true);
            }
        }
        let mut now = vec![Bdd::FALSE; arena.len()];
        for &id in self.subformulas.iter().filter(|id| needed[id.index()]) {
            let operands: Vec<Bdd> = arena[id]
                .operands()
                .iter()
                .map(|operand| now[operand.index()])
                .collect();
            let owed = match arena[id] {
                Node::Unary(Unary::Next | Unary::WeakNext, operand) => operand,
                Node::NextState(state) => self.formula.states[state],
                _ => id,
            };
            let [strong, weak] = match next_values.map(|values| values[owed.index()]) {
                None => [Bdd::FALSE, Bdd::TRUE],
                Some(Some(value)) => [Bdd::constant(value); 2],
                Some(None) => [bdd.variable(next_level(owed))?; 2],
            };
            now[id.index()] = match arena[id] {
                Node::Constant(value) => Bdd::constant(value),
                Node::Last => Bdd::constant(next_values.is_none()),
                Node::Proposition(_) => match values[id.index()] {
                    Some(value) => Bdd::constant(value),
                    None => bdd.variable(next_level(id) - 1)?,
                },
                Node::And(_) => bdd.and_all(&operands)?,
                Node::Or(_) => bdd.or_all(&operands)?,
                Node::Unary(Unary::Not, _) => bdd.not(operands[0])?,
                Node::Unary(Unary::Next, _) | Node::NextState(_) => strong,
                Node::Unary(Unary::WeakNext, _) => weak,
                Node::Unary(Unary::Eventually, _) => bdd.or(operands[0], strong)?,
                Node::Unary(Unary::Always, _) => bdd.and(operands[0], weak)?,
                Node::Binary(operator, _) => {
                    let (a, b) = (operands[0], operands[1]);
                    let (if_b, if_not_b) = match operator {
                        Binary::Implies => (Bdd::TRUE, bdd.not(a)?),
                        Binary::Iff => (a, bdd.not(a)?),
                        Binary::Xor => (bdd.not(a)?, a),
                        Binary::Until => (Bdd::TRUE, bdd.and(a, strong)?),
                        Binary::WeakUntil => (Bdd::TRUE, bdd.and(a, weak)?),
                        Binary::Release => (bdd.or(a, weak)?, Bdd::FALSE),
                        Binary::StrongRelease => (bdd.or(a, strong)?, Bdd::FALSE),
                    };
                    bdd.ite(b, if_b, if_not_b)?
                }
            };
        }
        Ok(now)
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
            let later = self.formula.truth_table(&play.trace);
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
