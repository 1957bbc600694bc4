//! Other tools' formats.

mod aiger;
mod dot;
mod hoa;
mod labels;
mod layout;
mod mona;
mod python;
mod spec;
mod svg;
mod tikz;

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Stop};
use crate::inspect::{InspectError, Inspector, Stage, Window};
use crate::solve::{Algorithm, solve};
use crate::spec::Spec;
use crate::strategy::Strategy;
use crate::syntax::Dialect;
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
                "dot", "svg", "tikz", "hoa", "aiger", "aig", "python", "json",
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

/// Writes `subject` in one of its [`Subject::formats`]. A strategy is the one that `algorithm` finds.
pub fn export(
    spec: &Spec,
    subject: Subject,
    format: &str,
    algorithm: Algorithm,
    budget: &Budget,
) -> Result<Export, ExportError> {
    if !subject.formats().contains(&format) {
        let (name, formats) = (subject.name(), subject.formats().join(", "));
        return Err(ExportError::Impossible(format!(
            "the formats for {name} are {formats}; `{format}` is not one"
        )));
    }
    let mut note = None;
    let bytes = match subject {
        Subject::Spec => {
            note = spec::left_out(spec, format);
            spec::write(spec, format)
                .map_err(ExportError::Impossible)?
                .into()
        }
        Subject::Mso => spec.to_mona().into(),
        Subject::Dfa => automaton(spec, None, Stage::Dfa, format, budget)?.into(),
        Subject::Beliefs => automaton(spec, None, Stage::Beliefs, format, budget)?.into(),
        Subject::Strategy => match (winning_strategy(spec, algorithm, budget)?, format) {
            (strategy, "aiger" | "aig") => aiger::write(&strategy, format == "aig"),
            (strategy, "python") => python::write(&strategy).into(),
            (strategy, "json") => (strategy.to_json() + "\n").into(),
            (strategy, _) => {
                automaton(spec, Some(strategy), Stage::Strategy, format, budget)?.into()
            }
        },
    };
    let extension = match format {
        "aiger" => "aag",
        "python" => "py",
        "tikz" => "tex",
        _ if format == "halflight" || Dialect::from_name(format).is_some() => "ltlf",
        _ => format,
    };
    Ok(Export {
        bytes,
        extension: extension.into(),
        note,
    })
}

fn winning_strategy(
    spec: &Spec,
    algorithm: Algorithm,
    budget: &Budget,
) -> Result<Strategy, ExportError> {
    let solution = solve(spec, algorithm, budget)
        .map_err(|reason| ExportError::Impossible(reason.to_string()))?;
    solution.stop.map_or(Ok(()), Err)?;
    solution.strategy.ok_or_else(|| {
        ExportError::Impossible(
            "the specification is unrealizable, so there is no winning strategy".into(),
        )
    })
}

fn automaton(
    spec: &Spec,
    strategy: Option<Strategy>,
    stage: Stage,
    format: &str,
    budget: &Budget,
) -> Result<String, ExportError> {
    let is_picture = matches!(format, "svg" | "tikz");
    let max_states = if is_picture {
        layout::MAX_STATES
    } else {
        usize::MAX
    };
    let graph = Inspector::new(spec.clone(), strategy, budget).graph(
        stage,
        Window {
            max_states,
            ..Window::EVERYTHING
        },
    )?;
    let layout = || {
        Layout::of(&graph).ok_or_else(|| {
            ExportError::Impossible(
                "this is too large for a picture; export it as dot or hoa".into(),
            )
        })
    };
    Ok(match format {
        "svg" => svg::write(&layout()?),
        "tikz" => tikz::write(&layout()?),
        "hoa" => hoa::write(&graph, spec.first),
        _ => graph.to_dot(),
    })
}
