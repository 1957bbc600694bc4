//! Files for other tools, and what a lecturer adds to a link.

use halflight_engine::Subject;
use yew::prelude::*;

use crate::page::browser::address;
use crate::page::model::jobs::Jobs;
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{alert, button, copy_field, element, muted, prose, value_of};
use crate::protocol::Proving;
use halflight_course::state::{Action, State};
use halflight_course::view::Switch;

const MAX_EMBEDDED_TEXT: usize = 100_000;
/// All that Halflight needs of a frame. A platform that adds a sandbox of its own must allow as much.
const PERMISSIONS: &str = r#"allow="clipboard-write" sandbox="allow-scripts allow-same-origin allow-downloads allow-popups allow-popups-to-escape-sandbox""#;

fn caption(subject: Subject) -> &'static str {
    match subject {
        Subject::Spec => "Specification",
        Subject::Dfa => "DFA",
        Subject::Beliefs => "Beliefs",
        Subject::Strategy => "Strategy",
        _ => "MSO formula",
    }
}

fn formats(subject: Subject, dispatch: &Dispatch) -> Html {
    let format =
        |&format: &&'static str| button(format, dispatch.send(Message::Export(subject, format)));
    html! {
        <div class="formats" role="group" aria-label={caption(subject)}>
            <span>{ caption(subject) }</span><div class="toolbar">{ for subject.formats().iter().map(format) }</div>
        </div>
    }
}

/// The HTML that embeds this work in another page.
fn snippet(state: &State) -> Option<String> {
    if state.is_longer_than(MAX_EMBEDDED_TEXT) {
        return None;
    }
    let url = address::url(&State {
        switches: [&state.switches[..], &[Switch::Embed]].concat(),
        ..state.clone()
    })?;
    let url = url.replace('&', "&amp;");
    Some(format!(
        r#"<iframe src="{url}" title="Halflight" width="100%" height="760" {PERMISSIONS}></iframe>"#
    ))
}

fn course(state: &State, dispatch: &Dispatch) -> Html {
    let sets = |action: fn(String) -> Action| {
        dispatch.on(move |event: InputEvent| Some(Message::Act(action(value_of(&event)))))
    };
    let frame = snippet(state).unwrap_or("This is too large to embed.".into());
    html! {
        <div class="fields">
            { element("h3", "", "For a course") }
            <label>{ "Title" }<input value={state.title.clone()} oninput={sets(Action::SetTitle)} /></label>
            <label>{ "Notes" }<textarea value={state.notes.clone()} oninput={sets(Action::SetNotes)} /></label>
            <label>{ "Embed" }{ copy_field("Embed", &frame) }</label>
            { muted("Share copies a link with the title, the notes, the open view and the play so far.") }
        </div>
    }
}

pub fn view(state: &State, jobs: &Jobs, dispatch: &Dispatch) -> Html {
    let progress = match &jobs.results.export {
        _ if jobs.is_exporting() => muted("Working…"),
        Some(Ok(saved)) => muted(prose(saved)),
        Some(Err(reason)) => alert(&format!("Cannot export: {reason}.")),
        None => muted(
            "These hold every state, with exact labels. Save, above a drawing, keeps it as you see it.",
        ),
    };
    html! {
        <>
            { element("h3", "", "Save a file") }
            { for Subject::ALL.iter().map(|&subject| formats(subject, dispatch)) }
            if let Some(Proving::Checked(_)) = jobs.results.proof {
                <div class="formats" role="group" aria-label="Proof">
                    <span>{ "Proof" }</span><div class="toolbar">{ button("json", dispatch.send(Message::SaveProof)) }</div>
                </div>
            }
            <div aria-live="polite">{ progress }</div>
            { course(state, dispatch) }
        </>
    }
}
