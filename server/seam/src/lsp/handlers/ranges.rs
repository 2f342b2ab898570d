//! Folding and selection ranges.

use seam_ide::FoldKind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::snapshot::File;

/// The steps of one selection. Each nests in the reply, and JSON readers bound nesting.
const MAX_STEPS: usize = 64;

pub(crate) fn folds(file: &File, (): &()) -> Result<Option<Vec<FoldingRange>>> {
    let convert = |fold: seam_ide::Fold| FoldingRange {
        start_line: file.position(fold.range.start()).line,
        end_line: file.position(fold.range.end()).line,
        kind: match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
        },
        ..FoldingRange::default()
    };
    let mut folds: Vec<_> =
        seam_ide::folds(&file.analysis, file.id).into_iter().map(convert).collect();
    // A line has one handle, which goes to the outermost fold.
    folds.dedup_by_key(|fold| fold.start_line);
    Ok(Some(folds))
}

pub(crate) fn selections(
    file: &File,
    params: &SelectionRangeParams,
) -> Result<Option<Vec<SelectionRange>>> {
    let around = |position: &Position| {
        let ranges = seam_ide::selections(&file.analysis, file.id, file.offset(*position));
        ranges.into_iter().take(MAX_STEPS).rfold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange { range: file.range(range), parent: parent.map(Box::new) })
        })
    };
    Ok(params.positions.iter().map(around).collect())
}
