//! Values. One of type `?` is a box, `v⟨G ⇒ ?⟩`, where `G` is a ground type.

use seam_core::{Base, ErrorKind, Node, Term, grow};

use super::Stepper;
use crate::limits::LARGEST_VALUE;

use crate::stop::{Outcome, Stop};

/// The ground type through which values of this type enter `?`.
pub(super) fn ground_of(ty: &Term) -> Term {
    match ty.node() {
        Node::Data { .. } => Term::base(Base::AnyData),
        _ => ty.ground().unwrap_or_else(|| ty.clone()),
    }
}

pub(super) fn is_ground(ty: &Term) -> bool {
    match ty.node() {
        Node::Base(base) => *base != Base::EMPTY,
        Node::Data { .. } => false,
        _ => {
            let parts = ty.parts();
            !parts.is_empty() && parts.iter().all(|part| part.ty.is_unknown())
        }
    }
}

/// The content of a box, and its ground type.
pub(super) fn as_box(term: &Term) -> Option<(&Term, &Term)> {
    match term.node() {
        Node::Cast { value, from, to, .. } if to.is_unknown() && is_ground(from) => {
            Some((value, from))
        }
        _ => None,
    }
}

/// Patterns and primitives look through boxes.
pub(super) fn unboxed(mut term: &Term) -> &Term {
    while let Some((content, _)) = as_box(term) {
        term = content;
    }
    term
}

impl Stepper<'_> {
    /// The name of a function is a value, so that it is shown by name until it is called.
    pub(super) fn named_function(&self, term: &Term) -> Option<&Term> {
        let Node::Global(global) = term.node() else { return None };
        let body = &self.program.definitions.get(global)?.body;
        matches!(body.node(), Node::Lambda { .. }).then_some(body)
    }

    pub(super) fn is_function(&self, term: &Term) -> bool {
        matches!(term.node(), Node::Lambda { .. })
            || self.named_function(term).is_some()
            || self.labels.guarded(term).is_some()
    }

    /// The ground type that a term's outermost form shows, unless it has yet to be evaluated.
    pub(super) fn evident_ground(&self, term: &Term) -> Option<Term> {
        Some(match term.node() {
            Node::Lit(lit) => Term::base(lit.base()),
            Node::Pair(..) => Term::product(Term::dynamic(), Term::dynamic()),
            Node::Construct { .. } => Term::base(Base::AnyData),
            _ if term.is_type_former() => Term::base(Base::Type),
            _ if self.is_function(term) => Term::arrow(Term::dynamic(), Term::dynamic()),
            _ => return None,
        })
    }

    /// A value as primitives and readers see it.
    pub(super) fn without_casts(&self, value: &Term) -> Outcome<Term> {
        if value.size() >= LARGEST_VALUE && shows_too_much(value) {
            return Err(too_large());
        }
        Ok(self.strip(value))
    }

    fn strip(&self, value: &Term) -> Term {
        grow(|| match value.node() {
            Node::Cast { value, .. } => self.strip(value),
            Node::Pair(first, second) => {
                Term::new(Node::Pair(self.strip(first), self.strip(second)))
            }
            Node::Construct { ctor, fields } => Term::construct(
                ctor.clone(),
                fields.iter().map(|field| self.strip(field)).collect(),
            ),
            _ => self.named_function(value).unwrap_or(value).clone(),
        })
    }
}

/// The types in a value's casts and functions do not show, however large they are.
fn shows_too_much(value: &Term) -> bool {
    let mut pending = vec![value];
    let mut parts = 0u32;
    while let Some(part) = pending.pop() {
        match part.node() {
            Node::Cast { value, .. } => pending.push(value),
            Node::Pair(first, second) => pending.extend([first, second]),
            Node::Construct { fields, .. } => pending.extend(fields),
            _ => {}
        }
        parts = parts.saturating_add(if part.is_type_former() { part.size() } else { 1 });
        if parts >= LARGEST_VALUE {
            return true;
        }
    }
    false
}

pub(super) fn too_large() -> Stop {
    Stop::new(ErrorKind::Limit, "a value is too large for the stepper")
}
