//! Every algorithm on the current specification, side by side.

use halflight_engine::Verdict;
use yew::prelude::*;

use super::widgets::{element, muted, row, table};
use super::{App, Link, sweep};
use crate::measure::{COMPARED, Measurement, milliseconds, verdict_name};

fn line(app: &App, heading: &'static str, figure: fn(&Measurement) -> String) -> Html {
    let cell = |algorithm| match app
        .lab
        .results
        .columns
        .iter()
        .find(|column| column.0 == algorithm)
    {
        Some((_, Ok(measured))) if measured.verdict != Verdict::Unknown => figure(measured).into(),
        Some(_) if heading != "Verdict" => "–".into(),
        Some((_, Ok(_))) => "out of budget".into(),
        Some((_, Err(_))) => "cannot run".into(),
        None => "…".into(),
    };
    row(heading, "", COMPARED.into_iter().map(cell))
}

pub fn view(app: &App, link: &Link) -> Html {
    let rows = [
        line(app, "Verdict", |measured| {
            verdict_name(measured.verdict).into()
        }),
        line(app, "Construction, ms", |measured| {
            milliseconds(measured.construction_micros)
        }),
        line(app, "Solving, ms", |measured| {
            milliseconds(measured.solving_micros)
        }),
        line(app, "States", |measured| {
            measured.states.unwrap_or(0).to_string()
        }),
    ];
    let refusals = app
        .lab
        .results
        .columns
        .iter()
        .filter_map(|(algorithm, result)| Some((algorithm.name(), result.as_ref().err()?)));
    html! {
        <>
            { element("h2", "", "This specification") }
            { table("Comparison", ["Algorithm"].into_iter().chain(COMPARED.map(|algorithm| algorithm.name())), rows.into_iter().collect()) }
            { muted("States are those of the last explicit automaton: the DFA for belief, the NFA for projection, the minimal automaton for mso. For search they are the beliefs that it expanded.") }
            { for refusals.map(|(name, reason)| muted(format!("{name}: {reason}."))) }
            { sweep::view(app, link) }
        </>
    }
}
