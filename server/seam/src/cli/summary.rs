//! Counts the casts of each file and of each definition.

use clap::builder::styling::Style;
use seam_ide::{CastCounts, count_casts};
use seam_report::printable;

use crate::cli::console::Palette;
use crate::cli::workspace::Workspace;

/// A row for each named file, and under it one for each definition that has a cast.
pub(crate) fn table(workspace: &Workspace, palette: Palette) -> String {
    let analysis = &workspace.sources.analysis;
    let bold = Style::new().bold();
    let row = |CastCounts { checked, safe, proved }, name: &str| {
        format!("{checked:>7} {safe:>6} {proved:>7}  {name}\n")
    };
    let mut table = palette.paint(bold, "checked   safe  proved") + "\n";
    let mut total = CastCounts::default();
    for report in workspace.reports.iter().filter(|report| report.is_named) {
        let Some(file) = report.file else { continue };
        let counts = count_casts(analysis, file, None);
        total.checked += counts.checked;
        total.safe += counts.safe;
        total.proved += counts.proved;
        table += &row(counts, &palette.paint(bold, printable(&report.source.name)));
        for definition in analysis.definitions(file) {
            let own = count_casts(analysis, file, Some(definition.range));
            if own != CastCounts::default() {
                table += &row(own, &format!("  {}", definition.name));
            }
        }
    }
    table + &row(total, &palette.paint(bold, "total")) + "\n"
}
