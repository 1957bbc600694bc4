//! The address bar, which always holds the whole state: a reload loses nothing, and Back returns to
//! the work that an example replaced.

use gloo::utils::{history, window};
use wasm_bindgen::JsValue;

use super::{Link, Message, transfer};
use crate::link::{self, LinkError};
use crate::state::State;

/// Chromium drops a longer address.
const MAX_LENGTH: usize = 2_000_000;

pub fn read() -> Option<Result<State, LinkError>> {
    let hash = window().location().hash().ok()?;
    hash.strip_prefix('#').map(link::decode)
}

pub fn url(state: &State) -> String {
    let href = window().location().href().unwrap_or_default();
    format!(
        "{}#{}",
        href.split('#').next().unwrap_or_default(),
        link::encode(state)
    )
}

/// Packing a huge text would freeze the page, so the address then holds an empty one.
fn kept(state: &State) -> String {
    if state.problem.is_huge() {
        "#formula=".into()
    } else {
        url(state)
    }
}

// Browsers limit how often and how much history may be written; the page works on without it.
pub fn replace(state: &State) {
    _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&kept(state)));
}

pub fn push(state: &State) {
    _ = history().push_state_with_url(&JsValue::NULL, "", Some(&kept(state)));
}

pub fn share(state: &State, link: &Link) {
    let url = url(state);
    _ = history().replace_state_with_url(&JsValue::NULL, "", Some(&url));
    link.send_future(async move {
        Message::Notice(match url.len() {
            MAX_LENGTH.. => "This is too large for a link. Export it instead.".into(),
            _ if transfer::copy(&url).await => "Link copied.".into(),
            _ => "Copy the link from the address bar.".into(),
        })
    });
}
