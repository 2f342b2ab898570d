//! Inlay hints.

use seam_ide::{Hint, HintKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintKind, InlayHintTooltip, Range};

use super::markdown;
use crate::lsp::snapshot::File;

pub(crate) fn in_range(file: &File, range: &Range) -> Result<Option<Vec<InlayHint>>> {
    let hints =
        seam_ide::cast_hints(&file.analysis, file.id, file.span(*range), file.settings.casts);
    Ok(Some(hints.into_iter().map(|hint| convert(file, hint)).collect()))
}

fn convert(file: &File, hint: Hint) -> InlayHint {
    let edits: Vec<_> = hint.edits.into_iter().map(|edit| file.edit(edit)).collect();
    InlayHint {
        position: file.position(hint.offset),
        label: hint.label.into(),
        kind: (hint.kind == HintKind::Type).then_some(InlayHintKind::TYPE),
        text_edits: (!edits.is_empty()).then_some(edits),
        tooltip: hint.tooltip.map(|text| InlayHintTooltip::MarkupContent(markdown(text))),
        padding_left: (hint.kind == HintKind::Cast).then_some(true),
        padding_right: None,
        data: None,
    }
}
