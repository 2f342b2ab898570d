//! Finds things in a term.

use seam_core::{Base, Ctor, Global, Node, Pattern, Term};

/// Whether this is the type of a type, or of a function that gives one.
pub(super) fn makes_type(mut ty: &Term) -> bool {
    while let Node::Arrow { result, .. } = ty.node() {
        ty = result;
    }
    ty.is_base(Base::Type)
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
