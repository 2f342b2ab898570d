//! `seam casts`

use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use seam_analysis::{Analysis, FileId};
use seam_ide::{HintKind, ShownCasts, cast_hints};
use seam_syntax::{TextRange, TextSize};

use crate::cli::console::{Palette, Stream};
use crate::cli::options::MatchingOption;
use crate::cli::workspace::Workspace;
use crate::cli::{Outcome, Status};

#[derive(clap::Args)]
pub(crate) struct Casts {
    /// The program, or - for standard input
    file: PathBuf,
    /// Also show the checks that were proved
    #[arg(long)]
    proved: bool,
    #[command(flatten)]
    matching: MatchingOption,
}

impl Casts {
    /// A file with errors is shown too, since the rest of it still has casts.
    pub(super) fn execute(self) -> Outcome {
        let workspace = Workspace::check_one(&self.file, self.matching.matching)?;
        let analysis = &workspace.sources.analysis;
        if let Some(file) = workspace.reports[0].file {
            let whole = TextRange::up_to(TextSize::of(&**analysis.file(file).text()));
            let palette = Stream::Output.palette();
            Stream::Output.write(&with_casts(analysis, file, whole, self.proved, palette));
        }
        let shown = workspace.notices().filter(|it| it.is_error() || it.is_recorded());
        shown.for_each(|notice| Stream::Error.show(notice));
        Ok(if workspace.has_errors() { Status::StaticErrors } else { Status::Fine })
    }
}

/// The text of whole items, with a hint for each implicit cast. It ends in a line end.
pub(super) fn with_casts(
    analysis: &Analysis,
    file: FileId,
    range: TextRange,
    with_proved: bool,
    palette: Palette,
) -> String {
    let text = analysis.file(file).text();
    let wanted = ShownCasts { checked: true, safe: true, proved: with_proved };
    let mut shown = String::new();
    let mut done = range.start();
    for hint in cast_hints(analysis, file, range, wanted) {
        shown += &text[TextRange::new(done, hint.offset)];
        shown += if hint.kind == HintKind::Cast { " " } else { "" };
        shown += &palette.paint(style(&hint.label), &hint.label);
        done = hint.offset;
    }
    shown += &text[TextRange::new(done, range.end())];
    if !shown.is_empty() && !shown.ends_with(['\n', '\r']) {
        shown.push('\n');
    }
    shown
}

fn style(label: &str) -> Style {
    match label.chars().nth(1) {
        None => Style::new().dimmed(),
        Some('↑') => AnsiColor::Cyan.on_default(),
        Some('✓') => AnsiColor::Green.on_default(),
        Some(_) => AnsiColor::Yellow.on_default(),
    }
}
