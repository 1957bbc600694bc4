//! The trace checker: a grid to click, every subformula's truth beneath it, and the DFA's run.

use halflight_engine::{Domain, Stage, TraceRow, TraceTable};
use yew::prelude::*;

use super::drawing::Drawings;
use crate::lesson::{Part, shows};
use crate::page::model::views::Side;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{
    MAX_ROWS, blame, button, code, element, menu, muted, role_class, row, steps_table, value_of,
};
use crate::protocol::Declared;
use crate::scene::subscripted;
use crate::state::Action;

const MAX_INDENT: usize = 8;

/// The control for one variable in one step.
fn cell(variable: &Declared, step: usize, items: &[String], dispatch: &Dispatch) -> Html {
    let Declared { name, role, domain } = variable;
    let label = format!("{} at step {}", subscripted(name), step + 1);
    let given = items
        .iter()
        .find_map(|item| item.strip_prefix(name)?.strip_prefix('='));
    let value = given.map_or_else(|| domain.value(0).to_string(), str::to_owned);
    let (key, known) = (name.clone(), domain.clone());
    let onchange = dispatch.on(move |event: Event| {
        let value = value_of(&event);
        known.position(&value)?;
        Some(Message::Act(Action::SetValue(step, key.clone(), value)))
    });
    match domain {
        Domain::Named(values) => menu(&label, &value, values.iter().map(String::as_str), onchange),
        Domain::Range(low, high) => {
            html! { <input type="number" aria-label={label} min={low.to_string()} max={high.to_string()} {value} {onchange} /> }
        }
        _ => html! {
            <button class={classes!("cell", role.map(role_class))} aria-pressed={items.contains(name).to_string()}
                aria-label={label} onclick={dispatch.act(Action::Flip(step, name.clone()))} />
        },
    }
}

fn truths(line: &TraceRow) -> Html {
    let heading = html! { <>{ element("span", "indent", "· ".repeat(line.depth.min(MAX_INDENT))) }{ code(&line.formula) }</> };
    let truth = |&holds| match holds {
        true => element("span", "truth won", "✓"),
        false => element("span", "truth lost", "✗"),
    };
    row(heading, "subformula", line.holds.iter().map(truth))
}

fn outcome(table: &TraceTable, dispatch: &Dispatch) -> Html {
    if table.satisfied {
        return element("p", "ending won", "This trace satisfies the formula.");
    }
    let blamed = table.breach.as_ref().map(|breach| blame(breach, dispatch));
    element(
        "p",
        "ending lost",
        html! { <>{ "This trace violates the formula. " }{ blamed }</> },
    )
}

pub fn view(variables: &[Declared], drawings: Drawings) -> Html {
    let Drawings {
        state,
        views,
        dispatch,
    } = drawings;
    let (trace, table) = (&state.trace, views.trace());
    let run = table
        .and_then(|table| table.run.as_deref())
        .unwrap_or_default();
    let inputs = |variable: &Declared| {
        let steps = trace.iter().enumerate();
        let cells = steps.map(|(step, items)| cell(variable, step, items, dispatch));
        row(
            subscripted(&variable.name),
            variable.role.map_or("", role_class),
            cells,
        )
    };
    let has_dfa = shows(state, Part::Tabs);
    let rows = html! {
        <>
            { for variables.iter().take(MAX_ROWS).map(inputs) }
            if has_dfa && !run.is_empty() { { row("DFA state after it", "", run.iter().map(|state| format!("q{state}").into())) } }
            { for table.into_iter().flat_map(|table| &table.rows).map(truths) }
        </>
    };
    html! {
        <div class="drawings tracing">
            <div class="trace">
                <div class="toolbar">
                    { element("small", "grow", "Click a cell to change it. A tick means that the subformula holds at that step.") }
                    { button("Remove a step", dispatch.act(Action::ResizeTrace(trace.len().saturating_sub(1)))) }
                    { button("Add a step", dispatch.act(Action::ResizeTrace(trace.len() + 1))) }
                </div>
                <div aria-live="polite">{ table.map(|table| outcome(table, dispatch)) }</div>
                { steps_table("Trace", 0..trace.len(), rows) }
                if table.is_some_and(|table| table.truncated) { { muted("The formula has more parts than are listed.") } }
            </div>
            if has_dfa { { drawings.figure(Side::Main, Stage::Dfa) } }
        </div>
    }
}
