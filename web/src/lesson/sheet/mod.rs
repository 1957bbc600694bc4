//! The worksheet of a page: the engine's automata for a tiny game, with every label exact and every
//! state named, and what there is to mark on them.

mod automaton;
mod drawing;
mod letters;
mod question;
mod region;

pub(super) use automaton::{Automaton, Runs, States, VISIBLE};
pub use drawing::{Atom, Drawing, DrawnState, Edge};
pub(super) use letters::{Letter, Letters};
pub use question::Question;
pub(super) use region::Game;

use std::collections::BTreeMap;

use halflight_engine::{Budget, Inspector, Notation, Spec, Stage};
use serde::{Deserialize, Serialize};

use super::feedback::rows;
use super::{Counterexample, Exercise, Goal};

/// What a page asks to have shown.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Exhibit {
    Formula,
    Negation,
    Past,
    Mso,
    Trace,
    Dfa,
    ProjectedDfa,
    Beliefs,
    ReverseDfa,
    Nfa,
    ProjectedNfa,
    Subsets,
    QuantifiedDfa,
}

/// For each DFA, its states' names, each with steps that lead there. The start has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Names {
    dfa: BTreeMap<String, Option<String>>,
    reverse_dfa: BTreeMap<String, Option<String>>,
    quantified_dfa: BTreeMap<String, Option<String>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// Each with its caption.
    pub figures: Vec<(String, Figure)>,
    pub question: Question,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Figure {
    Formula(String),
    Trace(Counterexample),
    Drawing(Drawing),
}

impl Names {
    fn of(&self, stage: Stage) -> impl Iterator<Item = (&str, Option<&str>)> {
        let names = match stage {
            Stage::ReverseDfa => &self.reverse_dfa,
            Stage::QuantifiedDfa => &self.quantified_dfa,
            _ => &self.dfa,
        };
        names
            .iter()
            .map(|(name, steps)| (name.as_str(), steps.as_deref()))
    }
}

impl Exhibit {
    /// Its caption, and its stage if it is an automaton.
    fn describe(self) -> (&'static str, Option<Stage>) {
        match self {
            Exhibit::Formula => ("Formula", None),
            Exhibit::Negation => ("Its negation", None),
            Exhibit::Past => ("The negation, read backwards", None),
            Exhibit::Mso => ("In MSO", None),
            Exhibit::Trace => ("Trace", None),
            Exhibit::Dfa => ("DFA", Some(Stage::Dfa)),
            Exhibit::ProjectedDfa => (
                "The DFA with hidden inputs erased",
                Some(Stage::ProjectedDfa),
            ),
            Exhibit::Beliefs => ("Beliefs", Some(Stage::Beliefs)),
            Exhibit::ReverseDfa => (
                "DFA for violations, read backwards",
                Some(Stage::ReverseDfa),
            ),
            Exhibit::Nfa => ("NFA for violations", Some(Stage::Nfa)),
            Exhibit::ProjectedNfa => (
                "NFA for violations, with hidden inputs erased",
                Some(Stage::ProjectedNfa),
            ),
            Exhibit::Subsets => ("Its subsets, complemented", Some(Stage::Subsets)),
            Exhibit::QuantifiedDfa => {
                ("Minimal DFA of the MSO formula", Some(Stage::QuantifiedDfa))
            }
        }
    }
}

impl Exercise {
    pub(super) fn letters(&self) -> Result<Letters, String> {
        let reading = self.problem.read().map_err(|refusal| refusal.message)?;
        Letters::new(
            &reading
                .spec_for_traces()
                .map_err(|error| error.to_string())?,
        )
    }

    /// The stage of the first drawing, on which the task is done.
    pub(super) fn stage(&self) -> Stage {
        let mut figures = self.page.figures.iter();
        figures
            .find_map(|exhibit| exhibit.describe().1)
            .unwrap_or(Stage::Dfa)
    }

    pub(super) fn automaton(
        &self,
        stage: Stage,
        letters: &Letters,
        budget: &Budget,
    ) -> Result<Automaton, String> {
        Automaton::new(stage, letters, &self.names, budget)
    }

    pub fn sheet(&self, budget: &Budget) -> Result<Sheet, String> {
        let letters = self.letters()?;
        let (mut figures, mut question) = (Vec::new(), None);
        let written = |notation| {
            let inspector = Inspector::new(letters.spec().clone(), None, budget);
            Figure::Formula(inspector.formula(notation).unwrap_or_default())
        };
        for &exhibit in &self.page.figures {
            let (caption, stage) = exhibit.describe();
            let figure = match (exhibit, stage) {
                (_, Some(stage)) => {
                    let automaton = self.automaton(stage, &letters, budget)?;
                    let mut drawing = Drawing::of(&automaton, &letters);
                    if question.is_none() {
                        question = Some(self.pose(&automaton, &letters, &mut drawing)?);
                    }
                    Figure::Drawing(drawing)
                }
                (Exhibit::Negation, _) => written(Notation::Negation),
                (Exhibit::Past, _) => written(Notation::Past),
                (Exhibit::Mso, _) => written(Notation::Mso),
                (Exhibit::Trace, _) => {
                    let trace = values(letters.spec(), &self.page.open.trace);
                    Figure::Trace(rows(letters.spec(), &trace))
                }
                _ => Figure::Formula(self.problem.text.clone()),
            };
            figures.push((caption.into(), figure));
        }
        if self.goal() == Some(&Goal::Holds) {
            question = Some(Question {
                options: (1..=self.page.open.trace.len())
                    .map(|step| step.to_string())
                    .collect(),
                legend: "It holds at step".into(),
                ..Question::default()
            });
        }
        Ok(Sheet {
            figures,
            question: question.unwrap_or_default(),
        })
    }
}

/// The value of every proposition in each step, from the true propositions and items such as `x=2`.
pub(super) fn values(spec: &Spec, trace: &[Vec<String>]) -> Vec<Vec<bool>> {
    let variables = spec.variables();
    let step = |items: &Vec<String>| {
        let names = spec.propositions().iter().map(|known| &known.name);
        let mut step: Vec<_> = names.map(|name| items.contains(name)).collect();
        for (name, value) in items.iter().filter_map(|item| item.split_once('=')) {
            let mut named = variables.iter().filter(|variable| variable.name == name);
            let literals = named.find_map(|each| Some(each.encode(each.domain.position(value)?)));
            literals
                .into_iter()
                .flatten()
                .for_each(|(bit, on)| step[bit] = on);
        }
        step
    };
    trace.iter().map(step).collect()
}
