//! `let` and `a; b`.

use seam_core::{Binder, Node, Term, Var};
use seam_logic::empty_to_unknown;

use crate::base::Reason;
use crate::elaborate::{Checker, Mode, Typed};
use crate::front::hir::{ExprId, Function, LocalId};

impl Checker<'_> {
    /// ```text
    /// Γ ⊢ a ⇒ A    Γ ⊢ e ⇔ B
    /// ──────────────────────
    /// Γ ⊢ a; e ⇔ B
    /// ```
    pub(in crate::elaborate) fn sequence(
        &mut self,
        first: ExprId,
        rest: ExprId,
        mode: Mode,
    ) -> Typed {
        let first = self.infer(first);
        self.evaluated(&first.term);
        let rest = self.tail(rest, mode);
        let binder = Binder::unused(empty_to_unknown(&first.ty));
        Typed::new(Term::new(Node::Let { binder, value: first.term, body: rest.term }), rest.ty)
    }

    /// `let f x = a` is as `let f = fn x => a`. Where `B[x := a]` would be very large, `B` is weakened
    /// until it does not mention `x`.
    ///
    /// ```text
    /// Γ ⊢ a ⇒ A    Γ, x: A = a ⊢ e ⇔ B
    /// ──────────────────────────────── T-Let
    /// Γ ⊢ let x = a in e ⇔ B[x := a]
    /// ```
    pub(in crate::elaborate) fn binding(
        &mut self,
        local: LocalId,
        function: &Function,
        body: ExprId,
        mode: Mode,
    ) -> Typed {
        let value = self.scoped(|this| {
            let header = this.local_header(local, function, false);
            this.function_body(header, function, Mode::Infer)
        });
        self.bind_in(local, value, body, mode)
    }

    pub(in crate::elaborate) fn bind_in(
        &mut self,
        local: LocalId,
        value: Typed,
        body: ExprId,
        mode: Mode,
    ) -> Typed {
        let binder = self.define(local, empty_to_unknown(&value.ty), &value.term);
        let found = self.tail(body, mode);
        let Typed { term, ty } = self.leave(body, found, binder.var, &value.term);
        Typed::new(Term::new(Node::Let { binder, value: value.term, body: term }), ty)
    }

    /// Gives the body of a `let` a type that does not mention its variable.
    pub(in crate::elaborate) fn leave(
        &mut self,
        body: ExprId,
        found: Typed,
        var: Var,
        value: &Term,
    ) -> Typed {
        if !found.ty.mentions(var) {
            return found;
        }
        if found.ty.size().saturating_add(value.size()) <= self.reasoner.limits.type_with_values {
            return Typed::new(found.term, found.ty.instantiate(var, &value.again()));
        }
        let ty = self.reasoner.forget(&self.context, &found.ty, &[var]);
        self.coerce(body, found, ty, Reason::Escape)
    }
}
