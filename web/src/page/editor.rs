//! The formula: a transparent text box over a coloured copy of its text.

use std::ops::Range;

use halflight_engine::{TokenKind, highlight};
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::{App, Link, Message, Run, role_class};
use crate::protocol::Reading;
use crate::state::Action;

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
    if text.len() > MAX_COLOURED_BYTES {
        return html! { text };
    }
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

pub fn view(app: &App, link: &Link) -> Html {
    let (text, reading) = (&app.state.problem.text, &app.reading);
    let refusal = match &app.run {
        Run::Refused(refusal) => Some(refusal),
        _ => None,
    };
    let copy = refusal
        .and_then(|refusal| underlined(text, refusal.span.clone()?, reading))
        .unwrap_or_else(|| coloured(text, reading));
    let oninput = link.callback(|event: InputEvent| {
        Message::Act(Action::Edit(
            event.target_unchecked_into::<HtmlTextAreaElement>().value(),
        ))
    });
    html! {
        <>
            <label class="heading" for="formula">{ "Formula" }</label>
            <div class="editor">
                <div>
                    <pre aria-hidden="true">{ copy }{ "\n" }</pre>
                    <textarea id="formula" spellcheck="false" autocapitalize="off" value={text.clone()} {oninput} />
                </div>
            </div>
            if let Some(refusal) = refusal {
                <p role="alert">{ &refusal.message }</p>
            } else {
                <details><summary>{ "Read as" }</summary><p><code>{ &reading.bracketed }</code></p></details>
                { for reading.notes.iter().map(|note| html! { <p class="muted">{ note }</p> }) }
            }
        </>
    }
}
