//! `seam core`

use std::path::PathBuf;

use seam_analysis::{Analysis, CastForm, Explicit, FileId, Host, SourceFile};
use seam_core::{CastStyle, Node, Printer, Program, Rewrite, Term, Verdict, grow};
use seam_report::{Notice, Source, Span};
use seam_syntax::{Language, SyntaxKind};

use crate::cli::console::Stream;
use crate::cli::options::{Format, MatchingOption};
use crate::cli::workspace::Workspace;
use crate::cli::{Outcome, Status, layout};
use crate::files::DiskLoader;

/// A term is cut short after this many bytes. Only a type that keeps doubling gets so long.
const MAX_TERM: usize = 64 << 20;

#[derive(clap::Args)]
pub(crate) struct Core {
    /// The program, or - for standard input
    file: PathBuf,
    /// How casts are written
    #[arg(long, value_enum)]
    form: Form,
    #[command(flatten)]
    matching: MatchingOption,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// The cast calculus, with casts as M⟨A ⇒ B⟩
    Casts,
    /// Seam, with each cast written as an annotation
    Annotations,
    /// Seam, with each cast built from box, unbox and plain functions
    Boxes,
}

impl Core {
    pub(super) fn execute(self) -> Outcome {
        let workspace = Workspace::check_one(&self.file, self.matching.matching)?;
        let Some(file) = workspace.runnable(Format::Human) else { return Ok(Status::StaticErrors) };
        let analysis = &workspace.sources.analysis;
        Stream::Output.write(&match self.form {
            Form::Casts => cast_calculus(analysis, file),
            Form::Annotations => self.written_out(analysis.file(file), CastForm::Annotations)?,
            Form::Boxes => self.written_out(analysis.file(file), CastForm::Boxes)?,
        });
        Ok(Status::Fine)
    }

    /// The source with its casts in it. Warns of each cast that cannot be written.
    fn written_out(&self, source: &SourceFile, form: CastForm) -> Result<String, Notice> {
        if source.parse().language() != Language::Seam {
            return Err(Notice::error("this form is Seam text, which a `.sage` file is not")
                .note("help", "`--form casts` shows its casts"));
        }
        let mut host = Host::new(DiskLoader { matching: self.matching.matching });
        let file = host.open(source.path(), Language::Seam, source.text().clone());
        let Explicit { text, implicit } = host.write_casts(file, form);
        // A warning points into the text as it is now.
        let text = if implicit.is_empty() { layout::seam_text(&text).into() } else { text };
        let printed = Source::new("<output>".into(), text.clone());
        for (range, obstacle) in implicit {
            let warning = Notice::warning(format!("this cast stays implicit: {obstacle}"));
            Stream::Error.show(&warning.at(Some(Span { source: printed.clone(), range }), None));
        }
        Ok(if text.ends_with('\n') { text.to_string() } else { format!("{text}\n") })
    }
}

/// Items other than definitions and expressions stay as they are written.
fn cast_calculus(analysis: &Analysis, file: FileId) -> String {
    let source = analysis.file(file);
    let program = analysis.program(file);
    let print = |term: &Term| {
        let term = RunningCasts(&program).term(term);
        Printer::new().casts(CastStyle::Calculus).limit(MAX_TERM).print(&term)
    };
    let mut evaluated = program.main.iter().map(|item| (item.name, &program.definitions[item]));
    let mut text = String::new();
    let mut follows_tall = false;
    for item in source.parse().items() {
        let is_evaluated = matches!(item.syntax.kind(), SyntaxKind::LetItem | SyntaxKind::ExprItem);
        let definition = if is_evaluated { evaluated.next() } else { None };
        let laid_out = match definition {
            Some((_, definition)) if definition.is_expression => {
                layout::calculus(&print(&definition.body))
            }
            Some((name, definition)) => {
                let ty = Printer::new().limit(MAX_TERM).print(&definition.ty);
                layout::calculus(&format!("let {name} : {ty} = {}", print(&definition.body)))
            }
            None => layout::seam_text(&source.text()[item.range()]),
        };
        let is_tall = laid_out.contains('\n');
        if !text.is_empty() && (is_tall || follows_tall) {
            text.push('\n');
        }
        text.extend([&laid_out, "\n"]);
        follows_tall = is_tall;
    }
    text
}

/// Drops the casts that do not run: the proved and the hidden ones.
struct RunningCasts<'a>(&'a Program);

impl Rewrite for RunningCasts<'_> {
    fn term(&mut self, term: &Term) -> Term {
        grow(|| match term.node() {
            _ if term.size() as usize > MAX_TERM => term.clone(),
            Node::Cast { value, from, to, site } => match self.0.casts.get(site) {
                None | Some(Verdict::Proved) => self.term(value),
                Some(_) => {
                    let from = from.clone();
                    let to = to.clone();
                    Term::new(Node::Cast { value: self.term(value), from, to, site: *site })
                }
            },
            node => Term::new(node.rewrite(self)),
        })
    }
}
