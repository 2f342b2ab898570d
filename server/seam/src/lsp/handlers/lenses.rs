//! What became of the checks: at each site, in each definition and in a whole file. Also the lens
//! that runs a file.

use std::sync::Arc;

use seam_ide::{CastCounts, CheckCounts, Lens, LensKind, Mark, MarkKind};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeLens, Command, Range, TextDocumentIdentifier};

use crate::lsp::proofs::KEY_PATIENCE;
use crate::lsp::session::Session;
use crate::lsp::snapshot::File;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SummaryParams {
    pub(crate) text_document: TextDocumentIdentifier,
}

pub(crate) fn summary(file: &File, (): &()) -> Result<Option<Value>> {
    let CheckCounts { casts, refuted } = seam_ide::count_checks(&file.analysis, file.id, None);
    let CastCounts { checked, safe, proved } = casts;
    Ok(Some(json!({"checked": checked, "safe": safe, "proved": proved, "refuted": refuted})))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct MarksParams {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) range: Option<Range>,
}

pub(crate) fn marks(file: &File, range: &Option<Range>) -> Result<Vec<Value>> {
    let convert = |Mark { range, kind }| {
        let kind = match kind {
            MarkKind::Proved => "proved",
            MarkKind::Cast => "cast",
            MarkKind::Refuted => "refuted",
        };
        json!({"range": file.range(range), "kind": kind})
    };
    let range = range.map(|range| file.span(range));
    Ok(seam_ide::marks(&file.analysis, file.id, range).into_iter().map(convert).collect())
}

/// Counting is left to [`resolve`], which the editor asks only for the lenses on its screen.
pub(crate) fn all(file: &File, (): &()) -> Result<Option<Vec<CodeLens>>> {
    let uri = match file.uri() {
        Some(uri) if file.settings.lenses => uri,
        _ => return Ok(Some(Vec::new())),
    };
    let convert = |lens: Lens| {
        let (command, data) = match lens.kind {
            LensKind::Casts => (None, Some(json!({"uri": uri}))),
            LensKind::Run if file.editor.has_commands => {
                let arguments = Some(vec![json!(uri)]);
                (Some(Command::new("▶ Run".into(), "seam.run".into(), arguments)), None)
            }
            LensKind::Run => return None,
        };
        Some(CodeLens { range: file.range(lens.range), command, data })
    };
    Ok(Some(
        seam_ide::shown_lenses(&file.analysis, file.id).into_iter().filter_map(convert).collect(),
    ))
}

pub(crate) async fn resolve(session: &Arc<Session>, lens: CodeLens) -> Result<CodeLens> {
    let Some(Ok(TextDocumentIdentifier { uri })) = lens.data.clone().map(serde_json::from_value)
    else {
        return Ok(lens);
    };
    let patience = session.editor.refreshes.lenses.then_some(KEY_PATIENCE);
    let counting = session.ask_soon(uri, lens.range, patience, |file, range| {
        Ok(Some(seam_ide::count_checks(&file.analysis, file.id, Some(file.span(*range)))))
    });
    let counts = counting.await?.ok_or_else(Error::content_modified)?;
    // With an empty command, a lens is plain text.
    Ok(CodeLens { command: Some(Command::new(counts.to_string(), String::new(), None)), ..lens })
}
