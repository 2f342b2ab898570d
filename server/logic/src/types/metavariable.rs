//! Solving for implicit arguments, by laying a parameter's type over the type of its argument.
//!
//! This is matching and not unification: only the parameter's type has metavariables, and each
//! takes the join of all the types that it meets. Nothing fails here. The argument is checked
//! against the solution afterwards.

use seam_core::{Base, Node, Origin, Part, Step, Term, Var};

use super::walk::{Visits, Walk, aligned_arguments};
use super::{Bound, empty_to_unknown, is_whnf};
use crate::context::Context;
use crate::reasoner::Reasoner;

/// An implicit argument that is being looked for.
pub struct Metavariable {
    pub var: Var,
    pub is_type: bool,
    pub solution: Option<Term>,
    /// Something has been checked against the solution, so it may not change.
    pub is_fixed: bool,
    /// The solution if literal arguments had no say in it.
    without_literals: Option<Term>,
    /// Whether it is the parameter of an argument that is a function.
    is_demanded: bool,
}

impl Metavariable {
    pub fn new(var: Var, is_type: bool) -> Metavariable {
        Metavariable {
            var,
            is_type,
            solution: None,
            is_fixed: false,
            without_literals: None,
            is_demanded: false,
        }
    }

    /// Whether it has a solution with a type at every place.
    pub fn is_complete(&self) -> bool {
        self.solution.as_ref().is_some_and(|solution| !solution.has_empty_type())
    }

    /// Ends the search. What is still unsolved becomes `?`.
    pub fn fix(&mut self) {
        let unknown = || Term::unknown(Origin::Unsolved);
        self.solution = Some(self.solution.as_ref().map_or_else(unknown, empty_to_unknown));
        self.is_fixed = true;
    }

    /// Whether `ty` can still tell something about it.
    pub fn is_open_in(&self, ty: &Term) -> bool {
        !self.is_fixed && ty.mentions(self.var)
    }
}

/// Where a type for a metavariable comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Evidence {
    /// The call is cast to `?`, so types that disagree give `?` and no error.
    pub is_under_unknown: bool,
    pub is_literal: bool,
    pub in_parameter: bool,
}

impl Reasoner<'_> {
    /// Learns of the metavariables in `pattern` from a value of type `actual`, which is found in
    /// `context`. Their solutions serve all the arguments, so they may rest only on `outer`.
    pub fn constrain(
        &mut self,
        [outer, context]: [&Context; 2],
        metas: &mut [Metavariable],
        [pattern, actual]: [&Term; 2],
        evidence: Evidence,
    ) {
        let visits = Visits::new(self, self.limits.built_unfoldings);
        let mut matching = Matching {
            reasoner: self,
            metas,
            inner: Vec::new(),
            outer,
            is_unfolded: false,
            visits,
        };
        matching.overlay(context, pattern, actual, evidence);
    }

    /// Lets a function that needs a `Nat` have it when the only `Int`s are literals such as `0`,
    /// which can be proved to be one.
    pub fn favour_demands(&mut self, context: &Context, metas: &mut [Metavariable]) {
        for meta in metas.iter_mut().filter(|meta| meta.is_demanded) {
            if let (Some(tighter), Some(solution)) = (&meta.without_literals, &meta.solution)
                && !tighter.has_empty_type()
                && self.is_subtype(context, tighter, solution)
            {
                meta.solution = Some(tighter.clone());
            }
        }
    }
}

struct Matching<'a, 'db> {
    reasoner: &'a mut Reasoner<'db>,
    metas: &'a mut [Metavariable],
    /// The parameters of the function types that have been entered.
    inner: Vec<Var>,
    /// What is known before the call.
    outer: &'a Context,
    /// The current part was computed from the argument's type. It may then rest on a fact, or on
    /// a step of that computation, which has not run when an earlier argument is cast to it.
    is_unfolded: bool,
    visits: Visits<2, Evidence, ()>,
}

impl Matching<'_, '_> {
    fn position(&self, term: &Term) -> Option<usize> {
        let Node::Var(var) = term.node() else { return None };
        self.metas.iter().position(|meta| meta.var == *var)
    }

    fn overlay(&mut self, context: &Context, pattern: &Term, actual: &Term, evidence: Evidence) {
        if !self.metas.iter().any(|meta| meta.is_open_in(pattern)) {
            return;
        }
        match self.position(pattern) {
            Some(index) => self.offer(context, index, actual, evidence),
            None => self.walk(context, [pattern, actual], evidence),
        }
    }

    fn overlay_parts(&mut self, context: &Context, [pattern, actual]: [Part; 2], how: Evidence) {
        match (pattern.step, actual.step) {
            (Step::Parameter, _) => {
                let swapped = Evidence { in_parameter: !how.in_parameter, ..how };
                self.overlay(context, pattern.ty, actual.ty, swapped);
            }
            (Step::Result(own), Step::Result(param)) => {
                let (context, param, actual) = self.reasoner.under(context, param, actual.ty);
                self.inner.push(param.var);
                let pattern = pattern.ty.instantiate(own.var, &Term::var(param.var));
                self.overlay(&context, &pattern, &actual, how);
            }
            _ => self.overlay(context, pattern.ty, actual.ty, how),
        }
    }

    fn offer_to_all(&mut self, context: &Context, pattern: &Term, ty: &Term, evidence: Evidence) {
        for index in 0..self.metas.len() {
            if self.metas[index].is_type && self.metas[index].is_open_in(pattern) {
                self.offer(context, index, ty, evidence);
            }
        }
    }

    fn offer(&mut self, context: &Context, index: usize, offered: &Term, evidence: Evidence) {
        let meta = &mut self.metas[index];
        if meta.is_fixed {
            return;
        }
        if !meta.is_type {
            // Values have no join, so the first that makes sense at the call is taken.
            let escapes = self.inner.iter().any(|var| offered.mentions(*var));
            let is_as_written = self.inner.is_empty() && !self.is_unfolded;
            if meta.solution.is_none()
                && !escapes
                && !offered.has_empty_type()
                && (is_as_written || self.reasoner.is_well_typed(self.outer, offered))
            {
                meta.solution = Some(offered.again());
            }
            return;
        }
        let mut offered = self.reasoner.forget(context, offered, &self.inner);
        if !self.inner.is_empty() {
            offered = self.reasoner.weaken_for(self.outer, &offered);
        } else if self.is_unfolded && !self.reasoner.is_well_typed(self.outer, &offered) {
            offered = Term::unknown(Origin::Unsolved);
        }
        let mut join = |known: &mut Option<Term>| {
            let Some(earlier) = known else { return *known = Some(offered.clone()) };
            let reasoner = &mut *self.reasoner;
            if evidence.is_under_unknown && !evidence.in_parameter {
                *earlier = reasoner.join_or_unknown(self.outer, earlier, &offered);
            } else if let Some(joined) =
                reasoner.combine(self.outer, Bound::Join, earlier, &offered)
            {
                *earlier = joined;
            } else if evidence.is_under_unknown {
                *earlier = Term::unknown(Origin::Unsolved);
            }
            // Otherwise the earlier type stands, and the later argument is a mismatch.
        };
        join(&mut meta.solution);
        if !evidence.is_literal {
            join(&mut meta.without_literals);
        }
        meta.is_demanded |= evidence.in_parameter;
    }
}

/// Whether it takes more than looking up a name to find the type's form.
fn is_computed(mut ty: &Term) -> bool {
    while let Node::Refine { binder, .. } = ty.node() {
        ty = &binder.ty;
    }
    !is_whnf(ty) && !matches!(ty.node(), Node::Global(_))
}

impl<'db> Walk<'db, 2> for Matching<'_, 'db> {
    type Position = Evidence;
    type Answer = ();

    fn state(&mut self) -> (&mut Reasoner<'db>, &mut Visits<2, Evidence, ()>) {
        (self.reasoner, &mut self.visits)
    }

    fn visit(&mut self, context: &Context, [pattern, actual]: [&Term; 2], how: Evidence) {
        // Calls of one type function match by their arguments, which unfolding might lose.
        if let Some(pairs) = aligned_arguments(pattern, actual) {
            return pairs.into_iter().for_each(|(a, b)| self.overlay(context, a, b, how));
        }
        let pattern = self.reasoner.unrefine(context, pattern);
        if let Some(index) = self.position(&pattern) {
            return self.offer(context, index, actual, how);
        }
        let is_unfolded = self.is_unfolded || is_computed(actual);
        let actual = self.reasoner.unrefine(context, actual);
        if let Some(aligned) = pattern.aligned_parts(&actual) {
            let was_unfolded = std::mem::replace(&mut self.is_unfolded, is_unfolded);
            for parts @ [own, _] in aligned {
                // An index such as `n + 1` cannot be solved for.
                if self.position(own.ty).is_some() || !self.reasoner.is_index(&pattern, own.step) {
                    self.overlay_parts(context, parts, how);
                }
            }
            self.is_unfolded = was_unfolded;
            return;
        }
        // An argument of unknown type makes all that its parameter mentions unknown.
        match actual.node() {
            Node::Unknown(_) | Node::Error | Node::Base(Base::EMPTY) => {
                self.offer_to_all(context, &pattern, &actual, how);
            }
            Node::Base(Base::AnyData | Base::AnyOpen) => {
                self.offer_to_all(context, &pattern, &Term::dynamic(), how);
            }
            _ if self.reasoner.is_unknown_form(&actual) => {
                self.offer_to_all(context, &pattern, &Term::dynamic(), how);
            }
            _ => {}
        }
    }

    fn at_limit(&mut self, [pattern, _]: [&Term; 2], evidence: Evidence) {
        // The outer levels of a recursive type may have told all that this one can.
        let mut open = self.metas.iter().filter(|meta| meta.is_open_in(pattern));
        if self.reasoner.parts_left == 0 || open.any(|meta| meta.solution.is_none()) {
            self.offer_to_all(self.outer, pattern, &Term::unknown(Origin::Unsolved), evidence);
        }
    }
}
