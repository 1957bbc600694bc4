//! The formula: a transparent text box over a coloured copy of its text.

use std::ops::Range;

use halflight_engine::{Dialect, TokenKind, highlight};
use yew::prelude::*;

use super::session::Run;
use super::widgets::{alert, code, element, menu, muted, role_class, value_of};
use super::{App, Link, Message};
use crate::protocol::Reading;
use crate::state::Action;

const UNCHOSEN: &str = "dialect: automatic";
/// A longer text is left plain, so that typing never stalls.
const MAX_COLOURED_BYTES: usize = 20_000;

fn class(token: &str, kind: TokenKind, reading: &Reading) -> Option<&'static str> {
    match kind {
        TokenKind::Name => {
            let name = token.trim_matches('"');
            let (_, role) = reading.names.iter().find(|(known, _)| known == name)?;
            role.map(role_class)
        }
        TokenKind::Comment => Some("comment"),
        TokenKind::Keyword | TokenKind::Temporal => Some("keyword"),
        _ => None,
    }
}

fn coloured(text: &str, reading: &Reading) -> Html {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (span, kind) in highlight(text) {
        let token = &text[span.clone()];
        if let Some(class) = class(token, kind, reading) {
            pieces.push(html! { <>{ &text[done..span.start] }<span {class}>{ token }</span></> });
            done = span.end;
        }
    }
    html! { <>{ for pieces }{ &text[done..] }</> }
}

fn underlined(text: &str, span: Range<usize>, reading: &Reading) -> Option<Html> {
    let (before, after) = (text.get(..span.start)?, text.get(span.end..)?);
    let wrong = html! { <span class="error">{ text.get(span)? }</span> };
    Some(html! { <>{ coloured(before, reading) }{ wrong }{ coloured(after, reading) }</> })
}

fn dialect_menu(chosen: Option<&str>, link: &Link) -> Html {
    let onchange = link.callback(|event: Event| {
        Message::Act(Action::SetDialect(
            Some(value_of(&event)).filter(|name| name != UNCHOSEN),
        ))
    });
    let names = [UNCHOSEN]
        .into_iter()
        .chain(Dialect::ALL.iter().map(|dialect| dialect.name()));
    element(
        "span",
        "",
        menu("Dialect", chosen.unwrap_or(UNCHOSEN), names, onchange),
    )
}

pub fn view(app: &App, link: &Link) -> Html {
    let (problem, reading) = (&app.state.problem, &app.session.reading);
    let (text, refusal) = (
        &problem.text,
        if let Run::Refused(refusal) = &app.session.run {
            Some(refusal)
        } else {
            None
        },
    );
    let is_plain = text.len() > MAX_COLOURED_BYTES;
    let copy = (!is_plain).then(|| {
        refusal
            .and_then(|refusal| underlined(text, refusal.span.clone()?, reading))
            .unwrap_or_else(|| coloured(text, reading))
    });
    let is_preview = problem.is_huge() && !app.edited;
    let shown = if is_preview {
        &text[..text.floor_char_boundary(MAX_COLOURED_BYTES)]
    } else {
        text
    };
    let oninput = link.callback(|event: InputEvent| Message::Act(Action::Edit(value_of(&event))));
    html! {
        <>
            <div class="row title">
                <label class="heading" for="formula">{ "Formula" }</label>
                { dialect_menu(problem.dialect.as_deref(), link) }
            </div>
            <div class={classes!("editor", is_plain.then_some("plain"))}>
                <div>
                    <pre aria-hidden="true">{ copy }{ "\n" }</pre>
                    <textarea id="formula" spellcheck="false" autocapitalize="off" value={shown.to_owned()} readonly={is_preview} {oninput} />
                </div>
            </div>
            if is_preview { { muted("The file is too long to edit here, so only its start is shown.") } }
            if let Some(refusal) = refusal {
                { alert(&refusal.message) }
            } else {
                <details><summary>{ "Read as " }{ &reading.language }</summary><p>{ code(&reading.bracketed) }</p></details>
                { for reading.notes.iter().map(|note| muted(note.as_str())) }
            }
        </>
    }
}
