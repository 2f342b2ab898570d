//! Reads text, up to a size.

use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::Text;

/// The largest program or settings file that is read.
pub(crate) const MAX_SOURCE_BYTES: u64 = 32 << 20;

/// Displays as a phrase that can follow "cannot read FILE: ".
#[derive(Debug)]
pub(crate) enum ReadError {
    Io(io::Error),
    TooLarge { limit: u64 },
    Encoding(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            ReadError::Io(error) => match error.kind() {
                ErrorKind::NotFound => out.write_str("there is no such file"),
                ErrorKind::IsADirectory => out.write_str("it is a folder"),
                ErrorKind::PermissionDenied => out.write_str("permission is denied"),
                _ => error.fmt(out),
            },
            ReadError::TooLarge { limit } => {
                write!(out, "it is larger than the limit of {} MiB", limit >> 20)
            }
            ReadError::Encoding(why) => out.write_str(why),
        }
    }
}

pub(crate) fn read_source(path: &Path) -> Result<Text, ReadError> {
    read_stream(File::open(path).map_err(ReadError::Io)?, MAX_SOURCE_BYTES)
}

/// Reads at most `limit` bytes, so a stream with no end is refused too.
pub(crate) fn read_stream(stream: impl Read, limit: u64) -> Result<Text, ReadError> {
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(ReadError::Io)?;
    if bytes.len() as u64 > limit {
        return Err(ReadError::TooLarge { limit });
    }
    Text::decode(bytes).map_err(ReadError::Encoding)
}
