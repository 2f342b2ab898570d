//! `seam run`

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use seam_report::{Notice, Sources, json};
use seam_runtime::{Options, RunError};
use serde::Serialize;

use crate::cli::console::Stream;
use crate::cli::options::{Format, FormatOption, MatchingOption, SemanticsOption};
use crate::cli::workspace::Workspace;
use crate::cli::world::{Captured, Process, standard_output};
use crate::cli::{Outcome, Status, recording};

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
}

#[derive(Serialize)]
pub(super) struct RunReport {
    output: String,
    error: Option<json::Failure>,
}

impl RunReport {
    pub(super) fn new(sources: &Sources, output: Captured, error: Option<&RunError>) -> RunReport {
        let error = error.map(|error| json::Failure::new(sources, error));
        RunReport { output: output.into_text(), error }
    }
}

impl Run {
    pub(super) fn execute(self) -> Outcome {
        let format = self.format.format;
        let workspace =
            Workspace::check_for_run(&self.file, self.matching.matching, self.semantics.semantics)?;
        let Some(file) = workspace.runnable(format) else { return Ok(Status::StaticErrors) };
        let semantics = self.semantics.semantics.unwrap_or(workspace.settings(file)?.semantics);
        let options = Options { semantics, audit: self.audit, ..Options::default() };
        let sources = &workspace.sources;
        let args = self.args;
        let program = sources.analysis.program(file);

        let error = match format {
            Format::Json => {
                let mut world = Process { output: Captured::default(), args };
                let error = seam_runtime::run(&program, options, &mut world).err();
                Stream::Output.write_json(&RunReport::new(sources, world.output, error.as_ref()));
                error
            }
            Format::Human => {
                let mut world = Process { output: standard_output(), args };
                let error = seam_runtime::run(&program, options, &mut world).err();
                let lost =
                    world.output.flush().err().filter(|it| it.kind() != ErrorKind::BrokenPipe);
                match (&error, lost) {
                    (Some(error), _) => Stream::Error.show(&sources.run_error(error)),
                    (None, Some(why)) => {
                        let notice = Notice::error(format!("cannot write the output: {why}"));
                        Stream::Error.show(&notice.code(seam_core::ErrorKind::Io.name()));
                        return Ok(Status::RunError);
                    }
                    (None, None) => {}
                }
                error
            }
        };
        let recorded =
            error.as_ref().and_then(|error| recording::record(sources, file, semantics, error));
        recorded.iter().for_each(|notice| Stream::Error.show(notice));
        Ok(if error.is_some() { Status::RunError } else { Status::Fine })
    }
}
