//! The editor, and beneath it how its text was read.

use halflight_engine::{Dialect, Fix, Role};
use yew::prelude::*;

use super::annotations;
use super::remarks::Remark;
use crate::page::model::solver::Solver;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{alert, code, element, menu, prose, value_of};
use halflight_course::state::{Action, State};

const UNCHOSEN: &str = "dialect: automatic";

#[derive(PartialEq, Properties)]
struct Props {
    text: String,
    /// Names the lesson's page, if one is open. Undo does not reach from one page to another.
    page: String,
    names: Vec<(String, Option<Role>)>,
    remarks: Vec<Remark>,
    dispatch: Dispatch,
}

/// The editor says in an attribute what kind of change it has just made.
fn edit(event: &Event) -> Action {
    let editor = event.target_unchecked_into::<web_sys::Element>();
    let action = match editor.get_attribute("data-change").as_deref() {
        Some("replace") => Action::Replace,
        Some("undo") => Action::Undo,
        Some("redo") => Action::Redo,
        _ => Action::Edit,
    };
    action(value_of(event))
}

/// A component, so that the text is coloured again only when it has changed.
#[function_component]
fn Editor(props: &Props) -> Html {
    let onchange = props
        .dispatch
        .on(|event: Event| Some(Message::Act(edit(&event))));
    let annotations = annotations::of(&props.text, &props.names, &props.remarks);
    html! { <code-editor text={props.text.clone()} page={props.page.clone()} {annotations} {onchange} /> }
}

pub fn dialect_menu(chosen: Option<&str>, dispatch: &Dispatch) -> Html {
    let onchange = dispatch.on(|event: Event| {
        let dialect = Some(value_of(&event)).filter(|name| name != UNCHOSEN);
        Some(Message::Act(Action::SetDialect(dialect)))
    });
    let names = Dialect::ALL.iter().map(|dialect| dialect.name());
    let names = [UNCHOSEN].into_iter().chain(names);
    element(
        "span",
        "push",
        menu("Dialect", chosen.unwrap_or(UNCHOSEN), names, onchange),
    )
}

/// A button that makes an edit.
pub fn offer(fix: &Fix, dispatch: &Dispatch) -> Html {
    html! { <button class="fix" onclick={dispatch.act(Action::Repair(fix.clone()))}>{ prose(&fix.title) }</button> }
}

pub fn view(state: &State, solver: &Solver, remarks: Vec<Remark>, dispatch: &Dispatch) -> Html {
    let reading = &solver.reading;
    let page = state
        .lesson
        .as_ref()
        .map(|(lesson, at)| format!("{} {at}", lesson.title));
    let note = |(at, note): (usize, &String)| {
        let fixes = reading.fixes.iter().filter(|(of, _)| *of == at);
        let offers: Vec<Html> = fixes.map(|(_, fix)| offer(fix, dispatch)).collect();
        html! {
            <>
                <p class="note" role="note">{ prose(note) }</p>
                if !offers.is_empty() { <div class="toolbar">{ offers }</div> }
            </>
        }
    };
    html! {
        <>
            <Editor text={state.problem.text.clone()} page={page.unwrap_or_default()} names={reading.names.clone()} {remarks} dispatch={dispatch.clone()} />
            <div class="read-as">
                if let Some(refusal) = solver.refusal() {
                    { alert(&refusal.message) }
                    { refusal.fix.as_ref().map(|fix| offer(fix, dispatch)) }
                }
                { for reading.notes.iter().enumerate().map(note) }
                if solver.refusal().is_none() {
                    <details><summary>{ "Read as " }{ prose(&reading.language) }</summary><p>{ code(&reading.bracketed) }</p></details>
                }
            </div>
        </>
    }
}
