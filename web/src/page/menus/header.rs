//! The bar across the top: the menus, and news of what they did.

use yew::prelude::*;

use crate::files::part_reminder;
use crate::page::browser::address;
use crate::page::course;
use crate::page::model::arrangement::{Change, Drawer};
use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{alert, button, copy_field, element, file_button, option, prose};
use crate::work::Work;
use halflight_course::state::{Action, State};
use halflight_course::view::Switch;

fn menus(state: &State, open: Option<Drawer>, dispatch: &Dispatch) -> Html {
    let drawer = |name, drawer, is_open: bool| {
        let change = Change::Open((!is_open).then_some(drawer));
        option(name, "", is_open, dispatch.send(Message::Arrange(change)))
    };
    html! {
        <>
            <nav aria-label="Learn">
                { course::menus(state, dispatch) }
                { drawer("Help", Drawer::Syntax, open.is_some_and(|open| open != Drawer::Export)) }
            </nav>
            <nav aria-label="Files" class="push">
                { file_button("Open", false, dispatch) }
                { drawer("Export", Drawer::Export, open == Some(Drawer::Export)) }
                <button class="primary" onclick={dispatch.send(Message::Share)}>{ "Share" }</button>
            </nav>
        </>
    }
}

/// What stands in place of the menus in another page's frame.
fn embedded(state: &State, dispatch: &Dispatch) -> Html {
    // A sandbox would swallow a plain click without a word.
    let onclick = dispatch.on(|event: MouseEvent| {
        let is_plain = !(event.ctrl_key() || event.meta_key() || event.shift_key());
        is_plain.then(|| event.prevent_default())?;
        Some(Message::OpenInFull)
    });
    html! {
        <nav aria-label="Frame" class="push">
            if state.lesson.is_some() {
                { course::hand_in_button(state, dispatch) }
            } else if address::is_framed() {
                { button("Start over", dispatch.send(Message::Restart)) }
            }
            <a href={course::link_in_full(state).unwrap_or_default()} target="_blank" {onclick}>{ "Open in full" }</a>
        </nav>
    }
}

/// A link that the browser would not copy or open.
pub fn link(reason: &str, url: &str, dispatch: &Dispatch) -> Html {
    html! {
        <div class="link note" role="status">
            { element("span", "", reason) }
            { copy_field("Link", url) }
            { button("Done", dispatch.send(Message::ShowLink(None))) }
        </div>
    }
}

/// What the page has to say about the last thing that the user did.
pub struct News<'a> {
    pub notice: Option<&'a str>,
    pub alert: Option<&'a str>,
    /// A file that the notice is about, which the user may still open as a specification.
    pub offer: Option<&'a State>,
}

fn restore_button(work: &Work, dispatch: &Dispatch) -> Option<Html> {
    let count = work.restorable().count();
    let onclick = dispatch.act(Action::Restore);
    let title =
        (count > 1).then(|| format!("{count} texts are kept. Each click brings back the next."));
    (count > 0).then(|| html! { <button {title} {onclick}>{ "Restore what you typed" }</button> })
}

pub fn view(work: &Work, open: Option<Drawer>, news: News, dispatch: &Dispatch) -> Html {
    let state = &work.state;
    let is_fleeting = state.lesson.is_some() && address::is_framed();
    let notice = (news.notice)
        .or(is_fleeting
            .then_some("Answers in a frame may not last. Hand them in before you leave."));
    let notices: Vec<_> = notice
        .map(String::from)
        .into_iter()
        .chain(part_reminder(state))
        .collect();
    let offer = |file: &State| {
        let onclick = dispatch.act(Action::Open(Box::new(file.clone())));
        button("Open it as a specification", onclick)
    };
    html! {
        <header>
            <skip-links />
            <img src="icon.svg" alt="" width="26" height="26" />
            <h1>{ "Halflight" }</h1>
            if state.has(Switch::Embed) {
                { embedded(state, dispatch) }
            } else {
                { menus(state, open, dispatch) }
            }
            <div class="news">
                <small aria-live="polite">{ prose(&notices.join(" ")) }</small>
                { news.offer.map(offer) }
                { restore_button(work, dispatch) }
            </div>
            { news.alert.map(alert) }
        </header>
    }
}
