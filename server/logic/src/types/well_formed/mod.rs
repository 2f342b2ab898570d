//! Keeping a type well formed, `Γ ⊢ T ⇐ Type`, once it leaves the place where it was found.
//!
//! `{n: Int | n > 10 / k}` is a type only where `k != 0` is known. Once it serves other values, as
//! the meet of branches or as an implicit argument, it may be evaluated without that. So its parts
//! are checked again with the facts that remain, and those that fail are dropped.

mod terms;

use seam_core::{Base, Binder, Global, Node, Origin, Term};

use super::walk::{Visits, Walk, with_changed_parts};
use super::{Reduced, is_whnf};
use crate::context::Context;
use crate::reasoner::Reasoner;

impl<'db> Reasoner<'db> {
    /// A type for the same values that may be evaluated wherever `context` holds.
    pub fn weaken_for(&mut self, context: &Context, ty: &Term) -> Term {
        self.formation(Trusted::Nothing).part(context, ty, false).unwrap_or_else(|| ty.clone())
    }

    /// The same for a type that checks only values which came from where it was found. Its form may
    /// still be computed without one.
    pub fn weaken_form_for(&mut self, context: &Context, ty: &Term) -> Term {
        self.formation(Trusted::Conditions).part(context, ty, false).unwrap_or_else(|| ty.clone())
    }

    /// Whether the parts of a computed type hold without the steps that were skipped on the way.
    pub(super) fn stands_alone(&mut self, context: &Context, head: &Term) -> bool {
        self.formation(Trusted::Repeats).part(context, head, false).is_none()
    }

    /// Whether the term is well typed, refinements included, given only `context`.
    pub fn is_well_typed(&mut self, context: &Context, term: &Term) -> bool {
        self.formation(Trusted::Nothing).is_valid(context, term)
    }

    /// Whether a value is known to have the refinements of `ty`, which its type is consistent with.
    pub fn is_known_to_meet(&mut self, context: &Context, value: &Term, ty: &Term) -> bool {
        self.formation(Trusted::Nothing).meets(context, value, ty)
    }

    fn formation(&mut self, trusted: Trusted) -> Formation<'_, 'db> {
        // It follows a type as written, and counts for itself the few names that it unfolds.
        Formation { visits: Visits::new(self, usize::MAX), reasoner: self, trusted, unfoldings: 0 }
    }
}

/// Checks that a type is well formed, and weakens each part that is not.
struct Formation<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    /// By whether the type stands in a parameter.
    visits: Visits<1, bool, Option<Term>>,
    trusted: Trusted,
    unfoldings: usize,
}

/// The parts of a type that still have their facts when they run.
#[derive(Clone, Copy, PartialEq)]
enum Trusted {
    Nothing,
    /// The expressions that were substituted into it.
    Repeats,
    /// What runs only when a value is checked: the conditions of refinements, and the types of fields.
    Conditions,
}

fn unknown() -> Term {
    Term::unknown(Origin::Unsolved)
}

impl<'db> Walk<'db, 1> for Formation<'_, 'db> {
    type Position = bool;
    type Answer = Option<Term>;

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<1, bool, Option<Term>>) {
        (self.reasoner, &mut self.visits)
    }

    fn visit(&mut self, context: &Context, [ty]: [&Term; 1], in_parameter: bool) -> Option<Term> {
        match ty.node() {
            _ if ty.has_components() => {
                with_changed_parts(ty, |part| self.part(context, part.ty, in_parameter))
            }
            Node::Data { data, args } => self.data(context, ty, *data, args, in_parameter),
            Node::Arrow { param, implicit, result } => {
                let (param, result) = self.function(context, param, result, in_parameter)?;
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Again(inner) if ty.as_imprecise().is_some() => {
                self.part(context, inner, in_parameter).map(Term::imprecise)
            }
            Node::Again(_) if self.trusted == Trusted::Repeats => None,
            Node::Again(inner) => self.part(context, inner, in_parameter),
            Node::Refine { binder, .. } if self.trusted == Trusted::Conditions => {
                self.part(context, &binder.ty, in_parameter).map(|_| unknown())
            }
            _ if self.is_valid_here(context, ty) => None,
            // In a parameter, the base type would promise that the function takes all its values.
            Node::Refine { binder, predicate } if !in_parameter => {
                let base =
                    self.part(context, &binder.ty, false).unwrap_or_else(|| binder.ty.clone());
                // A condition that is dropped only for its size must not lead to a refutation.
                Some(if self.is_too_large(predicate) { base.imprecise() } else { base })
            }
            Node::App { .. } => self.unfolded(context, ty, in_parameter),
            _ => Some(unknown()),
        }
    }

    fn at_limit(&mut self, _: [&Term; 1], _: bool) -> Option<Term> {
        Some(unknown())
    }
}

impl Formation<'_, '_> {
    /// Nothing if the type may stay as it is.
    fn part(&mut self, context: &Context, ty: &Term, in_parameter: bool) -> Option<Term> {
        if ty.size() == 1 { None } else { self.walk(context, [ty], in_parameter) }
    }

    fn data(
        &mut self,
        context: &Context,
        ty: &Term,
        data: Global,
        args: &[Term],
        in_parameter: bool,
    ) -> Option<Term> {
        let mut has_index = false;
        let changed = with_changed_parts(ty, |part| {
            if self.reasoner.is_index(ty, part.step) {
                has_index = true;
                return None;
            }
            self.part(context, part.ty, in_parameter)
        });
        if !has_index {
            return changed;
        }
        // The type of an index may mention a type argument.
        let kind = self.reasoner.items.type_of(data);
        let is_valid = changed.is_none()
            && (self.trusted == Trusted::Conditions
                || self.are_arguments(context, kind, args.iter().collect()));
        if is_valid { None } else { Some(Term::base(Base::AnyData)) }
    }

    /// A family of types need not lean on the types of its parameters, or only in a refinement.
    fn unfolded(&mut self, context: &Context, ty: &Term, in_parameter: bool) -> Option<Term> {
        if self.unfoldings >= self.reasoner.limits.built_unfoldings {
            return Some(unknown());
        }
        // With no facts, only evaluation decides a condition.
        let Reduced { head, skipped } = self.reasoner.reduce(&Context::default(), ty);
        if !is_whnf(&head) {
            return Some(unknown());
        }
        self.unfoldings += 1;
        let weakened = self.part(context, &head, in_parameter);
        let mut steps = skipped.iter().chain(ty.spine().1);
        let can_stay = weakened.is_none() && steps.all(|step| self.is_valid(context, step));
        self.unfoldings -= 1;
        if can_stay { None } else { weakened.or(Some(head)) }
    }

    fn function(
        &mut self,
        context: &Context,
        param: &Binder,
        result: &Term,
        in_parameter: bool,
    ) -> Option<(Binder, Term)> {
        if let Some(ty) = self.part(context, &param.ty, !in_parameter) {
            let result = self.reasoner.for_wider_parameter(context, param, result);
            let result = self.part(context, &result, in_parameter).unwrap_or(result);
            return Some((Binder { var: param.var, ty }, result));
        }
        if !result.mentions(param.var) {
            return Some((param.clone(), self.part(context, result, in_parameter)?));
        }
        let (inner, param, result) = self.reasoner.under(context, param, result);
        Some((param, self.part(&inner, &result, in_parameter)?))
    }
}
