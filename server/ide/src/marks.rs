//! What became of each check: it is proved, left to a cast, or refuted.

use std::fmt;

use rustc_hash::FxHashMap;
use seam_analysis::{Analysis, Code, Diagnostic, FileId};
use seam_core::Verdict;
use seam_syntax::TextRange;

use crate::{CastCounts, count_casts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub range: TextRange,
    pub kind: MarkKind,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    Proved,
    /// A checked cast. A safe one has no mark.
    Cast,
    Refuted,
}

/// The sites that touch `range`, or else all, in the order of the text. A site with several checks
/// has the mark of the worst.
pub fn marks(analysis: &Analysis, file: FileId, range: Option<TextRange>) -> Vec<Mark> {
    let casts = analysis.casts(file, range).into_iter().filter_map(|cast| match cast.verdict {
        Verdict::Proved => Some((cast.range, MarkKind::Proved)),
        Verdict::Checked(_) => Some((cast.range, MarkKind::Cast)),
        Verdict::Safe => None,
    });
    let refuted = refutations(analysis, file, range).map(|it| (it.range, MarkKind::Refuted));
    let mut worst = FxHashMap::default();
    for (site, kind) in casts.chain(refuted) {
        if !site.is_empty() && range.is_none_or(|range| range.intersect(site).is_some()) {
            let known = worst.entry(site).or_insert(kind);
            *known = kind.max(*known);
        }
    }
    let mut marks: Vec<_> = worst.into_iter().map(|(range, kind)| Mark { range, kind }).collect();
    marks.sort_by_key(|mark| (mark.range.start(), mark.range.end()));
    marks
}

fn refutations(
    analysis: &Analysis,
    file: FileId,
    range: Option<TextRange>,
) -> impl Iterator<Item = Diagnostic> {
    analysis.diagnostics_in(file, range).into_iter().filter(|it| it.code == Code::Refuted)
}

/// Each check is counted once. It displays as the text of a lens, which may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CheckCounts {
    pub casts: CastCounts,
    pub refuted: usize,
}

/// Counts in the item where `range` ends, or else in the whole file.
pub fn count_checks(analysis: &Analysis, file: FileId, range: Option<TextRange>) -> CheckCounts {
    let mut counts = CheckCounts { casts: count_casts(analysis, file, range), refuted: 0 };
    for refutation in refutations(analysis, file, range.map(|it| TextRange::empty(it.end()))) {
        counts.refuted += 1;
        // What only a run has refuted keeps its cast.
        if refutation.counterexample.is_some() {
            counts.casts.checked = counts.casts.checked.saturating_sub(1);
        }
    }
    counts
}

impl fmt::Display for CheckCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let CheckCounts { casts, refuted } = self;
        match (refuted, casts.checked, casts.proved) {
            (0, 0, 0) => Ok(()),
            (0, ..) => casts.fmt(f),
            (_, 0, 0) => write!(f, "{refuted} refuted"),
            (_, 0, proved) => write!(f, "{refuted} refuted, {proved} proved"),
            _ => write!(f, "{refuted} refuted, {casts}"),
        }
    }
}
