//! A best-first search of an AND/OR graph whose moves are listed one at a time.
//!
//! The system picks a move, and the environment one of its branches. Moves with one open branch are
//! searched best first. Each open branch of any other move gets a search of its own, a *scope*, which runs
//! to its end before the rest goes on. So a tree of questions is searched depth first, and a game in
//! which nothing is seen is a search for one path.
//!
//! A belief is lost once each of its moves has a lost branch. Beliefs that only wait on each other are
//! never marked: a win elsewhere may still wake them. When nothing is left to try and the start is not
//! won, they form a trap.
//!
//! A branch also waits if an easier belief is being searched. That loses no win: a belief that can be won
//! in `k` steps has a move whose branches need fewer, and so do all beliefs that are easier than those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::Fit;
use super::ids::{ActionId, AttemptId, BeliefId};
use super::model::{Model, Observation};
use crate::bdd::{Bdd, Manager};
use crate::budget::{Budgeted, Claim};
use crate::formula::PropositionId;
use crate::technique::Technique;

const BYTES_PER_BELIEF: usize = 160;
const BYTES_PER_ATTEMPT: usize = 128;

/// The lowest comes first.
pub(super) type Priority = (u64, u64);

/// A game that lists its moves. A method that is interrupted can be called again.
pub(super) trait Arena {
    fn model(&self) -> &Rc<Model>;

    fn bdd(&mut self) -> &mut Manager;

    fn fit(&self) -> Fit;

    /// Works on what has to be known before the search, and tells whether any work is left.
    fn prepare(&mut self) -> Budgeted<bool>;

    /// Starts on a belief's moves. `parent` led to the belief, unless it starts a scope.
    fn enter(&mut self, belief: BeliefId, parent: Option<BeliefId>) -> Budgeted<()>;

    /// The priority of the next move, if one is left.
    fn peek(&mut self, belief: BeliefId) -> Budgeted<Option<Priority>>;

    /// The next move, unless it turns out to be useless.
    fn take(&mut self, belief: BeliefId) -> Budgeted<Option<Move>>;

    /// A belief that has been entered and not left, and that is won if this one is.
    fn easier(&mut self, _belief: BeliefId) -> Option<BeliefId> {
        None
    }

    /// The belief's moves are no longer needed.
    fn leave(&mut self, belief: BeliefId);

    fn win(&mut self, belief: BeliefId, won: &Move) -> Budgeted<()>;

    fn lose(&mut self, _belief: BeliefId) {}

    /// Works on showing that what the arena has presumed lost really is. `None` while work is left.
    fn confirm_losses(&mut self) -> Budgeted<Option<bool>> {
        Ok(Some(true))
    }

    /// A presumption has turned out wrong, so the search starts again without any.
    fn stop_presuming(&mut self) {}

    /// Some actions lead from `start` to `end`, which has won. This may give fewer moves that do as well,
    /// each with the belief in which it is made.
    fn shorten(
        &mut self,
        _start: BeliefId,
        _actions: &[ActionId],
        _end: BeliefId,
    ) -> Budgeted<Vec<(BeliefId, Move)>> {
        Ok(Vec::new())
    }

    /// Exactly the belief after a visible letter, unless the letter breaks a rule.
    fn after(
        &mut self,
        belief: BeliefId,
        letter: &[(PropositionId, bool)],
    ) -> Budgeted<Option<BeliefId>>;

    /// If the environment moves first: exactly the belief once it has shown an observation.
    fn observing(&mut self, belief: BeliefId, _seen: Observation) -> Budgeted<BeliefId> {
        Ok(belief)
    }

    /// Frees the nodes that neither this nor `roots` use.
    fn sweep(&mut self, roots: Vec<Bdd>);
}

pub(super) struct Move {
    /// The outputs that the move is known to set.
    pub(super) on: Vec<PropositionId>,
    /// The values that the other outputs may have. They all have the same effect if the play goes on.
    pub(super) outputs: Bdd,
    /// If the arena lists actions, the one that this is.
    pub(super) action: Option<ActionId>,
    /// The last branch also takes any observation that no branch has.
    pub(super) branches: Vec<Branch>,
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) observation: Observation,
    /// `None` if going on loses. In a move that has won, `None` means that the system stops.
    pub(super) next: Option<BeliefId>,
    /// The outputs with which the system may stop after this observation.
    pub(super) stops: Bdd,
}

pub(super) struct Win {
    pub(super) on: Vec<PropositionId>,
    pub(super) branches: Vec<Branch>,
    /// The most steps that the win takes.
    pub(super) steps: usize,
}

#[derive(Default)]
struct Belief {
    win: Option<Box<Win>>,
    is_lost: bool,
    /// Whether some scope is searching it.
    is_active: bool,
    has_moves: bool,
    /// The attempts that it has made and that have not failed, and those that wait on it.
    attempts: Vec<AttemptId>,
    waiting: Vec<AttemptId>,
    /// The depth of the scope that it starts, if it starts one.
    scope: Option<usize>,
    /// Otherwise, the belief and the move that led to it.
    parent: Option<(BeliefId, Option<ActionId>)>,
}

impl Belief {
    fn is_decided(&self) -> bool {
        self.win.is_some() || self.is_lost
    }
}

/// A move that is being tried.
struct Attempt {
    from: BeliefId,
    made: Move,
}

struct Scope {
    root: BeliefId,
    /// Among equals, the oldest comes first, which keeps strategies short.
    queue: BinaryHeap<Reverse<(Priority, u64, BeliefId)>>,
    /// Where its beliefs start in `active`.
    start: usize,
}

pub(super) struct Graph<A> {
    pub(super) arena: A,
    beliefs: Vec<Belief>,
    /// A place is reused once its attempt has ended. Reviewing an attempt needlessly does no harm.
    attempts: Vec<Option<Attempt>>,
    vacant: Vec<AttemptId>,
    /// The attempts to review.
    agenda: Vec<AttemptId>,
    scopes: Vec<Scope>,
    active: Vec<BeliefId>,
    /// The end of a path that has just won, and is yet to be shortened.
    found: Option<BeliefId>,
    clock: u64,
    claim: Claim,
}

impl<A: Arena> Graph<A> {
    pub(super) fn new(mut arena: A) -> Graph<A> {
        Graph {
            claim: arena.bdd().budget().claim(),
            arena,
            beliefs: Vec::new(),
            attempts: Vec::new(),
            vacant: Vec::new(),
            agenda: Vec::new(),
            scopes: Vec::new(),
            active: Vec::new(),
            found: None,
            clock: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.beliefs.len()
    }

    pub(super) fn win_of(&self, belief: BeliefId) -> Option<&Win> {
        self.beliefs.get(belief.index())?.win.as_deref()
    }

    pub(super) fn sweep_if_cluttered(&mut self) {
        if self.arena.bdd().is_due_for_sweep() {
            let mut roots = Vec::new();
            for Attempt { made, .. } in self.attempts.iter().flatten() {
                roots.extend(
                    made.branches
                        .iter()
                        .map(|branch| branch.stops)
                        .chain([made.outputs]),
                );
            }
            self.arena.sweep(roots);
        }
    }

    /// Does a little work on `root`, and tells whether any is left. If none is and `root` is not won, it is lost.
    pub(super) fn advance(&mut self, root: BeliefId) -> Budgeted<bool> {
        if self.search(root)? {
            return Ok(true);
        } else if self.win_of(root).is_some() {
            return Ok(false);
        }
        let confirmed = self.arena.confirm_losses()?;
        if confirmed == Some(false) {
            self.close_scopes(0);
            self.beliefs.fill_with(Belief::default);
            self.agenda.clear();
            self.found = None;
            self.arena.stop_presuming();
        }
        Ok(confirmed != Some(true))
    }

    fn search(&mut self, root: BeliefId) -> Budgeted<bool> {
        self.claim.budget().spend(6)?;
        self.know(root)?;
        if self.beliefs[root].is_decided() {
            return Ok(false);
        }
        if self.scopes.first().is_none_or(|scope| scope.root != root) {
            self.close_scopes(0);
            self.enter(root, None)?;
        } else if let Some(end) = self.found {
            self.shorten(end)?;
            self.found = None;
        } else if let Some(attempt) = self.agenda.pop() {
            self.review(attempt)
                .inspect_err(|_| self.agenda.push(attempt))?;
        } else if let Some(entry) = self.scopes.last_mut().and_then(|scope| scope.queue.pop()) {
            let depth = self.scopes.len() - 1;
            self.try_a_move(entry.0.2)
                .inspect_err(|_| self.scopes[depth].queue.push(entry))?;
        } else if let [_, .., stuck] = &self.scopes[..] {
            // Its beliefs stay active, as part of the scope around it.
            self.beliefs[stuck.root].scope = None;
            self.agenda.extend(&self.beliefs[stuck.root].waiting);
            self.scopes.pop();
        } else {
            // What is left forms a trap.
            self.beliefs[root].is_lost = true;
            return Ok(false);
        }
        Ok(true)
    }

    fn know(&mut self, belief: BeliefId) -> Budgeted<()> {
        let count = belief.index() + 1;
        if count > self.beliefs.len() {
            self.claim
                .grow(BYTES_PER_BELIEF * (count - self.beliefs.len()))?;
            self.beliefs.resize_with(count, Belief::default);
            self.claim.budget().report_count(count);
        }
        Ok(())
    }

    /// With no `parent`, the belief starts a scope.
    fn enter(
        &mut self,
        belief: BeliefId,
        parent: Option<(BeliefId, Option<ActionId>)>,
    ) -> Budgeted<()> {
        self.arena.enter(belief, parent.map(|parent| parent.0))?;
        let priority = self.arena.peek(belief)?;
        if parent.is_none() {
            self.beliefs[belief].scope = Some(self.scopes.len());
            self.scopes.push(Scope {
                root: belief,
                queue: BinaryHeap::new(),
                start: self.active.len(),
            });
        }
        self.beliefs[belief].is_active = true;
        self.beliefs[belief].parent = parent;
        self.active.push(belief);
        self.enqueue(belief, priority);
        Ok(())
    }

    fn enqueue(&mut self, belief: BeliefId, priority: Option<Priority>) {
        self.clock += 1;
        self.beliefs[belief].has_moves = priority.is_some();
        match (priority, self.scopes.last_mut()) {
            (Some(priority), Some(scope)) => {
                scope.queue.push(Reverse((priority, self.clock, belief)))
            }
            _ => self.lose_if_out_of_moves(belief),
        }
    }

    fn try_a_move(&mut self, from: BeliefId) -> Budgeted<()> {
        if self.beliefs[from].is_decided() {
            return Ok(());
        }
        if self.vacant.is_empty() {
            self.claim.grow(BYTES_PER_ATTEMPT)?;
            self.vacant.push(AttemptId::at(self.attempts.len()));
            self.attempts.push(None);
        }
        if self.arena.peek(from)?.is_some()
            && let Some(made) = self.arena.take(from)?
            && let Some(place) = self.vacant.pop()
        {
            self.attempts[place] = Some(Attempt { from, made });
            self.beliefs[from].attempts.push(place);
            self.agenda.push(place);
        }
        let priority = self.arena.peek(from)?;
        self.enqueue(from, priority);
        Ok(())
    }

    /// Decides an attempt if it can, and otherwise has it wait on a branch.
    fn review(&mut self, place: AttemptId) -> Budgeted<()> {
        let branches = self.attempts[place]
            .iter()
            .flat_map(|attempt| &attempt.made.branches);
        self.know(
            branches
                .filter_map(|branch| branch.next)
                .max()
                .unwrap_or(BeliefId::START),
        )?;
        let Some(Attempt { from, made }) = &self.attempts[place] else {
            return Ok(());
        };
        let (from, action) = (*from, made.action);
        // The outputs that stop in every branch that is lost, and in every branch that is not won.
        let (mut possible, mut sure) = (made.outputs, made.outputs);
        let mut open = Vec::new();
        for branch in &made.branches {
            match branch.next.filter(|&next| !self.beliefs[next].is_lost) {
                Some(next) if self.beliefs[next].win.is_some() => continue,
                Some(next) => open.push((next, branch.stops)),
                None => possible = self.arena.bdd().and(possible, branch.stops)?,
            }
            sure = self.arena.bdd().and(sure, branch.stops)?;
        }
        if possible == Bdd::FALSE {
            self.end(place);
            self.beliefs[from].attempts.retain(|&other| other != place);
            self.lose_if_out_of_moves(from);
            return Ok(());
        } else if sure != Bdd::FALSE {
            return self.win(place, sure);
        }
        // A branch that cannot stop has to be won. Otherwise it is not clear which branches have to be.
        if let Some(&needed) = open.iter().find(|branch| branch.1 == Bdd::FALSE) {
            open.clear();
            open.push(needed);
        }
        let going_on = made
            .branches
            .iter()
            .filter(|branch| branch.stops != made.outputs);
        let is_one_path = open.len() == 1 && going_on.count() == 1;
        for (next, _) in &mut open {
            if !self.beliefs[*next].is_active
                && let Some(easier) = self
                    .arena
                    .easier(*next)
                    .filter(|&easier| self.beliefs[easier].is_active)
            {
                self.claim.budget().count_if(Technique::Waiting, true);
                *next = easier;
            }
            if !self.beliefs[*next].waiting.contains(&place) {
                self.beliefs[*next].waiting.push(place);
            }
        }
        match open.iter().find(|branch| !self.beliefs[branch.0].is_active) {
            Some(&(next, _)) => self.enter(next, is_one_path.then_some((from, action))),
            None => Ok(()),
        }
    }

    /// An attempt wins with any of these `outputs`. It stops in as many branches as it can.
    fn win(&mut self, place: AttemptId, mut outputs: Bdd) -> Budgeted<()> {
        let Some(Attempt { from, made }) = &self.attempts[place] else {
            return Ok(());
        };
        let (from, mut branches) = (*from, made.branches.clone());
        for branch in &mut branches {
            let stopping = self.arena.bdd().and(outputs, branch.stops)?;
            if stopping != Bdd::FALSE {
                outputs = stopping;
                branch.next = None;
            }
        }
        self.record(
            from,
            Move {
                on: made.on.clone(),
                outputs,
                action: made.action,
                branches,
            },
        )?;
        self.found = Some(from);
        Ok(())
    }

    /// Wins the path to `end` by a shorter one, if the arena has one.
    fn shorten(&mut self, end: BeliefId) -> Budgeted<()> {
        let (mut start, mut actions) = (end, Vec::new());
        while let Some((from, Some(action))) = self.beliefs[start].parent
            && self.beliefs[from].is_active
            && actions.len() < self.active.len()
        {
            actions.push(action);
            start = from;
        }
        actions.reverse();
        if actions.len() > 1 {
            for (belief, made) in self.arena.shorten(start, &actions, end)?.into_iter().rev() {
                self.know(belief)?;
                if self.beliefs[belief].win.is_none() {
                    self.record(belief, made)?;
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, from: BeliefId, won: Move) -> Budgeted<()> {
        self.claim
            .grow(BYTES_PER_ATTEMPT + size_of_val(&*won.branches))?;
        self.arena.win(from, &won)?;
        let Move {
            mut on,
            outputs,
            branches,
            ..
        } = won;
        let others = self.arena.bdd().satisfy(outputs);
        on.extend(
            self.arena
                .model()
                .outputs_where(|place| others.contains(&(place as u32, true))),
        );
        let later = branches
            .iter()
            .filter_map(|branch| Some(self.win_of(branch.next?)?.steps));
        let steps = 1 + later.max().unwrap_or(0);
        self.beliefs[from].win = Some(Box::new(Win {
            on,
            branches,
            steps,
        }));
        self.settle(from);
        Ok(())
    }

    fn lose_if_out_of_moves(&mut self, belief: BeliefId) {
        let own = &mut self.beliefs[belief];
        if !own.has_moves && own.attempts.is_empty() {
            own.is_lost = true;
            self.arena.lose(belief);
            self.settle(belief);
        }
    }

    fn end(&mut self, attempt: AttemptId) {
        self.attempts[attempt] = None;
        self.vacant.push(attempt);
    }

    /// A belief has been decided, so any scope that it started is over.
    fn settle(&mut self, belief: BeliefId) {
        self.deactivate(belief);
        if let Some(depth) = self.beliefs[belief].scope {
            self.close_scopes(depth);
        }
    }

    /// What waited on the belief is reviewed, and will enter it afresh if it is still open.
    fn deactivate(&mut self, belief: BeliefId) {
        if std::mem::take(&mut self.beliefs[belief].is_active) {
            for attempt in std::mem::take(&mut self.beliefs[belief].attempts) {
                self.end(attempt);
            }
            self.agenda
                .extend(std::mem::take(&mut self.beliefs[belief].waiting));
            self.arena.leave(belief);
        }
    }

    /// Ends the scopes from this depth on.
    fn close_scopes(&mut self, depth: usize) {
        let Some(start) = self.scopes.get(depth).map(|scope| scope.start) else {
            return;
        };
        for scope in self.scopes.drain(depth..) {
            self.beliefs[scope.root].scope = None;
        }
        for belief in self.active.split_off(start) {
            self.deactivate(belief);
        }
    }
}
