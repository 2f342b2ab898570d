//! Inlay hints.

use seam_ide::{HintKind, HintStyle, LinkedHint};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    InlayHint, InlayHintKind, InlayHintLabel, InlayHintLabelPart, InlayHintTooltip, Range,
};

use super::markdown;
use crate::lsp::snapshot::File;

pub(crate) fn in_range(file: &File, range: &Range) -> Result<Option<Vec<InlayHint>>> {
    let hints = seam_ide::hints(&file.analysis, file.id, file.span(*range), file.settings.hints);
    Ok(Some(hints.into_iter().map(|hint| convert(file, hint)).collect()))
}

fn convert(file: &File, linked: LinkedHint) -> InlayHint {
    let label = label(file, &linked);
    let hint = linked.hint;
    let edits: Vec<_> = hint.edits.into_iter().map(|edit| file.edit(edit)).collect();
    let is_full = file.settings.hints.style == HintStyle::Full;
    let is_padded = (hint.kind == HintKind::Cast && is_full) || hint.label.starts_with(' ');
    InlayHint {
        position: file.position(hint.offset),
        label,
        kind: (hint.kind == HintKind::Type).then_some(InlayHintKind::TYPE),
        text_edits: (!edits.is_empty()).then_some(edits),
        tooltip: hint.tooltip.map(|text| InlayHintTooltip::MarkupContent(markdown(text))),
        padding_left: is_padded.then_some(true),
        padding_right: None,
        data: None,
    }
}

/// In parts if it names a definition, so that the name can be clicked.
fn label(file: &File, LinkedHint { hint, links, .. }: &LinkedHint) -> InlayHintLabel {
    let part = |text: &str, location| InlayHintLabelPart {
        value: text.into(),
        location,
        ..Default::default()
    };
    let mut parts = Vec::new();
    let mut done = hint.label.len() - hint.label.trim_start().len();
    for (name, global) in links {
        let location = file.analysis.locate_definition(*global).and_then(|at| file.location(at));
        if location.is_some() {
            parts.push(part(&hint.label[done..name.start], None));
            parts.push(part(&hint.label[name.clone()], location));
            done = name.end;
        }
    }
    if parts.is_empty() {
        return hint.label[done..].to_owned().into();
    }
    parts.push(part(&hint.label[done..], None));
    parts.retain(|part| !part.value.is_empty());
    parts.into()
}
