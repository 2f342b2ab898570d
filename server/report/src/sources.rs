//! The text and the name behind each location of the analysis.

use std::cell::{LazyCell, RefCell};
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use seam_analysis::{Analysis, FileId, Location};
use seam_syntax::{TextRange, TextSize};

use crate::lines::{LineIndex, Position, Unit};

pub struct Source {
    pub name: String,
    /// Most files have nothing to report, and never need it.
    pub(crate) lines: LazyCell<LineIndex, Box<dyn FnOnce() -> LineIndex>>,
}

impl Source {
    pub fn new(name: String, text: Arc<str>) -> Rc<Source> {
        Rc::new(Source { name, lines: LazyCell::new(Box::new(|| LineIndex::new(text))) })
    }

    pub fn position(&self, offset: TextSize) -> Position {
        self.lines.position(offset, Unit::Character)
    }
}

#[derive(Clone)]
pub struct Span {
    pub source: Rc<Source>,
    pub range: TextRange,
}

pub struct Sources {
    pub analysis: Analysis,
    /// How the user spelt the files that they named.
    names: HashMap<FileId, String>,
    /// Whoever names files by absolute paths is answered in them.
    is_absolute: bool,
    /// The name of any other file.
    shown: fn(&Path) -> String,
    indexed: RefCell<HashMap<FileId, Rc<Source>>>,
}

impl Sources {
    pub fn new(
        analysis: Analysis,
        names: HashMap<FileId, String>,
        shown: fn(&Path) -> String,
    ) -> Sources {
        let is_absolute = names.values().all(|name| Path::new(name).is_absolute());
        Sources { analysis, names, is_absolute, shown, indexed: RefCell::default() }
    }

    pub fn source(&self, id: FileId) -> Rc<Source> {
        let index = || {
            let file = self.analysis.file(id);
            let name = match self.names.get(&id) {
                Some(name) => name.clone(),
                None if file.in_library() => format!("<library>/{}", file.path().display()),
                None if self.is_absolute => file.path().display().to_string(),
                None => (self.shown)(file.path()),
            };
            Source::new(name, file.text().clone())
        };
        self.indexed.borrow_mut().entry(id).or_insert_with(index).clone()
    }

    pub fn span(&self, location: Location) -> Span {
        Span { source: self.source(location.file), range: location.range }
    }
}
