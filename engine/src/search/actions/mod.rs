//! The game with its actions listed, for when those are few and each changes little, as in planning.
//!
//! A belief is a set of states ([`facts`]), to which one action ([`operators`]) is applied at a time
//! ([`image`]). The search heads for the nearest gain ([`progress`]), and beliefs share what they can of
//! each other's plans ([`plans`]).
//!
//! A world that has missed a guarantee for good is lost, provided that the environment has an answer to
//! every action in every state. Otherwise it is searched like any other.

mod facts;
mod image;
mod operators;
mod plans;
mod progress;
mod shortening;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Fit;
use super::graph::{Arena, Branch, Move, Priority};
use super::ids::{ActionId, BeliefId, PhaseId};
use super::model::Model;
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budget, Budgeted};
use crate::formula::PropositionId;
use crate::technique::Technique;
use crate::tuning::listing as tuning;
use crate::variable::Player;
use facts::{Facts, OBSERVED, Space, States};
use operators::{Grounder, Operator};
use plans::Plans;
use progress::{Goal, Trail};

/// The actions of a belief that have not been taken, the next one last.
struct Moves {
    trail: Trail,
    /// Those that give one observation, and the others. They are listed when the first is taken.
    actions: Option<[Vec<ActionId>; 2]>,
}

pub(super) struct Actions {
    model: Rc<Model>,
    space: Space,
    grounder: Option<Grounder>,
    operators: Vec<Operator>,
    /// How many operators there will be.
    count: usize,
    /// The states that are in the failed phase, if those are lost.
    failed: Option<Bdd>,
    /// The operators, by one bit that they need to be true, or by `None`.
    triggers: FxHashMap<Option<usize>, Vec<ActionId>>,
    /// Whether some operator changes each bit.
    varying: Vec<bool>,
    goal: Goal,
    /// The first is the start. `None` has no states.
    beliefs: IndexSet<Option<States>, FxBuildHasher>,
    moves: FxHashMap<BeliefId, Moves>,
    plans: Plans,
    /// Plans are worth regressing only once a move has had two branches.
    has_branched: bool,
    /// Whether some action was too complex to work out. The search cannot start then.
    is_too_costly: bool,
}

impl Actions {
    /// `None` if the game is not of this kind.
    pub(super) fn new(model: Rc<Model>, budget: &Budget) -> Budgeted<Option<Actions>> {
        if model.first != Player::System
            || model.violation.automaton.phases.len() > tuning::MAX_PHASES
        {
            return Ok(None);
        }
        let mut space = Space::new(&model, budget)?;
        let Some(grounder) = Grounder::new(model.clone(), &mut space, tuning::MAX_ACTIONS)? else {
            return Ok(None);
        };
        let mut initial = space.evaluate(&model, &model.violation.initial)?;
        initial.push(space.in_phase(PhaseId::START)?);
        let initial = match space.bdd.and_all(&initial)? {
            Bdd::FALSE => None,
            states => Some(space.states(space.nothing_known(), states)?),
        };
        let mut actions = Actions {
            model,
            varying: vec![false; space.bits()],
            space,
            count: grounder.pending.len(),
            grounder: Some(grounder),
            operators: Vec::new(),
            failed: None,
            triggers: FxHashMap::default(),
            goal: Goal::default(),
            beliefs: IndexSet::from_iter([initial]),
            moves: FxHashMap::default(),
            plans: Plans::default(),
            has_branched: false,
            is_too_costly: false,
        };
        // The first action shows how well the game fits.
        actions.ground()?;
        Ok(Some(actions))
    }

    /// Whether an action changes only a small part of the state, on average.
    fn is_local(&self) -> bool {
        let effects = self.operators.iter().flat_map(|operator| &operator.effects);
        let changed: usize = effects.map(|effect| effect.bits.len()).sum();
        changed > 0
            && changed as u64
                <= tuning::LOCAL_EFFECT.of((self.operators.len() * self.space.bits()) as u64)
    }

    /// Works out one more action, and tells whether there was one.
    fn ground(&mut self) -> Budgeted<bool> {
        let Some(grounder) = self.grounder.as_mut().filter(|_| !self.is_too_costly) else {
            return Ok(false);
        };
        let budget = self.space.bdd.budget().clone();
        let Some(next) =
            budget.within(tuning::GROUNDING_WORK, || grounder.next(&mut self.space))?
        else {
            self.is_too_costly = true;
            return Ok(false);
        };
        if let Some(operator) = next {
            operator
                .effects
                .iter()
                .flat_map(|effect| effect.bits.iter())
                .for_each(|&bit| self.varying[bit] = true);
            self.operators.push(operator);
            return Ok(true);
        }
        let certain = self
            .model
            .violation
            .automaton
            .failed()
            .filter(|_| grounder.is_total);
        self.failed = certain
            .map(|certain| self.space.in_phase(certain))
            .transpose()?;
        self.find_goal()?;
        for (action, operator) in self.operators.iter_mut().enumerate() {
            if self.failed.is_none() {
                operator.required = self.space.nothing_known();
            }
            let crowd = |bit: &usize| {
                (
                    !self.varying[*bit],
                    self.triggers.get(&Some(*bit)).map_or(0, Vec::len),
                )
            };
            let key = operator
                .required
                .with(true)
                .filter(|&bit| bit >= self.space.phase_bits)
                .min_by_key(crowd);
            self.triggers
                .entry(key)
                .or_default()
                .push(ActionId::at(action));
        }
        self.grounder = None;
        Ok(false)
    }

    fn find_goal(&mut self) -> Budgeted<()> {
        let (space, automaton) = (&mut self.space, &self.model.violation.automaton);
        let mut won = Bdd::FALSE;
        for operator in &self.operators {
            let stops = space
                .bdd
                .whenever(OBSERVED, operator.violates, Bdd::FALSE)?;
            won = space.bdd.or(won, stops)?;
        }
        let in_play = space.in_play(&self.model)?;
        let won = space.bdd.and(won, in_play)?;
        let facts: Facts = space.implied_by(won)?;
        self.goal.facts = facts
            .beyond(&space.nothing_known())
            .filter(|fact| fact.0 >= space.phase_bits)
            .collect();
        let phases = automaton.phases.len();
        let mut distances = Vec::new();
        for phase in automaton.all_phases() {
            let own = space.in_phase(phase)?;
            let may_stop = Some(phase) == automaton.dead || space.bdd.and(own, won)? != Bdd::FALSE;
            distances.push(if may_stop { 0 } else { phases });
        }
        for phase in automaton.all_phases().cycle().take(phases * phases) {
            let nearest = automaton
                .successors(phase)?
                .into_iter()
                .map(|next| distances[next] + 1)
                .min();
            distances[phase] = distances[phase].min(nearest.unwrap_or(phases));
        }
        self.goal.distances = distances;
        Ok(())
    }

    fn applicable(&mut self, states: &States) -> Budgeted<[Vec<ActionId>; 2]> {
        let keys = states.known.with(true).map(Some).chain([None]);
        let mut candidates: Vec<ActionId> = keys
            .filter_map(|key| self.triggers.get(&key))
            .flatten()
            .copied()
            .collect();
        self.space.bdd.budget().spend(4 + candidates.len())?;
        candidates.sort_unstable();
        let mut actions = [Vec::new(), Vec::new()];
        for action in candidates.into_iter().rev() {
            let operator = &self.operators[action];
            if states.known.includes(&operator.required) {
                let seen = self.model.observations.bits.len();
                actions[usize::from(self.space.may_branch(states, operator, seen)?)].push(action);
            }
        }
        Ok(actions)
    }

    fn has_failed(&mut self, states: &States) -> Budgeted<bool> {
        let failed = self
            .space
            .given(&states.known, self.failed.unwrap_or(Bdd::FALSE))?;
        Ok(self.space.bdd.and(failed, states.rest)? != Bdd::FALSE)
    }

    fn id_of(&mut self, states: Option<States>) -> Budgeted<BeliefId> {
        self.space.bdd.budget().spend(4 + self.space.bits() / 64)?;
        let (place, is_new) = self.beliefs.insert_full(states);
        self.space
            .bdd
            .charge(usize::from(is_new) * (64 + self.space.bits() / 4))?;
        Ok(BeliefId::at(place))
    }

    /// The belief to search for some states, unless they are lost.
    fn belief(&mut self, states: Option<States>) -> Budgeted<Option<BeliefId>> {
        if let Some(states) = &states {
            if self.has_failed(states)? {
                return Ok(None);
            }
            if let Some(won) = self.plans.find(states, &mut self.space)? {
                self.space
                    .bdd
                    .budget()
                    .count_if(Technique::Regression, true);
                return Ok(Some(won));
            }
        }
        self.id_of(states).map(Some)
    }

    fn made(&mut self, belief: BeliefId, action: ActionId) -> Budgeted<Option<Move>> {
        let operator = &self.operators[action];
        let (may_go_on, may_end) = (operator.may_go_on, operator.may_end);
        let mut outcomes = match &self.beliefs[belief] {
            Some(states) => {
                self.space
                    .image(states, operator, self.model.observations.bits.len())?
            }
            None => Vec::new(),
        };
        if outcomes.is_empty() {
            outcomes.push(image::Outcome {
                observation: 0,
                states: None,
                may_stop: may_end,
            });
        }
        // What is known soonest is solved first, as its plan is then there for the others to join.
        outcomes.sort_by_key(|outcome| {
            outcome
                .states
                .as_ref()
                .map(|states| usize::MAX - states.known.len())
        });
        self.has_branched |= outcomes.len() > 1;
        let mut branches = Vec::new();
        for outcome in outcomes {
            let next = if may_go_on && !outcome.may_stop {
                self.belief(outcome.states)?
            } else {
                None
            };
            if !outcome.may_stop && next.is_none_or(|next| next == belief) {
                return Ok(None);
            }
            branches.push(Branch {
                observation: outcome.observation,
                next,
                stops: Bdd::constant(outcome.may_stop),
            });
        }
        Ok(Some(Move {
            on: self.operators[action].on.clone(),
            action: Some(action),
            outputs: Bdd::TRUE,
            branches,
        }))
    }

    /// All the states that a won move wins.
    fn regress(&mut self, action: ActionId, won: &Move) -> Budgeted<Bdd> {
        let (mut region, mut unseen) = (Bdd::TRUE, Bdd::TRUE);
        for (at, branch) in won.branches.iter().enumerate() {
            let seen = match at + 1 == won.branches.len() {
                true => unseen,
                false => self
                    .model
                    .observations
                    .spellings(branch.observation, &mut self.space.bdd)?,
            };
            unseen = self.space.bdd.and_not(unseen, seen)?;
            let target = branch.next.map(|next| self.region(next)).transpose()?;
            let part = self.space.preimage(&self.operators[action], seen, target)?;
            region = self.space.bdd.and(region, part)?;
        }
        let in_play = self.space.in_play(&self.model)?;
        self.space.bdd.and(region, in_play)
    }

    /// The states that a won belief's plan is known to win.
    fn region(&mut self, belief: BeliefId) -> Budgeted<Bdd> {
        match (self.plans.regions.get(&belief), &self.beliefs[belief]) {
            (Some(&region), _) => Ok(region),
            (None, Some(states)) => self.space.whole(states),
            (None, None) => Ok(Bdd::FALSE),
        }
    }
}

impl Arena for Actions {
    fn model(&self) -> &Rc<Model> {
        &self.model
    }

    /// This search is at its best on a large state, of which each action changes little.
    fn fit(&self) -> Fit {
        match self.model.state.len() >= tuning::MIN_PLANNING_BITS && self.is_local() {
            _ if self.is_too_costly => Fit::Unsuitable,
            true if self.count <= tuning::FEW_ACTIONS => Fit::Good,
            true => Fit::MadeForIt,
            false => Fit::Possible,
        }
    }

    fn prepare(&mut self) -> Budgeted<bool> {
        self.ground()
    }

    fn bdd(&mut self) -> &mut Manager {
        &mut self.space.bdd
    }

    fn enter(&mut self, belief: BeliefId, parent: Option<BeliefId>) -> Budgeted<()> {
        let nowhere = States {
            known: self.space.nothing_known(),
            rest: Bdd::TRUE,
        };
        let parent = parent.and_then(|parent| {
            Some((
                &self.moves.get(&parent)?.trail,
                self.beliefs[parent].as_ref()?,
            ))
        });
        let states = self.beliefs[belief].as_ref();
        let trail = Trail::new(
            states.unwrap_or(&nowhere),
            parent,
            &mut self.goal,
            &mut self.space,
        )?;
        let any = || {
            [
                (0..self.operators.len()).rev().map(ActionId::at).collect(),
                Vec::new(),
            ]
        };
        self.moves.insert(
            belief,
            Moves {
                trail,
                actions: states.is_none().then(any),
            },
        );
        Ok(())
    }

    fn peek(&mut self, belief: BeliefId) -> Budgeted<Option<Priority>> {
        let Moves { trail, actions } = &self.moves[&belief];
        Ok(match actions {
            None => Some(trail.priority(false)),
            // All of them are taken before any successor is looked at, so that the best comes first.
            Some([quiet, _]) if !quiet.is_empty() => Some((0, 0)),
            Some([_, branching]) => (!branching.is_empty()).then(|| trail.priority(true)),
        })
    }

    fn take(&mut self, belief: BeliefId) -> Budgeted<Option<Move>> {
        let made = match (&self.moves[&belief].actions, self.beliefs[belief].clone()) {
            (None, Some(states)) => {
                let mut actions = self.applicable(&states)?;
                // A plan for it may have been found since it was made.
                let shared = self.plans.find(&states, &mut self.space)?;
                actions[0].extend(shared.and_then(|won| self.plans.first_actions.get(&won)));
                let actions = Some(actions);
                self.moves
                    .entry(belief)
                    .and_modify(|moves| moves.actions = actions);
                return Ok(None);
            }
            (actions, _) => match actions.iter().flatten().find_map(|list| list.last()) {
                Some(&action) => self.made(belief, action)?,
                None => None,
            },
        };
        let lists = self
            .moves
            .get_mut(&belief)
            .and_then(|moves| moves.actions.as_mut());
        lists.into_iter().flatten().find_map(Vec::pop);
        Ok(made)
    }

    fn leave(&mut self, belief: BeliefId) {
        self.moves.remove(&belief);
    }

    fn win(&mut self, belief: BeliefId, won: &Move) -> Budgeted<()> {
        let (budget, action) = (
            self.space.bdd.budget().clone(),
            won.action.expect("every move is an action"),
        );
        let stops = won.branches.iter().all(|branch| branch.next.is_none());
        if budget.allows(Technique::Regression) && (self.has_branched || stops) {
            let region = budget.within(tuning::REGRESSION_WORK, || self.regress(action, won))?;
            let region = region.map_or_else(|| self.region(belief), Ok)?;
            if region != Bdd::FALSE {
                self.plans
                    .add(belief, region, &self.varying, &mut self.space)?;
            }
        }
        self.plans.first_actions.insert(belief, action);
        Ok(())
    }

    fn shorten(
        &mut self,
        start: BeliefId,
        actions: &[ActionId],
        end: BeliefId,
    ) -> Budgeted<Vec<(BeliefId, Move)>> {
        match self.space.bdd.budget().allows(Technique::ActionElimination) {
            true => self.shortened(start, actions, end),
            false => Ok(Vec::new()),
        }
    }

    fn after(
        &mut self,
        belief: BeliefId,
        letter: &[(PropositionId, bool)],
    ) -> Budgeted<Option<BeliefId>> {
        let model = &self.model;
        let on = model.outputs_where(|place| letter.contains(&(model.outputs[place], true)));
        let Some(operator) = self
            .operators
            .iter()
            .find(|known| known.on == on && known.may_go_on)
        else {
            return Ok(None);
        };
        let outcomes = match &self.beliefs[belief] {
            Some(states) => self
                .space
                .image(states, operator, model.observations.bits.len())?,
            None => Vec::new(),
        };
        let seen = model.observations.within(letter);
        let outcome = outcomes
            .into_iter()
            .find(|outcome| outcome.observation == seen);
        self.id_of(outcome.and_then(|outcome| outcome.states))
            .map(Some)
    }

    fn sweep(&mut self, mut roots: Vec<Bdd>) {
        // The diagrams of the grounder are not worth tracing.
        if self.grounder.is_some() {
            return;
        }
        self.goal.forget_nodes();
        self.plans.keep(&mut roots);
        roots.extend(self.failed);
        roots.extend(self.beliefs.iter().flatten().map(|states| states.rest));
        for operator in &self.operators {
            roots.extend(
                operator
                    .effects
                    .iter()
                    .map(|effect| effect.relation)
                    .chain([operator.sensor, operator.violates]),
            );
        }
        self.space.bdd.sweep(roots);
    }
}
