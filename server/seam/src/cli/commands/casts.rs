//! `seam casts`

use std::cmp::Reverse;
use std::path::PathBuf;

use clap::builder::styling::AnsiColor;
use seam_analysis::{Analysis, CastInfo, FileId};
use seam_core::Verdict;
use seam_syntax::{Parse, SyntaxKind, TextRange, TextSize};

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
        workspace.notices().filter(|it| it.is_error()).for_each(|error| Stream::Error.show(error));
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
    let source = analysis.file(file);
    let mut casts = analysis.casts(file, Some(range));
    casts.retain(|cast| {
        let is_wanted = with_proved || cast.verdict != Verdict::Proved;
        is_wanted && !cast.explicit && range.contains_range(cast.range)
    });
    // At one offset, hints close from the inside out, and then open from the outside in.
    let mut hints = Vec::new();
    for same_site in casts.chunk_by(|a, b| a.range == b.range) {
        let site = same_site[0].range;
        let (labels, colours): (Vec<_>, Vec<_>) = same_site.iter().map(label).unzip();
        let paint = |text: &str| palette.paint(colours[colours.len() - 1].on_default(), text);
        let labels = labels.join(" ");
        match closed_extent(source.parse(), site) {
            Some(extent) => hints.push((extent.end(), None, paint(&format!(" {labels}")))),
            None => {
                hints.push((site.start(), Some(Reverse(site.len())), paint("(")));
                hints.push((site.end(), None, paint(&format!(") {labels}"))));
            }
        }
    }
    hints.sort_by_key(|(offset, opening, _)| (*offset, *opening));

    let (mut shown, mut done) = (String::new(), range.start());
    for (offset, _, hint) in hints {
        shown.extend([&source.text()[TextRange::new(done, offset)], &hint]);
        done = offset;
    }
    shown += &source.text()[TextRange::new(done, range.end())];
    if !shown.is_empty() && !shown.ends_with(['\n', '\r']) {
        shown.push('\n');
    }
    shown
}

fn label(cast: &CastInfo) -> (String, AnsiColor) {
    let (from, to) = cast.types();
    match cast.verdict {
        Verdict::Checked(_) => (format!("⟨{from} ⇒ {to}⟩"), AnsiColor::Yellow),
        Verdict::Safe => (format!("⟨↑{to}⟩"), AnsiColor::Cyan),
        Verdict::Proved => (format!("⟨✓ {to}⟩"), AnsiColor::Green),
    }
}

/// The site with its parentheses, or alone if it is an atom. Otherwise its extent does not show.
fn closed_extent(parse: &Parse, site: TextRange) -> Option<TextRange> {
    use SyntaxKind::*;
    let item = parse.item(parse.index_at(site.end()))?;
    let relative = site.checked_sub(item.start)?;
    let tree = item.syntax.tree();
    let root = seam_syntax::ast::AstNode::syntax(&tree);
    let covering =
        root.text_range().contains_range(relative).then(|| root.covering_element(relative))?;
    let node = covering.ancestors().next().filter(|node| node.text_range() == relative)?;
    if let Some(parentheses) = node.parent().filter(|parent| parent.kind() == ParenExpr) {
        return Some(parentheses.text_range() + item.start);
    }
    let is_atom = matches!(
        node.kind(),
        Name | NameRef
            | Literal
            | UnknownType
            | ParenExpr
            | TupleExpr
            | ListExpr
            | RecordExpr
            | RefinementExpr
            | MatchExpr
    );
    is_atom.then_some(site)
}
