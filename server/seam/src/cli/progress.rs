//! Shows on a terminal how far a long check has come.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const QUIET_TIME: Duration = Duration::from_millis(400);
const REFRESH_TIME: Duration = Duration::from_millis(100);

/// Runs `work`, which adds the items that it has finished to the counter.
pub(super) fn with_progress<T>(total: usize, work: impl FnOnce(&AtomicUsize) -> T) -> T {
    let done = &AtomicUsize::new(0);
    if !io::stderr().is_terminal() {
        return work(done);
    }
    thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut wait = QUIET_TIME;
            let mut line = String::new();
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                line = format!("Checking: {} of {total} items", done.load(Ordering::Relaxed));
                _ = write!(io::stderr(), "\r{line}");
                wait = REFRESH_TIME;
            }
            if !line.is_empty() {
                _ = write!(io::stderr(), "\r{}\r", " ".repeat(line.len()));
            }
        });
        work(done)
    })
}
