//! The files at one moment, and positions in them. The layers above add their questions to it.

mod cache;
mod file;

use std::borrow::Cow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashSet;
use seam_core::{Global, Site};
use seam_syntax::{ParsedItem, TextRange};

pub(crate) use self::cache::{DiagnosticsCache, Interface, LocalEdits};
pub(crate) use self::file::Origin;
pub use self::file::{Project, SourceFile};
use crate::base::{Database, Db, FileId, Item, Location, Place, Verified};
use crate::front::hir::{ExprId, ItemKind};
use crate::front::order::order;
use crate::front::{Source, lower};
use crate::queries::{checked, signature, verified};
use crate::verify::provisional;

/// Salsa revalidates a chain of queries by plain recursion, so questions start with this much room.
const STACK: usize = 256 << 20;

/// The host changed while a question was being answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Runs questions to a snapshot whose host may change meanwhile.
pub fn cancellable<T>(questions: impl FnOnce() -> T) -> Result<T, Cancelled> {
    salsa::Cancelled::catch(AssertUnwindSafe(questions)).map_err(|_| Cancelled)
}

/// The files at one moment. Once the host changes, its methods unwind: see [`cancellable`].
#[derive(Clone)]
pub struct Analysis {
    pub(crate) db: Database,
    pub(crate) files: Arc<Vec<Arc<SourceFile>>>,
    pub(crate) local_edits: LocalEdits,
    pub(crate) is_provisional: bool,
}

impl Analysis {
    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    /// Makes this snapshot wait for no proof. Its diagnostics and casts then have the verdicts that
    /// were found last, perhaps for an earlier text, and a new check that needs a proof is left
    /// out. [`Self::prove`] brings them up to date.
    pub fn provisional(self) -> Analysis {
        Analysis { is_provisional: true, ..self }
    }

    /// A function that makes the question under way on this snapshot, and no other, unwind.
    pub fn canceller(&self) -> impl Fn() + Send + use<> {
        let token = salsa::Database::cancellation_token(&self.db);
        move || token.cancel()
    }

    /// Every file that exists, those of the library included.
    pub fn files(&self) -> impl Iterator<Item = FileId> {
        (0..self.files.len() as u32).map(FileId).filter(|file| self.file(*file).exists())
    }

    /// The file and all that it imports, directly or not, each after its own imports.
    pub fn dependencies(&self, file: FileId) -> Vec<FileId> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::from_iter([file]);
        let mut path = vec![(file, self.file(file).imports.iter())];
        while let Some((current, imports)) = path.last_mut() {
            match imports.find(|import| seen.insert(**import)) {
                Some(&import) => path.push((import, self.file(import).imports.iter())),
                None => {
                    found.push(*current);
                    path.pop();
                }
            }
        }
        found
    }

    /// The files and all that import one of them, directly or not, in the order of [`Self::files`].
    pub fn dependents(&self, files: &[FileId]) -> Vec<FileId> {
        let mut importers = vec![Vec::new(); self.files.len()];
        for file in self.files() {
            self.file(file).imports.iter().for_each(|it| importers[it.0 as usize].push(file));
        }
        let mut found = FxHashSet::default();
        let mut pending = files.to_vec();
        while let Some(file) = pending.pop() {
            if found.insert(file) {
                pending.append(&mut importers[file.0 as usize]);
            }
        }
        self.files().filter(|file| found.contains(file)).collect()
    }

    /// Where the expression at `site` stands.
    pub fn locate(&self, site: Site) -> Option<Location> {
        self.place(Place::Expr(site))
    }

    /// Where the name of a definition stands.
    pub fn locate_definition(&self, global: Global) -> Option<Location> {
        self.place(Place::Name(global))
    }

    /// Every question about the types in a file goes through here.
    pub(crate) fn ask<T>(&self, file: FileId, question: impl FnOnce(&dyn Db) -> T) -> T {
        let db = &self.db;
        with_room(|| {
            for file in self.dependencies(file).into_iter().map(|file| self.file(file)) {
                if !file.is_ordered.swap(true, Ordering::Relaxed) || db.has_long_chain() {
                    order(db, file.module).deep.iter().for_each(|item| _ = signature(db, *item));
                }
            }
            question(db)
        })
    }

    /// Whether this snapshot gives provisional verdicts on the item.
    pub(crate) fn skips_proofs(&self, db: &dyn Db, item: Item) -> bool {
        self.is_provisional && !checked(db, item).is_plain
    }

    pub(crate) fn verdicts<'db>(&self, db: &'db dyn Db, item: Item) -> Cow<'db, Verified> {
        if self.skips_proofs(db, item) {
            Cow::Owned(provisional(db, Source::of(db, item), checked(db, item)))
        } else {
            Cow::Borrowed(verified(db, item))
        }
    }

    /// The items that touch `range`, or else all.
    pub(crate) fn items(
        &self,
        file: FileId,
        range: Option<TextRange>,
    ) -> Box<dyn Iterator<Item = (Item, ParsedItem<'_>)> + '_> {
        let SourceFile { items, parse, .. } = self.file(file);
        let Some(range) = range else { return Box::new(items.iter().copied().zip(parse.items())) };
        let onward = (parse.index_at(range.start())..)
            .map_while(|index| Some((*items.get(index)?, parse.item(index)?)));
        Box::new(onward.take_while(move |(_, parsed)| parsed.start <= range.end()))
    }

    pub(crate) fn place(&self, place: Place) -> Option<Location> {
        let id = match place {
            Place::Expr(site) => site.item,
            Place::Name(global) | Place::Parameter(global, _) => global.id,
            Place::Result(global) | Place::Field(global, ..) => global.id,
        };
        let item = *self.db.items.get(id as usize)?;
        let lowered = lower(&self.db, item);
        let expr = match (place, &lowered.kind) {
            (Place::Name(_), _) => None,
            (Place::Expr(site), _) => Some(ExprId(site.node)),
            (Place::Result(_), ItemKind::Definition(function)) => Some(function.result?),
            (Place::Parameter(_, index), ItemKind::Definition(function)) => {
                Some(function.params.get(index)?.ty?)
            }
            (Place::Parameter(_, index), ItemKind::Data { params, .. }) => {
                Some(params.get(index)?.ty?)
            }
            (
                Place::Field(_, name, index),
                ItemKind::Data { ctors, .. } | ItemKind::Extension { ctors, .. },
            ) => Some(ctors.iter().find(|ctor| ctor.name == name)?.fields.get(index)?.1),
            _ => return None,
        };
        let range = match expr {
            Some(expr) => *lowered.ranges.get(expr.0 as usize)?,
            None => lowered.name_range,
        };
        let file = item.home(&self.db).file;
        Some(Location { file, range: range + self.file(file).start_of(item)? })
    }
}

pub(crate) fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 2, STACK, work)
}
