//! An independent check of a strategy. It uses no automaton and no solving code, only BDDs.
//!
//! For each state of the strategy it keeps the *danger*: which truth values of subformulas, from here
//! on, would make the formula false after some history that reaches the state. The strategy wins if
//! it has no cycle and no stopping edge can bring a danger about.

use serde::{Deserialize, Serialize};

use super::{Edge, Strategy};
use crate::bdd::{Bdd, Level, Manager, Memo};
use crate::budget::{Budget, Budgeted, Stop};
use crate::formula::{Binary, Node, NodeId, PropositionId, Unary};
use crate::phase::Phase;
use crate::spec::{Player, Role, Spec};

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
        Ok(order) => Unrolling::new(spec, budget)?.violation(strategy, &binding, &order)?,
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

/// The specification's propositions behind a strategy's names.
pub(crate) struct Binding {
    observable: Vec<PropositionId>,
    outputs: Vec<PropositionId>,
    propositions: usize,
}

impl Binding {
    pub(crate) fn new(spec: &Spec, strategy: &Strategy) -> Result<Binding, String> {
        if spec.first == Player::System && strategy.first == Player::Environment {
            return Err("it waits for the environment, but the system moves first".into());
        }
        let find = |names: &[String], role, kind| {
            let id = |name: &String| {
                spec.with_role(role)
                    .find(|&id| spec.propositions[id].name == *name)
                    .ok_or_else(|| format!("`{name}` is not {kind}"))
            };
            names.iter().map(id).collect::<Result<Vec<_>, _>>()
        };
        let observable = find(
            &strategy.observable,
            Role::Observable,
            "an observable input",
        )?;
        let outputs = find(&strategy.outputs, Role::Output, "an output")?;
        match spec
            .with_role(Role::Output)
            .find(|output| !outputs.contains(output))
        {
            Some(unset) => Err(format!(
                "it never sets the output `{}`",
                spec.propositions[unset].name
            )),
            None => Ok(Binding {
                observable,
                outputs,
                propositions: spec.propositions.len(),
            }),
        }
    }

    pub(crate) fn when(&self, edge: &Edge) -> Vec<(PropositionId, bool)> {
        edge.when
            .iter()
            .map(|&(at, value)| (self.observable[at], value))
            .collect()
    }

    pub(crate) fn set(&self, edge: &Edge) -> Vec<(PropositionId, bool)> {
        self.outputs
            .iter()
            .copied()
            .zip(edge.set.iter().copied())
            .collect()
    }

    fn letter(&self, edge: &Edge) -> Vec<bool> {
        let mut letter = vec![false; self.propositions];
        for (proposition, value) in [self.when(edge), self.set(edge)].concat() {
            letter[proposition] = value;
        }
        letter
    }
}

/// Subformula k has level 2k + 1 for its truth at the next step and, if it is a proposition, level
/// 2k for its value now.
struct Unrolling {
    bdd: Manager,
    letter_levels: Vec<Option<Level>>,
    root: NodeId,
    /// Each subformula's truth now: if the trace ends here, and if it goes on.
    now: [Vec<Bdd>; 2],
}

fn next_level(id: NodeId) -> Level {
    2 * id.index() as Level + 1
}

fn is_letter(level: Level) -> bool {
    level.is_multiple_of(2)
}

impl Unrolling {
    fn new(spec: &Spec, budget: &Budget) -> Budgeted<Unrolling> {
        let (arena, root) = (&spec.formula.arena, spec.formula.root);
        let mut bdd = Manager::new(budget);
        let mut letter_levels = vec![None; spec.propositions.len()];
        let mut now = [vec![Bdd::FALSE; arena.len()], vec![Bdd::FALSE; arena.len()]];
        for (goes_on, now) in [false, true].into_iter().zip(&mut now) {
            for id in arena.subformulas(root) {
                let operands: Vec<Bdd> = arena[id]
                    .operands()
                    .iter()
                    .map(|operand| now[operand.index()])
                    .collect();
                let mut next = |id, at_the_end| {
                    if goes_on {
                        bdd.variable(next_level(id))
                    } else {
                        Ok(Bdd::constant(at_the_end))
                    }
                };
                let (strong, weak) = match arena[id] {
                    Node::Unary(Unary::Next | Unary::WeakNext, operand) => {
                        (next(operand, false)?, next(operand, true)?)
                    }
                    _ => (next(id, false)?, next(id, true)?),
                };
                now[id.index()] = match arena[id] {
                    Node::Constant(value) => Bdd::constant(value),
                    Node::Last => Bdd::constant(!goes_on),
                    Node::Proposition(proposition) => {
                        bdd.variable(*letter_levels[proposition].insert(next_level(id) - 1))?
                    }
                    Node::And(_) => bdd.and_all(&operands)?,
                    Node::Or(_) => bdd.or_all(&operands)?,
                    Node::Unary(Unary::Not, _) => bdd.not(operands[0])?,
                    Node::Unary(Unary::Next, _) => strong,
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
        }
        Ok(Unrolling {
            bdd,
            letter_levels,
            root,
            now,
        })
    }

    /// `order` lists the strategy's states, successors first.
    fn violation(
        &mut self,
        strategy: &Strategy,
        binding: &Binding,
        order: &[usize],
    ) -> Budgeted<Option<LosingPlay>> {
        let mut danger = vec![Bdd::FALSE; strategy.states.len()];
        danger[strategy.initial] = self.bdd.cube(&[(next_level(self.root), false)])?;
        // For each state, the edges that lead to it: source, edge, and the danger unrolled on it.
        let mut arrivals = vec![Vec::new(); strategy.states.len()];
        for &state in order.iter().rev() {
            for edge in &strategy.states[state] {
                let literals = [binding.when(edge), binding.set(edge)].concat();
                let fixed: rustc_hash::FxHashMap<Level, bool> = literals
                    .iter()
                    .filter_map(|&(id, value)| Some((self.letter_levels[id]?, value)))
                    .collect();
                let (now, mut restricted) =
                    (&self.now[usize::from(edge.to.is_some())], Memo::default());
                let unrolled =
                    self.bdd
                        .compose(danger[state], &mut Memo::default(), |bdd, level| {
                            bdd.restrict(now[level as usize / 2], &mut restricted, |level| {
                                fixed.get(&level).copied()
                            })
                        })?;
                if let Some(next) = edge.to {
                    let carried = self.bdd.exists(unrolled, is_letter)?;
                    danger[next] = self.bdd.or(danger[next], carried)?;
                    arrivals[next].push((state, edge, unrolled));
                } else if unrolled != Bdd::FALSE {
                    return Ok(Some(self.retrace(
                        (state, edge, unrolled),
                        &arrivals,
                        binding,
                    )));
                }
            }
        }
        Ok(None)
    }

    /// Walks back from a stopping edge, choosing letters that bring the danger about.
    fn retrace(
        &self,
        last: (usize, &Edge, Bdd),
        arrivals: &[Vec<(usize, &Edge, Bdd)>],
        binding: &Binding,
    ) -> LosingPlay {
        let mut play = LosingPlay {
            trace: Vec::new(),
            states: Vec::new(),
            repeats_from: None,
        };
        let mut later = vec![false; self.now[0].len()];
        let mut candidates = std::slice::from_ref(&last);
        while let Some((state, edge, path)) =
            candidates.iter().find_map(|&(state, edge, unrolled)| {
                let known = |level| (!is_letter(level)).then(|| later[level as usize / 2]);
                Some((
                    state,
                    edge,
                    self.bdd.path_within(unrolled, Bdd::TRUE, known)?,
                ))
            })
        {
            let mut letter = binding.letter(edge);
            let mut values = vec![false; later.len()];
            for (proposition, level) in self.letter_levels.iter().enumerate() {
                if let Some(level) = *level {
                    letter[proposition] |= path.contains(&(level, true));
                    values[level as usize / 2] = letter[proposition];
                }
            }
            let value = |level| {
                if is_letter(level) {
                    values[level as usize / 2]
                } else {
                    later[level as usize / 2]
                }
            };
            later = self.now[usize::from(edge.to.is_some())]
                .iter()
                .map(|&truth| self.bdd.evaluate(truth, value) == 1)
                .collect();
            play.trace.push(letter);
            play.states.push(state);
            candidates = &arrivals[state];
        }
        play.trace.reverse();
        play.states.reverse();
        play
    }
}
