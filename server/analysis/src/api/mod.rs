//! Taking edits, and reporting what is wrong.

mod cache;
mod diagnostics;
mod host;
mod parallel;
mod recording;
mod write_casts;

pub use self::host::{Host, Loader};
pub use self::recording::Recording;
