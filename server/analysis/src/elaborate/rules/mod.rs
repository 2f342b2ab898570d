//! The typing rules. Each stands above the function that implements it, and `docs/typing.md`
//! collects them.
//!
//! `Γ ⊢ e ⇒ A` infers a type and `Γ ⊢ e ⇐ A` checks against one; `⇔` is either. `↝` gives the core term, where that
//! is more than `e` with its parts elaborated. Names such as Typ-app are those of Ye and Oliveira's
//! λB^g, and names such as T-Let are Sage's.

mod application;
mod binding;
mod branch;
mod call;
mod construct;
mod field;
mod function;
mod matching;
mod operator;
mod pair;
mod recursive;
mod subsumption;
mod type_former;

use seam_core::{Base, Lit, Term, grow};

pub(super) use self::application::{Call, Target};
pub(crate) use self::call::is_generic;
pub(super) use self::construct::arrows;
pub(super) use self::function::Header;
use super::{Checker, Expected, Mode, Typed, Written};
use crate::front::hir::{Expr, ExprId, LocalId};

impl Checker<'_> {
    /// `Γ ⊢ e ⇒ A`
    pub(super) fn infer(&mut self, expr: ExprId) -> Typed {
        self.elaborate(expr, Mode::Infer)
    }

    /// `Γ ⊢ e ⇐ A`. The type is pushed inwards as far as the form allows, and Typ-sim does the rest.
    pub(super) fn check(&mut self, expr: ExprId, expected: &Expected) -> Term {
        let found = self.elaborate(expr, Mode::Check(expected));
        self.subsume(expr, found, expected, Written::Implicit)
    }

    /// Uses the rule for the form of `expr`. The caller has to see that the result fits its mode.
    pub(super) fn elaborate(&mut self, expr: ExprId, mode: Mode) -> Typed {
        self.reasoner.renew_budget();
        let typed = match &self.lowered[expr] {
            Expr::Local(local) if let Some(typed) = self.variable(*local) => typed,
            _ if self.dialect.has_own_forms
                && let Some(typed) = self.sage_form(expr) =>
            {
                typed
            }
            Expr::Lit(lit) => constant(lit),
            // What a part learns does not hold after it.
            _ => grow(|| self.scoped(|this| this.rule(expr, mode))),
        };
        self.note_type(expr, &typed.ty);
        if let Mode::Check(expected) = mode {
            self.note_expected(expr, &expected.ty);
        }
        typed
    }

    fn rule(&mut self, expr: ExprId, mode: Mode) -> Typed {
        let lowered = self.lowered;
        match &lowered[expr] {
            Expr::Missing => Typed::error(),
            Expr::Lit(lit) => constant(lit),
            Expr::Local(_) | Expr::Name(_) | Expr::Apply(..) | Expr::Field { .. } => {
                self.call(expr, mode)
            }
            Expr::Fn(function) => self.abstraction(function, mode),
            Expr::Annotate { value, ty } => self.annotated(*value, *ty),
            Expr::Cast { keyword, ty, value } => self.explicit_cast(*keyword, *ty, *value),
            Expr::Pair(first, second) => self.pair(*first, *second, mode),
            Expr::List(elements) => self.list(elements, mode),
            Expr::Record { ctor, fields } => self.record(expr, *ctor, fields, mode),
            Expr::Prefix(op, operand) => self.prefix(expr, *op, *operand),
            Expr::Binary(op, left, right) => self.binary(expr, *op, [*left, *right], mode),
            Expr::Let { local, recursive: false, function, body } => {
                self.binding(*local, function, *body, mode)
            }
            Expr::Let { local, recursive: true, function, body } => {
                self.recursive_binding(*local, function, *body, mode)
            }
            Expr::Sequence(first, rest) => self.sequence(*first, *rest, mode),
            Expr::If { condition, then, otherwise } => {
                self.conditional(expr, *condition, [*then, *otherwise], mode)
            }
            Expr::Match { scrutinee, arms, head } => {
                self.match_expression(expr, *scrutinee, arms, *head, mode)
            }
            Expr::Unknown(unknown) => Typed::of_base(self.unknown(*unknown), Base::Type),
            Expr::Arrow { local, domain, codomain } => {
                self.function_type(*local, *domain, *codomain)
            }
            Expr::Refine { local, base, predicate } => {
                self.refinement_type(*local, *base, *predicate)
            }
        }
    }

    /// A variable that holds a generic function is left to `instantiate`.
    ///
    /// ```text
    /// x: A ∈ Γ
    /// ───────── Typ-var
    /// Γ ⊢ x ⇒ A
    /// ```
    fn variable(&self, local: LocalId) -> Option<Typed> {
        self.locals[local.0 as usize].clone().filter(|it| !is_generic(&it.ty))
    }

    /// The part of a form that gives the form its value. It takes over the form's mode.
    fn tail(&mut self, expr: ExprId, mode: Mode) -> Typed {
        match mode {
            Mode::Check(expected) if !expected.ty.has_empty_type() => {
                Typed::new(self.check(expr, expected), expected.ty.clone())
            }
            // Where the type is still empty, the expression has to tell.
            _ => self.elaborate(expr, mode),
        }
    }

    /// The expected type less its refinements, and the mode for parts that it says nothing of.
    pub(super) fn expected_form(&mut self, mode: Mode) -> (Option<Term>, Mode<'static>) {
        match mode {
            Mode::Infer => (None, Mode::Infer),
            Mode::InferUnderUnknown => (None, Mode::InferUnderUnknown),
            Mode::Check(expected) => {
                let form = self.unrefine(&expected.ty);
                let is_unknown = expected.is_under_unknown
                    || self.reasoner.is_unknown_form(&form)
                    || form.is_base(Base::AnyData);
                (Some(form), if is_unknown { Mode::InferUnderUnknown } else { Mode::Infer })
            }
        }
    }
}

/// ```text
/// ───────────── Typ-c
/// Γ ⊢ c ⇒ ty(c)
/// ```
fn constant(lit: &Lit) -> Typed {
    Typed::of_base(Term::lit(lit.clone()), lit.base())
}
