//! One type for two: their meet or their join in precision.
//!
//! ```text
//! ? ⊓ T = T        B ⊓ B = B        (S1 -> S2) ⊓ (T1 -> T2) = (S1 ⊓ T1) -> (S2 ⊓ T2)
//! ? ⊔ T = ?        B ⊔ B = B        and so on, part by part
//! ```
//!
//! Branches are cast to their meet. The two sides of `==`, and the arguments that give one implicit
//! argument, are cast to their join.

use seam_core::{Base, Binder, Node, Origin, Term};

use super::walk::{Visits, Walk};
use super::{empty_to_unknown, is_whnf};
use crate::context::Context;
use crate::reasoner::Reasoner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    /// The more precise side at each place.
    Meet,
    /// The less precise side at each place.
    Join,
}

impl Reasoner<'_> {
    /// Nothing if the types are inconsistent. Refinements that they do not share are dropped.
    pub fn combine(&mut self, context: &Context, how: Bound, a: &Term, b: &Term) -> Option<Term> {
        let mut walk = Combining {
            visits: Visits::new(self, self.limits.built_unfoldings),
            reasoner: self,
            how,
        };
        let combined = walk.combine(context, a, b, false)?;
        if combined.same(a) || combined.same(b) {
            return Some(combined);
        }
        // A result may rest on the type of a parameter that has now become wider.
        Some(self.weaken_for(context, &combined))
    }

    /// One type for two parts of something that is cast to `?`. Functions that differ get `?`,
    /// since a common type would hold each to what the other demands.
    pub fn join_or_unknown(&mut self, context: &Context, a: &Term, b: &Term) -> Term {
        let differ = !a.same(b) && !a.is_base(Base::EMPTY) && !b.is_base(Base::EMPTY);
        let joined = self.combine(context, Bound::Join, a, b);
        let joined = joined.filter(|ty| !differ || !self.has_arrow(context, ty));
        joined.unwrap_or_else(|| Term::unknown(Origin::Unsolved))
    }
}

struct Combining<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    how: Bound,
    /// By whether the types stand in a parameter.
    visits: Visits<2, bool, Option<Term>>,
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
        if a.as_imprecise().is_some() || b.as_imprecise().is_some() {
            let [a, b] = [a, b].map(|ty| ty.as_imprecise().unwrap_or(ty));
            let combined = self.combine(context, a, b, in_parameter)?;
            let needs_no_mark = combined.is_unknown() || combined.as_imprecise().is_some();
            return Some(if needs_no_mark { combined } else { combined.imprecise() });
        }
        if a.same(b) || b.is_base(Base::EMPTY) || a.has_error() {
            return Some(a.clone());
        }
        if a.is_base(Base::EMPTY) || b.has_error() {
            return Some(b.clone());
        }
        // A name is kept where one side will do for both.
        let is_named = !is_whnf(a) || !is_whnf(b);
        if is_named && !a.has_empty_type() && !b.has_empty_type() {
            for (narrow, wide) in [(b, a), (a, b)] {
                if self.reasoner.consistency(context, narrow, wide)?.needs_no_cast() {
                    return Some(if in_parameter { narrow } else { wide }.clone());
                }
            }
        }
        self.walk(context, [a, b], in_parameter)
    }

    /// The bound of a type and one that says less of the outermost form.
    fn with_unknown(
        &mut self,
        context: &Context,
        [imprecise, precise]: [&Term; 2],
        imprecision: Imprecision,
        in_parameter: bool,
    ) -> Term {
        match self.how {
            Bound::Join if imprecision == Imprecision::Uncomputed => Term::dynamic(),
            Bound::Join => imprecise.clone(),
            Bound::Meet if in_parameter => empty_to_unknown(precise),
            // The values of the other side need not meet these refinements.
            Bound::Meet => match self.reasoner.erase_refinements(context, precise) {
                Some(wider) => empty_to_unknown(&wider).imprecise(),
                None => empty_to_unknown(precise),
            },
        }
    }

    fn part_by_part(
        &mut self,
        context: &Context,
        [a, b]: [&Term; 2],
        in_parameter: bool,
    ) -> Option<Term> {
        let mut combined = Vec::new();
        let mut indices_agree = true;
        for [x, y] in a.aligned_parts(b)? {
            if self.reasoner.is_index(a, x.step) {
                indices_agree &= x.ty.same(y.ty);
                combined.push(x.ty.clone());
            } else {
                combined.push(self.combine(context, x.ty, y.ty, in_parameter)?);
            }
        }
        Some(if indices_agree { a.with_parts(&combined) } else { Term::base(Base::AnyData) })
    }

    fn imprecision(&self, head: &Term) -> Imprecision {
        match head.node() {
            Node::Unknown(_) => Imprecision::Unknown,
            Node::Base(Base::AnyData) => Imprecision::AnyData,
            Node::Base(Base::AnyOpen) => Imprecision::AnyOpen,
            _ if is_whnf(head) || self.reasoner.is_generic(head) => Imprecision::None,
            _ => Imprecision::Uncomputed,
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
        let var = self.reasoner.assume(&mut inner, &Binder { var: first.var, ty: ty.clone() });
        let is_dependent = sides.iter().any(|(param, result)| result.mentions(param.var));
        let [a, b] = sides.map(|(param, result)| {
            if !result.mentions(param.var) {
                return result.clone();
            }
            // What a result says of its argument may be evaluated only at an argument of its type.
            match self.reasoner.consistency(context, &ty, &param.ty) {
                Some(consistency) if consistency.accepts_all() && !consistency.converts => {
                    result.instantiate(param.var, &Term::var(var))
                }
                _ => self.reasoner.for_wider_parameter(context, param, result),
            }
        });
        let result =
            self.combine(if is_dependent { &inner } else { context }, &a, &b, in_parameter);
        let param = self.reasoner.vars.binder(var);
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
        if self.reasoner.has_refinement(context, other, &own) {
            return Some(if in_parameter { other.clone() } else { own });
        }
        let base = self.combine(context, &binder.ty, other, in_parameter)?;
        let still_applies = in_parameter && self.reasoner.is_subtype(context, &base, &binder.ty);
        Some(if still_applies { refined(base) } else { base })
    }
}

impl<'db> Walk<'db, 2> for Combining<'_, 'db> {
    type Position = bool;
    type Answer = Option<Term>;

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<2, bool, Option<Term>>) {
        (self.reasoner, &mut self.visits)
    }

    fn visit(&mut self, context: &Context, [a, b]: [&Term; 2], in_parameter: bool) -> Option<Term> {
        let left = self.reasoner.whnf(context, a);
        let right = self.reasoner.whnf(context, b);
        let [of_left, of_right] = [&left, &right].map(|side| self.imprecision(side));
        let imprecision = of_left.max(of_right);
        if imprecision > Imprecision::None {
            self.reasoner.consistency(context, a, b)?;
            let sides = if of_left > of_right { [a, b] } else { [b, a] };
            return Some(self.with_unknown(context, sides, imprecision, in_parameter));
        }
        match (left.node(), right.node()) {
            (Node::Refine { binder, predicate }, _) => {
                self.refinements(context, (binder, predicate), &right, in_parameter)
            }
            (_, Node::Refine { binder, predicate }) => {
                self.refinements(context, (binder, predicate), &left, in_parameter)
            }
            (Node::Arrow { param, result, .. }, Node::Arrow { param: other, result: rest, .. }) => {
                self.functions(context, [(param, result), (other, rest)], in_parameter)
            }
            (Node::Base(_) | Node::Var(_) | Node::Error, _) if left.same(&right) => Some(a.clone()),
            _ => self.part_by_part(context, [&left, &right], in_parameter),
        }
    }

    fn at_limit(&mut self, _: [&Term; 2], _: bool) -> Option<Term> {
        Some(Term::unknown(Origin::Unsolved))
    }
}

/// How little the outermost form of a type says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Imprecision {
    None,
    AnyOpen,
    AnyData,
    Uncomputed,
    Unknown,
}
