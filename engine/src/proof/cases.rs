//! What one step does to a case, worked out from the formula as it was written.
//!
//! A case is a diagram over the coming step: the values of its propositions, and the truth of
//! subformulas from that step on. The diagram holds for the futures that would make the formula false.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::CaseId;
use super::truths::{Moment, Truths};
use crate::bdd::{Bdd, Kinds, Level, Manager, Memo, Path};
use crate::budget::{Budget, Budgeted};
use crate::formula::{Binary, Node, NodeId, PropositionId, Unary};
use crate::spec::Spec;
use crate::strategy::{Meaning, Progression};
use crate::variable::{Player, Role};

/// The propositions of the step that is being played.
pub(super) const OUTPUT: Kinds = Kinds::one(0);
pub(super) const OBSERVABLE: Kinds = Kinds::one(1);
pub(super) const HIDDEN: Kinds = Kinds::one(2);
/// The variables that cases are made of.
pub(super) const FUTURE: Kinds = Kinds::one(3);

const BYTES_PER_ENTRY: usize = 24;
const BYTES_PER_STEP: usize = 256;
/// With more nodes than these, a sweep forgets the parts of steps, and then whole steps. Both can be worked out again.
const MAX_NODES_FOR_PARTS: usize = 1 << 19;
const MAX_NODES_FOR_STEPS: usize = 1 << 24;

/// One step from a case. A *letter* is a value for each output and each observable input.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The letters after which stopping would make the formula false.
    pub(super) forbids_stop: Bdd,
    /// For each letter and each value of the hidden inputs, the futures that would make the formula false.
    pub(super) futures: Bdd,
}

pub(super) struct Cases<'a> {
    pub(super) spec: &'a Spec,
    pub(super) progression: Progression<'a>,
    /// For each case, its diagram and the cases that may lead to it, ascending.
    pub(super) all: Vec<(Bdd, Vec<CaseId>)>,
    pub(super) truths: Truths,
    /// For the values that cases fix, the parts of those cases that have been progressed: going on, and in the last step.
    states: IndexMap<Path, [Memo; 2], FxBuildHasher>,
    steps: FxHashMap<CaseId, Step>,
    letters: FxHashMap<[CaseId; 2], Bdd>,
}

impl<'a> Cases<'a> {
    pub(super) fn new(spec: &'a Spec, order: Vec<PropositionId>, budget: &Budget) -> Cases<'a> {
        let progression = Progression::new(&spec.formula, order, budget);
        let mut cases = Cases {
            spec,
            truths: Truths::new(spec, &progression),
            progression,
            all: Vec::new(),
            states: IndexMap::default(),
            steps: FxHashMap::default(),
            letters: FxHashMap::default(),
        };
        let kinds = cases.kinds();
        cases.bdd().classify(kinds);
        cases
    }

    /// The kind of each level.
    pub(super) fn kinds(&self) -> Vec<Kinds> {
        let levels = 2 * self.progression.order.len() + self.progression.subformulas.len();
        let kind = |level| match self.progression.meaning(level) {
            Meaning::Now(id) => match self.spec.propositions[id].role {
                Role::Output => OUTPUT,
                Role::Observable => OBSERVABLE,
                Role::Hidden => HIDDEN,
            },
            _ => FUTURE,
        };
        (0..levels as Level).map(kind).collect()
    }

    pub(super) fn bdd(&mut self) -> &mut Manager {
        &mut self.progression.bdd
    }

    /// The futures in which a subformula is false. Only its outermost Boolean operators are opened up.
    pub(super) fn falsifying(&mut self, root: NodeId) -> Budgeted<Bdd> {
        let arena = &self.spec.formula.arena;
        let (mut truths, mut pending) = (FxHashMap::<NodeId, Bdd>::default(), vec![root]);
        while let Some(&id) = pending.last() {
            let is_opened = !self.progression.is_plain[id.index()]
                && matches!(
                    arena[id],
                    Node::And(_)
                        | Node::Or(_)
                        | Node::Unary(Unary::Not, _)
                        | Node::Binary(Binary::Implies, _)
                );
            let operands = if is_opened { arena[id].operands() } else { &[] };
            let waiting = pending.len();
            pending.extend(operands.iter().filter(|id| !truths.contains_key(id)));
            if pending.len() > waiting {
                continue;
            }
            let operands: Vec<Bdd> = operands.iter().map(|id| truths[id]).collect();
            let truth = match arena[id] {
                _ if !is_opened => self.progression.obligation(id)?,
                Node::And(_) => self.bdd().and_all(&operands)?,
                Node::Or(_) => self.bdd().or_all(&operands)?,
                Node::Unary(..) => self.bdd().not(operands[0])?,
                _ => self.bdd().ite(operands[0], operands[1], Bdd::TRUE)?,
            };
            truths.insert(id, truth);
            pending.pop();
        }
        self.bdd().not(truths[&root])
    }

    pub(super) fn step(&mut self, case: CaseId) -> Budgeted<Step> {
        if let Some(&known) = self.steps.get(&case) {
            return Ok(known);
        }
        let (diagram, progression) = (self.all[case.index()].0, &mut self.progression);
        let mut fixed = progression.bdd.implied(diagram)?;
        fixed.retain(|&(level, _)| {
            level % 2 == 1 && progression.bdd.is_of(level - 1, HIDDEN | OBSERVABLE)
        });
        // A hidden input that the case fixes is simply given its value, but a letter has to agree with the case.
        let hidden: FxHashMap<Level, bool> = (fixed.iter().copied())
            .filter(|it| progression.bdd.is_of(it.0 - 1, HIDDEN))
            .collect();
        let diagram = progression
            .bdd
            .cofactor(diagram, &mut Memo::default(), |level| {
                hidden.get(&level).copied()
            })?;
        let state = self.states.entry(fixed);
        let inputs = state
            .key()
            .iter()
            .map(|&(level, value)| (progression.order[level as usize / 2], value));
        self.truths.fix(state.index() as u32, inputs);
        let [going_on, last] = state.or_default();
        let violated = progressed(progression, &mut self.truths, diagram, Moment::Last, last)?;
        let step = Step {
            forbids_stop: progression.bdd.for_some(HIDDEN, violated)?,
            futures: progressed(
                progression,
                &mut self.truths,
                diagram,
                Moment::GoingOn,
                going_on,
            )?,
        };
        progression.bdd.charge(BYTES_PER_STEP)?;
        self.steps.insert(case, step);
        Ok(step)
    }

    /// The letters after which a belief that has the case `from` has the case `to`.
    pub(super) fn leading(&mut self, from: CaseId, to: CaseId) -> Budgeted<Bdd> {
        if let Some(&known) = self.letters.get(&[from, to]) {
            return Ok(known);
        }
        let (futures, wanted) = (self.step(from)?.futures, self.all[to.index()].0);
        let futures = self.bdd().for_some(HIDDEN, futures)?;
        let letters = self.bdd().whenever(FUTURE, wanted, futures)?;
        self.bdd().charge(BYTES_PER_ENTRY)?;
        self.letters.insert([from, to], letters);
        Ok(letters)
    }

    /// The cases of an ascending list that may lead to the case `to`.
    pub(super) fn sources(&self, belief: &[CaseId], to: CaseId) -> Vec<CaseId> {
        let mut lists = [belief, &self.all[to.index()].1];
        lists.sort_by_key(|list| list.len());
        let is_in_both = |case: &CaseId| lists[1].binary_search(case).is_ok();
        lists[0].iter().copied().filter(is_in_both).collect()
    }

    /// The letters after which a belief has the case `to`.
    pub(super) fn arriving(&mut self, belief: &[CaseId], to: CaseId) -> Budgeted<Bdd> {
        let mut letters = Bdd::FALSE;
        for from in self.sources(belief, to) {
            let more = self.leading(from, to)?;
            letters = self.bdd().or(letters, more)?;
        }
        self.bdd().budget().spend(2)?;
        Ok(letters)
    }

    /// The letters after which the system may not stop in a belief.
    pub(super) fn forbidding_stop(&mut self, belief: &[CaseId]) -> Budgeted<Bdd> {
        belief.iter().try_fold(Bdd::FALSE, |letters, &case| {
            let more = self.step(case)?.forbids_stop;
            self.bdd().or(letters, more)
        })
    }

    /// Whether the environment can make sure that the letter is one of these.
    pub(super) fn environment_forces(&mut self, letters: Bdd) -> Budgeted<bool> {
        let (first, bdd) = (self.spec.first, self.bdd());
        Ok(match first {
            Player::System => bdd.for_some(OBSERVABLE, letters)? == Bdd::TRUE,
            Player::Environment => bdd.for_every(OUTPUT, letters)? != Bdd::FALSE,
        })
    }

    /// The values in this step for which the bits of each typed variable of one role spell a value of its type.
    pub(super) fn in_range(&mut self, role: Role) -> Budgeted<Bdd> {
        let (spec, mut all) = (self.spec, Bdd::TRUE);
        for variable in spec
            .typed
            .iter()
            .filter(|it| spec.propositions[it.bits[0]].role == role)
        {
            let mut at_most = Bdd::TRUE;
            for (bit, digit) in variable
                .encode(variable.domain.size() - 1)
                .into_iter()
                .rev()
            {
                let (low, high) = if digit {
                    (Bdd::TRUE, at_most)
                } else {
                    (at_most, Bdd::FALSE)
                };
                let level = self.progression.levels[bit];
                at_most = self.bdd().select(level, low, high)?;
            }
            all = self.bdd().and(all, at_most)?;
        }
        Ok(all)
    }

    /// Frees the nodes that neither the cases nor `roots` use.
    pub(super) fn sweep(&mut self, mut roots: Vec<Bdd>) {
        if self.bdd().nodes().len() > MAX_NODES_FOR_PARTS {
            self.states
                .values_mut()
                .for_each(|memos| *memos = Default::default());
        }
        if self.bdd().nodes().len() >= MAX_NODES_FOR_STEPS {
            self.steps.clear();
        }
        roots.extend(self.all.iter().map(|case| case.0));
        self.truths.keep(&mut roots);
        let progressed = self.states.values().flatten().flatten();
        roots.extend(progressed.flat_map(|(&before, &after)| [before, after]));
        roots.extend(
            self.steps
                .values()
                .flat_map(|step| [step.forbids_stop, step.futures]),
        );
        roots.extend(self.letters.values());
        self.bdd().sweep(roots);
    }
}

/// A case with each subformula replaced by what it says about this step and the next.
fn progressed(
    progression: &mut Progression,
    truths: &mut Truths,
    case: Bdd,
    moment: Moment,
    memo: &mut Memo,
) -> Budgeted<Bdd> {
    let mut replacements = FxHashMap::default();
    for level in progression.bdd.support(case)? {
        let replacement = match progression.meaning(level) {
            Meaning::Obligation(id) => truths.of(progression, id, moment)?,
            _ => progression.bdd.variable(level - 1)?,
        };
        replacements.insert(level, replacement);
    }
    progression
        .bdd
        .compose(case, memo, |_, level| Ok(replacements[&level]))
}
