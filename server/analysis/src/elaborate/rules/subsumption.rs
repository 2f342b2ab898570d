//! Subsumption, where a cast is inserted, and the forms that ask for it.

use seam_core::{Blames, Node, Site, Term};
use seam_logic::{Consistency, Context, Reduced, empty_to_unknown, is_whnf};
use seam_syntax::ast::{CastKeyword, Unknown};

use crate::base::{Place, Reason};
use crate::elaborate::{Cast, Checker, Expected, Mode, Surroundings, Typed, Written};
use crate::front::hir::ExprId;

impl Checker<'_> {
    /// The cast is left out if `A` is a subtype of `B` as it stands. Sage has these two cases as
    /// CC-Chk and CC-Ok.
    ///
    /// ```text
    /// Γ ⊢ e ⇒ A    A ∼ B
    /// ────────────────────── Typ-sim
    /// Γ ⊢ e ⇐ B ↝ e⟨A ⇒ B⟩
    /// ```
    pub(in crate::elaborate) fn subsume(
        &mut self,
        expr: ExprId,
        found: Typed,
        expected: &Expected,
        written: Written,
    ) -> Term {
        self.note_expected(expr, &expected.ty);
        self.reasoner.renew_budget();
        // An expression with an error causes no further errors and no casts.
        if found.term.has_error() || found.ty.has_error() || expected.ty.has_error() {
            return found.term;
        }
        match self.reasoner.consistency(&self.context, &found.ty, &expected.ty) {
            Some(consistency) if self.rests_on_facts(&found.ty, &expected.ty, consistency) => {
                let consistency = Consistency { needs_proof: true, ..consistency };
                self.insert_cast(expr, found, expected, consistency, written)
            }
            Some(consistency) if consistency.needs_no_cast() => found.term,
            Some(mut consistency) => {
                // A cast that checks nothing still computes its type, and that may fail.
                if consistency.blames.is_empty() && self.may_fail_to_compute(&expected.ty) {
                    consistency.needs_proof = true;
                }
                self.insert_cast(expr, found, expected, consistency, written)
            }
            None => self.inconsistent(expr, found, expected, written),
        }
    }

    /// Whether only facts make the types agree, in an expression that is part of a type. A type may
    /// be computed where some of its facts do not hold, so each use of one must show as a cast.
    fn rests_on_facts(&mut self, from: &Term, to: &Term, found: Consistency) -> bool {
        if self.surroundings == Surroundings::Term || found.needs_proof {
            return false;
        }
        let without_facts = self.reasoner.consistency(&Context::default(), from, to);
        without_facts.is_none_or(|it| it.needs_proof || it.blames != found.blames)
    }

    /// A value that is about to be taken apart, with a cast if only facts give its type a form.
    pub(super) fn at_its_form(&mut self, expr: ExprId, found: Typed, reason: Reason) -> Typed {
        if self.surroundings == Surroundings::Term
            || is_whnf(&self.reasoner.unrefine(&Context::default(), &found.ty))
        {
            return found;
        }
        let form = self.unrefine(&found.ty);
        if is_whnf(&form) { self.coerce(expr, found, form, reason) } else { found }
    }

    /// Typ-sim, at a type that the checker has chosen and no annotation asks for.
    pub(super) fn coerce(&mut self, expr: ExprId, found: Typed, ty: Term, reason: Reason) -> Typed {
        let expected = Expected::new(ty, reason);
        Typed::new(self.subsume(expr, found, &expected, Written::Implicit), expected.ty)
    }

    /// ```text
    /// Γ ⊢ A ⇐ Type    Γ ⊢ e ⇐ A
    /// ───────────────────────── Typ-anno
    /// Γ ⊢ (e : A) ⇒ A
    /// ```
    pub(super) fn annotated(&mut self, value: ExprId, ty: ExprId) -> Typed {
        let expected = self.annotation(ty, Reason::Annotation);
        let found = self.elaborate(value, Mode::Check(&expected));
        Typed::new(self.subsume(value, found, &expected, Written::Annotation), expected.ty)
    }

    /// Core Grady's casts. `box A e` is `e : A : ?`, and `unbox` is the same as `cast`.
    ///
    /// ```text
    /// Γ ⊢ e ⇐ A           Γ ⊢ e ⇒ S
    /// ───────────────     ────────────────────────────
    /// Γ ⊢ box A e ⇒ ?     Γ ⊢ cast A e ⇒ A ↝ e⟨S ⇒ A⟩
    /// ```
    pub(super) fn explicit_cast(
        &mut self,
        keyword: CastKeyword,
        ty: ExprId,
        value: ExprId,
    ) -> Typed {
        if keyword == CastKeyword::Box {
            let found = self.annotated(value, ty);
            let unknown = Expected::new(self.unknown(Unknown::Any), Reason::Annotation);
            let term = self.subsume(value, found, &unknown, Written::Annotation);
            return Typed::new(term, unknown.ty);
        }
        let expected = self.annotation(ty, Reason::Annotation);
        let found = self.elaborate(value, Mode::InferUnderUnknown);
        Typed::new(self.subsume(value, found, &expected, Written::Forced), expected.ty)
    }

    /// The type that the annotation `ty` asks for.
    pub(in crate::elaborate) fn annotation(&mut self, ty: ExprId, reason: Reason) -> Expected {
        Expected::written(self.ty(ty), reason, Some(Place::Expr(self.site(ty))))
    }

    /// What happens where Typ-sim does not apply.
    fn inconsistent(
        &mut self,
        expr: ExprId,
        found: Typed,
        expected: &Expected,
        written: Written,
    ) -> Term {
        // `cast` is never rejected, and the item's own check reports a stand-in's mismatch if it is
        // real. Such a cast goes through `?`, where a function can be misused.
        if written == Written::Forced || self.items.is_stand_in() {
            let injection = self.reasoner.consistency(&self.context, &found.ty, &Term::dynamic());
            let context = injection.is_some_and(|it| !it.is_negative_subtype())
                && self.reasoner.may_hold_function(&self.context, &expected.ty);
            let consistency = Consistency::through_unknown(Blames { expression: true, context });
            return self.insert_cast(expr, found, expected, consistency, written);
        }
        if self.dialect.data_is_function
            && let Some(term) = self.recode(expr, &found, expected)
        {
            return term;
        }
        self.mismatch(expr, &found.ty, expected).term
    }

    fn insert_cast(
        &mut self,
        expr: ExprId,
        mut found: Typed,
        expected: &Expected,
        consistency: Consistency,
        written: Written,
    ) -> Term {
        if self.dialect.data_is_function {
            found = self.encoded_if_data(expr, found, &expected.ty);
        }
        let site = self.cast_site(expr);
        let to = expected.part(empty_to_unknown(&expected.ty));
        let cast = Term::cast(found.term.clone(), empty_to_unknown(&found.ty), to.ty.clone(), site);
        self.list_cast(site, found, to, consistency, written);
        cast
    }

    fn may_fail_to_compute(&mut self, ty: &Term) -> bool {
        let mut found = false;
        ty.walk(&mut |part| match part.node() {
            _ if found => false,
            _ if !part.parts().is_empty() => true,
            _ if is_whnf(part) || !part.computes() => false,
            _ => {
                // What it comes out as may have such parts too.
                let Reduced { head, skipped } = self.reasoner.reduce(&self.context, part);
                found =
                    !skipped.is_empty() || !matches!(head.node(), Node::Base(_) | Node::Unknown(_));
                false
            }
        });
        found
    }

    /// Every cast that can blame comes through here, to be judged and shown.
    pub(in crate::elaborate) fn list_cast(
        &mut self,
        site: Site,
        Typed { term: value, ty: from }: Typed,
        to: Expected,
        consistency: Consistency,
        written: Written,
    ) {
        let context = self.context.clone();
        let stands_in = self.surroundings;
        self.casts.push(Cast { site, value, from, to, consistency, written, context, stands_in });
    }

    /// A cast that only changes the type at which a value is seen, since the value is known to fit.
    /// It is listed only if it hides a function, which may then be misused.
    pub(in crate::elaborate) fn view(
        &mut self,
        expr: ExprId,
        found: Typed,
        to: &Term,
        reason: Reason,
    ) -> Term {
        let consistency = self.reasoner.consistency(&self.context, &found.ty, to);
        if consistency.is_some_and(|consistency| !consistency.changes_precision) {
            return found.term;
        }
        let site = self.cast_site(expr);
        let cast = Term::cast(found.term.clone(), empty_to_unknown(&found.ty), to.clone(), site);
        if let Some(consistency) = consistency.filter(|it| !it.is_negative_subtype()) {
            let blames = Blames { expression: false, context: true };
            let consistency = Consistency { blames, needs_proof: false, ..consistency };
            let to = Expected::new(to.clone(), reason);
            self.list_cast(site, found, to, consistency, Written::Form);
        }
        cast
    }

    /// An argument that has just been checked, in the form in which later types mention it.
    pub(in crate::elaborate) fn for_substitution(&self, argument: &Term) -> Term {
        match (argument.node(), self.casts.last()) {
            (Node::Cast { value, site, .. }, Some(Cast { site: last, consistency, .. }))
                if site == last && !consistency.changes_precision && !consistency.converts =>
            {
                value.again()
            }
            _ => argument.again(),
        }
    }
}
