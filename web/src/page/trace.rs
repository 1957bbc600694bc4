//! The trace checker: a grid to click, every subformula's truth beneath it, and the DFA's run.

use halflight_engine::{Breach, Proposition, TraceRow, TraceTable};
use yew::prelude::*;

use super::widgets::{MAX_ROWS, act, button, code, element, muted, role_class, row, steps_table};
use super::{App, Link, drawing};
use crate::state::Action;

const MAX_INDENT: usize = 8;

/// Names the guarantee that a trace breaks, and where.
pub fn blame(breach: &Breach) -> Html {
    html! {
        <>
            { "It breaks " }{ code(&breach.guarantee) }
            if breach.part != breach.guarantee { { ": " }{ code(&breach.part) }{ format!(" is false at step {}", breach.position + 1) } }
            { "." }
        </>
    }
}

fn inputs(proposition: &Proposition, trace: &[Vec<String>], link: &Link) -> Html {
    let Proposition { name, role } = proposition;
    let cell = |(step, on): (usize, &Vec<String>)| {
        html! {
            <button class={classes!("cell", role_class(*role))} aria-pressed={on.contains(name).to_string()}
                aria-label={format!("{name} at step {}", step + 1)} onclick={act(link, Action::Flip(step, name.clone()))} />
        }
    };
    row(
        name.as_str(),
        role_class(*role),
        trace.iter().enumerate().map(cell),
    )
}

fn truths(line: &TraceRow) -> Html {
    let heading = html! { <>{ element("span", "indent", "· ".repeat(line.depth.min(MAX_INDENT))) }{ code(&line.formula) }</> };
    let truth = |&holds| {
        if holds {
            element("span", "truth won", "✓")
        } else {
            element("span", "truth lost", "✗")
        }
    };
    row(heading, "subformula", line.holds.iter().map(truth))
}

fn outcome(table: &TraceTable) -> Html {
    match &table.breach {
        _ if table.satisfied => element("p", "ending won", "This trace satisfies the formula."),
        breach => element(
            "p",
            "ending lost",
            html! { <>{ "This trace violates the formula. " }{ breach.as_ref().map(blame) }</> },
        ),
    }
}

pub fn view(app: &App, link: &Link) -> Html {
    let (trace, table) = (&app.state.trace, app.session.answers.trace.as_ref());
    let run = table
        .and_then(|table| table.run.as_deref())
        .unwrap_or_default();
    let rows = html! {
        <>
            { for app.session.propositions().iter().take(MAX_ROWS).map(|proposition| inputs(proposition, trace, link)) }
            if !run.is_empty() { { row("DFA state after it", "", run.iter().map(|state| format!("q{state}").into())) } }
            { for table.into_iter().flat_map(|table| &table.rows).map(truths) }
        </>
    };
    html! {
        <>
            <div class="toolbar spaced">
                { element("small", "grow", "Click a cell to flip it. A tick means that the subformula holds from that step on.") }
                { button("Remove a step", act(link, Action::ResizeTrace(trace.len().saturating_sub(1)))) }
                { button("Add a step", act(link, Action::ResizeTrace(trace.len() + 1))) }
            </div>
            { steps_table("Trace", 0..trace.len(), rows) }
            if table.is_some_and(|table| table.truncated) { { muted("The formula has more parts than are listed.") } }
            <div aria-live="polite">{ table.map(outcome) }</div>
            { drawing::view(app, |_| run.last().copied().into_iter().collect(), run, link) }
        </>
    }
}
