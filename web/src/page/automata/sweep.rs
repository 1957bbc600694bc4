//! The form and the progress of a sweep.

use yew::prelude::*;

use super::plot;
use crate::page::model::jobs::Jobs;
use crate::page::model::sweep::{Command, FAMILIES, OWN, Sweep};
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{
    ANY_NUMBER, alert, button, code, element, menu, muted, number, value_of,
};

fn form(sweep: &Sweep, parameters: &[(String, i64)], dispatch: &Dispatch) -> Html {
    let field = |label: &str, value: i64, range, command: fn(i64) -> Command| {
        let onpick = dispatch.on(move |value| Some(Message::Sweep(command(value))));
        html! { <label>{ label }{ " " }{ number(label, value, range, onpick) }</label> }
    };
    let own = (!parameters.is_empty() || sweep.family == OWN).then_some(OWN);
    let families = FAMILIES.iter().map(|family| family.0).chain(own);
    let pick = dispatch.on(|event: Event| Some(Message::Sweep(Command::Family(value_of(&event)))));
    let vary =
        dispatch.on(|event: Event| Some(Message::Sweep(Command::Parameter(value_of(&event)))));
    let varied = match sweep.varied(parameters) {
        Some((name, _)) => menu(
            "Parameter",
            name,
            parameters.iter().map(|(name, _)| &**name),
            vary,
        ),
        None if sweep.family == OWN => Html::default(),
        None => code("n"),
    };
    html! {
        <>
            { element("span", "", menu("Family", &sweep.family, families, pick)) }
            { element("span", "", varied) }
            { field("from", sweep.from, ANY_NUMBER, Command::From) }
            { field("to", sweep.to, ANY_NUMBER, Command::To) }
            { field("seconds a run", sweep.seconds, 1..=600, Command::Seconds) }
        </>
    }
}

pub fn view(sweep: &Sweep, jobs: &Jobs, parameters: &[(String, i64)], dispatch: &Dispatch) -> Html {
    let planned = sweep.started.as_ref().map_or(0, |started| started.runs);
    let command = |label, command| button(label, dispatch.send(Message::Sweep(command)));
    let left = jobs.points_left().count();
    html! {
        <>
            { element("h3", "", "A family, size after size") }
            <div class="toolbar">
                { form(sweep, parameters, dispatch) }
                { if left > 0 { command("Cancel sweep", Command::Cancel) } else { command("Run sweep", Command::Run) } }
                if !jobs.points.is_empty() { { command("Save CSV", Command::Save) } }
            </div>
            if let Some((size, algorithm)) = jobs.points_left().next() {
                <p class="toolbar muted">
                    <progress aria-label="Sweep" max={planned.to_string()} value={(planned - left).to_string()} />
                    { format!("{} at size {size}", algorithm.name()) }
                </p>
            }
            { jobs.sweep_error.as_deref().map(alert) }
            if let Some(started) = sweep.started.as_ref().filter(|_| !jobs.points.is_empty()) {
                { muted(html! { <>{ started.family.trim_end_matches('.') }{ ", against " }{ code(&started.parameter) }{ "." }</> }) }
                { plot::view(&jobs.points) }
            }
        </>
    }
}
