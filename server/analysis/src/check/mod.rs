//! Bidirectional typing, which elaborates an item into a core term with casts.
//!
//! Nothing is proved here. Each cast keeps what was known at its site, for `hybrid` to judge.

mod binding;
mod branch;
mod call;
mod coerce;
mod construct;
mod coverage;
mod expr;
mod field;
mod function;
mod gather;
mod implicit;
mod item;
mod matching;
mod names;
mod operator;
mod pattern;
mod recursive;
mod redundancy;
mod sage;
mod trace;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use seam_core::{Base, DataDecl, Global, Node, Pattern, Site, Term, Var};
use seam_syntax::TextRange;

pub(crate) use self::item::{arity, header, item, item_supposing, names_primitive, primitive};
pub(crate) use self::trace::{Seen, Trace, trace};
use crate::context::{Context, Fact, Role, Variables};
use crate::db::{Db, Item};
use crate::diagnostic::{Finding, Place};
use crate::globals::{Globals, Sight};
use crate::hir::{ExprId, LocalId, Lowered};
use crate::scope::{Meaning, meanings};
use crate::types::{Fit, Reasoner};
use crate::{Code, Reason};

pub(crate) struct Checked {
    pub(crate) ty: Term,
    pub(crate) term: Term,
    pub(crate) data: Option<Arc<DataDecl>>,
    pub(crate) casts: Vec<Cast>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) findings: Vec<Finding>,
    /// The variable that each local became.
    pub(crate) binders: Vec<Option<Var>>,
    pub(crate) vars: Variables,
    pub(crate) sight: Sight,
}

impl Checked {
    /// Drops the facts and the variables if no verdict needs them, as in most untyped code.
    pub(crate) fn lightened(mut self) -> Checked {
        if self.gaps.is_empty() && self.casts.iter().all(|cast| cast.is_plain(&self.vars)) {
            self.casts.iter_mut().for_each(|cast| cast.context = Context::default());
            self.casts.shrink_to_fit();
            self.vars = Variables::default();
        }
        self
    }
}

pub(crate) struct Cast {
    pub(crate) site: Site,
    pub(crate) value: Term,
    /// Its vacant places are still vacant, so that `[]` does not count as having an unknown type.
    pub(crate) from: Term,
    pub(crate) to: Expected,
    pub(crate) fit: Fit,
    pub(crate) written: Written,
    pub(crate) context: Context,
    pub(crate) stands_in: Surroundings,
}

/// What an expression is part of, which decides when it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Surroundings {
    Term,
    /// The form of a type. An eager cast computes that of a function's result before any call.
    Type,
    /// A refinement's condition or an index, which runs only when a value is checked.
    Condition,
}

/// How a cast appears in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Written {
    Not,
    Annotation,
    /// With `cast` or `unbox`, so it is never rejected.
    Forced,
    /// A pattern or a constructor makes it. It fails only later, by a check on a function.
    Form,
}

impl Cast {
    /// Whether its two types say all that there is to say of it.
    fn is_plain(&self, vars: &Variables) -> bool {
        let is_opaque = match self.value.node() {
            Node::Var(var) => vars.value(*var).is_none(),
            node => matches!(node, Node::App { .. } | Node::Field { .. } | Node::Prim { .. }),
        };
        !self.fit.needs_proof
            && (self.fit.blames.is_empty() || (is_opaque && self.from.is_unknown()))
    }

    pub(crate) fn is_explicit(&self) -> bool {
        self.written != Written::Not
    }
}

/// A `match` whose patterns leave something out, which may yet be impossible.
pub(crate) struct Gap {
    pub(crate) site: Site,
    pub(crate) range: TextRange,
    /// What is known once no case has fitted.
    pub(crate) context: Context,
    pub(crate) scrutinee: Var,
    /// The cases that have to be there, as text and as patterns.
    pub(crate) missing: Vec<(String, Pattern)>,
}

/// A type that an expression must have, and why.
#[derive(Clone)]
pub(crate) struct Expected {
    pub(crate) ty: Term,
    pub(crate) reason: Reason,
    /// The annotation that the type comes from.
    pub(crate) source: Option<Place>,
    /// Whether the vacant places in `ty` are as [`Toward::Anything`].
    loose: bool,
    /// The type may yet become wider, so a function learns nothing from it of its arguments.
    is_provisional: bool,
    /// How many of a function's first parameters the type was written for, and not inferred. The
    /// function is held to all arguments that they allow.
    pub(crate) written_params: usize,
}

impl Expected {
    fn new(ty: Term, reason: Reason) -> Expected {
        Expected {
            ty,
            reason,
            source: None,
            loose: false,
            is_provisional: false,
            written_params: 0,
        }
    }

    /// A type that is written out in full, at `source`.
    fn written(ty: Term, reason: Reason, source: Option<Place>) -> Expected {
        Expected { source, written_params: usize::MAX, ..Expected::new(ty, reason) }
    }

    fn base(base: Base, reason: Reason) -> Expected {
        Expected::new(Term::base(base), reason)
    }

    /// The same demand, on a part of the expression.
    pub(crate) fn part(&self, ty: Term) -> Expected {
        Expected { ty, ..*self }
    }
}

/// What the surroundings want of an expression.
#[derive(Clone, Copy)]
enum Toward<'a> {
    Nothing,
    /// It is part of something that is cast to `?`. A more precise annotation might have allowed
    /// parts that disagree, so by the gradual guarantee they are no error.
    Anything,
    Type(&'a Expected),
}

#[derive(Clone)]
struct Typed {
    term: Term,
    ty: Term,
}

impl Typed {
    fn new(term: Term, ty: Term) -> Typed {
        Typed { term, ty }
    }

    fn of_base(term: Term, base: Base) -> Typed {
        Typed { term, ty: Term::base(base) }
    }

    fn error() -> Typed {
        Typed { term: Term::error(), ty: Term::error() }
    }
}

struct Checker<'db> {
    db: &'db dyn Db,
    item: Item,
    global: Global,
    is_sage: bool,
    lowered: &'db Lowered,
    meanings: &'db [Meaning],
    types: Reasoner<'db>,
    context: Context,
    /// What each local stands for, once it has been bound.
    locals: Vec<Option<Typed>>,
    /// For the locals that are functions, how many parameters have written types.
    written_params: FxHashMap<LocalId, usize>,
    /// The annotations that have been read ahead of their functions.
    read_ahead: FxHashMap<ExprId, Term>,
    surroundings: Surroundings,
    /// False in the types of the item's parameters and fields, outside their conditions.
    is_in_body: bool,
    /// How many sites each expression has so far.
    serials: FxHashMap<ExprId, u32>,
    casts: Vec<Cast>,
    gaps: Vec<Gap>,
    findings: Vec<Finding>,
    /// One for each expression while a [`Trace`] is made, and otherwise empty.
    seen: Vec<Seen>,
}

impl<'db> Checker<'db> {
    fn new(db: &'db dyn Db, item: Item, depth: u8) -> Self {
        let lowered = crate::lower::lower(db, item);
        let globals = Globals::for_typing(db, item.home(db).module, depth);
        Checker {
            db,
            item,
            global: item.global(db),
            is_sage: item.is_sage(db),
            lowered,
            meanings: meanings(db, item),
            types: Reasoner::new(globals, Variables::default()),
            context: Context::default(),
            locals: vec![None; lowered.locals.len()],
            written_params: FxHashMap::default(),
            read_ahead: FxHashMap::default(),
            surroundings: Surroundings::Term,
            is_in_body: false,
            serials: FxHashMap::default(),
            casts: Vec::new(),
            gaps: Vec::new(),
            findings: Vec::new(),
            seen: Vec::new(),
        }
    }

    /// The site of the expression itself, as opposed to a cast on it.
    fn site(&self, expr: ExprId) -> Site {
        Site { item: self.global.id, node: expr.0, serial: 0 }
    }

    fn cast_site(&mut self, expr: ExprId) -> Site {
        let serial = self.serials.entry(expr).or_default();
        *serial += 1;
        Site { item: self.global.id, node: expr.0, serial: *serial }
    }

    fn finding(&self, code: Code, expr: ExprId, message: impl Into<String>) -> Finding {
        Finding::new(code, self.lowered.range(expr), message)
    }

    fn fail(&mut self, finding: Finding) -> Typed {
        self.findings.push(finding);
        Typed::error()
    }

    fn bind(&mut self, local: LocalId, ty: Term, role: Role) -> Var {
        let var = self.types.vars.add(self.lowered[local].name, ty.clone(), role);
        self.locals[local.0 as usize] = Some(Typed::new(Term::var(var), ty));
        var
    }

    /// Forgets afterwards what `inside` learns.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.context.clone();
        let result = inside(self);
        self.context = outer;
        result
    }

    fn within<T>(&mut self, surroundings: Surroundings, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.surroundings, surroundings);
        let result = inside(self);
        self.surroundings = outer;
        result
    }

    /// Notes that what follows runs only after `term` has returned.
    fn evaluated(&mut self, term: &Term) {
        if term.computes() {
            self.context.push(Fact::Evaluated(term.clone()));
        }
    }

    /// The type of `found`, made fit to serve other values wherever `context` holds.
    fn detached(&mut self, context: &Context, found: &Typed) -> Term {
        self.types.renew_allowance();
        let role = |var: &Var| self.types.vars.get(*var).map(|variable| variable.role);
        match found.term.node() {
            // Its type was checked with no more facts than hold all through its scope.
            Node::Var(var) if role(var) == Some(Role::Parameter) => found.ty.clone(),
            _ => self.types.detach(context, &found.ty),
        }
    }

    fn base(&mut self, ty: &Term) -> Term {
        self.types.base(&self.context, ty)
    }
}
