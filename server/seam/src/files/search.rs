//! Finds the programs in a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::language_of;

/// The `.seam` and `.sage` files under `folder` in order of name, and what could not be read.
///
/// As in git, ignore files count, and links to folders are not followed, so a loop of links ends.
pub(crate) fn sources_in(folder: &Path) -> impl Iterator<Item = Result<PathBuf, String>> + use<> {
    sources_within(folder, None)
}

/// As [`sources_in`], down to a `depth` at which 1 is the folder's own files.
pub(crate) fn sources_within(
    folder: &Path,
    depth: Option<usize>,
) -> impl Iterator<Item = Result<PathBuf, String>> + use<> {
    entries_within(folder, depth).filter(|found| found.as_deref().map_or(true, is_source))
}

pub(crate) fn is_source(path: &Path) -> bool {
    language_of(path).is_some() && path.is_file()
}

/// The folders that [`sources_within`] searches, and all that it finds by a program's name.
pub(crate) fn entries_within(
    folder: &Path,
    depth: Option<usize>,
) -> impl Iterator<Item = Result<PathBuf, String>> + use<> {
    let walk = WalkBuilder::new(folder)
        .max_depth(depth)
        .hidden(false)
        .ignore(false)
        .require_git(false)
        .filter_entry(|entry| entry.file_name() != ".git")
        .sort_by_file_name(Ord::cmp)
        .build();
    walk.filter_map(|entry| match entry {
        Ok(entry) => {
            let is_folder = entry.file_type().is_some_and(|it| it.is_dir());
            (is_folder || language_of(entry.path()).is_some()).then(|| Ok(entry.into_path()))
        }
        Err(error) => error.is_io().then(|| Err(error.to_string())),
    })
}
