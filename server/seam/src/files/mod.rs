//! Everything that touches the disk.

mod encoding;
mod loader;
mod paths;
mod read;
mod search;
mod settings;
mod write;

pub(crate) use self::encoding::Text;
pub(crate) use self::loader::{DiskLoader, RunLoader};
pub(crate) use self::paths::{absolute, language_of, real_path, shown};
pub(crate) use self::read::{MAX_SOURCE_BYTES, ReadError, read_source, read_stream};
pub(crate) use self::search::{entries_within, is_source, sources_in, sources_within};
pub(crate) use self::settings::{
    SETTINGS_FILE, Settings, SettingsError, project_root, semantics_name, semantics_named,
};
pub(crate) use self::write::write_atomically;
