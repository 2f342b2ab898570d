//! Counts the casts of each file and of each definition.

use clap::builder::styling::Style;
use seam_analysis::CastInfo;
use seam_core::Verdict;
use serde::Serialize;

use crate::cli::console::{Palette, printable};
use crate::cli::workspace::Workspace;

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub(super) struct Counts {
    checked: usize,
    safe: usize,
    proved: usize,
}

impl Counts {
    pub(super) fn of(casts: &[CastInfo]) -> Counts {
        let mut counts = Counts::default();
        casts.iter().for_each(|cast| counts.add(cast));
        counts
    }

    fn add(&mut self, cast: &CastInfo) {
        match cast.verdict {
            Verdict::Checked(_) => self.checked += 1,
            Verdict::Safe => self.safe += 1,
            Verdict::Proved => self.proved += 1,
        }
    }
}

/// A row for each named file, and under it one for each definition that has a cast.
pub(crate) fn table(workspace: &Workspace, palette: Palette) -> String {
    let analysis = &workspace.sources.analysis;
    let bold = Style::new().bold();
    let row = |Counts { checked, safe, proved }, name: &str| {
        format!("{checked:>7} {safe:>6} {proved:>7}  {name}\n")
    };
    let mut table = palette.paint(bold, "checked   safe  proved") + "\n";
    let mut total = Counts::default();
    for report in workspace.reports.iter().filter(|report| report.is_named) {
        let Some(file) = report.file else { continue };
        let casts = analysis.casts(file, None);
        casts.iter().for_each(|cast| total.add(cast));
        table += &row(Counts::of(&casts), &palette.paint(bold, printable(&report.source.name)));
        for definition in analysis.definitions(file) {
            let ended_by = |offset| casts.partition_point(|cast| cast.range.end() <= offset);
            let own = &casts[ended_by(definition.range.start())..ended_by(definition.range.end())];
            if !own.is_empty() {
                table += &row(Counts::of(own), &format!("  {}", definition.name));
            }
        }
    }
    table + &row(total, &palette.paint(bold, "total")) + "\n"
}
