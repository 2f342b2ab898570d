//! Typing and verifying as salsa queries.
//!
//! Checking an item may evaluate another item, whose own checking may evaluate the first. So each
//! such look within a module goes one *depth* down, to a separate run of the same query, and at
//! the bottom definitions are opaque. No query can meet itself, and no answer depends on which
//! item was asked for first. Imports have no cycles, so a look into another module is at depth 0.
//!
//! A check that has met the bottom is *approximate*: it knew less than the item's own check does.
//! Nobody reports its errors, so they must not reach another item as if they had been reported.

mod access;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use seam_core::{DataDecl, Site, Term};
use seam_logic::{Reasoner, Variables};

use self::access::{Access, Stage};
use crate::base::{Db, Finding, Item, Module, Verified};
use crate::elaborate::{Checked, Checker, Sight, Signature, Trace};
use crate::front::order::is_circular;
use crate::front::{Source, lower, primitive};
use crate::verify::{self, Digest, Verifier};

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn checked(db: &dyn Db, item: Item) -> Checked {
    check(db, item, 0).lightened()
}

#[salsa::tracked(returns(ref), no_eq)]
fn checked_below(db: &dyn Db, item: Item, depth: u8) -> Checked {
    check(db, item, depth).lightened()
}

fn checked_at(db: &dyn Db, item: Item, depth: u8) -> &Checked {
    if depth == 0 { checked(db, item) } else { checked_below(db, item, depth) }
}

/// Unlike [`checked`], it is not remembered, and keeps all its variables.
pub(crate) fn check(db: &dyn Db, item: Item, depth: u8) -> Checked {
    let source = Source::of(db, item);
    checker(db, source, depth, source.lowered.is_inferred()).check_item()
}

/// Checks an item, or a draft that stands in its place, and remembers each expression.
pub(crate) fn trace<'db>(db: &'db dyn Db, source: Source<'db>) -> Trace<'db> {
    checker(db, source, 0, false).trace()
}

/// If it `finds_type`, then the item's signature waits for it.
fn checker<'db>(db: &'db dyn Db, source: Source<'db>, depth: u8, finds_type: bool) -> Checker<'db> {
    let waiting = if finds_type { Some(source.item) } else { None };
    let access = Access::new(db, source.item.home(db).module, Stage::Typing { depth, waiting });
    Checker::new(db, source, Rc::new(access))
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
    let is_circular = is_circular(db, item);
    let lowered = lower(db, item);
    let is_inferred = lowered.is_inferred();
    let (ty, sight) = if is_inferred && !is_circular {
        let checked = checked_at(db, item, depth);
        (checked.ty.clone(), checked.sight)
    } else {
        checker(db, Source::of(db, item), depth + u8::from(is_circular), true).check_header()
    };
    Signature { ty, arity: lowered.arity(), is_inferred, primitive: primitive(db, item), sight }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Body {
    term: Term,
    data: Option<Arc<DataDecl>>,
    has_error: bool,
    sight: Sight,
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

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn verified(db: &dyn Db, item: Item) -> Verified {
    let checked = checked(db, item);
    if checked.casts.is_empty() && checked.partial_matches.is_empty() {
        return Verified::default();
    }
    let verified = verifier(db, item, 0).verify_item();
    if !checked.is_plain {
        db.note_verdicts(
            item,
            verify::last_verdicts(db, Source::of(db, item), checked, verified.clone()),
        );
    }
    verified
}

#[salsa::tracked(returns(ref))]
fn infallible_sites(db: &dyn Db, item: Item, depth: u8) -> FxHashSet<Site> {
    verifier(db, item, depth).infallible_sites()
}

pub(crate) fn verifier(db: &dyn Db, item: Item, depth: u8) -> Verifier<'_> {
    let access = Access::new(db, item.home(db).module, Stage::Proving { depth });
    Verifier::new(db, Source::of(db, item), checked(db, item), Rc::new(access))
}

#[salsa::tracked(returns(ref))]
fn digest(db: &dyn Db, item: Item) -> Digest {
    verify::digest(db, Source::of(db, item))
}

/// Of a data type as `module` sees it.
pub(crate) fn type_hash(db: &dyn Db, module: Module, data: Item) -> String {
    verify::type_hash(db, &Access::new(db, module, Stage::Proving { depth: 0 }), module, data)
}

/// A reasoner that sees what typing an item of `module` does.
pub(crate) fn typing_reasoner(db: &dyn Db, module: Module, vars: Variables) -> Reasoner<'_> {
    let access = Access::new(db, module, Stage::Typing { depth: 0, waiting: None });
    Reasoner::new(Rc::new(access), db.limits(), vars)
}

/// A reasoner that sees what a proof in `module` does, which is every item in full.
pub(crate) fn proving_reasoner(db: &dyn Db, module: Module) -> Reasoner<'_> {
    let access = Access::new(db, module, Stage::Proving { depth: 0 });
    Reasoner::new(Rc::new(access), db.limits(), Variables::default())
}
