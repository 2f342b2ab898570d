//! Finds the text that a trial can leave out, which spares parsing and resolving a long file again.

use seam_analysis::{Analysis, FileId};
use seam_syntax::{ParsedItem, SyntaxKind, TextRange, TextSize};

/// The stretches of `file` that checking `items` does not need, unless it reaches them through
/// another file. Each item is given by its file and its index.
pub(crate) fn needless_text(
    analysis: &Analysis,
    file: FileId,
    items: &[(FileId, usize)],
) -> Vec<TextRange> {
    let parse = analysis.file(file).parse();
    // Imports and data count even where nothing names them, and a broken item may spill over.
    let always_counts = |item: &ParsedItem| {
        !matches!(item.syntax.kind(), SyntaxKind::LetItem | SyntaxKind::ExprItem)
            || !item.syntax.errors().is_empty()
    };
    let counting = parse.items().enumerate().filter(|(_, item)| always_counts(item));
    let mut pending: Vec<_> = counting.map(|(index, _)| (file, index)).collect();
    pending.extend(items);
    let mut is_needed = vec![false; parse.item_count()];
    while let Some((home, index)) = pending.pop() {
        if home == file && !std::mem::replace(&mut is_needed[index], true) {
            pending.extend(analysis.used_items(file, index));
        }
    }
    let mut needless = Vec::new();
    let mut start = None;
    for (item, is_needed) in parse.items().zip(is_needed) {
        if is_needed {
            needless.extend(start.take().map(|start| TextRange::new(start, item.start)));
        } else {
            start.get_or_insert(item.start);
        }
    }
    let end = TextSize::of(&**analysis.file(file).text());
    needless.extend(start.map(|start| TextRange::new(start, end)));
    needless
}
