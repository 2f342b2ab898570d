//! What verifying an item gives, and what is remembered of it while the next proofs run.

use std::sync::Arc;

use seam_core::Verdict;
use seam_syntax::{ItemSyntax, TextRange};

use super::{Finding, Reason};

#[derive(Clone, Default)]
pub(crate) struct Verified {
    /// One for each of the item's casts.
    pub(crate) casts: Vec<CastVerdict>,
    pub(crate) findings: Vec<Finding>,
}

#[derive(Clone, Default)]
pub(crate) struct CastVerdict {
    /// Absent if the cast is refuted, other than by a failed run, or if it has no verdict yet.
    pub(crate) verdict: Option<Verdict>,
    pub(crate) doubt: Option<Arc<Doubt>>,
}

/// Why a cast stays.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// The conditions that could not be proved. Empty if a type could not be computed.
    pub goals: Vec<String>,
    /// What was known of their variables.
    pub facts: Vec<String>,
}

/// The verdicts on an item when it was last verified, with what tells its casts apart.
pub(crate) struct LastVerdicts {
    pub(crate) syntax: ItemSyntax,
    /// Where each cast stood, and why.
    pub(crate) sites: Vec<(TextRange, Reason)>,
    pub(crate) verified: Verified,
}
