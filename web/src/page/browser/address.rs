//! The address bar and its history, which hold the work: a reload loses nothing, and Back returns to
//! what an example replaced. Whatever does not suit an address is kept in the history's own entry.
//!
//! In a frame both belong to the page around it, which opens the frame's first address again when it
//! is reloaded. So a frame keeps that address, and stores its work under it.

use std::hash::{DefaultHasher, Hash, Hasher};

use gloo::utils::{history, window};
use wasm_bindgen::JsValue;

use super::storage::Store;
use crate::work::Work;
use halflight_course::link::{self, LinkError};
use halflight_course::state::State;

/// Packing more after every edit would be felt.
const MAX_PACKED_BYTES: usize = 100_000;
/// Firefox, the strictest, refuses an address of more than 2^20 characters.
const MAX_LINK_LENGTH: usize = 1_000_000;
const UNWRITTEN_KEY: &str = "halflight-unwritten";

pub fn is_framed() -> bool {
    window()
        .parent()
        .is_ok_and(|parent| parent != Some(window()))
}

fn href() -> String {
    window().location().href().unwrap_or_default()
}

fn frame_key() -> String {
    format!("halflight-work {}", href())
}

/// `None` if the address names no work.
pub fn read() -> Option<Result<Work, LinkError>> {
    let in_frame = is_framed().then(|| Store::Tab.get(&frame_key())).flatten();
    let kept = in_frame.or_else(|| history().state().ok()?.as_string());
    match kept.as_deref().and_then(Work::from_json) {
        Some(work) => Some(Ok(work)),
        None => Some(linked()?.map(Work::new)),
    }
}

/// A page that is being left can no longer change its address, so the last changes go to the tab's
/// storage. They are stored with the address and the history entry that they are meant to replace.
pub fn store_unwritten(work: &Work) {
    if is_framed() {
        replace(work);
    } else {
        Store::Tab.set(UNWRITTEN_KEY, &format!("{}{}", place(), work.to_json()));
    }
}

/// The work that [`store_unwritten`] stored, if the page has been opened at the same place again.
pub fn take_unwritten() -> Option<Work> {
    let stored = Store::Tab.get(UNWRITTEN_KEY).filter(|_| !is_framed())?;
    let work = Work::from_json(stored.strip_prefix(&place())?);
    Store::Tab.set(UNWRITTEN_KEY, "");
    work
}

/// A line that tells this entry of the tab's history from the others.
fn place() -> String {
    let mut hasher = DefaultHasher::new();
    (
        href(),
        history().state().ok().and_then(|kept| kept.as_string()),
    )
        .hash(&mut hasher);
    format!("{:x}\n", hasher.finish())
}

/// What the address itself says. In a frame, that is what its author embedded.
pub fn linked() -> Option<Result<State, LinkError>> {
    let hash = window().location().hash().ok()?;
    Some(link::decode(hash.strip_prefix('#')?))
}

/// The link that opens `state`, unless some browser would find it too long.
pub fn url(state: &State) -> Option<String> {
    let href = href();
    let page = href.split('#').next().unwrap_or_default();
    Some(format!("{page}#{}", link::encode(state))).filter(|url| url.len() <= MAX_LINK_LENGTH)
}

fn entry(work: &Work) -> (JsValue, String) {
    let is_packed = !work.state.is_longer_than(MAX_PACKED_BYTES);
    let address = is_packed.then(|| url(&work.state)).flatten();
    let elsewhere = || format!("#{}", link::ELSEWHERE);
    (work.to_json().into(), address.unwrap_or_else(elsewhere))
}

/// Whether the browser allowed it.
pub fn replace(work: &Work) -> bool {
    if is_framed() {
        return Store::Tab.set(&frame_key(), &work.to_json());
    }
    let (kept, address) = entry(work);
    show(&kept, &address)
}

pub fn push(work: &Work) {
    if is_framed() {
        replace(work);
    } else {
        let (kept, address) = entry(work);
        _ = history().push_state_with_url(&kept, "", Some(&address));
    }
}

/// Shows a link in the address bar, even a long one.
pub fn show_link(work: &Work, url: &str) {
    if !is_framed() {
        show(&work.to_json().into(), url);
    }
}

fn show(kept: &JsValue, address: &str) -> bool {
    let result = history().replace_state_with_url(kept, "", Some(address));
    result.is_ok()
}

/// Whether the browser, and any frame's sandbox, allowed it.
pub fn open_in_new_tab(url: &str) -> bool {
    let tab = window().open_with_url_and_target(url, "_blank");
    tab.is_ok_and(|tab| tab.is_some())
}
