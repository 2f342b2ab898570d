//! Notices what no message tells: files that change unwatched, and the end of the editor.
//!
//! Some editors watch no files, and none watches outside its workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, SystemTime};

use dashmap::DashMap;
use seam_analysis::{Loader, Project};

use super::session::Session;
use crate::counterexamples::databases_over;
use crate::files::{DiskLoader, SETTINGS_FILE, project_root};

const INTERVAL: Duration = Duration::from_secs(1);

/// A file's time and size, if it exists.
type Stamp = Option<(SystemTime, u64)>;

/// A loader that remembers how it found each file that it was asked for.
#[derive(Clone, Default)]
pub(super) struct WatchedDisk(Arc<DashMap<PathBuf, Stamp>>);

impl Loader for WatchedDisk {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.insert(path.to_owned(), stamp(path));
        DiskLoader::default().read(path)
    }

    fn project(&self, path: &Path) -> Project {
        for settings in path.ancestors().skip(1).map(|folder| folder.join(SETTINGS_FILE)) {
            if self.0.entry(settings.clone()).or_insert_with(|| stamp(&settings)).is_some() {
                break;
            }
        }
        for database in databases_over(project_root(path)).map(|database| database.path()) {
            self.0.entry(database.clone()).or_insert_with(|| stamp(&database));
        }
        DiskLoader::default().project(path)
    }
}

impl WatchedDisk {
    /// The files that have changed since they were read or last reported.
    pub(super) fn changes(&self) -> Vec<PathBuf> {
        let changed = self.0.iter_mut().filter_map(|mut known| {
            let now = stamp(known.key());
            (std::mem::replace(known.value_mut(), now) != now).then(|| known.key().clone())
        });
        changed.collect()
    }
}

fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

pub(super) fn files(session: Arc<Session>, disk: WatchedDisk) {
    thread::spawn(move || {
        loop {
            thread::sleep(INTERVAL);
            let changed = disk.changes();
            if !changed.is_empty() {
                session.change(|workspace| workspace.reload(&changed));
            }
        }
    });
}

/// Ends this process with the editor's. One that cannot be seen even now, as from within a
/// container, is not watched.
pub(super) fn editor(process: u32) {
    if is_running(process) {
        thread::spawn(move || {
            while is_running(process) {
                thread::sleep(INTERVAL);
            }
            std::process::exit(1);
        });
    }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};

    let process = i32::try_from(process).ok().and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process).is_ok())
}

/// Here the server relies on the editor's end closing its input.
#[cfg(not(unix))]
fn is_running(_: u32) -> bool {
    false
}
