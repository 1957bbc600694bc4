//! Lessons, their grading, and the state that a link stores: all that the page and the command line
//! share besides the engine.
//!
//! This crate is internal to Halflight, and may change in any release. Its file formats may not.

pub mod answers;
pub mod csv;
pub mod feedback;
pub mod gallery;
pub mod grade;
pub mod gradebook;
pub mod hand_in;
pub mod lesson;
pub mod link;
pub mod measure;
pub mod overrides;
pub mod problem;
pub mod sheet;
pub mod state;
pub mod view;
