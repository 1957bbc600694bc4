//! The counting argument: two weighings cannot tell ten cases apart.
//!
//! It applies while a deadline counts down. A move *finishes* a world if it does not lose there, and the
//! system may then stop or the world leaves the countdown. States that the same moves finish form a
//! *case*, such as "the secret is 5, and there has been a lie or not". Only cases that share no finishing
//! move are counted together, so each move finishes at most one of them.
//!
//! A world's *weight* is the fewest sequences of observations that the system can hold it to, while it
//! stays in its case until the deadline. That is 1 unless the environment has a choice, as a liar has, and
//! it is Berlekamp's volume (1964). The weight of a case is that of its heaviest world.
//!
//! With `d` observations and `k` steps left, the weights in a won belief add up to at most `d^k`. This
//! follows by induction, because the system must go on after any observation that two cases share. If a
//! case can leave the countdown while others play on, as a guessed code does in Mastermind, each step
//! wins that one case besides.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::World;
use super::layout::{NOISE, OBSERVED};
use super::transitions::{Outcome, Transitions};
use super::violations::Violations;
use crate::bdd::{Bdd, Manager};
use crate::budget::Budgeted;
use crate::search::ids::{ObservationId, PhaseId, StateId};
use crate::search::model::Allowed;
use crate::tuning::listing::{MAX_WEIGHED_STATES, MAX_WEIGHT};
use crate::variable::Player;

/// The most weight that can be won with one step more than is needed to win `later`. The step has so many
/// `observations`, and wins a weight of `at_once` besides.
pub(crate) fn capacity(later: u64, observations: u64, at_once: u64) -> u64 {
    later.saturating_mul(observations).saturating_add(at_once)
}

/// One phase of the countdown.
#[derive(Clone)]
struct Stage {
    /// There is no next phase at the deadline.
    next: Option<PhaseId>,
    capacity: u64,
    /// For each state that has been analysed.
    weights: Rc<[u32]>,
}

struct Case {
    first: StateId,
    /// Whether the case is in the first set found of which no two share a finishing move.
    is_chosen: bool,
    /// Before the deadline: the moves that are safe in one of its worlds, and those of them with which the
    /// world leaves the countdown.
    safe: Bdd,
    leaving: Bdd,
}

#[derive(Default)]
pub(super) struct Counting {
    /// The phases, from the first to the deadline.
    countdown: Vec<PhaseId>,
    /// One phase of each kind that behaves differently, with the phase that follows it.
    kinds: Vec<(PhaseId, Option<PhaseId>)>,
    /// By phase. It is empty until every state has been analysed.
    stages: Vec<Option<Stage>>,
    /// By their finishing moves.
    cases: IndexMap<Bdd, Case, FxBuildHasher>,
    /// For each state that has been analysed, the place of its case.
    case_of: Vec<usize>,
    most_states: usize,
    /// The moves that finish a chosen case.
    chosen: Option<Bdd>,
    /// The observations that an allowed move can give while the countdown goes on.
    observations: FxHashSet<ObservationId>,
}

impl Counting {
    /// It counts nothing unless the first initial state counts down to a deadline.
    pub(super) fn new(transitions: &mut Transitions, initial_states: usize) -> Budgeted<Counting> {
        let (model, start) = (transitions.model.clone(), StateId::at(0));
        let automaton = &model.violation.automaton;
        if model.first != Player::System || automaton.failed().is_none() || initial_states == 0 {
            return Ok(Counting::default());
        }
        let outcomes = transitions
            .leaves(start)?
            .flat_map(|leaf| transitions.outcomes(leaf));
        let mut letters: Vec<u64> = outcomes
            .filter(|next| next.state == start)
            .map(|next| next.atoms)
            .collect();
        letters.sort_unstable();
        letters.dedup();
        let after = |phase| {
            letters
                .iter()
                .map(move |&atoms| automaton.after(phase, atoms))
        };
        let is_passing = |phase| {
            ![automaton.dead, automaton.certain].contains(&Some(phase))
                && after(phase).all(|later| later != phase)
        };
        let mut countdown = vec![PhaseId::START];
        while let Some(later) = after(countdown[countdown.len() - 1])
            .find(|&later| is_passing(later) && !countdown.contains(&later))
        {
            countdown.push(later);
        }
        if countdown.len() < 2 {
            return Ok(Counting::default());
        }
        let (mut kinds, mut bdd) = (IndexMap::new(), Manager::new(transitions.bdd.budget()));
        let atoms = (0..automaton.atoms.len()).map(|level| bdd.variable(level as u32));
        let atoms = atoms.collect::<Budgeted<Vec<_>>>()?;
        for (at, &phase) in countdown.iter().enumerate() {
            let next = countdown.get(at + 1).copied();
            let role = |later| {
                Bdd::leaf(
                    usize::from(Some(later) == next)
                        + 2 * usize::from(Some(later) == automaton.certain),
                )
            };
            let shape = automaton.next_in(phase, &mut bdd, &atoms, role)?;
            kinds
                .entry((shape, automaton.phases[phase].accepts))
                .or_insert((phase, next));
        }
        Ok(Counting {
            countdown,
            kinds: kinds.into_values().collect(),
            most_states: initial_states.max(MAX_WEIGHED_STATES),
            ..Counting::default()
        })
    }

    /// Works on the analysis, and tells whether any work is left. It can be interrupted.
    pub(super) fn advance(
        &mut self,
        transitions: &mut Transitions,
        violations: &mut Violations,
        allowed: Allowed,
    ) -> Budgeted<bool> {
        if self.countdown.is_empty() || !self.stages.is_empty() {
            return Ok(false);
        } else if self.case_of.len() < self.most_states.min(transitions.states.len()) {
            self.analyse(
                StateId::at(self.case_of.len()),
                transitions,
                violations,
                allowed,
            )?;
        } else {
            self.stages = self.weigh(transitions)?;
        }
        Ok(true)
    }

    /// Finds a state's case. Taking too many moves for finishing ones only makes the bound weaker.
    fn analyse(
        &mut self,
        state: StateId,
        transitions: &mut Transitions,
        violations: &mut Violations,
        allowed: Allowed,
    ) -> Budgeted<()> {
        let model = transitions.model.clone();
        let [mut finishing, mut all_safe, mut all_leaving] = [Bdd::FALSE; 3];
        for &(phase, next) in &self.kinds {
            let safe = violations.safe_moves(transitions, World { phase, state })?;
            if next.is_none() {
                finishing = transitions.bdd.or(finishing, safe)?;
                continue;
            }
            let mut unseen = Vec::new();
            let staying = transitions.leading_to(state, |outcome| {
                let stays = Some(model.violation.automaton.after(phase, outcome.atoms)) == next;
                let is_new = stays && !self.observations.contains(&outcome.observation);
                unseen.extend(is_new.then_some(outcome.observation));
                stays
            })?;
            for observation in unseen {
                let seen = transitions.seeing(observation)?;
                if !are_disjoint(transitions, staying, seen)? {
                    self.observations.insert(observation);
                }
            }
            let satisfied = violations.satisfied(transitions, World { phase, state })?;
            let (last, bdd) = (transitions.last_step(state)?, &mut transitions.bdd);
            // The system may stop if the guarantees are met, or if the assumptions forbid a stop.
            let (possible, violated) = (bdd.and(staying, last)?, bdd.not(satisfied)?);
            let unmet = bdd.whenever(OBSERVED | NOISE, possible, violated)?;
            let ends = bdd.for_some(NOISE, last)?;
            let can_end = bdd.whenever(OBSERVED, staying, ends)?;
            let cannot_stop = bdd.and(unmet, can_end)?;
            let lawful_end = bdd.ite(transitions.allowed, allowed.ending, Bdd::TRUE)?;
            let stopping = bdd.and_not(lawful_end, cannot_stop)?;
            let stays = bdd.for_some(OBSERVED, staying)?;
            let leaving = bdd.and_not(safe, stays)?;
            let own = bdd.ite(stopping, safe, leaving)?;
            finishing = bdd.or(finishing, own)?;
            all_safe = bdd.or(all_safe, safe)?;
            all_leaving = bdd.or(all_leaving, leaving)?;
        }
        let chosen = self.chosen.unwrap_or(Bdd::FALSE);
        if !self.cases.contains_key(&finishing) {
            let is_chosen = are_disjoint(transitions, chosen, finishing)?;
            if is_chosen {
                self.chosen = Some(transitions.bdd.or(chosen, finishing)?);
            }
            let case = Case {
                first: state,
                is_chosen,
                safe: Bdd::FALSE,
                leaving: Bdd::FALSE,
            };
            self.cases.insert(finishing, case);
        }
        let (place, _, case) = self
            .cases
            .get_full_mut(&finishing)
            .expect("it has been added");
        case.safe = transitions.bdd.or(case.safe, all_safe)?;
        case.leaving = transitions.bdd.or(case.leaving, all_leaving)?;
        self.case_of.push(place);
        Ok(())
    }

    /// Whether one case can leave the countdown by a move that is safe in another.
    fn can_leave_early(&self, transitions: &mut Transitions) -> Budgeted<bool> {
        let [mut safe, mut leaving] = [Bdd::FALSE; 2];
        for case in self.cases.values() {
            if !are_disjoint(transitions, safe, case.leaving)?
                || !are_disjoint(transitions, leaving, case.safe)?
            {
                return Ok(true);
            }
            safe = transitions.bdd.or(safe, case.safe)?;
            leaving = transitions.bdd.or(leaving, case.leaving)?;
        }
        Ok(false)
    }

    /// The weights and capacities, from the deadline backwards.
    fn weigh(&self, transitions: &mut Transitions) -> Budgeted<Vec<Option<Stage>>> {
        let (model, leaves_early) = (
            transitions.model.clone(),
            self.can_leave_early(transitions)?,
        );
        let automaton = &model.violation.automaton;
        let mut stages = vec![None; automaton.phases.len()];
        let mut stage = Stage {
            next: None,
            capacity: 1,
            weights: vec![1; self.case_of.len()].into(),
        };
        for &phase in self.countdown.iter().rev() {
            if stage.capacity == u64::MAX {
                break;
            } else if let Some(next) = stage.next {
                let stays = |outcome: &&Outcome| automaton.after(phase, outcome.atoms) == next;
                let mut weights = Vec::with_capacity(self.case_of.len());
                for (state, &case) in self.case_of.iter().enumerate() {
                    let moves = transitions.leaves(StateId::at(state))?;
                    let moves = moves.map(|leaf| transitions.outcomes(leaf).iter().filter(stays));
                    weights.push(
                        moves
                            .filter_map(|staying| self.weight_after(staying, case, &stage.weights))
                            .min()
                            .unwrap_or(0),
                    );
                }
                // A state with no allowed move that goes on may have got any weight.
                let observations = self.observations.len() as u64;
                let most =
                    u32::try_from(capacity(stage.capacity, observations, 0)).unwrap_or(u32::MAX);
                weights
                    .iter_mut()
                    .for_each(|weight| *weight = most.min(*weight));
                let heaviest = weights.iter().max().filter(|_| leaves_early);
                let at_once = heaviest.map_or(0, |&weight| weight.into());
                stage.capacity = capacity(stage.capacity, observations, at_once).max(1);
                stage.weights = weights.into();
            }
            stages[phase] = Some(stage.clone());
            stage.next = Some(phase);
        }
        Ok(stages)
    }

    /// The weight that a case has after one move, added up over the observations. The outcomes are sorted by
    /// observation. If there are none, the world has left the countdown.
    fn weight_after<'a>(
        &self,
        staying: impl Iterator<Item = &'a Outcome>,
        case: usize,
        later: &[u32],
    ) -> Option<u32> {
        let (mut total, mut heaviest, mut seen) = (0, 0, None);
        for outcome in staying {
            if seen.replace(outcome.observation) != Some(outcome.observation) {
                total = MAX_WEIGHT.min(total + std::mem::take(&mut heaviest));
            }
            if self.case_of.get(outcome.state.index()) == Some(&case) {
                heaviest = later[outcome.state.index()].max(heaviest);
            }
        }
        seen.map(|_| MAX_WEIGHT.min(total + heaviest))
    }

    /// Whether most states so far are cases of their own, as in a puzzle of finding out a secret.
    pub(super) fn tells_cases_apart(&self) -> bool {
        let chosen = self.cases.values().filter(|case| case.is_chosen).count();
        chosen > 2 && 2 * chosen >= self.case_of.len()
    }

    fn stage(&self, phase: PhaseId) -> Option<&Stage> {
        self.stages.get(phase.index())?.as_ref()
    }

    pub(super) fn weight(&self, world: World) -> u32 {
        let weight = |stage: &Stage| stage.weights.get(world.state.index()).copied();
        self.stage(world.phase).and_then(weight).unwrap_or(0)
    }

    /// The capacity of the phase that follows in the countdown.
    pub(super) fn capacity_after(&self, phase: PhaseId) -> Option<u64> {
        Some(self.stage(self.stage(phase)?.next?)?.capacity)
    }

    /// The weight that a step from `source` to `world` adds to an observation, counting each chosen case
    /// only by its first state. Such weights can be added up as the steps are found.
    pub(super) fn load(&self, source: World, world: World) -> u32 {
        let stays = self
            .stage(source.phase)
            .is_some_and(|stage| stage.next == Some(world.phase));
        let case = self
            .case_of
            .get(world.state.index())
            .map(|&case| &self.cases[case]);
        match case.is_some_and(|case| {
            stays && case.is_chosen && [source.state, world.state] == [case.first; 2]
        }) {
            true => self.weight(world),
            false => 0,
        }
    }

    /// Whether some sorted worlds weigh too much to be won.
    pub(super) fn refutes(
        &self,
        worlds: &[World],
        transitions: &mut Transitions,
    ) -> Budgeted<bool> {
        for alike in worlds.chunk_by(|a, b| a.phase == b.phase) {
            let weights = alike
                .iter()
                .map(|&world| (world.state, u64::from(self.weight(world))));
            let capacity = self
                .stage(alike[0].phase)
                .map_or(u64::MAX, |stage| stage.capacity);
            if weights.clone().map(|each| each.1).sum::<u64>() <= capacity {
                continue;
            }
            let mut cases = IndexMap::<usize, u64, FxBuildHasher>::default();
            for (state, weight) in weights.filter(|each| each.1 > 0) {
                let heaviest = cases.entry(self.case_of[state]).or_default();
                *heaviest = weight.max(*heaviest);
            }
            let chosen = cases.iter().filter(|case| self.cases[*case.0].is_chosen);
            if chosen.map(|case| case.1).sum::<u64>() > capacity
                || self.greedy_weight(&cases, transitions)? > capacity
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The weight of some cases that share no finishing move. The case that clashes with the fewest others
    /// is taken first.
    fn greedy_weight(
        &self,
        cases: &IndexMap<usize, u64, FxBuildHasher>,
        transitions: &mut Transitions,
    ) -> Budgeted<u64> {
        let finishing = |&case: &usize| *self.cases.get_index(case).expect("a known case").0;
        let moves: Vec<Bdd> = cases
            .keys()
            .take(u128::BITS as usize)
            .map(finishing)
            .collect();
        let mut clashes = vec![0u128; moves.len()];
        transitions.bdd.budget().spend(moves.len().pow(2) / 4)?;
        for one in 0..moves.len() {
            for other in 0..one {
                if !are_disjoint(transitions, moves[one], moves[other])? {
                    clashes[one] |= 1 << other;
                    clashes[other] |= 1 << one;
                }
            }
        }
        let (mut weight, mut taken) = (0, 0u128);
        while let Some(best) = (0..moves.len())
            .filter(|at| taken >> at & 1 == 0)
            .min_by_key(|&at| (clashes[at] & !taken).count_ones())
        {
            taken |= clashes[best] | 1 << best;
            weight += cases[best];
        }
        Ok(weight)
    }

    pub(super) fn keep(&self, roots: &mut Vec<Bdd>) {
        roots.extend(self.chosen);
        for (&finishing, case) in &self.cases {
            roots.extend([finishing, case.safe, case.leaving]);
        }
    }
}

/// Whether no move that the rules allow is in both sets.
fn are_disjoint(transitions: &mut Transitions, one: Bdd, other: Bdd) -> Budgeted<bool> {
    let both = transitions.bdd.and(one, other)?;
    Ok(transitions.bdd.and(both, transitions.allowed)? == Bdd::FALSE)
}
