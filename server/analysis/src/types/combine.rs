//! One type for two: the meet of branches, and the join of arguments.

use seam_core::{Base, Binder, Node, Origin, Term, Var, grow};

use super::{Reasoner, is_computed};
use crate::budget;
use crate::context::Context;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Combine {
    /// The more precise side at each place.
    Meet,
    /// The less precise side at each place.
    Join,
}

/// Turns the places that no value occupies into `?`.
pub(crate) fn settle(ty: &Term) -> Term {
    if !ty.has_vacant() {
        return ty.clone();
    }
    ty.replace(&mut |part| match part.node() {
        Node::Base(Base::Vacant) => Some(Term::unknown(Origin::Unsolved)),
        _ => (!part.has_vacant()).then(|| part.clone()),
    })
}

/// Marks a type that a `?` has kept from being tighter. It means and prints the same, but a more
/// precise annotation could tighten it, so it refutes nothing.
pub(crate) fn loosened(ty: Term) -> Term {
    Term::new(Node::Again(Term::new(Node::Again(ty))))
}

pub(super) fn is_loosened(ty: &Term) -> bool {
    matches!(ty.node(), Node::Again(inner) if matches!(inner.node(), Node::Again(_)))
}

#[derive(Clone, Copy)]
struct Position {
    how: Combine,
    /// What a function demands of its argument is kept, or neither side would fit the result.
    in_parameter: bool,
    unfoldings: usize,
}

impl Reasoner<'_> {
    /// Nothing if the types are inconsistent. Refinements that they do not share are dropped.
    pub(crate) fn combine(
        &mut self,
        context: &Context,
        how: Combine,
        a: &Term,
        b: &Term,
    ) -> Option<Term> {
        self.combine_at(context, Position { how, in_parameter: false, unfoldings: 0 }, a, b)
    }

    /// One type for two parts of something that is cast to `?`. Functions that differ get `?`,
    /// since a common type would hold each to what the other demands.
    pub(crate) fn join_loosely(&mut self, context: &Context, a: &Term, b: &Term) -> Term {
        let differ = !a.same(b) && !a.is_base(Base::Vacant) && !b.is_base(Base::Vacant);
        let joined = self.combine(context, Combine::Join, a, b);
        let joined = joined.filter(|ty| !differ || !self.has_arrow(context, ty));
        joined.unwrap_or_else(|| Term::unknown(Origin::Unsolved))
    }

    fn combine_at(
        &mut self,
        context: &Context,
        mut at: Position,
        a: &Term,
        b: &Term,
    ) -> Option<Term> {
        if is_loosened(a) || is_loosened(b) {
            let [a, b] = [a, b].map(|mut ty| {
                while let Node::Again(inner) = ty.node() {
                    ty = inner;
                }
                ty
            });
            let combined = self.combine_at(context, at, a, b)?;
            return Some(if combined.is_unknown() { combined } else { loosened(combined) });
        }
        if a.same(b) || b.is_base(Base::Vacant) || a.has_error() {
            return Some(a.clone());
        }
        if a.is_base(Base::Vacant) || b.has_error() {
            return Some(b.clone());
        }
        let is_named = !is_computed(a) || !is_computed(b);
        if is_named && !a.has_vacant() && !b.has_vacant() {
            for (narrow, wide) in [(b, a), (a, b)] {
                if self.fit(context, narrow, wide)?.is_free() {
                    return Some(if at.in_parameter { narrow } else { wide }.clone());
                }
            }
        }
        at.unfoldings += usize::from(is_named);
        if at.unfoldings > budget::UNFOLDINGS / 8 {
            return Some(if at.how == Combine::Meet { a.clone() } else { Term::dynamic() });
        }
        grow(|| self.combine_heads(context, at, a, b))
    }

    fn combine_heads(
        &mut self,
        context: &Context,
        at: Position,
        a: &Term,
        b: &Term,
    ) -> Option<Term> {
        let (left, right) = (self.head(context, a), self.head(context, b));
        let vague = |ty: &Term| match ty.node() {
            Node::Unknown(_) => 4,
            Node::Base(Base::AnyData) => 2,
            Node::Base(Base::AnyOpen) => 1,
            _ if is_computed(ty) || self.is_generic(ty) => 0,
            _ => 3,
        };
        let (left_vague, right_vague) = (vague(&left), vague(&right));
        if left_vague > 0 || right_vague > 0 {
            self.fit(context, a, b)?;
            let (loose, tight) = if left_vague > right_vague { (a, b) } else { (b, a) };
            return Some(match at.how {
                Combine::Join if left_vague.max(right_vague) == 3 => Term::dynamic(),
                Combine::Join => loose.clone(),
                Combine::Meet if at.in_parameter => settle(tight),
                Combine::Meet => match self.unrefined(context, tight, &|_| true) {
                    same if same.is(tight) => settle(tight),
                    wider => loosened(settle(&wider)),
                },
            });
        }
        match (left.node(), right.node()) {
            (Node::Refine { binder, predicate }, _) => {
                self.combine_refined(context, at, (binder, predicate), &right)
            }
            (_, Node::Refine { binder, predicate }) => {
                self.combine_refined(context, at, (binder, predicate), &left)
            }
            (Node::Product(a, b), Node::Product(x, y)) => Some(Term::product(
                self.combine_at(context, at, a, x)?,
                self.combine_at(context, at, b, y)?,
            )),
            (Node::Arrow { param, result, .. }, Node::Arrow { param: other, result: rest, .. }) => {
                let flipped = Position { in_parameter: !at.in_parameter, ..at };
                let ty = self.combine_at(context, flipped, &param.ty, &other.ty)?;
                let mut inner = context.clone();
                let var = self.assume(&mut inner, &Binder { var: param.var, ty });
                let result = result.instantiate(param.var, &Term::var(var));
                let rest = rest.instantiate(other.var, &Term::var(var));
                let result = self.combine_at(&inner, at, &result, &rest)?;
                Some(Term::new(Node::Arrow {
                    param: self.vars.binder(var),
                    implicit: false,
                    result,
                }))
            }
            (Node::Data { data, args }, Node::Data { data: other, args: others })
                if data == other =>
            {
                let (mut combined, mut indices_agree) = (Vec::new(), true);
                for ((x, y), is_type) in args.iter().zip(others).zip(self.type_positions(*data)) {
                    indices_agree &= is_type || x.same(y);
                    combined.push(match is_type {
                        true => self.combine_at(context, at, x, y)?,
                        false => x.clone(),
                    });
                }
                Some(match indices_agree {
                    true => Term::new(Node::Data { data: *data, args: combined }),
                    false => Term::base(Base::AnyData),
                })
            }
            _ => left.same(&right).then(|| a.clone()),
        }
    }

    fn combine_refined(
        &mut self,
        context: &Context,
        at: Position,
        (binder, predicate): (&Binder, &Term),
        other: &Term,
    ) -> Option<Term> {
        let refined = |ty| {
            let binder = Binder { var: binder.var, ty };
            Term::new(Node::Refine { binder, predicate: predicate.clone() })
        };
        let own = refined(binder.ty.clone());
        if self.has_refinement(context, other, &own) {
            return Some(if at.in_parameter { other.clone() } else { own });
        }
        let base = self.combine_at(context, at, &binder.ty, other)?;
        let still_applies = at.in_parameter && self.fits_freely(context, &base, &binder.ty);
        Some(if still_applies { refined(base) } else { base })
    }

    /// The type less the refinements of its values for which `drop` is true.
    fn unrefined(&mut self, context: &Context, ty: &Term, drop: &dyn Fn(&Term) -> bool) -> Term {
        let mut steps = budget::TYPE_STEPS;
        self.unrefine(context, ty, drop, 0, &mut steps).unwrap_or_else(|| ty.clone())
    }

    /// Nothing if there is nothing to drop, so that names of types are kept.
    fn unrefine(
        &mut self,
        context: &Context,
        ty: &Term,
        drop: &dyn Fn(&Term) -> bool,
        unfoldings: usize,
        steps: &mut u32,
    ) -> Option<Term> {
        *steps = steps.checked_sub(1).filter(|_| drop(ty) && unfoldings < 8)?;
        let unfoldings = unfoldings + usize::from(!is_computed(ty));
        let head = self.head(context, ty);
        let mut inner = |this: &mut Self, part: &Term| {
            grow(|| this.unrefine(context, part, drop, unfoldings, steps))
        };
        match head.node() {
            Node::Refine { binder, .. } => inner(self, &binder.ty).or(Some(binder.ty.clone())),
            Node::Product(a, b) => match (inner(self, a), inner(self, b)) {
                (None, None) => None,
                (x, y) => Some(Term::product(x.unwrap_or(a.clone()), y.unwrap_or(b.clone()))),
            },
            Node::Arrow { param, implicit, result } => {
                // The binder is not in the table, so a result that mentions it needs a stand-in.
                let var = self.assume(&mut context.clone(), param);
                let result = inner(self, &result.instantiate(param.var, &Term::var(var)))?;
                let param = self.vars.binder(var);
                Some(Term::new(Node::Arrow { param, implicit: *implicit, result }))
            }
            Node::Data { data, args } if data.is_list() || data.is_option() => {
                Some(Term::new(Node::Data { data: *data, args: vec![inner(self, args.first()?)?] }))
            }
            _ => None,
        }
    }

    /// A type for the same values that does not mention `vars`, whose scope is ending.
    pub(crate) fn forget(&mut self, context: &Context, ty: &Term, vars: &[Var]) -> Term {
        self.without(context, ty, &|part| vars.iter().any(|var| part.mentions(*var)))
    }

    /// A type for the same values with no part for which `mentions` is true.
    pub(crate) fn without(
        &mut self,
        context: &Context,
        ty: &Term,
        mentions: &dyn Fn(&Term) -> bool,
    ) -> Term {
        if !mentions(ty) {
            return ty.clone();
        }
        let ty = self.unrefined(context, ty, mentions);
        ty.replace(&mut |part| match part.node() {
            _ if !mentions(part) => Some(part.clone()),
            Node::Product(..) | Node::Arrow { .. } => None,
            Node::Data { data, .. } if data.is_list() || data.is_option() => None,
            Node::Data { .. } => Some(Term::base(Base::AnyData)),
            _ => Some(Term::unknown(Origin::Unsolved)),
        })
    }
}
