//! One type for two: the meet of branches, and the join of arguments.

use seam_core::{Base, Binder, Node, Origin, Term, grow};

use super::memo::{Memo, may_recur};
use super::{Reasoner, is_computed};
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

impl Reasoner<'_> {
    /// Nothing if the types are inconsistent. Refinements that they do not share are dropped.
    pub(crate) fn combine(
        &mut self,
        context: &Context,
        how: Combine,
        a: &Term,
        b: &Term,
    ) -> Option<Term> {
        let mut walk = Combining { types: self, how, done: Memo::new(), unfoldings: 0 };
        let combined = walk.combine(context, a, b, false)?;
        if combined.same(a) || combined.same(b) {
            return Some(combined);
        }
        // A result may rest on the type of a parameter that has now become wider.
        Some(self.detach(context, &combined))
    }

    /// One type for two parts of something that is cast to `?`. Functions that differ get `?`,
    /// since a common type would hold each to what the other demands.
    pub(crate) fn join_loosely(&mut self, context: &Context, a: &Term, b: &Term) -> Term {
        let differ = !a.same(b) && !a.is_base(Base::Vacant) && !b.is_base(Base::Vacant);
        let joined = self.combine(context, Combine::Join, a, b);
        let joined = joined.filter(|ty| !differ || !self.has_arrow(context, ty));
        joined.unwrap_or_else(|| Term::unknown(Origin::Unsolved))
    }
}

struct Combining<'a, 'db> {
    types: &'a mut Reasoner<'db>,
    how: Combine,
    /// By whether the types stand in a parameter.
    done: Memo<2, bool, Option<Term>>,
    unfoldings: usize,
}

impl Combining<'_, '_> {
    /// What a function demands `in_parameter` is kept, or neither side would fit the result.
    fn combine(
        &mut self,
        context: &Context,
        a: &Term,
        b: &Term,
        in_parameter: bool,
    ) -> Option<Term> {
        if is_loosened(a) || is_loosened(b) {
            let [a, b] = [a, b].map(|mut ty| {
                while let Node::Again(inner) = ty.node() {
                    ty = inner;
                }
                ty
            });
            let combined = self.combine(context, a, b, in_parameter)?;
            return Some(if combined.is_unknown() { combined } else { loosened(combined) });
        }
        if a.same(b) || b.is_base(Base::Vacant) || a.has_error() {
            return Some(a.clone());
        }
        if a.is_base(Base::Vacant) || b.has_error() {
            return Some(b.clone());
        }
        if !may_recur(a) && !may_recur(b) {
            return grow(|| self.combine_heads(context, a, b, in_parameter));
        }
        if let Some(known) = self.done.get([a, b], in_parameter) {
            return known;
        }
        let combined = self.combine_anew(context, a, b, in_parameter);
        self.done.insert([a, b], in_parameter, combined.clone());
        combined
    }

    fn combine_anew(
        &mut self,
        context: &Context,
        a: &Term,
        b: &Term,
        in_parameter: bool,
    ) -> Option<Term> {
        let is_named = !is_computed(a) || !is_computed(b);
        if is_named && !a.has_vacant() && !b.has_vacant() {
            for (narrow, wide) in [(b, a), (a, b)] {
                if self.types.fit(context, narrow, wide)?.is_free() {
                    return Some(if in_parameter { narrow } else { wide }.clone());
                }
            }
        }
        let unfoldings = self.unfoldings + usize::from(is_named);
        if unfoldings > self.types.limits.built_unfoldings || !self.types.spend_part() {
            return Some(Term::unknown(Origin::Unsolved));
        }
        let outer = std::mem::replace(&mut self.unfoldings, unfoldings);
        let combined = grow(|| self.combine_heads(context, a, b, in_parameter));
        self.unfoldings = outer;
        combined
    }

    fn combine_heads(
        &mut self,
        context: &Context,
        a: &Term,
        b: &Term,
        in_parameter: bool,
    ) -> Option<Term> {
        let (left, right) = (self.types.head(context, a), self.types.head(context, b));
        let (left_vague, right_vague) = (self.vagueness(&left), self.vagueness(&right));
        if left_vague > Vagueness::None || right_vague > Vagueness::None {
            self.types.fit(context, a, b)?;
            let (loose, tight) = if left_vague > right_vague { (a, b) } else { (b, a) };
            return Some(match self.how {
                Combine::Join if left_vague.max(right_vague) == Vagueness::Uncomputed => {
                    Term::dynamic()
                }
                Combine::Join => loose.clone(),
                Combine::Meet if in_parameter => settle(tight),
                Combine::Meet => match self.types.unrefined(context, tight) {
                    Some(wider) => loosened(settle(&wider)),
                    None => settle(tight),
                },
            });
        }
        match (left.node(), right.node()) {
            (Node::Refine { binder, predicate }, _) => {
                self.refinements(context, (binder, predicate), &right, in_parameter)
            }
            (_, Node::Refine { binder, predicate }) => {
                self.refinements(context, (binder, predicate), &left, in_parameter)
            }
            (Node::Product(a, b), Node::Product(x, y)) => Some(Term::product(
                self.combine(context, a, x, in_parameter)?,
                self.combine(context, b, y, in_parameter)?,
            )),
            (Node::Arrow { param, result, .. }, Node::Arrow { param: other, result: rest, .. }) => {
                self.functions(context, [(param, result), (other, rest)], in_parameter)
            }
            (Node::Data { data, args }, Node::Data { data: other, args: others })
                if data == other =>
            {
                let (mut combined, mut indices_agree) = (Vec::new(), true);
                let is_type = self.types.type_positions(*data);
                for ((x, y), is_type) in args.iter().zip(others).zip(is_type) {
                    indices_agree &= is_type || x.same(y);
                    combined.push(match is_type {
                        true => self.combine(context, x, y, in_parameter)?,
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

    fn vagueness(&self, head: &Term) -> Vagueness {
        match head.node() {
            Node::Unknown(_) => Vagueness::Unknown,
            Node::Base(Base::AnyData) => Vagueness::AnyData,
            Node::Base(Base::AnyOpen) => Vagueness::AnyOpen,
            _ if is_computed(head) || self.types.is_generic(head) => Vagueness::None,
            _ => Vagueness::Uncomputed,
        }
    }

    fn functions(
        &mut self,
        context: &Context,
        sides: [(&Binder, &Term); 2],
        in_parameter: bool,
    ) -> Option<Term> {
        let [(first, _), (second, _)] = sides;
        let ty = self.combine(context, &first.ty, &second.ty, !in_parameter)?;
        let mut inner = context.clone();
        let var = self.types.assume(&mut inner, &Binder { var: first.var, ty: ty.clone() });
        let is_dependent = sides.iter().any(|(param, result)| result.mentions(param.var));
        let [a, b] = sides.map(|(param, result)| {
            if !result.mentions(param.var) {
                return result.clone();
            }
            // What a result says of its argument may be evaluated only at an argument of its type.
            match self.types.fit(context, &ty, &param.ty) {
                Some(fit) if fit.accepts_all() && !fit.converts => {
                    result.instantiate(param.var, &Term::var(var))
                }
                _ => self.types.for_wider_parameter(context, param, result),
            }
        });
        let mark = self.done.mark();
        let result =
            self.combine(if is_dependent { &inner } else { context }, &a, &b, in_parameter);
        if is_dependent {
            self.done.rewind(mark);
        }
        let param = self.types.vars.binder(var);
        Some(Term::new(Node::Arrow { param, implicit: false, result: result? }))
    }

    fn refinements(
        &mut self,
        context: &Context,
        (binder, predicate): (&Binder, &Term),
        other: &Term,
        in_parameter: bool,
    ) -> Option<Term> {
        let refined = |ty| {
            let binder = Binder { var: binder.var, ty };
            Term::new(Node::Refine { binder, predicate: predicate.clone() })
        };
        let own = refined(binder.ty.clone());
        if self.types.has_refinement(context, other, &own) {
            return Some(if in_parameter { other.clone() } else { own });
        }
        let base = self.combine(context, &binder.ty, other, in_parameter)?;
        let still_applies = in_parameter && self.types.fits_freely(context, &base, &binder.ty);
        Some(if still_applies { refined(base) } else { base })
    }
}

/// How little the outermost form of a type says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vagueness {
    None,
    AnyOpen,
    AnyData,
    Uncomputed,
    Unknown,
}
