//! Finds things in a term.

use seam_core::{Ctor, Global, Node, Pattern, Term};

pub(super) fn contains(term: &Term, is_wanted: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.walk(&mut |part| {
        found |= is_wanted(part);
        !found
    });
    found
}

/// Each once, in the order in which they are met.
pub(super) fn globals(term: &Term) -> Vec<Global> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if let Node::Global(global) | Node::Data { data: global, .. } = part.node()
            && !found.contains(global)
        {
            found.push(*global);
        }
        true
    });
    found
}

/// The constructors that the node itself builds or matches.
pub(super) fn for_each_ctor<'a>(term: &'a Term, mut visit: impl FnMut(&'a Ctor)) {
    match term.node() {
        Node::Construct { ctor, .. } => visit(ctor),
        Node::Match { arms, .. } => {
            for arm in arms {
                arm.pattern.walk(&mut |pattern| {
                    if let Pattern::Declared { ctor, .. } = pattern {
                        visit(ctor);
                    }
                });
            }
        }
        _ => {}
    }
}
