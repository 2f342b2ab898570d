//! Where the lazy and the eager semantics can differ: only at a cast that a function goes through.

use seam_core::{Node, Pattern, Term};

use crate::context::Context;
use crate::db::{Db, Item};
use crate::globals::checked;
use crate::hybrid::Judge;

/// False only if the item's own code runs alike under both.
pub(super) fn matter(db: &dyn Db, item: Item) -> bool {
    let checked = checked(db, item);
    let ctors = checked.data.iter().flat_map(|data| &data.ctors);
    let fields = ctors.flat_map(|ctor| &ctor.fields).map(|field| &field.ty);
    let mut judge = Judge::new(db, item, 0);
    [&checked.ty, &checked.term].into_iter().chain(fields).any(|term| judge.may_cast_function(term))
}

impl Judge<'_> {
    fn may_cast_function(&mut self, term: &Term) -> bool {
        let mut found = term.size() as usize > self.types.limits.hashed_nodes;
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
                ty.free_vars().into_iter().any(|var| self.types.vars.get(var).is_none());
            is_opaque || self.apart(|judge| judge.types.may_hold_function(&Context::default(), ty))
        })
    }
}
