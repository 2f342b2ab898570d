//! `seam step`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use seam_core::{Global, Program};
use seam_report::{Sources, printable};
use seam_runtime::{Semantics, Strategy, TracedError};
use serde::Serialize;

use super::run::RunReport;
use crate::cli::console::{Palette, Stream};
use crate::cli::options::{Format, FormatOption, MatchingOption};
use crate::cli::workspace::Workspace;
use crate::cli::world::{Captured, Process};
use crate::cli::{Outcome, Status};

#[derive(clap::Args)]
pub(crate) struct Step {
    /// The program, or - for standard input
    file: PathBuf,
    /// What the program sees as `args`
    #[arg(last = true, value_name = "ARG")]
    args: Vec<String>,
    #[command(flatten)]
    format: FormatOption,
    /// Which rules apply [default: from seam.toml, or lazy]
    #[arg(long, value_enum)]
    semantics: Option<Rules>,
    #[command(flatten)]
    matching: MatchingOption,
    /// Stop with the error `limit` after this many steps
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_steps: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rules {
    Lazy,
    Eager,
    ByName,
}

type Ending = Result<(), Box<TracedError>>;

impl Step {
    pub(super) fn execute(self) -> Outcome {
        let format = self.format.format;
        let semantics = self.semantics.map(|rules| match rules {
            Rules::Lazy | Rules::ByName => Semantics::Lazy,
            Rules::Eager => Semantics::Eager,
        });
        let workspace = Workspace::check_for_run(&self.file, self.matching.matching, semantics)?;
        let Some(file) = workspace.runnable(format) else { return Ok(Status::StaticErrors) };
        let strategy = match (self.semantics, workspace.settings(file)?.semantics) {
            (Some(Rules::Lazy), _) | (None, Semantics::Lazy) => Strategy::Lazy,
            (Some(Rules::Eager), _) | (None, Semantics::Eager) => Strategy::Eager,
            (Some(Rules::ByName), _) => Strategy::ByName,
        };
        let program = workspace.sources.analysis.program(file);
        let result = match format {
            Format::Json => self.report(&workspace.sources, &program, strategy),
            Format::Human => self.trace(&workspace.sources, &program, strategy),
        };
        Ok(if result.is_ok() { Status::Fine } else { Status::RunError })
    }

    fn report(self, sources: &Sources, program: &Program, order: Strategy) -> Ending {
        let mut world = Process { output: Captured::default(), args: self.args };
        let mut steps = Vec::new();
        let mut record = |step| steps.push(StepRecord::new(step));
        let result =
            seam_runtime::step_traced(program, order, self.max_steps, &mut world, &mut record);
        let run = RunReport::new(sources, world.output, result.as_ref().err().map(Box::as_ref));
        Stream::Output.write_json(&StepReport { run, steps });
        result
    }

    fn trace(self, sources: &Sources, program: &Program, order: Strategy) -> Ending {
        let mut world = Process { output: Interleaved, args: self.args };
        let palette = Stream::Output.palette();
        let mut count = 0;
        let mut item = None;
        let mut show = |step: seam_runtime::Step| {
            if item.replace(step.item) != Some(step.item) {
                let heading =
                    palette.paint(Style::new().bold(), heading(sources, program, step.item));
                Stream::Output.write(&format!("{}{heading}\n", if count > 0 { "\n" } else { "" }));
            }
            count += 1;
            Stream::Output.write_or_quit(&lines(count, &step, palette));
        };
        let result =
            seam_runtime::step_traced(program, order, self.max_steps, &mut world, &mut show);
        result.inspect_err(|error| Stream::Error.show(&sources.traced_error(error)))
    }
}

/// Where the item stands, and its name if it has one.
fn heading(sources: &Sources, program: &Program, item: Global) -> String {
    let place = sources.analysis.locate_definition(item).map(|at| {
        let source = sources.source(at.file);
        format!("{}:{}", printable(&source.name), source.position(at.range.start()).line + 1)
    });
    let is_named = program.definitions.get(&item).is_none_or(|it| !it.is_expression);
    let parts: Vec<_> = place.into_iter().chain(is_named.then(|| item.name.to_string())).collect();
    parts.join(": ")
}

/// The width of the column of rules.
const RULE: usize = 14;

fn lines(number: usize, step: &seam_runtime::Step, palette: Palette) -> String {
    let term = match step.redex.clone() {
        Some(redex) => {
            let marked = format!("⟦{}⟧", printable(&step.term[redex.clone()]));
            let marked = palette.paint(AnsiColor::Yellow.on_default().bold(), marked);
            printable(&step.term[..redex.start]) + &marked + &printable(&step.term[redex.end..])
        }
        None => printable(&step.term),
    };
    let rule = palette.paint(AnsiColor::Cyan.on_default(), format!("{:RULE$}", step.rule));
    let value = step.value.as_deref().map(|value| aside("value", value));
    format!("{number:>4}  {rule} {term}\n{}", value.unwrap_or_default())
}

fn aside(lead: &str, text: &str) -> String {
    format!("      {lead:RULE$} {}\n", printable(text))
}

/// Shows what the program prints among the steps.
struct Interleaved;

impl Write for Interleaved {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for line in String::from_utf8_lossy(bytes).lines() {
            Stream::Output.try_write(&aside("output", line))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Serialize)]
struct StepReport {
    #[serde(flatten)]
    run: RunReport,
    steps: Vec<StepRecord>,
}

#[derive(Serialize)]
struct StepRecord {
    rule: &'static str,
    term: String,
    /// In Unicode characters.
    redex: Option<std::ops::Range<usize>>,
    explanation: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
}

impl StepRecord {
    fn new(step: seam_runtime::Step) -> StepRecord {
        let seam_runtime::Step { rule, term, redex, explanation, value, .. } = step;
        let characters = |bytes: usize| term[..bytes].chars().count();
        let redex = redex.map(|redex| characters(redex.start)..characters(redex.end));
        StepRecord { rule, term, redex, explanation, value }
    }
}
