//! A strip of squares, be it a control, a part of the board or a small picture.

use yew::prelude::*;

use crate::page::model::{Dispatch, Message};
use crate::page::widgets::{element, value_of};
use crate::protocol::{Dial, Square, Strip, Touch};

/// A longer row gets smaller squares.
const MAX_SHORT_ROW: usize = 8;

/// Such a strip shows only the facts that are true or in doubt, and wraps.
pub fn is_of_facts(strip: &Strip) -> bool {
    strip.class.starts_with("facts")
}

fn is_long(strip: &Strip) -> bool {
    !is_of_facts(strip) && strip.rows.iter().any(|row| row.len() > MAX_SHORT_ROW)
}

fn is_numbered(strip: &Strip) -> bool {
    strip
        .rows
        .iter()
        .flatten()
        .any(|square| !square.index.is_empty())
}

fn square(square: &Square, dispatch: &Dispatch) -> Html {
    let label = (!square.label.is_empty()).then(|| square.label.clone());
    let role = (square.touch.is_none() && label.is_some()).then_some("img");
    let onclick = square
        .touch
        .map(|touch| dispatch.send(Message::Touch(touch, square.plays)));
    // A button's spoken name should hold any text that it shows, so a named one only paints its text.
    let face = match label.as_ref().and(square.touch) {
        Some(_) => html! { <span data-face={square.text.clone()} /> },
        None => square.text.as_str().into(),
    };
    html! {
        <@{if onclick.is_some() { "button" } else { "span" }} class={classes!("square", square.class.clone())} {role} {onclick}
            aria-label={label} aria-pressed={square.is_pressed.map(|pressed| pressed.to_string())}
            data-index={(!square.index.is_empty()).then(|| square.index.clone())} data-badge={square.badge.clone()}>
            { face }
        </@>
    }
}

fn dial(
    name: &str,
    Dial {
        quantity,
        low,
        high,
        value,
    }: Dial,
    dispatch: &Dispatch,
) -> Html {
    let oninput = dispatch.on(move |event: InputEvent| {
        let value = value_of(&event)
            .parse()
            .ok()
            .filter(|value| (low..=high).contains(value))?;
        Some(Message::Touch(
            Touch::Set(quantity, low.abs_diff(value) as usize),
            false,
        ))
    });
    // Setting `value` would undo whatever is being typed on the way to a number in range.
    html! { <input type="number" aria-label={name.to_owned()} min={low.to_string()} max={high.to_string()} placeholder={value.to_string()} {oninput} /> }
}

pub fn bare(strip: &Strip, dispatch: &Dispatch) -> Html {
    let row = |row: &Vec<Square>| {
        element(
            "span",
            "squares",
            row.iter()
                .map(|each| square(each, dispatch))
                .collect::<Html>(),
        )
    };
    let entry = |(text, class): &(String, String)| element("span", class.clone(), text.as_str());
    let words = (!strip.words.is_empty()).then(|| strip.words.clone());
    html! {
        <span class={classes!("strip", strip.class.clone(), is_long(strip).then_some("long"))} role={words.is_some().then_some("img")} aria-label={words}>
            { &strip.text }{ for strip.rows.iter().map(row) }{ strip.dial.map(|each| dial(&strip.name, each, dispatch)) }
            if !strip.key.is_empty() { { element("span", "key", strip.key.iter().map(entry).collect::<Html>()) } }
        </span>
    }
}

/// Strips one beneath another, each beside its name.
pub fn named(class: &'static str, strips: &[Strip], dispatch: &Dispatch) -> Html {
    let line = |strip: &Strip| {
        html! {
            <div role="group" aria-label={strip.name.clone()} class={is_numbered(strip).then_some("numbered")}>
                { element("span", classes!("name", strip.class.clone()), strip.name.as_str()) }{ bare(strip, dispatch) }
            </div>
        }
    };
    let size = match strips {
        _ if strips.iter().any(is_long) => Some("long"),
        [only] if only.rows.len() == 1 && !is_of_facts(only) => Some("lone"),
        _ => None,
    };
    element(
        "div",
        classes!("strips", class, size),
        strips.iter().map(line).collect::<Html>(),
    )
}

/// Small strips in a line.
pub fn line(strips: &[Strip], dispatch: &Dispatch) -> Html {
    element(
        "span",
        "small",
        strips
            .iter()
            .map(|strip| bare(strip, dispatch))
            .collect::<Html>(),
    )
}

/// A picture that the worker has made of numbers alone.
pub fn figure(svg: Option<&String>) -> Html {
    element(
        "div",
        "figure",
        svg.map(|svg| Html::from_html_unchecked(svg.clone().into()))
            .unwrap_or_default(),
    )
}
