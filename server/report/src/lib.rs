//! What Seam tells its users, for any front door to show.
//!
//! Diagnostics and run-time errors become [`Notice`]s, which are rendered as text or as [`json`].
//! The crate knows nothing of the disk, threads, the terminal, the clock or the protocol.

#![forbid(unsafe_code)]

mod backtrace;
pub mod counterexample;
mod excerpt;
pub mod explain;
mod failure;
pub mod json;
pub mod lines;
mod notice;
mod sources;
mod text;

pub use self::notice::{FileReport, Notice, tally};
pub use self::sources::{Source, Sources, Span};
pub use self::text::{counted, printable};
