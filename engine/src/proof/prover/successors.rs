//! Dividing the start, and what follows each letter, into cases.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::bdd::{Bdd, Kinds, Level, Memo, Merge, Path};
use crate::budget::{Budget, Budgeted};
use crate::formula::{Binary, Node, NodeId, PropositionId, Unary};
use crate::proof::CaseId;
use crate::proof::cases::{Cases, FUTURE, HIDDEN, OBSERVABLE, OUTPUT};
use crate::proof::truths::Moment;
use crate::spec::Spec;
use crate::strategy::Meaning;
use crate::tuning::prover as tuning;
use crate::variable::Role;

/// These divide [`FUTURE`]. The state is the inputs whose next value an assumption speaks of, such as a hidden position.
const STATE: Kinds = Kinds::one(4);
const NEXT_OUTPUT: Kinds = Kinds::one(5);
const ASSUMED: Kinds = Kinds::one(6);
const GUARANTEED: Kinds = Kinds::one(7);

const BYTES_PER_CASE: usize = 200;
const BYTES_PER_LIST: usize = 48;
/// How much more an observation is worth to the environment if it dooms a world than if it only keeps one.
const WEIGHT_OF_DOOM: f64 = 65536.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// One case for each rule, and one for each value of the state with what is owed there. The diagrams stay small however complex
    /// the rules are, and cases can be counted, but there may be too many of them.
    ByWorld,
    /// One case for each conjunct of the formula. This loses no future, so it always finds a proof in the end.
    ByConjunct,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    World,
    /// A guarantee has been missed for good, so that only the assumptions are left.
    Doomed,
    /// A rule, or a conjunct in all worlds at once.
    Other,
}

pub(super) struct Successors<'a> {
    pub(super) cases: Cases<'a>,
    pub(super) division: Division,
    /// The levels of the state, ascending.
    state: Vec<Level>,
    /// The states that keep the assumed invariants. No other state is worth a case.
    possible: Bdd,
    numbers: Memo<CaseId>,
    pub(super) sorts: Vec<Sort>,
    divided: Memo<Rc<[CaseId]>>,
    /// The letters that have been tried, and what follows a case under the letter with some number.
    letters: IndexSet<Path, FxBuildHasher>,
    following: FxHashMap<(CaseId, u32), Rc<[CaseId]>>,
    weights: FxHashMap<CaseId, Bdd>,
    /// Whether some belief had too many worlds to list.
    pub(super) has_overflowed: bool,
}

/// The left sides of the outermost implications, conjunct by conjunct.
fn assumptions(spec: &Spec) -> Vec<NodeId> {
    let (arena, mut found, mut pending) =
        (&spec.formula.arena, Vec::new(), vec![spec.formula.root]);
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        match arena[id] {
            _ if !seen.insert(id) => {}
            Node::And(ref operands) => pending.extend(operands),
            Node::Binary(Binary::Implies, [premise, conclusion]) => {
                found.extend(arena.conjuncts(premise));
                pending.push(conclusion);
            }
            _ => {}
        }
    }
    found
}

/// A value for each of some `levels`: that of the path, or else false.
pub(super) fn completed(levels: &[Level], path: &Path) -> Path {
    levels
        .iter()
        .map(|&level| (level, path.binary_search(&(level, true)).is_ok()))
        .collect()
}

impl<'a> Successors<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        division: Division,
        order: Vec<PropositionId>,
        budget: &Budget,
    ) -> Successors<'a> {
        let role = |id: usize| spec.propositions[id].role;
        let mut cases = Cases::new(spec, order, budget);
        let mut is_state = vec![false; spec.propositions.len()];
        for id in spec.formula.propositions_ahead(assumptions(spec)) {
            is_state[id] = cases.progression.is_carried[id];
        }
        for variable in &spec.typed {
            let is_carried = variable.bits.iter().any(|&bit| is_state[bit]);
            variable
                .bits
                .iter()
                .for_each(|&bit| is_state[bit] = is_carried);
        }
        let mut is_assumed = vec![false; spec.formula.arena.len()];
        assumptions(spec)
            .iter()
            .for_each(|id| is_assumed[id.index()] = true);
        for id in cases.progression.subformulas.iter().rev() {
            for operand in spec.formula.arena[*id].operands() {
                is_assumed[operand.index()] |= is_assumed[id.index()];
            }
        }
        let (mut kinds, mut state) = (cases.kinds(), Vec::new());
        for (level, kind) in (0..).zip(&mut kinds) {
            *kind = kind.with(match cases.progression.meaning(level) {
                Meaning::Now(_) => Kinds::NONE,
                Meaning::Next(id) if role(id) == Role::Output => NEXT_OUTPUT,
                Meaning::Next(id) if is_state[id] && division == Division::ByWorld => {
                    state.push(level);
                    STATE
                }
                Meaning::Next(id) if is_state[id] => ASSUMED,
                Meaning::Obligation(id) if is_assumed[id.index()] => ASSUMED,
                _ => GUARANTEED,
            });
        }
        cases.bdd().classify(kinds);
        Successors {
            cases,
            division,
            state,
            possible: Bdd::TRUE,
            numbers: Memo::default(),
            sorts: Vec::new(),
            divided: Memo::default(),
            letters: IndexSet::default(),
            following: FxHashMap::default(),
            weights: FxHashMap::default(),
            has_overflowed: false,
        }
    }

    /// The cases of the belief before the first step, ascending. Of its worlds, this lists all or just one.
    pub(super) fn start(&mut self, lists_all: bool) -> Budgeted<Vec<CaseId>> {
        let (spec, mut start) = (self.cases.spec, Vec::new());
        let (whole, mut in_worlds) = (self.cases.falsifying(spec.formula.root)?, Bdd::FALSE);
        for conjunct in spec.formula.arena.conjuncts(spec.formula.root) {
            let own = self.cases.falsifying(conjunct)?;
            // The checker knows a propositional conjunction only as a whole.
            let futures = if self.cases.bdd().implies(own, whole)? {
                own
            } else {
                whole
            };
            // A rule is the same in every world, so it has a case of its own and does not multiply the worlds.
            let is_rule = || {
                (spec.formula.propositions_in(conjunct).iter())
                    .all(|&id| spec.propositions[id].role == Role::Output)
            };
            match self.division == Division::ByConjunct || is_rule() {
                true => start.push(self.number(futures, Sort::Other)?),
                false => in_worlds = self.cases.bdd().or(in_worlds, futures)?,
            }
        }
        if in_worlds != Bdd::FALSE {
            let (mut initial, mut invariants) = (Vec::new(), Vec::new());
            for assumption in assumptions(spec) {
                match spec.formula.arena[assumption] {
                    Node::Unary(Unary::Always, body) => {
                        invariants.extend(spec.formula.arena.conjuncts(body))
                    }
                    _ => initial.push(assumption),
                }
            }
            self.possible = self.states_keeping(invariants.clone())?;
            let mut states = self.states_keeping([initial, invariants].concat())?;
            if !lists_all && states != Bdd::FALSE {
                let one = completed(&self.state, &self.cases.bdd().satisfy(states));
                states = self.cases.bdd().cube(&one)?;
            }
            self.list_worlds(states, in_worlds, &mut start)?;
        }
        start.sort_unstable();
        start.dedup();
        Ok(start)
    }

    /// The states that satisfy those of some formulas that speak only of the state.
    fn states_keeping(&mut self, mut formulas: Vec<NodeId>) -> Budgeted<Bdd> {
        let (spec, progression) = (self.cases.spec, &mut self.cases.progression);
        formulas.retain(|&id| {
            progression.is_plain[id.index()]
                && (spec.formula.propositions_in(id).iter())
                    .all(|&it| progression.bdd.is_of(progression.levels[it] + 1, STATE))
        });
        let truth = |id| self.cases.truths.of(progression, id, Moment::Next);
        let mut conjuncts = formulas
            .into_iter()
            .map(truth)
            .collect::<Budgeted<Vec<_>>>()?;
        for role in [Role::Hidden, Role::Observable] {
            let now = self.cases.in_range(role)?;
            let next = self.cases.bdd().lower(HIDDEN | OBSERVABLE, now)?;
            conjuncts.push(self.cases.bdd().for_some(GUARANTEED, next)?);
        }
        self.cases.bdd().and_all(&conjuncts)
    }

    fn number(&mut self, futures: Bdd, sort: Sort) -> Budgeted<CaseId> {
        if let Some(&known) = self.numbers.get(&futures) {
            return Ok(known);
        }
        self.cases.bdd().charge(BYTES_PER_CASE)?;
        let case = CaseId(self.cases.all.len() as u32);
        self.cases.all.push((futures, Vec::new()));
        self.sorts.push(if futures == Bdd::TRUE {
            Sort::Doomed
        } else {
            sort
        });
        self.numbers.insert(futures, case);
        Ok(case)
    }

    pub(super) fn sort(&self, case: CaseId) -> Sort {
        self.sorts[case.index()]
    }

    /// The futures that are left even if every guarantee is kept from now on, and where there are such
    /// futures whatever the system's next move is.
    fn doom(&mut self, futures: Bdd) -> Budgeted<(Bdd, Bdd)> {
        let bdd = self.cases.bdd();
        let doomed = bdd.for_every(GUARANTEED, futures)?;
        let possible = bdd.for_some(HIDDEN | STATE | ASSUMED, doomed)?;
        Ok((doomed, bdd.for_every(NEXT_OUTPUT, possible)?))
    }

    /// Adds a case for each of the `states`, with those of the `futures` that start in it.
    fn list_worlds(&mut self, states: Bdd, futures: Bdd, found: &mut Vec<CaseId>) -> Budgeted<()> {
        if states == Bdd::FALSE {
            return Ok(());
        }
        let log_count = self.cases.bdd().log_density(states)? + self.state.len() as f64;
        self.has_overflowed |= log_count.exp2() + found.len() as f64 > tuning::MAX_WORLDS as f64;
        let mut pending = vec![(states, Path::new())];
        while let Some((mut rest, mut path)) = pending.pop().filter(|_| !self.has_overflowed) {
            let bdd = self.cases.bdd();
            for &level in &self.state[path.len()..] {
                let (low, high) = bdd.cofactors(rest, level);
                if low != Bdd::FALSE && high != Bdd::FALSE {
                    pending.push((high, [&path[..], &[(level, true)]].concat()));
                }
                path.push((level, low == Bdd::FALSE));
                rest = if low == Bdd::FALSE { high } else { low };
            }
            let state = bdd.cube(&path)?;
            let world = bdd.and(state, futures)?;
            if let Some(&known) = self.numbers.get(&world) {
                found.push(known);
                continue;
            }
            let (doomed, is_doomed) = self.doom(world)?;
            found.push(match is_doomed {
                Bdd::TRUE => self.number(doomed, Sort::Doomed)?,
                _ => self.number(world, Sort::World)?,
            });
        }
        Ok(())
    }

    /// The different diagrams that are left once the variables of some kinds have values.
    fn cofactors(&mut self, diagram: Bdd, kinds: Kinds) -> Budgeted<Vec<Bdd>> {
        let (bdd, mut found) = (self.cases.bdd(), Vec::new());
        let (mut seen, mut pending) = (FxHashSet::default(), vec![diagram]);
        while let Some(part) = pending.pop() {
            bdd.budget().spend(2)?;
            if !seen.insert(part) {
                continue;
            }
            let node = bdd.node(part);
            if bdd.is_of(node.level, kinds) {
                pending.extend([node.high, node.low]);
            } else if let Some(level) = bdd
                .support(part)?
                .into_iter()
                .find(|&it| bdd.is_of(it, kinds))
            {
                for value in [true, false] {
                    pending.push(bdd.cofactor(part, &mut Memo::default(), |it| {
                        (it == level).then_some(value)
                    })?);
                }
            } else {
                found.push(part);
            }
        }
        Ok(found)
    }

    /// The cases of some futures, which may still depend on the hidden inputs of the step just played.
    fn divide(&mut self, futures: Bdd) -> Budgeted<Rc<[CaseId]>> {
        if let Some(known) = self.divided.get(&futures) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        // What is left in every world, such as breaking a rule, is no reason to list a world.
        let common = match self.division {
            Division::ByWorld => self.cases.bdd().for_every(HIDDEN | STATE, futures)?,
            Division::ByConjunct => self.cases.bdd().for_some(HIDDEN, futures)?,
        };
        if self.division == Division::ByWorld {
            for part in self.cofactors(futures, HIDDEN)? {
                let bdd = self.cases.bdd();
                let own = bdd.and_not(part, common)?;
                let states = bdd.for_some(NEXT_OUTPUT | ASSUMED | GUARANTEED, own)?;
                let states = bdd.and(states, self.possible)?;
                self.list_worlds(states, part, &mut found)?;
            }
        }
        if found.is_empty() && common != Bdd::FALSE {
            found.push(self.number(common, Sort::Other)?);
            if let (doomed, Bdd::TRUE) = self.doom(common)? {
                found.push(self.number(doomed, Sort::Doomed)?);
            }
        }
        self.cases
            .bdd()
            .charge(BYTES_PER_LIST + size_of_val(&*found))?;
        Ok(self.divided.entry(futures).or_insert(found.into()).clone())
    }

    /// Records that one step can lead from one case to another.
    pub(super) fn connect(&mut self, from: CaseId, to: CaseId) {
        let sources = &mut self.cases.all[to.index()].1;
        if let Err(at) = sources.binary_search(&from) {
            sources.insert(at, from);
        }
    }

    /// The belief after a letter, which gives every output and observable input. Its cases ascend.
    pub(super) fn after(&mut self, belief: &[CaseId], letter: &Path) -> Budgeted<Vec<CaseId>> {
        let mut by_level = vec![None; 2 * self.cases.progression.order.len()];
        letter
            .iter()
            .for_each(|&(level, value)| by_level[level as usize] = Some(value));
        let value = |level: Level| by_level.get(level as usize).copied().flatten();
        let (number, is_new) = self.letters.insert_full(letter.clone());
        self.cases
            .bdd()
            .charge(usize::from(is_new) * size_of_val(&**letter))?;
        let (mut all, mut memo) = (Vec::<CaseId>::new(), Memo::default());
        for &from in belief {
            if let Some(known) = self.following.get(&(from, number as u32)) {
                all.extend(&**known);
                continue;
            }
            let futures = self.cases.step(from)?.futures;
            let futures = self.cases.bdd().cofactor(futures, &mut memo, value)?;
            let found = self.divide(futures)?;
            self.cases.bdd().charge(BYTES_PER_LIST)?;
            found.iter().for_each(|&to| self.connect(from, to));
            all.extend(&*found);
            self.following.insert((from, number as u32), found);
        }
        self.cases.bdd().budget().spend(belief.len() + all.len())?;
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// The cases that follow a case under any letter.
    pub(super) fn after_any(&mut self, from: CaseId) -> Budgeted<Vec<CaseId>> {
        let (futures, mut all) = (self.cases.step(from)?.futures, Vec::new());
        for part in self.cofactors(futures, OUTPUT | OBSERVABLE)? {
            all.extend(&*self.divide(part)?);
        }
        all.sort_unstable();
        all.dedup();
        all.iter().for_each(|&to| self.connect(from, to));
        Ok(all)
    }

    /// For each letter, a guess at how much the case adds to the system's troubles.
    pub(super) fn weight(&mut self, case: CaseId) -> Budgeted<Bdd> {
        if let Some(&known) = self.weights.get(&case) {
            return Ok(known);
        }
        let futures = self.cases.step(case)?.futures;
        let (_, dooms) = self.doom(futures)?;
        let (division, bdd) = (self.division, self.cases.bdd());
        let common = match division {
            Division::ByWorld => bdd.for_every(HIDDEN | STATE, futures)?,
            Division::ByConjunct => Bdd::FALSE,
        };
        let vanishes = bdd.whenever(HIDDEN | FUTURE, futures, common)?;
        let weight = bdd.ite(vanishes, Bdd::ZERO, Bdd::weighing(1.0))?;
        let weight = bdd.ite(dooms, Bdd::weighing(WEIGHT_OF_DOOM), weight)?;
        self.weights.insert(case, weight);
        Ok(weight)
    }

    /// For each observation, the weight of a belief under some outputs, or under the best outputs for each case.
    pub(super) fn weights(&mut self, belief: &[CaseId], outputs: Option<Bdd>) -> Budgeted<Bdd> {
        let mut sample = belief
            .iter()
            .step_by(1 + belief.len() / tuning::WEIGHED_CASES);
        sample.try_fold(Bdd::weighing(1.0), |sum, &case| {
            let (weight, bdd) = (self.weight(case)?, self.cases.bdd());
            let weight = match outputs {
                Some(outputs) => bdd.at(OUTPUT, outputs, weight)?,
                None => bdd.reduce(Merge::Least, OUTPUT, weight)?,
            };
            bdd.merge(Merge::Sum, sum, weight)
        })
    }

    /// How many nodes one step from the start takes, which shows whether the order of the propositions is good.
    pub(super) fn size_of_first_step(&mut self) -> Budgeted<usize> {
        let mut diagrams = Vec::new();
        for case in self.start(false)? {
            let step = self.cases.step(case)?;
            diagrams.extend([step.futures, step.forbids_stop]);
        }
        self.cases.bdd().size(&diagrams)
    }

    /// The diagrams that a sweep of the cases has to keep.
    pub(super) fn roots(&self) -> Vec<Bdd> {
        let divided = self.divided.keys().copied();
        self.weights
            .values()
            .copied()
            .chain(divided)
            .chain([self.possible])
            .collect()
    }
}
