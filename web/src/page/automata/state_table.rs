//! A searchable table of the states of an automaton that is too large to draw whole.

use yew::prelude::*;

use crate::page::model::views::{Look, Side};
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{button, element, row, table, value_of};
use crate::protocol::{Listed, Listing};

pub fn view(side: Side, query: &str, listing: Option<&Listing>, dispatch: &Dispatch) -> Html {
    let line = |state: &Listed| {
        let select = button(
            &state.name,
            dispatch.send(Message::Look(Look::Select(side, state.id))),
        );
        row(
            select,
            "",
            [Html::from(state.description.as_str())].into_iter(),
        )
    };
    let rows = listing.iter().flat_map(|listing| &listing.states).map(line);
    let oninput = dispatch.on(move |event: InputEvent| {
        Some(Message::Look(Look::Find(Some((side, value_of(&event))))))
    });
    html! {
        <div class="states">
            <div class="toolbar">
                <input type="search" aria-label="Find a state" placeholder="Find a state" value={query.to_owned()} {oninput} />
                { element("small", "", listing.map_or("", |listing| &listing.summary)) }
            </div>
            { table("States", ["State", "What it is"], rows.collect()) }
        </div>
    }
}
