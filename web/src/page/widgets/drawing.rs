//! A scene on the page. static/drawing lays it out and draws it.

use web_sys::Element;
use yew::prelude::*;

use crate::scene::{Scene, json};

/// CSS classes, each with the states, keys and edges (`from>to`) that get it.
pub type Marking = Vec<(&'static str, Vec<String>)>;

/// `onpick` hears the id of a state, or the key of a word, that is clicked.
pub fn drawing(scene: &Scene, marking: &Marking, onpick: Callback<String>) -> Html {
    drawing_of("Drawing", &json(scene), marking, onpick)
}

/// As [`drawing`], for a scene that is in JSON already.
pub fn drawing_of(
    name: &'static str,
    scene: &str,
    marking: &Marking,
    onpick: Callback<String>,
) -> Html {
    let onclick = move |event: MouseEvent| {
        let clicked = event
            .target_unchecked_into::<Element>()
            .closest("[data-key]");
        if let Some(key) = clicked
            .ok()
            .flatten()
            .and_then(|it| it.get_attribute("data-key"))
        {
            onpick.emit(key);
        }
    };
    html! { <graph-view {name} scene={scene.to_owned()} marking={json(marking)} {onclick} /> }
}
