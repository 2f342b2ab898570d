//! The open documents and the analysis's host, and how the editor's notices change them.

use std::collections::{BTreeSet, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use seam_analysis::{FileId, Host};
use seam_syntax::{Edit, Language};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::addresses::{Addresses, disk_path};
use super::buffer::Buffer;
use super::capabilities::Editor;
use super::closed::Closed;
use super::disk::WatchedDisk;
use super::handlers::runs::RunFailure;
use super::project::Listings;
use super::proofs::Proofs;
use super::settings::Settings;
use super::snapshot::{Context, Snapshot};
use crate::files::{self, MAX_SOURCE_BYTES, SETTINGS_FILE, language_of, real_path};

/// An insertion of this many bytes is worth checking on all cores.
const LARGE_EDIT: usize = 32 << 10;

#[derive(Clone)]
pub(super) struct Document {
    pub(super) uri: Url,
    pub(super) version: i32,
    pub(super) buffer: Buffer,
    /// Most of it has yet to be checked.
    pub(super) is_cold: Arc<AtomicBool>,
    pub(super) real_path: PathBuf,
    path: PathBuf,
    language: Language,
}

impl Document {
    pub(super) fn is_too_large(&self) -> bool {
        self.buffer.text().len() as u64 > MAX_SOURCE_BYTES
    }

    fn checked_text(&self) -> Arc<str> {
        if self.is_too_large() { "".into() } else { self.buffer.text().clone() }
    }

    fn give_to(&self, host: &mut Host) -> FileId {
        host.open(&self.path, self.language, self.checked_text())
    }
}

/// What has changed since the editor was last brought up to date.
#[derive(Default)]
pub(super) struct Changes {
    /// The files whose text came or went or was edited, the latest last.
    pub(super) edited: Vec<FileId>,
    /// Something that the editor cannot know to matter, such as a file on disk.
    pub(super) unseen: bool,
    /// Proofs have ended since the editor was given provisional answers.
    pub(super) verdicts: bool,
    /// What is to be reported on files that are not open.
    pub(super) reports: bool,
}

pub(super) struct Workspace {
    pub(super) host: Host,
    pub(super) disk: WatchedDisk,
    pub(super) changes: Changes,
    pub(super) proofs: Proofs,
    pub(super) closed: Closed,
    pub(super) listings: Listings,
    context: Arc<Context>,
    /// What was wrong with the last settings.
    complaints: Vec<String>,
    library: Vec<FileId>,
    opened: HashMap<Url, FileId>,
}

impl Workspace {
    pub(super) fn new(editor: Editor) -> Workspace {
        let disk = WatchedDisk::default();
        let mut host = Host::new(disk.clone());
        let library = host.load_library();
        let context = Arc::new(Context::new(editor));
        Workspace {
            host,
            disk,
            changes: Changes::default(),
            proofs: Proofs::default(),
            closed: Closed::default(),
            listings: Listings::default(),
            context,
            complaints: Vec::new(),
            library,
            opened: HashMap::new(),
        }
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot::new(self.host.snapshot(), self.context.clone())
    }

    pub(super) fn context(&self) -> &Arc<Context> {
        &self.context
    }

    pub(super) fn context_mut(&mut self) -> &mut Context {
        Arc::make_mut(&mut self.context)
    }

    pub(super) fn addresses_mut(&mut self) -> &mut Addresses {
        Arc::make_mut(&mut self.context_mut().addresses)
    }

    pub(super) fn opened(&self, uri: &Url) -> Option<FileId> {
        self.opened.get(uri).copied()
    }

    pub(super) fn document(&self, uri: &Url) -> Option<&Document> {
        self.context.documents.get(&self.opened(uri)?).map(Arc::as_ref)
    }

    /// The file that a URI names: an open one, one of the library, or a program on disk.
    pub(super) fn resolve(&mut self, uri: &Url) -> Option<FileId> {
        let known = self.opened(uri).or_else(|| self.library_file(uri));
        known.or_else(|| self.load(&disk_path(uri)?))
    }

    pub(super) fn load(&mut self, path: &Path) -> Option<FileId> {
        let known = self.host.find(path).filter(|file| self.host.file(*file).exists());
        known.or_else(|| language_of(path).and_then(|_| self.host.load(path).ok()))
    }

    pub(super) fn library_file(&self, uri: &Url) -> Option<FileId> {
        let path = self.context.addresses.library_path(uri)?;
        self.library.iter().copied().find(|file| self.host.file(*file).path() == path)
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let path = self.context.addresses.path_of(&item.uri);
        if self.library_file(&item.uri).is_some() || path.ends_with(SETTINGS_FILE) {
            return;
        }
        let language = match item.language_id.as_str() {
            "sage" => Language::Sage,
            _ => language_of(&path).unwrap_or(Language::Seam),
        };
        let buffer = Buffer::new(&item.text);
        let is_cold = Arc::new(true.into());
        self.insert(Document {
            uri: item.uri,
            version: item.version,
            buffer,
            is_cold,
            real_path: real_path(&path),
            path,
            language,
        });
        self.note_documents();
    }

    fn insert(&mut self, document: Document) {
        let file = document.give_to(&mut self.host);
        // Of two URIs for one file, the later counts.
        self.opened.retain(|_, opened| *opened != file);
        self.opened.insert(document.uri.clone(), file);
        self.disk.note_name(&document.real_path, &document.path);
        self.context_mut().documents.insert(file, Arc::new(document));
        self.closed.reports.remove(&file);
        self.note_text(file);
    }

    pub(super) fn edit(&mut self, params: &DidChangeTextDocumentParams) {
        let Some(&file) = self.opened.get(&params.text_document.uri) else { return };
        let context = Arc::make_mut(&mut self.context);
        let Some(document) = context.documents.get_mut(&file).map(Arc::make_mut) else { return };
        let changes = &params.content_changes;
        let was_too_large = document.is_too_large();
        let apply = |change| document.buffer.apply(change, context.editor.unit);
        let edits: Vec<Option<Edit>> = changes.iter().map(apply).collect();
        document.version = params.text_document.version;
        if changes.iter().any(|change| change.range.is_some() && change.text.len() > LARGE_EDIT) {
            document.is_cold.store(true, Ordering::Relaxed);
        }
        match edits[..] {
            [Some(edit)] if !was_too_large && !document.is_too_large() => {
                self.host.edit(file, document.buffer.text().clone(), edit);
            }
            _ => _ = document.give_to(&mut self.host),
        }
        self.note_text(file);
    }

    pub(super) fn close(&mut self, uri: &Url) {
        let Some(file) = self.opened.remove(uri) else { return };
        let Some(closed) = self.context_mut().documents.remove(&file) else { return };
        let twin = self.context.documents.values().find(|it| it.real_path == closed.real_path);
        self.share(&closed, twin.map(|twin| twin.checked_text()));
        self.host.close(file);
        self.forget_run(file);
        self.note_edit(file);
        self.note_documents();
    }

    /// Reads again whatever is at or under these paths.
    pub(super) fn reload(&mut self, paths: &[PathBuf]) {
        let may_lapse = crate::counterexamples::may_depend_on(paths);
        let is_open = |path: &Path| self.context.documents.values().any(|open| open.path == path);
        let paths: Vec<_> = paths.iter().filter(|path| !is_open(path)).collect();
        if paths.iter().any(|path| self.host.find(path).is_none()) {
            self.listings.clear();
        }
        paths.iter().for_each(|path| self.host.reload(path));
        // A folder that comes or goes may take a `seam.toml` with it.
        if may_lapse || paths.iter().any(|path| language_of(path).is_none()) {
            self.host.reload_projects();
            self.check_settings_files();
        }
        if may_lapse || !paths.is_empty() {
            self.changes.unseen = true;
            self.closed.check_again();
        }
        self.forget_outdated_runs();
    }

    /// The settings of `initialize` count wherever `given` is silent. Returns the new complaints.
    pub(super) fn configure(&mut self, given: &serde_json::Value) -> Vec<String> {
        let mut settings = Settings::default();
        settings.read(&self.context.editor.options);
        let complaints = settings.read(given);
        if settings != self.context.settings {
            self.changes.unseen = true;
            self.closed.check_again();
        }
        self.context_mut().settings = settings;
        let earlier = std::mem::replace(&mut self.complaints, complaints.clone());
        complaints.into_iter().filter(|complaint| !earlier.contains(complaint)).collect()
    }

    pub(super) fn note_run(&mut self, run: FileId, failure: Option<RunFailure>) {
        self.forget_run(run);
        self.context_mut().failures.extend(failure.map(Arc::new));
        self.changes.unseen = true;
    }

    /// Starts afresh from the open documents, after a panic has left the host half changed.
    pub(super) fn recover(&mut self) {
        self.host = Host::new(self.disk.clone());
        self.library = self.host.load_library();
        self.opened.clear();
        self.changes = Changes { unseen: true, ..Changes::default() };
        self.closed.forget_files();
        self.context_mut().failures.clear();
        for document in std::mem::take(&mut self.context_mut().documents).into_values() {
            // A text that causes the panic by itself is left out until it is opened again.
            _ = catch_unwind(AssertUnwindSafe(|| self.insert(Arc::unwrap_or_clone(document))));
        }
    }

    /// An open document has a new text.
    fn note_text(&mut self, file: FileId) {
        let document = self.context.documents[&file].clone();
        self.share(&document, Some(document.checked_text()));
        self.note_edit(file);
    }

    /// Gives the closed files that links make the same as `document` this text, or else the disk's.
    fn share(&mut self, document: &Document, text: Option<Arc<str>>) {
        self.disk.set_unsaved(&document.real_path, text);
        for name in self.disk.names_of(&document.real_path) {
            if let Some(alias) = self.host.find(&name).filter(|_| name != document.path) {
                self.host.reload(&name);
                self.note_edit(alias);
            }
        }
    }

    /// A document has been opened or closed.
    fn note_documents(&mut self) {
        self.check_settings_files();
        self.closed.check_again();
        self.changes.reports = true;
    }

    fn note_edit(&mut self, file: FileId) {
        self.closed.note_edit(file);
        self.changes.edited.retain(|earlier| *earlier != file);
        self.changes.edited.push(file);
        self.forget_outdated_runs();
    }

    fn forget_run(&mut self, run: FileId) {
        self.context_mut().failures.retain(|failure| failure.run != run);
    }

    fn forget_outdated_runs(&mut self) {
        let failures = &mut Arc::make_mut(&mut self.context).failures;
        let count = failures.len();
        failures.retain(|failure| failure.is_current(&self.host));
        self.changes.unseen |= failures.len() < count;
    }

    pub(super) fn check_settings_files(&mut self) {
        let open = self.context.documents.keys().map(|file| &self.host.file(*file).project().root);
        let roots: BTreeSet<_> = open.chain(&self.closed.roots).collect();
        let errors = roots.into_iter().filter_map(|root| files::Settings::of_project(root).err());
        let errors = errors.collect();
        self.context_mut().settings_errors = errors;
    }
}
