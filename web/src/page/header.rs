//! The bar across the top: the menus, and what a link had to say.

use web_sys::{HtmlInputElement, HtmlSelectElement};
use yew::prelude::*;

use super::widgets::{act, alert, button, menu, option, send};
use super::{App, Link, Message, address, lessons, transfer};
use crate::gallery::EXAMPLES;
use crate::state::{Action, State, Switch};

/// The position of the item picked from a menu whose first item is its name, to which it returns.
pub fn picked(event: &Event) -> Option<usize> {
    let menu = event.target_unchecked_into::<HtmlSelectElement>();
    let position = usize::try_from(menu.selected_index() - 1).ok();
    menu.set_selected_index(0);
    position
}

fn actions(app: &App, link: &Link) -> Html {
    let open_example = link.batch_callback(|event: Event| {
        Some(Message::Act(Action::Open(Box::new(
            EXAMPLES.get(picked(&event)?)?.state(),
        ))))
    });
    let examples = ["Examples"]
        .into_iter()
        .chain(EXAMPLES.iter().map(|example| example.title));
    let reader = link.clone();
    let onchange = Callback::from(move |event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        input
            .files()
            .iter()
            .filter(|files| files.length() > 0)
            .for_each(|files| transfer::read(files, &reader));
        input.set_value("");
    });
    html! {
        <nav aria-label="Actions">
            <span>{ menu("Examples", "Examples", examples, open_example) }</span>
            <span>{ lessons::menu(app, link) }</span>
            <label class="file">{ "Open" }<input type="file" multiple=true {onchange} /></label>
            { option("Export", "", app.exporting, send(link, || Message::ToggleExport)) }
        </nav>
    }
}

pub fn view(app: &App, link: &Link) -> Html {
    let State { title, notes, .. } = &app.state;
    let restore = |work: &State| {
        button(
            "Restore what you typed",
            act(link, Action::Open(Box::new(work.clone()))),
        )
    };
    html! {
        <header>
            <img src="icon.svg" alt="" width="28" height="28" />
            <h1>{ "Halflight" }</h1>
            <span class="muted tagline">{ "LTLf synthesis under partial observability" }</span>
            <small aria-live="polite">{ app.notice.clone() }</small>
            <span>{ app.replaced.as_ref().map(restore) }</span>
            if app.state.has(Switch::Embed) {
                <a href={address::url(&app.state.clone().apply(Action::Toggle(Switch::Embed)))} target="_blank" rel="noopener">{ "Open in full" }</a>
            } else {
                { actions(app, link) }
                <button class="primary" onclick={send(link, || Message::Share)}>{ "Share" }</button>
            }
            if !title.is_empty() || !notes.is_empty() { <div class="notes"><strong>{ title }</strong>{ " " }{ notes }</div> }
            { app.alert.as_deref().map(alert) }
        </header>
    }
}
