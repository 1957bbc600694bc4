//! The edges between the drawn beliefs.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::description::Owner;
use super::labelled_dfa::LabelledDfa;
use super::{Edge, Inspected, Inspector, StateDescription};
use crate::automata::State;
use crate::bdd::Bdd;
use crate::budget::Budgeted;

use super::strategy::BoundTransition;
use crate::variable::{Cube, Role};
use crate::vocabulary::{Letters, VISIBLE, literals};

/// How many letters are followed one by one from a belief: at least, and at most if many edges are asked for.
/// If a belief has more letters, its edges show single moves.
const MIN_LETTERS: usize = 64;
const MAX_LETTERS: usize = 1024;
const MAX_OBSERVATIONS: usize = 24;
const EDGE_ALLOWANCE: u64 = 15_000_000;

/// Letters that all lead the DFA to the same states, with one of them as an example.
struct Class {
    members: Option<Vec<State>>,
    letters: Bdd,
    example: Vec<bool>,
}

impl LabelledDfa {
    /// Where some states can go when only `given` is known, each with the visible letters that allow it.
    pub(super) fn reach(
        &mut self,
        members: &[State],
        given: &[(usize, bool)],
    ) -> Budgeted<Vec<(State, Bdd)>> {
        let mut reach: IndexMap<State, Bdd> = IndexMap::new();
        for &state in members {
            for &(next, guard) in self.guards(state, given)?.iter() {
                let (visible, known) = (
                    self.letters.erase_role(guard, Role::Hidden)?,
                    reach.entry(next).or_insert(Bdd::FALSE),
                );
                *known = self.letters.bdd.or(*known, visible)?;
            }
        }
        let mut reach: Vec<_> = reach.into_iter().collect();
        reach.sort_unstable();
        Ok(reach)
    }

    /// Splits the letters of `among` into at most `limit` classes, by the belief that they lead to.
    /// The flag says whether the classes cover them all.
    fn classes(
        &mut self,
        members: &[State],
        given: &[(usize, bool)],
        among: Bdd,
        limit: usize,
    ) -> Budgeted<(Vec<Class>, bool)> {
        let (reach, fixed) = (self.reach(members, given)?, self.letters.cube(given)?);
        let (mut left, mut classes) = (self.letters.bdd.and(among, fixed)?, Vec::new());
        while classes.len() < limit
            && let Some(example) = self.letters.example(left)
        {
            let (mut letters, mut members) = (left, Vec::new());
            for &(next, allowing) in &reach {
                letters = if self.letters.holds(allowing, &example) {
                    members.push(next);
                    self.letters.bdd.and(letters, allowing)?
                } else {
                    self.letters.bdd.and_not(letters, allowing)?
                };
            }
            left = self.letters.bdd.and_not(left, letters)?;
            classes.push(Class {
                members: Some(members),
                letters,
                example,
            });
        }
        Ok((classes, left == Bdd::FALSE))
    }

    /// Three sets of visible letters for a belief: those that get an edge, those about which an
    /// exact label must be right, and the admissible ones.
    fn scope(&mut self, members: &[State], is_whole: bool) -> Budgeted<[Bdd; 3]> {
        let (admissible, valid) = (
            self.admissible_for_any(members)?,
            self.letters.valid_for(VISIBLE)?,
        );
        Ok(match self.folds && !is_whole {
            true if admissible != Bdd::FALSE => [admissible, valid, admissible],
            _ => [Bdd::TRUE, Bdd::TRUE, admissible],
        })
    }
}

impl Inspector {
    /// Some states of the DFA, as a belief.
    pub fn describe_set(&mut self, states: &[State]) -> Budgeted<StateDescription> {
        let cases = self.cases(states)?;
        let labelled = self.labelled()?;
        let members: Vec<State> = states
            .iter()
            .copied()
            .filter(|&state| !labelled.dfa.is_won(state))
            .collect();
        Ok(StateDescription {
            accepting: members.iter().all(|&state| labelled.dfa.accepting[state]),
            sink: members.iter().all(|&state| labelled.dfa.is_sink(state)),
            is_broken: states.iter().all(|&state| labelled.is_broken(state)),
            unbroken_members: members
                .iter()
                .copied()
                .filter(|&state| !labelled.is_broken(state))
                .collect(),

            or_won: members.len() < states.len(),
            members,
            cases,
            ..StateDescription::default()
        })
    }

    /// Where the sets of letters on a belief's edges are kept.
    fn owner_of(&mut self, belief: usize) -> Budgeted<Owner> {
        if self.drawn.all[belief].members.is_some() {
            return Ok(Owner::Dfa);
        }
        let alphabet = self.referee()?.alphabet().clone();
        self.owner(&alphabet)
    }

    /// The three sets of [`LabelledDfa::scope`] for the letters of a belief that set some `outputs`, and
    /// whether labels may take the inadmissible letters for granted.
    fn scope(&mut self, belief: usize, outputs: &Cube) -> Budgeted<([Bdd; 3], bool)> {
        let (owner, is_whole) = (self.owner_of(belief)?, self.is_whole);
        let ([mut drawn, care, mut admissible], folds) =
            match self.drawn.all[belief].members.clone() {
                Some(members) => (
                    self.labelled()?.scope(&members, is_whole)?,
                    self.labelled()?.folds && !is_whole,
                ),
                None => (
                    [
                        Bdd::TRUE,
                        self.letters(owner)?.valid_for(VISIBLE)?,
                        Bdd::TRUE,
                    ],
                    true,
                ),
            };
        // The DFA's states may have forgotten what rules an observation out.
        if self.drawn.all[belief].outlook.is_some() {
            let mut referee = self
                .referee
                .take()
                .expect("a drawn belief comes from the referee");
            let situation = self.drawn.all[belief].situation.clone();
            let possible = self
                .letters(owner)
                .and_then(|letters| referee.possible_letters(&situation, outputs, letters));
            self.referee = Some(referee);
            let bdd = &mut self.letters(owner)?.bdd;
            let possible = bdd.and_all(&[possible?, admissible, care])?;
            if possible != Bdd::FALSE {
                (drawn, admissible) = (if folds { possible } else { drawn }, possible);
            }
        }
        // A move that breaks an invariant is shown if it has been made.
        let letters = self.letters(owner)?;
        let chosen = letters.cube(outputs)?;
        Ok(match letters.meet(drawn, chosen)? {
            true => ([drawn, care, admissible], folds),
            false => ([Bdd::TRUE, Bdd::TRUE, admissible], false),
        })
    }

    /// At most `limit` classes of the letters `among` on which `given` holds, and whether those are all.
    fn classes(
        &mut self,
        belief: usize,
        given: &Cube,
        among: Bdd,
        limit: usize,
    ) -> Budgeted<(Vec<Class>, bool)> {
        if let Some(members) = self.drawn.all[belief].members.clone() {
            return self.labelled()?.classes(&members, given, among, limit);
        }
        let owner = self.owner_of(belief)?;
        let letters = self.letters(owner)?;
        let fixed = letters.cube(given)?;
        let all = letters.bdd.and(among, fixed)?;
        let class = letters.example(all).map(|example| Class {
            members: None,
            letters: all,
            example,
        });
        Ok((Vec::from_iter(class), true))
    }

    /// The beliefs that the letters of a class lead to, each with its letters. Of the letters that have to be
    /// followed one by one, this takes as many as `left` allows, and it tells whether those were all.
    fn destinations(
        &mut self,
        belief: usize,
        class: &Class,
        left: &mut usize,
    ) -> Budgeted<(IndexMap<usize, Bdd>, bool)> {
        let (owner, has_board) = (
            self.owner_of(belief)?,
            self.has_board(class.members.as_deref())?,
        );
        let (mut rest, mut found) = (class.letters, IndexMap::new());
        while let Some(example) = self
            .letters(owner)?
            .example(rest)
            .filter(|_| *left > 0 || !has_board)
        {
            let visible = literals(&self.spec, &example, VISIBLE);
            let taken = if has_board {
                self.letters(owner)?.cube(&visible)?
            } else {
                rest
            };
            let to = self.belief_after(belief, visible, class.members.clone())?;
            let (bdd, known) = (
                &mut self.letters(owner)?.bdd,
                found.entry(to).or_insert(Bdd::FALSE),
            );
            (*known, rest) = (bdd.or(*known, taken)?, bdd.and_not(rest, taken)?);
            *left -= usize::from(has_board);
        }
        Ok((found, rest == Bdd::FALSE))
    }

    /// The edges of a belief on which `given` holds, and whether those are all. Any `outputs` are
    /// fixed too, and left out of the labels.
    fn split(
        &mut self,
        belief: usize,
        given: &Cube,
        outputs: &Cube,
        limit: usize,
    ) -> Budgeted<(Vec<Edge>, bool)> {
        let (owner, ([drawn, care, admissible], folds)) =
            (self.owner_of(belief)?, self.scope(belief, outputs)?);
        let chosen = self.letters(owner)?.cube(outputs)?;
        let told = |letters: &mut Letters, set| match outputs[..] {
            [] => Ok(set),
            _ => {
                let within = letters.bdd.and(set, chosen)?;
                letters.erase_role(within, Role::Output)
            }
        };
        let (classes, mut is_complete) =
            self.classes(belief, &[&given[..], outputs].concat(), drawn, limit)?;
        let (mut edges, mut left) = (Vec::new(), limit.clamp(MIN_LETTERS, MAX_LETTERS));
        for class in classes {
            let (destinations, is_all) = self.destinations(belief, &class, &mut left)?;
            is_complete &= is_all;
            let set = (!outputs.is_empty())
                .then(|| self.vocabulary().case(&class.example, &[Role::Output]));
            let letters = self.letters(owner)?;
            for (to, guard) in destinations {
                let edge = Edge::new(to, owner, told(letters, guard)?, told(letters, care)?);
                edges.push(Edge {
                    is_broken: !letters.meet(guard, admissible)?,
                    admissible: if folds {
                        told(letters, admissible)?
                    } else {
                        edge.care
                    },
                    outputs: set.clone(),
                    ..edge
                });
            }
        }
        Ok((edges, is_complete))
    }

    /// About `limit` edges of a belief, and whether those are all. If its letters are too many to follow,
    /// the edges are those of a few moves.
    fn some_edges(&mut self, belief: usize, limit: usize) -> Budgeted<(Vec<Edge>, bool)> {
        let (owner, none) = (self.owner_of(belief)?, Cube::new());
        let ([drawn, ..], _) = self.scope(belief, &none)?;
        let (classes, _) = self.classes(belief, &none, drawn, limit)?;
        let visible = self.spec.propositions.len() - self.spec.with_role(Role::Hidden).count();
        let mut followed = 0.0;
        for class in &classes {
            if self.has_board(class.members.as_deref())? {
                followed +=
                    (self.letters(owner)?.bdd.log_density(class.letters)? + visible as f64).exp2();
            }
        }
        if followed.round() <= limit.clamp(MIN_LETTERS, MAX_LETTERS) as f64
            || self.spec.with_role(Role::Output).next().is_none()
        {
            return self.split(belief, &none, &none, limit);
        }
        let (mut edges, mut pending, mut untried) =
            (Vec::new(), VecDeque::from(classes), Bdd::TRUE);
        while let Some(class) = pending
            .pop_front()
            .filter(|_| edges.len() < limit.min(MIN_LETTERS))
        {
            let letters = self.letters(owner)?;
            let rest = letters.bdd.and(class.letters, untried)?;
            if let Some(example) = letters.example(rest) {
                let outputs = literals(&self.spec, &example, &[Role::Output]);
                let letters = self.letters(owner)?;
                let tried = letters.cube(&outputs)?;
                untried = letters.bdd.and_not(untried, tried)?;
                edges.extend(self.split(belief, &none, &outputs, MAX_OBSERVATIONS)?.0);
                pending.push_back(class);
            }
        }
        Ok((edges, false))
    }

    /// The edges that the strategy takes from a belief, each with its outputs.
    pub fn strategy_moves(&mut self, belief: usize) -> Inspected<Vec<Edge>> {
        let Some(state) = self.drawn.all[belief].situation.plan() else {
            return Ok(Vec::new());
        };
        if let Some((_, known)) = self.drawn.all[belief]
            .moves
            .as_ref()
            .filter(|known| known.0 == state)
        {
            return Ok(known.clone());
        }
        let mut moves: Vec<Edge> = Vec::new();
        for BoundTransition { when, set, .. } in self.moves(state)? {
            for edge in self.split(belief, &when, &set, MAX_OBSERVATIONS)?.0 {
                match moves
                    .iter_mut()
                    .find(|known| (known.to, &known.outputs) == (edge.to, &edge.outputs))
                {
                    Some(known) => {
                        known.guard = self.letters(edge.owner)?.bdd.or(known.guard, edge.guard)?;
                        known.is_broken &= edge.is_broken;
                    }
                    None => moves.push(Edge {
                        is_strategy: true,
                        ..edge
                    }),
                }
            }
        }
        self.drawn.all[belief].moves = Some((state, moves.clone()));
        Ok(moves)
    }

    /// The edges that leave a belief when the system sets the outputs of `letter`.
    pub fn answers(&mut self, belief: usize, letter: &[bool]) -> Inspected<(Vec<Edge>, bool)> {
        let outputs = literals(&self.spec, letter, &[Role::Output]);
        Ok(self.split(belief, &Cube::new(), &outputs, MAX_OBSERVATIONS)?)
    }

    pub(super) fn belief_edges(
        &mut self,
        belief: usize,
        limit: usize,
    ) -> Inspected<(Vec<Edge>, bool)> {
        let taken = self.strategy_moves(belief)?;
        let found = self
            .budget
            .clone()
            .within(EDGE_ALLOWANCE, || self.some_edges(belief, limit))?;
        let (mut edges, is_complete) = found.unwrap_or_default();
        for edge in &mut edges {
            let is_same = |own: &Edge| {
                own.to == edge.to && (edge.outputs.is_none() || edge.outputs == own.outputs)
            };
            edge.is_strategy = taken.iter().any(is_same);
        }
        Ok((edges, is_complete))
    }
}
