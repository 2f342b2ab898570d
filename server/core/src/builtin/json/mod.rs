//! JSON text to values and back.

mod error;
mod read;
mod values;
mod write;

pub use read::read_json;
pub use values::JsonValues;
pub(super) use values::Terms;
pub(super) use write::write;
