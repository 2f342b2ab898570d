//! What a running program sees of this process.

use std::fs::File;
use std::io::{self, Write};

use seam_runtime::World;

use crate::files::{ReadError, read_stream};

/// The most that a program may read from one source, or print into a JSON report.
const MAX_DATA_BYTES: u64 = 256 << 20;

pub(super) struct Process<W> {
    pub(super) output: W,
    pub(super) args: Vec<String>,
}

impl<W: Write> World for Process<W> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.write_all(text.as_bytes())
    }

    fn stdin(&mut self) -> io::Result<String> {
        // The program may have asked a question. A failure shows again at the next write.
        _ = self.output.flush();
        read_data(Ok(io::stdin()))
    }

    fn args(&mut self) -> Vec<String> {
        self.args.clone()
    }

    fn read_file(&mut self, path: &str) -> io::Result<String> {
        read_data(File::open(path))
    }
}

fn read_data(source: io::Result<impl io::Read>) -> io::Result<String> {
    let text = source.map_err(ReadError::Io).and_then(|source| read_stream(source, MAX_DATA_BYTES));
    text.map(|text| text.content).map_err(|why| io::Error::other(why.to_string()))
}

/// Output that is kept for a report.
#[derive(Default)]
pub(super) struct Captured(Vec<u8>);

impl Captured {
    pub(super) fn into_text(self) -> String {
        String::from_utf8(self.0).expect("a program writes whole strings")
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.0.len() + bytes.len()) as u64 > MAX_DATA_BYTES {
            return Err(io::Error::other(
                ReadError::TooLarge { limit: MAX_DATA_BYTES }.to_string(),
            ));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
