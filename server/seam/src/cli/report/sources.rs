//! The text and the name behind each location of the analysis.

use std::cell::{LazyCell, RefCell};
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use seam_analysis::{Analysis, Diagnostic, FileId, Location};
use seam_syntax::{TextRange, TextSize};

use super::{FileReport, Notice, bindings};
use crate::files;
use crate::lines::{LineIndex, Position, Unit};

pub(crate) struct Source {
    pub(crate) name: String,
    /// Most files have nothing to report, and never need it.
    pub(crate) lines: LazyCell<LineIndex, Box<dyn FnOnce() -> LineIndex>>,
}

impl Source {
    pub(crate) fn new(name: String, text: Arc<str>) -> Rc<Source> {
        Rc::new(Source { name, lines: LazyCell::new(Box::new(|| LineIndex::new(text))) })
    }

    pub(crate) fn position(&self, offset: TextSize) -> Position {
        self.lines.position(offset, Unit::Character)
    }
}

#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) source: Rc<Source>,
    pub(crate) range: TextRange,
}

pub(crate) struct Sources {
    pub(crate) analysis: Analysis,
    /// How the user spelt the files that they named.
    names: HashMap<FileId, String>,
    /// Whoever names files by absolute paths is answered in them.
    is_absolute: bool,
    indexed: RefCell<HashMap<FileId, Rc<Source>>>,
}

impl Sources {
    pub(crate) fn new(analysis: Analysis, names: HashMap<FileId, String>) -> Sources {
        let is_absolute = names.values().all(|name| Path::new(name).is_absolute());
        Sources { analysis, names, is_absolute, indexed: RefCell::default() }
    }

    pub(crate) fn source(&self, id: FileId) -> Rc<Source> {
        let index = || {
            let file = self.analysis.file(id);
            let name = match self.names.get(&id) {
                Some(name) => name.clone(),
                None if file.in_library() => format!("<library>/{}", file.path().display()),
                None if self.is_absolute => file.path().display().to_string(),
                None => files::shown(file.path()),
            };
            Source::new(name, file.text().clone())
        };
        self.indexed.borrow_mut().entry(id).or_insert_with(index).clone()
    }

    pub(crate) fn span(&self, location: Location) -> Span {
        Span { source: self.source(location.file), range: location.range }
    }

    pub(crate) fn report(&self, file: FileId, is_named: bool) -> FileReport {
        let diagnostics = self.analysis.diagnostics(file).into_iter();
        let notices = diagnostics.map(|diagnostic| self.notice(file, diagnostic)).collect();
        FileReport { file: Some(file), source: self.source(file), is_named, notices }
    }

    pub(crate) fn notice(&self, file: FileId, diagnostic: Diagnostic) -> Notice {
        let is_recorded = diagnostic.counterexample.is_some();
        let Diagnostic { code, range, message, help, related, witness, .. } = diagnostic;
        let label = (!witness.is_empty()).then(|| format!("fails for {}", bindings(&witness)));
        let mut notice = Notice::new(code.severity(), message)
            .code(code.name())
            .at(Some(self.span(Location { file, range })), label);
        for (location, text) in related {
            notice = notice.related(Some(self.span(location)), text);
        }
        notice.0.notes.extend(help.map(|help| ("help", help)));
        notice.0.witness = witness;
        notice.0.is_recorded = is_recorded;
        notice
    }
}
