//! A dialog over the page. The browser keeps the focus inside it, and closes it on Escape.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
struct Props {
    title: &'static str,
    onclose: Callback<()>,
    body: Html,
}

#[function_component]
fn Dialog(props: &Props) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        _ = node.cast::<HtmlDialogElement>().map(|it| it.show_modal());
    });
    // The browser's own `close` event comes late, and would shut a dialog opened meanwhile.
    let (closing, onclose) = (node.clone(), props.onclose.clone());
    let close = Callback::from(move |()| {
        if let Some(dialog) = closing.cast::<HtmlDialogElement>() {
            dialog.close();
        }
        onclose.emit(());
    });
    html! {
        <dialog ref={node} aria-label={props.title} oncancel={close.reform(|_| ())} onclose={close.reform(|_| ())}>
            <div class="bar"><h2>{ props.title }</h2><button class="push" onclick={close.reform(|_| ())}>{ "Close" }</button></div>
            <div class="body">{ props.body.clone() }</div>
        </dialog>
    }
}

pub fn dialog(title: &'static str, onclose: Callback<()>, body: Html) -> Html {
    html! { <Dialog {title} {onclose} {body} /> }
}
