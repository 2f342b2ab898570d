//! Writes the types that the uses suggest: for one name, or for a whole file.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use seam_analysis::{FileId, Location};
use seam_ide::{FileEdit, Migration};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, Url, WorkspaceEdit};

use crate::lsp::markup::Markup;
use crate::lsp::snapshot::{File, Snapshot};

#[derive(Serialize, Deserialize)]
pub(crate) struct AcceptParams {
    pub(crate) uri: Url,
    position: Position,
    /// Absent if the file was not open.
    version: Option<i32>,
}

/// Says in Markdown how to accept the type that is inferred for `name`.
pub(super) fn offer(snapshot: &Snapshot, name: Location) -> String {
    let file = snapshot.file(name.file);
    let has_links = file.editor.has_commands && file.editor.markup.hover == Markup::Markdown;
    let Some(uri) = file.uri().filter(|_| has_links) else {
        return seam_ide::OFFER_OF_ACTION.into();
    };
    let position = file.position(name.range.start());
    let version = file.document().map(|document| document.version);
    // VS Code decodes the arguments twice, which would undo the escapes in the URI.
    let arguments =
        json!([AcceptParams { uri, position, version }]).to_string().replace('%', r"\u0025");
    let arguments = utf8_percent_encode(&arguments, NON_ALPHANUMERIC);
    format!("[Accept](command:seam.acceptInferredType?{arguments})")
}

pub(crate) fn accept(file: &File, params: &AcceptParams) -> Result<Option<WorkspaceEdit>> {
    if params.version.is_some() && params.version != file.document().map(|it| it.version) {
        return Err(Error::content_modified());
    }
    let written =
        seam_ide::write_inferred_type(&file.analysis, file.id, file.offset(params.position));
    Ok(written.and_then(|(name, migration)| edit(file, name.file, migration)))
}

pub(crate) fn migrate(file: &File, (): &()) -> Result<Option<Value>> {
    let Some(migration) = seam_ide::infer_types(&file.analysis, file.id, None) else {
        return Ok(None);
    };
    let summary = match migration.annotations {
        1 => format!("Added 1 annotation, which {}.", migration.gain),
        count => format!("Added {count} annotations, which {}.", migration.gain),
    };
    Ok(edit(file, file.id, migration).map(|edit| json!({"edit": edit, "summary": summary})))
}

/// There is none for a text that the server does not have exactly.
pub(super) fn edit(
    snapshot: &Snapshot,
    file: FileId,
    migration: Migration,
) -> Option<WorkspaceEdit> {
    if snapshot.documents.get(&file).is_some_and(|document| !document.buffer.is_exact()) {
        return None;
    }
    Some(
        snapshot.workspace_edit(
            migration.edits.into_iter().map(|edit| FileEdit { file, edit }).collect(),
        ),
    )
}
