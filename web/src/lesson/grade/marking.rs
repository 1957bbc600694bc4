//! Tasks in which the student marks states of a drawing.

use std::collections::{BTreeSet, VecDeque};

use halflight_engine::{Budget, Player, Role};

use super::{ANOTHER_TASK, Fallible, Graded, right, wrong};
use crate::lesson::sheet::{Automaton, Game, Letter, Letters, States, VISIBLE};
use crate::lesson::{Drawing, Exercise, Feedback, Goal, Marks};

/// The page's first drawing, with the student's marks.
pub(super) struct Worksheet<'a> {
    pub(super) exercise: &'a Exercise,
    pub(super) marks: &'a Marks,
    pub(super) budget: &'a Budget,
    pub(super) letters: Letters,
    pub(super) automaton: Automaton,
}

impl<'a> Worksheet<'a> {
    pub(super) fn new(
        exercise: &'a Exercise,
        marks: &'a Marks,
        budget: &'a Budget,
    ) -> Fallible<Self> {
        let letters = exercise.letters()?;
        let automaton = exercise.automaton(exercise.stage(), &letters, budget)?;
        Ok(Worksheet {
            exercise,
            marks,
            budget,
            letters,
            automaton,
        })
    }

    pub(super) fn grade(&self, goal: &Goal) -> Graded {
        match goal {
            // An untouched sheet would earn a counterexample, and with it part of the answer.
            Goal::Run(_) | Goal::Belief { .. } if self.marks.ticked.is_empty() => {
                wrong("Tick at least one state first.")
            }
            Goal::Run(steps) => self.run(steps),
            Goal::Belief { after, step } => self.belief(after.as_deref(), step),
            &Goal::Region(round) => self.region(round),
            Goal::Erase => self.erase(),
            Goal::Merge => self.merge(),
            _ => wrong(ANOTHER_TASK),
        }
    }

    pub(super) fn name(&self, state: usize) -> String {
        format!("`{}`", self.automaton.names[state])
    }

    fn is_ticked(&self, state: usize) -> bool {
        self.marks.ticked.contains(&self.automaton.names[state])
    }

    /// A state that should have been ticked.
    pub(super) fn missed(&self, wanted: &States) -> Option<usize> {
        wanted.iter().copied().find(|&state| !self.is_ticked(state))
    }

    /// A state that should not.
    pub(super) fn surplus(&self, wanted: &States) -> Option<usize> {
        self.automaton
            .states()
            .find(|&state| self.is_ticked(state) && !wanted.contains(&state))
    }

    /// A wrong answer, with the edges that show it up.
    pub(super) fn pointing(
        &self,
        message: impl Into<String>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Graded {
        let name = |state: usize| self.automaton.names[state].clone();
        Ok(Feedback {
            edges: edges
                .into_iter()
                .map(|(from, to)| (name(from), name(to)))
                .collect(),
            ..Feedback::wrong(message)
        })
    }

    fn game(&self) -> Game<'_> {
        Game {
            automaton: &self.automaton,
            letters: &self.letters,
        }
    }

    fn region(&self, round: usize) -> Graded {
        let (game, letters) = (self.game(), &self.letters);
        let rounds = game.rounds(round);
        let added: States = self
            .automaton
            .states()
            .filter(|&state| rounds[state] == Some(round))
            .collect();
        let Some(state) = self.surplus(&added).or(self.missed(&added)) else {
            return right();
        };
        let name = self.name(state);
        if round == 0 || rounds[state].is_some_and(|joined| joined < round) {
            return wrong(format!(
                "Look again at {name}. Round 0 holds exactly the accepting states, and no state joins twice."
            ));
        }
        let (joins, steps) = game.contest(state, |next| {
            rounds[next].is_some_and(|joined| joined < round)
        });
        let [first, second] = game.turns().map(|roles| -> Vec<Role> {
            roles
                .iter()
                .copied()
                .filter(|role| self.automaton.roles_read().contains(role))
                .collect()
        });
        let case = |&letter: &Letter| {
            let [opening, reply] = [&first, &second].map(|roles| letters.describe(letter, roles));
            format!(
                "{opening} and then {reply} leads to {}",
                self.name(game.after(state, letter))
            )
        };
        let cases: Vec<_> = letters
            .ways(steps.iter().copied(), self.automaton.roles_read())
            .iter()
            .map(case)
            .collect();
        let claim = match (joins, letters.spec().first()) {
            (true, Player::System) => {
                "joins too. The system has a move that ends in the region whatever the reply"
            }
            (true, Player::Environment) => {
                "joins too. Whatever the environment does, the system has a reply that ends in the region"
            }
            (false, Player::System) => {
                "does not join in this round. To every move, the environment has a reply that ends outside the region"
            }
            (false, Player::Environment) => {
                "does not join in this round. The environment has a move after which every reply ends outside the region"
            }
        };
        let edges = steps
            .iter()
            .map(|&letter| (state, game.after(state, letter)));
        self.pointing(format!("{name} {claim}: {}.", cases.join("; ")), edges)
    }

    fn erase(&self) -> Graded {
        let (automaton, letters) = (&self.automaton, &self.letters);
        let drawing = Drawing::of(automaton, letters);
        let mut atoms = drawing.atoms().enumerate();
        let slip = atoms
            .find(|(at, (_, atom))| self.marks.struck.contains(at) != (atom.role == Role::Hidden));
        if let Some((_, (edge, atom))) = slip {
            let fault = match atom.role {
                Role::Hidden => "still depends on something that the system cannot see",
                Role::Observable => "has lost something that the system can see",
                Role::Output => "has lost something that the system itself sets",
            };
            return Ok(Feedback {
                edges: vec![(edge.from.clone(), edge.to.clone())],
                ..Feedback::wrong(format!(
                    "The arrow from `{}` to `{}` {fault}.",
                    edge.from, edge.to
                ))
            });
        }
        let game = self.game();
        let fork = |state: usize| {
            let mut pairs = letters
                .all()
                .flat_map(|a| letters.alike(a, VISIBLE).into_iter().map(move |b| [a, b]));
            pairs.find(|&[a, b]| game.after(state, a) != game.after(state, b))
        };
        let forking: States = automaton
            .states()
            .filter(|&state| fork(state).is_some())
            .collect();
        if let Some(state) = self.surplus(&forking) {
            let edges = letters
                .all()
                .map(|letter| (state, game.after(state, letter)));
            let message = format!(
                "{} is still deterministic: no visible step fits two of its arrows.",
                self.name(state)
            );
            return self.pointing(message, edges);
        }
        let Some((state, pair)) = self
            .missed(&forking)
            .and_then(|state| Some((state, fork(state)?)))
        else {
            return right();
        };
        let [one, other] = pair.map(|letter| {
            format!(
                "to {} (it needed {})",
                self.name(game.after(state, letter)),
                letters.describe(letter, &[Role::Hidden])
            )
        });
        let (name, visible) = (self.name(state), letters.describe(pair[0], VISIBLE));
        self.pointing(
            format!("The erasing is right. But from {name}, the step {visible} now fits two arrows: {one} and {other}."),
            pair.map(|letter| (state, game.after(state, letter))),
        )
    }

    /// A shortest continuation that is accepted from just one of two states.
    fn separating(&self, pair: [usize; 2]) -> Option<(Vec<Letter>, usize)> {
        let (mut seen, mut pending) =
            (BTreeSet::from([pair]), VecDeque::from([(pair, Vec::new())]));
        while let Some((states, word)) = pending.pop_front() {
            let accepts = states.map(|state| self.automaton.accepting[state]);
            if accepts[0] != accepts[1] {
                return Some((word, pair[usize::from(accepts[1])]));
            }
            for letter in self.letters.all() {
                let next = states.map(|state| self.game().after(state, letter));
                if seen.insert(next) {
                    pending.push_back((next, [&word[..], &[letter]].concat()));
                }
            }
        }
        None
    }

    fn merge(&self) -> Graded {
        let states = self.automaton.states();
        let others = |state| states.clone().filter(move |&other| other != state);
        let has_twin =
            |&state: &usize| others(state).any(|other| self.separating([state, other]).is_none());
        let merged: States = states.clone().filter(has_twin).collect();
        let Some(state) = self.surplus(&merged) else {
            return match self.missed(&merged) {
                Some(_) => {
                    wrong("There are more: states that accept exactly the same continuations.")
                }
                None => right(),
            };
        };
        let other = others(state).find(|&other| self.is_ticked(other));
        let Some((other, (word, accepting))) =
            other.and_then(|other| Some((other, self.separating([state, other])?)))
        else {
            return wrong("A merge takes at least two states.");
        };
        let steps = word
            .iter()
            .map(|&letter| self.letters.describe(letter, self.automaton.roles_read()));
        let test = match steps.collect::<Vec<_>>().join(", then ") {
            nothing if nothing.is_empty() => "Stopping at once".into(),
            steps => format!("Going on with {steps} and then stopping"),
        };
        let [a, b, accepting] = [state, other, accepting].map(|state| self.name(state));
        wrong(format!(
            "{a} and {b} differ. {test} is accepted only from {accepting}."
        ))
    }
}
