//! `seam check`

use std::path::PathBuf;

use seam_analysis::Location;
use seam_core::Verdict;
use seam_report::{Notice, counted, tally};

use crate::cli::console::Stream;
use crate::cli::options::{Format, FormatOption, MatchingOption};
use crate::cli::workspace::{Input, Workspace};
use crate::cli::{Outcome, Status, summary};

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    matching: MatchingOption,
    /// Count the casts of each file and definition
    #[arg(long)]
    summary: bool,
    /// Report each checked cast as an error
    #[arg(long)]
    deny_casts: bool,
}

impl Check {
    pub(super) fn execute(self) -> Outcome {
        let (inputs, mut failures) = Input::search(&self.paths)?;
        let mut workspace = Workspace::check(&inputs, self.matching.matching)?;
        failures.append(&mut workspace.failures);
        failures.iter().for_each(|failure| Stream::Error.show(failure));
        if self.deny_casts {
            deny_casts(&mut workspace);
        }
        match self.format.format {
            Format::Json => workspace.print_json(self.summary),
            Format::Human if workspace.reports.is_empty() => {}
            Format::Human => self.print(&workspace),
        }
        Ok(match (failures.is_empty(), workspace.has_errors()) {
            (false, _) => Status::WrongCall,
            (true, true) => Status::StaticErrors,
            (true, false) => Status::Fine,
        })
    }

    fn print(&self, workspace: &Workspace) {
        let out = Stream::Output;
        workspace.notices().for_each(|notice| out.show(notice));
        if self.summary {
            out.write(&summary::table(workspace, out.palette()));
        }
        let files = counted(workspace.reports.len(), "file");
        out.write(&format!("Checked {files}: {}.\n", tally(workspace.notices())));
        if let Some(code) = workspace.notices().filter(|it| it.is_error()).find_map(Notice::kind) {
            out.write(&format!("For an explanation, run `seam explain {code}`.\n"));
        }
    }
}

/// Imported files are spared, so that a project can be rid of its casts one module at a time.
fn deny_casts(workspace: &mut Workspace) {
    let sources = &workspace.sources;
    for report in workspace.reports.iter_mut().filter(|report| report.is_named) {
        let Some(file) = report.file else { continue };
        let casts = sources.analysis.casts(file, None);
        for cast in casts.iter().filter(|cast| matches!(cast.verdict, Verdict::Checked(_))) {
            let (from, to) = cast.types();
            let span = sources.span(Location { file, range: cast.range });
            let notice = Notice::error(format!("a checked cast `{from} ⇒ {to}` remains"))
                .code(seam_report::explain::CHECKED_CAST)
                .at(Some(span), Some(cast.reason.to_string()));
            report.notices.push(notice);
        }
    }
}
