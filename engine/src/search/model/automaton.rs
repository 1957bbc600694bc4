//! The temporal part of a formula as a small automaton. Its propositions are *atoms*: the formula's
//! largest propositional subformulas, however large those are. Its states are called *phases*, to tell
//! them from the states of the game. With a deadline, for example, the phase is the time that is left.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::automata::DfaBuilder;
use crate::bdd::{Bdd, LEAF_LEVEL, Manager, Memo, Part};
use crate::budget::Budgeted;
use crate::formula::kernel::{Kernel, Literal, Term};
use crate::formula::{Arena, Binary, Formula, Node, NodeId, Unary};
use crate::search::ids::PhaseId;
use crate::spec::Spec;
use crate::tuning::listing::{AUTOMATON_WORK, MAX_ATOMS};
use crate::variable::{Player, Proposition, Role};

pub(crate) struct Automaton {
    bdd: Manager,
    /// The atom at each level.
    pub(crate) atoms: Vec<Literal>,
    /// The levels on which the next phase can depend. The others matter only in the last step.
    pub(crate) step_atoms: Vec<usize>,
    pub(crate) phases: Vec<Phase>,
    /// The phase from which no trace satisfies the formula.
    pub(crate) dead: Option<PhaseId>,
    /// The phase from which every trace satisfies the formula.
    pub(crate) certain: Option<PhaseId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Phase {
    /// From the atoms to the next phase, if the trace goes on.
    pub(crate) next: Bdd,
    /// Whether the formula holds, if this step is the last.
    pub(crate) accepts: Bdd,
}

/// The formula with a proposition in place of each atom.
fn abstracted(
    kernel: &mut Kernel,
    root: Literal,
    atoms: &mut IndexSet<Literal>,
) -> Budgeted<Formula> {
    let (mut temporal, mut pending) = (IndexSet::new(), vec![root]);
    while let Some(literal) = pending.pop() {
        if !kernel.is_propositional(literal) && temporal.insert(literal.term()) {
            pending.extend(kernel[literal].operands());
        }
    }
    temporal.sort_unstable();
    let mut arena = Arena::default();
    let mut nodes: FxHashMap<usize, NodeId> = FxHashMap::default();
    let mut node = |arena: &mut Arena, nodes: &FxHashMap<usize, NodeId>, literal: Literal| {
        let positive = match nodes.get(&literal.term()) {
            Some(&known) => known,
            None if literal.term() == Literal::TRUE.term() => arena.add(Node::Constant(true)),
            None => arena.add(Node::Proposition(
                atoms.insert_full(Literal::positive(literal.term())).0,
            )),
        };
        if literal.is_negated() {
            arena.not(positive)
        } else {
            positive
        }
    };
    for term in temporal {
        let mut operands = kernel[Literal::positive(term)].operands().to_vec();
        if let Term::And(_) = kernel[Literal::positive(term)] {
            let (plain, others): (Vec<_>, Vec<_>) = operands
                .iter()
                .partition(|&&operand| kernel.is_propositional(operand));
            operands = [others, vec![kernel.and(plain)?]].concat();
        }
        let operands: Vec<_> = operands
            .into_iter()
            .map(|operand| node(&mut arena, &nodes, operand))
            .collect();
        let made = match kernel[Literal::positive(term)] {
            Term::Iff(_) => arena.add(Node::Binary(Binary::Iff, [operands[0], operands[1]])),
            Term::Until(_) => arena.add(Node::Binary(Binary::Until, [operands[0], operands[1]])),
            Term::Next(_) => arena.add(Node::Unary(Unary::Next, operands[0])),
            _ => arena.all(operands),
        };
        nodes.insert(term, made);
    }
    let root = node(&mut arena, &nodes, root);
    Ok(Formula::new(arena, root))
}

impl Automaton {
    /// `None` if it would be large.
    pub(super) fn of(kernel: &mut Kernel, formula: Literal) -> Budgeted<Option<Automaton>> {
        let (mut atoms, budget) = (IndexSet::new(), kernel.budget().clone());
        let formula = abstracted(kernel, formula, &mut atoms)?;
        if atoms.len() > MAX_ATOMS {
            return Ok(None);
        }
        let unnamed = Proposition {
            name: String::new(),
            role: Role::Observable,
        };
        let spec = Spec::new(vec![unnamed; atoms.len()], Player::System, formula);
        let Some(dfa) = budget.within(AUTOMATON_WORK, || {
            DfaBuilder::build(&spec, &budget)?.1.minimise()
        })?
        else {
            return Ok(None);
        };
        // States that differ only in whether the last step accepted have one diagram, and are one phase.
        let diagrams: IndexSet<Bdd> = dfa.transitions.iter().copied().collect();
        let phase_of = |state: usize| diagrams.get_index_of(&dfa.transitions[state]).unwrap_or(0);
        let mut bdd = Manager::new(&budget);
        let (mut phases, mut step_atoms) = (Vec::new(), Vec::new());
        let mut memos = [Memo::default(), Memo::default()];
        for &diagram in &diagrams {
            let next = bdd.import(&dfa.bdd, diagram, LEAF_LEVEL, &mut memos[0], |leaf| {
                Ok(Bdd::leaf(phase_of(leaf.index())))
            })?;
            let accepts = bdd.import(&dfa.bdd, diagram, LEAF_LEVEL, &mut memos[1], |leaf| {
                Ok(Bdd::constant(dfa.accepting[leaf.index()]))
            })?;
            step_atoms.extend(bdd.support(next)?.into_iter().map(|level| level as usize));
            phases.push(Phase { next, accepts });
        }
        step_atoms.sort_unstable();
        step_atoms.dedup();
        let sink = |accepts| {
            (0..dfa.len())
                .find(|&state| dfa.is_sink(state) && dfa.accepting[state] == accepts)
                .map(|state| PhaseId::at(phase_of(state)))
        };
        Ok(Some(Automaton {
            atoms: dfa
                .alphabet
                .propositions()
                .map(|(atom, _)| atoms[atom])
                .collect(),
            step_atoms,
            phases,
            dead: sink(false),
            certain: sink(true),
            bdd,
        }))
    }

    pub(crate) fn all_phases(&self) -> impl Iterator<Item = PhaseId> + Clone + use<> {
        (0..self.phases.len()).map(PhaseId::at)
    }

    /// In the automaton of a violation: the phase of a *failed* world, which has missed a guarantee for
    /// good. There is none if the start is certain, because the guarantees are then among the invariants.
    pub(crate) fn failed(&self) -> Option<PhaseId> {
        self.certain.filter(|&certain| certain != PhaseId::START)
    }

    /// The next phase. Bit `n` of `atoms` is the value of the atom at level `n`.
    pub(crate) fn after(&self, phase: PhaseId, atoms: u64) -> PhaseId {
        let value = |level| atoms >> level & 1 == 1;
        PhaseId::at(self.bdd.evaluate(self.phases[phase].next, value))
    }

    /// The dead or the certain phase, if `phase` is as good as that one in a step in which the atoms at
    /// the levels `known` have these `values`. Some such cases are missed.
    pub(crate) fn sink_after(&self, phase: PhaseId, known: u64, values: u64) -> Option<PhaseId> {
        let leaf = |mut diagram: Bdd| {
            while !diagram.is_leaf() {
                let node =
                    Some(self.bdd.node(diagram)).filter(|node| known >> node.level & 1 == 1)?;
                diagram = if values >> node.level & 1 == 1 {
                    node.high
                } else {
                    node.low
                };
            }
            Some(diagram)
        };
        let Phase { next, accepts } = self.phases[phase];
        let sink = if leaf(accepts)? == Bdd::TRUE {
            self.certain
        } else {
            self.dead
        };
        sink.filter(|&sink| leaf(next) == Some(Bdd::leaf(sink.index())))
    }

    pub(crate) fn successors(&self, phase: PhaseId) -> Budgeted<Vec<PhaseId>> {
        let leaves = self.bdd.leaves(self.phases[phase].next)?;
        Ok(leaves.into_iter().map(PhaseId::at).collect())
    }

    /// The next phase as a diagram of `into`, with `atoms` in place of the atoms, and with each phase
    /// replaced by what `leaf` gives for it.
    pub(crate) fn next_in(
        &self,
        phase: PhaseId,
        into: &mut Manager,
        atoms: &[Bdd],
        leaf: impl Fn(PhaseId) -> Bdd,
    ) -> Budgeted<Bdd> {
        self.substitute(self.phases[phase].next, into, atoms, |next| {
            leaf(PhaseId::at(next.index()))
        })
    }

    /// Whether the formula holds if this step is the last, with `atoms` in place of the atoms.
    pub(crate) fn accepts_in(
        &self,
        phase: PhaseId,
        into: &mut Manager,
        atoms: &[Bdd],
    ) -> Budgeted<Bdd> {
        self.substitute(self.phases[phase].accepts, into, atoms, |accepts| accepts)
    }

    /// The negation of [`Automaton::accepts_in`].
    pub(crate) fn rejects_in(
        &self,
        phase: PhaseId,
        into: &mut Manager,
        atoms: &[Bdd],
    ) -> Budgeted<Bdd> {
        self.substitute(self.phases[phase].accepts, into, atoms, |accepts| {
            Bdd::constant(accepts == Bdd::FALSE)
        })
    }

    fn substitute(
        &self,
        diagram: Bdd,
        into: &mut Manager,
        atoms: &[Bdd],
        leaf: impl Fn(Bdd) -> Bdd,
    ) -> Budgeted<Bdd> {
        self.bdd.fold(
            diagram,
            LEAF_LEVEL,
            &mut Memo::default(),
            |part| match part {
                Part::Below(end) => Ok(leaf(end)),
                Part::Branch(level, low, high) => into.ite(atoms[level as usize], high, low),
            },
        )
    }
}
