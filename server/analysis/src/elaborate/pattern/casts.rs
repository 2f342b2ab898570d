//! The casts that patterns make.

use seam_core::{Base, Binder, Blames, CtorDecl, Node, Pattern, Printer, Site, Term, Var};
use seam_logic::Consistency;

use super::Matcher;
use super::coverage::{Case, Head};
use crate::base::Reason;
use crate::elaborate::{Expected, Typed, Written};
use crate::front::hir::{ExprId, LocalId};

impl Matcher<'_, '_> {
    pub(super) fn typed(
        &mut self,
        at: ExprId,
        local: LocalId,
        written: ExprId,
        ty: &Term,
    ) -> (Pattern, Case) {
        let to = self.checker.ty(written);
        let inner = self.bind(local, to.clone());
        let Some(consistency) = self.checker.reasoner.consistency(&self.checker.context, ty, &to)
        else {
            return self.mismatch(at, &format!("`{}`", Printer::new().print(&to)), ty);
        };
        if consistency.needs_no_cast() {
            return (inner, Case::Any);
        }
        let case = match consistency.accepts_all() {
            true => Case::Any,
            false if consistency.changes_precision => {
                Case::new(Head::Type(to.clone()), Vec::new(), true)
            }
            false => Case::new(Head::Type(to.clone()), Vec::new(), true).partial(),
        };
        let site = self.checker.cast_site(at);
        let reasoner = &mut self.checker.reasoner;
        let context = &self.checker.context;
        let is_unsure = consistency.blames.expression || consistency.needs_proof;
        let finds_function = consistency.converts && is_unsure && reasoner.may_guard(context, &to);
        if consistency.guards || (finds_function && reasoner.may_hold_function(context, ty)) {
            self.list_cast(site, ty, to.clone(), consistency);
        }
        (Pattern::Test { from: ty.clone(), to, site, inner: Box::new(inner) }, case)
    }

    /// Lets a pattern that expects a value of type `?` meet one of type `base`.
    pub(super) fn seen_as_unknown(
        &mut self,
        at: ExprId,
        base: &Term,
        needed: bool,
        inner: Pattern,
    ) -> Pattern {
        use Base::{AnyData, AnyOpen};
        if !needed || matches!(base.node(), Node::Unknown(_) | Node::Base(AnyData | AnyOpen)) {
            return inner;
        }
        let site = self.checker.cast_site(at);
        if !inner.binders().is_empty()
            && let Some(consistency) =
                self.checker.reasoner.consistency(&self.checker.context, base, &Term::dynamic())
            && consistency.guards
        {
            self.list_cast(site, base, Term::dynamic(), consistency);
        }
        Pattern::Test { from: base.clone(), to: Term::dynamic(), site, inner: Box::new(inner) }
    }

    /// The fields of a value of unknown type are cast to those that the constructor declares.
    pub(super) fn list_field_casts(&mut self, site: Site, decl: &CtorDecl) {
        if decl.ctor.is_list() {
            return;
        }
        let mut context = self.checker.context.clone();
        let mut known = Vec::new();
        let reasoner = &mut self.checker.reasoner;
        let guards = decl.erased.iter().any(|field| {
            let ty = field.ty.substitute(&known);
            let var = reasoner.assume(&mut context, &Binder { var: field.var, ty: ty.clone() });
            known.push((field.var, Term::var(var)));
            reasoner.may_guard(&context, &ty)
        });
        if let (true, Some(data)) = (guards, decl.ctor.data()) {
            let args = vec![Term::dynamic(); reasoner.data_params(data).len()];
            let blames = Blames { expression: true, context: false };
            let consistency = Consistency::through_unknown(blames);
            let to = Term::new(Node::Data { data, args });
            self.list_cast(site, &Term::base(Base::AnyData), to, consistency);
        }
    }

    /// Lists a pattern's cast. That it fails at once only means that the pattern does not match, but
    /// the checks that it leaves on functions can blame.
    fn list_cast(&mut self, site: Site, from: &Term, to: Term, consistency: Consistency) {
        self.checker.scoped(|checker| {
            let binder = Binder { var: Var::new(0, "value"), ty: from.clone() };
            let value = Term::var(checker.reasoner.assume(&mut checker.context, &binder));
            let found = Typed::new(value, from.clone());
            let to = Expected::new(to, Reason::Matched);
            checker.list_cast(site, found, to, consistency, Written::Form);
        });
    }
}
