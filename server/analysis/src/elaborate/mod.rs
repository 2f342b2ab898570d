//! Bidirectional typing, which elaborates an item into a core term with casts.
//!
//! `rules` has a function for each typing rule. No cast is judged here: each keeps what was known
//! at its site, for `verify`. The prover is asked only to compute types.

mod checked;
mod errors;
mod implicit;
mod item;
mod mode;
mod names;
mod other_items;
mod pattern;
mod rules;
mod sage;
mod trace;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use seam_core::{Base, Binder, Global, Node, Site, Term, Var};
use seam_logic::{Context, Fact, Reasoner, Role, Variables};

pub(crate) use self::checked::{Cast, Checked, PartialMatch, Surroundings, Written};
pub(crate) use self::mode::ALL_PARAMS;
use self::mode::{Expected, Mode};
pub(crate) use self::other_items::{OtherItems, Sight, Signature};
pub(crate) use self::rules::is_generic;
pub(crate) use self::trace::{Seen, Trace};
use crate::base::{Code, Db, Dialect, Finding, Item};
use crate::front::Source;
use crate::front::hir::{ExprId, LocalId, Lowered};
use crate::front::scope::Meaning;

/// An elaborated expression.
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

pub(crate) struct Checker<'db> {
    db: &'db dyn Db,
    items: Rc<dyn OtherItems + 'db>,
    item: Item,
    global: Global,
    dialect: Dialect,
    lowered: &'db Lowered,
    meanings: &'db [Meaning],
    reasoner: Reasoner<'db>,
    /// Γ. The types of its variables are in `reasoner.vars`.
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
    partial_matches: Vec<PartialMatch>,
    findings: Vec<Finding>,
    /// One for each expression while a [`Trace`] is made, and otherwise empty.
    seen: Vec<Seen>,
}

impl<'db> Checker<'db> {
    pub(crate) fn new(
        db: &'db dyn Db,
        source: Source<'db>,
        items: Rc<dyn OtherItems + 'db>,
    ) -> Self {
        let Source { item, lowered, meanings } = source;
        Checker {
            db,
            reasoner: Reasoner::new(items.clone(), db.limits(), Variables::default()),
            items,
            item,
            global: item.global(db),
            dialect: item.dialect(db),
            lowered,
            meanings,
            context: Context::default(),
            locals: vec![None; lowered.locals.len()],
            written_params: FxHashMap::default(),
            read_ahead: FxHashMap::default(),
            surroundings: Surroundings::Term,
            is_in_body: false,
            serials: FxHashMap::default(),
            casts: Vec::new(),
            partial_matches: Vec::new(),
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
        let var = self.reasoner.vars.add(self.lowered[local].name, ty.clone(), role);
        self.locals[local.0 as usize] = Some(Typed::new(Term::var(var), ty));
        var
    }

    /// Binds a local to any value of its type, and adds it to the context.
    fn assume(&mut self, local: LocalId, ty: Term, role: Role) -> Binder {
        let var = self.bind(local, ty, role);
        self.context.push(Fact::Parameter(var));
        self.reasoner.vars.binder(var)
    }

    /// Binds a local to `value`, and adds it to the context.
    fn define(&mut self, local: LocalId, ty: Term, value: &Term) -> Binder {
        let var = self.bind(local, ty, Role::Bound);
        self.reasoner.vars[var].value = Some(value.clone());
        self.context.push(Fact::Defined(var));
        self.reasoner.vars.binder(var)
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
    fn weakened_type(&mut self, context: &Context, found: &Typed) -> Term {
        self.reasoner.renew_budget();

        match found.term.node() {
            // Its type was checked with no more facts than hold all through its scope.
            Node::Var(var) if self.reasoner.vars.role(*var) == Some(Role::Parameter) => {
                found.ty.clone()
            }
            _ => self.reasoner.weaken_for(context, &found.ty),
        }
    }

    fn unrefine(&mut self, ty: &Term) -> Term {
        self.reasoner.unrefine(&self.context, ty)
    }
}
