//! One file: its text, its parse, and the inputs that stand for its items.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use seam_syntax::{Parse, TextSize};

use super::DiagnosticsCache;
use crate::base::{FileId, Item, Matching, Module};

/// The settings that apply to a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Project {
    /// Where the file's imports are looked for.
    pub root: PathBuf,
    pub matching: Matching,
    /// What runs have found. If several refute one obligation, the first is shown.
    pub counterexamples: Vec<crate::base::Counterexample>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Library,
    Loader,
    /// The text was given to the host, and counts instead of what the loader has.
    Opened,
    /// Why the loader has no text for it.
    Missing(String),
}

/// A file at one moment.
#[derive(Clone)]
pub struct SourceFile {
    pub(crate) path: Arc<Path>,
    pub(crate) origin: Origin,
    pub(crate) project: Arc<Project>,
    pub(crate) text: Arc<str>,
    pub(crate) parse: Parse,
    pub(crate) module: Module,
    /// One for each item of `parse`.
    pub(crate) items: Arc<[Item]>,
    pub(crate) imports: Arc<[FileId]>,
    pub(crate) indices: Arc<OnceLock<FxHashMap<Item, usize>>>,
    /// Whether these items have been searched for long chains of inferred types.
    pub(crate) is_ordered: Arc<AtomicBool>,
    pub(crate) cache: Arc<Mutex<Option<Arc<DiagnosticsCache>>>>,
}

impl SourceFile {
    /// For a library file this is relative, such as `std/list.seam`.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn parse(&self) -> &Parse {
        &self.parse
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn in_library(&self) -> bool {
        self.origin == Origin::Library
    }

    /// False for a file that is only named by an import, or that has been deleted.
    pub fn exists(&self) -> bool {
        !matches!(self.origin, Origin::Missing(_))
    }

    pub(crate) fn index_of(&self, item: Item) -> Option<usize> {
        let indices = self.indices.get_or_init(|| self.items.iter().copied().zip(0..).collect());
        indices.get(&item).copied()
    }

    pub(crate) fn start_of(&self, item: Item) -> Option<TextSize> {
        Some(self.parse.item(self.index_of(item)?)?.start)
    }
}
