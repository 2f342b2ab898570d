//! The call hierarchy. An item of it is found again by the position of its name.

use seam_ide::{Calls, Declaration};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::symbols;
use crate::lsp::snapshot::{File, Snapshot};

pub(crate) fn prepare(file: &File, at: &Position) -> Result<Option<Vec<CallHierarchyItem>>> {
    let found = seam_ide::callable_at(&file.analysis, file.id, file.offset(*at));
    Ok(found.and_then(|found| Some(vec![item(file, found)?])))
}

pub(crate) fn incoming(
    file: &File,
    at: &Position,
) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
    let convert = |Calls { other, ranges }| {
        let caller = file.file(other.file);
        let from_ranges = ranges.into_iter().map(|range| caller.range(range)).collect();
        Some(CallHierarchyIncomingCall { from: item(file, other)?, from_ranges })
    };
    let found = seam_ide::incoming_calls(&file.analysis, file.id, file.offset(*at));
    Ok(Some(found.into_iter().filter_map(convert).collect()))
}

pub(crate) fn outgoing(
    file: &File,
    at: &Position,
) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
    let convert = |Calls { other, ranges }| {
        let from_ranges = ranges.into_iter().map(|range| file.range(range)).collect();
        Some(CallHierarchyOutgoingCall { to: item(file, other)?, from_ranges })
    };
    let found = seam_ide::outgoing_calls(&file.analysis, file.id, file.offset(*at));
    Ok(Some(found.into_iter().filter_map(convert).collect()))
}

fn item(snapshot: &Snapshot, declaration: Declaration) -> Option<CallHierarchyItem> {
    let file = snapshot.file(declaration.file);
    Some(CallHierarchyItem {
        name: declaration.name,
        kind: symbols::kind(declaration.kind, &snapshot.editor.document_symbol_kinds),
        tags: None,
        detail: file.source().path().file_name().map(|name| name.display().to_string()),
        uri: file.uri()?,
        range: file.range(declaration.range),
        selection_range: file.range(declaration.name_range),
        data: None,
    })
}
