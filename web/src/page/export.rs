//! Files for other tools, and what a lecturer adds to a link.

use halflight_engine::Subject;
use yew::prelude::*;

use super::lab::Purpose;
use super::widgets::{alert, button, element, muted, value_of};
use super::{App, Link, Message, address};
use crate::state::{Action, State, Switch};

const MAX_EMBEDDED_TEXT: usize = 100_000;

fn caption(subject: Subject) -> &'static str {
    match subject {
        Subject::Spec => "Specification",
        Subject::Dfa => "DFA",
        Subject::Beliefs => "Beliefs",
        Subject::Strategy => "Strategy",
        _ => "MSO formula",
    }
}

fn formats(subject: Subject, link: &Link) -> Html {
    let format = |&format: &&'static str| {
        button(
            format,
            link.callback(move |_| Message::Export(subject, format)),
        )
    };
    html! {
        <div class="formats" role="group" aria-label={caption(subject)}>
            <span>{ caption(subject) }</span><div class="toolbar">{ for subject.formats().iter().map(format) }</div>
        </div>
    }
}

fn course(state: &State, link: &Link) -> Html {
    let sets = |action: fn(String) -> Action| {
        link.callback(move |event: InputEvent| Message::Act(action(value_of(&event))))
    };
    let frame = (state.problem.text.len() <= MAX_EMBEDDED_TEXT).then(|| {
        let url = address::url(&State {
            switches: [&state.switches[..], &[Switch::Embed]].concat(),
            ..state.clone()
        });
        format!(r#"<iframe src="{url}" title="Halflight" width="100%" height="760"></iframe>"#)
    });
    html! {
        <div class="fields">
            { element("h2", "", "For a course") }
            <label>{ "Title" }<input value={state.title.clone()} oninput={sets(Action::SetTitle)} /></label>
            <label>{ "Notes" }<textarea value={state.notes.clone()} oninput={sets(Action::SetNotes)} /></label>
            <label>{ "Embed" }<input readonly=true value={frame.unwrap_or_default()} /></label>
            { muted("Share copies a link with the title, the notes, the open view and the play so far.") }
        </div>
    }
}

pub fn view(app: &App, link: &Link) -> Option<Html> {
    let working = app
        .lab
        .jobs()
        .any(|job| matches!(job, Purpose::Download(_)));
    app.exporting.then(|| {
        html! {
            <section class="card wide halves" aria-label="Export">
                <div>
                    { element("h2", "", "Save a file") }
                    { for Subject::ALL.iter().map(|&subject| formats(subject, link)) }
                    <div aria-live="polite">
                        { match &app.lab.results.export {
                            _ if working => muted("Working…"),
                            Some(Ok(saved)) => muted(saved.as_str()),
                            Some(Err(reason)) => alert(&format!("Cannot export: {reason}.")),
                            None => html! {},
                        } }
                    </div>
                </div>
                { course(&app.state, link) }
            </section>
        }
    })
}
