//! Types for the same values that say less: without refinements, or without some variables.

use seam_core::{Base, Binder, Node, Origin, Term, Var, grow};

use super::memo::{Memo, may_recur};
use super::{Reasoner, is_computed};
use crate::context::Context;

/// Which refinements of a type's values to drop.
#[derive(Clone, Copy)]
enum Dropping<'a> {
    /// The indices of data count as refinements.
    All,
    /// Those of the types for which this is true.
    Only(&'a dyn Fn(&Term) -> bool),
}

struct Unrefining<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    dropping: Dropping<'a>,
    done: Memo<1, (), Option<Term>>,
    /// What a type gives where it is met within itself.
    at_cycle: Option<Term>,
    unfoldings: usize,
}

impl Reasoner<'_> {
    /// The type less the refinements of its values. Nothing if it has none.
    pub(super) fn unrefined(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        self.unrefine(context, ty, Dropping::All)
    }

    fn unrefine(&mut self, context: &Context, ty: &Term, dropping: Dropping) -> Option<Term> {
        let mut attempt = |at_cycle| {
            let done = Memo::new();
            Unrefining { types: self, dropping, done, at_cycle, unfoldings: 0 }.part(context, ty)
        };
        // A recursive type with nothing to drop keeps its name. Any other has no name for what it
        // becomes, so it ends in `?`.
        attempt(None)?;
        attempt(Some(Term::unknown(Origin::Unsolved)))
    }

    /// A type for the same values that does not mention `vars`, whose scope is ending.
    pub(crate) fn forget(&mut self, context: &Context, ty: &Term, vars: &[Var]) -> Term {
        self.without(context, ty, &|part| vars.iter().any(|var| part.mentions(*var)))
    }

    /// A type for the same values with no part for which `mentions` is true.
    pub(crate) fn without(
        &mut self,
        context: &Context,
        ty: &Term,
        mentions: &dyn Fn(&Term) -> bool,
    ) -> Term {
        if !mentions(ty) {
            return ty.clone();
        }
        let ty = self.unrefine(context, ty, Dropping::Only(mentions)).unwrap_or_else(|| ty.clone());
        // A part may rest on the type of a parameter that it does not mention, and that is gone.
        let ty = self.blur(context, &ty, mentions);
        self.detach(context, &ty)
    }

    /// Puts an unknown type in place of each part for which `mentions` is true.
    fn blur(&mut self, context: &Context, ty: &Term, mentions: &dyn Fn(&Term) -> bool) -> Term {
        ty.replace(&mut |part| match part.node() {
            _ if !mentions(part) => Some(part.clone()),
            Node::Arrow { param, implicit, result }
                if mentions(&param.ty) && result.mentions(param.var) =>
            {
                let ty = grow(|| self.blur(context, &param.ty, mentions));
                let result = self.for_wider_parameter(context, param, result);
                let result = grow(|| self.blur(context, &result, mentions));
                let param = Binder { var: param.var, ty };
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Product(..) | Node::Arrow { .. } => None,
            Node::Data { data, .. } if data.is_list() || data.is_option() => None,
            Node::Data { .. } => Some(Term::base(Base::AnyData)),
            _ => Some(Term::unknown(Origin::Unsolved)),
        })
    }

    /// The result of a function type, made to say nothing of its parameter. What it said holds only
    /// of arguments of the parameter's own type.
    pub(super) fn for_wider_parameter(
        &mut self,
        context: &Context,
        param: &Binder,
        result: &Term,
    ) -> Term {
        if !result.mentions(param.var) {
            return result.clone();
        }
        let mut inner = context.clone();
        let var = self.assume(&mut inner, param);
        self.forget(&inner, &result.instantiate(param.var, &Term::var(var)), &[var])
    }
}

impl Unrefining<'_, '_> {
    /// Nothing if there is nothing to drop, so that names of types are kept.
    fn part(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        if matches!(self.dropping, Dropping::Only(is_dropped) if !is_dropped(ty)) {
            return None;
        }
        if !may_recur(ty) {
            return grow(|| self.head(context, ty));
        }
        if let Some(known) = self.done.get([ty], ()) {
            return known;
        }
        if self.unfoldings > self.types.limits.unfoldings || !self.types.spend_part() {
            return Some(Term::unknown(Origin::Unsolved));
        }
        self.done.insert([ty], (), self.at_cycle.clone());
        let named = usize::from(!is_computed(ty));
        self.unfoldings += named;
        let head = self.types.head(context, ty);
        let unrefined = grow(|| self.head(context, &head));
        self.unfoldings -= named;
        self.done.insert([ty], (), unrefined.clone());
        unrefined
    }

    fn head(&mut self, context: &Context, head: &Term) -> Option<Term> {
        match head.node() {
            Node::Refine { binder, .. } => {
                Some(self.part(context, &binder.ty).unwrap_or_else(|| binder.ty.clone()))
            }
            Node::Product(a, b) => match (self.part(context, a), self.part(context, b)) {
                (None, None) => None,
                (x, y) => Some(Term::product(x.unwrap_or(a.clone()), y.unwrap_or(b.clone()))),
            },
            Node::Arrow { param, implicit, result } => {
                // The binder is not in the table, so a result that mentions it needs a stand-in.
                let var = self.types.assume(&mut context.clone(), param);
                let result = self.part(context, &result.instantiate(param.var, &Term::var(var)))?;
                let param = self.types.vars.binder(var);
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Data { data, args } => {
                let is_all = matches!(self.dropping, Dropping::All);
                if !is_all && !data.is_list() && !data.is_option() {
                    return None;
                }
                if self.types.type_positions(*data).contains(&false) {
                    return Some(Term::base(Base::AnyData));
                }
                let parts: Vec<_> = args.iter().map(|arg| self.part(context, arg)).collect();
                if parts.iter().all(Option::is_none) {
                    return None;
                }
                let pairs = parts.into_iter().zip(args);
                let args = pairs.map(|(part, arg)| part.unwrap_or_else(|| arg.clone())).collect();
                Some(Term::new(Node::Data { data: *data, args }))
            }
            _ => None,
        }
    }
}
