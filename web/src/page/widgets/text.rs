//! Sentences, with code, terms and the user's own lines in them.

use halflight_engine::{Breach, Excerpt};
use yew::prelude::*;

use super::element;
use crate::page::model::arrangement::{Change, Pane};
use crate::page::model::{Dispatch, Message};

pub fn muted(text: impl Into<Html>) -> Html {
    element("p", "muted", text)
}

/// What stands where a drawing would.
pub fn placeholder(text: &str) -> Html {
    element("p", "placeholder", prose(text))
}

pub fn alert(text: &str) -> Html {
    html! { <p role="alert">{ prose(text) }</p> }
}

pub fn code(text: &str) -> Html {
    element("code", "", text)
}

/// A word of the glossary, which explains itself on hover, focus or tap.
pub fn term(word: &str) -> Html {
    html! { <span class="term" tabindex="0" data-term={word.to_owned()}>{ word }</span> }
}

/// Every other piece between two marks is special. A mark without a partner is plain text.
fn marked(text: &str, mark: &str, plain: fn(&str) -> Html, special: fn(&str) -> Html) -> Html {
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some((before, after)) = rest.split_once(mark)
        && let Some((inside, after)) = after.split_once(mark)
    {
        pieces.extend([plain(before), special(inside)]);
        rest = after;
    }
    pieces.into_iter().chain([plain(rest)]).collect()
}

/// Text in which backticks mark code, and double stars mark terms.
pub fn prose(text: &str) -> Html {
    let words = |text: &str| marked(text, "**", |text| text.into(), term);
    marked(text, "`", words, code)
}

/// The way to one of the user's lines in the editor.
pub fn line_link(excerpt: &Excerpt, dispatch: &Dispatch) -> Html {
    let onclick = dispatch.send(Message::Arrange(Change::Front(Pane::Specification)));
    html! { <button class="line" data-line={excerpt.line.to_string()} {onclick}>{ format!("line {}", excerpt.line) }</button> }
}

pub fn quote(excerpt: &Excerpt, dispatch: &Dispatch) -> Html {
    html! { <>{ code(&excerpt.text) }{ " " }{ line_link(excerpt, dispatch) }</> }
}

/// Names the guarantee or rule that a trace breaks, and where.
pub fn blame(breach: &Breach, dispatch: &Dispatch) -> Html {
    let is_whole = breach.guarantee.ends_with(&breach.part);
    html! {
        <>
            { "It breaks " }
            { breach.source.as_ref().map_or_else(|| code(&breach.guarantee), |source| quote(source, dispatch)) }
            if !is_whole { { prose(&format!(": `{}` is false at step {}", breach.part, breach.position + 1)) } }
            { "." }
        </>
    }
}
