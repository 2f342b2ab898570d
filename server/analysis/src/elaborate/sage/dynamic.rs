//! A data value of type `?` that is used as a function.

use seam_core::{Arm, Base, Binder, Name, Node, Pattern, Term};
use seam_logic::Role;

use super::data::{after, lambda};
use crate::elaborate::{Checker, Typed};
use crate::front::hir::ExprId;
use crate::front::scope::sage::{datatypes, shapes};

impl Checker<'_> {
    /// Makes a value of type `?` that is about to be cast to `to` a function, if it is data and
    /// `to` could be the type of its encoding.
    pub(in crate::elaborate) fn encoded_if_data(
        &mut self,
        at: ExprId,
        found: Typed,
        to: &Term,
    ) -> Typed {
        if !self.unrefine(&found.ty).is_unknown() {
            return found;
        }
        let to = self.unrefine(to);
        let Node::Arrow { param, .. } = to.node() else { return found };
        let domain = self.unrefine(&param.ty);
        if !domain.is_unknown() && !domain.is_base(Base::Type) {
            return found;
        }
        let mut arms = Vec::new();
        for &item in datatypes(self.db, self.item.home(self.db).module) {
            let ctors = shapes(self.db, item);
            arms.extend((0..ctors.len()).map(|index| self.untyped_encoding(at, ctors, index)));
        }
        if arms.is_empty() {
            return found;
        }
        let subject = self.untyped("value");
        let scrutinee = Term::var(subject.var);
        arms.push(Arm { pattern: Pattern::Any, guard: None, body: scrutinee.clone() });
        let cases = Node::Match { scrutinee, arms, total: true, site: self.site(at) };
        Typed::new(after(vec![(subject, found.term)], Term::new(cases)), found.ty)
    }

    fn untyped(&mut self, name: &str) -> Binder {
        self.reasoner.vars.fresh(name.into(), Term::dynamic(), Role::Helper)
    }

    /// The case for one constructor, with every part at type `?`.
    fn untyped_encoding(&mut self, at: ExprId, ctors: &[(Name, usize)], index: usize) -> Arm {
        let unknown = Term::dynamic();
        let site = self.cast_site(at);
        let callable = Term::arrow(unknown.clone(), unknown.clone());
        let cast =
            |value, from: &Term, to: &Term| Term::cast(value, from.clone(), to.clone(), site);
        let (name, count) = ctors[index];
        let fields: Vec<_> = (0..count).map(|_| self.untyped("field")).collect();
        let mut params = vec![self.untyped("Z")];
        params.extend(ctors.iter().map(|(name, _)| self.untyped(&format!("{name}fn"))));
        let mut arguments: Vec<_> = fields.iter().map(|field| Term::var(field.var)).collect();
        if count == 0 {
            arguments.push(cast(
                Term::lit(seam_core::Lit::Unit),
                &Term::base(Base::Unit),
                &unknown,
            ));
        }
        let call = |handler, argument| Term::app(cast(handler, &unknown, &callable), argument);
        let handled = arguments.into_iter().fold(Term::var(params[index + 1].var), call);
        let wrap = |body, param| cast(lambda(param, body), &callable, &unknown);
        let fields = fields.into_iter().map(Pattern::bind).collect();
        let body = params.into_iter().rfold(handled, wrap);
        Arm { pattern: Pattern::Positional { name, fields }, guard: None, body }
    }
}
