//! Incremental gradual and hybrid type checking for Seam.
//!
//! A [`Host`] holds the files and takes edits. Its snapshots, of type [`Analysis`], answer
//! questions. The crate has layers, and each uses only those below it:
//!
//! | layer | job |
//! |---|---|
//! | `api` | takes edits, and reports and caches diagnostics |
//! | `tools` | answers an editor's questions, follows values, and writes types and casts as source |
//! | `snapshot` | the files at one moment, and positions in them |
//! | `queries` | runs the two layers below as salsa queries, with the only recursion between items |
//! | `verify` | proves each cast, refutes it with a witness, or leaves it to run |
//! | `elaborate` | the typing rules, which give a core term with casts in it |
//! | `front` | lowers Seam and Sage to one HIR, and resolves names |
//! | `base` | the inputs, and the plain types that all layers share |
//!
//! The relations between types, and the proofs, are in the crate `seam-logic`.

#![forbid(unsafe_code)]

mod api;
mod base;
mod elaborate;
mod front;
mod queries;
mod snapshot;
#[cfg(test)]
mod tests;
mod tools;
mod verify;

pub use api::{Host, Loader, Recording, Trial};
pub use base::{
    Binding, Code, Counterexample, Detail, Diagnostic, Doubt, Failure, FileId, Location, Matching,
    Reason, Severity,
};
pub use snapshot::{Analysis, Cancelled, Project, SourceFile, cancellable};
pub use tools::casts::CastInfo;
pub use tools::definitions::DefinitionInfo;
pub use tools::explicit::{Around, CastForm, Explicit, Obstacle, SpelledCast};
pub use tools::flow::{Check, CtorSuggestion, Flows, Omitted, Part, Suggestion};
pub use tools::inspect::{CallSite, Choice, Inspection, Kind, Occurrence, Suitability, Symbol};
