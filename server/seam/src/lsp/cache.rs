//! Real files for texts that are part of the binary, for editors that can open nothing else.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::files::{absolute, write_atomically};

/// The user's cache folder for this version of Seam, unless the user has no home.
pub(super) fn folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    let caches = named("XDG_CACHE_HOME").or_else(|| named("LOCALAPPDATA"));
    let caches = caches.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(absolute(&caches.join("seam").join(env!("CARGO_PKG_VERSION"))))
}

/// Makes `path` a read-only file that holds `text`.
pub(super) fn store(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|stored| stored == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    _ = fs::remove_file(path);
    write_atomically(path, text.as_bytes())?;
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}
