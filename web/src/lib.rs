//! The playground. Its state and links build natively; the page and the worker need a browser.

pub mod gallery;
pub mod link;
#[cfg(target_arch = "wasm32")]
pub mod page;
#[cfg(target_arch = "wasm32")]
mod protocol;
pub mod state;
#[cfg(target_arch = "wasm32")]
pub mod worker;
