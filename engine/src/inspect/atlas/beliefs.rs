//! Beliefs, exactly as one would work them out by hand from the DFA: the accepting sink is a member
//! like any other.

use indexmap::{IndexMap, IndexSet};

use super::chart::Chart;
use super::{Arrow, Atlas, Construction, Home, Portrait, Seen, Standing};
use crate::automata::State;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::inspect::Stage;
use crate::spec::{Cube, Role};
use crate::strategy::Binding;
use crate::vocabulary::{VISIBLE, literals};

const MAX_LISTED_MEMBERS: usize = 6;
const MAX_OBSERVATIONS: usize = 24;
const EDGE_ALLOWANCE: u64 = 15_000_000;
const SEARCH_ALLOWANCE: u64 = 4_000_000;

#[derive(Default)]
pub(super) struct BeliefChart {
    notes: IndexMap<Vec<State>, Notes>,
}

#[derive(Default)]
struct Notes {
    /// The belief and the letter that first led here.
    origin: Option<(usize, Cube)>,
    /// The state that the strategy is in when it holds this belief, if it does and plays on.
    strategy_state: Option<usize>,
    standing: Option<Option<Standing>>,
}

/// Letters that all lead to one belief, with one of them as an example.
struct Class {
    members: Vec<State>,
    letters: Bdd,
    example: Vec<bool>,
}

impl BeliefChart {
    pub(super) fn len(&self) -> usize {
        self.notes.len()
    }

    pub(super) fn members(&self, belief: usize) -> &[State] {
        self.notes
            .get_index(belief)
            .map_or(&[], |(members, _)| members)
    }

    fn add(&mut self, members: Vec<State>, origin: Option<(usize, Cube)>) -> usize {
        let entry = self.notes.entry(members);
        let id = entry.index();
        entry.or_insert(Notes {
            origin,
            ..Notes::default()
        });
        id
    }

    /// Letters that lead to a belief.
    fn word(&self, belief: usize) -> Vec<Cube> {
        let origin = |belief: usize| self.notes[belief].origin.as_ref();
        let steps = std::iter::successors(origin(belief), |(before, _)| origin(*before));
        let mut word: Vec<_> = steps.map(|(_, letter)| letter.clone()).collect();
        word.reverse();
        word
    }
}

impl Chart {
    /// Where some states can go when only `given` is known, each with the visible letters that allow it.
    fn reach(&mut self, members: &[State], given: &[(usize, bool)]) -> Budgeted<Vec<(State, Bdd)>> {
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

    /// Splits the letters of `among` by the belief that they lead to. The answer says whether that is all.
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
                members,
                letters,
                example,
            });
        }
        Ok((classes, left == Bdd::FALSE))
    }

    /// The letters that a belief's edges are drawn for, those about which an exact label is right,
    /// and those that are fair.
    fn scope(&mut self, members: &[State], is_whole: bool) -> Budgeted<[Bdd; 3]> {
        let (fair, valid) = (
            self.fair_for_any(members)?,
            self.letters.valid_for(VISIBLE)?,
        );
        Ok(match self.folds && !is_whole {
            true if fair != Bdd::FALSE => [fair, valid, fair],
            _ => [Bdd::TRUE, Bdd::TRUE, fair],
        })
    }
}

impl Atlas {
    pub(super) fn follow_beliefs(&mut self, letters: &[Vec<bool>]) -> Budgeted<Vec<usize>> {
        self.chart()?;
        let mut beliefs = vec![self.beliefs.add(vec![0], None)];
        for letter in letters {
            let (before, visible) = (
                beliefs[beliefs.len() - 1],
                literals(&self.inspector.spec, letter, VISIBLE),
            );
            let members = self.beliefs.members(before).to_vec();
            let reach = self.chart()?.reach(&members, &visible)?.into_iter();
            let after = reach
                .filter(|&(_, allowing)| self.allows(allowing, letter))
                .map(|edge| edge.0)
                .collect();
            beliefs.push(self.beliefs.add(after, Some((before, visible))));
        }
        for (&belief, state) in beliefs
            .iter()
            .zip(self.follow_strategy(letters).unwrap_or_default())
        {
            let notes = &mut self.beliefs.notes[belief];
            notes.strategy_state = state.or(notes.strategy_state);
        }
        Ok(beliefs)
    }

    fn allows(&mut self, set: Bdd, letter: &[bool]) -> bool {
        self.chart()
            .is_ok_and(|chart| chart.letters.holds(set, letter))
    }

    pub(super) fn belief_portrait(&mut self, belief: usize) -> Budgeted<Portrait> {
        let members = self.beliefs.members(belief).to_vec();
        Ok(Portrait {
            initial: belief == 0,
            ..self.set_portrait(&members)?
        })
    }

    /// Some states of the DFA, as a belief.
    pub fn set_portrait(&mut self, states: &[State]) -> Budgeted<Portrait> {
        let (cases, or_accepted) = self.cases(states)?;
        let chart = self.chart()?;
        let members: Vec<State> = states
            .iter()
            .copied()
            .filter(|&state| !chart.dfa.is_won(state))
            .collect();
        Ok(Portrait {
            accepting: members.iter().all(|&state| chart.dfa.accepting[state]),
            sink: members.iter().all(|&state| chart.dfa.is_sink(state)),
            is_broken: states.iter().all(|&state| chart.is_broken(state)),
            broken_members: members
                .iter()
                .filter(|&&state| chart.is_broken(state))
                .count(),
            has_failed: members
                .iter()
                .any(|&state| chart.is_broken(state) && !chart.dfa.accepting[state]),
            or_accepted,
            or_won: members.len() < states.len(),
            members,
            cases,
            ..Portrait::default()
        })
    }

    pub(super) fn belief_standing(&mut self, belief: usize) -> Seen<Option<Standing>> {
        if let Some(known) = self.beliefs.notes[belief].standing {
            return Ok(known);
        }
        let (dfa, mut members) = (
            self.chart()?.dfa.clone(),
            self.beliefs.members(belief).to_vec(),
        );
        members.retain(|&state| !dfa.is_won(state));
        let planned = match self.beliefs.notes[belief].strategy_state {
            Some(state) => self.standing(Stage::Strategy, state)?,
            None => None,
        };
        let standing = if members.iter().all(|&state| dfa.accepting[state]) {
            Some(Standing::WinsIn(0))
        } else if let Some(rank) = self.inspector.rank(Stage::Beliefs, &members) {
            Some(rank.map_or(Standing::Loses, Standing::WinsIn))
        } else if planned.is_some() {
            planned
        } else {
            self.searched_standing(belief)?
        };
        self.beliefs.notes[belief].standing = Some(standing);
        Ok(standing)
    }

    fn searched_standing(&mut self, belief: usize) -> Budgeted<Option<Standing>> {
        let (word, budget) = (self.beliefs.word(belief), self.inspector.budget.clone());
        budget.within(SEARCH_ALLOWANCE, || {
            let knowledge = self.inspector.knowledge()?;
            let mut known = knowledge.initial();
            for letter in &word {
                known = knowledge.after(known, letter)?;
            }
            Ok(knowledge
                .steps_to_win(known)?
                .map_or(Standing::Loses, Standing::WinsWithin))
        })
    }

    /// The edges of a belief on which `given` holds. With `outputs`, those are fixed and left unsaid.
    fn split(
        &mut self,
        belief: usize,
        given: &[(usize, bool)],
        outputs: &[(usize, bool)],
        limit: usize,
    ) -> Budgeted<(Vec<Arrow>, bool)> {
        let (members, is_whole) = (self.beliefs.members(belief).to_vec(), self.is_whole);
        let chart = self.chart()?;
        let ([drawn, care, fair], folds) =
            (chart.scope(&members, is_whole)?, chart.folds && !is_whole);
        let chosen = chart.letters.cube(outputs)?;
        let told = |chart: &mut Chart, set| match outputs {
            [] => Ok(set),
            _ => {
                let within = chart.letters.bdd.and(set, chosen)?;
                chart.letters.erase_role(within, Role::Output)
            }
        };
        // A move that breaks an invariant is shown if it has been made.
        let (drawn, care, folds) = match chart.letters.meet(drawn, chosen)? {
            true => (drawn, care, folds),
            false => (Bdd::TRUE, Bdd::TRUE, false),
        };
        let (classes, is_complete) =
            chart.classes(&members, &[given, outputs].concat(), drawn, limit)?;
        let mut arrows = Vec::new();
        for Class {
            members,
            letters,
            example,
        } in classes
        {
            let to = self.beliefs.add(
                members,
                Some((belief, literals(&self.inspector.spec, &example, VISIBLE))),
            );
            let outputs =
                (!outputs.is_empty()).then(|| self.vocabulary.case(&example, &[Role::Output]));
            let chart = self.chart()?;
            let arrow = Arrow::new(to, Home::Chart, told(chart, letters)?, told(chart, care)?);
            arrows.push(Arrow {
                is_broken: !chart.letters.meet(letters, fair)?,
                fair: if folds {
                    told(chart, fair)?
                } else {
                    arrow.care
                },
                outputs,
                ..arrow
            });
        }
        Ok((arrows, is_complete))
    }

    /// The edges that the strategy takes from a belief, each with its outputs.
    pub fn strategy_moves(&mut self, belief: usize) -> Seen<Vec<Arrow>> {
        let (spec, notes) = (&self.inspector.spec, &self.beliefs.notes[belief]);
        let Some((strategy, state)) = self.inspector.strategy.as_ref().zip(notes.strategy_state)
        else {
            return Ok(Vec::new());
        };
        let binding = Binding::new(spec, strategy).map_err(|_| crate::inspect::NO_STRATEGY)?;
        let edges = strategy.states.get(state).into_iter().flatten();
        let edges: Vec<_> = edges
            .map(|edge| (binding.when(edge), binding.set(edge), edge.to))
            .collect();
        let mut moves: Vec<Arrow> = Vec::new();
        for (when, set, next) in edges {
            for arrow in self.split(belief, &when, &set, MAX_OBSERVATIONS)?.0 {
                let notes = &mut self.beliefs.notes[arrow.to];
                notes.strategy_state = notes.strategy_state.or(next);
                match moves
                    .iter_mut()
                    .find(|known| (known.to, &known.outputs) == (arrow.to, &arrow.outputs))
                {
                    Some(known) => {
                        known.guard = self.chart()?.letters.bdd.or(known.guard, arrow.guard)?;
                        known.is_broken &= arrow.is_broken;
                    }
                    None => moves.push(Arrow {
                        is_strategy: true,
                        ..arrow
                    }),
                }
            }
        }
        Ok(moves)
    }

    /// The edges that leave a belief when the system sets the outputs of `letter`.
    pub fn answers(&mut self, belief: usize, letter: &[bool]) -> Seen<(Vec<Arrow>, bool)> {
        let outputs = literals(&self.inspector.spec, letter, &[Role::Output]);
        Ok(self.split(belief, &[], &outputs, MAX_OBSERVATIONS)?)
    }

    pub(super) fn belief_arrows(
        &mut self,
        belief: usize,
        limit: usize,
    ) -> Seen<(Vec<Arrow>, bool)> {
        let taken: IndexSet<usize> = self
            .strategy_moves(belief)?
            .iter()
            .map(|arrow| arrow.to)
            .collect();
        let budget = self.inspector.budget.clone();
        let split = budget.within(EDGE_ALLOWANCE, || self.split(belief, &[], &[], limit))?;
        let (mut arrows, is_complete) = split.unwrap_or_default();
        arrows
            .iter_mut()
            .for_each(|arrow| arrow.is_strategy = taken.contains(&arrow.to));
        Ok((arrows, is_complete))
    }

    /// How a belief grows under the outputs of `letter`, and splits again.
    pub fn construction(&mut self, belief: usize, letter: &[bool]) -> Seen<Construction> {
        let (split, is_complete) = self.answers(belief, letter)?;
        let outputs = literals(&self.inspector.spec, letter, &[Role::Output]);
        let (members, chart) = (self.beliefs.members(belief).to_vec(), self.chart()?);
        let mut reached = |states: &[State]| -> Budgeted<Vec<State>> {
            Ok(chart
                .reach(states, &outputs)?
                .into_iter()
                .map(|edge| edge.0)
                .collect())
        };
        let mut successors = Vec::new();
        for &member in members.iter().take(MAX_LISTED_MEMBERS) {
            successors.push((member, reached(&[member])?));
        }
        Ok(Construction {
            union: reached(&members)?,
            successors,
            split,
            is_complete,
        })
    }
}
