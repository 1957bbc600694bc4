//! Which states and edges to draw. A small automaton is drawn whole. A large one unfolds from where
//! the play is, in tiers of which the page shows as many as fit, and from wherever the user clicks.

use halflight_engine::Stage;
use halflight_engine::workbench::{Arrow, Standing};

use super::{Artist, is_of_dfa_states, is_of_sets};
use crate::protocol::Commission;
use crate::viewer::Seen;

/// The most states and edges of an automaton that is drawn whole.
const WHOLE: (usize, usize) = (12, 30);
const WHOLE_OF_SETS: (usize, usize) = (8, 14);
const WHOLE_UNFOLDED: (usize, usize) = (16, 64);
/// The most of a larger one, until the user clicks.
const PART: (usize, usize) = (12, 15);
const MAX_SEEDS: usize = 6;
/// So many successors come with each click.
const UNFOLDED_AT_ONCE: usize = 4;
/// So many of the current belief's edges are drawn whether they fit or not.
const ESSENTIAL_EDGES: usize = 3;
const TRAP_CANDIDATES: usize = 16;

pub(super) struct Link {
    pub(super) from: usize,
    pub(super) arrow: Arrow,
    pub(super) tier: usize,
}

#[derive(Default)]
pub(super) struct Window {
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

/// Fills a window for one commission.
pub(super) struct Surveyor<'a> {
    artist: &'a mut Artist,
    commission: &'a Commission,
    window: Window,
}

impl Window {
    pub(super) fn has(&self, state: usize) -> bool {
        self.states.iter().any(|known| known.0 == state)
    }

    fn add(&mut self, state: usize) {
        match self.states.iter_mut().find(|known| known.0 == state) {
            Some(known) => known.1 = known.1.min(self.tier),
            None => self.states.push((state, self.tier)),
        }
    }

    fn position(&self, from: usize, arrow: &Arrow) -> Option<usize> {
        self.links.iter().position(|link| {
            let known = &link.arrow;
            (link.from, known.to, known.is_broken, &known.outputs)
                == (from, arrow.to, arrow.is_broken, &arrow.outputs)
        })
    }

    fn connect(&mut self, from: usize, arrow: Arrow) {
        self.add(from);
        self.add(arrow.to);
        match self.position(from, &arrow) {
            Some(known) => self.links[known].tier = self.links[known].tier.min(self.tier),
            None => self.links.push(Link {
                from,
                arrow,
                tier: self.tier,
            }),
        }
    }

    /// Puts a state in the first tier, with the way to it.
    fn promote(&mut self, mut state: usize) {
        while let Some(known) = self.states.iter_mut().find(|known| known.0 == state)
            && std::mem::take(&mut known.1) > 0
        {
            let entering = self.links.iter_mut();
            let entering = entering.filter(|link| link.arrow.to == state && link.from != state);
            if let Some(link) = entering.min_by_key(|link| link.tier) {
                (link.tier, state) = (0, link.from);
            }
        }
    }

    fn is_full(&self, (states, edges): (usize, usize)) -> bool {
        self.states.len() >= states || self.links.len() >= edges
    }
}

impl<'a> Surveyor<'a> {
    /// `path` has the states at the start and after each of the `letters`.
    pub(super) fn survey(
        artist: &'a mut Artist,
        commission: &'a Commission,
        path: &[Vec<usize>],
        letters: &[Vec<bool>],
    ) -> Seen<Window> {
        let (stage, current) = (commission.stage, &path[path.len() - 1]);
        let mut surveyor = Surveyor {
            artist,
            commission,
            window: Window::default(),
        };
        // A play that breaks an invariant leaves the beliefs that are usually drawn.
        if surveyor.whole(&path[0])?
            && (!is_of_sets(stage) || current.iter().all(|&id| surveyor.window.has(id)))
        {
            return Ok(surveyor.window);
        }
        surveyor.window = Window::default();
        match stage {
            Stage::Beliefs => surveyor.along(&path.concat(), letters)?,
            _ if current.is_empty() => surveyor.around(&path[0], letters)?,
            _ => {
                surveyor.behind(path, letters)?;
                surveyor.around(current, letters)?
            }
        }
        surveyor.unfold()?;
        // Nothing need follow where the system may stop.
        if matches!(stage, Stage::Beliefs | Stage::Strategy) {
            for (state, _) in surveyor.window.states.clone() {
                let may_stop = surveyor.artist.atlas.portrait(stage, state)?.accepting;
                surveyor.window.closed.extend(may_stop.then_some(state));
            }
        }
        Ok(surveyor.window)
    }

    fn arrows(&mut self, state: usize, limit: usize) -> Seen<(Vec<Arrow>, bool)> {
        self.artist
            .atlas
            .arrows(self.commission.stage, state, limit)
    }

    /// Says whether the automaton was small enough.
    fn whole(&mut self, initial: &[usize]) -> Seen<bool> {
        let (max_states, max_edges) = match is_of_sets(self.commission.stage) {
            _ if self.commission.is_whole => WHOLE_UNFOLDED,
            true if !self.commission.shows_region => WHOLE_OF_SETS,
            _ => WHOLE,
        };
        initial
            .iter()
            .take(max_states + 1)
            .for_each(|&state| self.window.add(state));
        while let Some(&(state, _)) = self.window.states.get(self.window.closed.len()) {
            let (arrows, is_all) = self.arrows(state, max_states)?;
            arrows
                .into_iter()
                .take(max_edges + 1)
                .for_each(|arrow| self.window.connect(state, arrow));
            if !is_all || self.window.is_full((max_states + 1, max_edges + 1)) {
                return Ok(false);
            }
            self.window.closed.push(state);
        }
        self.window.is_complete = true;
        Ok(true)
    }

    /// Each click on a state shows the edges that it has here, and a few more.
    fn unfold(&mut self) -> Seen<()> {
        self.window.tier = 0;
        for (click, &state) in self.commission.unfolded.iter().enumerate() {
            if self
                .artist
                .atlas
                .portrait(self.commission.stage, state)
                .is_err()
            {
                continue;
            }
            self.window.promote(state);
            self.window.add(state);
            let own: Vec<_> = self
                .window
                .links
                .iter()
                .filter(|link| link.from == state)
                .map(|link| link.arrow.clone())
                .collect();
            let (arrows, is_all) =
                self.arrows(state, UNFOLDED_AT_ONCE * (click + 1) + own.len())?;
            let is_new = |arrow: &Arrow| own.iter().all(|known| known.to != arrow.to);
            let new: Vec<_> = arrows.into_iter().filter(is_new).collect();
            self.window
                .closed
                .extend((is_all && new.len() <= UNFOLDED_AT_ONCE).then_some(state));
            for arrow in own
                .into_iter()
                .chain(new.into_iter().take(UNFOLDED_AT_ONCE))
            {
                self.window.connect(state, arrow);
            }
        }
        Ok(())
    }

    /// The states to start from: those that matter now, less any that are folded or have no future.
    fn seeds(&mut self, wanted: &[usize]) -> Seen<Vec<usize>> {
        let Commission {
            stage, is_whole, ..
        } = *self.commission;
        let folds = is_of_dfa_states(stage) && !is_whole && self.artist.atlas.folds(stage);
        let mut seeds = Vec::new();
        for &state in wanted.iter().take(4 * MAX_SEEDS) {
            let portrait = self.artist.atlas.portrait(stage, state)?;
            seeds.push((
                folds && portrait.is_broken,
                portrait.sink,
                portrait.accepting,
                state,
            ));
        }
        seeds.sort_unstable();
        let best = seeds.first().map(|seed| (seed.0, seed.1));
        seeds.retain(|seed| Some((seed.0, seed.1)) == best);
        Ok(seeds.iter().take(MAX_SEEDS).map(|seed| seed.3).collect())
    }

    /// Where the strategy's next move can take the first few states of the DFA that are possible now.
    fn coming(&mut self, letters: &[Vec<bool>]) -> Seen<Vec<(usize, Vec<usize>)>> {
        let (atlas, commission) = (&mut self.artist.atlas, self.commission);
        if !is_of_dfa_states(commission.stage) || commission.sees_hidden || !commission.shows_ranks
        {
            return Ok(Vec::new());
        }
        let belief = atlas.follow(Stage::Beliefs, letters, false)?[letters.len()][0];
        let Some(outputs) = atlas
            .strategy_moves(belief)?
            .pop()
            .and_then(|arrow| arrow.outputs)
        else {
            return Ok(Vec::new());
        };
        let letter = atlas.vocabulary().example(&outputs);
        Ok(atlas.construction(belief, &letter)?.successors)
    }

    /// A state's edges, the most telling first, and whether those are all.
    fn chosen_arrows(
        &mut self,
        state: usize,
        coming: &[(usize, Vec<usize>)],
    ) -> Seen<(Vec<Arrow>, bool)> {
        let (mut arrows, mut is_all) = self.arrows(state, PART.1)?;
        let (next, count) = (coming.iter().find(|each| each.0 == state), arrows.len());
        arrows.sort_by_key(|arrow| next.is_some_and(|next| !next.1.contains(&arrow.to)));
        if let Some((_, next)) = next.filter(|_| count > UNFOLDED_AT_ONCE) {
            arrows.retain(|arrow| next.contains(&arrow.to));
        }
        arrows.truncate(2 * PART.1);
        is_all &= arrows.len() == count;
        let (stage, atlas) = (self.commission.stage, &mut self.artist.atlas);
        arrows.sort_by_cached_key(|arrow| {
            let is_end = atlas
                .portrait(stage, arrow.to)
                .is_ok_and(|end| end.accepting || end.sink);
            (arrow.is_broken, is_end, arrow.to == state)
        });
        Ok((arrows, is_all))
    }

    /// How the DFA came to be where it is, the last step first: for a trace, and for a play that has
    /// reached a sink, where nothing lies ahead.
    fn behind(&mut self, path: &[Vec<usize>], letters: &[Vec<bool>]) -> Seen<()> {
        let Commission {
            stage,
            sees_hidden,
            is_whole,
            ..
        } = *self.commission;
        let Some(&last) = self.seeds(&path[path.len() - 1])?.first() else {
            return Ok(());
        };
        let is_over = self.artist.atlas.portrait(stage, last)?.sink;
        if !is_of_dfa_states(stage) || !(sees_hidden || is_over) {
            return Ok(());
        }
        let mut after = last;
        for (before, letter) in path.iter().zip(letters).rev() {
            let seeds = self.seeds(before)?;
            // The step may have broken something, and its edge is then a folded one.
            self.artist.atlas.is_whole = true;
            let edges: Seen<Vec<_>> = seeds.iter().map(|&state| self.arrows(state, 0)).collect();
            self.artist.atlas.is_whole = is_whole;
            let mut edges = (seeds.into_iter().zip(edges?))
                .flat_map(|(state, (arrows, _))| arrows.into_iter().map(move |it| (state, it)));
            let atlas = &mut self.artist.atlas;
            let taken =
                edges.find(|(_, it)| it.to == after && atlas.takes(it, letter, sees_hidden));
            let Some((state, arrow)) = taken.filter(|_| !self.window.is_full(PART)) else {
                break;
            };
            if state == after {
                continue;
            }
            self.window.connect(state, arrow);
            (after, self.window.tier) = (state, self.window.tier + 1);
        }
        Ok(())
    }

    /// Each state in turn gets one more edge, each in a tier of its own. A state's successors join in
    /// once the states before them have no more to give.
    fn around(&mut self, current: &[usize], letters: &[Vec<bool>]) -> Seen<()> {
        let linked = &self.commission.linked;
        let wanted = if linked.is_empty() { current } else { linked };
        let (mut layer, coming) = (self.seeds(wanted)?, self.coming(letters)?);
        let mut seen = layer.clone();
        let tier = std::mem::take(&mut self.window.tier);
        self.window.add(layer.first().copied().unwrap_or(0));
        self.window.tier = tier;
        while !layer.is_empty() && !self.window.is_full(PART) {
            let mut waiting = Vec::new();
            for state in std::mem::take(&mut layer) {
                let (arrows, is_all) = self.chosen_arrows(state, &coming)?;
                waiting.push((state, arrows.into_iter(), is_all));
            }
            while !waiting.is_empty() && !self.window.is_full(PART) {
                let (state, mut arrows, is_all) = waiting.remove(0);
                self.window.add(state);
                if let Some(arrow) = arrows.next() {
                    if !seen.contains(&arrow.to) {
                        seen.push(arrow.to);
                        layer.push(arrow.to);
                    }
                    self.window.connect(state, arrow);
                }
                self.window.tier += 1;
                match arrows.len() {
                    0 => self.window.closed.extend(is_all.then_some(state)),
                    _ => waiting.push((state, arrows, is_all)),
                }
            }
        }
        Ok(())
    }

    /// The edges of a belief that matter: the strategy's, or else a few, which stay in the trap if there is one.
    fn main_arrows(&mut self, belief: usize) -> Seen<Vec<Arrow>> {
        let (shows_ranks, has_trap) = (self.commission.shows_ranks, !self.artist.is_realizable);
        let atlas = &mut self.artist.atlas;
        let mut moves = if shows_ranks {
            atlas.strategy_moves(belief)?
        } else {
            Vec::new()
        };
        if !moves.is_empty() || atlas.portrait(Stage::Beliefs, belief)?.accepting {
            moves.sort_by_key(|arrow| std::cmp::Reverse(atlas.members(arrow.to).len()));
            return Ok(moves);
        }
        for arrow in atlas.arrows(Stage::Beliefs, belief, TRAP_CANDIDATES)?.0 {
            let mut is_trapped = || {
                atlas
                    .standing(Stage::Beliefs, arrow.to)
                    .map(|it| it == Some(Standing::Loses))
            };
            if moves.len() < ESSENTIAL_EDGES && (!has_trap || !shows_ranks || is_trapped()?) {
                moves.push(arrow);
            }
        }
        Ok(moves)
    }

    /// Follows the edges that matter from the beliefs that are `pending`, a belief a tier.
    fn grow(&mut self, mut pending: Vec<usize>) -> Seen<()> {
        let mut done = 0;
        while let Some(&belief) = pending.get(done).filter(|_| !self.window.is_full(PART)) {
            (done, self.window.tier) = (done + 1, self.window.tier + 1);
            for arrow in self.main_arrows(belief)? {
                pending.extend((!pending.contains(&arrow.to)).then_some(arrow.to));
                self.window.connect(belief, arrow);
            }
        }
        Ok(())
    }

    /// Draws the edge that a step took.
    fn retrace(&mut self, before: usize, after: usize, letter: &[bool]) -> Seen<()> {
        let atlas = &mut self.artist.atlas;
        let arrows = [
            atlas.strategy_moves(before)?,
            atlas.answers(before, letter)?.0,
        ]
        .concat();
        self.window.tier += 1;
        if let Some(arrow) = arrows
            .into_iter()
            .find(|arrow| arrow.to == after && atlas.takes(arrow, letter, false))
        {
            self.window.connect(before, arrow);
        }
        Ok(())
    }

    /// The current belief and its edges come first, then the last step, then what lies further ahead and behind.
    fn along(&mut self, path: &[usize], letters: &[Vec<bool>]) -> Seen<()> {
        let (current, mut ahead) = (path[letters.len()], Vec::new());
        self.window.add(current);
        for (at, arrow) in self
            .main_arrows(current)?
            .into_iter()
            .enumerate()
            .take(PART.1)
        {
            self.window.tier = (at + 1).saturating_sub(ESSENTIAL_EDGES);
            ahead.extend((arrow.to != current).then_some(arrow.to));
            self.window.connect(current, arrow);
        }
        for (age, step) in (0..letters.len()).rev().enumerate() {
            if age == 0 || !self.window.is_full(PART) {
                self.retrace(path[step], path[step + 1], &letters[step])?;
            }
            self.grow(std::mem::take(&mut ahead))?;
        }
        self.grow(ahead)
    }
}
