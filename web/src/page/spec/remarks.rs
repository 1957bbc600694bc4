//! The places in the text that the editor marks, and why.

use std::ops::Range;

use halflight_engine::{Breach, Excerpt, Fix};

use crate::page::model::jobs::Results;
use crate::page::model::solver::Solver;
use crate::page::model::views::{Slot, Views};
use halflight_course::lesson::Part;
use halflight_course::overrides::Override;
use halflight_course::state::State;
use halflight_course::state::shows;
use halflight_course::view::Switch;

#[derive(Clone, PartialEq)]
pub struct Remark {
    pub span: Range<usize>,
    /// One of CodeMirror's: error, warning or info.
    pub severity: &'static str,
    pub message: String,
    pub fix: Option<Fix>,
}

fn about(excerpt: &Excerpt, message: &str, fix: Option<&Fix>) -> Remark {
    Remark {
        span: excerpt.span.clone(),
        severity: "warning",
        message: message.into(),
        fix: fix.cloned(),
    }
}

/// Marks a declaration that a control overrides.
pub fn overridden(by: &Override) -> Option<Remark> {
    Some(Remark {
        span: by.span.clone()?,
        severity: "info",
        message: format!("{} Edit this to end the override.", by.message),
        fix: None,
    })
}

pub fn all(state: &State, solver: &Solver, results: &Results, views: &Views) -> Vec<Remark> {
    let mut remarks = Vec::new();
    if let Some(refusal) = solver.refusal() {
        remarks.extend(refusal.span.clone().map(|span| Remark {
            span,
            severity: "error",
            message: refusal.message.clone(),
            fix: refusal.fix.as_deref().cloned(),
        }));
    }
    for warning in results
        .warnings
        .iter()
        .flatten()
        .filter(|_| shows(state, Part::Suggestions))
    {
        remarks.extend(
            warning
                .source
                .iter()
                .map(|source| about(source, &warning.message, warning.fix.as_ref())),
        );
    }
    if let Some(Ok(why)) = results.why.as_ref().filter(|_| state.has(Switch::Why)) {
        let conflict = why.conflict_sources.iter();
        remarks.extend(
            conflict.map(|source| about(source, "This is part of what cannot be kept.", None)),
        );
    }
    let mut broken = |slot, breach: Option<&Breach>, message| {
        let source = breach.filter(|_| !views.is_pending(slot));
        let source = source.and_then(|breach| breach.source.as_ref());
        remarks.extend(source.map(|source| about(source, message, None)));
    };
    let traced = views.trace().and_then(|(table, _)| table.breach.as_ref());
    broken(Slot::Trace, traced, "The trace breaks this.");
    let played = views.game().and_then(|game| game.ok()?.breach.as_ref());
    broken(Slot::Play, played, "The play breaks this.");
    remarks
}
