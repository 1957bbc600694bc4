//! The truth of subformulas in one step, as diagrams over that step's propositions and over the future.
//!
//! A case usually fixes the hidden state, and then most of the formula is constant. So the truths are
//! worked out for each value of the state, and only those that read no input are shared between values.

use rustc_hash::FxHashMap;

use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::formula::{Binary, Node, NodeId};
use crate::spec::Spec;
use crate::strategy::Progression;
use crate::variable::Role;

/// Which step a truth is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Moment {
    /// This step, if another follows.
    GoingOn,
    /// This step, if it is the last.
    Last,
    /// The next step. Only subformulas without temporal operators are asked about it.
    Next,
}

pub(super) struct Truths {
    reads_input: Vec<bool>,
    is_plain: Vec<bool>,
    /// By subformula and moment: a truth, and the number of the values for which it was worked out.
    known: Vec<[(Bdd, u32); 3]>,
    /// The value of each input that is fixed, and the number of these values.
    values: Vec<Option<bool>>,
    number: u32,
    /// The truths that were asked for, by the number of their values.
    answers: FxHashMap<(u32, NodeId, Moment), Bdd>,
}

/// The number of a truth that holds for all values, and of one that is not known.
const SHARED: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;
const BYTES_PER_ANSWER: usize = 32;

impl Truths {
    pub(super) fn new(spec: &Spec, progression: &Progression) -> Truths {
        let mut reads_input = vec![false; spec.formula.arena.len()];
        for &id in &progression.subformulas {
            reads_input[id.index()] = match spec.formula.arena[id] {
                Node::Proposition(proposition) => {
                    spec.propositions[proposition].role != Role::Output
                }
                _ => operands(progression, id)
                    .iter()
                    .any(|it| reads_input[it.index()]),
            };
        }
        Truths {
            known: vec![[(Bdd::FALSE, UNKNOWN); 3]; reads_input.len()],
            reads_input,
            is_plain: progression.is_plain.clone(),
            values: vec![None; spec.propositions.len()],
            number: 0,
            answers: FxHashMap::default(),
        }
    }

    /// From now on, these inputs have these values. Equal values must come with equal numbers.
    pub(super) fn fix(&mut self, number: u32, inputs: impl Iterator<Item = (usize, bool)>) {
        self.number = number;
        self.values.fill(None);
        inputs.for_each(|(input, value)| self.values[input] = Some(value));
    }

    /// Where a truth is kept. A subformula without temporal operators does not care whether the step is the last.
    fn slot(&mut self, id: NodeId, moment: Moment) -> &mut (Bdd, u32) {
        let is_alike = moment == Moment::Last && self.is_plain[id.index()];
        &mut self.known[id.index()][if is_alike { Moment::GoingOn } else { moment } as usize]
    }

    fn recall(&mut self, id: NodeId, moment: Moment) -> Option<Bdd> {
        let (truth, number) = *self.slot(id, moment);
        match number == SHARED || number == self.number {
            true => Some(truth),
            false => None,
        }
    }

    /// The truth of a subformula. The walk has its own stack, because formulas can be very deep.
    pub(super) fn of(
        &mut self,
        progression: &mut Progression,
        root: NodeId,
        moment: Moment,
    ) -> Budgeted<Bdd> {
        let formula = progression.formula;
        // Each entry has where its operands' truths start in `truths`.
        let (mut pending, mut truths) = (vec![(root, moment, 0)], Vec::new());
        while let Some(&(id, moment, start)) = pending.last() {
            progression.bdd.budget().spend(1)?;
            let (node, done) = (&formula.arena[id], &truths[start..]);
            // These truths are needed again when a later case has the same values.
            let is_asked = pending.len() == 1;
            let remembered = match done {
                [] => self.recall(id, moment).or_else(|| {
                    is_asked.then(|| self.answers.get(&(self.number, id, moment)).copied())?
                }),
                _ => None,
            };
            let ahead = progression
                .plain_ahead(id)
                .filter(|_| moment == Moment::GoingOn);
            let truth = match (remembered, node, done, ahead) {
                (Some(truth), ..) => truth,
                (_, &Node::Proposition(proposition), ..) => {
                    match (moment, self.values[proposition]) {
                        (Moment::Next, _) => progression
                            .bdd
                            .variable(progression.levels[proposition] + 1)?,
                        (_, Some(value)) => Bdd::constant(value),
                        (_, None) => progression.bdd.variable(progression.levels[proposition])?,
                    }
                }
                (_, Node::And(_), [.., Bdd::FALSE], _) => Bdd::FALSE,
                (_, Node::Or(_), [.., Bdd::TRUE], _)
                | (_, Node::Binary(Binary::Implies, _), [Bdd::FALSE], _) => Bdd::TRUE,
                (_, _, &[next], Some(_)) => next,
                (_, _, _, Some(plain)) => {
                    pending.push((plain, Moment::Next, truths.len()));
                    continue;
                }
                _ => {
                    if let Some(&operand) = operands(progression, id).get(done.len()) {
                        pending.push((operand, moment, truths.len()));
                        continue;
                    }
                    let next = match (moment, progression.postponed(id)) {
                        (Moment::Last, _) => None,
                        (_, Some(postponed)) => Some(progression.obligation(postponed)?),
                        (_, None) => Some(Bdd::TRUE),
                    };
                    progression.operator(id, done, next)?
                }
            };
            let is_shared = moment == Moment::Next || !self.reads_input[id.index()];
            if is_asked
                && !is_shared
                && self
                    .answers
                    .insert((self.number, id, moment), truth)
                    .is_none()
            {
                progression.bdd.charge(BYTES_PER_ANSWER)?;
            }
            *self.slot(id, moment) = (truth, if is_shared { SHARED } else { self.number });
            truths.truncate(start);
            truths.push(truth);
            pending.pop();
        }
        Ok(truths[0])
    }

    pub(super) fn keep(&self, roots: &mut Vec<Bdd>) {
        roots.extend(self.known.iter().flatten().map(|known| known.0));
        roots.extend(self.answers.values());
    }
}

/// The operands whose truth in this step a subformula depends on.
fn operands<'a>(progression: &Progression<'a>, id: NodeId) -> &'a [NodeId] {
    match progression.postponed(id) {
        Some(postponed) if postponed != id => &[],
        _ => progression.formula.arena[id].operands(),
    }
}
