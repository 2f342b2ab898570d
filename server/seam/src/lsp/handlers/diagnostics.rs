//! Errors and warnings: of the checker, of the last run, and in `seam.toml`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::Ordering;

use seam_analysis::{Code, Location, Severity};
use seam_report::lines::LineIndex;
use serde_json::json;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::pages;
use super::runs::{marked_files, of_last_runs};
use crate::files::{MAX_SOURCE_BYTES, ReadError, SettingsError};
use crate::lsp::progress::Progress;
use crate::lsp::session::Session;
use crate::lsp::snapshot::{File, Snapshot, range_in};

const SOURCE: &str = "seam";

pub(crate) async fn pull(
    session: &Session,
    params: DocumentDiagnosticParams,
) -> Result<DocumentDiagnosticReportResult> {
    let asking = session.ask(params.text_document.uri, session.client.clone(), |file, client| {
        Ok(of_document(file, client))
    });
    let items = asking.await.map_err(|error| match error.code {
        ErrorCode::ContentModified => Error {
            code: ErrorCode::ServerError(error_codes::SERVER_CANCELLED),
            data: Some(json!({"retriggerRequest": true})),
            ..error
        },
        _ => error,
    })?;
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

/// A file that is not open has none.
pub(crate) fn of_document(file: &File, client: &Client) -> Vec<Diagnostic> {
    let Some(document) = file.document() else { return Vec::new() };
    if document.is_too_large() {
        let why = ReadError::TooLarge { limit: MAX_SOURCE_BYTES };
        let message = format!("this file is not checked: {why}");
        return vec![coded(file, Code::Limit.name(), Range::default(), message)];
    }
    let is_cold = document.is_cold.load(Ordering::Relaxed);
    let mut progress = None;
    if file.editor.shows_progress {
        let name = file.source().path().file_name().unwrap_or_default().display().to_string();
        let total = if is_cold { file.source().parse().item_count() } else { 0 };
        progress = Some(Progress::start(client.clone(), name, total));
    }
    if is_cold {
        let advance = |items| progress.iter().for_each(|progress| progress.advance(items));
        file.analysis.check_all(&[file.id], advance);
        document.is_cold.store(false, Ordering::Relaxed);
    }
    let found = file.analysis.diagnostics(file.id).into_iter();
    found.map(|diagnostic| convert(file, diagnostic)).chain(of_last_runs(file)).collect()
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
    let link = pages::page(code).and_then(|page| snapshot.addresses.page_uri(code, &page));
    Diagnostic {
        code: Some(NumberOrString::String(code.into())),
        code_description: link.map(|href| CodeDescription { href }),
        ..plain(range, message)
    }
}

fn plain(range: Range, message: String) -> Diagnostic {
    let severity = Some(DiagnosticSeverity::ERROR);
    Diagnostic { range, severity, source: Some(SOURCE.into()), message, ..Diagnostic::default() }
}

/// The reports on files that are not open as programs, which the editor therefore never pulls.
pub(crate) fn outside_documents(snapshot: &Snapshot) -> Vec<PublishDiagnosticsParams> {
    let report = |uri, diagnostics| PublishDiagnosticsParams { uri, diagnostics, version: None };
    let of_settings = |SettingsError { path, text, range, message }: &SettingsError| {
        let range = range_in(&LineIndex::new(text.as_str().into()), *range, snapshot.editor.unit);
        Some(report(snapshot.addresses.uri_of(path)?, vec![plain(range, message.clone())]))
    };
    let failed = marked_files(snapshot).into_iter().map(|file| snapshot.file(file));
    let closed = failed.filter(|file| file.document().is_none());
    let of_runs =
        closed.filter_map(|file| Some(report(file.uri()?, of_last_runs(&file).collect())));
    snapshot.settings_errors.iter().filter_map(of_settings).chain(of_runs).collect()
}
