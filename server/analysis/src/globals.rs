//! The queries by which one item learns of another.
//!
//! Checking an item may evaluate another item, whose own checking may evaluate the first. So each
//! such look within a module goes one *depth* down, to a separate run of the same query, and at
//! the bottom definitions are opaque. No query can meet itself, and no answer depends on which
//! item was asked for first. Imports have no cycles, so a look into another module is at depth 0.
//!
//! A check that has met the bottom is *approximate*: it knew less than the item's own check does.
//! Nobody reports its errors, so they must not reach another item as if they had been reported.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{DataDecl, Definitions, Global, Node, Origin, Prim, Site, Term, grow};

use crate::check::{self, Checked};
use crate::db::{Db, Item, Module};
use crate::diagnostic::Finding;
use crate::limits::Limits;
use crate::lower::lower;
use crate::order::{comes_before, is_circular};
use crate::{hybrid, prove, scope};

/// How much of the other items a check could see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sight {
    Whole,
    /// It lacked the type of a definition or the fields of some data, which casts make up for.
    Approximate,
    /// It lacked the body of a definition, so it may have inferred other implicit arguments.
    Partial,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) ty: Term,
    /// The number of parameters in the header, implicit ones included.
    pub(crate) arity: usize,
    /// Whether the result type is omitted.
    pub(crate) is_inferred: bool,
    /// The primitive that a full call stands for.
    pub(crate) primitive: Option<Prim>,
    sight: Sight,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Body {
    term: Term,
    data: Option<Arc<DataDecl>>,
    has_error: bool,
    sight: Sight,
}

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn checked(db: &dyn Db, item: Item) -> Checked {
    check::item(db, item, 0).lightened()
}

#[salsa::tracked(returns(ref), no_eq)]
fn checked_below(db: &dyn Db, item: Item, depth: u8) -> Checked {
    check::item(db, item, depth).lightened()
}

fn checked_at(db: &dyn Db, item: Item, depth: u8) -> &Checked {
    if depth == 0 { checked(db, item) } else { checked_below(db, item, depth) }
}

#[salsa::tracked(returns(ref))]
pub(crate) fn signature(db: &dyn Db, item: Item) -> Signature {
    find_signature(db, item, 0)
}

#[salsa::tracked(returns(ref))]
fn signature_below(db: &dyn Db, item: Item, depth: u8) -> Signature {
    find_signature(db, item, depth)
}

fn find_signature(db: &dyn Db, item: Item, depth: u8) -> Signature {
    let circular = is_circular(db, item);
    let is_inferred = lower(db, item).is_inferred();
    let (ty, sight) = if is_inferred && !circular {
        let checked = checked_at(db, item, depth);
        (checked.ty.clone(), checked.sight)
    } else {
        check::header(db, item, depth + u8::from(circular))
    };
    let (arity, primitive) = (check::arity(lower(db, item)), check::primitive(db, item));
    Signature { ty, arity, is_inferred, primitive, sight }
}

/// Shields those who unfold an item from edits that only move its parts.
#[salsa::tracked(returns(ref))]
fn body(db: &dyn Db, item: Item, depth: u8) -> Body {
    let checked = checked_at(db, item, depth);
    let ctors = checked.data.iter().flat_map(|data| &data.ctors);
    let has_error = checked.term.has_error()
        || ctors.flat_map(|decl| &decl.fields).any(|field| field.ty.has_error())
        || checked.findings.iter().any(Finding::is_error)
        || !item.syntax(db).errors().is_empty();
    // No proof looks inside a definition with an error, and what it computes causes no more errors.
    let is_hidden = has_error && checked.data.is_none();
    let term = if is_hidden { Term::error() } else { checked.term.clone() };
    Body { term, data: checked.data.clone(), has_error, sight: checked.sight }
}

/// A definition that is named at the bottom, where its type cannot be had. It is cast from its
/// real type once the program is put together, and until then nothing is known of it.
pub(crate) fn untyped_mention(global: Global, site: Site) -> Term {
    let unknown = Term::unknown(Origin::Recursion(global.name));
    Term::cast(Term::global(global), unknown.clone(), unknown, site)
}

pub(crate) fn as_untyped_mention(term: &Term) -> Option<(Global, Site)> {
    let Node::Cast { value, from, to, site } = term.node() else { return None };
    let is_mark = |ty: &Term| matches!(ty.node(), Node::Unknown(Origin::Recursion(_)));
    match value.node() {
        Node::Global(global) if is_mark(from) && is_mark(to) => Some((*global, *site)),
        _ => None,
    }
}

#[derive(Clone, Copy)]
enum Stage {
    Typing {
        depth: u8,
    },
    /// Nothing that is typed waits for a proof in its module, so all of it can be seen at depth 0.
    Proving {
        depth: u8,
    },
}

/// The other items, as seen from one query.
pub(crate) struct Globals<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) limits: &'db Limits,
    module: Module,
    stage: Stage,
    /// The item whose type waits for this check.
    waiting: Option<Item>,
    bodies: RefCell<FxHashMap<Global, Option<&'db Body>>>,
    total: RefCell<FxHashMap<Global, bool>>,
    sight: Cell<Sight>,
    /// Set whenever the body of a definition with an error is asked for.
    pub(crate) has_met_error: Cell<bool>,
    /// A type that a definition is supposed to have, for a proof by induction that it has.
    supposed: Option<(Global, Term)>,
}

impl<'db> Globals<'db> {
    pub(crate) fn for_typing(db: &'db dyn Db, module: Module, depth: u8) -> Self {
        Self::new(db, module, Stage::Typing { depth })
    }

    pub(crate) fn for_proving(db: &'db dyn Db, module: Module, depth: u8) -> Self {
        Self::new(db, module, Stage::Proving { depth })
    }

    fn new(db: &'db dyn Db, module: Module, stage: Stage) -> Self {
        Globals {
            db,
            limits: db.limits(),
            module,
            stage,
            waiting: None,
            bodies: RefCell::default(),
            total: RefCell::default(),
            sight: Cell::new(Sight::Whole),
            has_met_error: Cell::new(false),
            supposed: None,
        }
    }

    /// Says that this check finds the type of `item`.
    pub(crate) fn note_waiting(&mut self, item: Item) {
        self.waiting = Some(item);
    }

    pub(crate) fn supposing(self, global: Global, ty: Term) -> Self {
        Globals { supposed: Some((global, ty)), ..self }
    }

    pub(crate) fn supposed(&self, global: Global) -> Option<Term> {
        self.supposed.as_ref().filter(|(own, _)| *own == global).map(|(_, ty)| ty.clone())
    }

    /// Whether any answer so far has met the bottom.
    pub(crate) fn is_approximate(&self) -> bool {
        self.sight() != Sight::Whole
    }

    pub(crate) fn sight(&self) -> Sight {
        self.sight.get()
    }

    /// Whether this check is made for the sake of another, and knows less than the item's own.
    pub(crate) fn is_stand_in(&self) -> bool {
        matches!(self.stage, Stage::Typing { depth: 1.. }) && self.is_approximate()
    }

    fn note_sight(&self, sight: Sight) {
        self.sight.set(self.sight().max(sight));
    }

    fn is_foreign(&self, item: Item) -> bool {
        item.home(self.db).module != self.module
    }

    /// The depth at which to type `item`, if that is `down` from here.
    fn depth(&self, item: Item, down: u8) -> Option<u8> {
        match self.stage {
            Stage::Typing { depth } if !self.is_foreign(item) => {
                Some(depth + down).filter(|depth| *depth <= self.limits.depth)
            }
            _ => Some(0),
        }
    }

    /// The depth at which to ask for the verdicts of `item`.
    pub(crate) fn proof_depth(&self, item: Item) -> Option<u8> {
        match self.stage {
            _ if self.is_foreign(item) => Some(0),
            Stage::Proving { depth } if depth < self.limits.proof_depth => Some(depth + 1),
            _ => None,
        }
    }

    pub(crate) fn signature(&self, global: Global) -> Option<&'db Signature> {
        let item = self.db.item(global.id);
        // An item that turned up inside another may itself need the type that is being found.
        let may_wait = |waiting| !self.is_foreign(item) && !comes_before(self.db, item, waiting);
        self.signature_at(item, u8::from(self.waiting.is_some_and(may_wait)))
    }

    /// The signature of an item that the text being checked names.
    pub(crate) fn named_signature(&self, global: Global) -> Option<&'db Signature> {
        self.signature_at(self.db.item(global.id), 0)
    }

    fn signature_at(&self, item: Item, down: u8) -> Option<&'db Signature> {
        let found = self.depth(item, down).map(|depth| {
            grow(|| match depth {
                0 => signature(self.db, item),
                _ => {
                    self.db.note_inspected(item);
                    signature_below(self.db, item, depth)
                }
            })
        });
        if !self.is_foreign(item) {
            self.note_sight(found.map_or(Sight::Approximate, |it| it.sight));
        }
        found
    }

    pub(crate) fn type_of(&self, global: Global) -> Term {
        let declared = || self.signature(global).map_or_else(Term::dynamic, |it| it.ty.clone());
        self.supposed(global).unwrap_or_else(declared)
    }

    fn look_inside(&self, global: Global) -> Option<&'db Body> {
        if let Some(known) = self.bodies.borrow().get(&global) {
            return *known;
        }
        let item = self.db.item(global.id);
        self.db.note_inspected(item);
        // At the bottom, declared data is typed as if it were undeclared. That will do for the
        // types of fields, but a definition that is typed so might compute something else.
        let is_data = !item.outline(self.db).ctors().is_empty();
        let depth = self.depth(item, if is_data { 1 } else { 2 }).and(self.depth(item, 1));
        let mut found = depth.map(|depth| grow(|| body(self.db, item, depth)));
        if depth != Some(0) && found.is_none_or(|body| body.sight != Sight::Whole) {
            found = found.filter(|body| !body.has_error && body.sight < Sight::Partial);
            self.note_sight(if is_data || found.is_some() {
                Sight::Approximate
            } else {
                Sight::Partial
            });
        }
        self.bodies.borrow_mut().insert(global, found);
        found
    }

    /// The constructors of a type, with those of the extensions that this module can see.
    pub(crate) fn ctors(&self, data: Global) -> Option<Vec<Arc<seam_core::CtorDecl>>> {
        let decl = self.data(data)?;
        let mut ctors = decl.ctors.clone();
        if decl.open {
            let extensions = scope::extensions(self.db, self.module).iter();
            for (_, item) in extensions.filter(|(extended, _)| *extended == data) {
                ctors.extend(self.data(*item)?.ctors.iter().cloned());
            }
        }
        Some(ctors)
    }

    /// For a library type `D`, the function `_isD` that says which values its module builds.
    pub(crate) fn invariant(&self, data: Global) -> Option<Global> {
        let home = self.db.item(data.id).home(self.db);
        if !home.in_library || self.db.prelude() == Some(home.module) {
            return None;
        }
        let name = format!("_is{}", data.name);
        scope::defined(self.db, home.module).names.get(&name.as_str().into())?.value?.global()
    }

    /// Whether a type pattern in the item, or in one that it needs, mentions a variable. Only such
    /// a pattern can make a result depend on a type argument.
    pub(crate) fn tests_types(&self, global: Global) -> bool {
        let mut pending = vec![global];
        let mut seen = FxHashSet::from_iter([global]);
        while let Some(global) = pending.pop() {
            let item = self.db.item(global.id);
            self.db.note_inspected(item);
            if lower(self.db, item).tests_variable {
                return true;
            }
            for meaning in scope::meanings(self.db, item) {
                let named = meaning.value.and_then(scope::Value::global);
                pending.extend(named.into_iter().chain(meaning.ctor).filter(|it| seen.insert(*it)));
            }
        }
        false
    }

    pub(crate) fn is_open(&self, data: Global) -> bool {
        matches!(
            self.db.item(data.id).outline(self.db),
            crate::db::Outline::Data { open: true, .. }
        )
    }

    /// Whether every full call with arguments of the right types returns, whatever its implicit
    /// arguments are.
    pub(crate) fn is_total(&self, global: Global) -> bool {
        if let Some(known) = self.total.borrow().get(&global) {
            return *known;
        }
        let total = prove::is_total(self, global);
        self.total.borrow_mut().insert(global, total);
        total
    }

    /// Whether the cast or `match` at `site` is known never to fail.
    pub(crate) fn cannot_fail(&self, site: Site) -> bool {
        if site == Site::NONE {
            return false;
        }
        let item = self.db.item(site.item);
        self.db.note_inspected(item);
        let proved = |depth| grow(|| hybrid::proved(self.db, item, depth)).contains(&site);
        self.proof_depth(item).is_some_and(proved)
    }
}

impl Definitions for Globals<'_> {
    fn body(&self, global: Global) -> Option<Term> {
        let body = self.look_inside(global)?;
        self.has_met_error.set(self.has_met_error.get() || body.has_error);
        Some(body.term.clone())
    }

    fn data(&self, item: Global) -> Option<Arc<DataDecl>> {
        self.look_inside(item)?.data.clone()
    }
}
