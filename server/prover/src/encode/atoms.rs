//! Literals for statements about linear forms and terms.

use batsat::Lit;
use dashu_int::IBig;

use super::{Atom, Encoder};
use crate::arith::{Bound, Form, Side, Var, is_negative};
use crate::egraph::Term;
use crate::theory::Effect;

impl Encoder<'_> {
    /// A literal that implies `form >= 0`.
    pub(crate) fn non_negative(&mut self, form: Form) -> Lit {
        if let Some(n) = form.as_constant() {
            return self.constant(!is_negative(n));
        }
        let bound = self.theories.simplex.non_negative(form);
        self.bounded(bound)
    }

    /// A literal that implies `form < 0`.
    pub(crate) fn negative(&mut self, form: &Form) -> Lit {
        self.non_negative((-form).plus(-1))
    }

    fn bounded(&mut self, bound: Bound) -> Lit {
        let (literal, is_new) = match bound.side {
            Side::Upper => self.atom(Atom::AtMost(bound.var, bound.limit.clone()), true),
            Side::Lower => self.atom(Atom::AtMost(bound.var, &bound.limit - 1), false),
        };
        if is_new {
            self.theories.add_effect(literal, Effect::Bound(bound));
        }
        literal
    }

    /// A literal that implies that `form == 0` has the truth value `sign`.
    pub(crate) fn zero(&mut self, form: Form, sign: bool) -> Lit {
        if let Some(n) = form.as_constant() {
            return self.constant(n.is_zero() == sign);
        }
        let Some((var, value)) = self.theories.simplex.zero(form) else {
            return self.constant(!sign);
        };
        let (literal, is_new) = self.atom(Atom::Exactly(var, value.clone()), sign);
        if is_new && sign {
            self.confine(literal, var, value.clone(), value);
        } else if is_new {
            let below = self.bounded(Bound { var, side: Side::Upper, limit: &value - 1 });
            let above = self.bounded(Bound { var, side: Side::Lower, limit: value + 1 });
            self.add_clause(&[!literal, below, above]);
        }
        literal
    }

    /// Makes `guard` imply `low <= var <= high`.
    pub(crate) fn confine(&mut self, guard: Lit, var: Var, low: IBig, high: IBig) {
        for (side, limit) in [(Side::Lower, low), (Side::Upper, high)] {
            self.theories.add_effect(guard, Effect::Bound(Bound { var, side, limit }));
        }
    }

    /// Makes `guard` imply `form == 0`.
    pub(crate) fn require_zero(&mut self, guard: Lit, form: Form) {
        let is_zero = self.zero(form, true);
        self.add_clause(&[!guard, is_zero]);
    }

    pub(crate) fn assert_non_negative(&mut self, form: Form) {
        let holds = self.non_negative(form);
        self.add_clause(&[holds]);
    }

    /// A literal that merges two terms of sort `Data`, and is true if they are merged.
    pub(super) fn same(&mut self, a: Term, b: Term) -> Lit {
        let (literal, is_new) = self.atom(Atom::Same(a.min(b), a.max(b)), true);
        if is_new {
            self.tie(literal, a, b);
        }
        literal
    }

    /// Makes the e-graph and arithmetic agree on whether two integer terms are equal.
    pub(crate) fn share_equality(&mut self, a: Term, b: Term) {
        let difference = &self.theories.forms[&a] - &self.theories.forms[&b];
        let equal = self.zero(difference.clone(), true);
        self.zero(difference, false);
        self.tie(equal, a, b);
    }

    pub(super) fn tie(&mut self, literal: Lit, a: Term, b: Term) {
        self.theories.add_effect(literal, Effect::Merge(a, b));
        self.theories.egraph.watch(a, b, literal);
    }
}
