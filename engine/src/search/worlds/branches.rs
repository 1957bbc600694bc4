//! What one move does to a belief: for each observation, the next belief and whether the system may stop.

use super::beliefs::Belief;
use super::{World, Worlds};
use crate::bdd::{Bdd, Level};
use crate::budget::Budgeted;
use crate::formula::PropositionId;
use crate::search::graph::{Branch, Move};
use crate::search::ids::{BeliefId, MemoryId, ObservationId};
use crate::search::model::Observation;
use crate::tuning::listing::SAMPLED_WORLDS;
use crate::variable::Player;

/// An observation, a world that arises with it, and a world from which that one follows.
type Step = (ObservationId, World, World);

impl Worlds {
    /// Some values of the outputs, by level.
    fn by_level(&self, set: &[(Level, bool)]) -> Vec<Option<bool>> {
        let mut chosen = vec![None; self.transitions.layout.outputs as usize];
        for &(level, value) in set {
            chosen[level as usize] = Some(value);
        }
        chosen
    }

    /// The successors of some worlds, sorted. `chosen` has a value for every output that the worlds test.
    fn steps(&mut self, worlds: &[World], chosen: &[Option<bool>]) -> Budgeted<Vec<Step>> {
        self.budget.spend(2 * worlds.len())?;
        let mut ranges = Vec::with_capacity(worlds.len());
        for &source in worlds {
            let diagram = self.transitions.of(source.state)?;
            ranges.push(self.successors_at(source, self.transitions.follow(diagram, chosen))?);
        }
        let (all, listed) = (&mut self.successors.all, &self.successors.listed);
        let mut steps = Vec::with_capacity(2 * worlds.len());
        for (&source, range) in worlds.iter().zip(&ranges) {
            for &(id, _) in &listed[range.clone()] {
                if std::mem::replace(&mut all[id].sources, 1) == 0 {
                    steps.push((all[id].observation, all[id].world, source));
                }
            }
        }
        for &(id, _) in ranges.into_iter().flat_map(|range| &listed[range]) {
            all[id].sources = 0;
        }
        steps.sort_unstable_by_key(|step| (step.0, step.1.to_bits()));
        Ok(steps)
    }

    /// The move that sets these outputs, unless it is known to lose.
    pub(super) fn make_move(
        &mut self,
        id: BeliefId,
        set: &[(Level, bool)],
    ) -> Budgeted<Option<Move>> {
        let (Belief { worlds, memory, .. }, chosen) =
            (self.beliefs[id].clone(), self.by_level(set));
        let bdd = &mut self.transitions.bdd;
        let allowed = self.rules.allowed(memory, bdd)?;
        let Some(later) =
            self.rules
                .after(memory, |level| chosen[level as usize] == Some(true), bdd)?
        else {
            return Ok(None);
        };
        // Following a diagram does not reach the outputs below the first one that has no value.
        let unbroken = chosen.iter().take_while(|value| value.is_some()).count();
        let scattered = bdd.cube(&set[unbroken..])?;
        let ending = match self.transitions.model.first {
            Player::System => self.transitions.follow(allowed.either_way, &chosen),
            Player::Environment => Bdd::FALSE,
        };
        let stops = |own: &mut Worlds, suspects: &[Step], seen| {
            let suspects = suspects.iter().take(SAMPLED_WORLDS).map(|step| step.2);
            let start = if ending == Bdd::FALSE {
                ending
            } else {
                scattered
            };
            let stops = own.violations.stops(
                &mut own.transitions,
                suspects.chain(worlds.iter().copied()),
                seen,
                &chosen,
                start,
            )?;
            own.transitions.bdd.and(stops, ending)
        };
        let steps = self.steps(&worlds, &chosen)?;
        let mut parts: Vec<_> = steps.chunk_by(|a, b| a.0 == b.0).collect();
        parts.sort_by_key(|part| usize::MAX - part.len());
        let (mut branches, mut unseen) = (Vec::with_capacity(parts.len() + 1), Bdd::TRUE);
        for part in parts {
            // The worlds that give this observation are the likeliest to forbid a stop.
            let seen = self.transitions.seeing(part[0].0)?;
            let stops = stops(self, part, seen)?;
            let next: Vec<World> = part.iter().map(|step| step.1).collect();
            let next = match next
                .iter()
                .any(|world| Some(world.phase) == self.violations.failed)
            {
                true => None,
                false => self.beliefs.find(&next, later)?,
            };
            if stops == Bdd::FALSE && next.is_none_or(|next| next == id) {
                return Ok(None);
            }
            unseen = self.transitions.bdd.and_not(unseen, seen)?;
            branches.push(Branch {
                observation: self.transitions.observations[part[0].0],
                next,
                stops,
            });
        }
        if self.is_partial(&branches) {
            let stops = stops(self, &[], unseen)?;
            branches.push(self.branch_without_worlds(later, stops)?);
        }
        let going = self.transitions.follow(allowed.going, &chosen);
        let bdd = &mut self.transitions.bdd;
        let rest = bdd.and(scattered, going)?;
        for branch in &mut branches {
            branch.stops = bdd.and(rest, branch.stops)?;
        }
        Ok(Some(Move {
            on: self
                .transitions
                .model
                .outputs_where(|place| place < unbroken && chosen[place] == Some(true)),
            action: None,
            outputs: rest,
            branches,
        }))
    }

    /// Whether there is an observation that no world gives.
    fn is_partial(&self, branches: &[Branch]) -> bool {
        (branches.len() as u64) < self.transitions.model.observations.count()
    }

    /// The branch for all such observations. After it, only the rules are left to keep.
    fn branch_without_worlds(&mut self, memory: MemoryId, stops: Bdd) -> Budgeted<Branch> {
        Ok(Branch {
            observation: 0,
            next: self.beliefs.find(&[], memory)?,
            stops,
        })
    }

    /// The environment's move, in a belief that awaits it.
    pub(super) fn observations(&mut self, id: BeliefId) -> Budgeted<Move> {
        let Belief { worlds, memory, .. } = self.beliefs[id].clone();
        let mut seen: Vec<(Observation, World)> = worlds
            .iter()
            .map(|&world| (self.transitions.seen_in(world.state), world))
            .collect();
        seen.sort_unstable();
        let mut branches = Vec::new();
        for part in seen.chunk_by(|a, b| a.0 == b.0) {
            let next = self
                .beliefs
                .find(&Vec::from_iter(part.iter().map(|each| each.1)), memory)?;
            branches.push(Branch {
                observation: part[0].0,
                next,
                stops: Bdd::FALSE,
            });
        }
        if self.is_partial(&branches) {
            branches.push(self.branch_without_worlds(memory, Bdd::FALSE)?);
        }
        Ok(Move {
            on: Vec::new(),
            action: None,
            outputs: Bdd::TRUE,
            branches,
        })
    }

    /// The exact belief after the outputs of a letter, and after its observation if that follows them.
    pub(super) fn after_letter(
        &mut self,
        id: BeliefId,
        letter: &[(PropositionId, bool)],
    ) -> Budgeted<Option<BeliefId>> {
        let (Belief { worlds, memory, .. }, model) =
            (self.beliefs[id].clone(), self.transitions.model.clone());
        let bdd = &mut self.transitions.bdd;
        let (set, going) = (
            bdd.cube(&model.outputs_in(letter))?,
            self.rules.allowed(memory, bdd)?.going,
        );
        let lawful = bdd.and(set, going)?;
        if lawful == Bdd::FALSE {
            return Ok(None);
        }
        // The rules give the abbreviations their values.
        let chosen = self.by_level(&self.transitions.bdd.satisfy(lawful));
        let Some(memory) = self.rules.after(
            memory,
            |level| chosen[level as usize] == Some(true),
            &mut self.transitions.bdd,
        )?
        else {
            return Ok(None);
        };
        let (seen, awaits_observation) = (
            model.observations.within(letter),
            model.first == Player::Environment,
        );
        let mut steps = self.steps(&worlds, &chosen)?;
        steps.retain(|step| awaits_observation || self.transitions.observations[step.0] == seen);
        let mut worlds: Vec<World> = steps.iter().map(|step| step.1).collect();
        worlds.sort_unstable();
        self.beliefs
            .id_of(Belief {
                worlds: &worlds,
                memory,
                awaits_observation,
            })
            .map(Some)
    }
}
