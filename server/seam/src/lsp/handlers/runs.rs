//! Remembers where the last run of a file failed. The editor runs programs and passes on the
//! `error` that `seam run --format json` printed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use seam_analysis::{FileId, Host, Location};
use seam_report::lines::{Position, Unit};
use seam_syntax::TextRange;
use serde::Deserialize;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, TextDocumentIdentifier};

use super::diagnostics::coded;
use crate::files::absolute;
use crate::lsp::snapshot::{File, Snapshot};
use crate::lsp::workspace::Workspace;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RunFinishedParams {
    text_document: TextDocumentIdentifier,
    error: Option<RunError>,
}

#[derive(Deserialize)]
struct RunError {
    kind: String,
    message: String,
    party: Option<String>,
    path: Option<PathBuf>,
    range: Option<Span>,
}

#[derive(Deserialize)]
struct Span {
    start: Point,
    end: Point,
}

/// Both count from 1, and columns count characters.
#[derive(Deserialize)]
struct Point {
    line: u32,
    column: u32,
}

pub(crate) struct RunFailure {
    /// The file that was run.
    pub(crate) run: FileId,
    pub(crate) at: Location,
    pub(crate) kind: String,
    pub(crate) message: String,
    /// The texts of both files at the time.
    texts: [(FileId, Arc<str>); 2],
}

impl RunFailure {
    pub(crate) fn is_current(&self, host: &Host) -> bool {
        self.texts.iter().all(|(file, text)| host.file(*file).text() == text)
    }
}

pub(crate) fn finished(workspace: &mut Workspace, params: RunFinishedParams) {
    let Some(run) = workspace.resolve(&params.text_document.uri) else { return };
    let failure = params.error.and_then(|error| failure(workspace, run, error));
    workspace.note_run(run, failure);
}

fn failure(workspace: &mut Workspace, run: FileId, error: RunError) -> Option<RunFailure> {
    let file = match &error.path {
        Some(path) => file_named(workspace, run, path)?,
        None => run,
    };
    let lines = workspace.context().lines_of(file, workspace.host.file(file));
    let Span { start, end } = error.range?;
    let [start, end] = [start, end].map(|Point { line, column }| {
        let position = Position { line: line.saturating_sub(1), column: column.saturating_sub(1) };
        lines.offset(position, Unit::Character)
    });
    let blamed = match error.party.as_deref() {
        Some("expression") => "\nThe value of this expression is to blame.",
        Some("context") => "\nThe code that called this function is to blame.",
        _ => "",
    };
    Some(RunFailure {
        run,
        at: Location { file, range: TextRange::new(start, end.max(start)) },
        message: format!("the last run failed here: {}{blamed}", error.message),
        kind: error.kind,
        texts: [run, file].map(|file| (file, workspace.host.file(file).text().clone())),
    })
}

/// A relative path starts from where the program ran: a folder above the file that was run.
fn file_named(workspace: &mut Workspace, run: FileId, path: &Path) -> Option<FileId> {
    let program = workspace.host.file(run).path().to_owned();
    let mut folders: Vec<_> = program.ancestors().skip(1).collect();
    let addresses = workspace.context().addresses.clone();
    folders.sort_by_key(|folder| addresses.folders().all(|open| open != *folder));
    folders.into_iter().find_map(|folder| workspace.load(&absolute(&folder.join(path))))
}

/// The files in which the last runs have a diagnostic.
pub(super) fn marked_files(snapshot: &Snapshot) -> BTreeSet<FileId> {
    snapshot.failures.iter().map(|failure| failure.at.file).collect()
}

/// These are warnings: the program may well be right for other input.
pub(super) fn of_last_runs<'a>(file: &'a File) -> impl Iterator<Item = Diagnostic> + 'a {
    file.failures.iter().filter(|failure| failure.at.file == file.id).map(|failure| Diagnostic {
        severity: Some(DiagnosticSeverity::WARNING),
        ..coded(file, &failure.kind, file.range(failure.at.range), failure.message.clone())
    })
}
