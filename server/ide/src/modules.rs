//! The names by which files import each other.

use std::ffi::OsStr;
use std::path::Path;

use seam_analysis::{Analysis, FileId};
use seam_syntax::{KEYWORDS, is_name};

/// The parts of the `import` that reads `path` under `root`, or why none can.
pub(crate) fn import_path(root: &Path, path: &Path) -> Result<Vec<String>, String> {
    let relative = path.strip_prefix(root).or(Err("the module would be outside its project"))?;
    if relative.extension() != Some("seam".as_ref()) {
        return Err("only a `.seam` file can be imported".into());
    }
    let name = |part: &OsStr| match part.to_string_lossy().into_owned() {
        part if is_name(&part) && part != "_" => Ok(part),
        part if KEYWORDS.contains(&part.as_str()) => Err(format!("`{part}` is a keyword")),
        part => Err(format!("`{part}` is not a name")),
    };
    relative.with_extension("").iter().map(name).collect()
}

/// The other files that `file` can import, each with its import path: the project's, then `std`.
pub(crate) fn importable(analysis: &Analysis, file: FileId) -> Vec<(FileId, Vec<String>)> {
    let root = &analysis.file(file).project().root;
    let path_of = |other: FileId| {
        let source = analysis.file(other);
        if source.in_library() {
            import_path("".as_ref(), source.path()).ok().filter(|parts| parts[0] == "std")
        } else {
            import_path(root, source.path()).ok()
        }
    };
    let others = analysis.files().filter(|other| *other != file);
    let mut found: Vec<_> = others.filter_map(|other| Some((other, path_of(other)?))).collect();
    found.sort_by_key(|(other, path)| (analysis.file(*other).in_library(), path.clone()));
    found
}
