//! The small pieces that several panels are made of.

use halflight_engine::{Cube, Proposition, Role};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{Link, Message};
use crate::lesson::{Counterexample, Feedback};
use crate::state::Action;

const MAX_LISTED_STATES: usize = 8;
/// More rows than this would slow the page, and nobody reads them.
pub const MAX_ROWS: usize = 100;

/// A listener that performs one action.
pub fn act(link: &Link, action: Action) -> Callback<MouseEvent> {
    link.callback(move |_| Message::Act(action.clone()))
}

pub fn send(link: &Link, message: fn() -> Message) -> Callback<MouseEvent> {
    link.callback(move |_| message())
}

/// The value of the input, text area or menu that an event came from.
pub fn value_of(event: &Event) -> String {
    event.target_unchecked_into::<HtmlInputElement>().value()
}

pub fn role_class(role: Role) -> &'static str {
    match role {
        Role::Observable => "observable",
        Role::Hidden => "hidden",
        Role::Output => "output",
    }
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
    label: &'static str,
    current: &str,
    items: impl Iterator<Item = &'a str>,
    onchange: Callback<Event>,
) -> Html {
    let item = |text: &str| html! { <option selected={text == current}>{ text }</option> };
    html! { <select key={current} aria-label={label} {onchange}>{ for items.map(item) }</select> }
}

pub fn muted(text: impl Into<Html>) -> Html {
    element("p", "muted", text)
}

pub fn alert(text: &str) -> Html {
    html! { <p role="alert">{ text }</p> }
}

pub fn code(text: &str) -> Html {
    element("code", "", text)
}

/// Text in which backticks mark code.
pub fn prose(text: &str) -> Html {
    text.split('`')
        .enumerate()
        .map(|(at, piece)| {
            if at % 2 == 1 {
                code(piece)
            } else {
                piece.into()
            }
        })
        .collect()
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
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

pub fn row(
    heading: impl Into<Html>,
    class: &'static str,
    cells: impl Iterator<Item = Html>,
) -> Html {
    fn build(heading: Html, class: &'static str, cells: Html) -> Html {
        html! { <tr><th scope="row" {class}>{ heading }</th>{ cells }</tr> }
    }
    build(
        heading.into(),
        class,
        cells.map(|cell| element("td", "", cell)).collect(),
    )
}

/// A table that scrolls sideways by itself.
pub fn table(
    label: &'static str,
    headings: impl IntoIterator<Item = impl Into<Html>>,
    rows: Html,
) -> Html {
    fn build(label: &'static str, headings: Html, rows: Html) -> Html {
        html! { <div class="scroll" tabindex="0" role="group" aria-label={label}><table><tr>{ headings }</tr>{ rows }</table></div> }
    }
    build(
        label,
        headings
            .into_iter()
            .map(|heading| element("th", "", heading))
            .collect(),
        rows,
    )
}

/// A table with one column for each of some steps, counted from 0.
pub fn steps_table(label: &'static str, steps: std::ops::Range<usize>, rows: Html) -> Html {
    table(
        label,
        ["Step".to_string()]
            .into_iter()
            .chain(steps.map(|step| (step + 1).to_string())),
        rows,
    )
}

fn counterexample(rows: &Counterexample) -> Html {
    let steps = rows
        .first()
        .map_or(0, |(.., values)| values.len().min(MAX_ROWS));
    let line = |(name, role, values): &(String, Option<Role>, Vec<bool>)| {
        row(
            name.as_str(),
            role.map_or("", role_class),
            values[..steps].iter().map(|&value| bit(Some(value), *role)),
        )
    };
    steps_table(
        "Counterexample",
        0..steps,
        rows.iter().take(MAX_ROWS).map(line).collect(),
    )
}

pub fn feedback(result: &Result<Feedback, String>, if_right: &str) -> Html {
    match result {
        Err(error) => alert(&format!("Cannot check this: {error}.")),
        Ok(Feedback {
            right: true,
            message,
            ..
        }) => element("p", "feedback won", prose(&format!("{if_right}{message}"))),
        Ok(Feedback {
            message,
            counterexample: rows,
            ..
        }) => html! {
            <>{ element("p", "feedback lost", prose(message)) }{ rows.as_ref().map(counterexample) }</>
        },
    }
}
