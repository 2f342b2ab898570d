//! The salsa database and its inputs.
//!
//! The inputs are items, not texts, and they carry no positions. So an edit changes only the items
//! that it touches, and moving an item changes nothing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database as _;
use seam_core::{Global, Name};
use seam_logic::{Limits, Memo, Solver};
use seam_syntax::{ItemSyntax, Language};

use crate::base::{Dialect, LastVerdicts, Matching};

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// The item with this [`Global::id`].
    fn item(&self, id: u32) -> Item;

    /// They never change, so reading them needs no tracking.
    fn limits(&self) -> &Limits;

    /// Notes that more of an item than its signature has been read for the sake of another.
    fn note_inspected(&self, item: Item);

    /// Notes that some module has a long chain of inferred types.
    fn note_long_chain(&self);

    fn note_verdicts(&self, item: Item, verdicts: LastVerdicts);

    /// They may be of any earlier text, so no query may read them.
    fn last_verdicts(&self, item: Item) -> Option<Arc<LastVerdicts>>;

    /// It unwinds once this snapshot's work is cancelled. Changes wait until it is dropped.
    fn solver(&self) -> Solver;

    /// Absent only while the prelude itself is being loaded.
    fn prelude(&self) -> Option<Module>;

    /// Loaded before the first item of a `.sage` file.
    fn sage_primitives(&self) -> Option<Module>;
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    /// Only ever grows, so reading it needs no tracking.
    pub(crate) items: Arc<Vec<Item>>,
    pub(crate) prelude: Option<Module>,
    limits: Arc<Limits>,
    notes: Arc<Notes>,
    solved: Arc<Memo>,
    pub(crate) sage_primitives: Option<Module>,
}

/// What queries have ever done. It allows shortcuts, and changes no final answer.
#[derive(Default)]
struct Notes {
    inspected: Mutex<FxHashSet<Item>>,
    has_long_chain: AtomicBool,
    verdicts: Mutex<FxHashMap<Item, Arc<LastVerdicts>>>,
}

impl Database {
    pub(crate) fn with_limits(limits: Limits) -> Database {
        Database { limits: Arc::new(limits), ..Database::default() }
    }

    /// An empty one that solves no formula again which this one has solved.
    pub(crate) fn for_copy(&self) -> Database {
        Database { solved: self.solved.clone(), ..Database::default() }
    }

    pub(crate) fn was_inspected(&self, item: Item) -> bool {
        self.notes.inspected.lock().map_or(true, |inspected| inspected.contains(&item))
    }

    pub(crate) fn has_long_chain(&self) -> bool {
        self.notes.has_long_chain.load(Ordering::Relaxed)
    }

    /// A database that reports the name of each query that it executes, and each validation.
    #[cfg(test)]
    pub(crate) fn observed(observe: impl Fn(String) + Send + Sync + 'static) -> Database {
        let storage = salsa::Storage::new(Some(Box::new(move |event| match event.kind {
            salsa::EventKind::WillExecute { database_key } => observe(format!("{database_key:?}")),
            salsa::EventKind::DidValidateMemoizedValue { .. } => observe("validated".into()),
            _ => {}
        })));
        Database { storage, ..Database::default() }
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn item(&self, id: u32) -> Item {
        self.items[id as usize]
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }

    fn note_inspected(&self, item: Item) {
        if !item.home(self).in_library
            && let Ok(mut inspected) = self.notes.inspected.lock()
        {
            inspected.insert(item);
        }
    }

    fn note_long_chain(&self) {
        self.notes.has_long_chain.store(true, Ordering::Relaxed);
    }

    fn note_verdicts(&self, item: Item, verdicts: LastVerdicts) {
        if let Ok(mut last) = self.notes.verdicts.lock() {
            last.insert(item, Arc::new(verdicts));
        }
    }

    fn last_verdicts(&self, item: Item) -> Option<Arc<LastVerdicts>> {
        self.notes.verdicts.lock().ok()?.get(&item).cloned()
    }

    fn solver(&self) -> Solver {
        let (copy, token) = (self.clone(), self.cancellation_token());
        Solver::new(self.solved.clone(), move || {
            // A copy hears of changes, but has a token of its own.
            if token.is_cancelled() {
                copy.cancellation_token().cancel();
            }
            copy.unwind_if_revision_cancelled();
        })
    }

    fn prelude(&self) -> Option<Module> {
        self.prelude
    }

    fn sage_primitives(&self) -> Option<Module> {
        self.sage_primitives
    }
}

#[salsa::input]
pub(crate) struct Module {
    #[returns(copy)]
    pub(crate) file: crate::base::FileId,
    /// Such as `std/list.seam`. Absent outside the library.
    #[returns(copy)]
    pub(crate) library_path: Option<Name>,
    #[returns(deref)]
    pub(crate) items: Vec<Item>,
    /// What each `import` item leads to.
    #[returns(deref)]
    pub(crate) imports: Vec<Import>,
    #[returns(copy)]
    pub(crate) matching: Matching,
    #[returns(deref)]
    pub(crate) counterexamples: Vec<crate::base::Counterexample>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) item: Item,
    /// The module, or why there is none. An import that is part of a cycle leads nowhere.
    pub(crate) target: Result<Module, String>,
}

#[salsa::input]
pub(crate) struct Item {
    #[returns(copy)]
    pub(crate) home: Home,
    #[returns(ref)]
    pub(crate) outline: Outline,
    #[returns(ref)]
    pub(crate) syntax: ItemSyntax,
}

/// What never changes about an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Home {
    pub(crate) id: u32,
    pub(crate) module: Module,
    pub(crate) file: crate::base::FileId,
    pub(crate) language: Language,
    pub(crate) in_library: bool,
}

/// The names that an item brings into its module. Most edits leave it as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outline {
    Definition(Name),
    Data {
        name: Name,
        open: bool,
        ctors: Vec<Name>,
    },
    Extension {
        data: Name,
        ctors: Vec<Name>,
    },
    Import {
        path: Vec<Name>,
        names: Vec<Name>,
    },
    Expression,
    /// Sage's `assume`, or else `assumenot`.
    Assumption {
        holds: bool,
    },
    /// An item too broken to have a name.
    Nameless,
}

impl Outline {
    pub(crate) fn name(&self) -> Option<Name> {
        match self {
            Outline::Definition(name) | Outline::Data { name, .. } => Some(*name),
            _ => None,
        }
    }

    pub(crate) fn ctors(&self) -> &[Name] {
        match self {
            Outline::Data { ctors, .. } | Outline::Extension { ctors, .. } => ctors,
            _ => &[],
        }
    }
}

impl Item {
    pub(crate) fn is_sage(self, db: &dyn Db) -> bool {
        self.home(db).language == Language::Sage
    }

    pub(crate) fn dialect(self, db: &dyn Db) -> Dialect {
        Dialect::of(self.home(db).language)
    }

    pub(crate) fn global(self, db: &dyn Db) -> Global {
        Global { id: self.home(db).id, name: self.outline(db).name().unwrap_or_default() }
    }
}
