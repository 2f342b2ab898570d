//! Types, which are expressions of type `Type`. A data type is a call, in `call.rs`.

use seam_core::{Base, Binder, Node, Origin, Term};
use seam_logic::{Arguments, Role};
use seam_syntax::ast::Unknown;

use crate::base::Reason;
use crate::elaborate::{Checker, Expected, Surroundings, Typed};
use crate::front::hir::{ExprId, LocalId};

impl Checker<'_> {
    /// `Γ ⊢ A ⇐ Type`
    pub(in crate::elaborate) fn ty(&mut self, expr: ExprId) -> Term {
        if let Some(ty) = self.read_ahead.remove(&expr) {
            return ty;
        }
        let expected = Expected::base(Base::Type, Reason::Type);
        let ty = self.within(Surroundings::Type, |this| this.check(expr, &expected));
        if ty.has_error() { Term::error() } else { ty }
    }

    /// `?`, `?data` or `?open`.
    pub(in crate::elaborate) fn unknown(&self, unknown: Unknown) -> Term {
        match unknown {
            Unknown::Any => Term::unknown(Origin::Written(self.global.name)),
            Unknown::Data => Term::base(Base::AnyData),
            Unknown::Open => Term::base(Base::AnyOpen),
        }
    }

    /// ```text
    /// Γ ⊢ A ⇐ Type    Γ ⊢ B ⇐ Type
    /// ────────────────────────────
    /// Γ ⊢ A × B ⇒ Type
    /// ```
    pub(super) fn pair_type(&mut self, first: ExprId, second: ExprId) -> Typed {
        Typed::of_base(Term::product(self.ty(first), self.ty(second)), Base::Type)
    }

    /// A type within a body or a condition meets only the values that evaluation brings to it.
    fn bind_in_type(&mut self, local: LocalId, ty: Term) -> Binder {
        let binder = self.assume(local, ty, Role::Parameter);
        if self.is_in_body {
            self.limit_witness_arguments(std::slice::from_ref(&binder), Arguments::Passed);
        }
        binder
    }

    /// ```text
    /// Γ ⊢ A ⇐ Type    Γ, x: A ⊢ p ⇐ Bool
    /// ──────────────────────────────────
    /// Γ ⊢ {x: A | p} ⇒ Type
    /// ```
    pub(super) fn refinement_type(
        &mut self,
        local: LocalId,
        base: ExprId,
        predicate: ExprId,
    ) -> Typed {
        let base = self.ty(base);
        let binder = self.bind_in_type(local, base);
        let expected = Expected::base(Base::Bool, Reason::Predicate);
        let was_in_body = std::mem::replace(&mut self.is_in_body, true);
        let predicate = self.within(Surroundings::Condition, |it| it.check(predicate, &expected));
        self.is_in_body = was_in_body;
        Typed::of_base(Term::new(Node::Refine { binder, predicate }), Base::Type)
    }

    /// ```text
    /// Γ ⊢ A ⇐ Type    Γ, x: A ⊢ B ⇐ Type
    /// ────────────────────────────────── T-Arrow
    /// Γ ⊢ (x: A) -> B ⇒ Type
    /// ```
    pub(super) fn function_type(
        &mut self,
        local: Option<LocalId>,
        domain: ExprId,
        codomain: ExprId,
    ) -> Typed {
        let domain = self.ty(domain);
        let Some(local) = local else {
            return Typed::of_base(Term::arrow(domain, self.ty(codomain)), Base::Type);
        };
        let param = self.bind_in_type(local, domain);
        let result = self.ty(codomain);
        Typed::of_base(Term::new(Node::Arrow { param, implicit: false, result }), Base::Type)
    }
}
