//! One of the engine's automata spelled out letter by letter, as a student works with it.

use std::collections::{BTreeMap, BTreeSet};

use halflight_engine::{Budget, Inspector, Role, Stage, Window};

use super::{Letter, Letters, Names};

const MAX_STATES: usize = 40;

/// What the system can tell apart.
pub const VISIBLE: &[Role] = &[Role::Observable, Role::Output];

pub type States = BTreeSet<usize>;

/// Each state that is reached, with one run to it: where each step starts, and its letter.
pub type Runs = BTreeMap<usize, Vec<(usize, Letter)>>;

/// States are numbered in the order in which letters reach them, with the sinks last, whatever the engine calls them.
pub struct Automaton {
    pub stage: Stage,
    pub names: Vec<String>,
    pub initial: States,
    pub accepting: Vec<bool>,
    /// By state, then by letter.
    pub next: Vec<Vec<States>>,
}

impl Automaton {
    pub fn new(
        stage: Stage,
        letters: &Letters,
        names: &Names,
        budget: &Budget,
    ) -> Result<Automaton, String> {
        let from = |earlier| Automaton::new(earlier, letters, names, budget);
        let automaton = match stage {
            Stage::ProjectedDfa => from(Stage::Dfa)?.erased(letters),
            Stage::Beliefs => from(Stage::ProjectedDfa)?.subsets()?,
            Stage::Nfa => from(Stage::ReverseDfa)?.reversed(),
            Stage::ProjectedNfa => from(Stage::Nfa)?.erased(letters),
            Stage::Subsets => from(Stage::ProjectedNfa)?.subsets()?,
            Stage::Dfa | Stage::ReverseDfa | Stage::QuantifiedDfa => {
                let mut dfa = Automaton::of_engine(stage, letters, budget)?;
                for (name, steps) in names.of(stage) {
                    let word = steps.map_or(Ok(Vec::new()), |steps| letters.read(steps))?;
                    for state in dfa.runs(letters, &word, None).into_keys() {
                        dfa.names[state] = name.into();
                    }
                }
                dfa
            }
            _ => return Err("a figure cannot show this stage".into()),
        };
        Ok(Automaton { stage, ..automaton })
    }

    fn of_engine(stage: Stage, letters: &Letters, budget: &Budget) -> Result<Automaton, String> {
        let window = Window {
            max_states: MAX_STATES,
            ..Window::EVERYTHING
        };
        let mut inspector = Inspector::new(letters.spec().clone(), None, budget);
        let graph = inspector
            .graph(stage, window)
            .map_err(|error| error.to_string())?;
        if !graph.complete {
            return Err(too_large());
        }
        let after = |&state: &usize, letter| {
            let holds = |cube: &Vec<(usize, bool)>| {
                cube.iter().all(|&(id, on)| letters.step(letter)[id] == on)
            };
            let mut edges = graph.edges.iter().filter(|edge| edge.from == state);
            edges
                .find(|edge| edge.guard.iter().any(holds))
                .map_or(state, |edge| edge.to)
        };
        let start = graph
            .states
            .iter()
            .find(|state| state.initial)
            .map_or(0, |state| state.id);
        let (mut ids, _) = explore(start, letters.all().len(), after)?;
        ids[1..].sort_by_key(|id| letters.all().all(|letter| after(id, letter) == *id));
        let row = |id: &usize| {
            let target = |letter| ids.iter().position(|&other| other == after(id, letter));
            letters
                .all()
                .map(|letter| States::from_iter(target(letter)))
                .collect()
        };
        let next = ids.iter().map(row).collect();
        let accepts = |&id: &usize| {
            graph
                .states
                .iter()
                .any(|state| state.id == id && state.accepting)
        };
        let name = |at| {
            if at == 0 {
                "start".into()
            } else {
                format!("q{at}")
            }
        };
        Ok(Automaton {
            stage,
            names: (0..ids.len()).map(name).collect(),
            initial: States::from([0]),
            accepting: ids.iter().map(accepts).collect(),
            next,
        })
    }

    fn erased(mut self, letters: &Letters) -> Automaton {
        for row in &mut self.next {
            let pooled = |letter| {
                let alike = letters.alike(letter, VISIBLE).into_iter();
                alike.flat_map(|other| row[other].clone()).collect()
            };
            *row = letters.all().map(pooled).collect();
        }
        self
    }

    fn reversed(self) -> Automaton {
        let sources = |to, letter: Letter| {
            self.states()
                .filter(|&from| self.next[from][letter].contains(&to))
                .collect()
        };
        let row = |to| {
            (0..self.next[0].len())
                .map(|letter| sources(to, letter))
                .collect()
        };
        Automaton {
            next: self.states().map(row).collect(),
            initial: self
                .states()
                .filter(|&state| self.accepting[state])
                .collect(),
            accepting: self
                .states()
                .map(|state| self.initial.contains(&state))
                .collect(),
            ..self
        }
    }

    fn subsets(self) -> Result<Automaton, String> {
        let after = |set: &States, letter: Letter| {
            set.iter()
                .flat_map(|&state| self.next[state][letter].clone())
                .collect()
        };
        let (sets, next) = explore(self.initial.clone(), self.next[0].len(), after)?;
        Ok(Automaton {
            stage: self.stage,
            names: sets.iter().map(|set| self.set_name(set)).collect(),
            initial: States::from([0]),
            accepting: sets.iter().map(|set| self.doubt(set).is_none()).collect(),
            next,
        })
    }

    pub fn states(&self) -> std::ops::Range<usize> {
        0..self.names.len()
    }

    /// Whether it accepts the traces that violate the specification.
    pub fn is_for_negation(&self) -> bool {
        matches!(
            self.stage,
            Stage::ReverseDfa | Stage::Nfa | Stage::ProjectedNfa
        )
    }

    /// The roles of the variables that its edges speak of.
    pub fn roles_read(&self) -> &'static [Role] {
        match self.stage {
            Stage::Dfa | Stage::ReverseDfa | Stage::Nfa => {
                &[Role::Observable, Role::Hidden, Role::Output]
            }
            _ => VISIBLE,
        }
    }

    /// A state of `belief` in which the specification is false, so that the system may not stop.
    pub fn doubt(&self, belief: &States) -> Option<usize> {
        belief
            .iter()
            .copied()
            .find(|&state| self.accepting[state] == self.is_for_negation())
    }

    pub fn set_name(&self, set: &States) -> String {
        let names: Vec<_> = set
            .iter()
            .map(|&state| self.names[state].as_str())
            .collect();
        format!("{{{}}}", names.join(", "))
    }

    /// Where `word` leads. With `known`, so does every word that agrees with it on those roles.
    pub fn runs(&self, letters: &Letters, word: &[Letter], known: Option<&[Role]>) -> Runs {
        let mut runs: Runs = self
            .initial
            .iter()
            .map(|&state| (state, Vec::new()))
            .collect();
        for &letter in word {
            let alike = known.map_or(vec![letter], |roles| letters.alike(letter, roles));
            for (from, run) in std::mem::take(&mut runs) {
                for &letter in &alike {
                    for &to in &self.next[from][letter] {
                        runs.entry(to)
                            .or_insert_with(|| [&run[..], &[(from, letter)]].concat());
                    }
                }
            }
        }
        runs
    }

    /// The states that some trace leads to.
    pub fn reachable(&self) -> States {
        let mut reached = self.initial.clone();
        for _ in self.states() {
            let rows = reached.iter().flat_map(|&state| &self.next[state]);
            let further: Vec<_> = rows.flatten().copied().collect();
            reached.extend(further);
        }
        reached
    }
}

fn too_large() -> String {
    format!("a figure can have at most {MAX_STATES} states")
}

/// The states of a deterministic automaton in the order in which they are reached, and its table.
fn explore<T: PartialEq>(
    start: T,
    letters: usize,
    after: impl Fn(&T, Letter) -> T,
) -> Result<(Vec<T>, Vec<Vec<States>>), String> {
    let (mut found, mut table) = (vec![start], Vec::new());
    while table.len() < found.len() {
        let mut row = Vec::new();
        for letter in 0..letters {
            let reached = after(&found[table.len()], letter);
            let known = found.iter().position(|state| *state == reached);
            row.push(States::from([known.unwrap_or(found.len())]));
            found.extend(known.is_none().then_some(reached));
        }
        table.push(row);
        if found.len() > MAX_STATES {
            return Err(too_large());
        }
    }
    Ok((found, table))
}
