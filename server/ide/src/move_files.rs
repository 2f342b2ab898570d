//! Keeps imports right when files or folders are renamed.

use std::path::{Path, PathBuf};

use seam_analysis::{Analysis, FileId, Symbol};
use seam_syntax::TextRange;
use seam_syntax::ast::{self, AstNode};

use crate::lookup::items_with_word;
use crate::modules::import_path;
use crate::{FileEdit, TextEdit};

/// The edits to make before each old path of `moves` becomes the new one. `root_of` gives the
/// project root for a file that does not exist yet.
///
/// An import that could no longer reach its file is left as it is.
pub fn move_files(
    analysis: &Analysis,
    moves: &[(PathBuf, PathBuf)],
    root_of: impl Fn(&Path) -> PathBuf,
) -> Vec<FileEdit> {
    let moved = |path: &Path| {
        moves.iter().find_map(|(old, new)| {
            Some(new.iter().chain(path.strip_prefix(old).ok()?).collect::<PathBuf>())
        })
    };
    let mut edits = Vec::new();
    for file in analysis.files().filter(|file| !analysis.file(*file).in_library()) {
        let source = analysis.file(file);
        let root = &source.project().root;
        let root =
            moved(root).or_else(|| Some(root_of(&moved(source.path())?))).unwrap_or(root.clone());
        for (index, target) in analysis.imports(file) {
            let path = analysis.file(target).path();
            let path = moved(path).unwrap_or(path.into());
            if !analysis.file(target).in_library()
                && let Some(parts) = import_path(&root, &path)
            {
                let found = retarget(analysis, file, index, target, &parts).into_iter().flatten();
                edits.extend(found.map(|edit| FileEdit { file, edit }));
            }
        }
    }
    edits.sort_by_key(|it| (it.file, it.edit.range.start()));
    edits.dedup();
    edits
}

/// Makes the import at `index` read `parts`, and has the qualifiers that it offers follow.
fn retarget(
    analysis: &Analysis,
    file: FileId,
    index: usize,
    target: FileId,
    parts: &[String],
) -> Option<Vec<TextEdit>> {
    let item = analysis.file(file).parse().item(index)?;
    let ast::Item::Import(import) = item.syntax.tree() else { return None };
    let old: Vec<_> = import.path().map(|part| part.text().to_owned()).collect();
    let range = import.path().map(|part| part.range() + item.start).reduce(TextRange::cover)?;
    let mut edits = Vec::new();
    if old != parts {
        edits.push(TextEdit { range, text: parts.join(".") });
    }
    let old = old.last()?;
    let new = parts.last()?;
    if old != new {
        let items = items_with_word(analysis, file, old).into_iter();
        let is_code = |range: &TextRange| {
            let item = crate::lookup::item_at(analysis, file, *range);
            item.is_some_and(|item| item.syntax.kind() != seam_syntax::SyntaxKind::ImportItem)
        };
        let names = items.filter(is_code).flat_map(|item| analysis.occurrences(file, Some(item)));
        let qualifiers = names.filter(|name| name.symbol == Symbol::Module(target));
        edits.extend(qualifiers.map(|name| TextEdit { range: name.range, text: new.clone() }));
    }
    Some(edits)
}
