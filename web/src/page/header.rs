//! The bar across the top: examples, Share, and what a link had to say.

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use super::{App, Link, Message};
use crate::gallery::EXAMPLES;
use crate::state::{Action, State};

pub fn first_example() -> State {
    EXAMPLES[0].state()
}

pub fn view(app: &App, link: &Link) -> Html {
    let onchange = link.batch_callback(|event: Event| {
        let menu = event.target_unchecked_into::<HtmlSelectElement>();
        let example = EXAMPLES
            .iter()
            .find(|example| example.title == menu.value())?;
        menu.set_selected_index(0);
        Some(Message::Act(Action::Open(example.state())))
    });
    let State { title, notes, .. } = &app.state;
    html! {
        <header>
            <img src="icon.svg" alt="" width="28" height="28" />
            <h1>{ "Halflight" }</h1>
            <span class="muted">{ "LTLf synthesis under partial observability" }</span>
            <small aria-live="polite">{ app.notice.clone() }</small>
            <select aria-label="Examples" {onchange}>
                <option selected=true>{ "Examples" }</option>
                { for EXAMPLES.iter().map(|example| html! { <option>{ example.title }</option> }) }
            </select>
            <button class="primary" onclick={link.callback(|_| Message::Share)}>{ "Share" }</button>
            if !title.is_empty() || !notes.is_empty() { <div class="notes"><strong>{ title }</strong>{ " " }{ notes }</div> }
            if let Some(error) = &app.link_error { <p role="alert">{ error }</p> }
        </header>
    }
}
