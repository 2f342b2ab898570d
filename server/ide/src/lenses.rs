//! The line above a definition that counts its casts, and the one that runs the file.

use std::fmt;

use seam_analysis::{Analysis, FileId};
use seam_core::Verdict;
use seam_syntax::ast::AstNode;
use seam_syntax::{SyntaxKind, TextRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lens {
    /// The first token of an item, after its documentation.
    pub range: TextRange,
    pub kind: LensKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LensKind {
    /// It shows [`count_checks`](crate::count_checks) of its range.
    Casts,
    Run,
}

/// One for each `let`, and one that runs the file on its first bare expression. Needs no types.
pub fn lenses(analysis: &Analysis, file: FileId) -> Vec<Lens> {
    let mut has_run = false;
    let lenses = analysis.file(file).parse().items().filter_map(|item| {
        let kind = match item.syntax.kind() {
            SyntaxKind::LetItem => LensKind::Casts,
            SyntaxKind::ExprItem if !std::mem::replace(&mut has_run, true) => LensKind::Run,
            _ => return None,
        };
        let first = item.syntax.tree().syntax().first_token();
        let mut tokens = std::iter::successors(first, |token| token.next_token());
        let token = tokens.find(|token| !token.kind().is_trivia())?;
        Some(Lens { range: token.text_range() + item.start, kind })
    });
    lenses.collect()
}

/// The [`lenses`], less those that would have nothing to count.
pub fn shown_lenses(analysis: &Analysis, file: FileId) -> Vec<Lens> {
    let mut lenses = lenses(analysis, file);
    let parse = analysis.file(file).parse();
    let has_checks = analysis.items_have_checks(file);
    lenses
        .retain(|lens| lens.kind == LensKind::Run || has_checks[parse.index_at(lens.range.end())]);
    lenses
}

/// Displays as "2 checked casts, 1 proved".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CastCounts {
    pub checked: usize,
    pub safe: usize,
    pub proved: usize,
}

/// Counts in the item where `range` ends, or else in the whole file. Explicit casts count too.
pub fn count_casts(analysis: &Analysis, file: FileId, range: Option<TextRange>) -> CastCounts {
    let mut counts = CastCounts::default();
    for cast in analysis.casts(file, range.map(|range| TextRange::empty(range.end()))) {
        match cast.verdict {
            Verdict::Checked(_) => counts.checked += 1,
            Verdict::Safe => counts.safe += 1,
            Verdict::Proved => counts.proved += 1,
        }
    }
    counts
}

impl fmt::Display for CastCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.checked {
            0 => f.write_str("no checked casts")?,
            1 => f.write_str("1 checked cast")?,
            checked => write!(f, "{checked} checked casts")?,
        }
        match self.proved {
            0 => Ok(()),
            proved => write!(f, ", {proved} proved"),
        }
    }
}
