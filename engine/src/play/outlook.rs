//! The worlds that are really possible. Boards, counts and sentences, in plays and in drawings, all
//! come from here.
//!
//! A history that has broken an assumption, or is bound to, is in no world.

use super::{Outlook, Position, Possible, Referee, Situation, Space};
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::search::{BeliefId, Fate};
use crate::variable::{Cube, Role};
use crate::vocabulary::{Case, Style, Tense};

const MAX_CASES: usize = 64;
/// The most worlds that are followed one by one.
const MAX_FOLLOWED: usize = 64;
const MAX_LOOKAHEAD: usize = 64;
const FORESIGHT_ALLOWANCE: u64 = 400_000;
const ALLOWANCE: u64 = 10_000_000;
/// The most situations in all the states of a strategy together.
const MAX_SITUATIONS: usize = 600;

/// Sets of values of the inputs in one step.
#[derive(Clone, Copy)]
pub(super) struct Worlds {
    /// On the histories that keep the assumptions.
    assumed: Bdd,
    /// On those among them that are not yet won.
    pub(super) open: Bdd,
    may_have_won: bool,
}

fn is_telling(outlook: &Outlook) -> bool {
    let mut both = outlook.assumed.iter().chain(&outlook.open);
    both.any(|possible| possible.cases != [Case::new()] || !possible.facts.is_empty())
}

impl Referee {
    /// Whether some continuation of some history keeps the assumptions.
    fn can_be_kept(&mut self, mut belief: BeliefId) -> Budgeted<bool> {
        let mut seen = Vec::new();
        while self.assumed.may_stop(belief) && seen.len() < MAX_LOOKAHEAD {
            if seen.contains(&belief) {
                return Ok(false);
            }
            seen.push(belief);
            belief = self.assumed.after(belief, &[])?;
        }
        Ok(true)
    }

    /// The letters of a step that keep the assumptions, with `given` among them.
    fn kept(&mut self, belief: BeliefId, given: &[(usize, bool)]) -> Budgeted<Bdd> {
        let mut kept = self.letters_in(Space::Assumed, belief, given, Fate::Unsettled)?;
        // Where the trace cannot end, the assumptions ask for more, which may be impossible.
        let unfinished = self.letters_in(Space::Assumed, belief, given, Fate::Accepted)?;
        let finished = self.letters.bdd.and_not(kept, unfinished)?;
        let finished = self.letters.keep(finished, &self.state.hidden)?;
        let doubtful = self.letters.bdd.and_not(kept, finished)?;
        let doubtful = self
            .letters
            .valuations(doubtful, &self.state.hidden, MAX_FOLLOWED)?;
        for world in doubtful.unwrap_or_default() {
            let next = self.assumed.after(belief, &[given, &world].concat())?;
            if !self.can_be_kept(next)? {
                let doomed = self.letters.cube(&world)?;
                kept = self.letters.bdd.and_not(kept, doomed)?;
            }
        }
        Ok(kept)
    }

    fn past(&mut self, before: Position, visible: &Cube) -> Budgeted<Worlds> {
        let (kept, seen) = (
            self.kept(before.assumed, visible)?,
            self.letters.cube(visible)?,
        );
        let open = self.letters_in(
            Space::WithoutRules,
            before.without_rules,
            visible,
            Fate::Unsettled,
        )?;
        let assumed = self.letters.bdd.and(kept, seen)?;
        let open = self.letters.bdd.and(open, assumed)?;
        Ok(Worlds {
            assumed,
            open,
            may_have_won: open != assumed,
        })
    }

    fn future(&mut self, situation: &Situation) -> Budgeted<Worlds> {
        let assumed = self.kept(situation.now.assumed, &[])?;
        let all_open = Worlds {
            assumed,
            open: assumed,
            may_have_won: false,
        };
        let Some((before, visible)) = &situation.last else {
            return Ok(all_open);
        };
        let past = self.past(*before, visible)?;
        if !past.may_have_won {
            return Ok(all_open);
        }
        // Following the open worlds also finds those that are about to be won whatever the system
        // does. The game's own belief cannot tell these from the histories that are won already.
        let followed = self
            .letters
            .valuations(past.open, &self.state.hidden, MAX_FOLLOWED)?;
        let mut open = Bdd::FALSE;
        match followed.filter(|_| !self.state.hidden.is_empty()) {
            Some(worlds) => {
                for world in worlds {
                    let belief = self
                        .assumed
                        .after(before.assumed, &[&visible[..], &world].concat())?;
                    let next = self.letters_in(Space::Assumed, belief, &[], Fate::Unsettled)?;
                    open = self.letters.bdd.or(open, next)?;
                }
            }
            None => {
                let belief = situation.now.without_rules;
                open = self.letters_in(Space::WithoutRules, belief, &[], Fate::Unsettled)?;
            }
        }
        Ok(Worlds {
            assumed,
            open: self.letters.bdd.and(open, assumed)?,
            may_have_won: true,
        })
    }

    /// Before the first step there is only the future.
    pub(super) fn worlds(&mut self, situation: &Situation, tense: Tense) -> Budgeted<Worlds> {
        let worlds = match &situation.last {
            Some((before, visible)) if tense == Tense::Past => self.past(*before, visible)?,
            _ => self.future(situation)?,
        };
        let now = situation.now;
        // A broken rule loses in every history, whatever goal has been met.
        if self
            .rules
            .as_ref()
            .zip(now.rules)
            .is_some_and(|(rules, belief)| rules.is_settled(belief))
        {
            return Ok(Worlds {
                open: worlds.assumed,
                may_have_won: false,
                ..worlds
            });
        }
        // A history that has won may be in the same world as one that has not, and then the worlds do not show it.
        let achieved = self
            .achieved
            .as_ref()
            .zip(now.achieved)
            .filter(|_| situation.last.is_some());
        let has_achieved = achieved.is_some_and(|(monitor, belief)| !monitor.may_stop(belief));
        Ok(Worlds {
            may_have_won: worlds.may_have_won || has_achieved,
            ..worlds
        })
    }

    fn possible(&mut self, set: Bdd) -> Budgeted<Option<Possible>> {
        let (letters, vocabulary) = (&mut self.letters, &self.vocabulary);
        let (hidden, observable) = (
            vocabulary.with_role(Role::Hidden),
            vocabulary.with_role(Role::Observable),
        );
        let valid = letters.valid_for(&[Role::Hidden, Role::Observable])?;
        let set = letters.bdd.and(set, valid)?;
        let inputs = letters.keep(set, &[&hidden[..], &observable].concat())?;
        if inputs == Bdd::FALSE {
            return Ok(None);
        }
        let has_state = !self.state.hidden.is_empty();
        let told = if has_state {
            &self.state.hidden
        } else {
            &hidden
        };
        let (worlds, valid) = (
            letters.keep(inputs, told)?,
            letters.valid_for(&[Role::Hidden])?,
        );
        let label = letters.cover(worlds, valid, MAX_CASES, Style::Plain)?;
        Ok(Some(Possible {
            facts: letters.facts(inputs, &|_, _| true)?,
            count: letters.count(worlds, told)?.filter(|_| has_state),
            is_cut: label.is_cut,
            cases: label.into_cases(),
        }))
    }

    /// What may hold in any of some situations, once the observables `seen` of that step are known.
    pub(super) fn outlook_in(
        &mut self,
        situations: &[Situation],
        tense: Tense,
        seen: &Cube,
    ) -> Budgeted<Outlook> {
        let (mut assumed, mut open, mut may_have_won) = (Bdd::FALSE, Bdd::FALSE, false);
        for situation in situations {
            let worlds = self.worlds(situation, tense)?;
            assumed = self.letters.bdd.or(assumed, worlds.assumed)?;
            open = self.letters.bdd.or(open, worlds.open)?;
            may_have_won |= worlds.may_have_won;
        }
        if !seen.is_empty() {
            let seen = self.letters.cube(seen)?;
            assumed = self.letters.bdd.and(assumed, seen)?;
            assumed = self.with_legal_outputs(assumed)?;
            open = self.letters.bdd.and(open, assumed)?;
        }
        let is_start = situations.iter().all(|situation| situation.last.is_none());
        let possible = self.possible(assumed)?;
        Ok(Outlook {
            tense: if is_start { Tense::Future } else { tense },
            state: self.state.clone(),
            open: if open == assumed {
                possible.clone()
            } else {
                self.possible(open)?
            },
            assumed: possible,
            may_have_won,
        })
    }

    /// What the assumptions let the system deduce about a step's hidden inputs.
    pub(super) fn deduced(&mut self, before: Position, visible: &Cube) -> Budgeted<Case> {
        let step = (before.assumed, visible.clone());
        if let Some(known) = self.deductions.get(&step) {
            return Ok(known.clone());
        }
        let set = self.letters_in(Space::Assumed, before.assumed, visible, Fate::Unsettled)?;
        let facts = (self.letters).facts(set, &|_, quantity| quantity.role == Role::Hidden)?;
        Ok(self.deductions.entry(step).or_insert(facts).clone())
    }

    /// For a game with no hidden state: the next step, if something is known of its hidden inputs
    /// that does not depend on its outputs.
    fn foreseen(&mut self, situation: &Situation, seen: &Cube) -> Budgeted<Option<Outlook>> {
        let set = self.letters_in(Space::Assumed, situation.now.assumed, &[], Fate::Unsettled)?;
        let set = self.letters.erase_role(set, Role::Observable)?;
        if set != self.letters.erase_role(set, Role::Output)? {
            return Ok(None);
        }
        let outlook = self.outlook_in(std::slice::from_ref(situation), Tense::Future, seen)?;
        Ok(Some(outlook).filter(is_telling))
    }

    /// What the inputs may be in the step that the next move is about. Once no move is needed, that
    /// is the last step. `seen` is the coming step's observation, if the environment has opened with it.
    pub(super) fn outlook(
        &mut self,
        situation: &Situation,
        has_stopped: bool,
        seen: &Cube,
    ) -> Budgeted<Outlook> {
        let (budget, own) = (self.budget.clone(), std::slice::from_ref(situation));
        let coming = match () {
            _ if has_stopped || self.game.may_stop(situation.now.game) => None,
            _ if self.state.hidden.is_empty() => budget
                .within(FORESIGHT_ALLOWANCE, || self.foreseen(situation, seen))?
                .flatten(),
            _ if self.state.tense == Tense::Past && situation.last.is_some() => None,
            _ => budget.within(ALLOWANCE, || self.outlook_in(own, Tense::Future, seen))?,
        };
        if let Some(outlook) = coming.filter(|outlook| outlook.assumed.is_some()) {
            return Ok(outlook);
        }
        let last = budget.within(ALLOWANCE, || {
            self.outlook_in(own, Tense::Past, &Cube::new())
        })?;
        Ok(last.unwrap_or_default())
    }

    /// The outlook of all the beliefs that the strategy can hold in a state, unless it takes too long.
    pub(crate) fn outlook_of_state(&mut self, state: usize) -> Budgeted<Option<Outlook>> {
        let budget = self.budget.clone();
        if self.planned_situations.is_none() {
            let found = budget.within(ALLOWANCE, || self.situations_of_strategy())?;
            self.planned_situations = Some(found.unwrap_or_default());
        }
        let all = self.planned_situations.iter().flatten();
        let own: Vec<_> = all
            .filter(|each| each.now.plan == Some(state))
            .cloned()
            .collect();
        match own.is_empty() {
            true => Ok(None),
            false => budget.within(ALLOWANCE, || {
                self.outlook_in(&own, self.state.tense, &Cube::new())
            }),
        }
    }

    /// Those in which the strategy plays on and the assumptions are kept; none, if they are too many.
    fn situations_of_strategy(&mut self) -> Budgeted<Vec<Situation>> {
        let (mut found, mut done) = (vec![self.start()], 0);
        while let Some(situation) = found.get(done).cloned() {
            done += 1;
            let Some(((strategy, binding), state)) = self.strategy.as_ref().zip(situation.now.plan)
            else {
                continue;
            };
            let edges = strategy.states[state]
                .iter()
                .filter(|edge| edge.to.is_some());
            let letters: Vec<_> = edges
                .map(|edge| [binding.when(edge), binding.set(edge)].concat())
                .collect();
            for letter in letters {
                let next = self.step(&situation, letter)?;
                if !self.assumed.is_settled(next.now.assumed)
                    && found.iter().all(|known| known.now != next.now)
                {
                    found.push(next);
                }
            }
            if found.len() > MAX_SITUATIONS {
                return Ok(Vec::new());
            }
        }
        Ok(found)
    }
}
