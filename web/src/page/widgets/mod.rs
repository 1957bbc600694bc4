//! The small pieces that several panels are made of.

mod dialog;
mod drawing;
mod frame;
mod table;
mod text;

pub use drawing::{Marking, drawing_of};
pub use frame::{Frame, splitter};
pub use table::{row, steps_table, table};
pub use text::{alert, blame, code, muted, placeholder, prose, term};
pub use {dialog::dialog, drawing::drawing};

pub use crate::scene::role_class;

use halflight_engine::{Cube, Proposition, Role};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::scene::count;

const MAX_LISTED_STATES: usize = 8;
/// More rows than this would slow the page, and nobody reads them.
pub const MAX_ROWS: usize = 100;

/// The value of the input, text area or menu that an event came from.
pub fn value_of(event: &Event) -> String {
    event.target_unchecked_into::<HtmlInputElement>().value()
}

pub fn element(tag: &'static str, class: impl Into<Classes>, content: impl Into<Html>) -> Html {
    fn build(tag: &'static str, class: Classes, content: Html) -> Html {
        html! { <@{tag} {class}>{ content }</@> }
    }
    build(tag, class.into(), content.into())
}

pub fn button(label: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button {onclick}>{ label }</button> }
}

/// One button of a switch.
pub fn option(
    label: &str,
    class: &'static str,
    pressed: bool,
    onclick: Callback<MouseEvent>,
) -> Html {
    html! { <button {class} aria-pressed={pressed.to_string()} {onclick}>{ label }</button> }
}

/// A menu that shows `current` until the user picks something else.
pub fn menu<'a>(
    label: &str,
    current: &str,
    items: impl Iterator<Item = &'a str>,
    onchange: Callback<Event>,
) -> Html {
    let item = |text: &str| html! { <option selected={text == current}>{ text }</option> };
    html! { <select key={current} aria-label={label.to_owned()} {onchange}>{ for items.map(item) }</select> }
}

pub fn states(members: &[usize]) -> String {
    if members.len() > MAX_LISTED_STATES {
        return count(members.len(), "state");
    }
    let names: Vec<_> = members.iter().map(|member| format!("q{member}")).collect();
    format!("{{{}}}", names.join(", "))
}

pub fn chip(text: &str, role: Option<Role>, on: bool) -> Html {
    element(
        "span",
        classes!("chip", role.map(role_class), on.then_some("on")),
        text,
    )
}

pub fn bit(value: Option<bool>, role: Option<Role>) -> Html {
    chip(
        value.map_or("?", |value| if value { "1" } else { "0" }),
        role,
        value == Some(true),
    )
}

pub fn cube(cube: &Cube, propositions: &[Proposition]) -> Html {
    if cube.is_empty() {
        return chip("anything", None, false);
    }
    let literal = |&(index, value): &(usize, bool)| {
        let Proposition { name, role } = propositions.get(index)?;
        Some(chip(
            &format!("{}{name}", if value { "" } else { "¬" }),
            Some(*role),
            value,
        ))
    };
    cube.iter().take(MAX_ROWS).filter_map(literal).collect()
}
