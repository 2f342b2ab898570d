//! JSON text to values and back.

mod read;
mod write;

pub(super) use read::Terms;
pub use read::{JsonValues, read_json};
pub(super) use write::write;
