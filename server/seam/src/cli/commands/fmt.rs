//! `seam fmt`

use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use rayon::prelude::*;
use seam_report::lines::{LineIndex, Unit};
use seam_report::{Notice, counted};
use seam_syntax::{Language, Parse};
use similar::TextDiff;

use crate::cli::console::Stream;
use crate::cli::workspace::Input;
use crate::cli::{Outcome, Status};
use crate::files::{self, Text};

#[derive(clap::Args)]
pub(crate) struct Fmt {
    /// Files, folders, or - to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, show the differences, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

struct Formatted {
    old: Text,
    new: String,
    /// Where the first syntax error is, and what it is.
    error: Option<String>,
}

impl Fmt {
    pub(super) fn execute(self) -> Outcome {
        let (mut inputs, mut failures) = Input::search(&self.paths)?;
        let is_named = |input: &Input| self.paths.iter().any(|path| *path == *input.name);
        for sage in inputs.extract_if(.., |input| input.language() == Language::Sage) {
            let message =
                format!("cannot format `{}`: only Seam is formatted, not Sage", sage.name);
            if is_named(&sage) {
                failures.push(Notice::error(message));
            }
        }
        let results: Vec<_> = inputs.par_iter().map(|input| input.read().map(format)).collect();
        let mut changed = 0;
        for (input, result) in inputs.iter().zip(results) {
            match result.map_err(|why| input.unreadable(&why)).and_then(|it| self.apply(input, it))
            {
                Ok(is_changed) => changed += usize::from(is_changed),
                Err(failure) => failures.push(failure),
            }
        }
        failures.iter().for_each(|failure| Stream::Error.show(failure));
        if changed > 0 && (self.check || inputs.iter().any(|input| !input.is_standard_input)) {
            let verb = if self.check { "Would format" } else { "Formatted" };
            Stream::Error.write(&format!("{verb} {}.\n", counted(changed, "file")));
        }
        Ok(match (failures.is_empty(), self.check && changed > 0) {
            (false, _) => Status::WrongCall,
            (true, true) => Status::StaticErrors,
            (true, false) => Status::Fine,
        })
    }

    /// Tells whether formatting changes the file.
    fn apply(&self, input: &Input, formatted: Formatted) -> Result<bool, Notice> {
        let Formatted { old, new, error } = formatted;
        if let Some(error) = error {
            let message =
                format!("items with syntax errors are left as they are in `{}`", input.name);
            Stream::Error.show(&Notice::warning(message).note("note", error));
        }
        let is_changed = old.content != new;
        if self.check {
            Stream::Output.write(&diff(&input.name, &old.content, &new));
        } else if input.is_standard_input {
            Stream::Output.write(&new);
        } else if is_changed {
            files::write_atomically(&input.path, &old.encoding.encode(&new))
                .map_err(|why| Notice::error(format!("cannot write `{}`: {why}", input.name)))?;
        }
        Ok(is_changed)
    }
}

fn format(old: Text) -> Formatted {
    let error = Parse::new(&old.content, Language::Seam).errors().next().map(|error| {
        let lines = LineIndex::new(old.content.as_str().into());
        let line = lines.position(error.range.start(), Unit::Character).line + 1;
        format!("line {line}: {}", error.message)
    });
    Formatted { new: seam_syntax::format(&old.content), old, error }
}

/// A unified diff for standard output. It is empty if the texts are equal.
pub(super) fn diff(name: &str, old: &str, new: &str) -> String {
    // Past this time the diff is still right, but may be longer than it has to be.
    let patience = std::time::Duration::from_secs(1);
    let diff = TextDiff::configure().timeout(patience).diff_lines(old, new);
    let palette = Stream::Output.palette();
    let paint = |line: &str| {
        let style = match line.as_bytes()[0] {
            b'+' => AnsiColor::Green.on_default(),
            b'-' => AnsiColor::Red.on_default(),
            b'@' => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        palette.paint(style, line)
    };
    diff.unified_diff().header(name, name).to_string().split_inclusive('\n').map(paint).collect()
}
