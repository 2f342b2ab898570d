//! Casts that fail whenever they are reached.

use seam_core::{Base, Node, Prim, Printer, Term, grow};
use seam_logic::{Context, Effort, Fact, is_whnf};

use super::Verifier;
use crate::base::{Code, Finding};
use crate::elaborate::Cast;

impl Verifier<'_> {
    pub(super) fn always_fails(&mut self, cast: &Cast) -> Option<Finding> {
        let (value, from) = self.origin(&cast.context, &cast.value, &cast.from);
        if from.is_unknown() {
            return None;
        }
        let mut printer = Printer::new();
        let to = printer.print(&cast.to.ty);
        let why = if self.clashes(&cast.context, (&value, &from), &cast.to.ty, 0) {
            format!("the value has type `{}`", printer.print(&from))
        } else {
            let claim = self.false_claim(&cast.context, (&value, &from), &cast.to.ty)?;
            format!("`{}` is never true here", printer.print(&claim))
        };
        Some(self.finding(
            Code::AlwaysFails,
            cast,
            format!("this cast to `{to}` always fails: {why}"),
        ))
    }

    /// The value and its type before it was cast to an unknown type.
    fn origin(&mut self, context: &Context, value: &Term, ty: &Term) -> (Term, Term) {
        let mut found = (value.clone(), ty.clone());
        let mut current = value.clone();
        for _ in 0..self.reasoner.limits.unfoldings {
            current = match current.node() {
                Node::Cast { value, from, to, .. }
                    if found.1.has_unknown() && !self.reasoner.may_classify(context, from, to) =>
                {
                    found = (value.clone(), from.clone());
                    value.clone()
                }
                Node::Var(var) => match self.reasoner.vars.value(*var) {
                    Some(value) => value.clone(),
                    None => break,
                },
                Node::Construct { .. } | Node::Pair(..) => return (current, found.1),
                _ => break,
            };
        }
        found
    }

    /// Whether the value, or a part that is checked at once, has another form than `to` needs.
    fn clashes(
        &mut self,
        context: &Context,
        (value, from): (&Term, &Term),
        to: &Term,
        depth: usize,
    ) -> bool {
        let from = self.reasoner.unrefine(context, from);
        let to = self.reasoner.unrefine(context, to);
        if !is_whnf(&from) || !is_whnf(&to) || depth > self.reasoner.limits.built_unfoldings {
            return false;
        }
        match (from.node(), to.node(), value.node()) {
            _ if from.has_components()
                && let Some(parts) = from.aligned_parts(&to) =>
            {
                parts.into_iter().enumerate().any(|(index, [own, wanted])| {
                    let (value, from) = match from.written_component(index, value) {
                        Some(component) => self.origin(context, component, own.ty),
                        None => (from.projection(index, value.clone()), own.ty.clone()),
                    };
                    grow(|| self.clashes(context, (&value, &from), wanted.ty, depth + 1))
                })
            }
            (Node::Arrow { .. }, Node::Arrow { .. }, _) => false,
            // A value of an open type may be unclassified, and then fits others.
            (Node::Data { data, .. }, Node::Data { data: wanted, .. }, value) => {
                let is_declared =
                    matches!(value, Node::Construct { ctor, .. } if ctor.data().is_some());
                data != wanted && (is_declared || !self.reasoner.items.is_open(*data))
            }
            (Node::Base(Base::AnyOpen), Node::Data { data, .. }, Node::Construct { ctor, .. }) => {
                let ctors = self.reasoner.items.ctors(*data);
                !self.reasoner.items.is_open(*data)
                    && ctors
                        .is_some_and(|ctors| ctors.iter().all(|decl| decl.ctor.name != ctor.name))
            }
            // An unclassified namesake becomes a constructor of a closed type.
            (Node::Base(Base::AnyOpen), Node::Data { .. }, _) => false,
            _ => self.reasoner.consistency(context, &from, &to).is_none(),
        }
    }

    /// The outermost refinement of `to`, if it is provably false of the value.
    fn false_claim(
        &mut self,
        context: &Context,
        (value, from): (&Term, &Term),
        to: &Term,
    ) -> Option<Term> {
        let head = self.reasoner.whnf(context, to);
        let Node::Refine { binder, predicate } = head.node() else { return None };
        self.reasoner
            .consistency(context, from, &binder.ty)
            .filter(|consistency| !consistency.converts)?;
        let subject = self.reasoner.vars.define(binder.var.name, from.clone(), value.clone());
        let cast =
            Term::cast(Term::var(subject), from.clone(), binder.ty.clone(), seam_core::Site::NONE);
        let context = context.with(Fact::Defined(subject)).with(Fact::Evaluated(cast));
        let claim = predicate.instantiate(binder.var, &Term::var(subject));
        self.reasoner
            .prove(&context, &Term::prim(Prim::Not, vec![claim.clone()]), Effort::Light)
            .ok()?;
        let is_reached = self.reasoner.prove(&context, &Term::bool(false), Effort::Light).is_err();
        if is_reached { Some(self.reasoner.in_source_terms(&claim)) } else { None }
    }
}
