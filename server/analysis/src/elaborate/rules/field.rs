//! `e.label`.

use std::collections::BTreeSet;
use std::sync::Arc;

use seam_core::{Arm, Base, Binder, Ctor, CtorDecl, Name, Node, Origin, Pattern, Printer, Term};
use seam_logic::{Fact, Role, empty_to_unknown, fields_of};
use seam_syntax::TextRange;

use super::branch::Branch;
use crate::base::{Code, Finding, Place, Reason, listed};
use crate::elaborate::{Checker, Mode, Typed};
use crate::front::hir::ExprId;

impl Checker<'_> {
    /// The second rule is for a value whose type is open or unknown.
    ///
    /// ```text
    /// Γ ⊢ e ⇒ D    the constructors of the closed D give l the types Aᵢ      Γ ⊢ e ⇐ ?data
    /// ─────────────────────────────────────────────────────────────────      ─────────────
    /// Γ ⊢ e.l ⇒ ⊓ Aᵢ                                                         Γ ⊢ e.l ⇒ ?
    /// ```
    pub(in crate::elaborate) fn field_access(
        &mut self,
        whole: ExprId,
        value: ExprId,
        label: Name,
        at: TextRange,
    ) -> Typed {
        let found = self.infer(value);
        let found = self.at_its_form(value, found, Reason::FieldAccess);
        let found = Typed::new(found.term, empty_to_unknown(&found.ty));
        let base = self.unrefine(&found.ty);
        if base.has_error() || label.is_empty() {
            return Typed::error();
        }
        let value = match base.node() {
            Node::Data { data, args }
                if !self.reasoner.items.is_open(*data)
                    && let Some(ctors) = self.reasoner.items.ctors(*data) =>
            {
                let has_label = |decl: &&Arc<CtorDecl>| decl.ctor.position(label).is_some();
                let holders: Vec<_> = ctors.iter().filter(has_label).cloned().collect();
                if !holders.is_empty() {
                    return self.declared_field(whole, found, args, &holders, label);
                }
                let message =
                    format!("`{}` has no field `{label}`", Printer::new().print(&found.ty));
                let labels = ctors.iter().flat_map(|decl| decl.ctor.labels.iter().copied());
                let finding = Finding::new(Code::UnknownField, at, message)
                    .related(Some(Place::Name(*data)), "it is declared here");
                let names: BTreeSet<_> = labels.clone().map(|label| format!("`{label}`")).collect();
                let finding = match names.len() {
                    1..=8 => finding.help(format!("it has {}", listed(names))),
                    _ => finding,
                };
                return self.fail(finding.suggest(label, labels));
            }
            Node::Base(Base::AnyData | Base::AnyOpen) => found.term,
            _ => self.coerce(value, found, Term::base(Base::AnyData), Reason::FieldAccess).term,
        };
        Typed::new(
            self.selection(whole, value, label, Vec::new()),
            Term::unknown(Origin::Field(label)),
        )
    }

    /// New variables for the fields of a constructor, at these arguments of its type.
    pub(in crate::elaborate) fn fresh_fields(
        &mut self,
        decl: &CtorDecl,
        args: &[Term],
    ) -> Vec<Binder> {
        let mut fields = Vec::new();
        let mut earlier = Vec::new();
        for (index, field) in decl.fields.iter().enumerate() {
            let ty = decl.field_type(index, args, &earlier);
            fields.push(self.reasoner.vars.fresh(field.var.name, ty, Role::Helper));
            earlier.push(Term::var(fields[index].var));
        }
        fields
    }

    fn selection(&self, whole: ExprId, value: Term, label: Name, holders: Vec<Ctor>) -> Term {
        Term::new(Node::Field { value, label, holders, site: self.site(whole) })
    }

    fn declared_field(
        &mut self,
        whole: ExprId,
        found: Typed,
        args: &[Term],
        holders: &[Arc<CtorDecl>],
        label: Name,
    ) -> Typed {
        let index = |decl: &CtorDecl| decl.ctor.position(label).unwrap_or_default();
        let ctors: Vec<_> = holders.iter().map(|decl| decl.ctor.clone()).collect();
        if let [decl] = holders {
            let ty = decl.field_type(index(decl), args, &fields_of(&found.term, &decl.ctor));
            return Typed::new(self.selection(whole, found.term, label, ctors), ty);
        }
        let var = self.name_scrutinee(&found);
        let mut patterns = Vec::new();
        let mut branches = Vec::new();
        for decl in holders {
            let fields = self.fresh_fields(decl, args);
            let pattern = Pattern::bind_fields(&decl.ctor, &fields);
            let own = &fields[index(decl)];
            let found = Typed::new(Term::var(own.var), own.ty.clone());
            let bound = fields.iter().map(|field| field.var).collect();
            let context = self.context.with(Fact::Matched(var, Box::new(pattern.clone())));
            patterns.push(pattern);
            branches.push(Branch { expr: whole, found, context, bound });
        }
        let (bodies, ty) = self.unite(whole, branches, Mode::Infer);
        if bodies.iter().all(|body| matches!(body.node(), Node::Var(_))) {
            return Typed::new(self.selection(whole, found.term, label, ctors), ty);
        }
        // The last case is there to fail as a field access does.
        let other = self.reasoner.vars.fresh(Name::from("other"), found.ty, Role::Helper);
        let failure = self.selection(whole, Term::var(other.var), label, ctors);
        patterns.push(Pattern::bind(other));
        let bodies = bodies.into_iter().chain([failure]);
        let arms = patterns.into_iter().zip(bodies);
        let arms = arms.map(|(pattern, body)| Arm { pattern, guard: None, body }).collect();
        let site = self.site(whole);
        Typed::new(Term::new(Node::Match { scrutinee: found.term, arms, total: true, site }), ty)
    }
}
