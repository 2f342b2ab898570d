//! Makes a failing program smaller, by cutting at its syntax tree.

use std::ops::Range;

use seam_syntax::ast::{self, AstNode};
use seam_syntax::{Language, Parse, SyntaxKind, SyntaxNode};

const MOST_ATTEMPTS: usize = 1500;

/// Takes each cut after which the program `still_fails`, until there is none.
pub(super) fn shrink(text: &str, mut still_fails: impl FnMut(&str) -> bool) -> String {
    let (mut text, mut next, mut has_shrunk) = (text.to_owned(), 0, false);
    let mut pending = cuts(&text);
    for _ in 0..MOST_ATTEMPTS {
        if next >= pending.len() {
            if !has_shrunk || pending.is_empty() {
                break;
            }
            (next, has_shrunk) = (0, false);
        }
        let (range, replacement) = &pending[next];
        let smaller = spliced(&text, range.clone(), replacement);
        if still_fails(&smaller) {
            let start = range.start;
            let is_item = next < items(&text).len();
            (pending, has_shrunk) = (cuts(&smaller), true);
            text = smaller;
            if !is_item {
                let items = items(&text).len();
                next = items + pending[items..].partition_point(|(range, _)| range.start < start);
            }
        } else {
            next += 1;
        }
    }
    text
}

pub(super) fn spliced(text: &str, range: Range<usize>, replacement: &str) -> String {
    [&text[..range.start], replacement, &text[range.end..]].concat()
}

pub(super) fn tree(text: &str) -> SyntaxNode {
    Parse::new(text, Language::Seam).root()
}

pub(super) fn span(node: &SyntaxNode) -> Range<usize> {
    node.text_range().into()
}

pub(super) fn is_expr(node: &SyntaxNode) -> bool {
    ast::Expr::cast(node.clone()).is_some()
}

/// Each with its line end, the last first.
fn items(text: &str) -> Vec<Range<usize>> {
    let with_line_end =
        |Range { start, end }| start..end + usize::from(text[end..].starts_with('\n'));
    let mut items: Vec<_> = tree(text).children().map(|item| with_line_end(span(&item))).collect();
    items.retain(|item| !item.is_empty());
    items.reverse();
    items
}

/// Whole items, and then their parts from left to right, the outer ones first.
fn cuts(text: &str) -> Vec<(Range<usize>, String)> {
    use SyntaxKind::*;
    let mut cuts: Vec<_> = items(text).into_iter().map(|item| (item, String::new())).collect();
    for node in tree(text).descendants() {
        let mut replacements = Vec::new();
        if node.kind() == CtorDecl {
            // With the bar on one side of it.
            let Range { start, end } = span(&node);
            if text[end..].starts_with(" |") {
                cuts.push((start..end + " |".len(), String::new()));
            } else if text[..start].ends_with("| ") {
                cuts.push((start - "| ".len()..end, String::new()));
            }
        } else if matches!(node.kind(), MatchArm | Guard | Param | TypeAnnotation | LetStep) {
            replacements.push("");
        } else if node.kind() == FieldDecl
            || node.parent().is_some_and(|it| it.kind() == ImportList)
        {
            let Range { start, end } = span(&node);
            let comma = usize::from(text[end..].starts_with(','));
            cuts.push((start..end + comma, String::new()));
        } else if is_expr(&node) && node.parent().is_some_and(|it| it.kind() != ParenExpr) {
            let depth = |part: &SyntaxNode| part.ancestors().take_while(|it| *it != node).count();
            let parts = node.descendants().filter(|it| is_expr(it) && (1..4).contains(&depth(it)));
            let is_atom = |part: &SyntaxNode| part.parent().is_none_or(|it| it.kind() != ParenExpr);
            replacements.extend(["0", "?", "true", "[]", "Int"]);
            replacements.extend(parts.filter(is_atom).map(|part| &text[span(&part)]));
        }
        replacements.retain(|replacement| replacement.len() < span(&node).len());
        cuts.extend(replacements.into_iter().map(|text| (span(&node), text.to_owned())));
    }
    cuts
}
