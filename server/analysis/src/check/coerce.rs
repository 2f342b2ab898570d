//! The one place where a cast is born.

use seam_core::{Base, Blames, Node, Printer, Term};

use super::{Cast, Checker, Expected, Toward, Typed, Written};
use crate::diagnostic::Place;
use crate::hir::ExprId;
use crate::types::{Fit, settle};
use crate::{Code, Reason};

impl Checker<'_> {
    pub(super) fn check(&mut self, expr: ExprId, expected: &Expected) -> Term {
        let typed = self.infer(expr, Toward::Type(expected));
        self.coerce(expr, typed, expected, Written::Not)
    }

    /// An expression that stands where a type is expected.
    pub(super) fn ty(&mut self, expr: ExprId) -> Term {
        let ty = self.check(expr, &Expected::base(Base::Type, Reason::Type));
        if ty.has_error() { Term::error() } else { ty }
    }

    /// The type that the annotation `ty` asks for.
    pub(super) fn annotation(&mut self, ty: ExprId, reason: Reason) -> Expected {
        Expected { source: Some(Place::Expr(self.site(ty))), ..Expected::new(self.ty(ty), reason) }
    }

    pub(super) fn coerce(
        &mut self,
        expr: ExprId,
        found: Typed,
        expected: &Expected,
        written: Written,
    ) -> Term {
        self.note_expected(expr, &expected.ty);
        self.types.renew_allowance();
        if found.term.has_error() || found.ty.has_error() || expected.ty.has_error() {
            return found.term;
        }
        let fit = match self.types.fit(&self.context, &found.ty, &expected.ty) {
            Some(fit) if fit.is_free() => return found.term,
            Some(fit) => fit,
            None if written == Written::Forced => {
                // It goes through `?`, where a function can be misused.
                let hiding = self.types.fit(&self.context, &found.ty, &Term::dynamic());
                let context = hiding.is_some_and(|fit| fit.blames.context)
                    && self.types.may_hold_function(&self.context, &expected.ty);
                let blames = Blames { expression: true, context };
                Fit { changes_precision: true, blames, needs_proof: false, converts: true }
            }
            None => {
                return match self.is_sage.then(|| self.recode(expr, &found, expected)).flatten() {
                    Some(recoded) => recoded,
                    None => self.mismatch(expr, &found.ty, expected).term,
                };
            }
        };
        let found =
            if self.is_sage { self.encoded_if_data(expr, found, &expected.ty) } else { found };
        let (site, from, to) = (self.cast_site(expr), found.ty, settle(&expected.ty));
        let cast = Term::cast(found.term.clone(), settle(&from), to.clone(), site);
        let (value, to, context) = (found.term, expected.part(to), self.context.clone());
        self.casts.push(Cast { site, value, from, to, fit, written, context });
        cast
    }

    /// A cast that is not listed, because it only changes the type at which a value is seen.
    pub(super) fn view(&mut self, expr: ExprId, found: Typed, to: &Term) -> Term {
        match self.types.fit(&self.context, &found.ty, to) {
            Some(fit) if !fit.changes_precision => found.term,
            _ => Term::cast(found.term, settle(&found.ty), to.clone(), self.cast_site(expr)),
        }
    }

    /// An argument that has just been checked, in the form in which later types mention it.
    pub(super) fn in_types(&self, argument: &Term) -> Term {
        match (argument.node(), self.casts.last()) {
            (Node::Cast { value, site, .. }, Some(Cast { site: last, fit, .. }))
                if site == last && !fit.changes_precision && !fit.converts =>
            {
                value.again()
            }
            _ => argument.again(),
        }
    }

    pub(super) fn mismatch(&mut self, expr: ExprId, found: &Term, expected: &Expected) -> Typed {
        let mut printer = Printer::new();
        let (wanted, given) = (printer.print(&expected.ty), printer.print(found));
        let message = format!("expected `{wanted}`, found `{given}`");
        let mut finding = self
            .finding(Code::TypeMismatch, expr, message)
            .related(expected.source, "expected because of this annotation");
        finding.help = self.advice(found, expected).or_else(|| {
            expected.source.is_none().then(|| format!("`{wanted}` is needed: {}", expected.reason))
        });
        self.fail(finding)
    }

    fn advice(&mut self, found: &Term, expected: &Expected) -> Option<String> {
        let (given, wanted) = (self.base(found), self.base(&expected.ty));
        let advice = match (given.node(), wanted.node(), expected.reason) {
            (Node::Base(Base::Float), Node::Base(Base::Int), Reason::Operand(operator)) => {
                return Some(format!("the operator for floats is `{operator}.`"));
            }
            (Node::Base(Base::String), _, Reason::Operand("+")) => "`++` joins strings",
            (Node::Data { data, .. }, _, Reason::Operand("+" | "++")) if data.is_list() => {
                "`append` joins lists"
            }
            (Node::Base(Base::Int), Node::Base(Base::Float), _) => {
                "write a float with a point, as in `1.0`, or convert with `std.float`"
            }
            (Node::Base(_), Node::Base(Base::String), Reason::Operand(_)) => {
                "`show` turns a value into a string"
            }
            (Node::Base(Base::String), _, Reason::Operand("<" | "<=" | ">" | ">=")) => {
                "`compare` in `std.string` orders strings"
            }
            (Node::Base(Base::AnyOpen), Node::Arrow { .. }, _) => {
                "an undeclared constructor is no function: declare it, or wrap it in `fn x => …`"
            }
            (Node::Base(Base::AnyOpen), Node::Data { .. }, _) => {
                "a constructor that no `data` item declares is never of a closed type"
            }
            (Node::Arrow { .. }, Node::Base(_) | Node::Data { .. } | Node::Product(..), _) => {
                "this is a function: is an argument missing?"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }
}
