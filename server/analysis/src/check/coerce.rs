//! Making a value fit the type that is expected of it, and listing the cast that this takes.

use seam_core::{Base, Blames, Node, Printer, Site, Term};

use super::{Cast, Checker, Expected, Surroundings, Toward, Typed, Written};
use crate::diagnostic::Place;
use crate::hir::ExprId;
use crate::types::{Fit, Reduced, is_computed, settle};
use crate::{Code, Reason};

impl Checker<'_> {
    pub(super) fn check(&mut self, expr: ExprId, expected: &Expected) -> Term {
        let typed = self.infer(expr, Toward::Type(expected));
        self.coerce(expr, typed, expected, Written::Not)
    }

    /// An expression that stands where a type is expected.
    pub(super) fn ty(&mut self, expr: ExprId) -> Term {
        if let Some(ty) = self.read_ahead.remove(&expr) {
            return ty;
        }
        let expected = Expected::base(Base::Type, Reason::Type);
        let ty = self.within(Surroundings::Type, |this| this.check(expr, &expected));
        if ty.has_error() { Term::error() } else { ty }
    }

    /// The type that the annotation `ty` asks for.
    pub(super) fn annotation(&mut self, ty: ExprId, reason: Reason) -> Expected {
        Expected::written(self.ty(ty), reason, Some(Place::Expr(self.site(ty))))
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
            // A cast that checks nothing still computes its type, and that may fail.
            Some(fit) if fit.blames.is_empty() && self.may_fail_to_compute(&expected.ty) => {
                Fit { needs_proof: true, ..fit }
            }
            Some(fit) => fit,
            // The item's own check reports a mismatch if it is real.
            None if written == Written::Forced || self.types.globals.is_stand_in() => {
                // It goes through `?`, where a function can be misused.
                let hiding = self.types.fit(&self.context, &found.ty, &Term::dynamic());
                let context = hiding.is_some_and(|fit| fit.blames.context)
                    && self.types.may_hold_function(&self.context, &expected.ty);
                let blames = Blames { expression: true, context };
                Fit { changes_precision: true, blames, converts: true, ..Fit::default() }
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
        let site = self.cast_site(expr);
        let to = expected.part(settle(&expected.ty));
        let cast = Term::cast(found.term.clone(), settle(&found.ty), to.ty.clone(), site);
        self.list_cast(site, found, to, fit, written);
        cast
    }

    fn may_fail_to_compute(&mut self, ty: &Term) -> bool {
        let mut found = false;
        ty.walk(&mut |part| match part.node() {
            _ if found => false,
            Node::Arrow { .. } | Node::Product(..) | Node::Data { .. } => true,
            _ if is_computed(part) || !part.computes() => false,
            _ => {
                // What it comes out as may have such parts too.
                let Reduced { head, skipped } = self.types.reduce(&self.context, part);
                found =
                    !skipped.is_empty() || !matches!(head.node(), Node::Base(_) | Node::Unknown(_));
                false
            }
        });
        found
    }

    pub(super) fn list_cast(
        &mut self,
        site: Site,
        Typed { term: value, ty: from }: Typed,
        to: Expected,
        fit: Fit,
        written: Written,
    ) {
        let (context, stands_in) = (self.context.clone(), self.surroundings);
        self.casts.push(Cast { site, value, from, to, fit, written, context, stands_in });
    }

    /// A cast that only changes the type at which a value is seen, since the value is known to fit.
    /// It is listed only if it hides a function, which may then be misused.
    pub(super) fn view(&mut self, expr: ExprId, found: Typed, to: &Term, reason: Reason) -> Term {
        let fit = self.types.fit(&self.context, &found.ty, to);
        if fit.is_some_and(|fit| !fit.changes_precision) {
            return found.term;
        }
        let site = self.cast_site(expr);
        let cast = Term::cast(found.term.clone(), settle(&found.ty), to.clone(), site);
        if let Some(fit) = fit.filter(|fit| fit.blames.context) {
            let blames = Blames { expression: false, context: true };
            let fit = Fit { blames, needs_proof: false, ..fit };
            self.list_cast(site, found, Expected::new(to.clone(), reason), fit, Written::Form);
        }
        cast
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
