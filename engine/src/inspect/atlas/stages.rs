//! The strategy, and the stages that are not made of the DFA's states.

use indexmap::IndexMap;

use super::{Arrow, Atlas, Home, Portrait, Seen};
use crate::automata::Alphabet;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::inspect::{NO_STRATEGY, Stage};
use crate::spec::{Cube, Player, Role};
use crate::strategy::{Binding, Strategy};
use crate::vocabulary::{ALL_ROLES, Letters, VISIBLE, letter_of, literals};

/// An edge of the strategy: the observations, the outputs, and the next state.
type Move = (Cube, Cube, usize);

impl Atlas {
    pub(super) fn strategy(&self) -> Seen<&Strategy> {
        self.inspector.strategy.as_ref().ok_or(NO_STRATEGY)
    }

    /// The state after the strategy's last stands for "stop".
    fn moves(&self, state: usize) -> Seen<Vec<Move>> {
        let strategy = self.strategy()?;
        let binding = Binding::new(&self.inspector.spec, strategy).map_err(|_| NO_STRATEGY)?;
        let (edges, stop) = (
            strategy.states.get(state).into_iter().flatten(),
            strategy.states.len(),
        );
        Ok(edges
            .map(|edge| {
                (
                    binding.when(edge),
                    binding.set(edge),
                    edge.to.unwrap_or(stop),
                )
            })
            .collect())
    }

    /// Its state at the start and after each letter, for as long as the letters are its own moves.
    pub(super) fn follow_strategy(&self, letters: &[Vec<bool>]) -> Seen<Vec<Option<usize>>> {
        let mut states = vec![Some(self.strategy()?.initial)];
        for letter in letters {
            let moves = states[states.len() - 1]
                .map(|state| self.moves(state))
                .transpose()?;
            let is_made = |(when, set, _): &Move| {
                when.iter()
                    .chain(set)
                    .all(|&(id, value)| letter[id] == value)
            };
            states.push(moves.into_iter().flatten().find(is_made).map(|made| made.2));
        }
        Ok(states)
    }

    /// What the strategy believes possible in a state, if there is a DFA to say it with.
    fn strategy_members(&mut self, state: usize) -> Option<Vec<usize>> {
        self.chart().ok()?;
        let outline = self.inspector.outline(Stage::Strategy).ok()??;
        Some(outline.get(state)?.members.clone()).filter(|members| !members.is_empty())
    }

    pub(super) fn strategy_portrait(&mut self, state: usize) -> Seen<Portrait> {
        let (spec, strategy) = (&self.inspector.spec, self.strategy()?);
        let first_move = self
            .moves(state)?
            .into_iter()
            .next()
            .filter(|_| spec.first == Player::System);
        let own = Portrait {
            initial: state == strategy.initial,
            accepting: state == strategy.states.len(),
            outputs: first_move.map(|(_, set, _)| {
                self.vocabulary
                    .case(&letter_of(spec, &set), &[Role::Output])
            }),
            ..Portrait::default()
        };
        let Some(members) = self.strategy_members(state) else {
            return Ok(own);
        };
        let (cases, or_accepted) = self.cases(&members)?;
        Ok(Portrait {
            cases,
            or_accepted,
            members,
            ..own
        })
    }

    pub(super) fn strategy_arrows(&mut self, state: usize) -> Seen<Vec<Arrow>> {
        let (moves, is_whole) = (self.moves(state)?, self.is_whole);
        let (home, fair) = match self.strategy_members(state) {
            Some(members) if self.chart()?.folds && !is_whole => {
                (Home::Chart, self.chart()?.fair_for_any(&members)?)
            }
            _ => (
                self.home(&Alphabet::by_turn(&self.inspector.spec))?,
                Bdd::TRUE,
            ),
        };
        let letters = self.letters(home)?;
        let care = if fair == Bdd::TRUE {
            Bdd::TRUE
        } else {
            letters.valid_for(&[Role::Observable])?
        };
        let mut guards: IndexMap<(usize, Cube), Bdd> = IndexMap::new();
        for (when, set, to) in moves {
            let (cube, guard) = (
                letters.cube(&when)?,
                guards.entry((to, set)).or_insert(Bdd::FALSE),
            );
            *guard = letters.bdd.or(*guard, cube)?;
        }
        let mut arrows = Vec::new();
        for ((to, set), guard) in guards {
            let outputs = self
                .vocabulary
                .case(&letter_of(&self.inspector.spec, &set), &[Role::Output]);
            let letters = self.letters(home)?;
            let chosen = letters.cube(&set)?;
            let fair = letters.bdd.and(fair, chosen)?;
            // A strategy may break an invariant where that makes no difference.
            let fair = if fair == Bdd::FALSE {
                care
            } else {
                letters.erase_role(fair, Role::Output)?
            };
            let guard = letters.bdd.and(guard, fair)?;
            if guard != Bdd::FALSE {
                arrows.push(Arrow {
                    outputs: Some(outputs),
                    fair,
                    ..Arrow::new(to, home, guard, care)
                });
            }
        }
        Ok(arrows)
    }

    fn home(&mut self, alphabet: &Alphabet) -> Budgeted<Home> {
        if let Some(known) = self
            .others
            .iter()
            .position(|letters| letters.alphabet == *alphabet)
        {
            return Ok(Home::Other(known));
        }
        let mut letters = Letters::new(
            self.vocabulary.clone(),
            alphabet.clone(),
            &self.inspector.budget,
        )?;
        letters.learn_phrases(&self.inspector.spec)?;
        self.others.push(letters);
        Ok(Home::Other(self.others.len() - 1))
    }

    pub(super) fn other_portrait(&mut self, stage: Stage, id: usize) -> Seen<Portrait> {
        let state = match self.inspector.outline(stage)? {
            Some(states) => states[id].clone(),
            None => self.inspector.describe_subset(stage, id)?,
        };
        Ok(Portrait {
            initial: state.initial
                || (stage == Stage::Subsets && id == self.inspector.initial_state(stage)?),
            accepting: state.accepting,
            members: state.members,
            ..Portrait::default()
        })
    }

    /// Unless the whole is asked for, letters that give a family no value are left out.
    pub(super) fn other_arrows(&mut self, stage: Stage, from: usize) -> Seen<Vec<Arrow>> {
        let is_reversed = matches!(stage, Stage::Nfa | Stage::ProjectedNfa);
        let reads_hidden = matches!(stage, Stage::ReverseDfa | Stage::Nfa);
        let alphabet = self.inspector.transitions(stage, from)?.1.clone();
        let (home, first_memory) = (
            self.home(&alphabet)?,
            self.inspector.spec.propositions().len(),
        );
        let (Home::Other(at), mut arrows) = (home, Vec::new()) else {
            return Ok(Vec::new());
        };
        for to in self.inspector.successors(stage, from)? {
            let (source, target) = if is_reversed { (to, from) } else { (from, to) };
            let ((bdd, _, diagram), letters) = (
                self.inspector.transitions(stage, source)?,
                &mut self.others[at],
            );
            let guard = letters.bdd.guard(bdd, diagram, Bdd::leaf(target))?;
            let guard = match reads_hidden {
                true => letters.erase(guard, &|id| id >= first_memory)?,
                false => letters.erase_role(guard, Role::Hidden)?,
            };
            let care = match self.is_whole {
                true => Bdd::TRUE,
                false => letters.valid_for(if reads_hidden { ALL_ROLES } else { VISIBLE })?,
            };
            if letters.meet(guard, care)? {
                arrows.push(Arrow::new(to, home, guard, care));
            }
        }
        Ok(arrows)
    }

    pub(super) fn follow_other(
        &mut self,
        stage: Stage,
        letters: &[Vec<bool>],
    ) -> Seen<Vec<Vec<usize>>> {
        let mut states = vec![self.inspector.initial_state(stage)?];
        if stage == Stage::ReverseDfa {
            // It reads from the end, so it cannot follow a play.
            return Ok(vec![states]);
        }
        if matches!(stage, Stage::Nfa | Stage::ProjectedNfa) {
            let subsets = self.follow_other(Stage::Subsets, letters)?.concat();
            let members = |set| Ok(self.inspector.describe_subset(Stage::Subsets, set)?.members);
            return subsets.into_iter().map(members).collect();
        }
        for letter in letters {
            let spec = &self.inspector.spec;
            let visible = letter_of(spec, &literals(spec, letter, VISIBLE));
            let (bdd, alphabet, diagram) = self
                .inspector
                .transitions(stage, states[states.len() - 1])?;
            states.push(bdd.evaluate(diagram, |level| visible[alphabet.proposition(level)]));
        }
        Ok(states.into_iter().map(|state| vec![state]).collect())
    }
}
