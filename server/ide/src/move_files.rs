//! Keeps imports right when files or folders are renamed.

use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, FileId};
use seam_syntax::TextRange;
use seam_syntax::ast::{self, AstNode};

use crate::modules::import_path;
use crate::qualifiers::requalify;
use crate::rename::file_name;
use crate::{FileEdit, TextEdit};

/// What to do before files move.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MovePlan {
    pub edits: Vec<FileEdit>,
    /// Why some imports cannot follow. They are left as they are.
    pub warnings: Vec<String>,
}

/// The edits of [`plan_move`].
pub fn move_files(
    analysis: &Analysis,
    moves: &[(PathBuf, PathBuf)],
    root_of: impl Fn(&Path) -> PathBuf,
) -> Vec<FileEdit> {
    plan_move(analysis, moves, root_of).edits
}

/// What to do before each old path of `moves` becomes the new one. `root_of` gives the project root
/// for a file that does not exist yet.
pub fn plan_move(
    analysis: &Analysis,
    moves: &[(PathBuf, PathBuf)],
    root_of: impl Fn(&Path) -> PathBuf,
) -> MovePlan {
    let moved = |path: &Path| {
        moves.iter().find_map(|(old, new)| {
            Some(new.iter().chain(path.strip_prefix(old).ok()?).collect::<PathBuf>())
        })
    };
    let mut plan = MovePlan::default();
    for file in analysis.files().filter(|file| !analysis.file(*file).in_library()) {
        let source = analysis.file(file);
        let root = &source.project().root;
        let root =
            moved(root).or_else(|| Some(root_of(&moved(source.path())?))).unwrap_or(root.clone());
        let mut imports = imports(analysis, file);
        for import in &mut imports {
            let target = analysis.file(import.target);
            if !target.in_library() {
                let path = moved(target.path()).unwrap_or(target.path().into());
                import.new = new_path(analysis, &root, &path);
            }
        }
        let edits = retarget_all(analysis, file, &mut imports);
        plan.edits.extend(edits.into_iter().map(|edit| FileEdit { file, edit }));
        for import in &imports {
            let Err(why) = &import.new else { continue };
            let (old, name) = (import.old.join("."), file_name(analysis, file));
            let mut warning = format!("`import {old}` in {name} was not updated: {why}.");
            let named = root.join(import.old.join("/") + ".seam");
            let takes_its_place = |other: FileId| {
                let path = analysis.file(other).path();
                other != import.target && moved(path).as_deref().unwrap_or(path) == named
            };
            if analysis.files().any(takes_its_place) {
                warning += " It now reads another file, so the program may give other results.";
            }
            plan.warnings.push(warning);
        }
    }
    plan.edits.sort_by_key(|it| (it.file, it.edit.range.start()));
    plan.edits.dedup();
    plan.warnings.sort();
    plan.warnings.dedup();
    plan
}

struct Import {
    target: FileId,
    /// Where its path is written.
    range: TextRange,
    old: Vec<String>,
    /// The path that it needs after the move, or why there is none.
    new: Result<Vec<String>, String>,
}

fn imports(analysis: &Analysis, file: FileId) -> Vec<Import> {
    let import = |(index, target)| {
        let item = analysis.file(file).parse().item(index)?;
        let ast::Item::Import(import) = item.syntax.tree() else { return None };
        let range = import.path().map(|part| part.range() + item.start).reduce(TextRange::cover)?;
        let old: Vec<_> = import.path().map(|part| part.text().to_owned()).collect();
        Some(Import { target, range, new: Ok(old.clone()), old })
    };
    analysis.imports(file).into_iter().filter_map(import).collect()
}

fn new_path(analysis: &Analysis, root: &Path, path: &Path) -> Result<Vec<String>, String> {
    let parts = import_path(root, path)?;
    let mut library = analysis.files().map(|it| analysis.file(it)).filter(|it| it.in_library());
    if parts[0] == "std" && library.any(|it| root.join(it.path()) == path) {
        return Err(format!("`{}` is a module of the library", parts.join(".")));
    }
    Ok(parts)
}

/// An import that cannot follow keeps its qualifier, so the others are looked at again.
fn retarget_all(analysis: &Analysis, file: FileId, imports: &mut [Import]) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    let mut index = 0;
    while let Some(import) = imports.get(index) {
        index += 1;
        let Some(parts) = import.new.as_ref().ok().filter(|new| **new != import.old) else {
            continue;
        };
        match retarget(analysis, file, import, parts, imports) {
            Ok(more) => edits.extend(more),
            Err(why) => {
                imports[index - 1].new = Err(why);
                edits.clear();
                index = 0;
            }
        }
    }
    edits
}

/// Gives `import` its new path, and has the qualifiers that it offers follow.
fn retarget(
    analysis: &Analysis,
    file: FileId,
    import: &Import,
    parts: &[String],
    all: &[Import],
) -> Result<Vec<TextEdit>, String> {
    let mut edits = vec![TextEdit { range: import.range, text: parts.join(".") }];
    if let (Some(old), Some(new)) = (import.old.last(), parts.last())
        && old != new
    {
        let takes_name = |other: &&Import| {
            other.target != import.target
                && other.new.as_ref().unwrap_or(&other.old).last() == Some(new)
        };
        if let Some(other) = all.iter().find(takes_name) {
            return Err(format!("`import {}` also offers the name `{new}`", other.old.join(".")));
        }
        edits.extend(requalify(analysis, file, import.target, [old, new])?);
    }
    Ok(edits)
}
