//! Notices what no message tells: files that change unwatched, and the end of the editor.
//!
//! Some editors watch no files, and none watches outside its workspace.

use std::sync::{Arc, PoisonError};
use std::thread;
use std::time::Duration;

use super::session::Session;

const INTERVAL: Duration = Duration::from_secs(1);

pub(super) fn files(session: Arc<Session>) {
    thread::spawn(move || {
        loop {
            thread::sleep(INTERVAL);
            session.notice_disk();
            if !session.editor.watches_files {
                session.notice_new_files();
            }
        }
    });
}

impl Session {
    /// When this returns, the workspace has each file that it knows as it is on disk.
    pub(super) fn notice_disk(&self) {
        let _alone = self.noticing.lock().unwrap_or_else(PoisonError::into_inner);
        let disk = self.workspace().disk.clone();
        let changed = disk.changes();
        if !changed.is_empty() {
            self.change(|workspace| workspace.reload(&changed));
        }
    }

    fn notice_new_files(&self) {
        let listings = self.workspace().listings.clone();
        for (root, _) in listings.iter().filter(|(_, listing)| !listing.is_current()) {
            self.workspace().listings.remove(root);
            self.unchecked.notify_one();
        }
    }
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
