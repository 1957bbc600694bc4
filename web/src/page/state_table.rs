//! A searchable table of the states of an automaton that is too large to draw whole.

use halflight_engine::GraphState;
use yew::prelude::*;

use super::widgets::{MAX_ROWS, element, option, row, table, value_of};
use super::{App, Link, Message};
use crate::protocol::{Picture, state_label};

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
    let (query, selected) = (&app.session.answers.query, app.session.answers.selected);
    let ranked = picture.listed.iter().any(|state| state.rank.is_some());
    let line = |state: &GraphState| {
        let (id, label, kind) = (state.id, state_label(picture.stage, state), kind(state));
        (label.contains(query.trim()) || kind.contains(query.trim())).then(|| {
            let rank = ranked.then(|| state.rank.map_or("never".into(), |rank| rank.to_string()));
            let select = option(
                &label,
                "",
                selected == Some(id),
                link.callback(move |_| Message::Select(id)),
            );
            row(select, "", [kind].into_iter().chain(rank).map(Html::from))
        })
    };
    let rows: Vec<_> = picture
        .listed
        .iter()
        .filter_map(line)
        .take(MAX_ROWS)
        .collect();
    let oninput = link.callback(|event: InputEvent| Message::Find(value_of(&event)));
    let listed = picture.listed.len();
    let among = match picture.total_states {
        Some(total) if total == listed => format!("{total} states"),
        Some(total) => format!("the first {listed} states; there are {total}"),
        None => format!("the first {listed} states"),
    };
    let headings = ["State", "Kind", "Steps to a win"]
        .into_iter()
        .take(2 + usize::from(ranked));
    html! {
        <>
            <div class="toolbar">
                <input type="search" aria-label="Find a state" placeholder="Find a state" value={query.clone()} {oninput} />
                <small>{ format!("Showing {} of {among}", rows.len()) }</small>
            </div>
            { element("div", "states", table("States", headings, rows.into_iter().collect())) }
        </>
    }
}
