//! Each feature in the protocol's terms. Most handlers are a function of a [`File`] and the
//! request's parameters, which `Session::ask` runs on a snapshot.
//!
//! [`File`]: super::snapshot::File

pub(super) mod diagnostics;
pub(super) mod formatting;
pub(super) mod hints;
pub(super) mod lenses;
pub(super) mod pages;
pub(super) mod runs;

use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}
