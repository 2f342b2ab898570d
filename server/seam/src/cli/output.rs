//! Carries what a running program prints to standard output.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::thread;
use std::time::Duration;

/// How long output may wait for its block to fill.
const LONGEST_WAIT: Duration = Duration::from_millis(20);

type Block = Mutex<BufWriter<Stdout>>;

pub(super) enum Output {
    /// Nothing is held back, so nothing is lost if the process is killed.
    AtOnce(Stdout),
    /// Much faster for a program that prints a lot. A thread sends on what has waited too long.
    InBlocks(Arc<Block>),
}

impl Output {
    pub(super) fn at_once() -> Output {
        Output::AtOnce(io::stdout())
    }

    /// In blocks, unless it goes to a terminal.
    pub(super) fn standard() -> Output {
        if io::stdout().is_terminal() {
            return Output::at_once();
        }
        let block = Arc::new(Mutex::new(BufWriter::new(io::stdout())));
        let watched = Arc::downgrade(&block);
        match thread::Builder::new().spawn(move || keep_flushing(&watched)) {
            Ok(_) => Output::InBlocks(block),
            Err(_) => Output::at_once(),
        }
    }
}

fn keep_flushing(block: &Weak<Block>) {
    loop {
        thread::sleep(LONGEST_WAIT);
        let Some(block) = block.upgrade() else { return };
        // A failure shows again when the program's own thread writes or flushes.
        _ = lock(&block).flush();
    }
}

fn lock(block: &Block) -> MutexGuard<'_, BufWriter<Stdout>> {
    block.lock().expect("writing does not panic")
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Output::AtOnce(out) => out.write_all(bytes).and_then(|()| out.flush())?,
            Output::InBlocks(block) => lock(block).write_all(bytes)?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Output::AtOnce(out) => out.flush(),
            Output::InBlocks(block) => lock(block).flush(),
        }
    }
}
