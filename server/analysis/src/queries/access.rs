//! The other items, as one query sees them.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use seam_core::{CtorDecl, DataDecl, Definitions, Global, Site, Term, grow};
use seam_logic::{Header, Items, Solver};

use super::{Body, body, checked, digest, infallible_sites, signature, signature_below};
use crate::base::{Db, Item, Module, Outline};
use crate::elaborate::{Checked, Checker, OtherItems, Sight, Signature};
use crate::front::order::{comes_before, is_circular};
use crate::front::{Source, scope};
use crate::verify::{CheckedItems, Digest};

#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// `waiting` is the item whose type waits for this check.
    Typing { depth: u8, waiting: Option<Item> },
    /// Nothing that is typed waits for a proof in its module, so all of it can be seen at depth 0.
    Proving { depth: u8 },
}

pub(super) struct Access<'db> {
    db: &'db dyn Db,
    module: Module,
    stage: Stage,
    bodies: RefCell<FxHashMap<Global, Option<&'db Body>>>,
    sight: Cell<Sight>,
    has_met_error: Cell<bool>,
    supposed: Option<(Global, Term)>,
    solver: OnceCell<Rc<Solver>>,
}

impl<'db> Access<'db> {
    pub(super) fn new(db: &'db dyn Db, module: Module, stage: Stage) -> Self {
        Access {
            db,
            module,
            stage,
            bodies: RefCell::default(),
            sight: Cell::new(Sight::Whole),
            has_met_error: Cell::new(false),
            supposed: None,
            solver: OnceCell::new(),
        }
    }

    /// An item of which more than the signature is about to be read.
    fn open(&self, id: u32) -> Item {
        let item = self.db.item(id);
        self.db.note_inspected(item);
        item
    }

    fn note_sight(&self, sight: Sight) {
        self.sight.set(self.sight().max(sight));
    }

    fn is_foreign(&self, item: Item) -> bool {
        item.home(self.db).module != self.module
    }

    /// The depth at which to type `item`, if that is `down` from here. Nothing below the bottom.
    fn depth(&self, item: Item, down: u8) -> Option<u8> {
        match self.stage {
            Stage::Typing { depth, .. } if !self.is_foreign(item) => {
                Some(depth + down).filter(|depth| *depth <= self.db.limits().depth)
            }
            _ => Some(0),
        }
    }

    fn signature_at(&self, item: Item, down: u8) -> Option<&'db Signature> {
        let found = self.depth(item, down).and_then(|depth| {
            grow(|| match depth {
                0 => Some(signature(self.db, item)),
                _ => self.signature_below(item, depth),
            })
        });
        if !self.is_foreign(item) {
            self.note_sight(found.map_or(Sight::Approximate, |it| it.sight));
        }
        found
    }

    /// A header that mentions itself takes in its own type from below once for each mention, so it
    /// may grow with the power of the depth. That is common where a header lacks its `=`.
    fn signature_below(&self, item: Item, depth: u8) -> Option<&'db Signature> {
        let item = self.open(item.home(self.db).id);
        if is_circular(self.db, item) && !item.syntax(self.db).errors().is_empty() {
            return None;
        }
        let found = signature_below(self.db, item, depth);
        let is_small = found.ty.size() as usize <= self.db.limits().type_nodes;
        (is_small || found.sight == Sight::Whole).then_some(found)
    }

    fn look_inside(&self, global: Global) -> Option<&'db Body> {
        if let Some(known) = self.bodies.borrow().get(&global) {
            return *known;
        }
        let item = self.open(global.id);
        // At the bottom, declared data is typed as if it were undeclared. That will do for the
        // types of fields, but a definition that is typed so might compute something else.
        let is_data = !item.outline(self.db).ctors().is_empty();
        let depth = self.depth(item, if is_data { 1 } else { 2 }).and(self.depth(item, 1));
        let mut found = depth.map(|depth| grow(|| body(self.db, item, depth)));
        if depth != Some(0) && found.is_none_or(|body| body.sight != Sight::Whole) {
            found = found.filter(|body| !body.has_error && body.sight < Sight::Partial);
            let has_all_code = is_data || found.is_some();
            self.note_sight(if has_all_code { Sight::Approximate } else { Sight::Partial });
        }
        self.bodies.borrow_mut().insert(global, found);
        found
    }
}

impl Definitions for Access<'_> {
    fn body(&self, global: Global) -> Option<Term> {
        let body = self.look_inside(global)?;
        self.has_met_error.set(self.has_met_error.get() || body.has_error);
        Some(body.term.clone())
    }

    fn data(&self, item: Global) -> Option<Arc<DataDecl>> {
        self.look_inside(item)?.data.clone()
    }
}

impl Items for Access<'_> {
    fn type_of(&self, global: Global) -> Term {
        let declared = || self.signature(global).map_or_else(Term::dynamic, |it| it.ty.clone());
        self.supposed(global).unwrap_or_else(declared)
    }

    fn header(&self, global: Global) -> Option<Header> {
        let signature = self.signature(global)?;
        Some(Header { ty: signature.ty.clone(), arity: signature.arity })
    }

    fn ctors(&self, data: Global) -> Option<Vec<Arc<CtorDecl>>> {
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

    fn is_open(&self, data: Global) -> bool {
        matches!(self.db.item(data.id).outline(self.db), Outline::Data { open: true, .. })
    }

    fn invariant(&self, data: Global) -> Option<Global> {
        let home = self.db.item(data.id).home(self.db);
        if !home.in_library || self.db.prelude() == Some(home.module) {
            return None;
        }
        let name = format!("_is{}", data.name);
        scope::defined(self.db, home.module).names.get(&name.as_str().into())?.value?.global()
    }

    fn tests_types(&self, global: Global) -> bool {
        let mut pending = vec![global];
        let mut seen = FxHashSet::from_iter([global]);
        while let Some(global) = pending.pop() {
            let source = self.source(global);
            if source.lowered.tests_variable {
                return true;
            }
            for meaning in source.meanings {
                let named = meaning.value.and_then(scope::Value::global);
                pending.extend(named.into_iter().chain(meaning.ctor).filter(|it| seen.insert(*it)));
            }
        }
        false
    }

    fn cannot_fail(&self, site: Site) -> bool {
        if site == Site::NONE {
            return false;
        }
        let item = self.open(site.item);
        let depth = match self.stage {
            _ if self.is_foreign(item) => 0,
            Stage::Proving { depth } if depth < self.db.limits().proof_depth => depth + 1,
            _ => return false,
        };
        grow(|| infallible_sites(self.db, item, depth)).contains(&site)
    }

    fn stop_if_cancelled(&self) {
        self.db.unwind_if_revision_cancelled();
    }

    fn solver(&self) -> Rc<Solver> {
        self.solver.get_or_init(|| self.db.solver().into()).clone()
    }
}

impl OtherItems for Access<'_> {
    fn signature(&self, global: Global) -> Option<&Signature> {
        let item = self.db.item(global.id);
        // An item that turned up inside another may itself need the type that is being found.
        let may_wait = match self.stage {
            Stage::Typing { waiting: Some(waiting), .. } => {
                !self.is_foreign(item) && !comes_before(self.db, item, waiting)
            }
            _ => false,
        };
        self.signature_at(item, u8::from(may_wait))
    }

    fn named_signature(&self, global: Global) -> Option<&Signature> {
        self.signature_at(self.db.item(global.id), 0)
    }

    fn supposed(&self, global: Global) -> Option<Term> {
        self.supposed.as_ref().filter(|(own, _)| *own == global).map(|(_, ty)| ty.clone())
    }

    fn source(&self, global: Global) -> Source<'_> {
        Source::of(self.db, self.open(global.id))
    }

    fn sight(&self) -> Sight {
        self.sight.get()
    }

    fn is_stand_in(&self) -> bool {
        matches!(self.stage, Stage::Typing { depth: 1.., .. }) && self.sight() != Sight::Whole
    }
}

impl CheckedItems for Access<'_> {
    fn has_met_error(&self) -> &Cell<bool> {
        &self.has_met_error
    }

    fn checked(&self, global: Global) -> &Checked {
        checked(self.db, self.open(global.id))
    }

    fn digest(&self, item: Item) -> &Digest {
        digest(self.db, self.open(item.home(self.db).id))
    }

    fn supposing(&self, global: Global, ty: &Term) -> (Checked, Rc<dyn CheckedItems + '_>) {
        let source = self.source(global);
        let access = |stage| {
            let access = Access::new(self.db, source.item.home(self.db).module, stage);
            Rc::new(Access { supposed: Some((global, ty.clone())), ..access })
        };
        let typing = access(Stage::Typing { depth: 0, waiting: None });
        (Checker::new(self.db, source, typing).check_item(), access(Stage::Proving { depth: 0 }))
    }
}
