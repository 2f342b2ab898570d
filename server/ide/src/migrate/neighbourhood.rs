//! The items that bear on the types of one item, and those that its types bear on.

use rustc_hash::{FxHashMap, FxHashSet};
use seam_analysis::{Analysis, FileId, Part};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{ParsedItem, SyntaxKind, TextRange};

use super::suspects::ItemId;
use crate::lookup::{defined_name, items_with_word};

const MAX_ITEMS: usize = 100;
const MAX_BYTES: usize = 32 * 1024;

/// The files that import `file`, directly or not.
pub(super) fn importers(analysis: &Analysis, file: FileId) -> Vec<FileId> {
    let mut importers = analysis.dependents(&[file]);
    importers.retain(|it| *it != file);
    importers.sort_by_key(|importer| analysis.file(*importer).path());
    importers
}

/// The users of `centre` and the untyped definitions that it uses, and so on outward, nearest
/// first, as long as they are few and have no more than `most_proofs` hard checks between them.
///
/// Users are found by name alone, so it may take in too many, but misses none.
pub(super) fn neighbourhood(
    analysis: &Analysis,
    centre: ItemId,
    most_proofs: Option<usize>,
) -> Option<Part> {
    let files = [vec![centre.0], importers(analysis, centre.0)].concat();
    let mut found = vec![centre];
    let mut seen = FxHashSet::from_iter([centre]);
    let mut users_of = FxHashMap::default();
    let mut bytes = 0;
    let mut proofs = 0;
    let mut next = 0;
    while let Some(&(file, index)) = found.get(next).filter(|_| next < MAX_ITEMS) {
        next += 1;
        let item = analysis.file(file).parse().item(index)?;
        let own_bytes = usize::from(item.range().len());
        if bytes + own_bytes > MAX_BYTES {
            continue;
        }
        if let Some(most) = most_proofs {
            let own_proofs = analysis.count_proofs(file, index);
            if proofs + own_proofs > most {
                continue;
            }
            proofs += own_proofs;
        }
        bytes += own_bytes;
        let users = users(analysis, &files, item);
        let mut untyped = analysis.used_items(file, index);
        untyped.retain(|(file, index)| {
            files.contains(file)
                && analysis.file(*file).parse().item(*index).is_some_and(has_untyped_header)
        });
        found.extend(users.iter().chain(&untyped).filter(|it| seen.insert(**it)));
        users_of.insert((file, index), users);
    }
    users_of.get(&centre)?;
    let mut items: Vec<_> = users_of.keys().copied().collect();
    items.sort_by_key(|(file, index)| (files.iter().position(|it| it == file), *index));
    let is_exposed = |item: &&ItemId| users_of[*item].iter().any(|it| !users_of.contains_key(it));
    Some(Part { exposed: items.iter().filter(is_exposed).copied().collect(), items })
}

/// The stretches of `file` that checking `part` does not need.
pub(super) fn needless_text(analysis: &Analysis, file: FileId, part: &Part) -> Vec<TextRange> {
    if part.items.iter().any(|(home, _)| *home != file) {
        return Vec::new();
    }
    crate::needless::needless_text(analysis, file, &part.items)
}

fn users(analysis: &Analysis, files: &[FileId], item: ParsedItem) -> Vec<ItemId> {
    let Some((name, _)) = defined_name(item) else { return Vec::new() };
    let in_file = |&file: &FileId| {
        let parse = analysis.file(file).parse();
        let items = items_with_word(analysis, file, &name).into_iter();
        items.map(move |range| (file, parse.index_at(range.end())))
    };
    files.iter().flat_map(in_file).collect()
}

/// Whether following its values may tell more than its type does.
fn has_untyped_header(item: ParsedItem) -> bool {
    let ast::Item::Let(definition) = item.syntax.tree() else { return false };
    let Some(result) = definition.result_type() else { return true };
    let is_known = |ty: Option<ast::Expr>| {
        ty.is_some_and(|ty| {
            ty.syntax().descendants().all(|it| it.kind() != SyntaxKind::UnknownType)
        })
    };
    !is_known(Some(result)) || !definition.params().all(|param| is_known(param.ty()))
}
