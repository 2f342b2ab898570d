//! `seam run`

use std::collections::HashMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use seam_report::{Notice, Source, Sources, json};
use seam_runtime::{Options, RunError, Session, TracedError};
use serde::Serialize;

use crate::cli::console::{Stream, json_line};
use crate::cli::options::{Format, FormatOption, MatchingOption, SemanticsOption};
use crate::cli::output::Output;
use crate::cli::workspace::Workspace;
use crate::cli::world::{Captured, Process};
use crate::cli::{Outcome, Status, recording};
use crate::files;

#[derive(clap::Args)]
pub(crate) struct Run {
    /// The program, or - for standard input
    file: PathBuf,
    /// What the program sees as `args`
    #[arg(last = true, value_name = "ARG")]
    args: Vec<String>,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    semantics: SemanticsOption,
    #[command(flatten)]
    matching: MatchingOption,
    /// Also run every check that was proved
    #[arg(long)]
    audit: bool,
    /// For editors: also write the JSON report to this file, with absolute paths and no output
    #[arg(long, hide = true, value_name = "PATH")]
    report: Option<PathBuf>,
}

#[derive(Serialize)]
pub(super) struct RunReport {
    output: String,
    error: Option<json::Failure>,
}

impl RunReport {
    pub(super) fn new(
        sources: &Sources,
        output: Captured,
        error: Option<&TracedError>,
    ) -> RunReport {
        let error = error.map(|error| json::Failure::traced(sources, error));
        RunReport { output: output.into_text(), error }
    }
}

impl Run {
    pub(super) fn execute(self) -> Outcome {
        let format = self.format.format;
        let workspace =
            Workspace::check_for_run(&self.file, self.matching.matching, self.semantics.semantics)?;
        let Some(file) = workspace.runnable(format) else {
            if let Some(path) = &self.report {
                report_static_errors(path, workspace)?;
            }
            return Ok(Status::StaticErrors);
        };
        let semantics = self.semantics.semantics.unwrap_or(workspace.settings(file)?.semantics);
        let options = Options { semantics, audit: self.audit, ..Options::default() };
        let sources = &workspace.sources;
        let args = self.args;
        let program = sources.analysis.program(file);

        let error = match format {
            Format::Json => {
                let mut world = Process { output: Captured::default(), args };
                let error = Session::new(options).run_traced(&program, &mut world).err();
                Stream::Output.write_json(&RunReport::new(sources, world.output, error.as_deref()));
                error
            }
            Format::Human => {
                let output =
                    if self.report.is_some() { Output::at_once() } else { Output::standard() };
                let mut world = Process { output, args };
                let error = Session::new(options).run_traced(&program, &mut world).err();
                let lost = flush(&mut world.output).err().map(|error| Box::new(error.into()));
                let error = error.or(lost);
                error.iter().for_each(|error| Stream::Error.show(&sources.traced_error(error)));
                error
            }
        };
        let recorded = error
            .as_ref()
            .and_then(|traced| recording::record(sources, file, semantics, &traced.error));
        recorded.iter().for_each(|notice| Stream::Error.show(notice));
        if let Some(path) = &self.report {
            let sources = with_absolute_paths(sources);
            write_report(path, &RunReport::new(&sources, Captured::default(), error.as_deref()))?;
        }
        Ok(if error.is_some() { Status::RunError } else { Status::Fine })
    }
}

/// It is no error that the reader has gone away.
fn flush(output: &mut Output) -> Result<(), RunError> {
    match output.flush() {
        Err(why) if why.kind() != ErrorKind::BrokenPipe => Err(RunError {
            kind: seam_core::ErrorKind::Io,
            message: format!("cannot write the output: {why}"),
            site: None,
            blame: None,
        }),
        _ => Ok(()),
    }
}

fn with_absolute_paths(sources: &Sources) -> Sources {
    Sources::new(sources.analysis.clone(), HashMap::new(), |path| path.display().to_string())
}

fn report_static_errors(path: &Path, workspace: Workspace) -> Result<(), Notice> {
    let sources = with_absolute_paths(&workspace.sources);
    let mut reports = workspace.reports;
    for report in &mut reports {
        report.source = match report.file {
            Some(file) => sources.source(file),
            None => {
                let unread = files::absolute(Path::new(&report.source.name));
                Source::new(unread.display().to_string(), "".into())
            }
        };
    }
    write_report(path, &json::CheckReport::new(&sources, &reports, false))
}

fn write_report(path: &Path, report: &impl Serialize) -> Result<(), Notice> {
    fs::write(path, json_line(report))
        .map_err(|why| Notice::error(format!("cannot write `{}`: {why}", path.display())))
}
