//! The one door through which typing and verifying learn of other items.
//!
//! The cache of diagnostics is right only if it knows which items have been looked into. So these
//! layers run no query on another item, and the `queries` layer notes all that passes through here.

use seam_core::{Global, Prim, Term};
use seam_logic::Items;

use crate::front::Source;

pub(crate) trait OtherItems: Items {
    fn signature(&self, global: Global) -> Option<&Signature>;

    /// The same for an item that the text being checked names.
    fn named_signature(&self, global: Global) -> Option<&Signature>;

    /// A type that a definition is supposed to have, for a proof by induction that it has.
    fn supposed(&self, global: Global) -> Option<Term>;

    fn source(&self, global: Global) -> Source<'_>;

    /// The least that any answer so far could see.
    fn sight(&self) -> Sight;

    /// Whether this check is made for the sake of another, and knows less than the item's own.
    fn is_stand_in(&self) -> bool;
}

/// How much of the other items a check could see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sight {
    Whole,
    /// It lacked the type of a definition or the fields of some data, which casts make up for.
    Approximate,
    /// It lacked the body of a definition, so it may have inferred other implicit arguments.
    Partial,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) ty: Term,
    /// The number of parameters in the header, implicit ones included.
    pub(crate) arity: usize,
    /// Whether the result type is omitted.
    pub(crate) is_inferred: bool,
    /// The primitive that a full call stands for.
    pub(crate) primitive: Option<Prim>,
    pub(crate) sight: Sight,
}
