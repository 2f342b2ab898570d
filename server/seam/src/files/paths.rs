//! The one spelling of a path that the analysis is given, and the one that people are shown.

use std::path::{Component, Path, PathBuf};

use seam_syntax::Language;

/// An absolute path without `.` or `..`. Links are kept, unless a `..` leaves one.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                if normal.is_symlink() {
                    normal = normal.canonicalize().unwrap_or(normal);
                }
                normal.pop();
            }
            other => normal.push(other),
        }
    }
    normal
}

/// The absolute `path` with no links in it, which is the same for all paths to one file. The file
/// need not exist.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let resolved = |start: &Path| {
        let mut real = start.canonicalize().ok()?;
        real.extend(path.strip_prefix(start).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.to_owned())
}

/// The path from the current folder, if it lies under that.
pub(crate) fn shown(path: &Path) -> String {
    let relative = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    relative.filter(|path| *path != "").unwrap_or(path).display().to_string()
}

/// The language that the file's extension names.
pub(crate) fn language_of(path: &Path) -> Option<Language> {
    match path.extension()?.to_str()? {
        "seam" => Some(Language::Seam),
        "sage" => Some(Language::Sage),
        _ => None,
    }
}
