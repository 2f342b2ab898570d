//! The inputs of the database, and the plain types that all layers share.

mod counterexample;
mod db;
mod diagnostic;
mod dialect;
mod file;
pub(crate) mod graph;
pub(crate) mod library;
mod reason;
mod verdicts;

pub use self::counterexample::{Binding, Counterexample, Failure};
pub(crate) use self::db::{Database, Db, Home, Import, Item, Module, Outline};
pub use self::diagnostic::{Code, Detail, Diagnostic, Severity};
pub(crate) use self::diagnostic::{Finding, Place, counted, listed, similar_names};
pub(crate) use self::dialect::Dialect;
pub use self::file::{FileId, Location, Matching};
pub use self::reason::Reason;
pub use self::verdicts::Doubt;
pub(crate) use self::verdicts::{CastVerdict, LastVerdicts, Verified};
