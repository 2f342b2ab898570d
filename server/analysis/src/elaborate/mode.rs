//! The direction in which types flow at an expression.

use seam_core::{Base, Term};

use crate::base::{Place, Reason};

#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    /// `Γ ⊢ e ⇒ A`
    Infer,
    /// The same, within something that is cast to `?`. A more precise annotation might have allowed
    /// parts that disagree, so by the gradual guarantee they are no error.
    InferUnderUnknown,
    /// `Γ ⊢ e ⇐ A`
    Check(&'a Expected),
}

/// As [`Expected::written_params`]: the whole type is written, however many parameters it has.
pub(crate) const ALL_PARAMS: usize = usize::MAX;

/// A type that an expression must have, and why.
#[derive(Clone)]
pub(crate) struct Expected {
    pub(crate) ty: Term,
    pub(crate) reason: Reason,
    /// The annotation that the type comes from.
    pub(crate) source: Option<Place>,
    /// Whether the places at which `ty` has the empty type are [`Mode::InferUnderUnknown`].
    pub(super) is_under_unknown: bool,
    /// The type may yet become wider, so a function learns nothing from it of its arguments.
    pub(super) is_provisional: bool,
    /// How many of a function's first parameters the type was written for, and not inferred. The
    /// function is held to all arguments that they allow.
    pub(crate) written_params: usize,
}

impl Expected {
    pub(super) fn new(ty: Term, reason: Reason) -> Expected {
        Expected {
            ty,
            reason,
            source: None,
            is_under_unknown: false,
            is_provisional: false,
            written_params: 0,
        }
    }

    /// A type that is written out in full, at `source`.
    pub(super) fn written(ty: Term, reason: Reason, source: Option<Place>) -> Expected {
        Expected { source, written_params: ALL_PARAMS, ..Expected::new(ty, reason) }
    }

    pub(super) fn base(base: Base, reason: Reason) -> Expected {
        Expected::new(Term::base(base), reason)
    }

    /// The same expectation, on a part of the expression.
    pub(crate) fn part(&self, ty: Term) -> Expected {
        Expected { ty, ..*self }
    }
}
