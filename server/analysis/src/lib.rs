//! Incremental gradual and hybrid type checking for Seam.
//!
//! A [`Host`] holds the files and takes edits. Its snapshots, of type [`Analysis`], answer
//! questions. Each item goes through these stages, and each stage is a query:
//!
//! 1. `lower` and `scope` resolve its names;
//! 2. `check` elaborates it into a core term, with a cast wherever a value may not fit;
//! 3. `hybrid` proves each cast, refutes it with a witness, or leaves it to run.

mod check;
mod context;
mod db;
mod diagnostic;
mod eval;
mod explicit;
mod flow;
mod globals;
mod graph;
mod hir;
mod host;
mod hybrid;
mod inspect;
mod library;
mod limits;
mod lower;
mod order;
mod prove;
mod reason;
mod report;
mod sage_scope;
mod scope;
#[cfg(test)]
mod tests;
mod types;

pub use diagnostic::{Code, Detail, Diagnostic, Severity};
pub use explicit::{CastForm, Explicit, Obstacle, SpelledCast};
pub use flow::{Check, CtorSuggestion, Flows, Omitted, Suggestion};
pub use host::{FileId, Host, Loader, Matching, Project, SourceFile};
pub use hybrid::{Binding, Counterexample, Doubt, Failure, Recording};
pub use inspect::{CallSite, Choice, Inspection, Kind, Occurrence, Suitability, Symbol};
pub use reason::Reason;
pub use report::{Analysis, Cancelled, CastInfo, DefinitionInfo, Location, cancellable};
