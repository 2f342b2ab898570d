//! The names by which files import each other.

use std::path::Path;

use seam_analysis::{Analysis, FileId};
use seam_syntax::is_name;

/// The parts of the `import` that reads `path` under `root`, if one can.
pub(crate) fn import_path(root: &Path, path: &Path) -> Option<Vec<String>> {
    let relative =
        path.strip_prefix(root).ok().filter(|it| it.extension() == Some("seam".as_ref()))?;
    let relative = relative.with_extension("");
    relative.iter().map(|part| part.to_str().filter(|it| is_name(it)).map(String::from)).collect()
}

/// The other files that `file` can import, each with its import path: the project's, then `std`.
pub(crate) fn importable(analysis: &Analysis, file: FileId) -> Vec<(FileId, Vec<String>)> {
    let root = &analysis.file(file).project().root;
    let path_of = |other: FileId| {
        let source = analysis.file(other);
        if source.in_library() {
            import_path("".as_ref(), source.path()).filter(|parts| parts[0] == "std")
        } else {
            import_path(root, source.path())
        }
    };
    let others = analysis.files().filter(|other| *other != file);
    let mut found: Vec<_> = others.filter_map(|other| Some((other, path_of(other)?))).collect();
    found.sort_by_key(|(other, path)| (analysis.file(*other).in_library(), path.clone()));
    found
}
