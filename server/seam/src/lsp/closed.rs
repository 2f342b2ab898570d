//! Checks the project's closed files in the background, whenever the typing pauses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use seam_analysis::FileId;
use tokio::time::timeout;
use tower_lsp::lsp_types::{Diagnostic, Range};

use super::handlers::diagnostics;
use super::session::{Session, work};
use super::workspace::Workspace;

/// The time without a change after which the check starts.
const PAUSE: Duration = Duration::from_millis(300);

/// How often the editor hears of a check that is under way.
const INTERVAL: Duration = Duration::from_millis(200);

/// Of more programs than this, only the first and the imported ones are checked.
const MOST_FILES: usize = 5000;

/// What is known of the closed files.
#[derive(Default)]
pub(super) struct Closed {
    /// The last report on each that has one. It stays on show until the next.
    pub(super) reports: BTreeMap<FileId, Vec<Diagnostic>>,
    /// Of their projects.
    pub(super) roots: BTreeSet<PathBuf>,
    /// Those whose report is final, unless they import one of the `edited`.
    checked: BTreeSet<FileId>,
    edited: BTreeSet<FileId>,
    /// Counts the changes, so that a report from before one is not taken for final.
    revision: u64,
}

impl Closed {
    pub(super) fn note_edit(&mut self, file: FileId) {
        self.edited.insert(file);
        self.revision += 1;
    }

    /// For a new host, which numbers the files anew.
    pub(super) fn forget_files(&mut self) {
        *self = Closed { revision: self.revision + 1, ..Closed::default() };
    }

    /// For changes whose reach the imports do not tell, such as a file that comes or goes.
    pub(super) fn check_again(&mut self) {
        self.checked.clear();
        self.revision += 1;
    }
}

pub(super) async fn check(session: Arc<Session>) {
    loop {
        while timeout(PAUSE, session.unchecked.notified()).await.is_ok() {}
        let listed = session.load_for_check().await;
        let (files, revision) = session.workspace().files_to_check(&listed);
        // First without proofs, so that a type error in the last file waits for none.
        if session.check_each(&files, revision, true).await {
            session.check_each(&files, revision, false).await;
        }
        session.tell_of_reports();
        session.unchecked.notified().await;
    }
}

impl Session {
    async fn load_for_check(&self) -> Vec<FileId> {
        if !self.workspace().context().settings.checks_project {
            return Vec::new();
        }
        let mut paths = self.listed(Some(1)).await;
        paths.truncate(MOST_FILES);
        self.load(&paths).await;
        let workspace = self.workspace();
        paths.iter().filter_map(|path| workspace.host.find(path)).collect()
    }

    fn tell_of_reports(&self) {
        if self.workspace().changes.reports {
            self.changed.notify_one();
        }
    }

    /// Gives up at a change, which starts another round. Returns whether it got to the end.
    async fn check_each(&self, files: &[FileId], revision: u64, is_provisional: bool) -> bool {
        let mut last_told = Instant::now();
        for &file in files {
            let checking = {
                let workspace = self.workspace();
                if workspace.closed.revision != revision {
                    return false;
                }
                let snapshot = workspace.snapshot();
                let snapshot = if is_provisional { snapshot.provisional() } else { snapshot };
                work(snapshot, move |snapshot| Ok(diagnostics::of_text(&snapshot.file(file))))
            };
            let mut checking = std::pin::pin!(checking);
            let outcome = loop {
                if last_told.elapsed() >= INTERVAL {
                    self.tell_of_reports();
                    last_told = Instant::now();
                }
                if let Ok(outcome) = timeout(INTERVAL, &mut checking).await {
                    break outcome;
                }
            };
            let Ok(report) = outcome else {
                self.unchecked.notify_one();
                return false;
            };
            let mut workspace = self.workspace();
            if workspace.closed.revision != revision {
                return false;
            }
            // A file that makes the checker panic says so when it is opened.
            workspace.note_report(file, report.unwrap_or_default());
            if !is_provisional {
                workspace.closed.checked.insert(file);
            }
        }
        true
    }
}

impl Workspace {
    /// Those that the open documents import come first. Drops the reports on all other files.
    fn files_to_check(&mut self, listed: &[FileId]) -> (Vec<FileId>, u64) {
        let analysis = self.host.snapshot();
        let context = self.context().clone();
        let open = context.documents.keys().filter(|_| context.settings.checks_project);
        let imported = open.flat_map(|file| analysis.dependencies(*file));
        let mut wanted = BTreeSet::new();
        let mut files: Vec<_> = imported.chain(listed.iter().copied()).collect();
        let open = context.documents.values().flat_map(|it| self.disk.names_of(&it.real_path));
        let open: BTreeSet<_> = open.collect();
        files.retain(|file| {
            let source = analysis.file(*file);
            !source.in_library() && !open.contains(source.path()) && wanted.insert(*file)
        });

        let closed = &mut self.closed;
        self.changes.reports |= closed.reports.keys().any(|file| !wanted.contains(file));
        closed.reports.retain(|file, _| wanted.contains(file));
        closed.checked.retain(|file| wanted.contains(file));
        let edited: Vec<_> = std::mem::take(&mut closed.edited).into_iter().collect();
        analysis.dependents(&edited).iter().for_each(|file| _ = closed.checked.remove(file));
        files.retain(|file| !closed.checked.contains(file));

        let roots = wanted.iter().map(|file| analysis.file(*file).project().root.clone()).collect();
        drop(analysis);
        if self.closed.roots != roots {
            self.closed.roots = roots;
            self.check_settings_files();
            self.changes.reports = true;
        }
        files.retain(|file| self.is_readable(*file));
        (files, self.closed.revision)
    }

    /// Reports why a file that is there has no text.
    fn is_readable(&mut self, file: FileId) -> bool {
        let source = self.host.file(file);
        if source.exists() {
            return true;
        }
        let path = source.path().to_owned();
        let why = self.host.load(&path).err().filter(|_| path.exists());
        let error =
            |why| diagnostics::plain(Range::default(), format!("cannot read this file: {why}"));
        self.note_report(file, why.map(error).into_iter().collect());
        false
    }

    fn note_report(&mut self, file: FileId, report: Vec<Diagnostic>) {
        let reports = &mut self.closed.reports;
        self.changes.reports |= *reports.get(&file).unwrap_or(&Vec::new()) != report;
        if report.is_empty() {
            reports.remove(&file);
        } else {
            reports.insert(file, report);
        }
    }
}
