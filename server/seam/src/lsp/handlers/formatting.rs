//! Formatting, as edits of the lines that change, so that the editor keeps its cursor and marks.

use std::time::Duration;

use seam_syntax::{Language, TextRange, TextSize};
use similar::{DiffTag, TextDiff};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextEdit;

use crate::lsp::snapshot::File;

/// After this long the edits become larger than they need be, with the same result.
const DIFF_TIME: Duration = Duration::from_millis(200);

pub(crate) fn whole_file(file: &File, (): &()) -> Result<Option<Vec<TextEdit>>> {
    let source = file.source();
    let is_exact = file.document().is_none_or(|document| document.buffer.is_exact());
    if source.parse().language() != Language::Seam || source.in_library() || !is_exact {
        return Ok(None);
    }
    let formatted = seam_syntax::format(source.text());
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(&**source.text(), &formatted);
    let mut start = TextSize::default();
    let mut edits = Vec::new();
    for (tag, old, new) in diff.ops().iter().map(|step| step.as_tag_tuple()) {
        let range =
            TextRange::at(start, diff.old_slices()[old].iter().copied().map(TextSize::of).sum());
        if tag != DiffTag::Equal {
            edits.push(TextEdit::new(file.range(range), diff.new_slices()[new].concat()));
        }
        start = range.end();
    }
    Ok(Some(edits))
}
