//! The playground. Its state, links, lessons and files build natively; the page and the workers need
//! a browser.

pub mod csv;
pub mod files;
pub mod gallery;
pub mod lesson;
pub mod link;
pub mod measure;
#[cfg(target_arch = "wasm32")]
pub mod page;
pub mod problem;
pub mod protocol;
pub mod scene;
pub mod state;
pub mod viewer;
pub mod work;
#[cfg(target_arch = "wasm32")]
pub mod worker;
