//! Types for the same values that say less: without refinements, or without some variables.

use seam_core::{Base, Binder, Node, Origin, Term, Var, grow};

use super::walk::{Visits, Walk, is_container, with_changed_parts};
use crate::context::Context;
use crate::reasoner::Reasoner;

/// Puts `?` for the empty type, once no better type will be found for that place.
pub fn empty_to_unknown(ty: &Term) -> Term {
    if !ty.has_empty_type() {
        return ty.clone();
    }
    ty.replace(&mut |part| match part.node() {
        Node::Base(Base::EMPTY) => Some(Term::unknown(Origin::Unsolved)),
        _ if part.has_empty_type() => None,
        _ => Some(part.clone()),
    })
}

/// Which refinements of a type's values to drop.
#[derive(Clone, Copy)]
enum Dropping<'a> {
    /// The indices of data count as refinements.
    All,
    /// Those of the types for which this is true.
    Only(&'a dyn Fn(&Term) -> bool),
}

struct Erasing<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    dropping: Dropping<'a>,
    visits: Visits<1, (), Option<Term>>,
    /// What a type gives where it is met within itself.
    at_cycle: Option<Term>,
}

impl Reasoner<'_> {
    /// The type less the refinements of its values. Nothing if it has none.
    pub(super) fn erase_refinements(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        self.erase(context, ty, Dropping::All)
    }

    fn erase(&mut self, context: &Context, ty: &Term, dropping: Dropping) -> Option<Term> {
        let mut attempt = |at_cycle| {
            let visits = Visits::new(self, self.limits.unfoldings);
            Erasing { reasoner: self, dropping, visits, at_cycle }.part(context, ty)
        };
        // A recursive type with nothing to drop keeps its name. Any other has no name for what it
        // becomes, so it ends in `?`.
        attempt(None)?;
        attempt(Some(Term::unknown(Origin::Unsolved)))
    }

    /// A type for the same values that does not mention `vars`, whose scope is ending.
    pub fn forget(&mut self, context: &Context, ty: &Term, vars: &[Var]) -> Term {
        self.without(context, ty, &|part| vars.iter().any(|var| part.mentions(*var)))
    }

    /// A type for the same values with no part for which `mentions` is true.
    pub fn without(
        &mut self,
        context: &Context,
        ty: &Term,
        mentions: &dyn Fn(&Term) -> bool,
    ) -> Term {
        if !mentions(ty) {
            return ty.clone();
        }
        let ty = self.erase(context, ty, Dropping::Only(mentions)).unwrap_or_else(|| ty.clone());
        // A part may rest on the type of a parameter that it does not mention, and that is gone.
        let ty = self.blur(context, &ty, mentions);
        self.weaken_for(context, &ty)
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
            Node::Arrow { .. } => None,
            _ if part.has_components() => None,
            Node::Data { data, .. } if is_container(*data) => None,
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
        let (inner, param, result) = self.under(context, param, result);
        self.forget(&inner, &result, &[param.var])
    }
}

impl Erasing<'_, '_> {
    /// Nothing if there is nothing to drop, so that names of types are kept.
    fn part(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        if matches!(self.dropping, Dropping::Only(is_dropped) if !is_dropped(ty)) {
            return None;
        }
        self.walk(context, [ty], ())
    }
}

impl<'db> Walk<'db, 1> for Erasing<'_, 'db> {
    type Position = ();
    type Answer = Option<Term>;

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<1, (), Option<Term>>) {
        (self.reasoner, &mut self.visits)
    }

    fn visit(&mut self, context: &Context, [ty]: [&Term; 1], (): ()) -> Option<Term> {
        let ty = self.reasoner.whnf(context, ty);
        match ty.node() {
            Node::Refine { binder, .. } => {
                Some(self.part(context, &binder.ty).unwrap_or_else(|| binder.ty.clone()))
            }
            // What a function demands of its argument stays.
            Node::Arrow { param, implicit, result } => {
                // The binder is not in the table, so a result that mentions it needs a stand-in.
                let (_, param, result) = self.reasoner.under(context, param, result);
                let result = self.part(context, &result)?;
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Data { data, .. }
                if matches!(self.dropping, Dropping::Only(_)) && !is_container(*data) =>
            {
                None
            }
            Node::Data { data, .. } if self.reasoner.type_positions(*data).contains(&false) => {
                Some(Term::base(Base::AnyData))
            }
            _ => with_changed_parts(&ty, |part| self.part(context, part.ty)),
        }
    }

    fn at_limit(&mut self, _: [&Term; 1], (): ()) -> Option<Term> {
        Some(Term::unknown(Origin::Unsolved))
    }

    fn at_cycle(&self) -> Option<Option<Term>> {
        Some(self.at_cycle.clone())
    }
}
