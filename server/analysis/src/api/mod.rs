//! Taking edits, and reporting what is wrong.

mod cache;
mod diagnostics;
mod host;
mod parallel;
mod recording;
mod trial;
mod write_casts;

pub use self::host::{Host, Loader};
pub use self::recording::Recording;
pub use self::trial::Trial;
