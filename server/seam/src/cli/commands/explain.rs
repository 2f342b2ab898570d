//! `seam explain`

use clap::builder::styling::Style;
use seam_report::{Notice, explain};

use crate::cli::console::Stream;
use crate::cli::{Outcome, Status};

#[derive(clap::Args)]
pub(crate) struct Explain {
    /// A code such as type-mismatch. Without one, all codes are listed
    code: Option<String>,
}

impl Explain {
    pub(super) fn execute(self) -> Outcome {
        let Some(written) = self.code else {
            let row = |(code, headline)| format!("{code:21} {headline}\n");
            Stream::Output.write(&explain::index().map(row).collect::<String>());
            return Ok(Status::Fine);
        };
        let code = written.trim().to_lowercase().replace('_', "-");
        let page = explain::page(&code).ok_or_else(|| unknown(&code))?;
        Stream::Output.write(&for_terminal(&page));
        Ok(Status::Fine)
    }
}

fn unknown(written: &str) -> Notice {
    let is_close = |code: &&str| code.contains(written) || strsim::osa_distance(code, written) <= 2;
    let help = match explain::index().map(|(code, _)| code).find(is_close) {
        Some(code) => format!("did you mean `{code}`?"),
        None => "`seam explain` lists the codes".to_owned(),
    };
    Notice::error(format!("there is no code `{written}`")).note("help", help)
}

/// Sets headings in bold and indents examples.
fn for_terminal(markdown: &str) -> String {
    let palette = Stream::Output.palette();
    let mut text = String::new();
    let mut in_example = false;
    for line in markdown.lines() {
        if line.starts_with("```") {
            in_example = !in_example;
            continue;
        }
        match line.strip_prefix("# ") {
            _ if in_example && !line.is_empty() => text += &format!("    {line}"),
            Some(heading) => text += &palette.paint(Style::new().bold(), heading),
            None => text += line,
        }
        text.push('\n');
    }
    text
}
