//! Hover.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, Position};

use super::inferred;
use crate::lsp::snapshot::File;

/// The uses that suggest a type may be in files that nothing open imports.
pub(crate) fn needs_project(file: &File, position: &Position) -> bool {
    seam_ide::may_infer_type(&file.analysis, file.id, file.offset(*position))
}

pub(crate) fn at(file: &File, position: &Position) -> Result<Option<Hover>> {
    let offer = |name| inferred::offer(file, name);
    let hover = seam_ide::hover_with_offer(&file.analysis, file.id, file.offset(*position), offer);
    Ok(hover.map(|hover| Hover {
        contents: HoverContents::Markup(file.editor.markup.hover.of(hover.markdown)),
        range: Some(file.range(hover.range)),
    }))
}
