//! A searchable table of the states of an automaton that is too large to draw whole.

use halflight_engine::GraphState;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::controls::option;
use super::{App, Link, Message};
use crate::protocol::{Picture, state_label};

const MAX_ROWS: usize = 100;

fn kind(state: &GraphState) -> String {
    let kinds = [
        (state.initial, "initial"),
        (state.accepting, "accepting"),
        (state.sink, "sink"),
        (state.winning == Some(true), "winning"),
        (state.winning == Some(false), "losing"),
    ];
    let words: Vec<_> = kinds
        .iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, word)| *word)
        .collect();
    words.join(", ")
}

pub fn view(app: &App, picture: &Picture, link: &Link) -> Html {
    let query = &app.answers.query;
    let row = |state: &GraphState| {
        let (id, label, kind) = (state.id, state_label(picture.stage, state), kind(state));
        let select = link.callback(move |_| Message::Select(id));
        (label.contains(query.trim()) || kind.contains(query.trim())).then(|| html! {
            <tr>
                <th scope="row">{ option(&label, "", app.answers.selected == Some(id), select) }</th>
                <td>{ kind }</td>
                <td>{ state.rank.map(|rank| rank.to_string()) }</td>
            </tr>
        })
    };
    let rows: Vec<_> = picture
        .listed
        .iter()
        .filter_map(row)
        .take(MAX_ROWS)
        .collect();
    let oninput = link.callback(|event: InputEvent| {
        Message::Find(event.target_unchecked_into::<HtmlInputElement>().value())
    });
    let total = picture
        .total_states
        .map(|total| format!(" of {total}"))
        .unwrap_or_default();
    html! {
        <>
            <div class="toolbar">
                <input type="search" aria-label="Find a state" placeholder="Find a state" value={query.clone()} {oninput} />
                <small>{ format!("Showing {} from the first {}{total} states", rows.len(), picture.listed.len()) }</small>
            </div>
            <div class="states">
                <table>
                    <tr><th>{ "State" }</th><th>{ "Kind" }</th><th>{ "Steps to a win" }</th></tr>
                    { for rows }
                </table>
            </div>
        </>
    }
}
