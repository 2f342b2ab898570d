//! Inlay hints.

use seam_ide::{Hint, HintKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InlayHint, InlayHintKind, InlayHintTooltip, Range};

use super::markdown;
use crate::lsp::snapshot::File;

pub(crate) fn in_range(file: &File, range: &Range) -> Result<Option<Vec<InlayHint>>> {
    let range = file.span(*range);
    let mut hints = seam_ide::cast_hints(&file.analysis, file.id, range, file.settings.casts);
    if file.settings.type_hints {
        hints.extend(seam_ide::type_hints(&file.analysis, file.id, range));
        hints.sort_by_key(|hint| hint.offset);
    }
    Ok(Some(hints.into_iter().map(|hint| convert(file, hint)).collect()))
}

fn convert(file: &File, hint: Hint) -> InlayHint {
    let edits: Vec<_> = hint.edits.into_iter().map(|edit| file.edit(edit)).collect();
    let is_padded = hint.kind == HintKind::Cast || hint.label.starts_with(' ');
    InlayHint {
        position: file.position(hint.offset),
        label: hint.label.trim_start().to_owned().into(),
        kind: (hint.kind == HintKind::Type).then_some(InlayHintKind::TYPE),
        text_edits: (!edits.is_empty()).then_some(edits),
        tooltip: hint.tooltip.map(|text| InlayHintTooltip::MarkupContent(markdown(text))),
        padding_left: is_padded.then_some(true),
        padding_right: None,
        data: None,
    }
}
