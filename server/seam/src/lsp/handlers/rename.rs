//! Renaming names and files.

use std::path::Path;

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::files::project_root;
use crate::lsp::addresses::disk_path;
use crate::lsp::session::Session;
use crate::lsp::snapshot::{File, Snapshot};

/// The protocol's code for a valid request that cannot be carried out.
const REQUEST_FAILED: i64 = -32803;

pub(crate) fn options() -> RenameOptions {
    RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() }
}

pub(crate) fn prepare(file: &File, at: &Position) -> Result<Option<PrepareRenameResponse>> {
    let range =
        seam_ide::prepare_rename(&file.analysis, file.id, file.offset(*at)).map_err(refusal)?;
    Ok(Some(PrepareRenameResponse::Range(file.range(range))))
}

pub(crate) fn name(file: &File, params: &RenameParams) -> Result<Option<WorkspaceEdit>> {
    let offset = file.offset(params.text_document_position.position);
    let edits = file.rename_through_links(file.id, offset, &params.new_name).map_err(refusal)?;
    Ok(Some(file.workspace_edit(edits)))
}

/// The server cannot refuse a move, so it warns of the imports that cannot follow.
pub(crate) async fn files(
    session: &Session,
    params: RenameFilesParams,
) -> Result<Option<WorkspaceEdit>> {
    session.load_projects().await;
    let (edit, warnings) = session.ask_workspace(params, plan_move).await?;
    if let Some(first) = warnings.first() {
        let message = match warnings.len() - 1 {
            0 => first.clone(),
            1 => format!("{first} Nor was one other import."),
            more => format!("{first} Nor were {more} other imports."),
        };
        // VS Code would make a link of a file name such as `[a](b)`.
        let message = message.replace("](", "] (");
        let client = session.client.clone();
        tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
    }
    Ok(edit)
}

fn plan_move(
    snapshot: &Snapshot,
    params: &RenameFilesParams,
) -> Result<(Option<WorkspaceEdit>, Vec<String>)> {
    let path = |uri: &str| disk_path(&Url::parse(uri).ok()?);
    let moves = params.files.iter().filter_map(|file| path(&file.old_uri).zip(path(&file.new_uri)));
    let root_of = |path: &Path| project_root(path).to_owned();
    let plan = seam_ide::plan_move(&snapshot.analysis, &moves.collect::<Vec<_>>(), root_of);
    let edit = (!plan.edits.is_empty()).then(|| snapshot.workspace_edit(plan.edits));
    Ok((edit, plan.warnings))
}

fn refusal(why: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: why.into(), data: None }
}
