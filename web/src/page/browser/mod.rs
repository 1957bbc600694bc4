//! The browser's own services.

pub mod address;
pub mod channel;
pub mod storage;
pub mod transfer;
