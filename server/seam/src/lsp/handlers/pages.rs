//! Texts that are part of the binary: the library's sources, and the page of each code.

pub(super) use seam_report::explain::page;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::lsp::workspace::Workspace;

#[derive(Deserialize)]
pub(crate) struct ExplainParams {
    code: String,
}

pub(crate) fn explain(params: &ExplainParams) -> Option<Value> {
    page(&params.code).map(|markdown| json!({"markdown": markdown}))
}

pub(crate) fn library_source(workspace: &Workspace, uri: &Url) -> Option<Value> {
    let file = workspace.library_file(uri)?;
    Some(json!({"text": **workspace.host.file(file).text()}))
}
