//! Learning implicit arguments by laying a parameter's type over the type of its argument.

use seam_core::{Base, Node, Origin, Term, Var, grow};

use super::Checker;
use crate::context::{Context, Fact};
use crate::types::{Combine, is_computed, settle};

/// An implicit argument that is being looked for.
pub(super) struct Unknown {
    pub(super) var: Var,
    pub(super) is_type: bool,
    pub(super) solution: Option<Term>,
    /// The solution if literal arguments had no say in it.
    strict: Option<Term>,
    /// Whether it is the parameter of an argument that is a function.
    is_demanded: bool,
    /// Something has been checked against the solution, so it may not change.
    pub(super) is_fixed: bool,
}

impl Unknown {
    pub(super) fn new(var: Var, is_type: bool) -> Unknown {
        Unknown { var, is_type, solution: None, strict: None, is_demanded: false, is_fixed: false }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.solution.as_ref().is_some_and(|solution| !solution.has_vacant())
    }

    pub(super) fn fix(&mut self) {
        let unknown = || Term::unknown(Origin::Unsolved);
        self.solution = Some(self.solution.as_ref().map_or_else(unknown, settle));
        self.is_fixed = true;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// Types that disagree give `?` and no error.
    pub(super) lenient: bool,
    pub(super) is_literal: bool,
    pub(super) in_parameter: bool,
}

struct Gathering<'a, 'db> {
    checker: &'a mut Checker<'db>,
    unknowns: &'a mut [Unknown],
    /// The parameters of the function types that have been entered.
    inner: Vec<Var>,
    /// What is known without those.
    outer: Context,
    steps: u32,
}

impl Checker<'_> {
    pub(super) fn gather(
        &mut self,
        unknowns: &mut [Unknown],
        pattern: &Term,
        actual: &Term,
        evidence: Evidence,
    ) {
        self.scoped(|checker| {
            let outer = checker.context.clone();
            let steps = checker.types.limits.type_steps;
            let mut gathering = Gathering { checker, unknowns, inner: Vec::new(), outer, steps };
            gathering.overlay(pattern, actual, evidence, 0);
        });
    }

    /// Lets a function that needs a `Nat` have it when the only `Int`s are literals such as `0`,
    /// which can be proved to be one.
    pub(super) fn favour_demands(&mut self, unknowns: &mut [Unknown]) {
        for unknown in unknowns.iter_mut().filter(|unknown| unknown.is_demanded) {
            if let (Some(strict), Some(solution)) = (&unknown.strict, &unknown.solution)
                && !strict.has_vacant()
                && self.types.fits_freely(&self.context, strict, solution)
            {
                unknown.solution = Some(strict.clone());
            }
        }
    }
}

impl Gathering<'_, '_> {
    fn is_wanted(unknown: &Unknown, pattern: &Term) -> bool {
        !unknown.is_fixed && pattern.mentions(unknown.var)
    }

    fn position(&self, term: &Term) -> Option<usize> {
        let Node::Var(var) = term.node() else { return None };
        self.unknowns.iter().position(|unknown| unknown.var == *var)
    }

    fn overlay(&mut self, pattern: &Term, actual: &Term, evidence: Evidence, unfoldings: usize) {
        if !self.unknowns.iter().any(|unknown| Self::is_wanted(unknown, pattern)) {
            return;
        }
        if let Some(index) = self.position(pattern) {
            return self.offer(index, actual, evidence);
        }
        self.steps = self.steps.saturating_sub(1);
        if self.steps == 0 {
            return self.offer_to_all(pattern, &Term::unknown(Origin::Unsolved), evidence);
        }
        let ((family, own), (other, given)) = (pattern.spine(), actual.spine());
        if !own.is_empty() && own.len() == given.len() && family.same(other) {
            return own
                .iter()
                .zip(given)
                .for_each(|(a, b)| self.overlay(a, b, evidence, unfoldings));
        }
        let unfoldings = unfoldings + usize::from(!is_computed(pattern));
        if unfoldings <= self.checker.types.limits.built_unfoldings {
            grow(|| self.overlay_heads(pattern, actual, evidence, unfoldings));
        } else if !self.is_repeat(pattern) {
            self.offer_to_all(pattern, &Term::unknown(Origin::Unsolved), evidence);
        }
    }

    /// Whether the outer levels of a recursive type have told all that this one can.
    fn is_repeat(&self, pattern: &Term) -> bool {
        let mut wanted = self.unknowns.iter().filter(|unknown| Self::is_wanted(unknown, pattern));
        wanted.all(|unknown| unknown.solution.is_some())
    }

    fn overlay_heads(&mut self, pattern: &Term, actual: &Term, how: Evidence, unfoldings: usize) {
        let pattern = self.checker.base(pattern);
        if let Some(index) = self.position(&pattern) {
            return self.offer(index, actual, how);
        }
        let actual = self.checker.base(actual);
        match (pattern.node(), actual.node()) {
            (Node::Product(a, b), Node::Product(x, y)) => {
                self.overlay(a, x, how, unfoldings);
                self.overlay(b, y, how, unfoldings);
            }
            (Node::Arrow { param, result, .. }, Node::Arrow { param: other, result: rest, .. }) => {
                let flipped = Evidence { in_parameter: !how.in_parameter, ..how };
                self.overlay(&param.ty, &other.ty, flipped, unfoldings);
                let types = &mut self.checker.types;
                let var = types.vars.add(
                    other.var.name,
                    other.ty.clone(),
                    crate::context::Role::Parameter,
                );
                self.checker.context.push(Fact::Parameter(var));
                self.inner.push(var);
                let result = result.instantiate(param.var, &Term::var(var));
                self.overlay(
                    &result,
                    &rest.instantiate(other.var, &Term::var(var)),
                    how,
                    unfoldings,
                );
            }
            (Node::Data { data, args }, Node::Data { data: other, args: given })
                if data == other =>
            {
                let is_type = self.checker.types.type_positions(*data);
                for ((arg, given), is_type) in args.iter().zip(given).zip(is_type) {
                    if is_type || self.position(arg).is_some() {
                        self.overlay(arg, given, how, unfoldings);
                    }
                }
            }
            (_, Node::Unknown(_) | Node::Error | Node::Base(Base::Vacant)) => {
                self.offer_to_all(&pattern, &actual, how);
            }
            (_, Node::Base(Base::AnyData | Base::AnyOpen)) => {
                self.offer_to_all(&pattern, &Term::dynamic(), how);
            }
            _ if self.checker.is_vague(&actual) => {
                self.offer_to_all(&pattern, &Term::dynamic(), how)
            }
            _ => {}
        }
    }

    fn offer_to_all(&mut self, pattern: &Term, ty: &Term, evidence: Evidence) {
        for index in 0..self.unknowns.len() {
            if self.unknowns[index].is_type && Self::is_wanted(&self.unknowns[index], pattern) {
                self.offer(index, ty, evidence);
            }
        }
    }

    fn offer(&mut self, index: usize, offered: &Term, evidence: Evidence) {
        let (unknown, checker) = (&mut self.unknowns[index], &mut *self.checker);
        if unknown.is_fixed {
            return;
        }
        if !unknown.is_type {
            let escapes = self.inner.iter().any(|var| offered.mentions(*var));
            if unknown.solution.is_none()
                && !escapes
                && !offered.has_vacant()
                && (self.inner.is_empty() || checker.types.is_well_typed(&self.outer, offered))
            {
                unknown.solution = Some(offered.again());
            }
            return;
        }
        let mut offered = checker.types.forget(&checker.context, offered, &self.inner);
        if !self.inner.is_empty() {
            offered = checker.types.detach(&self.outer, &offered);
        }
        let mut join = |known: &mut Option<Term>| {
            let Some(earlier) = known else { return *known = Some(offered.clone()) };
            let (types, context) = (&mut checker.types, &self.outer);
            if evidence.lenient && !evidence.in_parameter {
                *earlier = types.join_loosely(context, earlier, &offered);
            } else if let Some(joined) = types.combine(context, Combine::Join, earlier, &offered) {
                *earlier = joined;
            } else if evidence.lenient {
                *earlier = Term::unknown(Origin::Unsolved);
            }
            // Otherwise the earlier type stands, and the later argument is a mismatch.
        };
        join(&mut unknown.solution);
        if !evidence.is_literal {
            join(&mut unknown.strict);
        }
        unknown.is_demanded |= evidence.in_parameter;
    }
}
