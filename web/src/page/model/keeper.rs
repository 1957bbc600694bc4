//! When the work is written to the address. Browsers drop writes that come too often, so a burst of
//! changes is written once, when it ends.

use gloo::timers::callback::Timeout;

use super::{Dispatch, Message};
use crate::page::browser::address;
use crate::work::Work;

/// Safari, the strictest, allows 100 writes in 30 seconds.
const INTERVAL_MS: u32 = 320;
/// This many clicks in quick succession are still written at once.
const BURST: f64 = 6.0;
/// Typing that goes on without a pause is written this often all the same.
const MAX_WAIT_MS: f64 = 3000.0;
const MAX_BYTES_AT_ONCE: usize = 20_000;

#[derive(Default)]
pub struct Keeper {
    /// When the writes so far would have ended, had each waited its turn.
    busy_until_ms: f64,
    /// Set while a change is unwritten, with the time of the first such change.
    waiting: Option<(Timeout, f64)>,
}

impl Keeper {
    /// A new address keeps the browser busy for longer than a keystroke or a step of play should take,
    /// so those wait for a pause.
    pub fn note_change(&mut self, work: &Work, waits: bool, dispatch: &Dispatch) {
        let backlog = (self.busy_until_ms - js_sys::Date::now()) / f64::from(INTERVAL_MS);
        // A frame writes to storage, which has no such limit, and its page can go at any moment.
        let is_too_soon = (waits || backlog > BURST) && !address::is_framed();
        if is_too_soon || work.is_longer_than(MAX_BYTES_AT_ONCE) {
            let now_ms = js_sys::Date::now();
            let since_ms = self.waiting.as_ref().map_or(now_ms, |waiting| waiting.1);
            if now_ms - since_ms < MAX_WAIT_MS {
                self.waiting = Some((dispatch.after(INTERVAL_MS, Message::Keep), since_ms));
            }
        } else {
            self.write(work);
        }
    }

    /// Whether the browser took it.
    pub fn write(&mut self, work: &Work) -> bool {
        self.forget();
        self.busy_until_ms = self.busy_until_ms.max(js_sys::Date::now()) + f64::from(INTERVAL_MS);
        address::replace(work)
    }

    /// The page is being closed or reloaded, so a write that is still to come cannot wait.
    pub fn leave(&self, work: &Work) {
        if self.waiting.is_some() {
            address::store_unwritten(work);
        }
    }

    /// Drops a write that is still to come.
    pub fn forget(&mut self) {
        self.waiting = None;
    }
}
