//! The definitions so far. They form one file, to which each entry is added on trial.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;

use seam_analysis::{FileId, Host, Matching};
use seam_core::Printer;
use seam_report::{Notice, Sources, printable};
use seam_runtime::{Options, World};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{Language, Parse, TextRange, TextSize};

use crate::cli::commands::casts::with_casts;
use crate::cli::console::Stream;
use crate::cli::world::Process;
use crate::files::{self, DiskLoader, RunLoader};

pub(super) const NAME: &str = "<repl>";

pub(super) struct Session {
    host: Host,
    path: PathBuf,
    machine: seam_runtime::Session,
    kept: Vec<Item>,
    /// The counterexamples in imported files that have been warned of, by ID.
    warned: HashSet<String>,
}

#[derive(Clone)]
struct Item {
    /// A later item with the same key replaces this one.
    key: String,
    text: String,
}

/// The earlier items and an entry, checked together with no errors.
struct Trial {
    sources: Sources,
    file: FileId,
    entry: TextRange,
    /// What the session keeps if it accepts the entry.
    items: Vec<Item>,
}

impl Session {
    pub(super) fn new(path: PathBuf, matching: Option<Matching>, options: Options) -> Session {
        let semantics = Some(options.semantics);
        let host = Host::new(RunLoader { disk: DiskLoader { matching }, semantics });
        let machine = seam_runtime::Session::new(options);
        Session { host, path, machine, kept: Vec::new(), warned: HashSet::new() }
    }

    pub(super) fn enter(&mut self, entry: &str) {
        let Some(trial) = self.try_out(entry) else { return };
        let analysis = &trial.sources.analysis;
        let mut world = Prompt(Process { output: io::stdout(), args: Vec::new() });
        if let Err(error) = self.machine.run_traced(&analysis.program(trial.file), &mut world) {
            return Stream::Error.show(&trial.sources.traced_error(&error));
        }
        for definition in analysis.definitions(trial.file) {
            if trial.entry.contains_range(definition.range) {
                let ty = printable(&Printer::new().print(&definition.ty));
                Stream::Output.write(&format!("{} : {ty}\n", definition.name));
            }
        }
        self.kept = trial.items;
    }

    pub(super) fn show_type(&mut self, entry: &str) {
        let Some(trial) = self.try_out(entry) else { return };
        match trial.sources.analysis.last_type(trial.file) {
            Some(ty) => Stream::Output.write(&(printable(&Printer::new().print(&ty)) + "\n")),
            None => Stream::Error.show(&Notice::error("`:type` needs an expression")),
        }
    }

    pub(super) fn show_casts(&mut self, entry: &str) {
        let Some(Trial { sources, file, entry, .. }) = self.try_out(entry) else { return };
        let range = if entry.is_empty() { TextRange::up_to(entry.end()) } else { entry };
        let palette = Stream::Output.palette();
        Stream::Output.write(&with_casts(&sources.analysis, file, range, false, palette));
    }

    /// Shows the errors, and the entry's own warnings.
    fn try_out(&mut self, entry: &str) -> Option<Trial> {
        let new = lasting_items(entry);
        let mut items = self.kept.clone();
        items.retain(|old| new.iter().all(|new| new.key != old.key));
        let earlier: String = items.iter().flat_map(|item| [&item.text, "\n"]).collect();
        let range = TextRange::at(TextSize::of(&earlier), TextSize::of(entry));
        items.extend(new);

        // An imported file may have been changed meanwhile.
        self.host.reload(self.path.ancestors().last()?);
        let file = self.host.open(&self.path, Language::Seam, (earlier + entry).into());
        let sources = Sources::new(
            self.host.snapshot(),
            HashMap::from([(file, NAME.to_owned())]),
            files::shown,
        );
        let analysis = &sources.analysis;
        let mut is_sound = true;
        for part in analysis.dependencies(file) {
            if analysis.file(part).in_library() {
                continue;
            }
            for diagnostic in analysis.diagnostics(part) {
                let is_own = part == file && range.contains_range(diagnostic.range);
                if let Some(id) = diagnostic.counterexample.clone() {
                    if is_own || part != file && self.warned.insert(id) {
                        let mut notice = sources.notice(part, diagnostic);
                        notice.soften_if_recorded();
                        Stream::Error.show(&notice);
                    }
                    continue;
                }
                let is_error = diagnostic.is_error();
                // An import or a definition is usually entered before its use.
                if is_error || is_own && diagnostic.code != seam_analysis::Code::Unused {
                    let mut notice = sources.notice(part, diagnostic);
                    if part == file && !is_own {
                        let note = "the entry is dropped, since it breaks this earlier one";
                        notice = notice.note("note", note);
                    }
                    Stream::Error.show(&notice);
                }
                is_sound &= !is_error;
            }
        }
        is_sound.then_some(Trial { sources, file, entry: range, items })
    }
}

/// All items but the bare expressions.
fn lasting_items(entry: &str) -> Vec<Item> {
    let parse = Parse::new(entry, Language::Seam);
    let lasting = parse.items().filter_map(|item| {
        let text = entry[item.range()].to_owned();
        let name = match item.syntax.tree() {
            ast::Item::Expr(_) => return None,
            ast::Item::Let(item) => item.name(),
            ast::Item::Data(item) => item.name(),
            _ => None,
        };
        let key = name.map_or(text.clone(), |name| name.syntax().to_string());
        Some(Item { key, text })
    });
    lasting.collect()
}

/// The process, less its standard input, which belongs to the prompt.
struct Prompt(Process<io::Stdout>);

impl World for Prompt {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.write(text)
    }

    fn stdin(&mut self) -> io::Result<String> {
        Err(io::Error::other("the prompt is using it"))
    }

    fn args(&mut self) -> Vec<String> {
        self.0.args()
    }

    fn read_file(&mut self, path: &str) -> io::Result<String> {
        self.0.read_file(path)
    }
}
