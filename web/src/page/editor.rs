//! The formula: a text box over a copy of its text in which an error is underlined.

use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::{App, Link, Message, Run};
use crate::protocol::Refusal;
use crate::state::Action;

fn underlined(text: &str, refusal: &Refusal) -> Option<Html> {
    let span = refusal.span.clone()?;
    let (before, wrong, after) = (
        text.get(..span.start)?,
        text.get(span.clone())?,
        text.get(span.end..)?,
    );
    Some(html! { <>{ before }<span class="error">{ wrong }</span>{ after }</> })
}

pub fn view(app: &App, link: &Link) -> Html {
    let text = &app.state.problem.text;
    let refusal = match &app.run {
        Run::Refused(refusal) => Some(refusal),
        _ => None,
    };
    let copy = refusal
        .and_then(|refusal| underlined(text, refusal))
        .unwrap_or_else(|| html! { text });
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
            if let Some(refusal) = refusal { <p role="alert">{ &refusal.message }</p> }
        </>
    }
}
