//! Inlay hints.
//!
//! What the uses suggest for an unknown type takes a trial, so it waits for `inlayHint/resolve`.

use seam_ide::{HintKind, HintStyle, InferredType, LinkedHint};
use seam_syntax::{TextRange, TextSize};
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    InlayHint, InlayHintKind, InlayHintLabel, InlayHintLabelPart, InlayHintTooltip, Position,
    Range, Url,
};

use super::inferred;
use crate::lsp::session::Session;
use crate::lsp::snapshot::File;

/// An editor that resolves no hints gets the inferred types at once, in a file of up to this size.
const MAX_EAGER_BYTES: usize = 1024;

/// The `data` of a hint that may have more to say.
#[derive(Clone, Serialize, Deserialize)]
struct Postponed {
    uri: Url,
    /// Tells it from other hints at its position.
    label: String,
}

pub(crate) fn in_range(file: &File, range: &Range) -> Result<Option<Vec<InlayHint>>> {
    let hints = seam_ide::hints(&file.analysis, file.id, file.span(*range), file.settings.hints);
    let resolves = file.editor.resolves_hints;
    let is_eager = !resolves && is_quick_to_try(file);
    let uri = file.uri();
    let listed = |mut linked: LinkedHint| {
        let is_type = linked.hint.kind == HintKind::Type;
        if !linked.has_unknown() || !(is_type || resolves) {
            return convert(file, linked);
        }
        if is_eager {
            return completed(file, linked);
        }
        if is_type {
            linked.hint.edits.clear();
        }
        let label = linked.hint.label.clone();
        let data = uri.clone().map(|uri| json!(Postponed { uri, label }));
        InlayHint { data, ..convert(file, linked) }
    };
    Ok(Some(hints.into_iter().map(listed).collect()))
}

/// A trial proves everything anew, and a key must not wait for that.
fn is_quick_to_try(file: &File) -> bool {
    let mut items = 0..file.source().parse().item_count();
    file.source().text().len() <= MAX_EAGER_BYTES
        && items.all(|index| file.analysis.count_proofs(file.id, index) == 0)
}

pub(crate) async fn resolve(session: &Session, hint: InlayHint) -> Result<InlayHint> {
    let data = hint.data.clone().map(serde_json::from_value::<Postponed>);
    let Some(Ok(postponed)) = data else { return Ok(hint) };
    let uri = postponed.uri.clone();
    let resolving = session.ask_project_if(uri, (hint.position, postponed), |_, _| true, resolved);
    Ok(resolving.await?.unwrap_or(hint))
}

fn resolved(
    file: &File,
    (position, postponed): &(Position, Postponed),
) -> Result<Option<InlayHint>> {
    let offset = file.offset(*position);
    let one = TextSize::new(1);
    let around = TextRange::new(offset.checked_sub(one).unwrap_or_default(), offset + one);
    let mut hints =
        seam_ide::hints(&file.analysis, file.id, around, file.settings.hints).into_iter();
    let found = hints.find(|it| it.hint.offset == offset && it.hint.label == postponed.label);
    Ok(found.map(|linked| completed(file, linked)))
}

/// With the type that the uses suggest, in its tooltip and its edits.
fn completed(file: &File, mut linked: LinkedHint) -> InlayHint {
    let inferred = linked.inferred_type(&file.analysis, file.id);
    linked.hint.edits = linked.edits(inferred.as_ref());
    if let Some(inferred @ InferredType { name, .. }) = &inferred {
        let suggestion = inferred.explain(&file.analysis, &inferred::offer(file, *name));
        let paragraphs: Vec<_> =
            linked.hint.tooltip.take().into_iter().chain([suggestion]).collect();
        linked.hint.tooltip = Some(paragraphs.join("\n\n"));
    }
    convert(file, linked)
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
        tooltip: hint
            .tooltip
            .map(|text| InlayHintTooltip::MarkupContent(file.editor.markup.hover.of(text))),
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
