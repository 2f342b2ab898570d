//! The type formers, and the one decomposition of a type into its parts.
//!
//! Walks over types ask here what a type's parts are and where each stands, so they need not know
//! the formers. A former whose values hold their parts, as pairs do, is added in this file.

use smallvec::{SmallVec, smallvec};

use crate::{Binder, Node, Prim, Term};

/// The way from a type to one of its parts.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Every value of the type holds a value of this part, as a pair holds its two.
    Component(usize),
    /// The only contravariant step.
    Parameter,
    /// It may mention this parameter.
    Result(&'a Binder),
    /// Of a data type. It is a type or an index, and only the fields tell how its values flow.
    Argument(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    pub step: Step<'a>,
    pub ty: &'a Term,
}

impl Term {
    /// Whether it is a type in weak head normal form.
    #[inline]
    pub fn is_type_former(&self) -> bool {
        use Node::*;
        matches!(
            self.node(),
            Base(_) | Unknown(_) | Arrow { .. } | Product(..) | Refine { .. } | Data { .. }
        )
    }

    /// Whether it is a type whose parts are all [components](Step::Component).
    #[inline]
    pub fn has_components(&self) -> bool {
        matches!(self.node(), Node::Product(..))
    }

    /// A refinement has none, since it describes the very values of the type that it refines.
    #[inline]
    pub fn parts(&self) -> SmallVec<[Part<'_>; 2]> {
        match self.node() {
            Node::Product(first, second) => smallvec![
                Part { step: Step::Component(0), ty: first },
                Part { step: Step::Component(1), ty: second },
            ],
            Node::Arrow { param, result, .. } => smallvec![
                Part { step: Step::Parameter, ty: &param.ty },
                Part { step: Step::Result(param), ty: result },
            ],
            Node::Data { args, .. } => {
                let part = |(index, ty)| Part { step: Step::Argument(index), ty };
                args.iter().enumerate().map(part).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// The same former around other parts.
    ///
    /// # Panics
    /// If they are not as many as [`Self::parts`] gives.
    pub fn with_parts(&self, parts: &[Term]) -> Term {
        assert_eq!(parts.len(), self.parts().len(), "a type former has a fixed number of parts");
        match self.node() {
            Node::Product(..) => Term::product(parts[0].clone(), parts[1].clone()),
            Node::Arrow { param, implicit, .. } => Term::new(Node::Arrow {
                param: Binder { var: param.var, ty: parts[0].clone() },
                implicit: *implicit,
                result: parts[1].clone(),
            }),
            Node::Data { data, .. } => Term::new(Node::Data { data: *data, args: parts.to_vec() }),
            _ => self.clone(),
        }
    }

    /// The parts of two types side by side, if both have one former that has parts.
    pub fn aligned_parts<'a>(&'a self, other: &'a Term) -> Option<SmallVec<[[Part<'a>; 2]; 2]>> {
        let is_same_former = match (self.node(), other.node()) {
            (Node::Product(..), Node::Product(..)) => true,
            (Node::Arrow { .. }, Node::Arrow { .. }) => true,
            (Node::Data { data, .. }, Node::Data { data: other, .. }) => data == other,
            _ => false,
        };
        if !is_same_former {
            return None;
        }
        Some(self.parts().into_iter().zip(other.parts()).map(Into::into).collect())
    }

    /// The same former with `?` for each part, through which a value enters `?`. Data has none:
    /// its ground type has every field at `?`, which no type can say.
    pub fn ground(&self) -> Option<Term> {
        match self.node() {
            Node::Product(..) => Some(Term::product(Term::dynamic(), Term::dynamic())),
            Node::Arrow { .. } => Some(Term::arrow(Term::dynamic(), Term::dynamic())),
            _ => None,
        }
    }

    /// The term that takes a [component](Step::Component) out of a `value` of this type.
    pub fn projection(&self, index: usize, value: Term) -> Term {
        debug_assert!(self.has_components());
        Term::prim([Prim::Fst, Prim::Snd][index], vec![value])
    }

    /// A [component](Step::Component) of a `value` of this type, if the value is written out.
    pub fn written_component<'v>(&self, index: usize, value: &'v Term) -> Option<&'v Term> {
        match (self.node(), value.node()) {
            (Node::Product(..), Node::Pair(first, second)) => Some([first, second][index]),
            _ => None,
        }
    }
}
