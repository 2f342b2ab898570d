//! Hover.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverContents, Position};

use super::markdown;
use crate::lsp::snapshot::File;

pub(crate) fn at(file: &File, position: &Position) -> Result<Option<Hover>> {
    Ok(seam_ide::hover(&file.analysis, file.id, file.offset(*position)).map(|hover| Hover {
        contents: HoverContents::Markup(markdown(hover.markdown)),
        range: Some(file.range(hover.range)),
    }))
}
