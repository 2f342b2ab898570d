//! The parts of a file that can be folded away. Needs no types.

use seam_analysis::{Analysis, FileId};
use seam_syntax::{SyntaxElement, SyntaxKind, TextRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

/// Each spans several lines. They are ordered by their start, outer before inner.
pub fn folds(analysis: &Analysis, file: FileId) -> Vec<Fold> {
    use SyntaxKind::*;
    let source = analysis.file(file);
    let mut folds = Vec::new();
    let mut comments = Run::new(FoldKind::Comment);
    let mut imports = Run::new(FoldKind::Imports);
    let mut starts_line = true;
    for element in source.parse().root().descendants_with_tokens() {
        let range = element.text_range();
        match element.kind() {
            LineComment | DocComment if starts_line => comments.extend(range),
            BlockComment => folds.push(Fold { range, kind: FoldKind::Comment }),
            ImportItem => imports.extend(range),
            LetItem | DataItem | ExtendItem | ExprItem | AssumeItem => {
                imports.end(&mut folds);
                folds.push(Fold { range: without_docs(&element), kind: FoldKind::Code });
            }
            LetStep | PatternStep | FnExpr | MatchExpr | MatchArm | IfExpr | ListExpr
            | TupleExpr | RecordExpr | ParenExpr | FieldDeclList => {
                folds.push(Fold { range, kind: FoldKind::Code })
            }
            _ => {}
        }
        if let Some(token) = element.as_token() {
            let is_space = token.kind() == Whitespace;
            let line_ends = if is_space { token.text().matches('\n').count() } else { 0 };
            if line_ends > 1 || !token.kind().is_trivia() {
                comments.end(&mut folds);
            }
            starts_line =
                line_ends > 0 || (starts_line && (is_space || token.kind() == ByteOrderMark));
        }
    }
    [comments, imports].iter_mut().for_each(|run| run.end(&mut folds));
    folds.retain(|fold| source.text()[fold.range].contains(['\n', '\r']));
    folds.sort_by_key(|fold| (fold.range.start(), std::cmp::Reverse(fold.range.end())));
    folds.dedup();
    folds
}

fn without_docs(item: &SyntaxElement) -> TextRange {
    let mut parts = item.as_node().into_iter().flat_map(|node| node.children_with_tokens());
    let first = parts.find(|part| !part.kind().is_trivia());
    TextRange::new(first.as_ref().unwrap_or(item).text_range().start(), item.text_range().end())
}

/// Neighbours that fold as one.
struct Run {
    kind: FoldKind,
    range: Option<TextRange>,
}

impl Run {
    fn new(kind: FoldKind) -> Run {
        Run { kind, range: None }
    }

    fn extend(&mut self, range: TextRange) {
        self.range = Some(self.range.map_or(range, |so_far| so_far.cover(range)));
    }

    fn end(&mut self, folds: &mut Vec<Fold>) {
        folds.extend(self.range.take().map(|range| Fold { range, kind: self.kind }));
    }
}
