//! Other tools' formats.

mod aiger;
mod cases;
mod dot;
mod figure;
mod hoa;
mod labels;
mod layout;
mod mona;
mod plan;
mod python;
mod source;
mod spec;
mod svg;
mod tikz;
mod watch;

use serde::{Deserialize, Serialize};

use crate::answer::Goal;
use crate::budget::{Budget, Stop};
use crate::inspect::{InspectError, Inspector, Stage, Window};
use crate::monitor::without_impossible_branches;
use crate::play::polish;
use crate::read::Reading;
use crate::solve::{Algorithm, solve};
use crate::spec::Spec;
use crate::strategy::{Check, CheckError, Strategy, check};
use crate::syntax::{Dialect, ReadError};
use crate::variable::{Role, Variable};
use crate::vocabulary::Contract;
use figure::Figure;
use layout::Layout;

/// What to export.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Subject {
    Spec,
    Dfa,
    Beliefs,
    Strategy,
    /// The formula of the paper's section 4.3.
    Mso,
}

impl Subject {
    pub const ALL: &[Subject] = &[
        Subject::Spec,
        Subject::Dfa,
        Subject::Beliefs,
        Subject::Strategy,
        Subject::Mso,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Subject::Spec => "spec",
            Subject::Dfa => "dfa",
            Subject::Beliefs => "beliefs",
            Subject::Strategy => "strategy",
            Subject::Mso => "mso",
        }
    }

    /// The names of the formats that it can be written in, the usual one first.
    pub fn formats(self) -> &'static [&'static str] {
        match self {
            Subject::Spec => &[
                "halflight",
                "tlsf",
                "ltlf",
                "part",
                "standard",
                "syft",
                "spot",
                "lydia",
                "ltlf2dfa",
            ],
            Subject::Dfa | Subject::Beliefs => &["dot", "svg", "tikz", "hoa"],
            Subject::Strategy => &[
                "dot", "svg", "tikz", "hoa", "aiger", "aig", "python", "json", "plan",
            ],
            Subject::Mso => &["mona"],
        }
    }
}

/// A file for another tool.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Export {
    pub bytes: Vec<u8>,
    pub extension: String,
    /// What the format cannot hold, if anything was left out.
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The format cannot hold this, or there is nothing to write.
    #[error("{0}")]
    Impossible(String),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl From<InspectError> for ExportError {
    fn from(error: InspectError) -> Self {
        match error {
            InspectError::Stopped(stop) => ExportError::Stopped(stop),
            InspectError::Unavailable(reason) => ExportError::Impossible(reason.into()),
        }
    }
}

/// Writes `subject` in one of its [`Subject::formats`]. A strategy is the one that `algorithm` finds,
/// and has passed the checker unless the note says otherwise.
pub fn export(
    spec: &Spec,
    subject: Subject,
    format: &str,
    algorithm: Algorithm,
    budget: &Budget,
) -> Result<Export, ExportError> {
    let exporter = Exporter {
        spec,
        has_roles: true,
        found: None,
        format,
        budget,
        notes: Vec::new(),
    };
    exporter.export(subject, algorithm)
}

/// As [`export`], for a strategy that has been found already. Nothing is solved again.
pub fn export_strategy(
    spec: &Spec,
    strategy: Strategy,
    format: &str,
    budget: &Budget,
) -> Result<Export, ExportError> {
    let exporter = Exporter {
        spec,
        has_roles: true,
        found: Some(strategy),
        format,
        budget,
        notes: Vec::new(),
    };
    exporter.export(Subject::Strategy, Algorithm::Auto)
}

impl Reading {
    /// For questions about traces, where it does not matter who sets what: a proposition with no
    /// role is taken as an observable input.
    pub fn spec_for_traces(&self) -> Result<Spec, ReadError> {
        let mut reading = self.clone();
        for (_, role) in &mut reading.propositions {
            role.get_or_insert(Role::Observable);
        }
        reading.spec()
    }

    /// As [`export`], but a DFA or a bare formula needs no roles.
    pub fn export(
        &self,
        subject: Subject,
        format: &str,
        algorithm: Algorithm,
        budget: &Budget,
    ) -> Result<Export, ExportError> {
        let impossible = |error: ReadError| ExportError::Impossible(error.to_string());
        let is_bare_formula = subject == Subject::Spec && spec::is_bare(format);
        let (spec, has_roles) = match self.spec() {
            Err(_) if subject == Subject::Dfa || is_bare_formula => (self.spec_for_traces(), false),
            spec => (spec, true),
        };
        let exporter = Exporter {
            spec: &spec.map_err(impossible)?,
            has_roles,
            found: None,
            format,
            budget,
            notes: Vec::new(),
        };
        exporter.export(subject, algorithm)
    }
}

/// For a format that has only propositions.
fn how_bits_spell(spec: &Spec) -> Option<String> {
    let Variable { name, bits, .. } = spec.typed.first()?;
    let bit = |&bit: &usize| format!("`{}`", spec.propositions[bit].name);
    let bits: Vec<_> = bits.iter().map(bit).collect();
    Some(format!(
        "Each variable is written as bits, `{name}` as {}: in binary, the position of its value in its type, counted from 0. A number past the end means the last value.",
        bits.join(", ")
    ))
}

struct Exporter<'a> {
    spec: &'a Spec,
    /// If not, the roles in `spec` are stand-ins and must not be written.
    has_roles: bool,
    /// The strategy to write, if the caller has one.
    found: Option<Strategy>,
    format: &'a str,
    budget: &'a Budget,
    notes: Vec<String>,
}

impl Exporter<'_> {
    fn export(mut self, subject: Subject, algorithm: Algorithm) -> Result<Export, ExportError> {
        let (spec, format) = (self.spec, self.format);
        if !subject.formats().contains(&format) {
            let (name, formats) = (subject.name(), subject.formats().join(", "));
            return Err(ExportError::Impossible(format!(
                "the formats for {name} are {formats}; `{format}` is not one"
            )));
        }
        let as_written = match format {
            "halflight" => source::write(spec, self.budget)?,
            _ => None,
        };
        let speaks_of_values =
            matches!(format, "dot" | "svg" | "tikz" | "python" | "json" | "plan");
        if !speaks_of_values && as_written.is_none() {
            self.notes.extend(how_bits_spell(spec));
        }
        if as_written.is_none()
            && let Some(claim) = spec.claims().first()
        {
            self.notes.push(format!("`{}` became the output `{}`, with which the system claims it. A false claim loses.", claim.text, spec.propositions[claim.proposition].name));
        }
        let bytes = match subject {
            Subject::Spec if let Some(text) = as_written => text.into(),
            Subject::Spec => {
                self.notes.extend(spec::left_out(spec, format));
                spec::write(spec, format)
                    .map_err(ExportError::Impossible)?
                    .into()
            }
            Subject::Mso => spec.to_mona().into(),
            Subject::Dfa => self.automaton(None, Stage::Dfa)?.into(),
            Subject::Beliefs => self.automaton(None, Stage::Beliefs)?.into(),
            Subject::Strategy => match (self.winning_strategy(algorithm)?, format) {
                (strategy, "aiger" | "aig") => aiger::write(&strategy, format == "aig"),
                (strategy, "python") => self.controller(&strategy)?.into(),
                (strategy, "plan") => {
                    let assumptions = Contract::of(spec).assumptions;
                    plan::write(&without_impossible_branches(
                        spec,
                        assumptions,
                        strategy,
                        self.budget,
                    )?)
                    .map_err(ExportError::Impossible)?
                    .into()
                }
                (strategy, "json") => (strategy.to_json() + "\n").into(),
                (strategy, _) => self.automaton(Some(strategy), Stage::Strategy)?.into(),
            },
        };
        let extension = match format {
            "aiger" => "aag",
            "python" => "py",
            "plan" => "txt",
            "tikz" => "tex",
            _ if format == "halflight" || Dialect::from_name(format).is_some() => "ltlf",
            _ => format,
        };
        Ok(Export {
            bytes,
            extension: extension.into(),
            note: (!self.notes.is_empty()).then(|| self.notes.join(" ")),
        })
    }

    fn winning_strategy(&mut self, algorithm: Algorithm) -> Result<Strategy, ExportError> {
        let impossible = |reason: &str| ExportError::Impossible(reason.into());
        if self.found.is_none() {
            let mut solution = solve(self.spec, algorithm, self.budget)
                .map_err(|reason| impossible(&reason.to_string()))?;
            solution.stop.map_or(Ok(()), Err)?;
            polish(
                self.spec,
                algorithm,
                Goal::Strategy,
                &mut solution,
                self.budget,
            );
            self.found = solution.strategy;
        }
        let strategy = self.found.take().ok_or_else(|| {
            impossible("the specification is unrealizable, so there is no winning strategy")
        })?;
        match check(self.spec, &strategy, self.budget) {
            Ok(Check::Wins) => {}
            Err(CheckError::Stopped(stop)) => self.notes.push(format!(
                "The strategy is not checked, as the budget did not allow it: {stop}."
            )),
            _ => {
                return Err(impossible(
                    "the checker refused the strategy found, which is a fault in Halflight",
                ));
            }
        }
        Ok(strategy)
    }

    fn controller(&mut self, strategy: &Strategy) -> Result<String, ExportError> {
        let watch = watch::watch(self.spec, strategy, self.budget)?;
        if watch.is_none() {
            self.notes.push("The assumptions allow too many steps to list, so the class cannot tell whether they were kept: `assumption_broken` is `None`.".into());
        }
        python::write(strategy, watch.as_ref()).map_err(ExportError::Impossible)
    }

    fn automaton(
        &mut self,
        strategy: Option<Strategy>,
        stage: Stage,
    ) -> Result<String, ExportError> {
        match self.format {
            "svg" | "tikz" => self.picture(strategy, stage),
            _ => self.graph(strategy, stage),
        }
    }

    /// The page's drawing, for people.
    fn picture(&mut self, strategy: Option<Strategy>, stage: Stage) -> Result<String, ExportError> {
        let (spec, budget) = (self.spec, self.budget);
        let inspector = Inspector::new(spec.clone(), strategy, budget);
        let figure = Figure::of(inspector, stage, spec.first, budget)?;
        if figure.is_lenient {
            self.notes.push("The figure leaves out the steps that break an assumption or an invariant, and its labels take those to be kept. The formats dot and hoa have every step.".into());
        }
        let layout = Layout::of(&figure).ok_or_else(figure::too_large)?;
        if self.format == "svg" {
            return Ok(svg::write(&layout));
        }
        self.notes.extend(tikz::left_out(spec));
        Ok(tikz::write(&layout))
    }

    /// The whole automaton, for other tools.
    fn graph(&mut self, strategy: Option<Strategy>, stage: Stage) -> Result<String, ExportError> {
        let (mut spec, shown) = (self.spec.clone(), self.spec.propositions());
        // The formula's own DFA is that of "for all values of the past operators' memories".
        let stage = match stage {
            Stage::Dfa if !spec.formula.memories.is_empty() => {
                let own = spec.propositions.iter_mut().take(shown.len());
                own.for_each(|known| known.role = Role::Observable);
                Stage::QuantifiedDfa
            }
            stage => stage,
        };
        let mut inspector = Inspector::new(spec, strategy, self.budget);
        let mut graph = match stage {
            Stage::Strategy => inspector.strategy_graph(Window::EVERYTHING)?,
            _ => inspector.graph(stage, Window::EVERYTHING)?,
        };
        graph.propositions = shown.into();
        Ok(match self.format {
            "hoa" => hoa::write(&graph, self.has_roles.then_some(self.spec.first)),
            _ => graph.to_dot(),
        })
    }
}
