//! What a state of the DFA means: what is known to hold there, and what is still owed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::Chart;
use super::{Atlas, Debt, Portrait, Seen, Wording, monitor};
use crate::automata::State;
use crate::bdd::Bdd;
use crate::budget::Budgeted;
use crate::spec::{Part, Role, Spec};
use crate::vocabulary::{Case, Contract, Quantity, Tense, Values, Vocabulary};

/// So many states decide the wording for all.
const SAMPLE: usize = 48;
const MAX_GUARANTEES: usize = 8;
const ALLOWANCE: u64 = 12_000_000;

#[derive(Default)]
pub(super) struct Facts {
    wording: Wording,
    debts: Vec<Vec<Debt>>,
    predecessors: Vec<Vec<State>>,
    known: FxHashMap<State, Option<Case>>,
}

impl Chart {
    fn is_in_play(&self, state: State) -> bool {
        !self.is_broken(state) && !self.dfa.is_sink(state)
    }

    /// For each state, what it owes of one guarantee, if that is so on every fair history.
    fn debts(&self, spec: &Spec, guarantee: &Part) -> Budgeted<Vec<Option<Debt>>> {
        let own = monitor::of(spec, vec![guarantee.formula], &self.dfa)?;
        let fairness = self.fairness.as_ref().map(|watch| &watch.monitor);
        let anything;
        let fairness = match fairness {
            Some(monitor) => monitor,
            None => {
                anything = monitor::of(spec, Vec::new(), &self.dfa)?;
                &anything
            }
        };
        let mut beside = vec![Vec::new(); self.dfa.len()];
        for [state, _, at] in monitor::product([&self.dfa, fairness, &own])? {
            beside[state].push(at);
        }
        let (deadlines, text, source) = (
            monitor::deadlines(&own)?,
            spec.quote(guarantee),
            spec.excerpt(guarantee),
        );
        let debt = |states: Vec<State>| {
            (!states.is_empty() && states.iter().all(|&at| !own.accepting[at])).then(|| Debt {
                text: text.clone(),
                source: source.clone(),
                steps: states
                    .iter()
                    .try_fold(0, |most, &at| Some(deadlines[at]?.max(most))),
            })
        };
        Ok(beside.into_iter().map(debt).collect())
    }

    /// The fair letters that lead to a state, or that leave it.
    fn letters_at(
        &mut self,
        state: State,
        tense: Tense,
        predecessors: &[Vec<State>],
    ) -> Budgeted<Bdd> {
        if tense == Tense::Future {
            return self.fair(state);
        }
        let mut entering = Bdd::FALSE;
        for &before in &predecessors[state] {
            let (fair, guards) = (self.fair(before)?, self.guards(before, &[])?);
            for &(_, guard) in guards.iter().filter(|edge| edge.0 == state) {
                let kept = self.letters.bdd.and(guard, fair)?;
                entering = self.letters.bdd.or(entering, kept)?;
            }
        }
        Ok(entering)
    }

    /// The quantities that tell a sample of states apart in one tense, and how well they do.
    fn wording(
        &mut self,
        tense: Tense,
        sample: &[State],
        facts: &Facts,
        vocabulary: &Vocabulary,
    ) -> Budgeted<([usize; 2], Wording)> {
        let mut cases = Vec::new();
        for &state in sample {
            let letters = self.letters_at(state, tense, &facts.predecessors)?;
            let is_told = |_, each: &Quantity| tense == Tense::Past || each.role != Role::Output;
            cases.push(self.letters.facts(letters, &is_told)?);
        }
        let told = |case: &Case, chosen: &[usize]| -> Case {
            case.iter()
                .filter(|fact| chosen.contains(&fact.0))
                .cloned()
                .collect()
        };
        let kinds = |chosen: &[usize]| {
            let describe = |(&state, case): (&State, &Case)| {
                let debts: Vec<_> = facts.debts[state]
                    .iter()
                    .map(|debt| (&debt.text, debt.steps))
                    .collect();
                (self.dfa.accepting[state], debts, told(case, chosen))
            };
            sample
                .iter()
                .zip(&cases)
                .map(describe)
                .collect::<FxHashSet<_>>()
                .len()
        };
        let mut spoken: Vec<_> = vocabulary.spoken(true).collect();
        spoken.sort_by_key(|(_, each)| (each.role != Role::Observable, each.role == Role::Hidden));
        let arrays = spoken.chunk_by(|a, b| a.1.variable.array().0 == b.1.variable.array().0);
        // What the outputs were not is no description: they count only if they are mostly known in full.
        let is_telling = |array: &&[(usize, &Quantity)]| {
            let is_full = |case: &&Case| {
                array.iter().all(|each| {
                    case.iter()
                        .any(|fact| fact.0 == each.0 && fact.1.only().is_some())
                })
            };
            array[0].1.role != Role::Output
                || 2 * cases.iter().filter(is_full).count() > cases.len()
        };
        let arrays: Vec<_> = arrays.filter(is_telling).collect();
        let mut quantities: Vec<_> = arrays
            .iter()
            .copied()
            .flatten()
            .map(|each| each.0)
            .collect();
        let most = kinds(&quantities);
        // Observations are the first to go, as they tend to follow from the rest, and hidden inputs the last.
        for array in arrays {
            self.dfa
                .bdd
                .budget()
                .spend(sample.len() * quantities.len())?;
            let mut fewer = quantities.clone();
            fewer.retain(|&at| array.iter().all(|each| each.0 != at));
            if kinds(&fewer) == most {
                quantities = fewer;
            }
        }
        quantities.sort_unstable();
        let is_exact =
            |fact: &&(usize, Values)| quantities.contains(&fact.0) && fact.1.only().is_some();
        let exact = cases.iter().flatten().filter(is_exact).count();
        Ok(([most, exact], Wording { tense, quantities }))
    }

    /// Whatever takes too long to find out is left unsaid.
    fn find_facts(&mut self, spec: &Spec, vocabulary: &Vocabulary) -> Budgeted<Facts> {
        let (dfa, budget) = (self.dfa.clone(), self.dfa.bdd.budget().clone());
        let mut facts = Facts {
            debts: vec![Vec::new(); dfa.len()],
            predecessors: vec![Vec::new(); dfa.len()],
            ..Facts::default()
        };
        let guarantees = Contract::of(spec).guarantees;
        let is_told = guarantees.len() <= MAX_GUARANTEES && !spec.formula.is_automaton();
        for guarantee in guarantees.iter().filter(|_| is_told) {
            let debts = budget.within(ALLOWANCE / 2, || self.debts(spec, guarantee))?;
            for (all, debt) in facts.debts.iter_mut().zip(debts.unwrap_or_default()) {
                all.extend(debt);
            }
        }
        for state in (0..dfa.len()).filter(|&state| !self.is_broken(state)) {
            for next in dfa.bdd.leaves(dfa.transitions[state])? {
                facts.predecessors[next].push(state);
            }
        }
        let in_play: Vec<State> = (1..dfa.len())
            .filter(|&state| self.is_in_play(state))
            .collect();
        // Neighbours differ in the least, so half of the sample is a run of them.
        let spread = in_play
            .iter()
            .skip(SAMPLE / 2)
            .step_by(1 + 2 * in_play.len() / SAMPLE);
        let sample: Vec<State> = in_play
            .iter()
            .take(SAMPLE / 2)
            .chain(spread)
            .copied()
            .collect();
        let mut wordings = Vec::new();
        for tense in [Tense::Future, Tense::Past] {
            wordings.extend(budget.within(ALLOWANCE, || {
                self.wording(tense, &sample, &facts, vocabulary)
            })?);
        }
        facts.wording = wordings
            .into_iter()
            .max_by_key(|each| each.0)
            .unwrap_or_default()
            .1;
        Ok(facts)
    }

    /// `None` if nothing can be said.
    fn known_at(&mut self, state: State, facts: &mut Facts) -> Budgeted<Option<Case>> {
        if let Some(known) = facts.known.get(&state) {
            return Ok(known.clone());
        }
        let Wording { tense, quantities } = &facts.wording;
        let mut known = None;
        if self.is_in_play(state)
            && !quantities.is_empty()
            && (state != 0 || *tense == Tense::Future)
        {
            let letters = self.letters_at(state, *tense, &facts.predecessors)?;
            known = Some(
                self.letters
                    .facts(letters, &|at, _| quantities.contains(&at))?,
            );
        }
        facts.known.insert(state, known.clone());
        Ok(known)
    }
}

impl Atlas {
    fn with_facts<T>(
        &mut self,
        ask: impl FnOnce(&mut Chart, &mut Facts) -> Budgeted<T>,
    ) -> Budgeted<T> {
        self.chart()?;
        let Some(Ok(chart)) = &mut self.chart else {
            unreachable!("the chart has just been built")
        };
        let mut facts = match chart.facts.take() {
            Some(facts) => facts,
            None => chart.find_facts(&self.inspector.spec, &self.vocabulary)?,
        };
        let answer = ask(chart, &mut facts);
        chart.facts = Some(facts);
        answer
    }

    pub fn wording(&mut self) -> Seen<Wording> {
        Ok(self.with_facts(|_, facts| Ok(facts.wording.clone()))?)
    }

    /// What is known to hold in one or other of some states, and whether that leaves out states
    /// that accept and of which nothing is known. Those would drown all that is known of the rest.
    pub(super) fn cases(&mut self, states: &[State]) -> Budgeted<(Vec<Case>, bool)> {
        let budget = self.inspector.budget.clone();
        let found = self.with_facts(|chart, facts| {
            budget.within(ALLOWANCE, || {
                let (mut cases, mut or_accepted) = (Vec::new(), false);
                for &state in states {
                    if chart.is_broken(state) || chart.dfa.is_won(state) {
                        continue;
                    }
                    match chart.known_at(state, facts)? {
                        Some(case) if case.is_empty() && chart.dfa.accepting[state] => {
                            or_accepted = true
                        }
                        Some(case) => cases.push(case),
                        None => return Ok((Vec::new(), false)),
                    }
                }
                Ok((cases, or_accepted))
            })
        })?;
        let (cases, or_accepted) = found.unwrap_or_default();
        Ok((self.vocabulary.merged(cases), or_accepted))
    }

    pub(super) fn state_portrait(&mut self, state: State) -> Seen<Portrait> {
        let (cases, owed) = (self.cases(&[state])?.0, self.inspector.owed(state)?);
        Ok(self.with_facts(|chart, facts| {
            Ok(Portrait {
                initial: state == 0,
                accepting: chart.dfa.accepting[state],
                sink: chart.dfa.is_sink(state),
                is_broken: chart.is_broken(state),
                debts: facts.debts[state].clone(),
                cases,
                owed,
                ..Portrait::default()
            })
        })?)
    }
}
