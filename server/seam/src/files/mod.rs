//! Everything that touches the disk.

mod encoding;
mod paths;
mod read;
mod search;
mod write;

pub(crate) use self::encoding::{Encoding, Text};
pub(crate) use self::paths::{absolute, language_of, shown};
pub(crate) use self::read::{MAX_SOURCE_BYTES, ReadError, read_source, read_stream};
pub(crate) use self::search::sources_in;
pub(crate) use self::write::write_atomically;
