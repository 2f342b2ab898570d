//! The typing rule for each form, and the rules that are too short for a file of their own.

use seam_core::{Base, Lit, Node, Origin, Term, Var, grow};
use seam_syntax::ast::{CastKeyword, Unknown};

use super::{Checker, Expected, Surroundings, Toward, Typed, Written};
use crate::Reason;
use crate::context::{Arguments, Fact, Role};
use crate::hir::{Expr, ExprId, LocalId};

impl<'db> Checker<'db> {
    /// Elaborates `expr`. An expected type is pushed inwards where the form allows; the caller
    /// still has to see that the result fits it.
    pub(super) fn infer(&mut self, expr: ExprId, toward: Toward) -> Typed {
        self.types.renew_allowance();
        let typed = match &self.lowered[expr] {
            Expr::Missing => Typed::error(),
            Expr::Lit(lit @ Lit::Str(_)) if self.is_sage => self.sage_string(expr, lit),
            Expr::Lit(lit) => Typed::of_base(Term::lit(lit.clone()), lit.base()),
            Expr::Unknown(unknown) => Typed::of_base(self.unknown(*unknown), Base::Type),
            Expr::Local(local) if let Some(typed) = self.plain_local(*local) => typed,
            _ => grow(|| self.scoped(|this| this.compound(expr, toward))),
        };
        self.note_type(expr, &typed.ty);
        if let Toward::Type(expected) = toward {
            self.note_expected(expr, &expected.ty);
        }
        typed
    }

    fn compound(&mut self, expr: ExprId, toward: Toward) -> Typed {
        let lowered = self.lowered;
        match &lowered[expr] {
            Expr::Missing | Expr::Lit(_) | Expr::Unknown(_) => self.infer(expr, toward),
            Expr::Local(_) | Expr::Name(_) | Expr::Apply(..) | Expr::Field { .. } => {
                self.call(expr, toward)
            }
            Expr::Pair(first, second) => self.pair(*first, *second, toward),
            Expr::List(elements) => self.list(elements, toward),
            Expr::Record { ctor, fields } => self.record(expr, *ctor, fields, toward),
            Expr::Refine { local, base, predicate } => self.refinement(*local, *base, *predicate),
            Expr::Arrow { local, domain, codomain } => self.arrow(*local, *domain, *codomain),
            Expr::Annotate { value, ty } => self.annotated(*value, *ty),
            Expr::Cast { keyword, ty, value } => self.keyword_cast(*keyword, *ty, *value),
            Expr::Prefix(op, operand) => self.prefix(expr, *op, *operand),
            Expr::Binary(op, left, right) => self.binary(expr, *op, [*left, *right], toward),
            Expr::Fn(function) => self.lambda(function, toward),
            Expr::Let { local, recursive: false, function, body } => {
                self.binding(*local, function, *body, toward)
            }
            Expr::Let { local, function, body, .. } => {
                self.recursive_binding(*local, function, *body, toward)
            }
            Expr::Sequence(first, rest) => self.sequence(*first, *rest, toward),
            Expr::If { condition, then, otherwise } => {
                self.conditional(expr, *condition, [*then, *otherwise], toward)
            }
            Expr::Match { scrutinee, arms, head } => {
                self.matching(expr, *scrutinee, arms, *head, toward)
            }
        }
    }

    /// As [`Self::infer`], for the part of a form that gives the form its value.
    pub(super) fn tail(&mut self, expr: ExprId, toward: Toward) -> Typed {
        match toward {
            Toward::Type(expected) if !expected.ty.has_vacant() => {
                Typed::new(self.check(expr, expected), expected.ty.clone())
            }
            _ => self.infer(expr, toward),
        }
    }

    /// The expected type less its refinements, and what to want of parts that it says nothing of.
    pub(super) fn shape(&mut self, toward: Toward) -> (Option<Term>, Toward<'static>) {
        match toward {
            Toward::Nothing => (None, Toward::Nothing),
            Toward::Anything => (None, Toward::Anything),
            Toward::Type(expected) => {
                let base = self.base(&expected.ty);
                let is_open = expected.loose || self.is_vague(&base) || base.is_base(Base::AnyData);
                (Some(base), if is_open { Toward::Anything } else { Toward::Nothing })
            }
        }
    }

    /// Whether a type with no refinements may turn out to have any form.
    pub(super) fn is_vague(&self, base: &Term) -> bool {
        matches!(base.node(), Node::Unknown(_) | Node::Error)
            || !(crate::types::is_computed(base) || self.types.is_generic(base))
    }

    pub(super) fn unknown(&self, unknown: Unknown) -> Term {
        match unknown {
            Unknown::Any => Term::unknown(Origin::Written(self.global.name)),
            Unknown::Data => Term::base(Base::AnyData),
            Unknown::Open => Term::base(Base::AnyOpen),
        }
    }

    fn pair(&mut self, first: ExprId, second: ExprId, toward: Toward) -> Typed {
        let (shape, loose) = self.shape(toward);
        let parts = match (shape.as_ref().map(Term::node), toward) {
            (Some(Node::Base(Base::Type)), _) => return self.product(first, second),
            (Some(Node::Product(a, b)), Toward::Type(whole)) => {
                Some([whole.part(a.clone()), whole.part(b.clone())])
            }
            _ => None,
        };
        let toward = |index: usize| parts.as_ref().map_or(loose, |both| Toward::Type(&both[index]));
        let first = self.tail(first, toward(0));
        self.evaluated(&first.term);
        let second = self.tail(second, toward(1));
        let ty = Term::product(first.ty, second.ty);
        Typed::new(Term::new(Node::Pair(first.term, second.term)), ty)
    }

    pub(super) fn product(&mut self, first: ExprId, second: ExprId) -> Typed {
        Typed::of_base(Term::product(self.ty(first), self.ty(second)), Base::Type)
    }

    /// A type within a body or a condition meets only the values that evaluation brings to it.
    fn bind_in_type(&mut self, local: LocalId, ty: Term) -> Var {
        let var = self.bind(local, ty, Role::Parameter);
        self.context.push(Fact::Parameter(var));
        if self.is_in_body {
            self.restrict(&[self.types.vars.binder(var)], Arguments::Passed);
        }
        var
    }

    fn refinement(&mut self, local: LocalId, base: ExprId, predicate: ExprId) -> Typed {
        let base = self.ty(base);
        let var = self.bind_in_type(local, base);
        let expected = Expected::base(Base::Bool, Reason::Predicate);
        let was_in_body = std::mem::replace(&mut self.is_in_body, true);
        let predicate = self.within(Surroundings::Condition, |it| it.check(predicate, &expected));
        self.is_in_body = was_in_body;
        let binder = self.types.vars.binder(var);
        Typed::of_base(Term::new(Node::Refine { binder, predicate }), Base::Type)
    }

    fn arrow(&mut self, local: Option<LocalId>, domain: ExprId, codomain: ExprId) -> Typed {
        let domain = self.ty(domain);
        let Some(local) = local else {
            return Typed::of_base(Term::arrow(domain, self.ty(codomain)), Base::Type);
        };
        let var = self.bind_in_type(local, domain);
        let (param, result) = (self.types.vars.binder(var), self.ty(codomain));
        Typed::of_base(Term::new(Node::Arrow { param, implicit: false, result }), Base::Type)
    }

    fn annotated(&mut self, value: ExprId, ty: ExprId) -> Typed {
        let expected = self.annotation(ty, Reason::Annotation);
        let found = self.infer(value, Toward::Type(&expected));
        Typed::new(self.coerce(value, found, &expected, Written::Annotation), expected.ty)
    }

    fn keyword_cast(&mut self, keyword: CastKeyword, ty: ExprId, value: ExprId) -> Typed {
        if keyword == CastKeyword::Box {
            let found = self.annotated(value, ty);
            let unknown = Expected::new(self.unknown(Unknown::Any), Reason::Annotation);
            return Typed::new(
                self.coerce(value, found, &unknown, Written::Annotation),
                unknown.ty,
            );
        }
        let expected = self.annotation(ty, Reason::Annotation);
        let found = self.infer(value, Toward::Anything);
        Typed::new(self.coerce(value, found, &expected, Written::Forced), expected.ty)
    }
}
