//! Each feature in the protocol's terms. Most handlers are a function of a [`File`] and the
//! request's parameters, which `Session::ask` runs on a snapshot.
//!
//! [`File`]: super::snapshot::File

pub(super) mod actions;
pub(super) mod calls;
pub(super) mod commands;
pub(super) mod completion;
pub(super) mod diagnostics;
pub(super) mod formatting;
pub(super) mod hints;
pub(super) mod hover;
pub(super) mod inferred;
pub(super) mod lenses;
pub(super) mod navigation;
pub(super) mod pages;
pub(super) mod ranges;
pub(super) mod refactorings;
pub(super) mod rename;
pub(super) mod runs;
pub(super) mod symbols;
pub(super) mod tokens;
pub(super) mod typing;
