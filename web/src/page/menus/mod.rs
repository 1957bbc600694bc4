//! The bar across the top, and what it opens.

pub mod drawer;
mod export;
pub mod header;
