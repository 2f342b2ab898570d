//! The disk as the editor's user sees it: unsaved text counts, by whatever path a file is reached.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use dashmap::DashMap;
use seam_analysis::{Loader, Project};

use crate::counterexamples::databases_over;
use crate::files::{DiskLoader, SETTINGS_FILE, project_root, real_path};

/// A loader that remembers how it found each file that it was asked for.
#[derive(Clone, Default)]
pub(super) struct WatchedDisk(Arc<Known>);

#[derive(Default)]
struct Known {
    /// Nothing for a file that does not exist.
    stamps: DashMap<PathBuf, Option<Stamp>>,
    /// The paths that have been read, by the [real path](real_path) that they lead to.
    names: DashMap<PathBuf, Vec<PathBuf>>,
    /// The texts of the open documents, by their real paths.
    unsaved: DashMap<PathBuf, Arc<str>>,
}

impl Loader for WatchedDisk {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.stamps.insert(path.to_owned(), Stamp::of(path));
        let real = real_path(path);
        self.note_name(&real, path);
        match self.0.unsaved.get(&real) {
            Some(text) => Ok(text.to_string()),
            None => DiskLoader::default().read(path),
        }
    }

    fn project(&self, path: &Path) -> Project {
        let stamps = &self.0.stamps;
        for settings in path.ancestors().skip(1).map(|folder| folder.join(SETTINGS_FILE)) {
            if stamps.entry(settings.clone()).or_insert_with(|| Stamp::of(&settings)).is_some() {
                break;
            }
        }
        for database in databases_over(project_root(path)).map(|database| database.path()) {
            stamps.entry(database.clone()).or_insert_with(|| Stamp::of(&database));
        }
        DiskLoader::default().project(path)
    }
}

impl WatchedDisk {
    /// The files that have changed since they were read or last reported.
    pub(super) fn changes(&self) -> Vec<PathBuf> {
        // Looking at the disk takes too long to hold a lock that an edit may need.
        let known: Vec<_> = self.0.stamps.iter().map(|it| (it.key().clone(), *it)).collect();
        let changed = known.into_iter().filter_map(|(path, before)| {
            let now = Stamp::of(&path);
            (now != before).then(|| self.0.stamps.insert(path.clone(), now)).map(|_| path)
        });
        changed.collect()
    }

    pub(super) fn note_name(&self, real: &Path, path: &Path) {
        let mut names = self.0.names.entry(real.to_owned()).or_default();
        if !names.iter().any(|name| name == path) {
            names.push(path.to_owned());
        }
    }

    /// The paths by which the file at a real path is known.
    pub(super) fn names_of(&self, real: &Path) -> Vec<PathBuf> {
        self.0.names.get(real).map(|names| names.clone()).unwrap_or_default()
    }

    /// Makes `text` count for the file at a real path, or else what is on disk.
    pub(super) fn set_unsaved(&self, real: &Path, text: Option<Arc<str>>) {
        match text {
            Some(text) => _ = self.0.unsaved.insert(real.to_owned(), text),
            None => _ = self.0.unsaved.remove(real),
        }
    }
}

/// What changes when a file does.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    modified: SystemTime,
    size: u64,
    /// Unlike the time above, no program can set this one back.
    #[cfg(unix)]
    status_changed: (i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Stamp> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;

        let found = path.metadata().ok()?;
        Some(Stamp {
            modified: found.modified().ok()?,
            size: found.len(),
            #[cfg(unix)]
            status_changed: (found.ctime(), found.ctime_nsec()),
        })
    }
}
