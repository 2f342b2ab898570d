//! What a handler sees: the workspace at one moment, with conversions to the protocol's terms.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use dashmap::DashMap;
use seam_analysis::{Analysis, FileId, Location, SourceFile};
use seam_report::lines::{self, LineIndex, Unit};
use seam_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::{self as lsp, Position, Range, Url};

use super::addresses::{Addresses, Cached};
use super::capabilities::Editor;
use super::handlers::runs::RunFailure;
use super::settings::Settings;
use super::workspace::Document;
use crate::files::SettingsError;

/// All that the server knows besides the analysis.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) editor: Arc<Editor>,
    pub(super) settings: Settings,
    pub(super) addresses: Arc<Addresses>,
    pub(super) documents: BTreeMap<FileId, Arc<Document>>,
    pub(super) failures: Vec<Arc<RunFailure>>,
    /// What is wrong with the `seam.toml` of each file that is checked.
    pub(super) settings_errors: Arc<[SettingsError]>,
    /// The lines of files that are not open. All snapshots share these, so one may be out of date.
    lines: Arc<DashMap<FileId, Arc<LineIndex>>>,
}

impl Context {
    pub(super) fn new(editor: Editor) -> Context {
        Context {
            addresses: Arc::new(Addresses::new(editor.has_schemes)),
            editor: Arc::new(editor),
            settings: Settings::default(),
            documents: BTreeMap::new(),
            failures: Vec::new(),
            settings_errors: Arc::default(),
            lines: Arc::default(),
        }
    }

    pub(super) fn lines_of(&self, file: FileId, source: &SourceFile) -> Arc<LineIndex> {
        if let Some(document) = self.documents.get(&file) {
            return document.buffer.lines.clone();
        }
        let cached = self.lines.get(&file).map(|cached| cached.clone());
        cached.filter(|cached| Arc::ptr_eq(cached.text(), source.text())).unwrap_or_else(|| {
            let fresh = Arc::new(LineIndex::new(source.text().clone()));
            self.lines.insert(file, fresh.clone());
            fresh
        })
    }
}

pub(super) struct Snapshot {
    pub(super) analysis: Analysis,
    context: Arc<Context>,
    /// What has been found in the cache folder, or written there. The user may clean that at any
    /// time, so each snapshot looks anew.
    pub(super) cached: Cached,
}

impl Deref for Snapshot {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

impl Snapshot {
    pub(super) fn new(analysis: Analysis, context: Arc<Context>) -> Snapshot {
        Snapshot { analysis, context, cached: Cached::default() }
    }

    pub(super) fn provisional(self) -> Snapshot {
        Snapshot { analysis: self.analysis.provisional(), ..self }
    }

    pub(super) fn file(&self, id: FileId) -> File<'_> {
        File { snapshot: self, id, lines: self.lines_of(id, self.analysis.file(id)) }
    }

    pub(super) fn location(&self, location: Location) -> Option<lsp::Location> {
        let file = self.file(location.file);
        Some(lsp::Location { uri: file.uri()?, range: file.range(location.range) })
    }

    /// With versions if the editor takes them, so that it refuses edits to a text that has changed.
    pub(super) fn workspace_edit(&self, edits: Vec<seam_ide::FileEdit>) -> lsp::WorkspaceEdit {
        let converted = self.once_for_each_file(edits).into_iter().filter_map(|(id, edits)| {
            let file = self.file(id);
            let edits: Vec<_> = edits.into_iter().map(|edit| file.edit(edit)).collect();
            Some((file.uri()?, file.document().map(|document| document.version), edits))
        });
        if !self.editor.checks_versions {
            return lsp::WorkspaceEdit::new(
                converted.map(|(uri, _, edits)| (uri, edits)).collect(),
            );
        }
        let documents = converted.map(|(uri, version, edits)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        });
        let document_changes = Some(lsp::DocumentChanges::Edits(documents.collect()));
        lsp::WorkspaceEdit { document_changes, ..Default::default() }
    }
}

/// One file of a snapshot, which it dereferences to.
pub(super) struct File<'s> {
    snapshot: &'s Snapshot,
    pub(super) id: FileId,
    lines: Arc<LineIndex>,
}

impl Deref for File<'_> {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        self.snapshot
    }
}

impl File<'_> {
    pub(super) fn source(&self) -> &SourceFile {
        self.analysis.file(self.id)
    }

    /// Absent unless the file is open.
    pub(super) fn document(&self) -> Option<&Document> {
        self.documents.get(&self.id).map(Arc::as_ref)
    }

    pub(super) fn uri(&self) -> Option<Url> {
        match self.document() {
            Some(document) => Some(document.uri.clone()),
            None if self.source().in_library() => {
                self.addresses.library_uri(self.source(), &self.cached)
            }
            None => self.addresses.uri_of(self.source().path()),
        }
    }

    /// A position inside a character, or past the end of its line or of the text, is moved back.
    pub(super) fn offset(&self, Position { line, character }: Position) -> TextSize {
        let offset =
            self.lines.offset(lines::Position { line, column: character }, self.editor.unit);
        // The analysis has no text for a document that is too large.
        offset.min(TextSize::of(&**self.source().text()))
    }

    pub(super) fn span(&self, Range { start, end }: Range) -> TextRange {
        TextRange::new(self.offset(start.min(end)), self.offset(start.max(end)))
    }

    pub(super) fn position(&self, offset: TextSize) -> Position {
        position_in(&self.lines, offset, self.editor.unit)
    }

    pub(super) fn range(&self, range: TextRange) -> Range {
        range_in(&self.lines, range, self.editor.unit)
    }

    pub(super) fn edit(&self, edit: seam_ide::TextEdit) -> lsp::TextEdit {
        lsp::TextEdit { range: self.range(edit.range), new_text: edit.text }
    }
}

pub(super) fn range_in(lines: &LineIndex, range: TextRange, unit: Unit) -> Range {
    Range::new(position_in(lines, range.start(), unit), position_in(lines, range.end(), unit))
}

fn position_in(lines: &LineIndex, offset: TextSize, unit: Unit) -> Position {
    let lines::Position { line, column } = lines.position(offset, unit);
    Position { line, character: column }
}
