//! Indents a program as it is typed, in the formatter's style. Needs no types.
//!
//! The code at the cursor is unfinished, and its tree is the parser's guess. So this reads tokens.

mod lines;
mod nesting;

use seam_analysis::{Analysis, FileId};
use seam_syntax::{Language, SyntaxKind, TextSize};

use self::lines::{Line, lines_up_to};
use self::nesting::Nesting;
use crate::TextEdit;

/// The keys after which a line may move: those that end a line or a token, or `end` or `else`.
pub const INDENTING_KEYS: [char; 4] = ['\n', ' ', 'd', 'e'];

/// These move at their last letter, though they may yet grow into names such as `ending`.
const EAGER_KEYWORDS: [SyntaxKind; 2] = [SyntaxKind::EndKw, SyntaxKind::ElseKw];

/// What to change after `key` was typed and left the cursor at `offset`. One level is `step` spaces.
pub fn indent_after_key(
    analysis: &Analysis,
    file: FileId,
    offset: TextSize,
    key: char,
    step: u8,
) -> Vec<TextEdit> {
    let source = analysis.file(file);
    if source.parse().language() != Language::Seam {
        return Vec::new();
    }
    let lines = lines_up_to(source.parse(), source.text(), offset);
    let Some((current, above)) = lines.split_last() else { return Vec::new() };
    if key == '\n' {
        return after_enter(above, current, offset, step);
    }
    let Some(first) = current.tokens.first() else { return Vec::new() };
    let ends_first_token = match key {
        ' ' => offset == first.range.end() + TextSize::of(key),
        _ => offset == first.range.end() && EAGER_KEYWORDS.contains(&first.kind),
    };
    if !ends_first_token {
        return Vec::new();
    }
    current.indented_to(settled(&Nesting::after(above, step), current)).into_iter().collect()
}

/// Settles the line that was ended, and indents the new one.
fn after_enter(above: &[Line], new: &Line, offset: TextSize, step: u8) -> Vec<TextEdit> {
    let Some((ended, earlier)) = above.split_last() else { return Vec::new() };
    if offset > new.margin.end() || new.continues_comment {
        return Vec::new();
    }
    let mut nesting = Nesting::after(earlier, step);
    if ended.is_blank() {
        // Text that is pushed down stays as it is, and a second blank line is the author's business.
        let is_first_blank = new.is_blank() && earlier.last().is_some_and(|it| !it.is_blank());
        if !is_first_blank {
            return Vec::new();
        }
        let indent = if nesting.is_finished() { 0 } else { nesting.next_indent() };
        return ended.indented_to(0).into_iter().chain(new.indented_to(indent)).collect();
    }
    if ended.tokens.is_empty() {
        return Vec::new();
    }

    let ended_indent = settled(&nesting, ended);
    nesting.read(ended, ended_indent);
    let indent = match new.tokens.first() {
        None => nesting.next_indent(),
        // In the first column, the rest of a line that was split would start a new item.
        Some(first) => nesting.indent_of(first.kind).unwrap_or(nesting.continuation_indent()),
    };
    ended.indented_to(ended_indent).into_iter().chain(new.indented_to(indent)).collect()
}

/// Where a line belongs once its first token is whole. Only a closing token overrules the author.
fn settled(nesting: &Nesting, line: &Line) -> usize {
    let Some(first) = line.tokens.first() else { return line.indent() };
    if let Some(indent) = nesting.indent_of(first.kind) {
        return indent;
    }
    let was_taken_for = |keyword: &SyntaxKind| {
        keyword.spelling().is_some_and(|start| line.text.starts_with(start))
            && nesting.indent_of(*keyword) == Some(line.indent())
    };
    if EAGER_KEYWORDS.iter().any(was_taken_for) { nesting.next_indent() } else { line.indent() }
}
