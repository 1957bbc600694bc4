//! The browser's own services.

pub mod address;
pub mod channel;
#[expect(dead_code, reason = "the course keeps its progress here")]
pub mod storage;
pub mod transfer;
