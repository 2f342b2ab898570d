//! Where the lazy and the eager semantics can differ: only at a cast that a function goes through.

use seam_core::{Node, Pattern, Term};
use seam_logic::Context;

use crate::verify::Verifier;

impl Verifier<'_> {
    /// False only if the item's own code runs alike under both.
    pub(crate) fn depends_on_semantics(&mut self) -> bool {
        let checked = self.checked;
        let ctors = checked.data.iter().flat_map(|data| &data.ctors);
        let fields = ctors.flat_map(|ctor| &ctor.fields).map(|field| &field.ty);
        [&checked.ty, &checked.term].into_iter().chain(fields).any(|it| self.may_cast_function(it))
    }

    fn may_cast_function(&mut self, term: &Term) -> bool {
        let mut found = term.size() as usize > self.reasoner.limits.hashed_nodes;
        term.walk(&mut |part| {
            match part.node() {
                _ if found => {}
                Node::Cast { from, to, .. } => found = self.lets_function_through(from, to),
                Node::Match { arms, .. } => {
                    found = arms.iter().any(|arm| self.may_test_function(&arm.pattern));
                }
                _ => {}
            }
            !found
        });
        found
    }

    fn may_test_function(&mut self, pattern: &Pattern) -> bool {
        let mut found = false;
        pattern.walk(&mut |part| match part {
            Pattern::Test { from, to, .. } => found |= self.lets_function_through(from, to),
            Pattern::Declared { dynamic: Some(_), .. } => found = true,
            _ => {}
        });
        found
    }

    fn lets_function_through(&mut self, from: &Term, to: &Term) -> bool {
        [from, to].into_iter().all(|ty| {
            // An item that needs no proof does not keep its variables.
            let is_opaque =
                ty.free_vars().into_iter().any(|var| self.reasoner.vars.get(var).is_none());
            is_opaque
                || self
                    .apart(|verifier| verifier.reasoner.may_hold_function(&Context::default(), ty))
        })
    }
}
