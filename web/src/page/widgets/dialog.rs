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
    let closing = node.clone();
    let onclick = move |_| {
        closing
            .cast::<HtmlDialogElement>()
            .iter()
            .for_each(|it| it.close())
    };
    html! {
        <dialog ref={node} aria-label={props.title} onclose={props.onclose.reform(|_| ())}>
            <div class="bar"><h2>{ props.title }</h2><button class="push" {onclick}>{ "Close" }</button></div>
            <div class="body">{ props.body.clone() }</div>
        </dialog>
    }
}

pub fn dialog(title: &'static str, onclose: Callback<()>, body: Html) -> Html {
    html! { <Dialog {title} {onclose} {body} /> }
}
