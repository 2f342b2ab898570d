//! Widens a selection step by step. Needs no types.

use seam_analysis::{Analysis, FileId};
use seam_syntax::{TextRange, TextSize};

use crate::lookup::token_at;

/// The ranges around `offset`, each within the next, up to the whole file.
pub fn selections(analysis: &Analysis, file: FileId, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    if let Some((token, start)) = token_at(analysis, file, offset) {
        let is_space = token.kind() == seam_syntax::SyntaxKind::Whitespace;
        if !is_space {
            ranges.push(token.text_range() + start);
        }
        ranges.extend(token.parent_ancestors().map(|node| node.text_range() + start));
    }
    ranges.push(TextRange::up_to(TextSize::of(&**analysis.file(file).text())));
    ranges.dedup();
    ranges
}
