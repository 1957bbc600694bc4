//! The course and the gallery, as pieces that the workbench has a place for.

mod catalogue;
mod feedback;
mod figures;
mod gallery;
mod hand_in;
mod lesson;
mod menus;
mod pictures;
mod progress;
mod question;
mod task;
mod worksheet;

pub use feedback::judgement;
pub use gallery::suggestion;
pub use lesson::{lesson, task_line};
pub use menus::menus;
pub use worksheet::worksheet;
