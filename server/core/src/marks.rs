//! Terms with a meaning of their own that [`Node`] has no case for.
//!
//! Other crates match on `Node` exhaustively, so it cannot grow. Each of these is a term that
//! evaluates and prints as it should, and only this file knows its form.

use crate::{Global, Node, Origin, Site, Term};

impl Term {
    /// Marks a type that a `?` has kept from being tighter. It means and prints the same, but a more
    /// precise annotation could tighten it, so it refutes nothing.
    pub fn imprecise(self) -> Term {
        Term::new(Node::Again(Term::new(Node::Again(self))))
    }

    /// The type under an [`imprecise`](Self::imprecise) mark.
    pub fn as_imprecise(&self) -> Option<&Term> {
        let Node::Again(inner) = self.node() else { return None };
        let Node::Again(ty) = inner.node() else { return None };
        Some(ty)
    }

    /// A definition that is named where its type cannot be had. It is cast from its real type once
    /// the program is put together, and until then nothing is known of it.
    pub fn untyped_mention(global: Global, site: Site) -> Term {
        let unknown = Term::unknown(Origin::Recursion(global.name));
        Term::cast(Term::global(global), unknown.clone(), unknown, site)
    }

    pub fn as_untyped_mention(&self) -> Option<(Global, Site)> {
        let Node::Cast { value, from, to, site } = self.node() else { return None };
        let is_mark = |ty: &Term| matches!(ty.node(), Node::Unknown(Origin::Recursion(_)));
        match value.node() {
            Node::Global(global) if is_mark(from) && is_mark(to) => Some((*global, *site)),
            _ => None,
        }
    }

    /// Prints as `text`, for what a message shows in place of a value. It is never evaluated.
    pub fn verbatim(text: &str) -> Term {
        Term::global(Global { id: u32::MAX, name: text.into() })
    }
}
