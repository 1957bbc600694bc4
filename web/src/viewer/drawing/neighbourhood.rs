//! Which states and edges to draw. A small automaton is drawn whole. Of a large one, a
//! neighbourhood of the play is drawn, which grows wherever the user clicks.
//!
//! Each state and edge has a *tier*: its priority, from 0. The page draws as many tiers as fit.

use halflight_engine::Stage;
use halflight_engine::workbench::Edge;

use super::{SceneBuilder, is_of_dfa_states, is_of_sets};
use crate::protocol::DrawRequest;
use crate::viewer::Inspected;

/// The most states and edges of an automaton that is drawn whole.
const WHOLE: (usize, usize) = (12, 30);
const WHOLE_OF_SETS: (usize, usize) = (8, 14);
const WHOLE_UNFOLDED: (usize, usize) = (16, 64);
/// The most states and edges of a neighbourhood, until the user clicks.
const PART: (usize, usize) = (12, 15);
/// Once a drawing of beliefs has taken this much work, no further beliefs are added ahead of the play.
const GROWING_WORK: u64 = 3_000_000;
const MAX_SEEDS: usize = 6;
/// How many more successors each click shows.
const UNFOLDED_AT_ONCE: usize = 4;
/// How many of the current belief's edges are drawn whether they fit or not.
const ESSENTIAL_EDGES: usize = 3;
const TRAP_CANDIDATES: usize = 16;

pub(super) struct Link {
    pub(super) from: usize,
    pub(super) edge: Edge,
    pub(super) tier: usize,
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    /// Each with its tier.
    pub(super) states: Vec<(usize, usize)>,
    pub(super) links: Vec<Link>,
    /// The states whose edges are all here.
    pub(super) closed: Vec<usize>,
    /// Whether it has all that is not folded.
    pub(super) is_complete: bool,
    /// The tier of what is added next.
    tier: usize,
}

/// Chooses the neighbourhood for one request.
pub(super) struct NeighbourhoodBuilder<'a> {
    scenes: &'a mut SceneBuilder,
    request: &'a DrawRequest,
    neighbourhood: Neighbourhood,
    /// The inspector's count of work when this request came.
    started: u64,
}

impl Neighbourhood {
    pub(super) fn has(&self, state: usize) -> bool {
        self.states.iter().any(|known| known.0 == state)
    }

    fn add(&mut self, state: usize) {
        match self.states.iter_mut().find(|known| known.0 == state) {
            Some(known) => known.1 = known.1.min(self.tier),
            None => self.states.push((state, self.tier)),
        }
    }

    fn position(&self, from: usize, edge: &Edge) -> Option<usize> {
        self.links.iter().position(|link| {
            let known = &link.edge;
            (link.from, known.to, known.is_broken, &known.outputs)
                == (from, edge.to, edge.is_broken, &edge.outputs)
        })
    }

    fn connect(&mut self, from: usize, edge: Edge) {
        self.add(from);
        self.add(edge.to);
        match self.position(from, &edge) {
            Some(known) => self.links[known].tier = self.links[known].tier.min(self.tier),
            None => self.links.push(Link {
                from,
                edge,
                tier: self.tier,
            }),
        }
    }

    /// Moves a state to tier 0, with a path that leads to it.
    fn promote(&mut self, mut state: usize) {
        while let Some(known) = self.states.iter_mut().find(|known| known.0 == state)
            && std::mem::take(&mut known.1) > 0
        {
            let entering = self.links.iter_mut();
            let entering = entering.filter(|link| link.edge.to == state && link.from != state);
            if let Some(link) = entering.min_by_key(|link| link.tier) {
                (link.tier, state) = (0, link.from);
            }
        }
    }

    fn is_full(&self, (states, edges): (usize, usize)) -> bool {
        self.states.len() >= states || self.links.len() >= edges
    }
}

impl<'a> NeighbourhoodBuilder<'a> {
    /// `path` has the states at the start and after each of the `letters`.
    pub(super) fn build(
        scenes: &'a mut SceneBuilder,
        request: &'a DrawRequest,
        path: &[Vec<usize>],
        letters: &[Vec<bool>],
    ) -> Inspected<Neighbourhood> {
        let (stage, current) = (request.stage, &path[path.len() - 1]);
        // A game whose DFA is large has too many beliefs to draw them all.
        let may_be_small = stage != Stage::Beliefs || scenes.inspector.has_quick_dfa();
        let mut builder = NeighbourhoodBuilder {
            started: scenes.inspector.work_done(),
            scenes,
            request,
            neighbourhood: Neighbourhood::default(),
        };
        // A play that breaks an invariant leaves the beliefs that are usually drawn.
        if may_be_small
            && builder.whole(&path[0])?
            && (!is_of_sets(stage) || current.iter().all(|&id| builder.neighbourhood.has(id)))
        {
            return Ok(builder.neighbourhood);
        }
        (builder.neighbourhood, builder.started) = (
            Neighbourhood::default(),
            builder.scenes.inspector.work_done(),
        );
        match stage {
            Stage::Beliefs => builder.along(&path.concat(), letters)?,
            _ if current.is_empty() => builder.around(&path[0], letters)?,
            _ => {
                builder.behind(path, letters)?;
                builder.around(current, letters)?
            }
        }
        builder.unfold()?;
        // A state in which the system may stop has no successors worth unfolding.
        if matches!(stage, Stage::Beliefs | Stage::Strategy) {
            for (state, _) in builder.neighbourhood.states.clone() {
                let may_stop = builder.scenes.inspector.describe(stage, state)?.accepting;
                builder
                    .neighbourhood
                    .closed
                    .extend(may_stop.then_some(state));
            }
        }
        Ok(builder.neighbourhood)
    }

    fn edges(&mut self, state: usize, limit: usize) -> Inspected<(Vec<Edge>, bool)> {
        self.scenes
            .inspector
            .edges(self.request.stage, state, limit)
    }

    /// Adds the whole automaton, and says whether it was small enough for that.
    fn whole(&mut self, initial: &[usize]) -> Inspected<bool> {
        let (max_states, max_edges) = match is_of_sets(self.request.stage) {
            _ if self.request.is_whole => WHOLE_UNFOLDED,
            true if !self.request.shows_region => WHOLE_OF_SETS,
            _ => WHOLE,
        };
        initial
            .iter()
            .take(max_states + 1)
            .for_each(|&state| self.neighbourhood.add(state));
        while let Some(&(state, _)) = self
            .neighbourhood
            .states
            .get(self.neighbourhood.closed.len())
        {
            let (edges, is_all) = self.edges(state, max_states)?;
            edges
                .into_iter()
                .take(max_edges + 1)
                .for_each(|edge| self.neighbourhood.connect(state, edge));
            if !is_all || self.neighbourhood.is_full((max_states + 1, max_edges + 1)) {
                return Ok(false);
            }
            self.neighbourhood.closed.push(state);
        }
        self.neighbourhood.is_complete = true;
        Ok(true)
    }

    /// Each click on a state shows the edges that it has here, and a few more.
    fn unfold(&mut self) -> Inspected<()> {
        self.neighbourhood.tier = 0;
        for (click, &state) in self.request.unfolded.iter().enumerate() {
            if self
                .scenes
                .inspector
                .describe(self.request.stage, state)
                .is_err()
            {
                continue;
            }
            self.neighbourhood.promote(state);
            self.neighbourhood.add(state);
            let own: Vec<_> = self
                .neighbourhood
                .links
                .iter()
                .filter(|link| link.from == state)
                .map(|link| link.edge.clone())
                .collect();
            let (edges, is_all) = self.edges(state, UNFOLDED_AT_ONCE * (click + 1) + own.len())?;
            let is_new = |edge: &Edge| own.iter().all(|known| known.to != edge.to);
            let new: Vec<_> = edges.into_iter().filter(is_new).collect();
            self.neighbourhood
                .closed
                .extend((is_all && new.len() <= UNFOLDED_AT_ONCE).then_some(state));
            for edge in own
                .into_iter()
                .chain(new.into_iter().take(UNFOLDED_AT_ONCE))
            {
                self.neighbourhood.connect(state, edge);
            }
        }
        Ok(())
    }

    /// The states to start from: a few of those `wanted`, without folded states and sinks if there
    /// are others.
    fn seeds(&mut self, wanted: &[usize]) -> Inspected<Vec<usize>> {
        let DrawRequest {
            stage, is_whole, ..
        } = *self.request;
        let folds = is_of_dfa_states(stage) && !is_whole && self.scenes.inspector.folds(stage);
        let mut seeds = Vec::new();
        for &state in wanted.iter().take(4 * MAX_SEEDS) {
            let description = self.scenes.inspector.describe(stage, state)?;
            seeds.push((
                folds && description.is_broken,
                description.sink,
                description.accepting,
                state,
            ));
        }
        seeds.sort_unstable();
        let best = seeds.first().map(|seed| (seed.0, seed.1));
        seeds.retain(|seed| Some((seed.0, seed.1)) == best);
        Ok(seeds.iter().take(MAX_SEEDS).map(|seed| seed.3).collect())
    }

    /// Where the strategy's next move can take the first few states of the DFA that are possible now.
    fn coming(&mut self, letters: &[Vec<bool>]) -> Inspected<Vec<(usize, Vec<usize>)>> {
        let (inspector, request) = (&mut self.scenes.inspector, self.request);
        if !is_of_dfa_states(request.stage) || request.sees_hidden || !request.shows_ranks {
            return Ok(Vec::new());
        }
        let belief = inspector.follow(Stage::Beliefs, letters, false)?[letters.len()][0];
        let Some(outputs) = inspector
            .strategy_moves(belief)?
            .pop()
            .and_then(|edge| edge.outputs)
        else {
            return Ok(Vec::new());
        };
        let letter = inspector.vocabulary().example(&outputs);
        Ok(inspector.construction(belief, &letter)?.successors)
    }

    /// A state's edges, those on the strategy's next move first, and whether they are all its
    /// edges.
    fn chosen_edges(
        &mut self,
        state: usize,
        coming: &[(usize, Vec<usize>)],
    ) -> Inspected<(Vec<Edge>, bool)> {
        let (mut edges, mut is_all) = self.edges(state, PART.1)?;
        let (next, count) = (coming.iter().find(|each| each.0 == state), edges.len());
        edges.sort_by_key(|edge| next.is_some_and(|next| !next.1.contains(&edge.to)));
        if let Some((_, next)) = next.filter(|_| count > UNFOLDED_AT_ONCE) {
            edges.retain(|edge| next.contains(&edge.to));
        }
        edges.truncate(2 * PART.1);
        is_all &= edges.len() == count;
        let (stage, inspector) = (self.request.stage, &mut self.scenes.inspector);
        edges.sort_by_cached_key(|edge| {
            let is_end = inspector
                .describe(stage, edge.to)
                .is_ok_and(|end| end.accepting || end.sink);
            (edge.is_broken, is_end, edge.to == state)
        });
        Ok((edges, is_all))
    }

    /// Adds the run that led to the current state, the last step first. That is wanted for a trace,
    /// and for a play that has reached a sink, where nothing lies ahead.
    fn behind(&mut self, path: &[Vec<usize>], letters: &[Vec<bool>]) -> Inspected<()> {
        let DrawRequest {
            stage,
            sees_hidden,
            is_whole,
            ..
        } = *self.request;
        if !is_of_dfa_states(stage) {
            return Ok(());
        }
        let Some(&last) = self.seeds(&path[path.len() - 1])?.first() else {
            return Ok(());
        };
        let is_over = self.scenes.inspector.describe(stage, last)?.sink;
        if !sees_hidden && !is_over {
            return Ok(());
        }
        let mut after = last;
        for (before, letter) in path.iter().zip(letters).rev() {
            let seeds = self.seeds(before)?;
            // The step may have broken something, and its edge is then a folded one.
            self.scenes.inspector.is_whole = true;
            let edges: Inspected<Vec<_>> =
                seeds.iter().map(|&state| self.edges(state, 0)).collect();
            self.scenes.inspector.is_whole = is_whole;
            let mut edges = (seeds.into_iter().zip(edges?))
                .flat_map(|(state, (edges, _))| edges.into_iter().map(move |it| (state, it)));
            let inspector = &mut self.scenes.inspector;
            let taken =
                edges.find(|(_, it)| it.to == after && inspector.takes(it, letter, sees_hidden));
            let Some((state, edge)) = taken.filter(|_| !self.neighbourhood.is_full(PART)) else {
                break;
            };
            if state == after {
                continue;
            }
            self.neighbourhood.connect(state, edge);
            (after, self.neighbourhood.tier) = (state, self.neighbourhood.tier + 1);
        }
        Ok(())
    }

    /// Adds edges breadth first from the current states. Within a layer the states take turns, one
    /// edge and one tier at a time, so that each gets its first edge before any gets a second.
    fn around(&mut self, current: &[usize], letters: &[Vec<bool>]) -> Inspected<()> {
        let linked = &self.request.linked;
        let wanted = if linked.is_empty() { current } else { linked };
        let (mut layer, coming) = (self.seeds(wanted)?, self.coming(letters)?);
        let mut seen = layer.clone();
        let tier = std::mem::take(&mut self.neighbourhood.tier);
        self.neighbourhood.add(layer.first().copied().unwrap_or(0));
        self.neighbourhood.tier = tier;
        while !layer.is_empty() && !self.neighbourhood.is_full(PART) {
            let mut waiting = Vec::new();
            for state in std::mem::take(&mut layer) {
                let (edges, is_all) = self.chosen_edges(state, &coming)?;
                waiting.push((state, edges.into_iter(), is_all));
            }
            while !waiting.is_empty() && !self.neighbourhood.is_full(PART) {
                let (state, mut edges, is_all) = waiting.remove(0);
                self.neighbourhood.add(state);
                if let Some(edge) = edges.next() {
                    if !seen.contains(&edge.to) {
                        seen.push(edge.to);
                        layer.push(edge.to);
                    }
                    self.neighbourhood.connect(state, edge);
                }
                self.neighbourhood.tier += 1;
                match edges.len() {
                    0 => self.neighbourhood.closed.extend(is_all.then_some(state)),
                    _ => waiting.push((state, edges, is_all)),
                }
            }
        }
        Ok(())
    }

    /// The edges of a belief that matter: the strategy's, or else a few, which stay in the trap if there is one.
    fn main_edges(&mut self, belief: usize) -> Inspected<Vec<Edge>> {
        let (shows_ranks, has_trap) = (self.request.shows_ranks, !self.scenes.is_realizable);
        let inspector = &mut self.scenes.inspector;
        let mut moves = if shows_ranks {
            inspector.strategy_moves(belief)?
        } else {
            Vec::new()
        };
        if !moves.is_empty() || inspector.describe(Stage::Beliefs, belief)?.accepting {
            let mut cases = |to| inspector.outlook(Stage::Beliefs, to).ok()??.open?.count;
            let sizes: Vec<_> = moves.iter().map(|edge| (edge.to, cases(edge.to))).collect();
            let cases = |to| sizes.iter().find(|size| size.0 == to)?.1;
            moves.sort_by_key(|edge| {
                std::cmp::Reverse((cases(edge.to), inspector.members(edge.to).len()))
            });
            return Ok(moves);
        }
        for edge in inspector.edges(Stage::Beliefs, belief, TRAP_CANDIDATES)?.0 {
            if moves.len() < ESSENTIAL_EDGES
                && (!has_trap || !shows_ranks || inspector.is_lost(edge.to)?)
            {
                moves.push(edge);
            }
        }
        Ok(moves)
    }

    /// Follows [`NeighbourhoodBuilder::main_edges`] from the `pending` beliefs, with one tier for each belief.
    fn grow(&mut self, mut pending: Vec<usize>) -> Inspected<()> {
        let mut done = 0;
        while let Some(&belief) = pending.get(done).filter(|_| {
            !self.neighbourhood.is_full(PART)
                && self.scenes.inspector.work_done() < self.started + GROWING_WORK
        }) {
            (done, self.neighbourhood.tier) = (done + 1, self.neighbourhood.tier + 1);
            for edge in self.main_edges(belief)? {
                pending.extend((!pending.contains(&edge.to)).then_some(edge.to));
                self.neighbourhood.connect(belief, edge);
            }
        }
        Ok(())
    }

    /// Draws the edge that a step took.
    fn retrace(&mut self, before: usize, after: usize, letter: &[bool]) -> Inspected<()> {
        let inspector = &mut self.scenes.inspector;
        let mut edges = inspector.strategy_moves(before)?;
        if !edges
            .iter()
            .any(|edge| edge.to == after && inspector.takes(edge, letter, false))
        {
            edges = inspector.answers(before, letter)?.0;
        }
        self.neighbourhood.tier += 1;
        if let Some(edge) = edges
            .into_iter()
            .find(|edge| edge.to == after && inspector.takes(edge, letter, false))
        {
            self.neighbourhood.connect(before, edge);
        }
        Ok(())
    }

    /// The current belief and its edges come first, then the last step, then what lies further ahead and behind.
    fn along(&mut self, path: &[usize], letters: &[Vec<bool>]) -> Inspected<()> {
        let (current, mut ahead) = (path[letters.len()], Vec::new());
        self.neighbourhood.add(current);
        for (at, edge) in self
            .main_edges(current)?
            .into_iter()
            .enumerate()
            .take(PART.1)
        {
            self.neighbourhood.tier = (at + 1).saturating_sub(ESSENTIAL_EDGES);
            ahead.extend((edge.to != current).then_some(edge.to));
            self.neighbourhood.connect(current, edge);
        }
        for (age, step) in (0..letters.len()).rev().enumerate() {
            if age == 0 || !self.neighbourhood.is_full(PART) {
                self.retrace(path[step], path[step + 1], &letters[step])?;
            }
            self.grow(std::mem::take(&mut ahead))?;
        }
        self.grow(ahead)
    }
}
