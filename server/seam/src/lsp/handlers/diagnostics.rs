//! Errors and warnings: of the checker, of the last run, and in `seam.toml`.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use seam_analysis::{Code, FileId, Location, Severity};
use seam_report::lines::LineIndex;
use serde_json::json;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::pages;
use super::runs::{marked_files, of_last_runs};
use crate::files::{MAX_SOURCE_BYTES, ReadError, SettingsError};
use crate::lsp::progress::Progress;
use crate::lsp::proofs::{KEY_PATIENCE, PATIENCE};
use crate::lsp::session::{Question, Session};
use crate::lsp::snapshot::{File, Snapshot, range_in};

const SOURCE: &str = "seam";

pub(crate) async fn pull(
    session: &Arc<Session>,
    params: DocumentDiagnosticParams,
) -> Result<DocumentDiagnosticReportResult> {
    let patience = session.editor.refreshes.diagnostics.then_some(KEY_PATIENCE);
    let asking = of_document(session, params.text_document.uri, patience);
    let items = asking.await.map_err(|error| match error.code {
        ErrorCode::ContentModified => Error {
            code: ErrorCode::ServerError(error_codes::SERVER_CANCELLED),
            data: Some(json!({"retriggerRequest": true})),
            ..error
        },
        _ => error,
    })?;
    let items = items.map(|report| report.diagnostics).unwrap_or_default();
    let result_id = fingerprint(&items);
    let report = if params.previous_result_id.as_ref() == Some(&result_id) {
        DocumentDiagnosticReport::Unchanged(RelatedUnchangedDocumentDiagnosticReport {
            related_documents: None,
            unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id },
        })
    } else {
        let result_id = Some(result_id);
        DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: FullDocumentDiagnosticReport { result_id, items },
        })
    };
    Ok(report.into())
}

fn fingerprint(diagnostics: &[Diagnostic]) -> String {
    let mut hasher = DefaultHasher::new();
    serde_json::to_vec(diagnostics).ok().hash(&mut hasher);
    format!("{:x}", hasher.finish())
}

/// Nothing for a file that is not open. See [`Session::ask_soon`] for `patience`.
pub(crate) async fn of_document(
    session: &Arc<Session>,
    uri: Url,
    mut patience: Option<Duration>,
) -> Result<Option<PublishDiagnosticsParams>> {
    let client = session.client.clone();
    if session.workspace().document(&uri).is_some_and(|it| it.is_cold.load(Ordering::Relaxed)) {
        let warming = Question::new(session, uri.clone(), client.clone(), check_on_all_cores);
        warming.answer(patience.is_some()).await?;
        patience = patience.and(Some(PATIENCE));
    }
    session.ask_soon(uri, client, patience, report).await
}

fn check_on_all_cores(file: &File, client: &Client) -> Result<()> {
    let progress = Progress::of_file(file, client, "Checking", file.source().parse().item_count());
    file.analysis.check_all(&[file.id], |items| progress.advance(items));
    file.document().inspect(|document| document.is_cold.store(false, Ordering::Relaxed));
    Ok(())
}

fn report(file: &File, client: &Client) -> Result<Option<PublishDiagnosticsParams>> {
    let Some(document) = file.document() else { return Ok(None) };
    let diagnostics = if document.is_too_large() {
        let why = ReadError::TooLarge { limit: MAX_SOURCE_BYTES };
        let message = format!("this file is not checked: {why}");
        vec![coded(file, Code::Limit.name(), Range::default(), message)]
    } else {
        let _shown = Progress::of_file(file, client, "Checking", 0);
        of_text(file).into_iter().chain(of_last_runs(file)).collect()
    };
    let (uri, version) = (document.uri.clone(), Some(document.version));
    Ok(Some(PublishDiagnosticsParams { uri, diagnostics, version }))
}

/// What the checker says of the file.
pub(crate) fn of_text(file: &File) -> Vec<Diagnostic> {
    let found = file.analysis.diagnostics(file.id).into_iter();
    found.map(|diagnostic| convert(file, diagnostic)).collect()
}

pub(crate) fn convert(file: &File, diagnostic: seam_analysis::Diagnostic) -> Diagnostic {
    let seam_analysis::Diagnostic { code, range, message, help, related, .. } = diagnostic;
    let message = match help {
        Some(help) => format!("{message}\nhelp: {help}"),
        None => message,
    };
    let relate = |(at, message): (Location, String)| {
        Some(DiagnosticRelatedInformation { location: file.location(at)?, message })
    };
    let related: Vec<_> = related.into_iter().filter_map(relate).collect();
    let is_needless = matches!(code, Code::Unused | Code::UnreachableCase);
    Diagnostic {
        severity: Some(match code.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        related_information: (!related.is_empty()).then_some(related),
        tags: is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..coded(file, code.name(), file.range(range), message)
    }
}

/// An error whose code links to its page.
pub(super) fn coded(snapshot: &Snapshot, code: &str, range: Range, message: String) -> Diagnostic {
    let link = pages::page(code)
        .and_then(|page| snapshot.addresses.page_uri(code, &page, &snapshot.cached));
    Diagnostic {
        code: Some(NumberOrString::String(code.into())),
        code_description: link.map(|href| CodeDescription { href }),
        ..plain(range, message)
    }
}

pub(crate) fn plain(range: Range, message: String) -> Diagnostic {
    let severity = Some(DiagnosticSeverity::ERROR);
    Diagnostic { range, severity, source: Some(SOURCE.into()), message, ..Diagnostic::default() }
}

/// The reports on files that are not open as programs, which the editor therefore never pulls.
pub(crate) fn outside_documents(
    snapshot: &Snapshot,
    mut closed: BTreeMap<FileId, Vec<Diagnostic>>,
) -> Vec<PublishDiagnosticsParams> {
    let report = |uri, diagnostics| PublishDiagnosticsParams { uri, diagnostics, version: None };
    let of_settings = |SettingsError { path, text, range, message }: &SettingsError| {
        let range = range_in(&LineIndex::new(text.as_str().into()), *range, snapshot.editor.unit);
        Some(report(snapshot.addresses.uri_of(path)?, vec![plain(range, message.clone())]))
    };
    for file in marked_files(snapshot) {
        closed.entry(file).or_default();
    }
    closed.retain(|file, _| !snapshot.documents.contains_key(file));
    let of_closed = |(file, mut diagnostics): (FileId, Vec<Diagnostic>)| {
        let file = snapshot.file(file);
        diagnostics.extend(of_last_runs(&file));
        Some(report(file.uri()?, diagnostics))
    };
    let of_settings = snapshot.settings_errors.iter().filter_map(of_settings);
    of_settings.chain(closed.into_iter().filter_map(of_closed)).collect()
}
