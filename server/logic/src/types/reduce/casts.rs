//! The casts within a type that is being computed.

use seam_core::{Base, Ctor, Node, Site, Term};

use super::{Reduction, is_scalar, is_whnf};
use crate::context::Role;

impl Reduction<'_, '_> {
    /// A cast can be passed over only if it gives back its value as it is.
    pub(super) fn cast(
        &mut self,
        whole: &Term,
        value: &Term,
        [from, to]: [&Term; 2],
        site: Site,
    ) -> Option<Term> {
        let value = self.reduce(value);
        let target = self.reduce(to);
        match (value.node(), target.node()) {
            (Node::Lit(lit), Node::Base(base)) if lit.base() == *base => return Some(value),
            (Node::Lit(_), Node::Unknown(_)) => return Some(value),
            (_, Node::Base(Base::Type) | Node::Unknown(_)) if is_whnf(&value) => {
                return Some(value);
            }
            (Node::Lambda { .. }, Node::Arrow { .. } | Node::Unknown(_)) => {
                self.skip(whole);
                let source = self.reduce(from);
                return self.guard(value, [&source, &target], site);
            }
            _ => {}
        }
        let mut base = target;
        while let Node::Refine { binder, .. } = base.clone().node()
            && self.steps > 0
        {
            self.steps -= 1;
            base = self.reduce(&binder.ty);
        }
        let source = self.reduce(from);
        if is_scalar(&base) || is_scalar(&source) || matches!(value.node(), Node::Lit(_)) {
            self.skip(whole);
            return Some(value);
        }
        let parts = match (value.node(), base.node(), source.node()) {
            (Node::Pair(a, b), ..) => {
                let part = |ty: &Term, index: usize| match ty.node() {
                    Node::Unknown(_) => Some(Term::dynamic()),
                    _ if ty.has_components() => Some(ty.parts()[index].ty.clone()),
                    _ => None,
                };
                let cast = |value: &Term, index| {
                    let from = part(&source, index)?;
                    Some(Term::cast(value.clone(), from, part(&base, index)?, site))
                };
                Term::new(Node::Pair(cast(a, 0)?, cast(b, 1)?))
            }
            (Node::Construct { ctor, .. }, Node::Data { data, .. }, _)
                if ctor.data() != Some(*data) =>
            {
                return None;
            }
            (Node::Construct { ctor, fields }, target, source) => {
                let cast = |index| {
                    let from = self.field_type(ctor, source, index, fields)?;
                    let to = self.field_type(ctor, target, index, fields)?;
                    Some(Term::cast(fields[index].clone(), from, to, site))
                };
                Term::construct(ctor.clone(), (0..fields.len()).map(cast).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        self.skip(whole);
        Some(parts)
    }

    /// The type at which `ty` sees a field.
    fn field_type(&self, ctor: &Ctor, ty: &Node, index: usize, fields: &[Term]) -> Option<Term> {
        match ty {
            Node::Unknown(_) | Node::Base(Base::AnyData | Base::AnyOpen) => Some(Term::dynamic()),
            Node::Data { data, args } if ctor.data() == Some(*data) => {
                Some(self.reasoner.items.ctor(ctor)?.field_type(index, args, fields))
            }
            _ => None,
        }
    }

    /// `f⟨A -> B ⇒ C -> D⟩` is `fn x => (f x⟨C ⇒ A⟩)⟨B ⇒ D⟩`.
    fn guard(&mut self, function: Term, types: [&Term; 2], site: Site) -> Option<Term> {
        let ground = Term::arrow(Term::dynamic(), Term::dynamic());
        let [from, to] = types.map(|ty| if ty.is_unknown() { &ground } else { ty });
        let (
            Node::Arrow { param: given, result: gives, .. },
            Node::Arrow { param: offered, implicit, result: wanted },
        ) = (from.node(), to.node())
        else {
            return None;
        };
        let param = self.reasoner.vars.fresh(offered.var.name, offered.ty.clone(), Role::Helper);
        let passed = Term::cast(Term::var(param.var), offered.ty.clone(), given.ty.clone(), site);
        let from = gives.instantiate(given.var, &passed);
        let to = wanted.instantiate(offered.var, &Term::var(param.var));
        let body = Term::cast(Term::app(function, passed), from, to, site);
        Some(Term::new(Node::Lambda { param, implicit: *implicit, body }))
    }
}
