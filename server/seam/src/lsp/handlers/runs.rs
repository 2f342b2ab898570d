//! Shows where the last run of a file failed. The editor runs programs and passes on the `error`
//! of the JSON report.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use seam_analysis::{FileId, Host, Location};
use seam_report::lines::{Position, Unit};
use seam_syntax::TextRange;
use serde::Deserialize;
use serde_json::{Map, Value};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, TextDocumentIdentifier,
};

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

/// A client may send only the first five fields, which are all that the first release had.
#[derive(Deserialize)]
struct RunError {
    kind: String,
    message: String,
    party: Option<String>,
    path: Option<PathBuf>,
    range: Option<Span>,
    label: Option<String>,
    notes: Option<Vec<String>>,
    related: Option<Vec<Related>>,
    locals: Option<Map<String, Value>>,
}

#[derive(Deserialize)]
struct Related {
    role: Option<String>,
    path: Option<PathBuf>,
    range: Option<Span>,
    message: String,
}

#[derive(Clone, Copy, Deserialize)]
struct Span {
    start: Point,
    end: Point,
}

/// Both count from 1, and columns count characters.
#[derive(Clone, Copy, Deserialize)]
struct Point {
    line: u32,
    column: u32,
}

pub(crate) struct RunFailure {
    /// The file that was run.
    pub(crate) run: FileId,
    kind: String,
    marks: Vec<Mark>,
    /// The texts at the time, of the program's files and of all that the marks point into.
    texts: Vec<(FileId, Arc<str>)>,
}

/// What becomes one diagnostic.
struct Mark {
    at: Location,
    message: String,
    related: Vec<(Location, String)>,
}

impl RunFailure {
    pub(crate) fn is_current(&self, host: &Host) -> bool {
        self.texts.iter().all(|(file, text)| host.file(*file).text() == text)
    }
}

impl RunError {
    /// The lines that the terminal shows under its excerpt, each after a line break.
    fn explanation(&self) -> String {
        let notes = self.notes.clone().unwrap_or_else(|| self.own_notes());
        notes.iter().flat_map(|note| ["\n".to_owned(), note.replace('\n', "\n    ")]).collect()
    }

    /// For a client that sends no notes.
    fn own_notes(&self) -> Vec<String> {
        let blamed = match self.party.as_deref() {
            Some("expression") => Some("The value of this expression is to blame."),
            Some("context") => Some("The code that called this function is to blame."),
            _ => None,
        };
        let locals = self.locals.iter().flatten();
        let locals =
            locals.filter_map(|(name, value)| Some(format!("{name} = {}", value.as_str()?)));
        blamed.map(str::to_owned).into_iter().chain(locals).collect()
    }
}

pub(crate) fn finished(workspace: &mut Workspace, params: RunFinishedParams) {
    let Some(run) = workspace.resolve(&params.text_document.uri) else { return };
    let failure = params.error.and_then(|error| failure(workspace, run, error));
    workspace.note_run(run, failure);
}

fn failure(workspace: &mut Workspace, run: FileId, error: RunError) -> Option<RunFailure> {
    let mut related = Vec::new();
    let mut guilty = None;
    for Related { role, path, range, message } in error.related.iter().flatten() {
        let Some(at) = locate(workspace, run, path.as_deref(), *range) else { continue };
        if role.as_deref() == Some("call") && error.party.as_deref() == Some("context") {
            guilty = Some(at);
        }
        related.push((at, message.clone()));
    }
    // The place may be in the library, which has no path.
    let place = locate(workspace, run, error.path.as_deref(), error.range);
    let at = place.or(related.first().map(|(at, _)| *at))?;

    let what = &error.message;
    let explanation = error.explanation();
    let mut marks = Vec::new();
    if let Some(call) = guilty.filter(|call| *call != at) {
        let cast = (at, error.label.clone().unwrap_or_else(|| "the cast that failed".to_owned()));
        let others = related.iter().filter(|(other, _)| *other != call).cloned();
        marks.push(Mark {
            at: call,
            message: format!("the last run passed a wrong value in this call: {what}{explanation}"),
            related: [cast].into_iter().chain(others).collect(),
        });
    }
    let mut files = BTreeSet::from_iter(workspace.host.snapshot().dependencies(run));
    files.extend(related.iter().map(|(at, _)| at.file).chain([at.file]));
    let label = error.label.map(|label| format!("\n{label}")).unwrap_or_default();
    let message = format!("the last run failed here: {what}{label}{explanation}");
    marks.insert(0, Mark { at, message, related });

    let text = |file| (file, workspace.host.file(file).text().clone());
    Some(RunFailure { run, kind: error.kind, marks, texts: files.into_iter().map(text).collect() })
}

fn locate(
    workspace: &mut Workspace,
    run: FileId,
    path: Option<&Path>,
    span: Option<Span>,
) -> Option<Location> {
    let Span { start, end } = span?;
    let file = match path {
        Some(path) => file_named(workspace, run, path)?,
        None => run,
    };
    let lines = workspace.context().lines_of(file, workspace.host.file(file));
    let [start, end] = [start, end].map(|Point { line, column }| {
        let position = Position { line: line.saturating_sub(1), column: column.saturating_sub(1) };
        lines.offset(position, Unit::Character)
    });
    Some(Location { file, range: TextRange::new(start, end.max(start)) })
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
    let marks = snapshot.failures.iter().flat_map(|failure| &failure.marks);
    marks.map(|mark| mark.at.file).collect()
}

pub(super) fn of_last_runs<'a>(file: &'a File) -> impl Iterator<Item = Diagnostic> + 'a {
    file.failures.iter().flat_map(|failure| {
        let here = failure.marks.iter().filter(|mark| mark.at.file == file.id);
        here.map(|mark| diagnostic(file, &failure.kind, mark))
    })
}

/// It is a warning: the program may well be right for other input.
fn diagnostic(file: &File, kind: &str, mark: &Mark) -> Diagnostic {
    let relate = |(at, message): &(Location, String)| {
        Some(DiagnosticRelatedInformation {
            location: file.location(*at)?,
            message: message.clone(),
        })
    };
    let related: Vec<_> = mark.related.iter().filter_map(relate).collect();
    Diagnostic {
        severity: Some(DiagnosticSeverity::WARNING),
        related_information: (!related.is_empty()).then_some(related),
        ..coded(file, kind, file.range(mark.at.range), mark.message.clone())
    }
}
