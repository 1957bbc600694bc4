//! The address bar, which always holds the whole state: a reload loses nothing, and Back returns to
//! the work that an example replaced.

use gloo::utils::{history, window};
use wasm_bindgen::JsValue;
use yew::Callback;

use crate::link::{self, LinkError};
use crate::state::State;

pub fn read() -> Option<Result<State, LinkError>> {
    let hash = window().location().hash().ok()?;
    hash.strip_prefix('#').map(link::decode)
}

fn url(state: &State) -> String {
    format!("#{}", link::encode(state))
}

// Browsers limit how often and how much history may be written; the page works on without it.
pub fn replace(state: &State) {
    _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&url(state)));
}

pub fn push(state: &State) {
    _ = history().push_state_with_url(&JsValue::NULL, "", Some(&url(state)));
}

pub fn share(state: &State, tell: Callback<String>) {
    replace(state);
    yew::platform::spawn_local(async move {
        let clipboard = window().navigator().clipboard();
        let href = window().location().href().unwrap_or_default();
        // There is no clipboard on plain HTTP.
        let copied = !clipboard.is_undefined() && clipboard.write_text(&href).await.is_ok();
        tell.emit(
            if copied {
                "Link copied."
            } else {
                "Copy the link from the address bar."
            }
            .into(),
        );
    });
}
